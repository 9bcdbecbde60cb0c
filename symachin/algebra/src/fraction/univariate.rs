//! Polynomials in one symbol, whose coefficients are fractions in all else.

use symachin_kernel::meter;

use super::{inverted, polynomial_in, reduced};
use crate::expr::{Error, Expr, Limit, Result};
use crate::print::Brief;

/// Lowest coefficient first, each over its factored denominator, and with no zeros at the top.
#[derive(Clone)]
pub struct Univariate(Vec<Expr>);

impl Univariate {
    pub fn of(expr: &Expr, x: &Expr, operation: &str) -> Result<Self> {
        expr.require_commuting(&format!("`{operation}`"))?;
        let mut coefficients = Vec::new();
        for (exponent, coefficient) in polynomial_in(expr, x, operation)? {
            let Ok(power) = usize::try_from(exponent) else {
                return Err(Error::invalid(format!(
                    "`{operation}` needs a polynomial in `{}`, but it has a negative power",
                    x.brief()
                )));
            };
            meter::check(Limit::Terms, power as u64)?;
            coefficients.resize(coefficients.len().max(power + 1), Expr::zero());
            coefficients[power] = reduced(&coefficient)?;
        }
        Ok(Self::trimmed(coefficients))
    }

    fn trimmed(mut coefficients: Vec<Expr>) -> Self {
        coefficients.truncate(coefficients.iter().rposition(|own| !own.is_zero()).map_or(0, |top| top + 1));
        Self(coefficients)
    }

    pub fn new(coefficients: &[Expr]) -> Result<Self> {
        coefficients.iter().map(reduced).collect::<Result<_>>().map(Self::trimmed)
    }

    pub fn zero() -> Self {
        Self(Vec::new())
    }

    pub fn monomial(coefficient: &Expr, power: usize) -> Self {
        Self::trimmed([vec![Expr::zero(); power], vec![coefficient.clone()]].concat())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// One more than the degree.
    pub fn length(&self) -> usize {
        self.0.len()
    }

    pub fn coefficient(&self, power: usize) -> Expr {
        self.0.get(power).cloned().unwrap_or_else(Expr::zero)
    }

    pub fn lead(&self) -> Expr {
        self.coefficient(self.0.len().wrapping_sub(1))
    }

    pub fn scale(&self, factor: &Expr) -> Result<Self> {
        Self::new(&self.0.iter().map(|own| own.mul(factor)).collect::<Result<Vec<_>>>()?)
    }

    pub fn monic(&self) -> Result<Self> {
        self.scale(&inverted(&self.lead())?)
    }

    pub fn derivative(&self) -> Result<Self> {
        (0..).zip(&self.0).skip(1).map(|(power, own)| own.scale(&power.into())).collect::<Result<_>>().map(Self)
    }

    /// At `x + shift`.
    pub fn shifted(&self, shift: &Expr) -> Result<Self> {
        let digits = self.digits(&Self(vec![shift.neg(), Expr::one()]), self.length())?;
        Ok(Self::trimmed(digits.iter().map(|digit| digit.coefficient(0)).collect()))
    }

    /// The greatest `k` for which it is a polynomial in `x^k`, or 0 if it is constant.
    pub fn stride(&self) -> usize {
        let powers = (0..self.0.len()).filter(|&power| !self.0[power].is_zero());
        powers.fold(0, common_divisor)
    }

    /// The coefficients of the powers `first`, `first + stride` and so on.
    pub fn thinned(&self, first: usize, stride: usize) -> Self {
        Self::trimmed(self.0.iter().skip(first).step_by(stride).cloned().collect())
    }

    /// The first so many, from the lowest, when it is written in powers of the base.
    pub fn digits(&self, base: &Self, count: usize) -> Result<Vec<Self>> {
        let (mut rest, mut digits) = (self.clone(), Vec::new());
        while digits.len() < count {
            let (quotient, digit) = rest.divide(base)?;
            digits.push(digit);
            rest = quotient;
        }
        Ok(digits)
    }

    /// By Horner's scheme, and reduced at each step.
    pub fn value_at(&self, x: &Expr) -> Result<Expr> {
        self.0.iter().rev().try_fold(Expr::zero(), |sum, own| reduced(&sum.mul(x)?.add(own)?))
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        self.sub(&Self(other.0.iter().map(Expr::neg).collect()))
    }

    /// Monic, unless both are 0.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        let (mut before, mut now) = (self.clone(), other.clone());
        while !now.is_zero() {
            let divisor = now.monic()?;
            (now, before) = (before.divide(&divisor)?.1, divisor);
        }
        if before.is_zero() { Ok(before) } else { before.monic() }
    }

