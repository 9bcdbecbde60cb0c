//! A sum of products in Horner's form: the factor that most terms have is taken out first.

use std::collections::BTreeMap;

use symachin_kernel::{meter, stack};

use crate::code::builder::{Builder, ONE, ZERO};
use crate::code::{Id, Op};
use crate::expr::{Expr, Result};

/// No two factors have one base.
pub struct HornerTerm {
    /// A constant.
    pub coefficient: Expr,
    pub factors: Vec<HornerFactor>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HornerFactor {
    pub base: Operand,
    pub exponent: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operand {
    pub value: Id,
    pub is_divisor: bool,
}

impl HornerTerm {
    fn exponent_of(&self, base: Operand) -> u32 {
        self.factors.iter().find(|factor| factor.base == base).map_or(0, |factor| factor.exponent)
    }
}

impl Builder {
    /// The parameters among the factors are combined first, since other outputs often have just those.
    fn scaled_by(&mut self, value: Id, factors: &[HornerFactor]) -> Id {
        let [mut parameters, mut others] = [[ONE; 2]; 2];
        for &HornerFactor { base: Operand { value, is_divisor }, exponent } in factors {
            let group = if matches!(self[value], Op::Symbol(_)) { &mut parameters } else { &mut others };
            let power = self.whole_power(value, exponent.into());
            group[usize::from(is_divisor)] = self.mul(group[usize::from(is_divisor)], power);
        }
        let mut numerator = self.mul(value, others[0]);
        if parameters[0] == ONE {
            others[1] = self.mul(others[1], parameters[1]);
        } else {
            let shared = self.div(parameters[0], parameters[1]);
            numerator = self.mul(numerator, shared);
        }
        self.div(numerator, others[1])
    }

    pub fn horner(&mut self, mut terms: Vec<HornerTerm>) -> Result<Id> {
        // A coefficient that all terms share, but for its sign, is multiplied in once.
        let size = |term: &HornerTerm| {
            if term.coefficient.looks_negative() { term.coefficient.neg() } else { term.coefficient.clone() }
        };
        let mut shared = ONE;
        if let [first, others @ ..] = &terms[..]
            && !others.is_empty()
            && others.iter().all(|term| size(term) == size(first))
        {
            shared = self.constant(&size(first));
            terms
                .iter_mut()
                .for_each(|term| term.coefficient = if term.coefficient.looks_negative() { -1 } else { 1 }.into());
        }
        let mut parts = Vec::new();
        while let Some(base) = commonest_factor(&terms)? {
            let mut with;
            (with, terms) = terms.into_iter().partition::<Vec<_>, _>(|term| term.exponent_of(base) > 0);
            let common = take_common_factors(&mut with);
            let inner = stack::deeper(|| self.horner(with))?;
            parts.push(self.scaled_by(inner, &common));
        }
        for term in terms {
            let coefficient = self.constant(&term.coefficient);
            parts.push(self.scaled_by(coefficient, &term.factors));
        }
        // From the last, so that the longest part waits for one addition only.
        let sum = parts.into_iter().rev().fold(ZERO, |sum, part| self.add(sum, part));
        Ok(self.mul(sum, shared))
    }
}

/// If any is in two terms.
fn commonest_factor(terms: &[HornerTerm]) -> Result<Option<Operand>> {
    meter::spend(20 * terms.len() as u64)?;
    let mut counts = BTreeMap::<Operand, usize>::new();
    terms.iter().flat_map(|term| &term.factors).for_each(|factor| *counts.entry(factor.base).or_default() += 1);
    let commonest =
        counts.into_iter().max_by_key(|&(base, count)| (count, base.is_divisor, std::cmp::Reverse(base.value)));
    Ok(commonest.filter(|(_, count)| *count > 1).map(|(base, _)| base))
}

fn take_common_factors(terms: &mut [HornerTerm]) -> Vec<HornerFactor> {
    let lowest =
        |base| HornerFactor { base, exponent: terms.iter().map(|term| term.exponent_of(base)).min().unwrap_or(0) };
    let common: Vec<HornerFactor> =
        terms[0].factors.iter().map(|factor| lowest(factor.base)).filter(|factor| factor.exponent > 0).collect();
    for term in terms {
        for factor in &mut term.factors {
            factor.exponent -= common.iter().find(|own| own.base == factor.base).map_or(0, |own| own.exponent);
        }
        term.factors.retain(|factor| factor.exponent > 0);
    }
    common
}
