use std::cmp::Ordering;

use super::{Collector, Poly, Power, TermList, Variable, monomial, unite};
use crate::error::Result;

impl<V: Variable> Poly<V> {
    pub fn sum(parts: &[&Self]) -> Result<Self> {
        if let [a, b] = parts {
            return a.add(b);
        }
        // A collected term takes several times the room of a stored one.
        crate::meter::reserve(parts.iter().map(|part| 2 * part.terms.bytes() + 100 * part.len() as u64).sum())?;
        let (variables, renamings) = unite(parts);
        let mut collector = Collector::default();
        for (part, renaming) in parts.iter().zip(&renamings) {
            for index in 0..part.len() {
                collector.push(part.renamed(index, renaming), part.coefficient(index));
            }
        }
        collector.finish(&variables)
    }

    /// One merge of the two sorted lists.
    pub fn add(&self, other: &Self) -> Result<Self> {
        crate::meter::reserve(2 * (self.terms.bytes() + other.terms.bytes()))?;
        let (variables, renamings) = unite(&[self, other]);
        let (mut a, mut b) = (Cursor::new(self, &renamings[0]), Cursor::new(other, &renamings[1]));
        let mut terms = TermList::default();
        loop {
            let order = match (a.is_done(), b.is_done()) {
                (true, true) => return Self::from_sorted(&variables, terms),
                (true, false) if other.variables.len() == variables.len() => return b.finish(&variables, terms),
                (false, true) if self.variables.len() == variables.len() => return a.finish(&variables, terms),
                (false, false) => monomial::compare(&a.powers, &b.powers),
                (true, false) => Ordering::Less,
                (false, true) => Ordering::Greater,
            };
            if order.is_eq() {
                let sum = &self.coefficient(a.index) + &other.coefficient(b.index);
                terms.push(a.powers.iter().copied(), &sum);
                a.move_to(a.index + 1);
                b.move_to(b.index + 1);
            } else {
                let first = if order.is_gt() { &mut a } else { &mut b };
                terms.push_like(first.powers.iter().copied(), &first.poly.terms, first.index);
                first.move_to(first.index + 1);
            }
        }
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn neg(&self) -> Self {
        let mut terms = TermList::default();
        for index in 0..self.len() {
            terms.push(self.monomial(index), &-&self.coefficient(index));
        }
        Self { variables: self.variables.clone(), terms }
    }
}

struct Cursor<'a, V> {
    poly: &'a Poly<V>,
    renaming: &'a [u32],
    index: usize,
    powers: smallvec::SmallVec<[Power; 8]>,
}

impl<'a, V: Variable> Cursor<'a, V> {
    fn new(poly: &'a Poly<V>, renaming: &'a [u32]) -> Self {
        let mut cursor = Self { poly, renaming, index: 0, powers: Default::default() };
        cursor.move_to(0);
        cursor
    }

    /// Copies the remaining terms, if they need no renaming.
    fn finish(&self, variables: &[V], mut terms: TermList) -> Result<Poly<V>> {
        terms.copy(&self.poly.terms, self.index..self.poly.len());
        Poly::from_sorted(variables, terms)
    }

    fn is_done(&self) -> bool {
        self.index == self.poly.len()
    }

    fn move_to(&mut self, index: usize) {
        self.index = index;
        self.powers.clear();
        if !self.is_done() {
            self.powers.extend(self.poly.renamed(index, self.renaming));
        }
    }
}
