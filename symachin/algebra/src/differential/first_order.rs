//! `y' = F(t, y)`, where `F` is linear in `y` or a product of a function of each.

use super::{System, calls_of, not_of_a_known_kind};
use crate::calculus::diff_between_jumps;
use crate::expr::Builtin::{Abs, Exp, Log};
use crate::expr::{Error, Expr, Formula, Message, Plain, Result};
use crate::fraction::{inverted, quotient};
use crate::integral::antiderivative;
use crate::prove::Checked;
use crate::solve::{Unknown, common_measure};

/// Candidates, which may still hold the constant.
pub(super) fn solutions(system: &System<'_>) -> Result<Vec<Expr>> {
    let slope = super::linear::highest_derivatives(system)?.ok_or_else(not_of_a_known_kind)?.remove(0);
    let y = &system.names[0][0].atoms()[0];
    if let Some([forcing, rate]) = slope.as_linear(y)? {
        let growth = exponential(&system.primitive(&rate)?)?;
        return Ok(vec![((system.primitive(&quotient(&forcing, &growth)?)? + &system.constants[0]) * growth).value()?]);
    }
    for value in [1, 2, 3, 0].map(Expr::from).into_iter().chain([Expr::ratio(1, 2)]) {
        let Ok(of_time) = slope.with(y, &value) else { continue };
        let Some(factors) = crate::fraction::all_factors(&of_time)? else { continue };
        let varying = factors.into_iter().filter(|own| own.0.contains(system.time()));
        let of_time = varying.map(|(base, count)| base.to(i64::from(count))).product::<Formula>().value()?;
        let of_function = crate::fraction::cancel(&quotient(&slope, &of_time)?)?;
        if !of_function.contains(system.time()) {
            return separated(system, &of_time, &of_function);
        }
    }
    Err(not_of_a_known_kind())
}

/// Up to a sign, which a constant takes up.
fn exponential(exponent: &Expr) -> Result<Expr> {
    let power = Exp.of(exponent)?;
    power.with_atoms(&Vec::from_iter(power.atoms().iter().map(|atom| atom.argument_of(Abs).cloned())), &Plain)
}

/// The time and the value, if a condition gives just those.
fn starting_point(system: &System<'_>) -> Result<Option<[Expr; 2]>> {
    let ([condition], Some((atom, call))) =
        (system.conditions, calls_of(system.conditions, &system.functions[0]).next())
    else {
        return Ok(None);
    };
    let Some([constant, slope]) = condition
        .as_linear(atom)?
        .filter(|_| call.order() == 0 && calls_of(system.conditions, &system.functions[0]).count() == 1)
    else {
        return Ok(None);
    };
    Ok(Some([call.arguments[0].clone(), quotient(&constant.neg(), &slope)?]))
}

fn separated(system: &System<'_>, of_time: &Expr, of_function: &Expr) -> Result<Vec<Expr>> {
    let (y, constant, start) = (&system.names[0][0].atoms()[0], &system.constants[0], starting_point(system)?);
    if let Some([_, value]) = &start
        && system.setting.is_zero(&of_function.with(y, value)?)?
    {
        // Where the right side is not smooth, other solutions may leave the equilibrium.
        let steepness = diff_between_jumps(of_function, y, system.known)?
            .replace_atoms(&Checked, |atom| (atom == y).then(|| value.clone()));
        return steepness
            .map(|_| vec![value.clone()])
            .map_err(|_| Error::invalid("more than one solution may start at that point"));
    }
    let (left, right) =
        (antiderivative(&inverted(of_function)?, y, system.setting, system.known)?, system.primitive(of_time)?);
    let left = decided(&left, system)?;
    let groups = left.grouped_by(|atom| atom.contains(y))?;
    let logarithms = groups.iter().map(|own| own.0.as_atom()?.argument_of(Log)).collect::<Option<Vec<_>>>();
    let mut relation = match logarithms.zip(common_measure(&Vec::from_iter(groups.iter().map(|own| own.1.clone())))?) {
        Some((sizes, (unit, multiples))) => {
            let signed = sizes.iter().map(|size| size.as_atom().and_then(|own| own.argument_of(Abs)).unwrap_or(size));
            signed.zip(multiples).map(|(base, count)| base.to(count)).product::<Formula>()
                - constant * exponential(&quotient(&right, &unit)?)
        }
        None => left - right - constant,
    }
    .value()?;
    if let Some([time, value]) = &start
        && let Some([rest, weight]) =
            relation.with(y, value)?.with(system.time(), time)?.as_linear(&constant.atoms()[0])?
    {
        relation = relation.with(&constant.atoms()[0], &quotient(&rest.neg(), &weight)?)?;
    }
    let mut unknown = Unknown::new(y, &system.setting.apart());
    unknown.takes_one_period = true;
    unknown.candidates(&relation).map_err(|error| match relation.with(y, &Expr::symbol(system.functions[0].name())) {
        Ok(shown) if !error.is_abort() => {
            Error::invalid(Message::about("the solution is given only by `{} == 0`", &shown))
        }
        _ => error,
    })
}

/// With the branches taken that the parameters choose.
fn decided(expr: &Expr, system: &System<'_>) -> Result<Expr> {
    use crate::expr::Builtin::IfElse;
    let Some((atom, arguments)) =
        expr.atoms().iter().find_map(|atom| Some((atom, atom.as_builtin().filter(|call| call.0 == IfElse)?.1)))
    else {
        return Ok(expr.clone());
    };
    decided(&expr.with(atom, &IfElse.settled(arguments, system.setting.is_true(&arguments[0])?.into())?)?, system)
}
