//! Polynomials in one symbol, whose coefficients are fractions in all else.

use symachin_kernel::meter;

use super::{cancel, polynomial_in};
use crate::expr::{Error, Expr, Limit, Result};
use crate::print::Brief;

/// Lowest coefficient first, each in lowest terms, and with no zeros at the top.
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
            coefficients[power] = cancel(&coefficient)?;
        }
        Ok(Self::trimmed(coefficients))
    }

    fn trimmed(mut coefficients: Vec<Expr>) -> Self {
        coefficients.truncate(coefficients.iter().rposition(|own| !own.is_zero()).map_or(0, |top| top + 1));
        Self(coefficients)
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
        let coefficient = |power| cancel(&Self::convolution(&self.0, &other.0, power)?);
        (0..self.0.len() + other.0.len()).map(coefficient).collect::<Result<_>>().map(Self::trimmed)
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        let at = |poly: &Self, power: usize| poly.0.get(power).cloned().unwrap_or_else(Expr::zero);
        let coefficient = |power| cancel(&at(self, power).sub(&at(other, power))?);
        (0..self.0.len().max(other.0.len())).map(coefficient).collect::<Result<_>>().map(Self::trimmed)
    }

    /// The quotient and the remainder. The leading coefficient of the divisor is taken not to be zero.
    pub fn divide(&self, divisor: &Self) -> Result<(Self, Self)> {
        let degree = divisor.degree().ok_or(Error::DivisionByZero)?;
        let (scale, mut quotient) =
            (divisor.0[degree].powi(-1)?, vec![Expr::zero(); self.0.len().saturating_sub(degree)]);
        let rest =
            |quotient: &[Expr], power: usize| self.0[power].sub(&Self::convolution(quotient, &divisor.0, power)?);
        for place in (0..quotient.len()).rev() {
            quotient[place] = cancel(&rest(&quotient, place + degree)?.mul(&scale)?)?;
        }
        let remainder =
            (0..degree.min(self.0.len())).map(|power| cancel(&rest(&quotient, power)?)).collect::<Result<_>>()?;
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
