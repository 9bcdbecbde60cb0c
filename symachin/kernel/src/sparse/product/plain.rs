//! Term by term: for small operands, and the reference that the tests hold the other algorithms to.

use smallvec::SmallVec;

use crate::error::Result;
use crate::meter;
use crate::number::Rational;
use crate::sparse::{Collector, Poly, Power, ShortMonomial, TermList, Variable, monomial, unite};

pub fn sum_of_products<V: Variable>(pairs: &[(&Poly<V>, &Poly<V>)]) -> Result<Poly<V>> {
    let polys: Vec<&Poly<V>> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
    let (variables, renamings) = unite(&polys);
    let mut collector = Collector::default();
    for ((a, b), renamings) in pairs.iter().zip(renamings.chunks(2)) {
        for row in 0..a.len() {
            let left: ShortMonomial = a.renamed(row, &renamings[0]).collect();
            for column in 0..b.len() {
                let right: ShortMonomial = b.renamed(column, &renamings[1]).collect();
                let mut product = ShortMonomial::new();
                monomial::multiply(&left, &right, &mut product)?;
                collector.push(product, &a.coefficient(row) * &b.coefficient(column));
            }
        }
    }
    collector.finish(&variables)
}

/// Multiplying by one term keeps the order, so nothing is sorted.
pub fn times_term<V: Variable>(term: &Poly<V>, other: &Poly<V>) -> Result<Poly<V>> {
    let (variables, renamings) = unite(&[term, other]);
    let left: ShortMonomial = term.renamed(0, &renamings[0]).collect();
    let factor = term.coefficient(0);
    let (mut right, mut product, mut terms) = (ShortMonomial::new(), ShortMonomial::new(), TermList::default());
    for index in 0..other.len() {
        right.clear();
        right.extend(other.renamed(index, &renamings[1]));
        product.clear();
        monomial::multiply(&left, &right, &mut product)?;
        terms.push(product.iter().copied(), &(&factor * &other.coefficient(index)));
    }
    Poly::from_sorted(&variables, terms)
}

impl<V: Variable> Poly<V> {
    /// Each factor has exactly one term.
    pub fn product_of_terms(factors: &[&Self]) -> Result<Self> {
        let (variables, renamings) = unite(factors);
        let mut exponents: SmallVec<[i64; 16]> = smallvec::smallvec![0; variables.len()];
        let mut coefficient = Rational::ONE;
        for (factor, renaming) in factors.iter().zip(&renamings) {
            let number = factor.coefficient(0);
            if !number.is_one() {
                meter::afford_bits((coefficient.bits() + number.bits() - 1) as f64)?;
                coefficient = &coefficient * &number;
            }
            for power in factor.renamed(0, renaming) {
                exponents[power.variable as usize] += i64::from(power.exponent);
            }
        }
        let mut powers = ShortMonomial::new();
        for (variable, exponent) in (0..).zip(exponents).filter(|power| power.1 != 0) {
            powers.push(Power { variable, exponent: monomial::checked_exponent(exponent)? });
        }
        let mut terms = TermList::default();
        terms.push(powers, &coefficient);
        Self::from_sorted(&variables, terms)
    }
}
