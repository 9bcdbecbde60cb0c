use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::error::{Error, Result};
use crate::meter;

/// A fraction in lowest terms with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational(pub(crate) Repr);

/// `Small` is used whenever both parts are at most `i64::MAX` in size, so equal numbers are equal here.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repr {
    Small(i64, i64),
    Big(Arc<(IBig, UBig)>),
}

impl Rational {
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    pub const ONE: Self = Self(Repr::Small(1, 1));
    pub const HALF: Self = Self(Repr::Small(1, 2));

    /// The denominator must not be zero.
    pub fn new(numerator: IBig, denominator: UBig) -> Self {
        if denominator.is_one() {
            return Self::reduced(numerator, denominator);
        }
        let common = (&numerator).gcd(&denominator);
        Self::reduced(numerator / &common, denominator / common)
    }

    /// The denominator must be positive.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::from_wide(numerator.into(), denominator as u128)
    }

    pub fn reduced(numerator: IBig, denominator: UBig) -> Self {
        match (i64::try_from(&numerator), i64::try_from(&denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new((numerator, denominator)))),
        }
    }

    pub fn from_wide(numerator: i128, denominator: u128) -> Self {
        if let (Ok(n), Ok(d)) = (i64::try_from(numerator), i64::try_from(denominator))
            && n != i64::MIN
        {
            if d == 1 {
                return Self(Repr::Small(n, 1));
            }
            let common = n.unsigned_abs().gcd(d as u64) as i64;
            return Self(Repr::Small(n / common, d / common));
        }
        Self::new(numerator.into(), denominator.into())
    }

    fn with_parts<T>(&self, use_parts: impl FnOnce(&IBig, &UBig) -> T) -> T {
        match &self.0 {
            Repr::Small(n, d) => use_parts(&IBig::from(*n), &UBig::from(*d as u64)),
            Repr::Big(parts) => use_parts(&parts.0, &parts.1),
        }
    }

    pub fn numerator(&self) -> IBig {
        self.with_parts(|n, _| n.clone())
    }

    pub fn denominator(&self) -> UBig {
        self.with_parts(|_, d| d.clone())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == 1,
            Repr::Big(parts) => parts.1.is_one(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(parts) => parts.0.sign() == Sign::Negative,
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn signum(&self) -> i64 {
        i64::from(self.is_positive()) - i64::from(self.is_negative())
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n, 1) => Some(n),
            _ => None,
        }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n, d) => (n.unsigned_abs() | *d as u64).bit_len() as u64,
            Repr::Big(parts) => super::limbs::bits(&parts.0).max(parts.1.bit_len()) as u64,
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(n, d) => n.div_euclid(*d).into(),
            Repr::Big(parts) => {
                let rounded_up = self.is_negative() && !self.is_integer();
                (&parts.0 / &parts.1 - u8::from(rounded_up)).into()
            }
        }
    }

    pub fn inverse(&self) -> Result<Self> {
        match &self.0 {
            Repr::Small(0, _) => Err(Error::DivisionByZero),
            Repr::Small(n, d) => Ok(Self(Repr::Small(n.signum() * d, n.abs()))),
            Repr::Big(parts) => {
                Ok(Self::reduced(IBig::from_parts(parts.0.sign(), parts.1.clone()), (&parts.0).unsigned_abs()))
            }
        }
    }

    pub fn divide(&self, divisor: &Self) -> Result<Self> {
        Ok(self * &divisor.inverse()?)
    }

    /// `0^0` is 1.
    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let count = exponent.unsigned_abs();
        if count == 1 {
            return Ok(base);
        }
        if let (Repr::Small(n, d), Ok(count)) = (&base.0, u32::try_from(count))
            && let (Some(n), Some(d)) = (n.checked_pow(count), d.checked_pow(count))
            && n != i64::MIN
        {
            return Ok(Self(Repr::Small(n, d)));
        }
        if base.bits() == 1 {
            return Ok(if count.is_multiple_of(2) { base.abs() } else { base });
        }
        meter::afford_bits(base.height_log2() * count as f64)?;
        let count = count as usize;
        Ok(base.with_parts(|n, d| Self::reduced(n.pow(count), d.pow(count))))
    }

    /// The logarithm of the larger of numerator and denominator, nearly.
    pub fn height_log2(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => (n.abs().max(*d) as f64).log2(),
            Repr::Big(_) => self.bits() as f64 - 0.5,
        }
    }

    /// The largest positive number of which both are whole multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).abs();
        }
        self.with_parts(|a, b| other.with_parts(|c, d| Self::reduced(a.gcd(c).into(), b / b.gcd(d) * d)))
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        if let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&self.0, &other.0) {
            let (a, b, c, d) = (i128::from(a), i128::from(b), i128::from(c), i128::from(d));
            return if b == d {
                Rational::from_wide(a + c, b as u128)
            } else {
                Rational::from_wide(a * d + c * b, (b * d) as u128)
            };
        }
        self.with_parts(|a, b| {
            other.with_parts(|c, d| {
                if b == d {
                    return Rational::new(a + c, b.clone());
                }
                // Henrici: only a factor of gcd(b, d) can cancel.
                let shared = b.gcd(d);
                let (b_only, d_only) = (b / &shared, d / &shared);
                let sum = a * &d_only + c * &b_only;
                let common = (&sum).gcd(&shared);
                Rational::reduced(sum / &common, b_only * (d / common))
            })
        })
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: &Rational) -> Rational {
        if let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&self.0, &other.0) {
            return Rational::from_wide(i128::from(a) * i128::from(c), b as u128 * d as u128);
        }
        self.with_parts(|a, b| {
            other.with_parts(|c, d| {
                if b.is_one() && d.is_one() {
                    return (a * c).into();
                }
                let (ad, cb) = (a.gcd(d), c.gcd(b));
                Rational::reduced((a / &ad) * (c / &cb), (b / cb) * (d / ad))
            })
        })
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match &self.0 {
            Repr::Small(n, d) => Rational(Repr::Small(-n, *d)),
            Repr::Big(parts) => Rational::reduced(-&parts.0, parts.1.clone()),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: &Rational) -> Rational {
        self.add(&other.neg())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        self.with_parts(|a, b| other.with_parts(|c, d| (a * d).cmp(&(c * b))))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Rational {
    fn from(whole: i64) -> Self {
        Self::from_wide(whole.into(), 1)
    }
}

impl From<IBig> for Rational {
    fn from(whole: IBig) -> Self {
        Self::reduced(whole, UBig::ONE)
    }
}

impl From<UBig> for Rational {
    fn from(whole: UBig) -> Self {
        IBig::from(whole).into()
    }
}
