//! Series beyond those in whole powers: with fractional powers and logarithms, at infinity, and with operators.

use symachin_kernel::meter;

use super::expand::{Expander, Scale};
use super::expansion::Expansion;
use super::{Approach, Side};
use crate::calculus::{self, Derivatives};
use crate::expr::Builtin::{Factorial, Log};
use crate::expr::{Atom, Error, Expr, Formula, Limit, Plain, Result};
use crate::prove::Checked;
use crate::setting::{Setting, or_none};

/// How many more terms than orders may be spent on cancellation and on fractional steps.
const EXTRA_TERMS: [usize; 5] = [2, 6, 16, 40, 100];

/// The terms below the given order in `x - centre`, or in `1/x` at infinity.
pub fn series(
    expr: &Expr,
    x: &Expr,
    centre: &Expr,
    order: i64,
    setting: &Setting,
    known: &Derivatives,
) -> Result<Expr> {
    let variable = x.as_variable("series")?;
    meter::check(Limit::Terms, order.unsigned_abs())?;
    let approach = Approach { x: variable, at: centre, side: Side::Above, setting: &setting.freeing(variable)?, known };
    if centre.infinite_side().is_some() {
        super::check_bounds("series", expr, variable, &[])?;
        return expr.by_real_parts(variable, &|part| Ok(approach.in_all_cases(part, order)?.0));
    }
    let refusal = match calculus::series(expr, x, centre, order, known) {
        Err(error) if !error.is_abort() && !centre.contains(variable) => error,
        outcome => return outcome,
    };
    if expr.atoms().iter().any(|atom| atom.is_ordered() && atom.contains(variable)) {
        return series(&approach.with_polynomials_for_operators(expr, order)?, x, centre, order, setting, known);
    }
    let is_one_sided = setting.facts().mention(variable) && setting.weak_sign(&x.sub(centre)?)? == Some(1);
    expr.by_real_parts(variable, &|part| {
        if let Some(whole) = or_none(calculus::series(part, x, centre, order, known).map(Some))? {
            return Ok(whole);
        }
        let below = || Approach { side: Side::Below, ..approach }.in_all_cases(part, order);
        let (found, is_laurent) = match approach.in_all_cases(part, order) {
            Err(error) if error.is_undefined() => {
                return or_none(below().map(|own| Some(own.0)))?.ok_or_else(|| refusal.clone());
            }
            Err(error) if !error.is_abort() && !matches!(error, Error::OpenSign(_)) => return Err(refusal.clone()),
            outcome => outcome?,
        };
        // Whole powers have values on both sides, and must be right on both.
        match (is_laurent && !is_one_sided).then(below) {
            Some(Ok((other, _))) if !setting.is_zero(&other.sub(&found)?)? => Err(refusal.clone()),
            Some(Err(error)) if !error.is_undefined() => Err(if error.is_abort() { error } else { refusal.clone() }),
            _ => Ok(found),
        }
    })
}

impl Approach<'_> {
    /// With whether it has only whole powers.
    fn in_all_cases(&self, expr: &Expr, order: i64) -> Result<(Expr, bool)> {
        expr.require_commuting("this series")?;
        let found = self.setting.value_in_all_cases(self.x, &[expr.clone(), self.at.clone()], &|setting, inputs| {
            Approach { at: &inputs[1], setting, ..*self }.terms_below(&inputs[0], order)
        })?;
        let is_laurent = found.is_rational_in(self.x);
        Ok((found, is_laurent))
    }

    fn terms_below(&self, expr: &Expr, order: i64) -> Result<Expr> {
        let (mut germ, function) = self.germ_of(expr)?;
        let (function, logarithm) = (germ.prepare(&function)?, Log.of(&germ.x)?);
        let (scale, x) = (Scale { logarithm: logarithm.neg(), members: None }, Expr::from_atom(self.x.clone()));
        let (step, power) = match self.at.infinite_side() {
            Some(side) => ((x * side).value()?, -1),
            None => (((x - self.at) * self.side.sign()).value()?, 1),
        };
        for extra in EXTRA_TERMS {
            let expansion = Expander::new(&mut germ, &scale, order.max(0) as usize + extra).expansion(&function)?;
            let is_wanted = |exponent: &Expr| Ok::<_, Error>(germ.sign_of_constant(&(exponent - order).value()?)? < 0);
            let Some(Expansion { terms, order: reach }) = expansion else { continue };
            if reach.as_ref().map_or(Ok(false), is_wanted)? {
                continue;
            }
            let (large, of_large) = (step.powi(-power)?, (Log.at(&step) * -power).value()?);
            let back = |atom: &Atom| {
                [(&logarithm, &of_large), (&germ.x, &large)]
                    .into_iter()
                    .find(|own| own.0.as_atom() == Some(atom))
                    .map(|own| own.1.clone())
            };
            let mut parts = Vec::new();
            for term in &terms {
                if is_wanted(&term.exponent)? {
                    let coefficient = germ.with_oscillations(&term.coefficient)?.replace_atoms(&Plain, back)?;
                    parts.push(coefficient * step.to(&term.exponent * power));
                }
            }
            let sum = parts.into_iter().sum::<Formula>().value()?;
            if sum.all_atoms().iter().all(|atom| atom.as_call().and_then(super::tails::Tail::of).is_none()) {
                return Ok(sum);
            }
        }
        Err(Error::invalid("no series was found: too many terms cancel"))
    }

    /// Each product of operators that varies becomes its Taylor polynomial, to the order that its coefficient calls for.
    fn with_polynomials_for_operators(&self, expr: &Expr, order: i64) -> Result<Expr> {
        let (x, mut parts) = (Expr::from_atom(self.x.clone()), Vec::new());
        for (operators, coefficient) in expr.grouped_by(Atom::is_ordered)? {
            let mut lowest = 0;
            while !series(&coefficient, &x, self.at, lowest, self.setting, self.known)?.is_zero() {
                lowest -= 1;
            }
            let mut derivative = operators;
            for count in 0..order - lowest {
                let there = derivative.replace_atoms(&Checked, |atom| (atom == self.x).then(|| self.at.clone()))?;
                parts.push(there * &coefficient * (&x - self.at).pow(count) / Factorial.at(count));
                derivative = calculus::diff(&derivative, &x, 1, self.known)?;
            }
        }
        parts.into_iter().sum::<Formula>().value()
    }
}
