//! Term by term: for small operands, and the reference that the tests hold the other algorithms to.

use smallvec::SmallVec;

use crate::error::Result;
use crate::meter;
use crate::number::Rational;
use crate::poly::{Collector, Poly, Power, Terms, monomial, unite};

type Powers = SmallVec<[Power; 8]>;

pub fn sum_of_products(pairs: &[(&Poly, &Poly)]) -> Result<Poly> {
    let polys: Vec<&Poly> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
    let (atoms, renamings) = unite(&polys);
    let mut collector = Collector::default();
    for ((a, b), renamings) in pairs.iter().zip(renamings.chunks(2)) {
        for row in 0..a.len() {
            let left: Powers = a.renamed(row, &renamings[0]).collect();
            for column in 0..b.len() {
                let right: Powers = b.renamed(column, &renamings[1]).collect();
                let mut product = Powers::new();
                monomial::multiply(&left, &right, &mut product)?;
                collector.push(product, &a.coefficient(row) * &b.coefficient(column));
            }
        }
    }
    collector.finish(&atoms)
}

/// Multiplying by one term keeps the order, so nothing is sorted.
pub fn times_term(term: &Poly, other: &Poly) -> Result<Poly> {
    let (atoms, renamings) = unite(&[term, other]);
    let left: Powers = term.renamed(0, &renamings[0]).collect();
    let factor = term.coefficient(0);
    let (mut right, mut product, mut terms) = (Powers::new(), Powers::new(), Terms::default());
    for index in 0..other.len() {
        right.clear();
        right.extend(other.renamed(index, &renamings[1]));
        product.clear();
        monomial::multiply(&left, &right, &mut product)?;
        terms.push(product.iter().copied(), &(&factor * &other.coefficient(index)));
    }
    Poly::from_sorted(&atoms, terms)
}

impl Poly {
    /// Each factor has exactly one term.
    pub fn product_of_terms(factors: &[&Self]) -> Result<Self> {
        let (atoms, renamings) = unite(factors);
        let mut exponents: SmallVec<[i64; 16]> = smallvec::smallvec![0; atoms.len()];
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
        let mut powers = Powers::new();
        for (variable, exponent) in (0..).zip(exponents).filter(|power| power.1 != 0) {
            powers.push(Power { variable, exponent: monomial::checked_exponent(exponent)? });
        }
        let mut terms = Terms::default();
        terms.push(powers, &coefficient);
        Self::from_sorted(&atoms, terms)
    }
}
