//! Sums of products, the one operation under multiplication, powers and substitution.

mod array;
mod cells;
mod coefficients;
pub mod grid;
pub mod interpolate;
mod intervals;
mod kronecker;
mod numbering;
mod operands;
mod packing;
mod plain;
mod tasks;
#[cfg(test)]
mod tests;
mod triangle;

use operands::Operands;

use super::{Poly, TermList, Variable};
use crate::error::{Limit, Result};
use crate::meter;

/// Up to this many products of terms, preparing a fast algorithm costs more than it saves.
const FEW_PRODUCTS: u64 = 48;

impl<V: Variable> Poly<V> {
    pub fn mul(&self, other: &Self) -> Result<Self> {
        Self::sum_of_products(&[(self, other)])
    }

    /// `a1 * b1 + a2 * b2 + ...`, by the algorithm with the least estimated cost.
    ///
    /// Costs are in nanoseconds, roughly. With P products of terms, at c for each pair of coefficients:
    /// - intervals cost from P (c + 4), where most products are like terms, to P (c + 12), and take any operands;
    /// - an array costs P (c + 0.5), plus scanning its cells, and needs few variables;
    /// - interpolation costs, per 50 bits of coefficient, a few passes over all monomials that could occur;
    /// - Kronecker substitution costs one product of long integers, and suits one or two variables.
    pub fn sum_of_products(pairs: &[(&Self, &Self)]) -> Result<Self> {
        let shorter_first = |&(a, b): &(_, _)| if Self::len(a) <= Self::len(b) { (a, b) } else { (b, a) };
        let pairs: smallvec::SmallVec<[(&Self, &Self); 1]> =
            pairs.iter().map(shorter_first).filter(|(a, _)| !a.is_zero()).collect();
        let (mut products, mut work, mut bytes) = (0u64, 0f64, 0u64);
        for (a, b) in &pairs {
            let (a_limbs, b_limbs) = (a.terms.coefficient_limbs(), b.terms.coefficient_limbs());
            meter::check(Limit::Bits, (a_limbs + b_limbs - 2) as u64 * 64)?;
            let count = a.len() as u64 * b.len() as u64;
            products = products.saturating_add(count);
            // Each term of the longer factor meets the longest coefficient of the other, and arrays grow by doubling.
            bytes += 2 * (b.terms.bytes() + 8 * (a_limbs as u64 - 1) * b.len() as u64);
            work += count as f64 * (2.0 + (a_limbs as f64 * b_limbs as f64).powf(0.85) / 2.0);
        }
        meter::spend(work as u64)?;
        meter::reserve(bytes)?;
        match pairs[..] {
            [(term, other)] if term.len() == 1 => return plain::times_term(term, other),
            _ if products <= FEW_PRODUCTS => return plain::sum_of_products(&pairs),
            _ => {}
        }

        let (variables, operands) = Operands::number(&pairs)?;
        // Factors with no variable in common have no like terms, so the size is known before the work.
        if matches!(pairs[..], [(a, b)] if a.variables.len() + b.variables.len() == variables.len()) {
            meter::check(Limit::Terms, products)?;
        }
        Self::from_sorted(&variables, by_cheapest_algorithm(&operands)?)
    }
}

fn by_cheapest_algorithm(operands: &Operands<'_>) -> Result<TermList> {
    let per_product = operands.coefficients.product_cost();
    let mut best = operands.products as f64 * (per_product + 4.0);
    let mut is_better = |cost: f64| {
        let better = cost < best;
        best = best.min(cost);
        better
    };
    let instructions = triangle::Instructions::best();
    let array = array::Plan::new(operands).filter(|plan| is_better(plan.cost(per_product)));
    let interpolation = interpolate::Plan::new(operands, instructions).filter(|plan| is_better(plan.cost()));
    let kronecker = kronecker::Plan::new(operands).filter(|plan| is_better(plan.cost()));
    match (kronecker, interpolation, array) {
        (Some(plan), ..) => plan.run(),
        (_, Some(plan), _) => plan.run(),
        (.., Some(plan)) => plan.run(),
        _ => intervals::run(operands),
    }
}
