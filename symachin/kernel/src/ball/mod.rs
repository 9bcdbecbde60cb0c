//! Ball arithmetic: a midpoint with an exponent of any length, and a rigorous bound on the distance from it
//! (van der Hoeven, "Ball arithmetic"; Johansson, "Arb").
//!
//! The result of every operation holds the true result for each point of its operands. Where an operand reaches
//! beyond a function's domain, the result is [`Ball::UNKNOWN`], and so is all that is computed from it.

mod arithmetic;
pub mod bernoulli;
mod bound;
mod complex;
mod constants;
mod decimal;
pub mod elementary;
pub mod error_function;
pub mod fermi;
pub mod gamma;
mod hurwitz;
pub mod hyperbolic;
pub mod integral_functions;
mod real;
pub mod zeta;

pub use bound::Bound;
use bound::gap;
pub use constants::pi;
use dashu_int::IBig;
pub use decimal::Decimal;
pub use real::Real;

use crate::error::Result;
use crate::meter;
use crate::number::{Rational, limbs};

/// Bits beyond those that are asked for, against the rounding errors of a function's many steps.
const GUARD_BITS: usize = 32;

#[derive(Clone, Debug)]
pub struct Ball {
    mantissa: IBig,
    exponent: IBig,
    radius: Bound,
    /// The bits that results are rounded to. Of two operands, the higher counts.
    precision: usize,
}

/// Pays for some multiplications at a precision.
fn afford(operations: usize, precision: usize) -> Result<()> {
    let each = 30.0 + (precision as f64 / 64.0).powf(1.6);
    meter::spend((operations as f64 * each) as u64)
}

impl From<i64> for Ball {
    fn from(whole: i64) -> Self {
        Self::whole(whole.into(), 64)
    }
}

impl Ball {
    /// Any number, or none.
    pub const UNKNOWN: Self =
        Self { mantissa: IBig::ZERO, exponent: IBig::ZERO, radius: Bound::INFINITE, precision: 64 };

    fn new(mantissa: IBig, exponent: IBig, radius: Bound, precision: usize) -> Self {
        if !radius.is_finite() {
            return Self { precision, ..Self::UNKNOWN };
        }
        let excess = limbs::bits(&mantissa).saturating_sub(precision);
        if excess == 0 {
            return Self { mantissa, exponent, radius, precision };
        }
        let is_lossless = mantissa.trailing_zeros().is_some_and(|zeros| zeros >= excess);
        let exponent = exponent + excess;
        let radius = if is_lossless { radius } else { radius.add(&Bound::two_to(exponent.clone())) };
        Self { mantissa: mantissa >> excess, exponent, radius, precision }
    }

    pub fn whole(whole: IBig, precision: usize) -> Self {
        Self::new(whole, IBig::ZERO, Bound::ZERO, precision)
    }

    pub fn of_rational(number: &Rational, precision: usize) -> Self {
        let numerator = Self::whole(number.numerator(), precision);
        if number.is_integer() { numerator } else { numerator / Self::whole(number.denominator().into(), precision) }
    }

    pub fn precision(&self) -> usize {
        self.precision
    }

    pub fn with_precision(&self, precision: usize) -> Self {
        Self::new(self.mantissa.clone(), self.exponent.clone(), self.radius.clone(), precision)
    }

    fn with_more_bits(&self, bits: usize) -> Self {
        self.with_precision(self.precision + bits)
    }

    pub fn midpoint(&self) -> Self {
        Self { radius: Bound::ZERO, ..self.clone() }
    }

    pub fn radius(&self) -> &Bound {
        &self.radius
    }

    pub fn widened(&self, by: &Bound) -> Self {
        Self::new(self.mantissa.clone(), self.exponent.clone(), self.radius.add(by), self.precision)
    }

    /// The numbers up to this size.
    fn around_zero(radius: Bound, precision: usize) -> Self {
        Self::new(IBig::ZERO, IBig::ZERO, radius, precision)
    }

