use super::gamma;

/// The binomial coefficient: a product for a whole `k`, else a quotient of gamma functions.
pub fn binomial(n: f64, k: f64) -> f64 {
    if k.fract() != 0.0 {
        let rest = n - k + 1.0;
        let is_pole = rest <= 0.0 && rest.fract() == 0.0;
        return if is_pole { 0.0 } else { gamma(n + 1.0) / gamma(k + 1.0) / gamma(rest) };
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
