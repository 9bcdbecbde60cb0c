//! Integration by parts, of a polynomial in a function `u` whose derivative is simpler than itself.
//!
//! If the top coefficient has the antiderivative `B + c u`, then `B u^n + c u^(n + 1)/(n + 1)` leaves a lower degree,
//! as in the primitive case of Risch's algorithm.

use super::radical::Radical;
use super::search::{Found, Search};
use crate::expr::Builtin::{Acos, Acosh, Asin, Asinh, Atan, Atan2, Atanh, Ci, Ei, Erf, Erfc, Erfi, Log, Si};
use crate::expr::{Atom, Expr, Function, Plain, Result};
use crate::fraction::{quotient, reduced};
use crate::setting::or_none;

fn has_simpler_derivative(atom: &Atom) -> bool {
    let is_integral = atom.as_call().is_some_and(|call| matches!(call.function, Function::Binder(_)));
    is_integral
        || matches!(
            atom.as_builtin(),
            Some((Log | Asin | Acos | Atan | Atan2 | Asinh | Acosh | Atanh | Erf | Erfc | Erfi | Ei | Si | Ci, _))
        )
}

pub(super) fn integrate(search: &Search, integrand: &Expr) -> Found {
    let mut candidates = Vec::from_iter(
        integrand.atoms().iter().filter(|atom| has_simpler_derivative(atom) && atom.contains(search.atom())),
    );
    candidates.sort_by_key(|atom| std::cmp::Reverse(atom.depth()));
    if candidates.is_empty() && integrand.atoms().contains(search.atom()) {
        // The other factors must not hold the variable bare, or its degree would not fall.
        let is_function =
            |atom: &Atom| atom.as_call().is_some() || !atom.contains(search.atom()) || has_only_calls(search, atom);
        candidates.extend(
            integrand.atoms().iter().all(|atom| atom == search.atom() || is_function(atom)).then(|| search.atom()),
        );
    }
    for candidate in candidates {
        if let Some(found) = or_none(in_powers_of(search, integrand, candidate))? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn has_only_calls(search: &Search, atom: &Atom) -> bool {
    let without_calls =
        Expr::from_atom(atom.clone()).replace_atoms(&Plain, |own| own.as_call().map(|_| search.fresh("call")));
    without_calls.is_ok_and(|rest| !search.varies(&rest))
}

fn in_powers_of(search: &Search, integrand: &Expr, atom: &Atom) -> Found {
    let (u, mut parts) = (Expr::from_atom(atom.clone()), integrand.coefficients_in(atom)?);
    if parts.iter().any(|(power, coefficient)| *power < 0 || (atom != search.atom() && coefficient.contains(atom))) {
        return Ok(None);
    }
    let (slope, mut sum, mut carried) = (reduced(&search.slope(&u)?)?, Expr::zero(), Expr::zero());
    for power in (1..=parts[0].0).rev() {
        let own = parts.iter().position(|part| part.0 == power).map_or_else(Expr::zero, |place| parts.remove(place).1);
        let Some(whole) = search.integrate(&own.add(&carried)?)? else { return Ok(None) };
        let Some([rest, multiple]) = in_terms_of(search, &whole, atom, &slope)? else { return Ok(None) };
        let power = i64::from(power);
        sum = (sum + &rest * u.to(power) + multiple * u.to(power + 1) / (power + 1)).value()?;
        carried = (rest * &slope * -power).value()?;
    }
    let last = parts.pop().map_or_else(Expr::zero, |part| part.1).add(&carried)?;
    search.integrate(&last)?.map(|found| found.add(&sum)).transpose()
}

/// `B` and `c`, where `c` is constant between jumps. Another function may be a multiple of `u` in disguise.
fn in_terms_of(search: &Search, whole: &Expr, u: &Atom, slope: &Expr) -> Result<Option<[Expr; 2]>> {
    let (mut rest, mut multiple) = (Expr::zero(), Expr::zero());
    for (function, coefficient) in
        whole.grouped_by(|atom| atom == u || (has_simpler_derivative(atom) && atom.contains(search.atom())))?
    {
        let share = match function.as_atom() {
            Some(atom) if atom == u => Some(Expr::one()),
            Some(_) => constant_ratio(search, &search.slope(&function)?, slope)?,
            None => None,
        };
        match share {
            Some(share) if is_flat(search, &coefficient)? => multiple = (multiple + share * coefficient).value()?,
            _ if function.contains(u) && u != search.atom() => return Ok(None),
            _ => rest = (rest + function * coefficient).value()?,
        }
    }
    Ok(Some([rest, multiple]))
}

fn is_flat(search: &Search, expr: &Expr) -> Result<bool> {
    Ok(!search.varies(expr) || Radical::of(search, expr)?.is_some_and(|radical| radical.power.powers.is_empty()))
}

fn constant_ratio(search: &Search, above: &Expr, below: &Expr) -> Found {
    or_none((|| {
        let ratio = super::prepare::rationalised(search, &quotient(&reduced(above)?, below)?)?;
        Ok(is_flat(search, &ratio)?.then_some(ratio))
    })())
}
