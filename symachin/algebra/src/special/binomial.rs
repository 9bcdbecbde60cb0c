use super::gamma;

/// The binomial coefficient: a product for a whole `k`, else a quotient of gamma functions.
pub fn binomial(n: f64, k: f64) -> f64 {
    if k.fract() != 0.0 {
        return binomial_by_gamma(n, k);
    }
    let k = if n >= 0.0 && n.fract() == 0.0 { k.min(n - k) } else { k };
    let (mut product, mut i) = (if k < 0.0 { 0.0 } else { 1.0_f64 }, 0.0);
    while i < k.min(1e4) && product.is_finite() {
        product = product * (n - i) / (i + 1.0);
        i += 1.0;
    }
    if i >= k || !product.is_finite() {
        return product;
    }
    // The size goes as gamma(z + d) / gamma(z) with z = k + 1, which is z^d times a correction from Stirling's series.
    let d = -n - 1.0;
    let correction = |z: f64| (z + d - 0.5) * (d / z).ln_1p() - d / (12.0 * z * (z + d));
    let sign = if k % 2.0 == 0.0 { 1.0 } else { -1.0 };
    sign * product * ((k + 1.0) / (i + 1.0)).powf(d) * (correction(k + 1.0) - correction(i + 1.0)).exp()
}

/// The reflection formula brings each negative argument of gamma to a positive one.
fn binomial_by_gamma(n: f64, k: f64) -> f64 {
    let (pi, low, high) = (core::f64::consts::PI, k.min(n - k), k.max(n - k));
    let sine_of_turns = |x: f64| (pi * (x - x.round())).sin() * if x.round() % 2.0 == 0.0 { 1.0 } else { -1.0 };
    if !(n - k).is_finite() || (n < 0.0 && n.fract() == 0.0) {
        return f64::NAN;
    }
    if n - k < 0.0 && (n - k).fract() == 0.0 {
        return 0.0;
    }
    if low > -100.0 && high < 100.0 && n.abs() < 100.0 {
        return gamma(n + 1.0) / gamma(low + 1.0) / gamma(high + 1.0);
    }
    if low > -1.0 {
        return inverse_beta(low + 1.0, high + 1.0) / (n + 1.0);
    }
    if n > -1.0 {
        return -sine_of_turns(low) / pi / inverse_beta(n + 1.0, -low);
    }
    let sines = sine_of_turns(low) / sine_of_turns(n);
    if high > -1.0 {
        return sines * inverse_beta(-n, high + 1.0) / -low;
    }
    -sines * sine_of_turns(high) / pi / inverse_beta(-low, -high)
}

/// `gamma(p + q) / (gamma(p) gamma(q))` for positive `p` and `q`, by Stirling's series where those overflow.
fn inverse_beta(p: f64, q: f64) -> f64 {
    let (a, b) = (p.min(q), p.max(q));
    if a + b < 170.0 {
        return gamma(a + b) / gamma(b) / gamma(a);
    }
    let stirling_rest = |z: f64| {
        let s = 1.0 / (z * z);
        (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * (1.0 / 1680.0 - s / 1188.0)))) / z
    };
    let rest = stirling_rest(a + b) - stirling_rest(b);
    if a < 16.0 {
        let half = b.powf(0.5 * a);
        return half / gamma(a) * half * ((a + b - 0.5) * (a / b).ln_1p() - a + rest).exp();
    }
    let exponent = a * (b / a).ln_1p() + b * (a / b).ln_1p() + rest - stirling_rest(a);
    (a / (core::f64::consts::TAU * (1.0 + a / b))).sqrt() * exponent.exp()
}
