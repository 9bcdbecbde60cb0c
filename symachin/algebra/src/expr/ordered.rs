//! Factors that do not commute. The kernel sees each ordered product of them as one atom.

use symachin_kernel::meter;
use symachin_kernel::sparse::{TermList, checked_exponent};

use super::{Atom, Error, Expr, Kind, Limit, Message, Poly, Result};

/// Operators in their order, each with a positive exponent.
pub type Ordered = [(Atom, i32)];

impl Atom {
    /// The ordered product of the parts, unless they are all empty.
    pub(crate) fn of_ordered(parts: &[&Ordered]) -> Result<Option<Self>> {
        let mut ordered: Vec<(Atom, i32)> = Vec::with_capacity(parts.iter().map(|part| part.len()).sum());
        for (atom, exponent) in parts.iter().copied().flatten().filter(|factor| factor.1 != 0) {
            match ordered.last_mut() {
                Some(last) if last.0 == *atom => last.1 = checked_exponent(i64::from(last.1) + i64::from(*exponent))?,
                _ => ordered.push((atom.clone(), *exponent)),
            }
        }
        meter::check(Limit::Terms, ordered.len() as u64)?;
        meter::spend(4 * ordered.len() as u64)?;
        (!ordered.is_empty()).then(|| Self::new(Kind::Ordered(ordered))).transpose()
    }
}

impl Expr {
    pub fn has_operators(&self) -> bool {
        self.atoms().last().is_some_and(Atom::is_ordered)
    }

    /// The one atom or operator that the expression is.
    pub fn as_factor(&self) -> Option<&Atom> {
        let atom = self.as_atom()?;
        let Kind::Ordered(ordered) = atom.kind() else { return Some(atom) };
        if let [(operator, 1)] = &ordered[..] { Some(operator) } else { None }
    }

    /// A symbol or call as an operator.
    pub fn operator(atom: Atom) -> Result<Self> {
        Self::from_ordered(&[&[(atom, 1)]])
    }

    /// The ordered product of the parts.
    pub fn from_ordered(parts: &[&Ordered]) -> Result<Self> {
        Ok(Atom::of_ordered(parts)?.map_or_else(Self::one, Self::from_atom))
    }

    /// Puts a value in place of each operator that has one. `None` if none has.
    pub fn ordered_with(ordered: &Ordered, values: Vec<Option<Self>>) -> Result<Option<Self>> {
        if values.iter().all(Option::is_none) {
            return Ok(None);
        }
        let factor = |((atom, exponent), value): (&(Atom, i32), Option<Self>)| {
            value.map_or_else(|| Self::operator(atom.clone()), Ok)?.powi((*exponent).into())
        };
        Self::product(&ordered.iter().zip(values).map(factor).collect::<Result<Vec<_>>>()?).map(Some)
    }

    /// The operators of a term.
    pub fn ordered(&self, term: usize) -> &Ordered {
        match self.factors(term).last().map(|factor| factor.0.kind()) {
            Some(Kind::Ordered(ordered)) => ordered,
            _ => &[],
        }
    }

    /// Each ordered product that occurs, with its commuting coefficient.
    pub fn by_ordered(&self) -> Result<Vec<(&Ordered, Self)>> {
        let commuting = self.atoms().partition_point(|atom| !atom.is_ordered());
        let mut parts = vec![(&[][..], TermList::default()); self.atoms().len() - commuting + 1];
        for index in 0..self.term_count() {
            let monomial = self.poly().monomial(index);
            let part = monomial.last().map_or(0, |power| (power.variable as usize + 1).saturating_sub(commuting));
            let others = monomial.filter(|power| (power.variable as usize) < commuting);
            parts[part].0 = self.ordered(index);
            parts[part].1.push_like(others, self.poly().terms(), index);
        }
        let finish =
            |(ordered, terms)| Ok((ordered, Self::from_normal(Poly::from_sorted(&self.atoms()[..commuting], terms)?)));
        parts.into_iter().filter(|part| !part.1.is_empty()).map(finish).collect()
    }

    /// Writes `self * other` as products in which only one side has operators.
    pub(super) fn join_operators(&self, other: &Self, pairs: &mut Vec<(Self, Self)>) -> Result<()> {
        let (left, right) = (self.by_ordered()?, other.by_ordered()?);
        meter::check(Limit::Terms, 16 * left.len() as u64 * right.len() as u64)?;
        for (left_ordered, a) in &left {
            for (right_ordered, b) in &right {
                pairs.push((a.mul(&Self::from_ordered(&[left_ordered, right_ordered])?)?, b.clone()));
            }
        }
        Ok(())
    }

    pub(super) fn ordered_power(&self, exponent: i32) -> Result<Self> {
        match exponent {
            ..0 => Err(Error::invalid(Message::about("cannot divide by `{}`: operators have no inverse here", self))),
            0 => Ok(Self::one()),
            _ if exponent % 2 == 1 => self.ordered_power(exponent - 1)?.mul(self),
            _ => self.ordered_power(exponent / 2).and_then(|root| root.mul(&root)),
        }
    }

    /// Refuses operators in an operation that takes its operands to commute.
    pub fn require_commuting(&self, operation: &str) -> Result<()> {
        if self.has_operators() {
            return Err(Error::invalid(Message::about(
                format!("{operation} cannot take `{{}}`: it holds an operator"),
                self,
            )));
        }
        Ok(())
    }
}
