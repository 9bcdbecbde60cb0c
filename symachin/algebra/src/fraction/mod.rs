//! Expressions as quotients of polynomials.

mod angles;
mod arrange;
mod factor;
mod generators;
mod polynomial;
mod pythagoras;
mod ratio;
mod reduced;
mod together;
mod univariate;

use generators::Generators;
use pythagoras::shortest_circular_form;

use crate::expr::{Builtin, Error, Expr, Kind, Plain, Poly, Result, Walk};

pub use angles::{trig_combine, trig_expand};
pub use arrange::{apart, collect};
pub(crate) use factor::factored_in_shortest_form;
pub(crate) use factor::{all_factors, factored, factors_above};
pub use factor::{factor, factors};
pub use polynomial::polynomial_in;
pub(crate) use pythagoras::{canonical_circular_form, circular_residue};
pub use ratio::{Factors, Pole, Ratio};
pub use reduced::{inverted, quotient, reduced};
pub(crate) use together::Together;
pub use univariate::{Univariate, common_divisor};

/// In lowest terms, with integer coefficients and no negative exponents.
pub struct Fraction {
    pub numerator: Expr,
    /// Its first term is positive.
    pub denominator: Expr,
}

/// One fraction in lowest terms, here and in every argument.
pub fn simplify(expr: &Expr) -> Result<Expr> {
    simplified(&simplify_parts(expr)?)
}

/// The two parts of what `simplify` gives.
pub fn parts(expr: &Expr) -> Result<Fraction> {
    pythagoras::in_lowest_terms(&simplify_parts(expr)?)
}

fn simplified(expr: &Expr) -> Result<Expr> {
    if expr.is_plain() {
        return Ok(expr.clone());
    }
    let fraction = pythagoras::in_lowest_terms(expr)?;
    fraction.numerator.div(&fraction.denominator)
}

fn simplify_parts(expr: &Expr) -> Result<Expr> {
    Walk::new(&|walk, atom| match atom.kind() {
        _ if atom.argument_of(Builtin::Keep).is_some() => Ok(None),
        Kind::Sum(_) | Kind::Ordered(_) => walk.descend(atom),
        _ => atom.map_children(&Plain, &mut |child| simplified(&walk.expr(child)?)),
    })
    .expr(expr)
}

/// As `simplify`, but leaves the arguments of functions alone, and seeks no factor that only the circular identities show.
pub(crate) fn cancel(expr: &Expr) -> Result<Expr> {
    if expr.is_plain() {
        return Ok(expr.clone());
    }
    let fraction = lowest_terms(expr)?;
    fraction.numerator.div(&fraction.denominator)
}

pub(crate) fn lowest_terms(expr: &Expr) -> Result<Fraction> {
    let (numerator, factors) = Together::default().fraction(&factor::with_factored_denominators(expr)?)?;
    Fraction::new(&numerator, &factors)
}

/// The greatest common divisor of polynomials, with a positive first term.
pub fn gcd(a: &Expr, b: &Expr) -> Result<Expr> {
    a.require_commuting("`gcd`")?;
    b.require_commuting("`gcd`")?;
    let (a, b) = (parts(a)?, parts(b)?);
    let gcd = |a: &Expr, b: &Expr| {
        let generators = Generators::new(&[a, b])?;
        Expr::settle(generators.poly(a)?.gcd(&generators.poly(b)?)?)
    };
    let common_denominator = cancel(&a.denominator.mul(&b.denominator)?.div(&gcd(&a.denominator, &b.denominator)?)?)?;
    gcd(&a.numerator, &b.numerator)?.div(&common_denominator)
}

/// The least common multiple of polynomials, with a positive first term.
pub fn lcm(a: &Expr, b: &Expr) -> Result<Expr> {
    if a.is_zero() || b.is_zero() {
        return Ok(Expr::zero());
    }
    let multiple = cancel(&cancel(&a.div(&gcd(a, b)?)?)?.mul(b)?)?;
    Ok(if multiple.looks_negative() { multiple.neg() } else { multiple })
}

impl Fraction {
    /// The numerator over the product of the powers of the factors, of which none is zero or has a denominator.
    pub(crate) fn new(numerator: &Expr, factors: &[(Expr, i32)]) -> Result<Self> {
        Self::in_form(numerator, factors, &shortest_circular_form)
    }

    /// With each part brought to some form first.
    fn in_form(numerator: &Expr, factors: &[(Expr, i32)], form: &dyn Fn(&Expr) -> Result<Expr>) -> Result<Self> {
        let numerator = form(numerator)?;
        if numerator.is_zero() {
            return Ok(Self { numerator, denominator: Expr::one() });
        }
        let bases = factors.iter().map(|(base, _)| form(base)).collect::<Result<Vec<_>>>()?;
        let generators = Generators::new(&bases.iter().chain([&numerator]).collect::<Vec<_>>())?;
        let (mut term, mut above) = generators.poly(&numerator)?.split_common_term()?;
        let mut below = Poly::constant(&1.into());
        for (base, &(_, mut exponent)) in bases.iter().zip(factors) {
            if base.is_zero() {
                return Err(Error::DivisionByZero);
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
