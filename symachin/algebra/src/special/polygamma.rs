/// Derivative number `n + 1` of the logarithm of the gamma function.
pub fn polygamma(n: f64, x: f64) -> f64 {
    if !(0.0..=170.0).contains(&n) || n.fract() != 0.0 || (x <= 0.0 && x.fract() == 0.0) {
        return f64::NAN;
    }
    let (steps, sign) = (n as i32, if n % 2.0 == 0.0 { -1.0 } else { 1.0 });
    if x < 0.0 {
        // The reflection formula: psi(x) + sign * psi(1 - x) has the period 1.
        let part = x - x.floor();
        return polygamma(n, part) + sign * (polygamma(n, -x - (-x).floor()) - polygamma(n, 1.0 - x));
    }
    // Step up to where the asymptotic series holds. All terms are over sign * n!.
    let (mut x, mut sum) = (x, 0.0);
    while x < 15.0 + n {
        sum += x.powi(-steps - 1);
        x += 1.0;
    }
    sum += if steps == 0 { -x.ln() } else { x.powi(-steps) / n } + 0.5 * x.powi(-steps - 1);
    let (mut term, mut next) = ((n + 1.0) * x.powi(-steps - 2), n + 2.0);
    for weight in [12.0, -720.0, 30_240.0, -1_209_600.0, 47_900_160.0, -1_307_674_368e3 / 691.0, 74_724_249_600.0] {
        sum += term / weight;
        (term, next) = (term * next * (next + 1.0) / (x * x), next + 2.0);
    }
    (1..=steps).fold(sign * sum, |product, k| product * f64::from(k))
}
