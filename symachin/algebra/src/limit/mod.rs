//! Limits, and series with fractional powers and logarithms. Each is turned into the behaviour of a function as its
//! variable grows without bound.

mod expand;
mod expansion;
mod germ;
mod prepare;
mod series;
mod tails;

use germ::Germ;
pub use series::series;

use crate::calculus::Derivatives;
use crate::expr::{Atom, Error, Expr, Formula, Function, Message, Result};
use crate::fraction::reduced;
use crate::prove::Checked;
use crate::setting::{Setting, or_none};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Above,
    Below,
}

#[derive(Clone)]
pub enum Limit {
    Finite(Expr),
    /// With what has the sign of the function, which is taken not to be 0.
    Infinite(Expr),
    Oscillating,
}

/// A variable on its way to a point, which may be infinite.
#[derive(Clone, Copy)]
pub struct Approach<'a> {
    pub x: &'a Atom,
    pub at: &'a Expr,
    /// It is ignored at infinity.
    pub side: Side,
    pub setting: &'a Setting,
    pub known: &'a Derivatives,
}

impl Side {
    pub fn sign(self) -> i64 {
        if self == Self::Above { 1 } else { -1 }
    }
}

/// `infinity` may stand in a bound only by itself.
pub fn check_bounds(operation: &str, body: &Expr, x: &Atom, bounds: &[&Expr]) -> Result<()> {
    let infinity = &Expr::infinity().atoms()[0].clone();
    let mut finite = bounds.iter().copied().filter(|bound| bound.infinite_side().is_none()).chain([body]);
    if let Some(misused) = finite.find(|own| own.contains(infinity)) {
        let text = format!("`{operation}` takes `infinity` only as a bound by itself, with a sign, but found `{{}}`");
        return Err(Error::invalid(Message::about(text, misused)));
    }
    if x == infinity {
        return Err(Error::invalid(format!("`{operation}` cannot vary `infinity`")));
    }
    let unreal = bounds.iter().find(|bound| bound.has_imaginary_unit() || bound.has_operators());
    unreal.map_or(Ok(()), |bound| {
        Err(Error::invalid(Message::about(format!("`{operation}` needs real bounds, found `{{}}`"), *bound)))
    })
}

/// With no side given, from each on which the facts allow the variable and the function has values.
pub fn limit(
    expr: &Expr,
    x: &Atom,
    at: &Expr,
    side: Option<Side>,
    setting: &Setting,
    known: &Derivatives,
) -> Result<Expr> {
    check_bounds("limit", expr, x, &[at])?;
    if at.contains(x) {
        return Err(Error::invalid("the point of a limit must not depend on its variable"));
    }
    let mut sides = side.map_or(vec![Side::Above, Side::Below], |side| vec![side]);
    if at.infinite_side().is_some() {
        sides.truncate(1);
    } else if side.is_none() && setting.facts().mention(x) {
        let allowed = setting.weak_sign(&Expr::from_atom(x.clone()).sub(at)?)?;
        sides.retain(|side| allowed.is_none_or(|sign| sign == side.sign()));
    }
    let free = setting.freeing(x)?;
    let whole = expr.by_real_parts(x, &|part| {
        part.require_commuting("`limit`")?;
        free.value_in_all_cases(x, &[part.clone(), at.clone()], &|setting, inputs| {
            from_sides(&inputs[0], &sides, Approach { x, at: &inputs[1], side: Side::Above, setting, known })
        })
    })?;
    if (expr.has_imaginary_unit() || expr.has_operators())
        && whole.infinite_side().is_none()
        && whole.contains(&Expr::infinity().atoms()[0])
    {
        return Err(Error::invalid("there is no limit: a part of the value grows without bound"));
    }
    Ok(whole)
}

fn from_sides(expr: &Expr, sides: &[Side], approach: Approach<'_>) -> Result<Expr> {
    let (setting, mut values) = (approach.setting, Vec::new());
    for &side in sides {
        values.push(match (Approach { side, ..approach }).limit(expr) {
            Err(error) if error.is_undefined() => continue,
            Err(error) => return Err(error),
            Ok(Limit::Finite(value)) => setting.refined(&value)?,
            Ok(Limit::Infinite(lead)) => Expr::infinity().scale(&setting.required_sign(&lead)?.into())?,
            Ok(Limit::Oscillating) => {
                return Err(Error::invalid(Message::about("`{}` has no limit: it oscillates", expr)));
            }
        });
    }
    match &values[..] {
        [] => Err(Error::Domain(Message::quoting(
            "`{}` has no real value near `{}`",
            &[expr.clone(), approach.at.clone()],
        ))),
        [above, below] if !setting.is_zero(&above.sub(below)?)? => Err(Error::invalid(Message::quoting(
            "the limit depends on the side: it is `{}` from above, and `{}` from below; give a side, 1 or -1",
            &values,
        ))),
        [value, ..] => Ok(value.clone()),
    }
}

