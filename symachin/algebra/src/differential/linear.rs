//! Linear equations with constant coefficients, as a system `X' = A X + f` of the first order.
//! Its solution is `exp(A t)` times a constant vector plus the integral of `exp(-A t) f`.

use super::System;
use crate::expr::{Atom, Expr, Formula, Result};
use crate::fraction::{reduced, trig_combine};
use crate::setting::Rows;
use crate::solve::{exponential_of, linear_solutions};

/// `None` if the equations are of another kind.
pub(super) fn general_solution(system: &System<'_>) -> Result<Option<Vec<Expr>>> {
    let state = Vec::from_iter(system.names.iter().flat_map(|names| &names[..names.len() - 1]));
    let Some(highest) = highest_derivatives(system)? else { return Ok(None) };
    let (mut matrix, mut forcing) = (Rows::new(), Vec::new());
    for (names, highest) in system.names.iter().zip(&highest).filter(|own| own.0.len() > 1) {
        for slope in names[1..names.len() - 1].iter().chain([highest]) {
            let (mut row, mut rest) = (Vec::new(), slope.clone());
            for name in &state {
                let Some([others, weight]) = rest.as_linear(&name.atoms()[0])? else { return Ok(None) };
                let weight = reduced(&weight)?;
                if weight.contains(system.time()) || state.iter().any(|own| weight.contains(&own.atoms()[0])) {
                    return Ok(None);
                }
                row.push(weight);
                rest = others;
            }
            matrix.push(row);
            forcing.push(rest);
        }
    }
    let values = if state.is_empty() { Vec::new() } else { states(system, &matrix, &forcing)? };
    let value_of =
        |atom: &Atom| state.iter().position(|own| own.as_atom() == Some(atom)).map(|index| values[index].clone());
    let function = |(names, highest): (&Vec<Expr>, &Expr)| {
        if names.len() > 1 { &names[0] } else { highest }.replace_atoms(&crate::expr::Plain, value_of)
    };
    system.names.iter().zip(&highest).map(function).collect::<Result<_>>().map(Some)
}

/// In terms of the lower ones, if the equations are linear in them and fix them.
pub(super) fn highest_derivatives(system: &System<'_>) -> Result<Option<Vec<Expr>>> {
    let highest = Vec::from_iter(system.names.iter().filter_map(|names| names.last()?.as_atom().cloned()));
    let solved = crate::setting::or_none(linear_solutions(&system.differences, &highest, system.setting).map(Some))?;
    Ok(solved
        .and_then(|mut rows| rows.pop())
        .filter(|row| !row.iter().any(|own| highest.iter().any(|name| own.contains(name)))))
}

fn states(system: &System<'_>, matrix: &Rows, forcing: &[Expr]) -> Result<Vec<Expr>> {
    let (t, time) = (system.t, system.time());
    let exponential = exponential_of(matrix, t, system.setting)?;
    let dot = |row: &[Expr], vector: &[Expr]| row.iter().zip(vector).map(|(a, b)| a * b).sum::<Formula>().value();
    let integral = |row: &Vec<Expr>| {
        system.primitive(&dot(&row.iter().map(|own| own.with(time, &t.neg())).collect::<Result<Vec<_>>>()?, forcing)?)
    };
    let integrals = exponential.iter().map(integral).collect::<Result<Vec<_>>>()?;
    let combined = |expr: Expr| if expr.has_binder() { Ok(expr) } else { trig_combine(&expr) };
    let particular = |row: &Vec<Expr>| combined(dot(row, &integrals)?);

    // One function is a sum of simple modes, each with a constant of its own.
    let modes_of = |expr: &Expr| expr.grouped_by(|atom| atom.contains(time));
    let mut modes = Vec::from_iter(
        exponential[0].iter().map(modes_of).collect::<Result<Vec<_>>>()?.concat().into_iter().map(|own| own.0),
    );
    modes.sort_by_key(|mode| {
        (
            mode.atoms().iter().any(|own| own.argument_of(crate::expr::Builtin::Sin).is_some()),
            mode.weight(),
            mode.clone(),
        )
    });
    modes.dedup();
    if system.names.len() > 1 || modes.len() != matrix.len() {
        return exponential.iter().map(|row| dot(row, system.constants)?.add(&particular(row)?)).collect();
    }
    // Modes meet where a divisor of the exponential is 0.
    for edge in exponential[0]
        .iter()
        .map(Expr::edges)
        .collect::<Result<Vec<_>>>()?
        .concat()
        .iter()
        .filter(|edge| edge.is_strict())
    {
        system.setting.take_as_nonzero(&edge.value);
    }
    let forced = modes_of(&particular(&exponential[0])?)?
        .into_iter()
        .filter(|own| !modes.contains(&own.0))
        .map(|(mode, weight)| mode * weight);
    let function = (forced.sum::<Formula>() + dot(&modes, system.constants)).value()?;
    (0..matrix.len() as u64)
        .map(|order| if order == 0 { Ok(function.clone()) } else { system.derivative(&function, order) })
        .collect()
}
