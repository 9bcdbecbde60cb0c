/// `2/sqrt(pi)` times the integral of `exp(t^2)` from 0.
pub fn erfi(x: f64) -> f64 {
    let (square, mut term, mut sum) = (x * x, 1.0, 1.0);
    if square > 800.0 {
        return f64::INFINITY.copysign(x);
    }
    for k in (1..if square < 40.0 { 140 } else { 36 }).map(f64::from) {
        term *= if square < 40.0 { square / k * (k - 0.5) / (k + 0.5) } else { (k - 0.5) / square };
        sum += term;
    }
    let half = if square < 40.0 { 1.0 } else { (0.5 * square).exp() };
    sum * if square < 40.0 { x } else { 0.5 / x } * core::f64::consts::FRAC_2_SQRT_PI * half * half
}

/// The exponential integral: a continued fraction to the left, a power series, and an asymptotic one to the right.
pub fn ei(x: f64) -> f64 {
    if x < -1.0 {
        let rest = (1..=110).rev().map(f64::from).fold(0.0, |rest, k| k * k / (2.0 * k + 1.0 - x - rest));
        return -x.exp() / (1.0 - x - rest);
    }
    if x > 40.0 {
        let (sum, half) = ((1..40).rev().map(f64::from).fold(1.0, |sum, k| 1.0 + sum * k / x), (0.5 * x).exp());
        return if x > 800.0 { f64::INFINITY } else { sum / x * half * half };
    }
    let sum = (1..130).rev().map(f64::from).fold(0.0, |sum, k| x / k * (1.0 / k + sum));
    0.577_215_664_901_532_9 + x.abs().ln() + sum
}

/// The cosine and the sine integral, for a positive `x`.
fn cosine_and_sine_integral(x: f64) -> (f64, f64) {
    if x <= 3.0 {
        let sum_from = |lowest: f64| {
            let next = |sum: f64, n: f64| 1.0 / n - sum * x * x / ((n + 1.0) * (n + 2.0));
            (0..18).rev().map(|k| lowest + 2.0 * f64::from(k)).fold(0.0, next)
        };
        return (0.577_215_664_901_532_9 + x.ln() - 0.5 * x * x * sum_from(2.0), x * sum_from(1.0));
    }
    // The continued fraction of the exponential integral at i x.
    let (mut re, mut im) = (0.0, 0.0);
    for k in (0..=90).rev().map(f64::from) {
        let (a, b) = (2.0 * k + 1.0 - re, x - im);
        let (size, above) = (a.hypot(b), if k == 0.0 { 1.0 } else { k * k });
        (re, im) = (above * a / size / size, -above * b / size / size);
    }
    (-re * x.cos() - im * x.sin(), core::f64::consts::FRAC_PI_2 + im * x.cos() - re * x.sin())
}

/// The integral of `sin(t)/t` from 0.
pub fn si(x: f64) -> f64 {
    cosine_and_sine_integral(x.abs()).1.copysign(x)
}

/// The antiderivative of `cos(x)/x` that tends to 0.
pub fn ci(x: f64) -> f64 {
    if x < 0.0 { f64::NAN } else { cosine_and_sine_integral(x).0 }
}
