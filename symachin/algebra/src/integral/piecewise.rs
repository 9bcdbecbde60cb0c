//! Integrands with branches, and antiderivatives that have no jumps where the integrand is bounded.

use super::search::{Found, Search};
use crate::expr::Builtin::{Abs, IfElse, Less, Not, Sgn};
use crate::expr::{Atom, Expr, Result};
use crate::limit::{Approach, Limit, Side};
use crate::setting::attempt;
use crate::solve::zeros;

const BUDGET_OF_A_JUMP: u64 = 10_000_000;

/// For all but `abs` and `sgn`, which most methods take as they are.
pub(super) fn by_branches(search: &Search, integrand: &Expr) -> Found {
    for atom in integrand.atoms_around(search.atom()) {
        if let Some((IfElse, [condition, then, otherwise])) = atom.as_builtin() {
            let branch = |holds: Expr, value: &Expr| {
                let inner = if search.varies(condition) {
                    search.clone()
                } else {
                    search.in_setting(&search.setting.assuming(&holds))
                };
                let is_same =
                    |own: &Atom| matches!(own.as_builtin(), Some((IfElse, [other, ..])) if other == condition);
                let taken = |own: &Atom| {
                    is_same(own)
                        .then(|| own.as_call())
                        .flatten()
                        .map(|call| call.arguments[1 + usize::from(value == otherwise)].clone())
                };
                if value.is_undefined() {
                    Ok(Some(value.clone()))
                } else {
                    inner.integrate(&integrand.replace_atoms(&crate::expr::Plain, taken)?)
                }
            };
            let (Some(then), Some(otherwise)) =
                (branch(condition.clone(), then)?, branch(Not.of(condition)?, otherwise)?)
            else {
                return Ok(None);
            };
            return IfElse.call(&[condition.clone(), then, otherwise]).map(Some);
        }
        if atom.as_builtin().is_some_and(|call| !matches!(call.0, Abs | Sgn) && call.0.sees_the_sign())
            && atom.switch()?.is_some()
        {
            return on_both_sides(search, integrand, atom);
        }
    }
    Ok(None)
}

pub(super) fn by_signs(search: &Search, integrand: &Expr) -> Found {
    let is_signed = |atom: &&Atom| matches!(atom.as_builtin(), Some((Abs | Sgn, _)));
    integrand
        .atoms_around(search.atom())
        .into_iter()
        .rfind(is_signed)
        .map_or(Ok(None), |atom| on_both_sides(search, integrand, atom))
}

fn on_both_sides(search: &Search, integrand: &Expr, atom: &Atom) -> Found {
    let (Some(switch), Some((builtin, arguments))) = (atom.switch()?, atom.as_builtin()) else { return Ok(None) };
    let side = |sign: i64| search.integrate(&integrand.with(atom, &builtin.settled(arguments, sign)?)?);
    let (Some(above), Some(below)) = (side(1)?, side(-1)?) else { return Ok(None) };
    IfElse.call(&[Less.between(switch, 0)?, below, above]).map(Some)
}

/// Steps are taken out where a switch has finitely many zeros. The derivative stays as it is.
pub(super) fn without_jumps(search: &Search, found: &Expr) -> Result<Expr> {
    let mut places = Vec::new();
    for atom in found.atoms_around(search.atom()) {
        let Some(switch) = atom.jump()?.filter(|own| search.varies(own)) else { continue };
        for place in attempt(BUDGET_OF_A_JUMP, || zeros(&switch, search.atom(), &search.setting).map(Some))?
            .into_iter()
            .flatten()
        {
            places.extend(
                (!places.contains(&place) && place.edges()?.iter().all(|edge| edge.is_strict())).then_some(place),
            );
        }
    }
    let mut smooth = found.clone();
    for at in &places {
        let from = |side| {
            Approach { x: search.atom(), at, side, setting: &search.setting, known: &search.known }.limit(&smooth)
        };
        let step = || match (from(Side::Above)?, from(Side::Below)?) {
            (Limit::Finite(above), Limit::Finite(below)) => search.setting.shortest(&above.sub(&below)?).map(Some),
            _ => Ok(None),
        };
        if let Some(step) = attempt(BUDGET_OF_A_JUMP, step)? {
            smooth = (smooth - step * Sgn.at(&search.x - at) / 2).value()?;
        }
    }
    Ok(smooth)
}
