//! Power series over the rationals, with one denominator for all coefficients. Functions are found by Newton's iteration.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::integers::{self, Integers};
use crate::error::Result;
use crate::meter;
use crate::number::Rational;

/// As many coefficients are known as there are numerators. A result has those that its operands decide.
#[derive(Clone)]
pub struct Series {
    numerators: Integers,
    denominator: UBig,
}

fn lcm(a: UBig, b: &UBig) -> UBig {
    if (&a % b).is_zero() { a } else { &a / (&a).gcd(b) * b }
}

impl Series {
    pub fn new(coefficients: &[Rational]) -> Result<Self> {
        let denominator = coefficients.iter().rev().fold(UBig::ONE, |common, own| lcm(common, &own.denominator()));
        let limbs = denominator.as_words().len() as u64;
        meter::reserve(8 * limbs * coefficients.len() as u64)?;
        let numerator = |own: &Rational| {
            meter::spend(5 + limbs)?;
            Ok(if own.is_zero() { IBig::ZERO } else { own.numerator() * (&denominator / own.denominator()) })
        };
        Ok(Self { numerators: coefficients.iter().map(numerator).collect::<Result<_>>()?, denominator })
    }

    fn reduced(numerators: Integers, denominator: UBig) -> Result<Self> {
        meter::spend((numerators.len() * (5 + denominator.as_words().len())) as u64)?;
        let common = integers::common_divisor(&numerators, denominator.clone());
        if common.is_one() {
            return Ok(Self { numerators, denominator });
        }
        Ok(Self {
            numerators: numerators.into_iter().map(|own| own / &common).collect(),
            denominator: denominator / common,
        })
    }

    fn whole(number: i64) -> Self {
        Self { numerators: vec![number.into()], denominator: UBig::ONE }
    }

    pub fn length(&self) -> usize {
        self.numerators.len()
    }

    pub fn coefficient(&self, power: usize) -> Rational {
        if self.is_zero_at(power) {
            Rational::ZERO
        } else {
            Rational::new(self.numerators[power].clone(), self.denominator.clone())
        }
    }

    pub fn is_zero_at(&self, power: usize) -> bool {
        self.numerators[power].is_zero()
    }

    /// The coefficients from `first` on, which may be negative. Those that it does not have are 0.
    pub fn window(&self, first: i64, length: usize) -> Self {
        let at = |power: i64| usize::try_from(power).ok().and_then(|power| self.numerators.get(power)).cloned();
        let numerators = (first..).take(length).map(|power| at(power).unwrap_or_default()).collect();
        Self { numerators, denominator: self.denominator.clone() }
    }

    /// Cut off, or filled with zeros.
    fn resized(&self, length: usize) -> Result<Self> {
        let Self { numerators, denominator } = self.window(0, length);
        if length < self.length() {
            Self::reduced(numerators, denominator)
        } else {
            Ok(Self { numerators, denominator })
        }
    }

    pub fn scale(&self, factor: &Rational) -> Result<Self> {
        if factor.is_one() {
            return Ok(self.clone());
        }
        let above = factor.numerator();
        Self::reduced(
            self.numerators.iter().map(|own| own * &above).collect(),
            &self.denominator * factor.denominator(),
        )
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        let denominator = lcm(self.denominator.clone(), &other.denominator);
        let (own_share, other_share) = (&denominator / &self.denominator, &denominator / &other.denominator);
        let sums = self.numerators.iter().zip(&other.numerators).map(|(a, b)| a * &own_share + b * &other_share);
        Self::reduced(sums.collect(), denominator)
    }

    fn neg(&self) -> Self {
        Self { numerators: self.numerators.iter().map(|own| -own).collect(), denominator: self.denominator.clone() }
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.low_product(other, self.length().min(other.length()))
    }

