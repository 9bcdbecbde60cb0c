//! What a match leaves of its term, and the sum of such terms with values in place of the matches.

use hashbrown::HashMap;
use smallvec::SmallVec;
use symachin_kernel::sparse::{Collector, Power, checked_exponent};

use super::matcher::Rest;
use crate::expr::{Atom, Expr, Ordered, Result};

/// A longer value is left to the kernel's products.
const LONGEST_SPLICED: usize = 16;

/// The term is `left * match^times * right`.
pub struct Leftover {
    pub(super) rest: Rest,
    pub(super) before: Vec<(Atom, i32)>,
    pub(super) after: Vec<(Atom, i32)>,
    pub times: i32,
}

impl Leftover {
    /// The commuting factors, and the operators before the match.
    pub fn left(&self) -> Result<Expr> {
        let mut factors = self.rest.items()?;
        factors.push(Expr::from_ordered(&[&self.before])?);
        Expr::product(&factors)
    }

    pub fn right(&self) -> Result<Expr> {
        Expr::from_ordered(&[&self.after])
    }

    /// The sum of all `left * value * right`. No product becomes an expression of its own.
    pub fn sum_with(parts: &[(&Self, Expr)]) -> Result<Expr> {
        let (short, long): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.1.term_count() <= LONGEST_SPLICED);
        let mut numbers = HashMap::<Atom, u32>::new();
        let mut terms = Vec::new();
        for (leftover, value) in short {
            for index in 0..value.term_count() {
                let ordered: [&Ordered; 3] = [&leftover.before, value.ordered(index), &leftover.after];
                let ordered = Atom::of_ordered(&ordered)?;
                let own = leftover
                    .rest
                    .factors
                    .iter()
                    .filter(|factor| factor.1 != 0)
                    .map(|(atom, exponent)| (atom, *exponent));
                let factors = own
                    .chain(value.factors(index).filter(|factor| !factor.0.is_ordered()))
                    .chain(ordered.iter().map(|atom| (atom, 1)));
                let number = |(atom, exponent): (&Atom, i32)| {
                    let next = numbers.len() as u32;
                    Power { variable: *numbers.entry(atom.clone()).or_insert(next), exponent }
                };
                terms.push((
                    factors.map(number).collect::<SmallVec<[Power; 8]>>(),
                    &leftover.rest.coefficient * &value.coefficient(index),
                ));
            }
        }

        let mut atoms: Vec<Atom> = numbers.keys().cloned().collect();
        atoms.sort();
        let mut places = vec![0; atoms.len()];
        (0..).zip(&atoms).for_each(|(place, atom)| places[numbers[atom] as usize] = place);
        let mut collector = Collector::default();
        for (mut powers, coefficient) in terms {
            powers.iter_mut().for_each(|power| power.variable = places[power.variable as usize]);
            powers.sort_unstable_by_key(|power| power.variable);
            let merged = |like: &[Power]| {
                Ok(Power {
                    exponent: checked_exponent(like.iter().map(|power| i64::from(power.exponent)).sum())?,
                    ..like[0]
                })
            };
            let powers = powers
                .chunk_by(|a, b| a.variable == b.variable)
                .map(merged)
                .collect::<Result<SmallVec<[Power; 8]>>>()?;
            collector.push(powers.into_iter().filter(|power| power.exponent != 0), coefficient);
        }

        let pairs = long.into_iter().map(|(leftover, value)| Ok((leftover.left()?.mul(value)?, leftover.right()?)));
        Expr::settle(collector.finish(&atoms)?)?.add(&Expr::sum_of_products(&pairs.collect::<Result<Vec<_>>>()?)?)
    }
}
