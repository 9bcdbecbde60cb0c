//! Laurent series that are known up to some order.

use symachin_kernel::meter;

use crate::expr::{Expr, Limit, Result};
use crate::prove::{self, Verdict};

/// The coefficients of the powers from `low` on. Those from [`Self::order`] on are not known.
#[derive(Clone)]
pub struct Truncated {
    pub low: i64,
    pub coefficients: Vec<Expr>,
}

impl Truncated {
    pub fn constant(value: Expr, order: i64) -> Self {
        let mut coefficients = vec![Expr::zero(); order.max(1) as usize];
        coefficients[0] = value;
        Self { low: 0, coefficients }
    }

    pub fn order(&self) -> i64 {
        self.low + self.coefficients.len() as i64
    }

    /// `power` is below the order.
    pub fn coefficient(&self, power: i64) -> Expr {
        usize::try_from(power - self.low).map_or_else(|_| Expr::zero(), |index| self.coefficients[index].clone())
    }

    /// Without the first coefficients that are proved to be zero.
    pub fn trimmed(mut self) -> Result<Self> {
        let mut zeros = 0;
        while zeros < self.coefficients.len() && prove::test_zero(&self.coefficients[zeros])? == Verdict::Zero {
            zeros += 1;
        }
        self.coefficients.drain(..zeros);
        self.low += zeros as i64;
        Ok(self)
    }

    /// Each series times a coefficient.
    pub fn combination(parts: &[(Expr, Self)]) -> Result<Self> {
        let order = parts.iter().map(|part| part.1.order()).min().unwrap_or(0);
        let low = parts.iter().map(|part| part.1.low).fold(order, i64::min);
        meter::check(Limit::Terms, (order - low) as u64)?;
        let coefficient = |power| {
            let pairs: Vec<_> =
                parts.iter().map(|(factor, series)| (factor.clone(), series.coefficient(power))).collect();
            Expr::sum_of_products(&pairs)
        };
        Ok(Self { low, coefficients: (low..order).map(coefficient).collect::<Result<_>>()? })
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let coefficient = |n: usize| {
            let pairs = self.coefficients[..=n].iter().zip(other.coefficients[..=n].iter().rev());
            let pairs = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
            Expr::sum_of_products(&pairs.map(|(a, b)| (a.clone(), b.clone())).collect::<Vec<_>>())
        };
        let known = self.coefficients.len().min(other.coefficients.len());
        Ok(Self { low: self.low + other.low, coefficients: (0..known).map(coefficient).collect::<Result<_>>()? })
    }

    pub fn times(&self, factor: &Expr) -> Result<Self> {
        let coefficients = self.coefficients.iter().map(|own| own.mul(factor)).collect::<Result<_>>()?;
        Ok(Self { low: self.low, coefficients })
    }

    /// By squaring, which divides by no coefficient.
    pub fn positive_power(&self, count: i64) -> Result<Self> {
        match count {
            1 => Ok(self.clone()),
            _ if count % 2 == 1 => self.positive_power(count - 1)?.mul(self),
            _ => self.positive_power(count / 2).and_then(|root| root.mul(&root)),
        }
    }

    /// The power of the coefficients alone, of which the first is not zero, by J. C. P. Miller's recurrence:
    /// n a(0) b(n) is the sum of ((e + 1) k - n) a(k) b(n - k).
    pub fn unit_power(&self, exponent: &Expr, low: i64) -> Result<Self> {
        let a = &self.coefficients;
        let (over_first, successor) = (a[0].powi(-1)?, exponent.add(&Expr::one())?);
        let mut b = vec![a[0].pow(exponent)?];
        for n in 1..a.len() {
            let mut pairs = Vec::new();
            for k in (1..=n).filter(|&k| !a[k].is_zero() && !b[n - k].is_zero()) {
                let weight = successor.mul(&Expr::ratio(k as i64, n as i64))?.sub(&Expr::one())?;
                pairs.push((weight.mul(&a[k])?, b[n - k].clone()));
            }
            b.push(Expr::sum_of_products(&pairs)?.mul(&over_first)?);
        }
        Ok(Self { low, coefficients: b })
    }
}
