//! The four operations, whole powers and square roots of balls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::IBig;

use super::{Ball, Bound, afford, gap};
use crate::error::{Error, Result};
use crate::number::limbs;

fn sum(a: &Ball, b: &Ball) -> Ball {
    let precision = a.precision.max(b.precision);
    let a_is_larger = b.mantissa.is_zero() || (!a.mantissa.is_zero() && a.top() >= b.top());
    let (large, small) = if a_is_larger { (a, b) } else { (b, a) };
    if small.mantissa.is_zero() || gap(&large.top(), &small.top()) > precision as i64 + 2 {
        return Ball::new(large.mantissa.clone(), large.exponent.clone(), large.radius.add(&small.most()), precision);
    }
    let exponent = (&a.exponent).min(&b.exponent);
    let aligned = |ball: &Ball| &ball.mantissa << gap(&ball.exponent, exponent) as usize;
    Ball::new(aligned(a) + aligned(b), exponent.clone(), a.radius.add(&b.radius), precision)
}

fn difference(a: &Ball, b: &Ball) -> Ball {
    sum(a, &-b)
}

/// `|xy - ab|` is at most `|x| |y - b| + |b| |x - a|`.
fn product(a: &Ball, b: &Ball) -> Ball {
    let radius = if a.radius.is_zero() && b.radius.is_zero() {
        Bound::ZERO
    } else {
        a.most().mul(&b.radius).add(&Bound::above(&b.mantissa, &b.exponent).mul(&a.radius))
    };
    Ball::new(&a.mantissa * &b.mantissa, &a.exponent + &b.exponent, radius, a.precision.max(b.precision))
}

/// `|x/y - a/b|` is at most `(|x - a| + |a/b| |y - b|) / |y|`.
fn quotient(a: &Ball, b: &Ball) -> Ball {
    let (precision, least_divisor) = (a.precision.max(b.precision), b.least());
    if least_divisor.is_zero() {
        return Ball { precision, ..Ball::UNKNOWN };
    }
    let shift = (precision + limbs::bits(&b.mantissa)).saturating_sub(limbs::bits(&a.mantissa));
    let dividend = &a.mantissa << shift;
    let (mantissa, rest) = dashu_base::DivRem::div_rem(dividend, &b.mantissa);
    let exponent = &a.exponent - &b.exponent - shift;
    let rounding = if rest.is_zero() { Bound::ZERO } else { Bound::two_to(exponent.clone()) };
    let size = Bound::above(&mantissa, &exponent).add(&rounding);
    let radius = a.radius.add(&size.mul(&b.radius)).div(&least_divisor).add(&rounding);
    Ball::new(mantissa, exponent, radius, precision)
}

/// An operator on balls, references to them, and whole numbers on the right.
macro_rules! operator {
    ($operator:ident $method:ident $function:ident) => {
        operator!($operator $method $function for Ball);
        operator!($operator $method $function for &Ball);
    };
    ($operator:ident $method:ident $function:ident for $left:ty) => {
        impl $operator<&Ball> for $left {
            type Output = Ball;

            fn $method(self, other: &Ball) -> Ball {
                $function(&self, other)
            }
        }

        impl $operator<Ball> for $left {
            type Output = Ball;

            fn $method(self, other: Ball) -> Ball {
                $function(&self, &other)
            }
        }

        impl $operator<i64> for $left {
            type Output = Ball;

            fn $method(self, other: i64) -> Ball {
                $function(&self, &other.into())
            }
        }
    };
}

operator!(Add add sum);
operator!(Sub sub difference);
operator!(Mul mul product);
operator!(Div div quotient);

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        -self.clone()
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Ball {
    pub fn abs(&self) -> Self {
        if self.leans_negative() { -self } else { self.clone() }
    }

    pub fn square(&self) -> Self {
        self * self
    }

    pub fn inverse(&self) -> Self {
        Self::from(1) / self
    }

    /// A ball that holds the larger of each two points. It moves by no more than they do.
    pub fn max(&self, other: &Self) -> Self {
        match (self - other).sign() {
            Some(0..) => self.clone(),
            Some(_) => other.clone(),
            None => self.widened(&(self - other).most()),
        }
    }

    pub fn powi(&self, exponent: &IBig) -> Result<Self> {
        let count = exponent.unsigned_abs();
        let base = self.with_more_bits(count.bit_len());
        let mut power = if self.is_known() { Self::from(1) } else { Self::UNKNOWN };
        for bit in (0..count.bit_len()).rev() {
            afford(2, base.precision)?;
            power = power.square();
            if count.bit(bit) {
                power = power * &base;
            }
        }
        Ok(if *exponent < IBig::ZERO { power.inverse() } else { power }.with_precision(self.precision))
    }

    /// `|sqrt(x) - sqrt(m)|` is at most `|x - m| / sqrt(m)`.
    pub fn sqrt(&self) -> Result<Self> {
        match self.sign() {
            Some(1) => afford(4, self.precision)?,
            Some(0) => return Ok(self.clone()),
            Some(_) => return Err(Error::OutsideDomain),
            None => return Ok(Self::UNKNOWN),
        }
        let mut shift = (2 * self.precision).saturating_sub(limbs::bits(&self.mantissa));
        shift += usize::from((&self.exponent - shift) % 2 != 0);
        let square = (&self.mantissa).unsigned_abs() << shift;
        let (root, exponent) = (square.sqrt(), (&self.exponent - shift) >> 1);
        let rounding = if root.sqr() == square { Bound::ZERO } else { Bound::two_to(IBig::clone(&exponent)) };
        let root = IBig::from(root);
        let radius = self.radius.div(&Bound::below(&root, &exponent)).add(&rounding);
        Ok(Self::new(root, exponent, radius, self.precision))
    }
}
