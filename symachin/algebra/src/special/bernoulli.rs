/// The derivative of the given order of `x / (exp(x) - 1)`.
#[inline]
pub fn bernoulli(order: f64, x: f64) -> f64 {
    if order == 0.0 && x < 700.0 {
        return if x == 0.0 { 1.0 } else { x / x.exp_m1() };
    }
    if x.abs() <= 3.0 { bernoulli_near_zero(order, x) } else { bernoulli_far_out(order, x) }
}

/// The Taylor series, whose coefficient of an even `x^m` is `2 zeta(m) / (2 pi)^m` with alternating sign.
fn bernoulli_near_zero(order: f64, x: f64) -> f64 {
    let turn = core::f64::consts::TAU;
    let first = (order + order % 2.0).max(2.0);
    let mut term = if first > order { x / turn } else { 1.0 } * if first % 4.0 == 0.0 { -2.0 } else { 2.0 };
    let mut factor = 0.0;
    while factor < order && term.is_finite() {
        term *= (first - factor) / turn;
        factor += 1.0;
    }
    let (mut sum, mut m) = (if order == 1.0 { -0.5 } else { 0.0_f64 }, first);
    while term.abs() > 1e-18 * sum.abs() {
        // The tail of zeta by the Euler-Maclaurin formula.
        let corrections = 1.0 - (m + 1.0) * (m + 2.0) / 96_000.0 * (1.0 - (m + 3.0) * (m + 4.0) / 67_200.0);
        let tail = 40f64.powf(-m) * (40.0 / (m - 1.0) + 0.5 + m / 480.0 * corrections);
        sum += term * (1..40).rev().fold(tail, |zeta, k| zeta + f64::from(k).powf(-m));
        term *= -(x / turn).powi(2) * (m + 1.0) * (m + 2.0) / ((m + 1.0 - order) * (m + 2.0 - order));
        m += 2.0;
    }
    sum
}

/// `x (exp(-x) + exp(-2x) + ...)`, differentiated term by term.
fn bernoulli_far_out(order: f64, x: f64) -> f64 {
    let size = x.abs();
    let mut sum = 0.0;
    for k in (1..20 + (3.0 * order.min(200.0) / size) as i32).rev().map(f64::from) {
        // In two halves, so that a result near the smallest float keeps its digits.
        let half = (-0.5 * k * size).exp();
        sum += k.powf(order - 1.0) * (k * size - order) * half * half;
    }
    match (x > 0.0, order == 1.0) {
        (true, _) if order % 2.0 == 1.0 => -sum,
        (false, true) => sum - 1.0,
        _ => sum,
    }
}
