//! Complex numbers as two balls, as far as sums over the poles of real functions need them.

use super::{Ball, Bound, afford};
use crate::error::Result;

#[derive(Clone)]
pub struct Complex {
    pub re: Ball,
    pub im: Ball,
}

impl Complex {
    pub fn real(re: Ball) -> Self {
        Self { re, im: 0.into() }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self { re: &self.re + &other.re, im: &self.im + &other.im }
    }

    pub fn mul(&self, other: &Self) -> Self {
        Self { re: &self.re * &other.re - &self.im * &other.im, im: &self.re * &other.im + &self.im * &other.re }
    }

    pub fn scale(&self, factor: &Ball) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    /// Times `i^quarters`.
    pub fn turned(&self, quarters: u64) -> Self {
        (0..quarters % 4).fold(self.clone(), |z, _| Self { re: -z.im, im: z.re })
    }

    pub fn norm(&self) -> Ball {
        self.re.square() + self.im.square()
    }

    pub fn most(&self) -> Bound {
        self.re.most().add(&self.im.most())
    }

    /// By an error of at most this size. A real number is taken to have a real error.
    pub fn widened(&self, by: &Bound) -> Self {
        let im = if self.im.sign() == Some(0) { self.im.clone() } else { self.im.widened(by) };
        Self { re: self.re.widened(by), im }
    }

    pub fn inverse(&self) -> Self {
        let norm = self.norm();
        Self { re: &self.re / &norm, im: -&self.im / &norm }
    }

    /// The principal power `z^(halves/2)`, where the real part is positive.
    pub fn power(&self, halves: i64) -> Result<Self> {
        let (base, count) = if halves % 2 == 0 {
            (self.clone(), halves.unsigned_abs() / 2)
        } else {
            (self.sqrt()?, halves.unsigned_abs())
        };
        let mut power = Self::real(1.into());
        for bit in (0..u64::BITS - count.leading_zeros()).rev() {
            afford(8, self.re.precision)?;
            power = power.mul(&power);
            if count >> bit & 1 == 1 {
                power = power.mul(&base);
            }
        }
        Ok(if halves < 0 { power.inverse() } else { power })
    }

    fn sqrt(&self) -> Result<Self> {
        let re = ((self.norm().sqrt()? + &self.re) / 2).sqrt()?;
        Ok(Self { im: &self.im / (&re * 2), re })
    }
}
