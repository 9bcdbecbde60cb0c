//! A number that is kept exact while it is rational and short, and is a ball from then on.

use dashu_int::IBig;

use super::{Ball, afford, elementary};
use crate::error::{Error, Limit, Result};
use crate::meter;
use crate::number::Rational;

/// A longer fraction is rounded: its sums would take very long.
const MOST_EXACT_BITS: u64 = 1 << 17;

#[derive(Clone, Debug)]
pub enum Real {
    Exact(Rational),
    Near(Ball),
}

impl From<i64> for Real {
    fn from(whole: i64) -> Self {
        Self::Exact(whole.into())
    }
}

impl From<bool> for Real {
    fn from(holds: bool) -> Self {
        i64::from(holds).into()
    }
}

impl Real {
    pub const ZERO: Self = Self::Exact(Rational::ZERO);
    pub const UNKNOWN: Self = Self::Near(Ball::UNKNOWN);

    pub fn as_exact(&self) -> Option<&Rational> {
        match self {
            Self::Exact(number) => Some(number),
            Self::Near(_) => None,
        }
    }

    pub fn to_ball(&self, precision: usize) -> Ball {
        match self {
            Self::Exact(number) => Ball::of_rational(number, precision),
            Self::Near(ball) => ball.with_precision(precision),
        }
    }

    /// Whether it is sure to have a value.
    pub fn is_known(&self) -> bool {
        match self {
            Self::Exact(_) => true,
            Self::Near(ball) => ball.is_known(),
        }
    }

    pub fn sign(&self) -> Option<i64> {
        match self {
            Self::Exact(number) => Some(number.signum()),
            Self::Near(ball) => ball.sign(),
        }
    }

    /// A function of the sign alone, with values from -1 to 1.
    pub fn by_sign(&self, value: impl Fn(i64) -> i64) -> Self {
        match self.sign() {
            Some(sign) => value(sign).into(),
            None if self.is_known() => Self::Near(Ball::around_zero(super::Bound::two_to(0), 64)),
            None => Self::UNKNOWN,
        }
    }

    /// Bounds on a number that is one of the two.
    pub fn either(&self, other: &Self, precision: usize) -> Self {
        Self::Near(self.to_ball(precision).widened(&self.sub(other).to_ball(precision).most()))
    }

    pub fn max(&self, other: &Self, precision: usize) -> Self {
        match self.sub(other).sign() {
            Some(0..) => self.clone(),
            Some(_) => other.clone(),
            None => self.either(other, precision),
        }
    }

    pub fn div(&self, divisor: &Self, precision: usize) -> Result<Self> {
        self.mul(&divisor.powi(&IBig::NEG_ONE, precision)?, precision)
    }

    pub fn neg(&self) -> Self {
        match self {
            Self::Exact(number) => Self::Exact(-number),
            Self::Near(ball) => Self::Near(-ball),
        }
    }

    pub fn abs(&self) -> Self {
        match self {
            Self::Exact(number) => Self::Exact(number.abs()),
            Self::Near(ball) => Self::Near(ball.abs()),
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(a + b),
            (Self::Near(ball), other) | (other, Self::Near(ball)) => Self::Near(ball + other.to_ball(ball.precision)),
        }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Self, precision: usize) -> Result<Self> {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => {
                let bits = a.bits() + b.bits();
                if bits > 64 {
                    meter::afford_bits(bits as f64)?;
                }
                let product = a * b;
                let is_short = product.is_integer() || product.bits() <= MOST_EXACT_BITS;
                Ok(if is_short { Self::Exact(product) } else { Self::Near(Ball::of_rational(&product, precision)) })
            }
            (Self::Exact(zero), other) | (other, Self::Exact(zero)) if zero.is_zero() && other.is_known() => {
                Ok(Self::ZERO)
            }
            _ => {
                afford(3, precision)?;
                Ok(Self::Near(self.to_ball(precision) * other.to_ball(precision)))
            }
        }
    }

    /// `0^0` is 1.
    pub fn powi(&self, exponent: &IBig, precision: usize) -> Result<Self> {
        if *exponent < IBig::ZERO && self.sign() == Some(0) {
            return Err(Error::DivisionByZero);
        }
        if let (Self::Exact(base), Ok(count)) = (self, i64::try_from(exponent)) {
            let bits = (base.height_log2() * count.unsigned_abs() as f64) as u64;
            let is_whole = base.is_integer() && count > 0 && meter::check(Limit::Bits, bits).is_ok();
            if is_whole || bits <= MOST_EXACT_BITS {
                return base.pow(count).map(Self::Exact);
            }
        }
        self.to_ball(precision).powi(exponent).map(Self::Near)
    }

    /// A negative base needs a whole exponent.
    pub fn pow(&self, exponent: &Self, precision: usize) -> Result<Self> {
        if let Self::Exact(exponent) = exponent {
            let degree = usize::try_from(exponent.denominator()).ok();
            let exact_root = || self.as_exact()?.exact_root(degree?).map(Self::Exact);
            let root = match (degree, if degree == Some(1) { Some(self.clone()) } else { exact_root() }) {
                (Some(2), None) => Some(Self::Near(self.to_ball(precision).sqrt()?)),
                (_, root) => root,
            };
            if let Some(root) = root {
                return root.powi(&exponent.numerator(), precision);
            }
        }
        match (self.sign(), exponent.sign()) {
            (Some(1), _) if self.as_exact().is_some_and(Rational::is_one) && exponent.is_known() => Ok(1.into()),
            (Some(1), _) => {
                let logarithm = elementary::log(&self.to_ball(precision))?;
                elementary::exp(&(logarithm * exponent.to_ball(precision))).map(Self::Near)
            }
            (Some(0), Some(sign @ 0..)) => Ok((sign == 0).into()),
            (Some(0), Some(_)) => Err(Error::DivisionByZero),
            (Some(-1), _) if exponent.is_surely_a_fraction()? => Err(Error::OutsideDomain),
            _ => Ok(Self::UNKNOWN),
        }
    }

    fn is_surely_a_fraction(&self) -> Result<bool> {
        match self {
            Self::Exact(number) => Ok(!number.is_integer()),
            Self::Near(ball) => Ok(matches!(self.sub(&Self::Exact(ball.nearest_whole()?.into())).sign(), Some(1 | -1))),
        }
    }

    /// Beside a whole number, it is a ball that holds both that and the one below.
    pub fn floor(&self) -> Result<Self> {
        let ball = match self {
            Self::Exact(number) => return Ok(Self::Exact(number.floor())),
            Self::Near(ball) => ball,
        };
        if ball.radius.is_below(&super::Bound::two_to(-2)) {
            let nearest = Self::Exact(ball.nearest_whole()?.into());
            if let Some(sign) = self.sub(&nearest).sign() {
                return Ok(nearest.sub(&(sign < 0).into()));
            }
        }
        Ok(Self::Near(ball.widened(&super::Bound::two_to(0))))
    }
}
