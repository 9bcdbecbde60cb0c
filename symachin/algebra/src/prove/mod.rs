//! Whether an expression is zero wherever it is defined. Algebra proves; numbers only ever refute.

mod canonical;
mod cases;
mod refute;

pub(crate) use cases::{settled, switch};

use crate::atom::{Atom, Kind};
use crate::error::{Error, Result};
use crate::expr::{Expr, Sign};
use crate::function::Builtin;
use crate::number::Rational;
use crate::rational_function::Together;

pub enum Verdict {
    Zero,
    /// With values of the symbols at which it is not zero, if some were found.
    NotZero(Option<Vec<(Atom, Rational)>>),
    /// No proof was found, and it could not be told from zero at this many points.
    Unproven(usize),
}

impl Expr {
    pub fn test_zero(&self) -> Result<Verdict> {
        if self.is_zero() {
            return Ok(Verdict::Zero);
        }
        if self.is_polynomial() {
            return Ok(Verdict::NotZero(refute::search(self, refute::ALL_POINTS).ok()));
        }
        // One point spares most false claims a long search for a proof.
        let is_refuted = match refute::search(self, refute::GENERAL_POINT) {
            Err(0) => refute::search(self, refute::ALL_POINTS).is_ok(),
            found => found.is_ok(),
        };
        if !is_refuted && self.vanishes()? {
            return Ok(Verdict::Zero);
        }
        Ok(match refute::search(self, refute::ALL_POINTS) {
            Ok(point) => Verdict::NotZero(Some(point)),
            Err(_) if self.has_operators() => Verdict::NotZero(None),
            Err(tried) => Verdict::Unproven(tried),
        })
    }

    /// Whether its atoms are all independent.
    fn is_polynomial(&self) -> bool {
        self.atoms().iter().all(|atom| atom.is_name() || (atom.is_ordered() && atom.depth() == 1))
    }

    /// True only if there is a proof.
    pub fn vanishes(&self) -> Result<bool> {
        self.vanishes_within(cases::MOST_SPLITS)
    }

    fn vanishes_within(&self, splits: u32) -> Result<bool> {
        if self.is_polynomial() {
            return Ok(self.is_zero());
        }
        if self.numerator_vanishes()? {
            return Ok(true);
        }
        if self.cancels_as_keeps_open()? {
            return Ok(true);
        }
        let canonical = match self.canonical() {
            Err(Error::Domain(_) | Error::Invalid(_) | Error::DivisionByZero) => self.clone(),
            outcome => outcome?,
        };
        if canonical != *self && canonical.numerator_vanishes()? {
            return Ok(true);
        }
        // Cases come from the expression as given, where B(x) still has its value at 0.
        let with_cases = [self, &canonical].into_iter().find_map(|expr| Some((expr, cases::first_switch(expr)?)));
        match with_cases {
            Some((expr, switch)) if splits > 0 => cases::vanishes_in_each(expr, &switch?, splits - 1),
            _ => Ok(false),
        }
    }

    /// Outermost first, since the sides often meet long before everything is multiplied out.
    fn cancels_as_keeps_open(&self) -> Result<bool> {
        let mut rest = self.clone();
        while let Some(outermost) =
            rest.atoms().iter().filter(|atom| atom.argument_of(Builtin::Keep).is_some()).max_by_key(|atom| atom.depth())
        {
            let values: Vec<_> = rest
                .atoms()
                .iter()
                .map(|atom| atom.argument_of(Builtin::Keep).filter(|_| atom == outermost).cloned())
                .collect();
            rest = rest.with_atoms(&values)?;
        }
        Ok(rest.is_zero())
    }

    fn numerator_vanishes(&self) -> Result<bool> {
        Ok(Together::clear_denominators(self)?.0.circular_residue()?.is_zero())
    }

    /// Refuses a divisor that is zero for all values of its symbols.
    pub fn require_nonzero(&self) -> Result<()> {
        let cannot_vanish =
            |atom: &Atom| atom.is_name() || atom.sign() == Sign::Positive || matches!(atom.kind(), Kind::Sum(_));
        let is_clear = self.is_plain() || (self.term_count() == 1 && self.atoms().iter().all(cannot_vanish));
        if self.is_zero() || (!is_clear && refute::search(self, refute::GENERAL_POINT).is_err() && self.vanishes()?) {
            return Err(Error::DivisionByZero);
        }
        Ok(())
    }
}