    /// Of the two as polynomials.
    fn low_product(&self, other: &Self, length: usize) -> Result<Self> {
        let numerators = integers::low_product(&self.numerators, &other.numerators, length)?;
        Self::reduced(numerators, &self.denominator * &other.denominator)
    }

    pub fn derivative(&self) -> Self {
        let numerators = self.numerators.iter().enumerate().skip(1).map(|(power, own)| own * power).collect();
        Self { numerators, denominator: self.denominator.clone() }
    }

    /// The one that starts at 0.
    pub fn integral(&self) -> Result<Self> {
        let divisors =
            self.numerators.iter().zip(1u64..).map(|(own, power)| power / (own.unsigned_abs() % power).gcd(power));
        let common = divisors.fold(UBig::ONE, |common, divisor| lcm(common, &divisor.into()));
        let numerators = self.numerators.iter().zip(1u64..).map(|(own, power)| own * &common / power);
        Self::reduced([IBig::ZERO].into_iter().chain(numerators).collect(), &self.denominator * &common)
    }

    /// Each at most twice the one before, from 2 up to its own.
    fn lengths(&self) -> impl Iterator<Item = usize> + use<> {
        let falling = std::iter::successors(Some(self.length()), |length| Some(length.div_ceil(2)));
        Vec::from_iter(falling.take_while(|length| *length > 1)).into_iter().rev()
    }

    /// One step, from an inverse that is right to half the length.
    fn improved_inverse(&self, inverse: &Self, length: usize) -> Result<Self> {
        let error = self.resized(length)?.low_product(inverse, length)?.sub(&Self::whole(1).window(0, length))?;
        inverse.window(0, length).sub(&error.low_product(inverse, length)?)
    }

    pub fn inverse(&self) -> Result<Self> {
        let first = Self::new(&[self.coefficient(0).inverse()?])?;
        self.lengths().try_fold(first, |inverse, length| self.improved_inverse(&inverse, length))
    }

    /// Of a series that starts with 1.
    pub fn logarithm(&self) -> Result<Self> {
        self.derivative().mul(&self.inverse()?)?.integral()
    }

    /// Of a series `u` that starts with 0. If `y` is right to half the length, `y (1 + ∫ (u' y - y')/y)` is right to all of it.
    pub fn exponential(&self) -> Result<Self> {
        let (mut value, mut inverse) = (Self::whole(1), Self::whole(1));
        for length in self.lengths() {
            inverse = value.improved_inverse(&inverse, value.length())?;
            let (slope, padded) = (self.resized(length)?.derivative(), value.window(0, length));
            let defect = slope.low_product(&value, length - 1)?.sub(&padded.derivative())?;
            let correction = defect.low_product(&inverse, length - 1)?.integral()?;
            value = padded.add(&correction.low_product(&value, length)?)?;
        }
        Ok(value)
    }

    /// As the parts of `exp(i u)`, whose inverse is its conjugate.
    pub fn cosine_and_sine(&self) -> Result<[Self; 2]> {
        let mut value = [Self::whole(1), Self::whole(0)];
        for length in self.lengths() {
            let times = |[a, b]: &[Self; 2], [c, d]: &[Self; 2], length| -> Result<[Self; 2]> {
                let real = a.low_product(c, length)?.sub(&b.low_product(d, length)?)?;
                Ok([real, a.low_product(d, length)?.add(&b.low_product(c, length)?)?])
            };
            let (slope, [cosine, sine]) =
                (self.resized(length)?.derivative(), value.each_ref().map(|part| part.window(0, length)));
            let defect =
                [slope.mul(&sine)?.add(&cosine.derivative())?.neg(), slope.mul(&cosine)?.sub(&sine.derivative())?];
            let [real, imaginary] = times(&defect, &[value[0].clone(), value[1].neg()], length - 1)?;
            let [real, imaginary] = times(&[real.integral()?, imaginary.integral()?], &value, length)?;
            value = [cosine.add(&real)?, sine.add(&imaginary)?];
        }
        Ok(value)
    }
}
