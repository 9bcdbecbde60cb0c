//! Roots that come out exactly: of numbers, and square roots of polynomials.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;

use super::Expr;
use crate::error::{Error, Result};
use crate::meter;
use crate::number::Rational;
use crate::poly::{Poly, Power, Terms};

const LARGEST_TRIAL_DIVISOR: u32 = 1 << 16;
const LONGEST_SQUARE: usize = 300;

pub(super) fn negative_base(base: &Expr, exponent: &Expr) -> Error {
    let (base, is_sqrt) = (base.brief(), *exponent == Expr::ratio(1, 2));
    let written = if is_sqrt { format!("sqrt({base})") } else { format!("pow({base}, {})", exponent.brief()) };
    Error::Domain(format!("`{written}` has no real value: the base of a fractional power must not be negative"))
}

/// A product of powers of primes, each with the whole part of its exponent multiplied out.
pub(super) fn number_power(number: &Rational, exponent: &Expr) -> Result<Expr> {
    if number.is_zero() {
        return Expr::zero_power(exponent);
    }
    if number.is_negative() && exponent.as_number().is_some() {
        return Err(negative_base(&number.clone().into(), exponent));
    }
    let sign = number.is_negative().then(|| (Rational::from(-1), 1));
    let mut factors = Vec::new();
    for (prime, multiplicity) in prime_factors(number)?.into_iter().chain(sign) {
        let total = exponent.scale(&multiplicity.into())?;
        let whole = Expr::from(total.constant_term().floor());
        let (prime, rest) = (Expr::from(prime), total.sub(&whole)?);
        factors.push(prime.pow(&whole)?);
        if !rest.is_zero() {
            factors.push(prime.opaque_power(&rest)?);
        }
    }
    Expr::product(&factors)
}

/// The small primes in a number's size, and what is left as a power of one more base.
pub fn prime_factors(number: &Rational) -> Result<Vec<(Rational, i64)>> {
    let mut factors = Vec::new();
    for (mut rest, sign) in [(number.numerator().unsigned_abs(), 1), (number.denominator(), -1)] {
        for divisor in std::iter::once(2).chain((3..LARGEST_TRIAL_DIVISOR).step_by(2)) {
            if rest < UBig::from(divisor * divisor) {
                break;
            }
            meter::spend(1 + rest.bit_len() as u64 / 128)?;
            if &rest % divisor == 0 {
                let multiplicity = rest.remove(&divisor.into()).unwrap_or(0);
                factors.push((i64::from(divisor).into(), sign * multiplicity as i64));
            }
        }
        let mut multiplicity = sign;
        for degree in [2, 3, 5, 7] {
            while rest.bit_len() > 16 * degree
                && let Some(root) = exact_root(&rest, degree)
            {
                (rest, multiplicity) = (root, multiplicity * degree as i64);
            }
        }
        if !rest.is_one() {
            factors.push((rest.into(), multiplicity));
        }
    }
    Ok(factors)
}

fn exact_root(number: &UBig, degree: usize) -> Option<UBig> {
    Some(number.nth_root(degree)).filter(|root| root.pow(degree) == *number)
}

impl Rational {
    /// The root of a number that is not negative, if it is rational.
    pub(crate) fn exact_root(&self, degree: usize) -> Option<Self> {
        let root = |part: &UBig| {
            if part.bit_len() <= 1 {
                Some(part.clone())
            } else if part.bit_len() < degree {
                None
            } else {
                exact_root(part, degree)
            }
        };
        let (numerator, denominator) = (UBig::try_from(self.numerator()).ok()?, self.denominator());
        Some(Self::reduced(root(&numerator)?.into(), root(&denominator)?))
    }
}

impl Expr {
    /// A sum of which this one is the square, found term by term as in long division.
    pub(crate) fn square_root(&self) -> Result<Option<Self>> {
        let poly = self.poly();
        let root_of_term = |index| {
            let halved = |power: Power| Power { exponent: power.exponent / 2, ..power };
            let coefficient = poly.coefficient(index).exact_root(2)?;
            let mut terms = Terms::default();
            terms.push(poly.monomial(index).map(halved), &coefficient);
            poly.monomial(index).all(|power| power.exponent % 2 == 0).then_some(terms)
        };
        if !(3..=LONGEST_SQUARE).contains(&poly.len()) || root_of_term(poly.len() - 1).is_none() {
            return Ok(None);
        }
        let Some(first) = root_of_term(0) else { return Ok(None) };
        let mut root = Poly::from_sorted(poly.atoms(), first)?;
        let over_twice_first = root.add(&root)?.pow(-1)?;
        let mut rest = poly.sub(&root.mul(&root)?)?;
        while !rest.is_zero() && root.len() < poly.len().min(24) && rest.len() <= poly.len() {
            let next = rest.select([0])?.mul(&over_twice_first)?;
            let longer = root.add(&next)?;
            rest = rest.sub(&next.mul(&root.add(&longer)?)?)?;
            root = longer;
        }
        Ok(rest.is_zero().then(|| Self::from_normal(root)))
    }
}
