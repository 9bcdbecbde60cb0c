//! An expression as a sum that is ordered by one of its symbols: by powers, or in partial fractions.

use super::factor::{factored, without_needless_brackets};
use super::{Generators, Together, Univariate};
use crate::expr::{Atom, Error, Expr, Result};
use crate::print::{Brief, Product};

/// By falling powers of the first, then of the second, and so on, with the coefficients factored.
pub fn collect(expr: &Expr, variables: &[&Expr]) -> Result<Vec<Product>> {
    let mut parts = vec![(expr.clone(), Vec::new())];
    for variable in variables {
        let Some(atom) = variable.as_atom().filter(|atom| !atom.is_ordered()) else {
            return Err(Error::invalid(format!(
                "`collect` needs a symbol or a call that commutes, found `{}`",
                variable.brief()
            )));
        };
        for (part, monomial) in std::mem::take(&mut parts) {
            for (power, coefficient) in by_powers(&part, atom)? {
                parts.push((
                    coefficient,
                    monomial.iter().cloned().chain((!power.is_one()).then_some((power, 1))).collect(),
                ));
            }
        }
    }
    let product = |(coefficient, monomial): (Expr, Vec<(Expr, i32)>)| {
        let mut product = match coefficient.term_count() {
            0 | 1 if coefficient.is_plain() => Product { term: coefficient, powers: Vec::new() },
            _ if coefficient.has_operators() => Product { term: Expr::one(), powers: vec![(coefficient, 1)] },
            _ => factored(&coefficient)?,
        };
        product.powers.extend(monomial);
        Ok(spliced(product))
    };
    parts.into_iter().map(product).collect()
}

/// A sum that stands alone in a sum needs no brackets, whatever its sign.
fn spliced(product: Product) -> Product {
    match &product.powers[..] {
        [(only, 1)] if product.term.neg().is_one() => Product { term: only.neg(), powers: Vec::new() },
        _ => without_needless_brackets(product),
    }
}

/// Each power with its coefficient. `exp(2*x)` counts as a power of `exp(x)`, and `sqrt(x)` as one of `x`.
fn by_powers(expr: &Expr, atom: &Atom) -> Result<Vec<(Expr, Expr)>> {
    let variable = Expr::from_atom(atom.clone());
    let generators = Generators::new(&[expr, &variable])?;
    let (poly, own) = (generators.poly(expr)?, generators.poly(&variable)?);
    let (poly, generator) = if let [generator] = own.variables() { (&poly, generator) } else { (expr.poly(), atom) };
    let Some(number) = poly.variable_of(generator) else { return Ok(vec![(Expr::one(), expr.clone())]) };
    poly.coefficients_in(number)?
        .into_iter()
        .map(|(exponent, part)| Ok((Expr::atom_power(generator, exponent)?, Expr::settle(part)?)))
        .collect()
}

/// The polynomial part, then each irreducible factor of the denominator by falling powers.
pub fn apart(expr: &Expr, x: &Expr) -> Result<Vec<Product>> {
    let (variable, in_x) = (x.as_variable("apart").or_else(|error| x.as_atom().ok_or(error))?, |part: &Expr| {
        Univariate::of(part, x, "apart")
    });
    expr.require_commuting("`apart`")?;
    let (mut numerator, below) = Together::default().fraction(expr)?;
    let lowest = numerator.coefficients_in(variable)?.last().map_or(0, |part| part.0.min(0));
    numerator = numerator.mul(&x.powi((-lowest).into())?)?;
    let mut poles = vec![(x.clone(), -lowest)];
    for (base, exponent) in below {
        let Product { term, powers } = factored(&base)?;
        let own = term.coefficients_in(variable)?.swap_remove(0);
        poles[0].1 += own.0 * exponent;
        for (factor, count) in [(own.1, 1)].into_iter().chain(powers) {
            match poles.iter_mut().find(|pole| pole.0 == factor) {
                Some(pole) => pole.1 += count * exponent,
                None if factor.contains(variable) => poles.push((factor, count * exponent)),
                None => numerator = numerator.mul(&factor.powi(-i64::from(count * exponent))?)?,
            }
        }
    }
    numerator = numerator.mul(&x.powi((-poles[0].1).max(0).into())?)?;
    poles.retain(|pole| pole.1 > 0);

    // Taking off `part/pole^order` leaves a numerator that the pole divides.
    let (mut rest, mut fractions) = (in_x(&numerator)?, Vec::new());
    for (index, (pole, highest)) in poles.iter().enumerate() {
        let others =
            poles[index + 1..].iter().map(|(other, count)| other.powi((*count).into())).collect::<Result<Vec<_>>>()?;
        let (modulus, others) = (in_x(pole)?, in_x(&Expr::product(&others)?)?);
        let shared =
            || Error::invalid(format!("`apart` cannot separate `{}` from the rest of the denominator", pole.brief()));
        let inverse = others.inverse_modulo(&modulus)?.ok_or_else(shared)?;
        for order in (1..=*highest).rev() {
            let part = rest.divide(&modulus)?.1.mul(&inverse)?.divide(&modulus)?.1;
            rest = rest.sub(&part.mul(&others)?)?.divide(&modulus)?.0;
            let mut fraction = factored(&part.at(x)?)?;
            fraction.powers.push(if pole == x { (x.powi((-order).into())?, 1) } else { (pole.clone(), -order) });
            fractions.extend((!fraction.term.is_zero()).then_some(fraction));
        }
    }
    let whole = rest.at(x)?;
    Ok([if whole.is_zero() { Vec::new() } else { collect(&whole, &[x])? }, fractions].concat())
}
