//! A sum of products in Horner's form: the factor that most terms have is taken out first.

use std::collections::BTreeMap;

use symachin_kernel::{meter, stack};

use super::builder::Builder;
use super::{Id, Op};
use crate::expr::Result;

/// No two factors have one base.
pub struct HornerTerm {
    pub coefficient: f64,
    pub factors: Vec<HornerFactor>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HornerFactor {
    pub base: Operand,
    pub exponent: u32,
}

/// A value, and whether the term is divided by it.
pub type Operand = (Id, bool);

impl HornerTerm {
    fn exponent_of(&self, base: Operand) -> u32 {
        self.factors.iter().find(|factor| factor.base == base).map_or(0, |factor| factor.exponent)
    }
}

impl Builder {
    /// The parameters among the factors are combined first, since other outputs often have just those.
    fn scaled_by(&mut self, value: Id, factors: &[HornerFactor]) -> Id {
        let [mut parameters, mut others] = [[self.constant(1.0); 2]; 2];
        for &HornerFactor { base: (id, is_divisor), exponent } in factors {
            let group = if matches!(self.ops[id.0], Op::Parameter(_)) { &mut parameters } else { &mut others };
            let power = self.power(id, exponent);
            group[usize::from(is_divisor)] = self.mul(group[usize::from(is_divisor)], power);
        }
        let mut numerator = self.mul(value, others[0]);
        if self.is_one(parameters[0]) {
            others[1] = self.mul(others[1], parameters[1]);
        } else {
            let shared = self.div(parameters[0], parameters[1]);
            numerator = self.mul(numerator, shared);
        }
        self.div(numerator, others[1])
    }

    fn term(&mut self, term: &HornerTerm) -> Id {
        let coefficient = self.constant(term.coefficient);
        self.scaled_by(coefficient, &term.factors)
    }

    pub fn horner(&mut self, mut terms: Vec<HornerTerm>) -> Result<Id> {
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
            let mut counts = BTreeMap::<Operand, usize>::new();
            terms.iter().flat_map(|term| &term.factors).for_each(|factor| *counts.entry(factor.base).or_default() += 1);
            let Some((base, 2..)) =
                counts.into_iter().max_by_key(|&(base, count)| (count, base.1, std::cmp::Reverse(base.0)))
            else {
                break;
            };
            let mut with;
            (with, terms) = terms.into_iter().partition::<Vec<_>, _>(|term| term.exponent_of(base) > 0);
            let lowest = |base| HornerFactor {
                base,
                exponent: with.iter().map(|term| term.exponent_of(base)).min().unwrap_or(0),
            };
            let common: Vec<HornerFactor> =
                with[0].factors.iter().map(|factor| lowest(factor.base)).filter(|factor| factor.exponent > 0).collect();
            for term in &mut with {
                for factor in &mut term.factors {
                    factor.exponent -= common.iter().find(|own| own.base == factor.base).map_or(0, |own| own.exponent);
                }
                term.factors.retain(|factor| factor.exponent > 0);
            }
            let inner = stack::deeper(|| self.horner(with))?;
            parts.push(self.scaled_by(inner, &common));
        }
        parts.extend(terms.iter().map(|term| self.term(term)).collect::<Vec<_>>());
        // From the last, so that the longest part waits for one addition only.
        let sum = parts.into_iter().rev().reduce(|sum, part| self.add(sum, part)).unwrap_or_else(|| self.constant(0.0));
        let shared = self.constant(shared);
        Ok(self.mul(sum, shared))
    }
}
