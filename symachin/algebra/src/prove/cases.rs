//! Proof by cases on the sign of the quantity at which a piecewise function switches.

use super::Checked;
use crate::expr::{Atom, Error, Expr, Kind, Result, Walk};

/// Each split triples the cases.
pub const MOST_SPLITS: u32 = 6;

/// The quantity whose sign settles the atom, or its first argument.
pub fn switch(atom: &Atom) -> Option<Result<Expr>> {
    let (builtin, arguments) = atom.as_builtin()?;
    builtin.switch(arguments).transpose()
}

/// A switch that holds no other.
pub fn first_switch(expr: &Expr) -> Option<Result<Expr>> {
    let is_piecewise = |atom: &&Atom| switch(atom).is_some();
    let innermost = expr.all_atoms().into_iter().filter(is_piecewise).min_by_key(|atom| atom.depth())?;
    let quantity = switch(innermost)?;
    Some(quantity.and_then(|quantity| {
        if quantity.is_zero() { Ok(quantity) } else { quantity.scale(&quantity.poly().content().inverse()?) }
    }))
}

pub fn vanishes_in_each(expr: &Expr, quantity: &Expr, splits: u32) -> Result<bool> {
    let signs: &[i64] = if super::vanishes(quantity)? { &[0] } else { &[1, -1, 0] };
    let mut is_defined_somewhere = false;
    for &sign in signs {
        // An expression that is undefined in a case claims nothing there, unless the fault may lie in a branch not taken.
        let is_lazy = |atom: &&Atom| atom.as_builtin().is_some_and(|call| call.0.is_lazy());
        let has_branches = |expr: &Expr| expr.all_atoms().iter().any(is_lazy);
        let case = match assume(expr, quantity, sign) {
            Ok(case) if sign == 0 => on_the_switch(&case, quantity).map_err(|error| (error, has_branches(&case))),
            outcome => outcome.map_err(|error| (error, has_branches(expr))),
        };
        match case {
            Ok(case) if super::vanishes_within(&case, splits)? => is_defined_somewhere = true,
            Err((Error::DivisionByZero | Error::Domain(_), false)) => {}
            Ok(_) | Err((Error::DivisionByZero | Error::Domain(_), true)) => return Ok(false),
            Err((error, _)) => return Err(error),
        }
    }
    Ok(is_defined_somewhere)
}

fn assume(expr: &Expr, quantity: &Expr, sign: i64) -> Result<Expr> {
    Walk::rebuilding(&Checked, &|walk, atom| {
        if let (Some(own), Some((builtin, arguments))) = (switch(atom).transpose()?, atom.as_builtin()) {
            let multiple = own.poly().content();
            if own == quantity.scale(&multiple)? {
                return walk.expr(&builtin.settled(arguments, sign * multiple.signum())?).map(Some);
            }
        }
        walk.descend(atom)
    })
    .expr(expr)
}

/// Uses that the quantity is zero, if that can be solved for one of its atoms.
fn on_the_switch(expr: &Expr, quantity: &Expr) -> Result<Expr> {
    for atom in quantity.atoms().iter().filter(|atom| !atom.is_constant() && !matches!(atom.kind(), Kind::Sum(_))) {
        let value = match &quantity.coefficients_in(atom)?[..] {
            [(1.., factor)] if factor.atoms().is_empty() => Expr::zero(),
            [(1, factor), (0, rest)] if factor.atoms().is_empty() && !rest.contains(atom) => rest.neg().div(factor)?,
            _ => continue,
        };
        return expr.replace_atoms(&Checked, |other| (other == atom).then(|| value.clone()));
    }
    let is_multiple =
        !quantity.is_zero() && quantity.term_count() > 1 && expr.poly().divide_exactly(quantity.poly())?.is_some();
    Ok(if is_multiple { Expr::zero() } else { expr.clone() })
}
