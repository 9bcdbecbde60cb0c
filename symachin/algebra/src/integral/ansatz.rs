//! The parallel form of Risch's algorithm (Norman and Moore, "Implementing the new Risch integration algorithm").
//! The antiderivative is taken to be a polynomial in the functions of the integrand over a guessed denominator,
//! plus logarithms of the factors of that. Its coefficients then solve a linear system.

use std::collections::BTreeMap;

use super::logarithms::log_of_size;
use super::search::{Found, Search};
use crate::expr::Builtin::{Cos, Cosh, Exp, Sin, Sinh, Tan, Tanh};
use crate::expr::{Atom, Call, Expr, Formula, Kind, Plain, Result};
use crate::fraction::{Together, canonical_circular_form, factored, trig_expand};
use crate::linear::null_space;

const MOST_UNKNOWNS: usize = 400;
const DEEPEST: u32 = 4;

pub(super) fn integrate(search: &Search, integrand: &Expr) -> Found {
    let is_root = |atom: &&Atom| {
        matches!(atom.kind(), Kind::Sum(_))
            || matches!(atom.kind(), Kind::Power { exponent, .. } if !search.varies(exponent))
    };
    if search.depth > DEEPEST
        || integrand.atoms_around(search.atom()).iter().all(is_root) && integrand.term_count() == 1
    {
        return Ok(None);
    }
    let opened = |atom: &Atom| match atom.as_builtin()? {
        (function @ (Tan | Tanh), angle) => function.row().opened?(angle).ok(),
        _ => None,
    };
    let integrand = trig_expand(integrand)?.replace_atoms(&Plain, opened)?;
    let guesses = guesses(search, &integrand)?;
    if guesses.is_empty() {
        return Ok(None);
    }
    let slopes = guesses.iter().map(|guess| search.slope(guess)).collect::<Result<Vec<_>>>()?;
    let Some(weights) = combination(search, &slopes, &integrand)? else { return Ok(None) };
    crate::fraction::reduced(
        &guesses.iter().zip(weights).map(|(guess, weight)| guess * weight).sum::<Formula>().value()?,
    )
    .map(Some)
}

/// Whether a derivative of it is always a multiple of it.
fn is_kept(atom: &Atom) -> bool {
    atom.argument_of(Exp).is_some() || matches!(atom.kind(), Kind::Power { .. })
}

fn guesses(search: &Search, integrand: &Expr) -> Result<Vec<Expr>> {
    let (numerator, below) = Together::default().fraction(integrand)?;
    let (mut denominator, mut logarithms, mut degrees) =
        (Formula::of(1), Vec::new(), BTreeMap::<Atom, (i32, i32)>::new());
    let mut note = |expr: &Expr, times: i32| {
        for (atom, (lowest, highest)) in expr.atoms().iter().zip(expr.poly().exponent_ranges()) {
            if atom.contains(search.atom()) && !is_kept(atom) {
                let range = degrees.entry(atom.clone()).or_default();
                *range = (range.0.min(lowest), range.1.max(highest * times));
            }
        }
    };
    note(&numerator, 1);
    let mut kept = Vec::from_iter(
        numerator.grouped_by(|atom| is_kept(atom) && atom.contains(search.atom()))?.into_iter().map(|own| own.0),
    );
    for (base, exponent) in below {
        for (factor, count) in factored(&base)?.powers.into_iter().filter(|own| search.varies(&own.0)) {
            note(&factor, count * exponent - 1);
            denominator = denominator * factor.to(i64::from(1 - count * exponent));
            logarithms.push(log_of_size(&factor).value()?);
            kept.extend(
                factor.grouped_by(|atom| is_kept(atom) && atom.contains(search.atom()))?.into_iter().map(|own| own.0),
            );
        }
    }
    for atom in integrand.atoms_around(search.atom()).into_iter().chain([search.atom()]) {
        for related in related(search, atom)? {
            degrees.entry(related).or_default();
        }
    }
    kept.push(Expr::one());
    kept.sort();
    kept.dedup();
    let denominator = denominator.value()?;
    let mut guesses = kept.iter().map(|own| own.mul(&denominator)).collect::<Result<Vec<_>>>()?;
    for (atom, (lowest, highest)) in &degrees {
        let is_second = matches!(atom.as_builtin(), Some((Cos | Cosh, _)));
        let lowest = if *lowest < 0 && atom != search.atom() { lowest + 1 } else { *lowest };
        let powers = lowest..=if is_second {
            (lowest + 1).max(1)
        } else {
            highest + 1 + i32::from(matches!(atom.as_builtin(), Some((Sin | Sinh, _))))
        };
        if guesses.len() * powers.clone().count() > MOST_UNKNOWNS {
            return Ok(Vec::new());
        }
        guesses = powers
            .flat_map(|power| guesses.iter().map(move |own| own.mul(&Expr::atom_power(atom, power)?)))
            .collect::<Result<_>>()?;
        logarithms.extend(
            degrees[atom].0.is_negative().then(|| log_of_size(Expr::from_atom(atom.clone())).value()).transpose()?,
        );
    }
    guesses.extend(logarithms);
    guesses.sort_by_key(Expr::weight);
    Ok(guesses)
}

