//! Factors that do not commute. The kernel sees each ordered product of them as one atom.

use super::Expr;
use crate::atom::{Atom, Kind};
use crate::error::{Error, Result};
use crate::poly::{Poly, Terms, checked_exponent};

/// Operators in their order, each with a positive exponent.
pub type Word = [(Atom, i32)];

impl Atom {
    /// The ordered product of the parts, unless they are all empty.
    pub(crate) fn of_word(parts: &[&Word]) -> Result<Option<Self>> {
        let mut word: Vec<(Atom, i32)> = Vec::with_capacity(parts.iter().map(|part| part.len()).sum());
        for (atom, exponent) in parts.iter().copied().flatten().filter(|factor| factor.1 != 0) {
            match word.last_mut() {
                Some(last) if last.0 == *atom => last.1 = checked_exponent(i64::from(last.1) + i64::from(*exponent))?,
                _ => word.push((atom.clone(), *exponent)),
            }
        }
        crate::meter::check(crate::Limit::Terms, word.len() as u64)?;
        crate::meter::spend(4 * word.len() as u64)?;
        (!word.is_empty()).then(|| Self::new(Kind::Ordered(word))).transpose()
    }
}

impl Expr {
    pub fn has_operators(&self) -> bool {
        self.atoms().last().is_some_and(Atom::is_ordered)
    }

    /// A symbol or call as an operator.
    pub fn operator(atom: Atom) -> Result<Self> {
        Self::from_word(&[&[(atom, 1)]])
    }

    /// The ordered product of the parts.
    pub fn from_word(parts: &[&Word]) -> Result<Self> {
        Ok(Atom::of_word(parts)?.map_or_else(Self::one, Self::from_atom))
    }

    /// Puts a value in place of each operator that has one. `None` if none has.
    pub fn word_with(word: &Word, values: Vec<Option<Self>>) -> Result<Option<Self>> {
        if values.iter().all(Option::is_none) {
            return Ok(None);
        }
        let factor = |((atom, exponent), value): (&(Atom, i32), Option<Self>)| {
            value.map_or_else(|| Self::operator(atom.clone()), Ok)?.powi((*exponent).into())
        };
        Self::product(&word.iter().zip(values).map(factor).collect::<Result<Vec<_>>>()?).map(Some)
    }

    /// The operators of a term.
    pub fn word(&self, term: usize) -> &Word {
        match self.factors(term).last().map(|factor| factor.0.kind()) {
            Some(Kind::Ordered(word)) => word,
            _ => &[],
        }
    }

    /// Each ordered product that occurs, with its commuting coefficient.
    pub fn by_word(&self) -> Result<Vec<(&Word, Self)>> {
        let commuting = self.atoms().partition_point(|atom| !atom.is_ordered());
        let mut parts = vec![(&[][..], Terms::default()); self.atoms().len() - commuting + 1];
        for index in 0..self.term_count() {
            let monomial = self.poly().monomial(index);
            let part = monomial.last().map_or(0, |power| (power.variable as usize + 1).saturating_sub(commuting));
            let others = monomial.filter(|power| (power.variable as usize) < commuting);
            parts[part].0 = self.word(index);
            parts[part].1.push_like(others, self.poly().terms(), index);
        }
        let finish =
            |(word, terms)| Ok((word, Self::from_normal(Poly::from_sorted(&self.atoms()[..commuting], terms)?)));
        parts.into_iter().filter(|part| part.1.len() > 0).map(finish).collect()
    }

    /// Writes `self * other` as products in which only one side has operators.
    pub(super) fn join_operators(&self, other: &Self, pairs: &mut Vec<(Self, Self)>) -> Result<()> {
        let (left, right) = (self.by_word()?, other.by_word()?);
        crate::meter::check(crate::Limit::Terms, 16 * left.len() as u64 * right.len() as u64)?;
        for (left_word, a) in &left {
            for (right_word, b) in &right {
                pairs.push((a.mul(&Self::from_word(&[left_word, right_word])?)?, b.clone()));
            }
        }
        Ok(())
    }

    pub(super) fn ordered_power(&self, exponent: i32) -> Result<Self> {
        match exponent {
            ..0 => Err(Error::invalid(format!("cannot divide by `{}`: operators have no inverse here", self.brief()))),
            0 => Ok(Self::one()),
            _ if exponent % 2 == 1 => self.ordered_power(exponent - 1)?.mul(self),
            _ => self.ordered_power(exponent / 2).and_then(|root| root.mul(&root)),
        }
    }

    /// Refuses operators in an operation that takes its operands to commute.
    pub fn require_commuting(&self, operation: &str) -> Result<()> {
        if self.has_operators() {
            return Err(Error::invalid(format!("{operation} cannot take `{}`: it holds an operator", self.brief())));
        }
        Ok(())
    }
}