impl Approach<'_> {
    /// The variable, in terms of one that grows.
    fn position(&self, large: &Expr) -> Result<Expr> {
        match self.at.infinite_side() {
            Some(side) => large * side,
            None => self.at + large.to(-1) * self.side.sign(),
        }
        .value()
    }

    fn germ_of(&self, expr: &Expr) -> Result<(Germ<'_>, Expr)> {
        let germ = Germ::new(self.setting, self.known)?;
        let position = self.position(&germ.x)?;
        Ok((germ, expr.with(self.x, &position)?))
    }

    /// In the usual case. An error that says that there is no value means that the function has none on the way.
    pub fn limit(&self, expr: &Expr) -> Result<Limit> {
        if let Some(value) = or_none(self.by_continuity(expr))? {
            return Ok(Limit::Finite(value));
        }
        match self.by_growth(expr) {
            // Powers that cannot be compared may yet each have a limit.
            Err(error @ Error::OpenSign(_)) if expr.term_count() > 1 => {
                let finite = |term: Result<Expr>| {
                    Ok(if let Limit::Finite(value) = self.limit(&term?)? { Some(value) } else { None })
                };
                let terms = or_none(expr.terms().map(finite).collect::<Result<Option<Vec<_>>>>())?.ok_or(error)?;
                terms.into_iter().sum::<Formula>().value().map(Limit::Finite)
            }
            outcome => outcome,
        }
    }

    fn by_growth(&self, expr: &Expr) -> Result<Limit> {
        let (mut germ, function) = self.germ_of(expr)?;
        germ.outcome(&function)
    }

    fn by_continuity(&self, expr: &Expr) -> Result<Option<Expr>> {
        if !expr.contains(self.x) {
            return Ok(Some(expr.clone()));
        }
        let is_binder = |atom: &&Atom| atom.as_call().is_some_and(|call| matches!(call.function, Function::Binder(_)));
        if self.at.infinite_side().is_some() || expr.atoms_around(self.x).iter().any(is_binder) {
            return Ok(None);
        }
        let there = |expr: &Expr| expr.replace_atoms(&Checked, |atom| (atom == self.x).then(|| self.at.clone()));
        let breaks = expr.breaks(self.x)?.iter().map(there).collect::<Result<Vec<_>>>()?;
        for value in &breaks {
            if value.constant_sign().is_none_or(|sign| sign == 0) && self.setting.is_zero(value)? {
                return Ok(None);
            }
        }
        let value = there(expr)?;
        breaks.iter().for_each(|own| self.setting.take_as_nonzero(own));
        let short = reduced(&value)?;
        Ok(Some(if short.weight() <= value.weight() { short } else { value }))
    }

    /// True only if its size is below a power of the distance whose integral is finite.
    pub fn is_surely_integrable(&self, expr: &Expr) -> Result<bool> {
        let (mut germ, function) = self.germ_of(expr)?;
        let weight = germ.x.to(if self.at.infinite_side().is_some() { 1 } else { -1 });
        germ.is_below_a_falling_power(&(function * weight).value()?)
    }

    /// True only if it keeps its sign, and is no smaller than a power of the distance whose integral is infinite.
    pub fn is_surely_divergent(&self, expr: &Expr) -> Result<bool> {
        let x = Expr::from_atom(self.x.clone());
        let distance = if self.at.infinite_side().is_some() { x } else { x.sub(self.at)? };
        let apart = Approach { setting: &self.setting.apart(), ..*self };
        match or_none(apart.limit(&expr.mul(&distance)?).map(Some))? {
            Some(Limit::Finite(value) | Limit::Infinite(value)) => Ok(!self.setting.is_zero(&value)?),
            Some(Limit::Oscillating) | None => Ok(false),
        }
    }
}
