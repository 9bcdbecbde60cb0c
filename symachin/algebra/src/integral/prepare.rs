//! Forms of an integrand that more methods can take. Each has the same value wherever the integrand has one.

use super::radical::square_of_either_root;
use super::search::{Found, Search};
use super::substitution::with_squares;
use crate::expr::Builtin::{
    Abs, Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Keep, Log, Sgn, Sin, Sinh, Tan, Tanh,
};
use crate::expr::{Atom, Builtin, Expr, Formula, Kind, Plain, Rational, Result, Walk};
use crate::fraction::{inverted, reduced};

const MOST_CONJUGATES: usize = 6;

pub(super) fn prepared(search: &Search, integrand: &Expr) -> Result<Expr> {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| {
        if atom.is_name() || !atom.contains(search.atom()) {
            return Ok(None);
        }
        let inner = walk.descend(atom)?;
        let Some(own) =
            inner.as_ref().map_or(Some(atom), |own| own.as_atom().filter(|_| !matches!(atom.kind(), Kind::Sum(_))))
        else {
            return Ok(inner);
        };
        Ok(simpler_atom(search, own)?.or(inner))
    };
    let mut prepared = Walk::new(&visit).expr(integrand)?;
    for atom in prepared.clone().all_atoms() {
        if let Some(square) = square_of_either_root(atom) {
            prepared = with_squares(&prepared, atom, square)?;
        }
    }
    Ok(prepared)
}

fn simpler_atom(search: &Search, atom: &Atom) -> Found {
    match (atom.kind(), atom.as_builtin()) {
        (Kind::Power { base, exponent }, _) if !search.varies(exponent) => {
            without_positive_factors(search, base, exponent)
        }
        (_, Some((Keep, [kept]))) => Ok(Some(kept.clone())),
        (_, Some((function @ (Abs | Sgn), [inner]))) => {
            search.setting.weak_sign(inner)?.map(|sign| function.settled(std::slice::from_ref(inner), sign)).transpose()
        }
        (_, Some((Exp, [exponent]))) => exponential(exponent),
        (_, Some((outer, [inner]))) => {
            inner.as_builtin().map_or(Ok(None), |(function, arguments)| composed(outer, function, &arguments[0]))
        }
        _ => Ok(None),
    }
}

/// Positive factors of a sum leave its root, so that equal roots look alike.
fn without_positive_factors(search: &Search, base: &Expr, exponent: &Expr) -> Found {
    if base.as_atom().is_some() {
        return Ok(None);
    }
    let parts = base.grouped_by(|atom| atom.contains(search.atom()))?;
    let content = parts.iter().try_fold(Expr::zero(), |common, part| {
        if part.1.is_plain() { crate::fraction::gcd(&common, &part.1) } else { Ok(Expr::one()) }
    })?;
    let has_sign = !content.atoms().is_empty() && search.setting.sign(&content)? == Some(1);
    let mut outside = if has_sign { content } else { Expr::one() };
    if search.setting.facts().mention(search.atom()) && search.setting.sign(&search.x)? == Some(1) {
        let lowest = reduced(base)?.coefficients_in(search.atom())?.last().map_or(0, |part| part.0);
        outside = (outside * search.x.to(i64::from(lowest))).value()?;
    }
    if outside.is_one() {
        return Ok(None);
    }
    (search.setting.refined(&outside.pow(exponent)?)?
        * Formula::of(crate::fraction::quotient(base, &outside)).pow(exponent))
    .value()
    .map(Some)
}

/// Exponentials of multiples of logarithms are powers.
fn exponential(exponent: &Expr) -> Found {
    for atom in exponent.atoms() {
        let (Some((function, [u])), Some([rest, multiple])) = (atom.as_builtin(), exponent.as_linear(atom)?) else {
            continue;
        };
        let power = match function {
            Log if !u.is_constant() => u.to(&multiple),
            Atanh => ((u + 1) / (-Formula::of(u) + 1)).value().and_then(|own| reduced(&own))?.to(&multiple / 2),
            Asinh => (u + (u.to(2) + 1).sqrt()).pow(&multiple),
            Acosh => (u + (u.to(2) - 1).sqrt()).pow(&multiple),
            _ => continue,
        };
        if !multiple.symbols().iter().any(|symbol| u.contains(symbol)) {
            return (power * Exp.at(rest)).value().map(Some);
        }
    }
    Ok(None)
}

/// A function of an inverse one.
fn composed(outer: Builtin, inner: Builtin, u: &Expr) -> Found {
    let root = |constant: i64, sign: i64| (u.to(2) * sign + constant).sqrt();
    let [cosine, sine] = match (outer, inner) {
        (Atanh, Tanh) | (Asinh, Sinh) => return Ok(Some(u.clone())),
        (Sin | Cos | Tan, Asin) => [root(1, -1), Formula::of(u)],
        (Sin | Cos | Tan, Acos) => [Formula::of(u), root(1, -1)],
        (Sin | Cos | Tan, Atan) => [root(1, 1).pow(-1), u / root(1, 1)],
        (Sinh | Cosh | Tanh, Asinh) => [root(1, 1), Formula::of(u)],
        (Sinh | Cosh | Tanh, Acosh) => [Formula::of(u), root(-1, 1)],
        (Sinh | Cosh | Tanh, Atanh) => [root(1, -1).pow(-1), u / root(1, -1)],
        (Sinh | Cosh | Tanh, Log) => [(u + u.to(-1)) / 2, (u - u.to(-1)) / 2],
        _ => return Ok(None),
    };
    match outer {
        Cos | Cosh => cosine,
        Sin | Sinh => sine,
        _ => sine / cosine,
    }
    .value()
    .map(Some)
}

pub(super) fn with_rational_denominators(search: &Search, integrand: &Expr) -> Found {
    let rational = rationalised(search, integrand)?;
    if rational == *integrand { Ok(None) } else { search.integrate(&rational) }
}

/// With each denominator that holds a square root multiplied by its conjugate.
pub(super) fn rationalised(search: &Search, expr: &Expr) -> Result<Expr> {
    let mut expr = expr.clone();
    for _ in 0..MOST_CONJUGATES {
        let is_square_root = |atom: &&Atom| {
            let is_half = matches!(atom.kind(), Kind::Power { exponent, .. } if exponent.as_number().is_some_and(|own| (&own - &own.floor()) == Rational::HALF));
            atom.contains(search.atom()) && (is_half || square_of_either_root(atom).is_some())
        };
        let with_root = |atom: &Atom| match atom.kind() {
            Kind::Sum(sum) => sum
                .atoms()
                .iter()
                .filter(is_square_root)
                .max_by_key(|own| own.depth())
                .map(|root| (atom.clone(), root.clone())),
            _ => None,
        };
        let Some((denominator, root)) = expr.atoms().iter().find_map(with_root) else { break };
        let sum = Expr::from_atom(denominator.clone());
        let is_alike = |atom: &Atom| is_square_root(&atom) && atom.base_and_exponent().0 == root.base_and_exponent().0;
        let turned = sum.atoms().iter().map(|atom| is_alike(atom).then(|| Expr::from_atom(atom.clone()).neg()));
        let conjugate = sum.with_atoms(&Vec::from_iter(turned), &Plain)?;
        let inverse = conjugate.mul(&inverted(&prepared(search, &reduced(&sum.mul(&conjugate)?)?)?)?)?;
        let parts = expr
            .coefficients_in(&denominator)?
            .into_iter()
            .map(|(exponent, part)| part * inverse.to(-i64::from(exponent)));
        expr = prepared(search, &parts.sum::<Formula>().value()?)?;
    }

    reduced(&expr)
}
