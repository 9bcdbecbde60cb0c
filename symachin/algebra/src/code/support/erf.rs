/// The error function, by a series whose terms are all positive.
pub fn erf(x: f64) -> f64 {
    if x.abs() > 1.5 {
        return (1.0 - erfc(x.abs())).copysign(x);
    }
    let sum = (1..28).rev().fold(1.0, |sum, n| 1.0 + sum * 2.0 * x * x / f64::from(2 * n + 1));
    core::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp() * sum * x
}

/// `1 - erf(x)`, by Laplace's continued fraction.
pub fn erfc(x: f64) -> f64 {
    if x.is_nan() || x <= 1.5 {
        return 1.0 - erf(x);
    }
    let fraction = (1..12 + (200.0 / (x * x)) as i32).rev().fold(x, |below, n| x + 0.5 * f64::from(n) / below);
    (-x * x).exp() * (0.5 * core::f64::consts::FRAC_2_SQRT_PI / fraction)
}
