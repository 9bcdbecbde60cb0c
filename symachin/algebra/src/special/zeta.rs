use super::gamma;

/// Riemann's zeta function: the Euler-Maclaurin formula, and the functional equation to the left.
pub fn zeta(s: f64) -> f64 {
    use core::f64::consts::{FRAC_PI_2, PI, TAU};
    if s < -0.5 {
        let turns = (0.5 * s).round();
        let sine = (FRAC_PI_2 * (s - 2.0 * turns)).sin() * if turns % 2.0 == 0.0 { 1.0 } else { -1.0 };
        return if sine == 0.0 { 0.0 } else { sine * TAU.powf(s) / PI * gamma(1.0 - s) * zeta(1.0 - s) };
    }
    if s > 60.0 {
        return 1.0;
    }
    let (mut sum, mut term, mut next) = (12.0 / (s - 1.0) + 0.5, s / 12.0, s + 1.0);
    for weight in [12.0, -720.0, 30_240.0, -1_209_600.0, 47_900_160.0, -1_307_674_368e3 / 691.0, 74_724_249_600.0] {
        sum += term / weight;
        (term, next) = (term * next * (next + 1.0) / 144.0, next + 2.0);
    }
    (1..12).rev().map(f64::from).fold(sum * 12f64.powf(-s), |sum, n| sum + n.powf(-s))
}
