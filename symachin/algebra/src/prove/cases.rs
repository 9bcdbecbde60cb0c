//! Proof by cases on the sign of the quantity at which a piecewise function switches.

use crate::atom::Atom;
use crate::error::{Error, Result};
use crate::expr::{Expr, Walk};
use crate::function::Builtin::{self, Abs, And, IfElse, Max, Min, Not, Or, Sgn, Step};

/// Each split triples the cases.
pub const MOST_SPLITS: u32 = 6;

/// The quantity whose sign settles the atom, or its first argument.
pub fn switch(atom: &Atom) -> Option<Result<Expr>> {
    match atom.as_builtin()? {
        (Abs | Sgn | Step | Not | IfElse | And | Or, [first, ..]) => Some(Ok(first.clone())),
        (builtin, [a, b]) if builtin.is_condition() || matches!(builtin, Min | Max) => Some(a.sub(b)),
        _ => None,
    }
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

/// The value of a piecewise call whose switch has this sign.
pub fn settled(builtin: Builtin, arguments: &[Expr], sign: i64) -> Result<Expr> {
    match builtin {
        Abs => arguments[0].scale(&sign.into()),
        Min | Max => Ok(arguments[usize::from((sign < 0) == (builtin == Max))].clone()),
        _ => match builtin.holds_for(sign) {
            Some(holds) => Ok(i64::from(holds).into()),
            None => builtin.call(&[&[sign.into()], &arguments[1..]].concat()),
        },
    }
}

pub fn vanishes_in_each(expr: &Expr, quantity: &Expr, splits: u32) -> Result<bool> {
    let signs: &[i64] = if quantity.vanishes()? { &[0] } else { &[1, -1, 0] };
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
            Ok(case) if case.vanishes_within(splits)? => is_defined_somewhere = true,
            Err((Error::DivisionByZero | Error::Domain(_), false)) => {}
            Ok(_) | Err((Error::DivisionByZero | Error::Domain(_), true)) => return Ok(false),
            Err((error, _)) => return Err(error),
        }
    }
    Ok(is_defined_somewhere)
}

fn assume(expr: &Expr, quantity: &Expr, sign: i64) -> Result<Expr> {
    Walk::new(&|walk, atom| {
        if let (Some(own), Some((builtin, arguments))) = (switch(atom).transpose()?, atom.as_builtin()) {
            let multiple = own.poly().content();
            if own == quantity.scale(&multiple)? {
                return walk.expr(&settled(builtin, arguments, sign * multiple.signum())?).map(Some);
            }
        }
        walk.descend(atom)
    })
    .expr(expr)
}

/// Uses that the quantity is zero, if that can be solved for one of its atoms.
fn on_the_switch(expr: &Expr, quantity: &Expr) -> Result<Expr> {
    for atom in
        quantity.atoms().iter().filter(|atom| !atom.is_constant() && !matches!(atom.kind(), crate::Kind::Sum(_)))
    {
        let value = match &quantity.coefficients_in(atom)?[..] {
            [(1.., factor)] if factor.atoms().is_empty() => Expr::zero(),
            [(1, factor), (0, rest)] if factor.atoms().is_empty() && !rest.contains(atom) => rest.neg().div(factor)?,
            _ => continue,
        };
        return expr.replace_atoms(|other| (other == atom).then(|| value.clone()));
    }
    let is_multiple =
        !quantity.is_zero() && quantity.term_count() > 1 && expr.poly().divide_exactly(quantity.poly())?.is_some();
    Ok(if is_multiple { Expr::zero() } else { expr.clone() })
}
