/// Unlike the method of `f64`, it keeps its digits and does not overflow. So do `acosh` and `atanh`.
#[inline]
pub fn asinh(x: f64) -> f64 {
    let size = x.abs();
    if size > 1e9 {
        return (size.ln() + core::f64::consts::LN_2).copysign(x);
    }
    (size + size * size / (1.0 + (1.0 + size * size).sqrt())).ln_1p().copysign(x)
}

#[inline]
pub fn acosh(x: f64) -> f64 {
    let excess = x - 1.0;
    match excess {
        1e9.. => x.ln() + core::f64::consts::LN_2,
        0.0.. => (excess + (excess * (excess + 2.0)).sqrt()).ln_1p(),
        _ => f64::NAN,
    }
}

#[inline]
pub fn atanh(x: f64) -> f64 {
    (0.5 * (2.0 * x.abs() / (1.0 - x.abs())).ln_1p()).copysign(x)
}
