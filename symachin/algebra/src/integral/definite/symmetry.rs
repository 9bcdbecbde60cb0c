//! Integrands that are simpler together with their mirror images, and changes of the variable that lead to a known form.

use super::{Found, Range};
use crate::expr::Builtin::{Cos, Exp, Log, Sin, Tan};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Result};
use crate::setting::or_none;

pub(super) fn integrate(range: &Range<'_>, integrand: &Expr) -> Found {
    if range.low.infinite_side().is_some() && range.high.infinite_side().is_some() {
        return whole_line_in_halves(range, integrand);
    }
    if !range.is_finite() || !range.is_ordered {
        return Ok(None);
    }
    let image = range.at(integrand, &range.low + &range.high - &range.x)?;
    if image == *integrand {
        let half = range.between(&range.low, &range.point(crate::expr::Rational::HALF)?);
        return half.integrate(integrand)?.map(|own| own.add(&own)).transpose();
    }
    let mean = range.setting.shortest(&((integrand + image) / 2).value()?)?;
    let is_simpler = mean.is_zero()
        || mean.all_atoms().len() < integrand.all_atoms().len()
        || (integrand.atoms().contains(range.atom()) && !mean.atoms().contains(range.atom()));
    if is_simpler && is_integrable(range, integrand)? {
        range.between(&range.low, &range.high).integrate(&mean)
    } else {
        Ok(None)
    }
}

fn is_integrable(range: &Range<'_>, integrand: &Expr) -> Result<bool> {
    let is_binder = |atom: &&Atom| atom.as_call().is_some_and(|call| call.binding().is_ok_and(|own| own.is_some()));
    let Some(cuts) = or_none(range.cuts(&integrand.breaks(range.atom())?).map(Some))? else { return Ok(false) };
    for ends in cuts.windows(2) {
        for (at, side) in [(&ends[0], crate::limit::Side::Above), (&ends[1], crate::limit::Side::Below)] {
            if !range.approach(at, side).is_surely_integrable(integrand)? {
                return Ok(false);
            }
        }
    }
    Ok(!integrand.atoms_around(range.atom()).iter().any(is_binder))
}

fn whole_line_in_halves(range: &Range<'_>, integrand: &Expr) -> Found {
    let (half, image) = (range.between(&Expr::zero(), &range.high), range.at(integrand, range.x.neg())?);
    let Some(right) = half.integrate(integrand)? else {
        let is_zero = image == integrand.neg() && is_integrable(range, integrand)?;
        return Ok(is_zero.then(Expr::zero));
    };
    let left = if image == *integrand { Some(right.clone()) } else { half.integrate(&image)? };
    left.map(|left| left.add(&right)).transpose()
}

/// The sine as the variable on a quarter turn, and the logarithm between 0 and 1.
pub(super) fn by_a_known_change(range: &Range<'_>, integrand: &Expr) -> Found {
    let (x, zero, one) = (&range.x, Expr::zero(), Expr::one());
    if range.low.is_zero()
        && range.high.is_one()
        && integrand.atoms().iter().any(|atom| atom.argument_of(Log).is_some())
    {
        let changed = (range.at(integrand, Exp.at(x.neg()))? * Exp.at(x.neg())).value()?;
        return super::mellin::integrate(&range.between(&zero, &Expr::infinity()), &changed);
    }
    if !range.low.is_zero() || range.high != (Expr::pi() / 2).value()? {
        return Ok(None);
    }
    let u = Expr::wildcard(" sine");
    let cosine = |exponent: &Expr| (-u.to(2) + 1).pow(exponent / 2);
    let value_of = |atom: &Atom| {
        let (base, exponent) = atom.base_and_exponent();
        let power = match base.as_builtin().filter(|call| call.1[0] == *x && !matches!(atom.kind(), Kind::Sum(_)))?.0 {
            Sin => u.to(&exponent),
            Cos => cosine(&exponent),
            Tan => u.to(&exponent) * cosine(&exponent.neg()),
            _ => return None,
        };
        power.value().ok()
    };
    let changed = (Formula::of(integrand.replace_atoms(&Plain, value_of)) * cosine(&one.neg())).value()?;
    if range.varies(&changed) {
        Ok(None)
    } else {
        super::mellin::integrate(&range.between(&zero, &one), &changed.with(&u.atoms()[0], x)?)
    }
}
