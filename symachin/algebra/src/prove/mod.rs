//! Whether an expression is zero wherever it is defined. Algebra proves; numbers only ever refute.

mod canonical;
mod cases;
mod checked;
mod refute;

use canonical::canonical;

use crate::expr::{Atom, Builtin, Error, Expr, Plain, Rational, Result};
use crate::fraction::{self, Together};

pub(crate) use checked::check_divisors;
pub use checked::{Checked, constant_sign};

pub enum Verdict {
    Zero,
    /// With values of the symbols at which it is not zero, if some were found.
    NotZero(Option<Vec<(Atom, Rational)>>),
    /// No proof was found, and it could not be told from zero at this many points.
    Unproven(usize),
}

pub fn test_zero(expr: &Expr) -> Result<Verdict> {
    if expr.is_zero() {
        return Ok(Verdict::Zero);
    }
    if is_polynomial(expr) {
        return Ok(Verdict::NotZero(refute::search(expr, refute::ALL_POINTS).ok()));
    }
    // One point spares most false claims a long search for a proof.
    let is_refuted = match refute::search(expr, refute::GENERAL_POINT) {
        Err(0) => refute::search(expr, refute::ALL_POINTS).is_ok(),
        found => found.is_ok(),
    };
    if !is_refuted && vanishes(expr)? {
        return Ok(Verdict::Zero);
    }
    Ok(match refute::search(expr, refute::ALL_POINTS) {
        Ok(point) => Verdict::NotZero(Some(point)),
        Err(_) if expr.has_operators() => Verdict::NotZero(None),
        Err(tried) => Verdict::Unproven(tried),
    })
}

/// Whether its atoms are all independent.
fn is_polynomial(expr: &Expr) -> bool {
    expr.atoms().iter().all(|atom| atom.is_name() || (atom.is_ordered() && atom.depth() == 1))
}

/// True only if there is a proof.
pub fn vanishes(expr: &Expr) -> Result<bool> {
    vanishes_within(expr, cases::MOST_SPLITS)
}

fn vanishes_within(expr: &Expr, splits: u32) -> Result<bool> {
    if is_polynomial(expr) {
        return Ok(expr.is_zero());
    }
    if numerator_vanishes(expr)? {
        return Ok(true);
    }
    if cancels_as_keeps_open(expr)? {
        return Ok(true);
    }
    let canonical = match canonical(expr) {
        Err(Error::Domain(_) | Error::Invalid(_) | Error::DivisionByZero) => expr.clone(),
        outcome => outcome?,
    };
    if canonical != *expr && numerator_vanishes(&canonical)? {
        return Ok(true);
    }
    // Cases come from the expression as given, where B(x) still has its value at 0.
    let with_cases = [expr, &canonical].into_iter().find_map(|expr| Some((expr, cases::first_switch(expr)?)));
    match with_cases {
        Some((expr, switch)) if splits > 0 => cases::vanishes_in_each(expr, &switch?, splits - 1),
        _ => Ok(false),
    }
}

/// Outermost first, since the sides often meet long before everything is multiplied out.
fn cancels_as_keeps_open(expr: &Expr) -> Result<bool> {
    let mut rest = expr.clone();
    while let Some(outermost) =
        rest.atoms().iter().filter(|atom| atom.argument_of(Builtin::Keep).is_some()).max_by_key(|atom| atom.depth())
    {
        let values: Vec<_> = rest
            .atoms()
            .iter()
            .map(|atom| atom.argument_of(Builtin::Keep).filter(|_| atom == outermost).cloned())
            .collect();
        rest = rest.with_atoms(&values, &Plain)?;
    }
    Ok(rest.is_zero())
}

fn numerator_vanishes(expr: &Expr) -> Result<bool> {
    let (numerator, _) = Together::clear_denominators(expr)?;
    Ok(fraction::circular_residue(&numerator)?.is_zero())
}