    /// A ball that holds its lowest or its highest point, for the side -1 or 1.
    pub fn end(&self, side: i8) -> Self {
        if !self.is_known() {
            return Self::UNKNOWN;
        }
        let (mantissa, exponent) = self.radius.parts();
        self.midpoint().with_more_bits(64) + Self::new(mantissa * side, exponent, Bound::ZERO, 64)
    }

    pub fn is_known(&self) -> bool {
        self.radius.is_finite()
    }

    /// No point is larger in size.
    pub fn most(&self) -> Bound {
        Bound::above(&self.mantissa, &self.exponent).add(&self.radius)
    }

    /// No point is smaller in size.
    pub fn least(&self) -> Bound {
        Bound::below(&self.mantissa, &self.exponent).less(&self.radius)
    }

    /// The sign that all its points have, if they have one.
    pub fn sign(&self) -> Option<i64> {
        if self.mantissa.is_zero() {
            return self.radius.is_zero().then_some(0);
        }
        (!self.least().is_zero()).then(|| if self.leans_negative() { -1 } else { 1 })
    }

    fn leans_negative(&self) -> bool {
        self.mantissa < IBig::ZERO
    }

    /// Whether at least this many leading bits are right.
    pub fn has_bits(&self, bits: usize) -> bool {
        self.radius.is_zero() || self.radius.times_two_to(bits).is_below(&self.least())
    }

    /// Whether all its points are below `2^exponent` in size.
    pub fn is_smaller_than_two_to(&self, exponent: i64) -> bool {
        self.most().is_below(&Bound::two_to(exponent))
    }

    /// Whether it is too small to change a sum at the precision of that.
    fn is_negligible_beside(&self, sum: &Self) -> bool {
        let size = self.most();
        size.is_zero() || !sum.is_known() || size.times_two_to(sum.precision).is_below(&sum.most())
    }

    /// The least power of two above the midpoint's size.
    fn top(&self) -> IBig {
        &self.exponent + limbs::bits(&self.mantissa)
    }

    /// The bits of the midpoint before the binary point, or less than none.
    pub fn whole_bits(&self) -> i64 {
        if self.mantissa.is_zero() { i64::MIN / 4 } else { gap(&self.top(), &IBig::ZERO) }
    }

    pub fn times_two_to(&self, exponent: impl Into<IBig>) -> Self {
        let exponent = exponent.into();
        Self { exponent: &self.exponent + &exponent, radius: self.radius.times_two_to(exponent), ..self.clone() }
    }

    /// The whole number that is nearest to the midpoint.
    pub fn nearest_whole(&self) -> Result<IBig> {
        if self.whole_bits() < 0 {
            return Ok(IBig::ZERO);
        }
        meter::check(crate::error::Limit::Bits, self.whole_bits() as u64)?;
        Ok(match gap(&self.exponent, &IBig::ZERO) {
            shift @ 0.. => &self.mantissa << shift as usize,
            shift => ((&self.mantissa >> (-shift - 1) as usize) + 1) >> 1usize,
        })
    }

    /// The whole number, if it is exactly one.
    fn as_whole(&self) -> Result<Option<IBig>> {
        if !self.radius.is_zero() {
            return Ok(None);
        }
        let nearest = self.nearest_whole()?;
        let is_whole = (self - Self::whole(nearest.clone(), self.precision)).sign() == Some(0);
        Ok(is_whole.then_some(nearest))
    }

    /// The float that is nearest to the midpoint.
    pub fn to_f64(&self) -> f64 {
        let sign = if self.leans_negative() { -1.0 } else { 1.0 };
        match self.whole_bits() {
            ..-1100 => 0.0,
            1100.. => sign * f64::INFINITY,
            _ => Rational::from(self.mantissa.clone()).times_two_to(gap(&self.exponent, &IBig::ZERO)).to_f64(),
        }
    }

    /// The float that is nearest to all its points, if one is.
    pub fn nearest_f64(&self) -> Option<f64> {
        let (low, high) = (self.end(-1).to_f64(), self.end(1).to_f64());
        (self.is_known() && low == high).then_some(high)
    }
}

#[cfg(test)]
mod tests;
