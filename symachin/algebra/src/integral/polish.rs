//! The short form of an antiderivative. It may differ from the one that was found by a constant.

use super::search::Search;
use crate::expr::Builtin::{Abs, Exp, IfElse, Log, Sgn};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Result, Walk};
use crate::fraction::{factored, reduced};
use crate::print::{Powers, Product, Shown, Text};
use crate::setting::attempt;

/// For each step that only shortens.
const BUDGET: u64 = 3_000_000;

pub(super) fn polished(search: &Search, found: &Expr) -> Result<Expr> {
    let mut terms = Vec::new();
    for (part, coefficient) in found.grouped_by(|atom| atom.contains(search.atom()))? {
        terms.push(match part.as_builtin() {
            _ if part.is_one() => continue,
            Some((Log, [size])) => coefficient * logarithm(search, size),
            Some((IfElse, [condition, then, otherwise])) if !search.varies(condition) => {
                let branch = |own: &Expr| if own.is_undefined() { Ok(own.clone()) } else { polished(search, own) };
                coefficient * IfElse.call(&[condition.clone(), branch(then)?, branch(otherwise)?])
            }
            _ => coefficient * Walk::new(&|walk, atom| shorter_atom(search, walk, atom)).expr(&part),
        });
    }
    let found = with_signs(search, &terms.into_iter().sum::<Formula>().value()?)?;
    let parts = found.grouped_by(|atom| atom.contains(search.atom()))?.into_iter().filter(|own| !own.0.is_one());
    parts.map(|(part, coefficient)| part * shorter(&coefficient)).sum::<Formula>().value()
}

fn shorter(expr: &Expr) -> Result<Expr> {
    Ok(attempt(BUDGET, || reduced(expr).map(Some))?
        .filter(|own| own.weight() <= expr.weight())
        .unwrap_or_else(|| expr.clone()))
}

fn shorter_atom(search: &Search, walk: &mut Walk<'_>, atom: &Atom) -> Result<Option<Expr>> {
    if !atom.contains(search.atom()) {
        return Ok(None);
    }
    if let Some(inner) = atom.argument_of(Abs)
        && let Some(sign) = attempt(BUDGET, || search.setting.weak_sign(inner))?
    {
        return walk.expr(inner)?.scale(&sign.into()).map(Some);
    }
    atom.map_children(&Plain, &mut |child| {
        if child.is_undefined() { Ok(child.clone()) } else { shorter(&walk.expr(child)?) }
    })
}

/// The sum of the logarithms of the factors that vary.
fn logarithm(search: &Search, size: &Expr) -> Result<Expr> {
    let signed = size.replace_atoms(&Plain, |atom| {
        atom.argument_of(Abs).filter(|_| size.term_count() == 1 && size.atoms().contains(atom)).cloned()
    })?;
    let product = match attempt(BUDGET, || factored(&signed).map(Some))? {
        Some(product) if product.powers.iter().filter(|own| own.1 > 0 && search.varies(&own.0)).count() <= 1 => product,
        _ => Product { term: Expr::one(), powers: vec![(signed, 1)] },
    };
    let atoms = product.term.factors(0).map(|(atom, count)| (Expr::from_atom(atom.clone()), count));
    let mut terms = Vec::new();
    for (factor, count) in atoms.chain(product.powers.iter().cloned()).filter(|own| search.varies(&own.0)) {
        let own = match (factor.as_atom().map(Atom::kind), factor.as_builtin()) {
            (_, Some((Exp, [exponent]))) => Formula::of(exponent),
            (Some(Kind::Power { base, exponent }), _) if exponent.as_number().is_some() => Log.at(base) * exponent,
            _ => Log.at(Walk::new(&|walk, atom| shorter_atom(search, walk, atom)).expr(&Abs.of(&factor)?)),
        };
        terms.push(own * i64::from(count));
    }
    terms.into_iter().sum::<Formula>().value()
}

