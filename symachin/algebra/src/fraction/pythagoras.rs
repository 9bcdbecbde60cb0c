//! sin^2 + cos^2 = 1 and cosh^2 - sinh^2 = 1.

use crate::expr::Builtin::{self, Cos, Cosh, Sin, Sinh};
use crate::expr::{Atom, Expr, Pieces, Result};

/// The square of the first function is the constant plus the sign times the square of the second.
type Identity = (Builtin, i64, i64, Builtin);

const WITHOUT_COSINES: [Identity; 2] = [(Cos, 1, -1, Sin), (Cosh, 1, 1, Sinh)];
const WITHOUT_SINES: [Identity; 2] = [(Sin, 1, -1, Cos), (Sinh, -1, 1, Cosh)];

/// Zero if and only if the identities make the expression zero.
pub(crate) fn circular_residue(expr: &Expr) -> Result<Expr> {
    let is_cosine = |atom: &Atom| matches!(atom.as_builtin(), Some((Cos | Cosh, _)));
    if !expr.atoms().iter().any(is_cosine) {
        return Ok(expr.clone());
    }
    let lowest = expr.poly().common_monomial(is_cosine, &1.into())?;
    without_squares(&Expr::from_normal(expr.poly().mul(&lowest.pow(-1)?)?), &WITHOUT_COSINES)
}

/// The form with the fewest terms, of those tried.
pub(crate) fn shortest_circular_form(expr: &Expr) -> Result<Expr> {
    let mut shortest = expr.clone();
    for identities in [WITHOUT_COSINES, WITHOUT_SINES] {
        let form = without_squares(expr, &identities)?;
        if form.term_count() < shortest.term_count() {
            shortest = form;
        }
    }
    Ok(shortest)
}

/// One form for all that the identities make equal, if no cosine has a negative exponent.
pub(crate) fn canonical_circular_form(expr: &Expr) -> Result<Expr> {
    without_squares(expr, &WITHOUT_COSINES)
}

fn without_squares(expr: &Expr, identities: &[Identity]) -> Result<Expr> {
    let square = |atom: &Atom| {
        let (function, arguments) = atom.as_builtin()?;
        let &(_, constant, sign, other) = identities.iter().find(|identity| identity.0 == function)?;
        Some(other.call(arguments).and_then(|other| other.powi(2)?.scale(&sign.into())?.add(&constant.into())))
    };
    let squares = expr.atoms().iter().map(|atom| square(atom).transpose()).collect::<Result<Vec<_>>>()?;
    if squares.iter().all(Option::is_none) {
        return Ok(expr.clone());
    }
    let pieces = Pieces::new(expr, |powers, slots| {
        for power in powers.iter_mut().filter(|power| power.exponent > 1 && squares[power.variable as usize].is_some())
        {
            slots.push((power.variable, power.exponent / 2));
            power.exponent %= 2;
        }
        true
    });
    pieces.assemble(&squares)
}
