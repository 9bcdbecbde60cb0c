//! The range is cut wherever the integrand has a kink or the antiderivative may jump, and limits are taken at the cuts.

use symachin_kernel::meter;

use super::{Found, Range};
use crate::expr::Builtin::{Floor, IfElse, Mod};
use crate::expr::{Atom, Expr, Formula, Rational, Result};
use crate::limit::{Limit, Side};
use crate::setting::or_none;
use crate::solve::zeros;

impl Range<'_> {
    /// The bounds, and between them the zeros of these, in order.
    pub(super) fn cuts(&self, functions: &[Expr]) -> Result<Vec<Expr>> {
        let (inside, mut cuts) = (self.inside()?, Vec::new());
        for function in functions {
            if self.is_ordered {
                cuts.extend(zeros(function, self.atom(), &inside)?);
            } else if !or_none(zeros(function, self.atom(), &inside).map(Some))?.is_some_and(|all| all.is_empty()) {
                return Err(self.setting.open_sign(&self.high.sub(&self.low)?)?);
            }
        }
        // A cut that is real for only some values of the parameters makes cases.
        for edge in cuts.iter().map(Expr::edges).collect::<Result<Vec<_>>>()?.concat() {
            match edge.comparison {
                crate::expr::Builtin::NotEqual => self.setting.take_as_nonzero(&edge.value),
                _ => _ = self.setting.required_sign(&edge.value)?,
            }
        }
        Ok([vec![self.low.clone()], self.setting.sorted(&cuts)?, vec![self.high.clone()]].concat())
    }

    /// With the branches taken that the parameters choose.
    fn decided(&self, expr: &Expr) -> Result<Expr> {
        let is_open = |atom: &&Atom| atom.argument_of(IfElse).is_some_and(|condition| !self.varies(condition));
        let Some(atom) = expr.atoms_around(self.atom()).into_iter().find(is_open) else { return Ok(expr.clone()) };
        let Some((_, arguments)) = atom.as_builtin() else { return Ok(expr.clone()) };
        let holds = self.setting.is_true(&arguments[0])?;
        self.decided(&expr.with(atom, &IfElse.settled(arguments, holds.into())?)?)
    }
}

pub(super) fn by_branches(range: &Range<'_>, integrand: &Expr) -> Found {
    let integrand = &range.decided(integrand)?;
    for atom in integrand.atoms_around(range.atom()).into_iter().rev() {
        let Some((builtin, arguments)) = atom.as_builtin() else { continue };
        if let (Mod, Some(open)) = (builtin, builtin.row().opened) {
            return range.integrate(&integrand.with(atom, &open(arguments)?)?);
        }
        let switch = if builtin == Floor { atom.jump()? } else { atom.switch()? };
        let Some(switch) = switch.filter(|own| {
            range.varies(own)
                && own.atoms_around(range.atom()).iter().all(|inner| inner.switch().is_ok_and(|own| own.is_none()))
        }) else {
            continue;
        };
        let cuts = range.cuts(&[vec![switch.clone()], switch.breaks(range.atom())?].concat())?;
        let mut parts = Vec::new();
        for ends in cuts.windows(2) {
            let piece = Range { is_ordered: range.is_ordered, depth: range.depth, ..range.between(&ends[0], &ends[1]) };
            let middle = piece.point(Rational::HALF)?;
            let branch = match builtin {
                Floor => range.setting.refined(&range.at(&Expr::from_atom(atom.clone()), &middle)?)?,
                _ => builtin.settled(arguments, range.setting.required_sign(&range.at(&switch, &middle)?)?)?,
            };
            let Some(part) = piece.integrate(&integrand.with(atom, &branch)?)? else { return Ok(None) };
            parts.push(part);
        }
        return Expr::sum(&parts).map(Some);
    }
    Ok(None)
}

pub(super) fn by_antiderivative(range: &Range<'_>, integrand: &Expr) -> Found {
    let integrand = &range.decided(integrand)?;
    let Some(found) = range.search()?.verified(integrand, meter::spent())? else { return Ok(None) };
    let found = range.decided(&found)?;
    for edge in found.edges()?.iter().filter(|edge| edge.is_strict() && !range.varies(&edge.value)) {
        range.setting.take_as_nonzero(&edge.value);
    }
    let end = |at: &Expr, side: Side| match range.approach(at, side).limit(&found)? {
        Limit::Finite(value) => Ok(value),
        Limit::Infinite(_) | Limit::Oscillating => Err(range.diverges(integrand, at)),
    };
    let cuts = range.cuts(&found.breaks(range.atom())?)?;
    cuts.windows(2)
        .map(|ends| Formula::of(end(&ends[1], Side::Below)) - end(&ends[0], Side::Above))
        .sum::<Formula>()
        .value()
        .map(Some)
}

/// It finds no value, but may find that there is none.
pub(super) fn at_the_ends(range: &Range<'_>, integrand: &Expr) -> Found {
    let is_bounded = range.is_finite() && integrand.breaks(range.atom())?.is_empty();
    if range.is_ordered && !is_bounded {
        require_convergence(range, integrand, &[range.low.clone(), range.high.clone()])
    } else {
        Ok(None)
    }
}

/// As `at_the_ends`. An integral that stays as a call needs no cases.
pub(super) fn at_the_poles(range: &Range<'_>, integrand: &Expr) -> Found {
    let range = Range { setting: range.setting.apart(), ..range.clone() };
    let cuts = or_none(range.cuts(&integrand.breaks(range.atom())?).map(Some))?;
    cuts.filter(|cuts| cuts.len() > 2).map_or(Ok(None), |cuts| require_convergence(&range, integrand, &cuts))
}

fn require_convergence(range: &Range<'_>, integrand: &Expr, cuts: &[Expr]) -> Found {
    for ends in cuts.windows(2) {
        for (at, side) in [(&ends[0], Side::Above), (&ends[1], Side::Below)] {
            if range.approach(at, side).is_surely_divergent(integrand)? {
                return Err(range.diverges(integrand, at));
            }
        }
    }
    Ok(None)
}
