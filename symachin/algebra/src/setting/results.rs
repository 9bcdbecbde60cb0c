//! The last steps for a closed form: making it short, and holding it against numbers.

use symachin_kernel::ball::Real;

use super::{Setting, attempt};
use crate::expr::Builtin::Log;
use crate::expr::{Atom, Call, Enclosure, Expr, Formula, Point, Result, Walk};
use crate::fraction::{factor, reduced, simplify};
use crate::numeric::value_of_binder;
use crate::prove;

const BUDGET_OF_A_FORM: u64 = 10_000_000;
const BUDGET_OF_NUMBERS: u64 = 10_000_000;

/// An integral or a sum is computed to half as many bits, and must agree in `AGREEING_BITS`.
const PRECISION: usize = 48;
const AGREEING_BITS: i64 = 16;

/// With the logarithms of numbers as those of primes, so that `log(8)/log(2)` cancels.
pub fn with_prime_logarithms(expr: &Expr) -> Result<Expr> {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match atom
        .argument_of(Log)
        .filter(|own| own.as_number().is_some_and(|own| own.bits() < 64))
    {
        Some(number) => factor(number)?
            .powers
            .iter()
            .map(|(prime, count)| Log.at(prime) * i64::from(*count))
            .sum::<Formula>()
            .value()
            .map(Some),
        None => walk.descend(atom),
    };
    Walk::new(&visit).expr(expr)
}

/// Logarithms whose weights are multiples of each other become one, of a product in which units can cancel.
pub fn merged_logarithms(expr: &Expr) -> Result<Expr> {
    let (mut others, mut classes) = (Vec::new(), Vec::<(Expr, Vec<(Expr, crate::expr::Rational)>)>::new());
    let is_merged = |atom: &Atom| atom.argument_of(Log).is_some_and(|own| !own.is_constant() || own.has_units());
    for (monomial, weight) in expr.grouped_by(is_merged)? {
        let Some((Log, [argument])) = monomial.as_builtin() else {
            others.push(monomial * weight);
            continue;
        };
        let (share, unit) = (weight.coefficient(0), weight.scale(&weight.coefficient(0).inverse()?)?);
        match classes.iter_mut().find(|class| class.0 == unit) {
            Some(class) => class.1.push((argument.clone(), share)),
            None => classes.push((unit, vec![(argument.clone(), share)])),
        }
    }
    for (unit, members) in classes {
        let size = members.iter().fold(crate::expr::Rational::ZERO, |step, own| step.gcd(&own.1));
        let step = if members.iter().all(|own| own.1.is_negative()) { -&size } else { size };
        let is_short = members.iter().all(|own| own.1.divide(&step).is_ok_and(|count| count.abs() <= 8.into()));
        let product = members.iter().map(|(argument, share)| argument.to(Formula::of(share.clone()) / step.clone()));
        others.push(match is_short {
            true => Log.at(product.product::<Formula>()) * unit * step.clone(),
            false => members.iter().map(|(argument, share)| Log.at(argument) * share.clone()).sum::<Formula>() * unit,
        });
    }
    others.into_iter().sum::<Formula>().value()
}

impl Setting {
    pub fn shortest(&self, value: &Expr) -> Result<Expr> {
        let mut best = self.refined(value)?;
        let size = |expr: &Expr| expr.weight() + expr.all_atoms().len() as u64 * 8;
        for form in [reduced, with_prime_logarithms, simplify] {
            let other = if best.is_plain() {
                None
            } else {
                attempt(BUDGET_OF_A_FORM, || self.refined(&form(&best)?).map(Some))?
            };
            best = other.filter(|own| size(own) < size(&best)).unwrap_or(best);
        }
        Ok(best)
    }

    /// False only if a closed form differs from the integral or sum that it is for, at a point that meets the facts.
    pub fn agrees_in_numbers(&self, closed: &Expr, unevaluated: &Expr, points: usize) -> Result<bool> {
        let both = (unevaluated + closed * Expr::pi()).value()?;
        let function = |call: &Call, arguments: &[Real], precision: usize| {
            value_of_binder(call, arguments, precision, Point::NOWHERE)
        };
        let (mut left, doubts) =
            (points, self.doubts.lock().unwrap_or_else(std::sync::PoisonError::into_inner).clone());
        for values in prove::general_points(&both, self.facts(), 8 * points) {
            let symbol = |atom: &Atom| {
                values.iter().find(|own| own.0 == *atom && !atom.is_constant()).map(|own| own.1.clone().into())
            };
            let at = |expr: &Expr, precision: usize| {
                let bounds =
                    || Enclosure::new(Point { symbol: &symbol, function: &function }, precision).expr(expr).map(Some);
                Ok::<_, crate::expr::Error>(
                    attempt(BUDGET_OF_NUMBERS, bounds)?.filter(Real::is_known).map(|own| own.to_ball(4 * PRECISION)),
                )
            };
            let is_usual = |doubt: &Expr| {
                at(doubt, 4 * PRECISION).is_ok_and(|own| own.is_none_or(|own| own.sign().is_some_and(|sign| sign != 0)))
            };
            if !doubts.iter().all(is_usual) {
                continue;
            }
            let Some(claimed) = at(closed, if closed.has_binder() { PRECISION } else { 4 * PRECISION })? else {
                continue;
            };
            if let Some(computed) = at(unevaluated, PRECISION)?
                && (computed.clone() - &claimed)
                    .widened(&computed.most().times_two_to(-AGREEING_BITS))
                    .sign()
                    .is_some_and(|sign| sign != 0)
            {
                return Ok(false);
            }
            left -= 1;
            if left == 0 || both.symbols().iter().all(|own| own.is_constant()) {
                break;
            }
        }
        Ok(true)
    }
}