    pub fn one() -> Self {
        Self(vec![Expr::one()])
    }

    pub fn coefficients(&self) -> &[Expr] {
        &self.0
    }

    /// 0 has none.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    pub fn at(&self, x: &Expr) -> Result<Expr> {
        let terms = (0..).zip(&self.0).filter(|(_, own)| !own.is_zero()).map(|(power, own)| own.mul(&x.powi(power)?));
        Expr::sum(&terms.collect::<Result<Vec<_>>>()?)
    }

    /// One coefficient of a product.
    fn convolution(a: &[Expr], b: &[Expr], power: usize) -> Result<Expr> {
        let shares = (power + 1).saturating_sub(b.len())..a.len().min(power + 1);
        meter::spend(shares.len() as u64)?;
        let pairs = shares.map(|own| (&a[own], &b[power - own])).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        Expr::sum_of_products(&Vec::from_iter(pairs.map(|(a, b)| (a.clone(), b.clone()))))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let coefficient = |power| reduced(&Self::convolution(&self.0, &other.0, power)?);
        (0..self.0.len() + other.0.len()).map(coefficient).collect::<Result<_>>().map(Self::trimmed)
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        let coefficient = |power| match other.coefficient(power) {
            taken if taken.is_zero() => Ok(self.coefficient(power)),
            taken => reduced(&self.coefficient(power).sub(&taken)?),
        };
        (0..self.0.len().max(other.0.len())).map(coefficient).collect::<Result<_>>().map(Self::trimmed)
    }

    /// The quotient and the remainder. The leading coefficient of the divisor is taken not to be zero.
    pub fn divide(&self, divisor: &Self) -> Result<(Self, Self)> {
        let degree = divisor.degree().ok_or(Error::DivisionByZero)?;
        if self.0.len() <= degree {
            return Ok((Self::zero(), self.clone()));
        }
        let (scale, mut quotient) =
            (inverted(&divisor.0[degree])?, vec![Expr::zero(); self.0.len().saturating_sub(degree)]);
        let rest =
            |quotient: &[Expr], power: usize| self.0[power].sub(&Self::convolution(quotient, &divisor.0, power)?);
        for place in (0..quotient.len()).rev() {
            quotient[place] = reduced(&rest(&quotient, place + degree)?.mul(&scale)?)?;
        }
        let remainder =
            (0..degree.min(self.0.len())).map(|power| reduced(&rest(&quotient, power)?)).collect::<Result<_>>()?;
        Ok((Self::trimmed(quotient), Self::trimmed(remainder)))
    }

    /// `None` if the two share a root.
    pub fn inverse_modulo(&self, modulus: &Self) -> Result<Option<Self>> {
        let (mut before, mut now) = ((modulus.clone(), Self(Vec::new())), (self.divide(modulus)?.1, Self::one()));
        while now.0.0.len() > 1 {
            let (quotient, rest) = before.0.divide(&now.0)?;
            let next = (rest, before.1.sub(&quotient.mul(&now.1)?)?);
            before = std::mem::replace(&mut now, next);
        }
        now.0.degree().map(|_| Ok(now.1.divide(&now.0)?.0)).transpose()
    }
}

pub fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
