//! A sum of products in Horner's form: the factor that most terms have is taken out first.

use std::collections::BTreeMap;

use super::Id;
use super::builder::Builder;
use crate::error::Result;
use crate::{meter, stack};

pub struct Term {
    pub coefficient: f64,
    pub factors: Vec<Factor>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor {
    pub base: Base,
    pub exponent: u32,
}

/// A value, and whether the term is divided by it.
pub type Base = (Id, bool);

impl Builder {
    fn apply(&mut self, value: Id, Factor { base: (id, is_divisor), exponent }: Factor) -> Id {
        let power = self.power(id, exponent);
        if is_divisor { self.div(value, power) } else { self.mul(value, power) }
    }

    fn term(&mut self, term: &Term) -> Id {
        let [mut above, mut below] = [self.constant(1.0); 2];
        for factor in &term.factors {
            let (power, side) =
                (self.power(factor.base.0, factor.exponent), if factor.base.1 { &mut below } else { &mut above });
            *side = self.mul(*side, power);
        }
        let coefficient = self.constant(term.coefficient);
        let numerator = self.mul(coefficient, above);
        self.div(numerator, below)
    }

    pub fn horner(&mut self, mut terms: Vec<Term>) -> Result<Id> {
        let mut parts = Vec::new();
        // A coefficient that all terms share, but for its sign, is multiplied in once.
        let size = terms.first().map_or(1.0, |term| term.coefficient.abs());
        let shared = if terms.len() > 1 && terms.iter().all(|term| term.coefficient.abs() == size) && size > 0.0 {
            size
        } else {
            1.0
        };
        terms.iter_mut().for_each(|term| term.coefficient /= shared);
        loop {
            meter::spend(20 * terms.len() as u64)?;
            let mut counts = BTreeMap::<Base, usize>::new();
            terms.iter().flat_map(|term| &term.factors).for_each(|factor| *counts.entry(factor.base).or_default() += 1);
            let Some((base, 2..)) =
                counts.into_iter().max_by_key(|&(base, count)| (count, base.1, std::cmp::Reverse(base.0)))
            else {
                break;
            };
            let exponent_in =
                |term: &Term| term.factors.iter().find(|factor| factor.base == base).map(|factor| factor.exponent);
            let mut with;
            (with, terms) = terms.into_iter().partition::<Vec<_>, _>(|term| exponent_in(term).is_some());
            let exponent = with.iter().filter_map(exponent_in).min().unwrap_or(1);
            for term in &mut with {
                term.factors
                    .iter_mut()
                    .filter(|factor| factor.base == base)
                    .take(1)
                    .for_each(|factor| factor.exponent -= exponent);
                term.factors.retain(|factor| factor.exponent > 0);
            }
            let inner = stack::deeper(|| self.horner(with))?;
            parts.push(self.apply(inner, Factor { base, exponent }));
        }
        parts.extend(terms.iter().map(|term| self.term(term)).collect::<Vec<_>>());
        // From the last, so that the longest part waits for one addition only.
        let sum = parts.into_iter().rev().reduce(|sum, part| self.add(sum, part)).unwrap_or_else(|| self.constant(0.0));
        let shared = self.constant(shared);
        Ok(self.mul(sum, shared))
    }
}
