//! Roots that come out exactly: of numbers, and square roots of polynomials.

use symachin_kernel::number::{PrimePower, prime_factors};

use super::{Error, Expr, Message, Rational, Result};

pub(super) fn negative_base(base: &Expr, exponent: &Expr) -> Error {
    let reason = "has no real value: the base of a fractional power must not be negative";
    Error::Domain(if *exponent == Expr::ratio(1, 2) {
        Message::about(format!("`sqrt({{}})` {reason}"), base)
    } else {
        Message::quoting(format!("`pow({{}}, {{}})` {reason}"), &[base.clone(), exponent.clone()])
    })
}

/// A product of powers of primes, each with the whole part of its exponent multiplied out.
/// That holds at every exponent, since no factor is 0 and only -1 is negative.
pub(super) fn number_power(number: &Rational, exponent: &Expr) -> Result<Expr> {
    if number.is_zero() {
        return Expr::zero_power(exponent);
    }
    let mut bases = prime_factors(number)?;
    if number.is_negative() {
        if exponent.as_number().is_some() {
            return Err(negative_base(&number.clone().into(), exponent));
        }
        bases.push(PrimePower { prime: (-1).into(), multiplicity: 1 });
    }
    let mut factors = Vec::new();
    for PrimePower { prime, multiplicity } in bases {
        let prime = Expr::from(prime);
        let total = exponent.scale(&multiplicity.into())?;
        let whole = Expr::from(total.constant_term().floor());
        let rest = total.sub(&whole)?;
        factors.push(prime.pow(&whole)?);
        if !rest.is_zero() {
            factors.push(prime.opaque_power(&rest)?);
        }
    }
    Expr::product(&factors)
}

impl Expr {
    /// A sum of which this one is the square.
    pub(crate) fn square_root(&self) -> Result<Option<Self>> {
        Ok(self.poly().square_root()?.map(Self::from_normal))
    }
}
