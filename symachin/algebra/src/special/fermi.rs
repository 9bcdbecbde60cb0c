/// The derivative of the given order of the Fermi-Dirac integral of order 1/2: `-Li_s(-exp(x))` with `s = 3/2 - order`.
pub fn fermi(order: f64, x: f64) -> f64 {
    if x < -1.0 - order / 2.0 {
        let (ratio, mut power, mut sum, mut k) = (-x.exp(), x.exp(), 0.0_f64, 1.0_f64);
        loop {
            let term = power * k.powf(order - 1.5);
            sum += term;
            if term.abs() <= 1e-17 * sum.abs() || !sum.is_finite() {
                return sum;
            }
            (power, k) = (power * ratio, k + 1.0);
        }
    }
    // Li_s(-exp(x)) = 2 gamma(1 - s) Re sum w^(s - 1) over w = -x + (2k + 1) pi i, for k from 0,
    // with the tail taken by the Euler-Maclaurin formula.
    let (pi, p) = (core::f64::consts::PI, 0.5 - order);
    let steps = order.min(200.0) as i32;
    let times = |a: (f64, f64), b: (f64, f64)| (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0);
    let power_and_inverse = |k: i32| {
        let y = f64::from(2 * k + 1) * pi;
        let size = x.hypot(y);
        let large = (0.5 * size + 0.5 * x.abs()).sqrt();
        let root = if x > 0.0 { (0.5 * y / large, large) } else { (large, 0.5 * y / large) };
        let inverse = (-x / size / size, -y / size / size);
        ((0..steps).fold(root, |power, _| times(power, inverse)), inverse)
    };
    let (last, inverse) = power_and_inverse(8);
    let mut sum = (0..8).map(|k| power_and_inverse(k).0.0).sum::<f64>() + 0.5 * last.0;
    sum -= times(last, (-x, 17.0 * pi)).1 / (2.0 * pi * (p + 1.0));
    let step = times((0.0, 2.0 * pi), inverse);
    let (mut term, mut falling, mut next) = (times(last, step), p, p - 1.0);
    for weight in [12.0, -720.0, 30_240.0, -1_209_600.0, 47_900_160.0, -1_307_674_368e3 / 691.0, 74_724_249_600.0] {
        sum -= falling * term.0 / weight;
        (term, falling, next) = (times(term, times(step, step)), falling * next * (next - 1.0), next - 2.0);
    }
    (0..steps).fold(4.0 * pi.sqrt(), |scale, k| scale * (f64::from(k) - 0.5)) * sum
}

/// By Newton's method on the logarithm, which is concave.
pub fn inverse_fermi(value: f64) -> f64 {
    let mut x = if value < 2.0 { value.ln() } else { (0.75 * core::f64::consts::PI.sqrt() * value).cbrt().powi(2) };
    if !(1e-18..1e18).contains(&value) {
        return x;
    }
    for _ in 0..40 {
        let here = fermi(0.0, x);
        let step = (here / value).ln() * here / fermi(1.0, x);
        x -= step;
        if step.abs() <= 1e-9 * x.abs().max(1.0) {
            break;
        }
    }
    x
}