/// `abs(u)/u` is `sgn(u)`, which has a value at 0.
fn with_signs(search: &Search, found: &Expr) -> Result<Expr> {
    let mut found = found.clone();
    for atom in found.clone().atoms().iter().filter(|atom| atom.contains(search.atom())) {
        let Some(inner) = atom.argument_of(Abs) else { continue };
        let term = |(exponent, part): (i32, Expr)| {
            let signed = reduced(&(&part * inner.to(i64::from(exponent))).value()?)?;
            let has_pole = |expr: &Expr| {
                inner.powi(-1).is_ok_and(|inverse| {
                    inverse
                        .atoms()
                        .iter()
                        .any(|own| expr.coefficients_in(own).is_ok_and(|parts| parts.iter().any(|own| own.0 < 0)))
                })
            };
            if exponent != 0 && (exponent < 0 || has_pole(&part)) && !has_pole(&signed) {
                (signed * Sgn.at(inner)).value()
            } else {
                part.mul(&Expr::atom_power(atom, exponent)?)
            }
        };
        found = found.coefficients_in(atom)?.into_iter().map(term).sum::<Formula>().value()?;
    }
    Ok(found)
}

/// A sum of products that shows a result briefly: each function once, with its coefficient in factors where that is shorter.
pub fn arrangement(result: &Expr, x: &Atom) -> Result<Option<Vec<Product>>> {
    let length = |products: &[Product]| {
        let shown = Shown { expr: Expr::zero(), arrangement: Some(products.into()) };
        Text { array: &crate::expr::Array::Scalar(shown), powers: Powers::Exponents }.cut(1 << 20).0.len()
    };
    let as_it_is = |expr: &Expr| vec![Product { term: expr.clone(), powers: Vec::new() }];
    let in_factors = |function: &Expr, coefficient: &Expr| -> Result<Vec<Product>> {
        let plain = as_it_is(&function.mul(coefficient)?);
        let Some(mut product) =
            attempt(BUDGET, || factored(coefficient).map(Some))?.filter(|own| own.term.term_count() == 1)
        else {
            return Ok(plain);
        };
        product.term = product.term.mul(function)?;
        // A factor that is the base of a root goes into its exponent.
        for (base, count) in std::mem::take(&mut product.powers) {
            let is_root = |base: &Expr| {
                function
                    .atoms()
                    .iter()
                    .any(|own| matches!(own.kind(), Kind::Power { base: other, .. } if other == base))
            };
            let Some(sign) = [1, -1].into_iter().find(|&sign| base.scale(&sign.into()).is_ok_and(|own| is_root(&own)))
            else {
                product.powers.push((base, count));
                continue;
            };
            let (base, count) = (base.scale(&sign.into())?, i64::from(count));
            let half = Expr::ratio(1, 2);
            product.term =
                (&product.term * base.to(&half + count) * base.to(half.neg()) * Formula::of(sign).pow(count))
                    .value()?;
        }
        let product = vec![product];
        Ok(if product[0].term.term_count() == 1 && length(&product) < length(&plain) { product } else { plain })
    };
    let mut products = Vec::new();
    let classes = super::hyperexponential::classes(&Search::new(x, &Default::default(), &Default::default()), result)?;
    for (function, coefficient) in classes.map_or_else(|| result.grouped_by(|atom| !atom.is_rational_in(x)), Ok)? {
        let mut apart = Vec::new();
        for (part, own) in coefficient.grouped_by(|atom| atom.contains(x))? {
            apart.extend(in_factors(&function.mul(&part)?, &own)?);
        }
        let whole = if function.is_one() && coefficient.is_plain() {
            as_it_is(&coefficient)
        } else {
            in_factors(&function, &coefficient)?
        };
        products.extend(if length(&apart) < length(&whole) { apart } else { whole });
    }
    Ok((!products.is_empty() && 5 * length(&products) < 4 * length(&as_it_is(result))).then_some(products))
}
