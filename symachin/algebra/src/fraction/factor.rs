//! Irreducible factors over the rationals. Calls and roots count as symbols.

use std::collections::BTreeMap;

use symachin_kernel::meter;
use symachin_kernel::number::factorise;
use symachin_kernel::sparse::checked_exponent;

use super::{Generators, Together, pythagoras};
use crate::expr::{Error, Expr, Kind, Poly, Rational, Result};
use crate::print::{Brief, Product, term_order};

/// A single term, and the irreducible sums by rising size, of which each is printed with a positive first term.
pub fn factored(expr: &Expr) -> Result<Product> {
    expr.require_commuting("`factor`")?;
    let (numerator, below) = Together::default().fraction(&with_factored_denominators(expr)?)?;
    if numerator.is_zero() {
        return Ok(Product { term: numerator, powers: Vec::new() });
    }
    let parts =
        Vec::from_iter([(numerator, 1)].into_iter().chain(below.into_iter().map(|(base, exponent)| (base, -exponent))));
    let generators = Generators::new(&Vec::from_iter(parts.iter().map(|part| &part.0)))?;
    let (mut term, mut exponents) = (Poly::constant(&Rational::ONE), BTreeMap::new());
    for (part, exponent) in &parts {
        if part.is_zero() {
            return Err(Error::DivisionByZero);
        }
        let found = generators.poly(part)?.factorise()?;
        term = term.mul(&found.term.pow(*exponent)?)?;
        for (factor, count) in found.powers {
            let (degree, mut factor) =
                ((0..factor.len()).map(|own| factor.monomial(own).degree()).max(), Expr::settle(factor)?);
            let count = i64::from(count) * i64::from(*exponent);
            if factor.coefficient(term_order(&factor)[0]).is_negative() {
                (factor, term) = (factor.neg(), if count % 2 == 0 { term } else { term.neg() });
            }
            *exponents.entry((degree, factor.term_count(), factor)).or_insert(0) += count;
        }
    }
    let powers = exponents
        .into_iter()
        .filter(|power| power.1 != 0)
        .map(|((.., base), count)| Ok((base, checked_exponent(count)?)));
    let (term, mut powers) = (Expr::settle(term)?, powers.collect::<Result<Vec<_>>>()?);
    if term.term_count() == 1 {
        return Ok(Product { term, powers });
    }
    powers.insert(0, (term, 1));
    Ok(Product { term: Expr::one(), powers })
}

/// The atoms and the irreducible sums, with their exponents. `None` for 0.
pub fn all_factors(expr: &Expr) -> Result<Option<Vec<(Expr, i32)>>> {
    let Product { term, powers } = factored(expr)?;
    Ok((!term.is_zero())
        .then(|| term.factors(0).map(|(atom, count)| (Expr::from_atom(atom.clone()), count)).chain(powers).collect()))
}

/// Those of the numerator, each once. `None` for 0.
pub fn factors_above(expr: &Expr) -> Result<Option<Vec<Expr>>> {
    Ok(all_factors(expr)?.map(|all| all.into_iter().filter(|power| power.1 > 0).map(|power| power.0).collect()))
}

/// As `factored`, but a number is split into its primes.
pub fn factor(expr: &Expr) -> Result<Product> {
    let Some(number) = expr.as_number().filter(|number| !number.is_zero()) else {
        return factored(expr).map(without_needless_brackets);
    };
    let powers =
        factorise(&number)?.into_iter().map(|power| Ok((power.prime.into(), checked_exponent(power.multiplicity)?)));
    Ok(Product { term: number.signum().into(), powers: powers.collect::<Result<_>>()? })
}

pub(super) fn without_needless_brackets(product: Product) -> Product {
    match &product.powers[..] {
        [(only, 1)] if product.term.is_one() => Product { term: only.clone(), powers: Vec::new() },
        _ => product,
    }
}

/// With their multiplicities, which are negative below the line. The constant is left out, unless it is all there is.
pub fn factors(expr: &Expr) -> Result<Vec<(Expr, Expr)>> {
    if expr.is_zero() {
        return Err(Error::invalid(format!("`{}` has no factors", expr.brief())));
    }
    let Product { term, powers } = if expr.atoms().is_empty() { factor(expr)? } else { factored(expr)? };
    let atoms = term.factors(0).map(|(atom, exponent)| (Expr::from_atom(atom.clone()), exponent));
    Ok(atoms.chain(powers).map(|(base, exponent)| (base, i64::from(exponent).into())).collect())
}

/// Of the forms that the circular identities give to the numerator and to each factor, those with the shortest text.
pub fn factored_in_shortest_form(expr: &Expr) -> Result<Vec<Product>> {
    let mut products = vec![factored(expr)?];
    let fraction = super::lowest_terms(expr)?;
    for form in pythagoras::FORMS {
        let (above, below) = (factored(&form(&fraction.numerator)?)?, factored(&form(&fraction.denominator)?)?);
        let inverted = below.powers.into_iter().map(|(base, exponent)| (base, -exponent));
        let (mut term, mut powers) =
            (above.term.div(&below.term)?, Vec::from_iter(above.powers.into_iter().chain(inverted)));
        pythagoras::join_squares(&mut term, &mut powers)?;
        products.push(Product { term, powers });
    }
    let with_joined_pairs = products.iter().map(joined_pairs).collect::<Result<Vec<_>>>()?;
    Ok(products.into_iter().chain(with_joined_pairs).map(without_needless_brackets).collect())
}

/// `(a - b) (a + b)` is shorter as `a^2 - b^2`.
fn joined_pairs(product: &Product) -> Result<Product> {
    let mut powers = Vec::<(Expr, i32)>::new();
    'factors: for (base, exponent) in &product.powers {
        for earlier in powers.iter_mut().filter(|earlier| earlier.1 == *exponent) {
            let both = earlier.0.mul(base)?;
            if both.term_count() > 1 && both.term_count() <= base.term_count().max(earlier.0.term_count()) {
                earlier.0 = both;
                continue 'factors;
            }
        }
        powers.push((base.clone(), *exponent));
    }
    Ok(Product { term: product.term.clone(), powers })
}

/// Denominators that share factors would make their product far larger than their least common multiple.
pub(super) fn with_factored_denominators(expr: &Expr) -> Result<Expr> {
    const BUDGET_OF_EACH: u64 = 5_000_000;
    let sums = Vec::from_iter(expr.atoms().iter().filter(|atom| matches!(atom.kind(), Kind::Sum(_))));
    let mut split = expr.clone();
    for atom in sums.iter().filter(|_| sums.len() > 2 && !expr.has_operators()) {
        let found = meter::if_affordable(BUDGET_OF_EACH, || factored(&Expr::from_atom((*atom).clone()))).transpose()?;
        let Some(Product { term, powers }) =
            found.filter(|own| !own.term.is_zero() && !matches!(own.powers[..], [(_, 1)] if own.term.is_constant()))
        else {
            continue;
        };
        let inverses = [(term, 1)].into_iter().chain(powers).map(|(base, exponent)| base.powi((-exponent).into()));
        let inverse = Expr::product(&inverses.collect::<Result<Vec<_>>>()?)?;
        let parts = split
            .coefficients_in(atom)?
            .into_iter()
            .map(|(exponent, part)| Ok((part, inverse.powi((-exponent).into())?)));
        split = Expr::sum_of_products(&parts.collect::<Result<Vec<_>>>()?)?;
    }
    Ok(split)
}