/// The functions that an antiderivative may have if the integrand has this one.
fn related(search: &Search, atom: &Atom) -> Result<Vec<Atom>> {
    let calls = match (atom.as_builtin(), atom.as_user_call()) {
        (Some((Sin | Cos, angle)), _) => vec![Sin.call(angle)?, Cos.call(angle)?],
        (Some((Sinh | Cosh, angle)), _) => vec![Sinh.call(angle)?, Cosh.call(angle)?],
        (_, Some(call)) => {
            let lower = |index: usize, order: u32| {
                let mut orders = call.orders.clone();
                orders[index] = order;
                Call {
                    orders: if orders.iter().all(|own| *own == 0) { Default::default() } else { orders },
                    ..call.clone()
                }
                .evaluate()
            };
            let varying = (0..call.orders.len()).filter(|&index| search.varies(&call.arguments[index]));
            varying
                .flat_map(|index| (0..call.orders[index]).map(move |order| lower(index, order)))
                .chain([Ok(Expr::from_atom(atom.clone()))])
                .collect::<Result<_>>()?
        }
        _ if is_kept(atom) || matches!(atom.kind(), Kind::Sum(_)) => Vec::new(),
        _ => vec![Expr::from_atom(atom.clone())],
    };
    Ok(calls.iter().filter_map(Expr::as_atom).cloned().collect())
}

/// Constant weights with which the parts sum to the whole. Earlier parts are preferred.
pub(super) fn combination(search: &Search, parts: &[Expr], whole: &Expr) -> Result<Option<Vec<Expr>>> {
    let unknowns = Vec::from_iter((0..=parts.len()).map(|index| search.fresh(&format!("weight {index}"))));
    let sum =
        parts.iter().chain([whole]).zip(&unknowns).map(|(part, unknown)| part * unknown).sum::<Formula>().value()?;
    let mut numerator = Together::default().fraction(&sum)?.0;
    let is_cosine = |atom: &Atom| matches!(atom.as_builtin(), Some((Cos | Cosh, _)));
    if numerator.atoms().iter().any(is_cosine) {
        let lowest = numerator.poly().common_monomial(is_cosine, &1.into())?;
        numerator = canonical_circular_form(&Expr::from_normal(numerator.poly().mul(&lowest.pow(-1)?)?))?;
    }
    let mut rows = Vec::new();
    for (_, equation) in numerator.grouped_by(|atom| atom.contains(search.atom()))? {
        let mut row = vec![Expr::zero(); unknowns.len()];
        for (unknown, coefficient) in
            equation.grouped_by(|atom| unknowns.iter().any(|own| own.as_atom() == Some(atom)))?
        {
            let Some(place) = unknowns.iter().position(|own| *own == unknown) else { return Ok(None) };
            row[place] = coefficient;
        }
        rows.push(row);
    }
    let solution = null_space(rows)?.into_iter().find(|vector| vector[parts.len()].is_one());
    Ok(solution.map(|vector| vector[..parts.len()].iter().map(Expr::neg).collect()))
}
