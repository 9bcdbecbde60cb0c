//! An expression as a polynomial in one of its factors.

use crate::expr::{Atom, Builtin, Error, Expr, Kind, Plain, Result};
use crate::print::Brief;

/// The coefficients of the powers of `x`, by falling exponent. It may have negative powers, and must occur in no other way.
pub fn polynomial_in(expr: &Expr, x: &Expr, operation: &str) -> Result<Vec<(i32, Expr)>> {
    let Some(atom) = x.as_atom().filter(|atom| !atom.is_ordered()) else {
        return Err(Error::invalid(format!("`{operation}` needs a symbol that commutes, found `{}`", x.brief())));
    };
    let hides_it = |other: &&Atom| *other != atom && !other.is_name() && other.contains(atom);
    match expr.atoms().iter().find(hides_it) {
        None => expr.coefficients_in(atom),
        Some(other) if other.argument_of(Builtin::Keep).is_some() => polynomial_in(&expr.expand(&Plain)?, x, operation),
        Some(other) => {
            let exponent = if matches!(other.kind(), Kind::Sum(_)) { -1 } else { 1 };
            let (x, factor) = (x.brief(), Expr::atom_power(other, exponent)?.brief());
            Err(Error::invalid(format!("`{operation}` needs a polynomial in `{x}`, but there is a factor `{factor}`")))
        }
    }
}
