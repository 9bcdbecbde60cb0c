//! A number with a bound on its error.

mod fixed_point;

pub use fixed_point::FixedPoint;

use crate::error::{Error, Limit, Result};
use crate::meter;
use crate::number::Rational;

/// A longer fraction is rounded: its sums would take very long, and it is printed as a float in the end.
const MOST_EXACT_BITS: u64 = 1 << 17;

#[derive(Clone)]
pub struct Ball {
    pub value: Rational,
    pub radius: Rational,
}

impl From<Rational> for Ball {
    fn from(value: Rational) -> Self {
        Self { value, radius: Rational::ZERO }
    }
}

impl From<i64> for Ball {
    fn from(whole: i64) -> Self {
        Rational::from(whole).into()
    }
}

impl Ball {
    pub const ZERO: Self = Self { value: Rational::ZERO, radius: Rational::ZERO };

    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// Whether about this many leading bits are right.
    pub fn has_bits(&self, bits: i64) -> bool {
        self.is_exact() || (!self.value.is_zero() && self.value.magnitude() - self.radius.magnitude() > bits)
    }

    pub fn sign(&self) -> Option<i64> {
        (self.is_exact() || self.value.abs() > self.radius).then(|| self.value.signum())
    }

    pub fn neg(&self) -> Self {
        Self { value: -&self.value, radius: self.radius.clone() }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self { value: &self.value + &other.value, radius: &self.radius + &other.radius }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Self) -> Self {
        let value = &self.value * &other.value;
        if self.is_exact() && other.is_exact() {
            return value.into();
        }
        let radius = &(&self.value.abs() * &other.radius) + &(&(&other.value.abs() + &other.radius) * &self.radius);
        Self { value, radius }
    }

    pub fn inverse(&self) -> Result<Self> {
        self.sign().ok_or(Error::DivisionByZero)?;
        let (value, size) = (self.value.inverse()?, self.value.abs());
        Ok(Self { value, radius: self.radius.divide(&(&size * &(&size - &self.radius)))? })
    }

    /// An inexact number cut to `precision` bits.
    pub fn rounded(self, precision: usize) -> Self {
        if self.is_exact() && (self.value.is_integer() || self.value.bits() <= MOST_EXACT_BITS) {
            return self;
        }
        let size = if self.value.is_zero() { &self.radius } else { &self.value };
        let place = size.abs().max(self.radius.clone()).magnitude() - precision as i64;
        let cut = |number: &Rational| number.times_two_to(-place).floor();
        Self {
            value: cut(&self.value).times_two_to(place),
            radius: (&cut(&self.radius) + &2.into()).times_two_to(place),
        }
    }

    pub fn powi(&self, exponent: i64, precision: usize) -> Result<Self> {
        let exact_bits = self.value.bits().saturating_mul(exponent.unsigned_abs());
        if self.is_exact() && (self.value.is_integer() || exact_bits <= MOST_EXACT_BITS) {
            return self.value.pow(exponent).map(Self::from);
        }
        let whole_bits = self.value.magnitude().unsigned_abs().saturating_sub(1);
        meter::check(Limit::Bits, whole_bits.saturating_mul(exponent.unsigned_abs()))?;
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let mut power = Self::from(1);
        for bit in (0..=exponent.unsigned_abs().checked_ilog2().unwrap_or(0)).rev() {
            meter::afford_bits(2.0 * power.radius.bits() as f64)?;
            power = power.mul(&power);
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = power.mul(&base);
            }
            power = power.rounded(precision);
        }
        Ok(power)
    }
}
