//! sin^2 + cos^2 = 1 and cosh^2 - sinh^2 = 1.

use crate::error::Result;
use crate::expr::{Expr, Pieces};
use crate::function::Builtin::{self, Cos, Cosh, Sin, Sinh};

/// The square of the first function is the constant plus the sign times the square of the second.
type Identity = (Builtin, i64, i64, Builtin);

const WITHOUT_COSINES: [Identity; 2] = [(Cos, 1, -1, Sin), (Cosh, 1, 1, Sinh)];
const WITHOUT_SINES: [Identity; 2] = [(Sin, 1, -1, Cos), (Sinh, -1, 1, Cosh)];

impl Expr {
    /// Zero if and only if the identities make the expression zero.
    pub(crate) fn circular_residue(&self) -> Result<Self> {
        let is_cosine = |atom: &crate::Atom| matches!(atom.as_builtin(), Some((Cos | Cosh, _)));
        if !self.atoms().iter().any(is_cosine) {
            return Ok(self.clone());
        }
        let lowest = self.poly().common_monomial(is_cosine, &1.into())?;
        Self::from_normal(self.poly().mul(&lowest.pow(-1)?)?).without_squares(&WITHOUT_COSINES)
    }

    /// The form with the fewest terms, of those tried.
    pub(crate) fn shortest_circular_form(&self) -> Result<Self> {
        let mut shortest = self.clone();
        for identities in [WITHOUT_COSINES, WITHOUT_SINES] {
            let form = self.without_squares(&identities)?;
            if form.term_count() < shortest.term_count() {
                shortest = form;
            }
        }
        Ok(shortest)
    }

    /// One form for all that the identities make equal, if no cosine has a negative exponent.
    pub(crate) fn canonical_circular_form(&self) -> Result<Self> {
        self.without_squares(&WITHOUT_COSINES)
    }

    fn without_squares(&self, identities: &[Identity]) -> Result<Self> {
        let square = |atom: &crate::Atom| {
            let (function, arguments) = atom.as_builtin()?;
            let &(_, constant, sign, other) = identities.iter().find(|identity| identity.0 == function)?;
            Some(other.call(arguments).and_then(|other| other.powi(2)?.scale(&sign.into())?.add(&constant.into())))
        };
        let squares = self.atoms().iter().map(|atom| square(atom).transpose()).collect::<Result<Vec<_>>>()?;
        if squares.iter().all(Option::is_none) {
            return Ok(self.clone());
        }
        let pieces = Pieces::new(self, |powers, slots| {
            for power in
                powers.iter_mut().filter(|power| power.exponent > 1 && squares[power.variable as usize].is_some())
            {
                slots.push((power.variable, power.exponent / 2));
                power.exponent %= 2;
            }
            true
        });
        pieces.assemble(&squares)
    }
}
