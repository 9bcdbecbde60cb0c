//! Terms in any order, sorted and merged at the end.

use super::monomial::{self, Power};
use super::{Poly, TermList, Variable};
use crate::error::Result;
use crate::meter;
use crate::number::Rational;

#[derive(Default)]
pub struct Collector {
    powers: Vec<Power>,
    terms: Vec<Collected>,
}

struct Collected {
    /// Orders terms by their first factors, so that most comparisons stay in this array.
    hint: u64,
    start: usize,
    end: usize,
    coefficient: Rational,
}

impl Collector {
    /// The powers come by rising variable.
    pub fn push(&mut self, powers: impl IntoIterator<Item = Power>, coefficient: Rational) {
        let start = self.powers.len();
        self.powers.extend(powers);
        self.terms.push(Collected { hint: 0, start, end: self.powers.len(), coefficient });
    }

    pub fn finish<V: Variable>(self, variables: &[V]) -> Result<Poly<V>> {
        Poly::from_sorted(variables, self.merged(variables.len())?)
    }

    fn merged(mut self, variables: usize) -> Result<TermList> {
        meter::spend(20 * self.terms.len() as u64)?;
        if self.terms.len() > 64 {
            self.write_hints(variables);
        }
        let powers = |entry: &Collected| &self.powers[entry.start..entry.end];
        self.terms.sort_by(|a, b| b.hint.cmp(&a.hint).then_with(|| monomial::compare(powers(b), powers(a))));
        let mut terms = TermList::default();
        for like in self.terms.chunk_by(|a, b| a.hint == b.hint && powers(a) == powers(b)) {
            terms.push(powers(&like[0]).iter().copied(), &sum_of_coefficients(like));
        }
        Ok(terms)
    }

    /// With positive exponents, the order is that of the sequences of (-variable, exponent).
    fn write_hints(&mut self, variables: usize) {
        let all_exponents = self.powers.iter().fold(0, |bits, power| bits | power.exponent);
        if all_exponents <= 0 {
            return;
        }
        let exponent_bits = all_exponents.ilog2() + 1;
        let width = exponent_bits + variables.ilog2() + 1;
        for entry in &mut self.terms {
            let shifts = (1..=64 / width).map(|place| 64 - place * width);
            for (power, shift) in self.powers[entry.start..entry.end].iter().zip(shifts) {
                let rank = variables as u64 - u64::from(power.variable);
                entry.hint |= (rank << exponent_bits | power.exponent as u64) << shift;
            }
        }
    }
}

/// By halves, which keeps the denominators of a long sum of fractions short for most of the way.
fn sum_of_coefficients(entries: &[Collected]) -> Rational {
    match entries {
        [only] => only.coefficient.clone(),
        _ => {
            let (left, right) = entries.split_at(entries.len() / 2);
            &sum_of_coefficients(left) + &sum_of_coefficients(right)
        }
    }
}
