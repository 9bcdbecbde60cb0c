//! Expressions as quotients of polynomials.

mod generators;
mod pythagoras;
mod together;

use generators::Generators;
pub(crate) use together::Together;

use crate::error::Result;
use crate::expr::{Expr, Walk};
use crate::function::Builtin;
use crate::poly::Poly;

/// In lowest terms, with integer coefficients and no negative exponents.
pub struct Fraction {
    pub numerator: Expr,
    /// Its first term is positive.
    pub denominator: Expr,
}

impl Expr {
    /// One fraction in lowest terms, here and in every argument.
    pub fn simplify(&self) -> Result<Self> {
        self.simplify_parts()?.cancel()
    }

    pub fn fraction(&self) -> Result<Fraction> {
        self.simplify_parts()?.lowest_terms()
    }

    fn simplify_parts(&self) -> Result<Self> {
        Walk::new(&|walk, atom| match atom.kind() {
            _ if atom.argument_of(Builtin::Keep).is_some() => Ok(None),
            crate::Kind::Sum(_) | crate::Kind::Ordered(_) => walk.descend(atom),
            _ => atom.map_children(&mut |child| walk.expr(child)?.cancel()),
        })
        .expr(self)
    }

    /// As `simplify`, but leaves the arguments of functions alone.
    pub(crate) fn cancel(&self) -> Result<Self> {
        if self.is_plain() {
            return Ok(self.clone());
        }
        let fraction = self.lowest_terms()?;
        fraction.numerator.div(&fraction.denominator)
    }

    pub(crate) fn lowest_terms(&self) -> Result<Fraction> {
        let (numerator, factors) = Together::default().fraction(self)?;
        Fraction::new(&numerator, &factors)
    }

    /// The greatest common divisor of polynomials, with a positive first term.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        self.require_commuting("`gcd`")?;
        other.require_commuting("`gcd`")?;
        let (a, b) = (self.fraction()?, other.fraction()?);
        let gcd = |a: &Self, b: &Self| {
            let generators = Generators::new(&[a, b])?;
            Self::settle(generators.poly(a)?.gcd(&generators.poly(b)?)?)
        };
        let common_denominator =
            a.denominator.mul(&b.denominator)?.div(&gcd(&a.denominator, &b.denominator)?)?.cancel()?;
        gcd(&a.numerator, &b.numerator)?.div(&common_denominator)
    }
}

impl Fraction {
    /// The numerator over the product of the powers of the factors, of which none is zero or has a denominator.
    pub(crate) fn new(numerator: &Expr, factors: &[(Expr, i32)]) -> Result<Self> {
        let numerator = numerator.shortest_circular_form()?;
        if numerator.is_zero() {
            return Ok(Self { numerator, denominator: Expr::one() });
        }
        let bases = factors.iter().map(|factor| factor.0.shortest_circular_form()).collect::<Result<Vec<_>>>()?;
        let generators = Generators::new(&bases.iter().chain([&numerator]).collect::<Vec<_>>())?;
        let (mut term, mut above) = generators.poly(&numerator)?.split_common_term()?;
        let mut below = Poly::constant(&1.into());
        for (base, &(_, mut exponent)) in bases.iter().zip(factors) {
            if base.is_zero() {
                return Err(crate::Error::DivisionByZero);
            }
            let (own_term, base) = generators.poly(base)?.split_common_term()?;
            term = term.mul(&own_term.pow(-exponent)?)?;
            while exponent > 0 {
                let common = above.gcd(&base)?;
                if common.len() == 1 {
                    break;
                }
                let Some((rest, base_rest)) = above.divide_exactly(&common)?.zip(base.divide_exactly(&common)?) else {
                    break;
                };
                (above, below, exponent) = (rest, below.mul(&base_rest)?, exponent - 1);
            }
            below = below.mul(&base.pow(exponent)?)?;
        }
        // What has a negative exponent in the term goes below, with the denominator of its coefficient.
        let under = term.gcd(&Poly::constant(&1.into()))?.pow(-1)?;
        let (numerator, denominator) =
            (Expr::settle(above.mul(&term.mul(&under)?)?)?, Expr::settle(below.mul(&under)?)?);
        Ok(if denominator.looks_negative() {
            Self { numerator: numerator.neg(), denominator: denominator.neg() }
        } else {
            Self { numerator, denominator }
        })
    }
}
