//! The square root of a polynomial, found term by term as in long division.

use super::{Poly, Power, TermList, Variable};
use crate::error::Result;

const LONGEST_SQUARE: usize = 300;
const LONGEST_ROOT: usize = 24;

impl<V: Variable> Poly<V> {
    /// A sum of which this one is the square.
    pub fn square_root(&self) -> Result<Option<Self>> {
        if !(3..=LONGEST_SQUARE).contains(&self.len()) || self.root_of_term(self.len() - 1).is_none() {
            return Ok(None);
        }
        let Some(first) = self.root_of_term(0) else { return Ok(None) };
        let mut root = Self::from_sorted(&self.variables, first)?;
        let over_twice_first = root.add(&root)?.pow(-1)?;
        let mut rest = self.sub(&root.mul(&root)?)?;
        while !rest.is_zero() && root.len() < self.len().min(LONGEST_ROOT) && rest.len() <= self.len() {
            let next = rest.select([0])?.mul(&over_twice_first)?;
            let longer = root.add(&next)?;
            rest = rest.sub(&next.mul(&root.add(&longer)?)?)?;
            root = longer;
        }
        Ok(rest.is_zero().then_some(root))
    }

    fn root_of_term(&self, index: usize) -> Option<TermList> {
        if self.monomial(index).any(|power| power.exponent % 2 != 0) {
            return None;
        }
        let halved = self.monomial(index).map(|power| Power { exponent: power.exponent / 2, ..power });
        let mut root = TermList::default();
        root.push(halved, &self.coefficient(index).exact_root(2)?);
        Some(root)
    }
}
