//! The signs that can be read off an expression's form, or off bounds on a constant.

use super::{Atom, Builtin, Constant, Enclosure, Expr, Kind, PRECISIONS, Point, Rational, Result};

/// What is known of the sign of a factor wherever it is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Positivity {
    Positive,
    NotNegative,
    Unknown,
}

impl Atom {
    pub(crate) fn positivity(&self) -> Positivity {
        match self.kind() {
            Kind::Unit { .. } | Kind::Constant(Constant::Pi) => Positivity::Positive,
            Kind::Power { base, exponent } => match base.as_atom().map(Atom::positivity) {
                _ if base.as_number().is_some_and(|number| number.is_positive()) => Positivity::Positive,
                Some(known @ (Positivity::Positive | Positivity::NotNegative)) => known,
                _ if exponent.as_number().is_some() => Positivity::NotNegative,
                _ => Positivity::Unknown,
            },
            _ => match self.as_builtin() {
                Some((Builtin::Exp | Builtin::Cosh, _)) => Positivity::Positive,
                Some((Builtin::Abs, _)) => Positivity::NotNegative,
                _ => Positivity::Unknown,
            },
        }
    }
}

impl Expr {
    /// The sign, if it is the same for all values of the symbols and the form or bounds on the value show it.
    pub fn constant_sign(&self) -> Option<i64> {
        if self.is_zero() {
            return Some(0);
        }
        let is_positive = |term| self.factors(term).all(|(atom, _)| atom.positivity() == Positivity::Positive);
        if let Some(sign) = self.weak_sign()
            && (0..self.term_count()).any(is_positive)
        {
            return Some(sign);
        }
        if self.is_constant() { self.sign_at(Point::NOWHERE).ok()? } else { None }
    }

    /// As a condition: whether it is not 0, if that is decided.
    pub fn truth(&self) -> Option<bool> {
        self.constant_sign().map(|sign| sign != 0)
    }

    /// The sign that it has wherever it is not zero, if its terms show that, as those of `x^2 + y^2` do.
    pub(crate) fn weak_sign(&self) -> Option<i64> {
        if self.is_zero() {
            return None;
        }
        let sign = self.coefficient(0).signum();
        let keeps_sign = |(atom, exponent): (&Atom, i32)| atom.positivity() != Positivity::Unknown || exponent % 2 == 0;
        let has_the_sign = |term| self.coefficient(term).signum() == sign && self.factors(term).all(keeps_sign);
        (0..self.term_count()).all(has_the_sign).then_some(sign)
    }

    /// The sign at a point, if the bounds on all errors leave no doubt of it.
    pub(crate) fn sign_at(&self, point: Point<'_>) -> Result<Option<i64>> {
        for precision in &PRECISIONS[..2] {
            if let Some(sign) = Enclosure::new(point, *precision).expr(self)?.sign() {
                return Ok(Some(sign));
            }
        }
        Ok(None)
    }

    pub(crate) fn constant_floor(&self) -> Option<Rational> {
        if !self.is_constant() || self.has_units() {
            return None;
        }
        let bounds = Enclosure::new(Point::NOWHERE, PRECISIONS[1]).expr(self).ok()?;
        bounds.floor().ok()?.as_exact().cloned()
    }
}
