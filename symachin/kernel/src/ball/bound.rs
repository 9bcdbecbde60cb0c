//! Sizes of errors: floats with an exponent of any length, whose arithmetic rounds upward.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

/// More than the relative error of a few operations on floats.
const SLACK: f64 = 1.0 / (1u64 << 48) as f64;

/// `fraction * 2^exponent`, where the fraction is 0, from 1/2 up to 1, or infinite.
#[derive(Clone, Debug)]
pub struct Bound {
    fraction: f64,
    exponent: IBig,
}

/// `a - b`, held to a range in which it can still be added to.
pub(super) fn gap(a: &IBig, b: &IBig) -> i64 {
    const FAR: i64 = 1 << 60;
    let difference = a - b;
    i64::try_from(&difference).unwrap_or(if difference > IBig::ZERO { FAR } else { -FAR }).clamp(-FAR, FAR)
}

impl Bound {
    pub const ZERO: Self = Self { fraction: 0.0, exponent: IBig::ZERO };
    pub const INFINITE: Self = Self { fraction: f64::INFINITY, exponent: IBig::ZERO };

    fn new(value: f64, exponent: IBig) -> Self {
        if value <= 0.0 {
            return Self::ZERO;
        }
        if !value.is_finite() {
            return Self::INFINITE;
        }
        let (fraction, shift) = libm::frexp(value);
        Self { fraction, exponent: exponent + shift }
    }

    pub fn two_to(exponent: impl Into<IBig>) -> Self {
        Self::new(1.0, exponent.into())
    }

    /// At least `|mantissa| * 2^exponent`.
    pub(super) fn above(mantissa: &IBig, exponent: &IBig) -> Self {
        Self::near(mantissa, exponent, 1.0 + SLACK)
    }

    /// At most `|mantissa| * 2^exponent`.
    pub(super) fn below(mantissa: &IBig, exponent: &IBig) -> Self {
        Self::near(mantissa, exponent, 1.0 - SLACK)
    }

    fn near(mantissa: &IBig, exponent: &IBig, factor: f64) -> Self {
        let size = mantissa.unsigned_abs();
        let dropped = size.bit_len().saturating_sub(64);
        let leading = u64::try_from(size >> dropped).unwrap_or(u64::MAX);
        Self::new(leading as f64 * factor, exponent + dropped)
    }

    pub fn is_zero(&self) -> bool {
        self.fraction == 0.0
    }

    pub fn is_finite(&self) -> bool {
        self.fraction.is_finite()
    }

    /// The least power of two that is above it, if it is neither zero nor infinite.
    pub(super) fn exponent(&self) -> &IBig {
        &self.exponent
    }

    /// The fraction in units of `2^exponent`. What is too small for a float stays above zero.
    fn in_units_of(&self, exponent: &IBig) -> f64 {
        libm::ldexp(self.fraction, gap(&self.exponent, exponent).clamp(-200, 200) as i32)
    }

    pub fn add(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        let exponent = (&self.exponent).max(&other.exponent);
        Self::new((self.in_units_of(exponent) + other.in_units_of(exponent)) * (1.0 + SLACK), exponent.clone())
    }

    /// At most the difference, and 0 if that may be negative.
    pub(super) fn less(&self, other: &Self) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        if !other.is_below(self) {
            return Self::ZERO;
        }
        Self::new((self.fraction - other.in_units_of(&self.exponent)) * (1.0 - SLACK), self.exponent.clone())
    }

    /// Zero times infinity is infinity.
    pub fn mul(&self, other: &Self) -> Self {
        Self::new(self.fraction * other.fraction * (1.0 + SLACK), &self.exponent + &other.exponent)
    }

    /// The divisor is a bound from below.
    pub fn div(&self, divisor: &Self) -> Self {
        Self::new(self.fraction / divisor.fraction * (1.0 + SLACK), &self.exponent - &divisor.exponent)
    }

    pub fn times_two_to(&self, exponent: impl Into<IBig>) -> Self {
        Self::new(self.fraction, &self.exponent + exponent.into())
    }

    pub fn is_below(&self, other: &Self) -> bool {
        let is_ordinary = |bound: &Self| !bound.is_zero() && bound.is_finite();
        if is_ordinary(self) && is_ordinary(other) {
            (&self.exponent, self.fraction) < (&other.exponent, other.fraction)
        } else {
            self.fraction < other.fraction
        }
    }

    /// As a whole mantissa and its exponent. It must be finite.
    pub(super) fn parts(&self) -> (IBig, IBig) {
        ((libm::ldexp(self.fraction, 53) as i64).into(), &self.exponent - 53)
    }
}
