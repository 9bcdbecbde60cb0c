/// The gamma function, by Stirling's series and the reflection formula.
pub fn gamma(x: f64) -> f64 {
    let pi = core::f64::consts::PI;
    if x == 0.0 {
        return 1.0 / x;
    }
    if x < 0.0 {
        let sine = (pi * (x - x.round())).sin() * if x.round() % 2.0 == 0.0 { 1.0 } else { -1.0 };
        return if sine == 0.0 { f64::NAN } else { pi / (sine * -x * gamma(-x)) };
    }
    if x > 172.0 {
        return f64::INFINITY;
    }
    if x.fract() == 0.0 {
        return (1..x as i32).map(f64::from).product();
    }
    let (mut z, mut steps) = (x, 1.0);
    while z < 16.0 {
        (z, steps) = (z + 1.0, steps * z);
    }
    let s = 1.0 / (z * z);
    let series = (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * (1.0 / 1680.0 - s / 1188.0)))) / z;
    let half = z.powf(0.5 * z - 0.25);
    (2.0 * pi).sqrt() * series.exp() * half * ((-z).exp() * half) / steps
}
