/// The methods of `f64` that only the standard library has.
trait Methods: Copy + Into<f64> {
    fn abs(self) -> f64 { libm::fabs(self.into()) }
    fn cbrt(self) -> f64 { libm::cbrt(self.into()) }
    fn copysign(self, sign: f64) -> f64 { libm::copysign(self.into(), sign) }
    fn cos(self) -> f64 { libm::cos(self.into()) }
    fn exp(self) -> f64 { libm::exp(self.into()) }
    fn exp_m1(self) -> f64 { libm::expm1(self.into()) }
    fn floor(self) -> f64 { libm::floor(self.into()) }
    fn fract(self) -> f64 { self.into() - libm::trunc(self.into()) }
    fn hypot(self, other: f64) -> f64 { libm::hypot(self.into(), other) }
    fn ln(self) -> f64 { libm::log(self.into()) }
    fn ln_1p(self) -> f64 { libm::log1p(self.into()) }
    fn powf(self, exponent: f64) -> f64 { libm::pow(self.into(), exponent) }
    fn powi(self, exponent: i32) -> f64 { libm::pow(self.into(), exponent.into()) }
    fn round(self) -> f64 { libm::round(self.into()) }
    fn sin(self) -> f64 { libm::sin(self.into()) }
    fn sqrt(self) -> f64 { libm::sqrt(self.into()) }
}

impl Methods for f64 {}
