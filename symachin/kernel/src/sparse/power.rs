use dashu_int::UBig;

use super::{Collector, Poly, Power, TermList, Variable, checked_exponent, monomial};
use crate::error::{Limit, Result};
use crate::meter;
use crate::number::Rational;
use crate::number::modular::Field;

impl<V: Variable> Poly<V> {
    /// A negative exponent needs a single term.
    pub fn pow(&self, exponent: i32) -> Result<Self> {
        if exponent == 0 {
            return Ok(Self::constant(&Rational::ONE));
        }
        if exponent == 1 || self.is_zero() {
            return Ok(self.clone());
        }
        for (low, high) in self.exponent_ranges() {
            checked_exponent(i64::from(low.abs().max(high.abs())) * i64::from(exponent))?;
        }
        if self.len() == 1 {
            let mut terms = TermList::default();
            terms.push(raised(self.monomial(0), exponent), &self.coefficient(0).pow(exponent.into())?);
            return Self::from_sorted(&self.variables, terms);
        }

        // Terms whose exponents span r dimensions give at least C(n + r, r) monomials,
        // and exactly that many if there are only r + 1 terms.
        let dimensions = self.dimensions();
        let fewest_terms = binomial(f64::from(exponent), dimensions);
        meter::check(Limit::Terms, fewest_terms as u64)?;
        let tallest = (0..self.len()).map(|index| self.coefficient(index).height_log2()).fold(0.0, f64::max);
        let bits = f64::from(exponent) * tallest.max((dimensions as f64 + 1.0).log2());
        meter::check(Limit::Bits, bits as u64)?;
        // The coefficients together may be as long as 64 of the longest numbers.
        meter::check(Limit::Bits, (fewest_terms * (bits - 128.0) / 512.0) as u64)?;
        meter::spend((fewest_terms * (30.0 + bits / 16.0)) as u64)?;
        // The terms are held twice, as they are collected and as they are stored.
        meter::reserve((fewest_terms * (100.0 + bits / 4.0)) as u64)?;

        if dimensions + 1 == self.len() && exponent > 2 && self.len() < 16 {
            self.pow_by_multinomials(exponent)
        } else {
            self.pow_by_products(exponent)
        }
    }

    /// Squaring pays when a power has few terms for its factors, as a dense one does.
    pub(super) fn pow_by_products(&self, exponent: i32) -> Result<Self> {
        let (mut power, mut reached) = (self.clone(), 1);
        let mut goals: Vec<i32> = std::iter::successors(Some(exponent), |&n| (n > 1).then_some(n / 2)).collect();
        while let Some(goal) = goals.pop() {
            // Stepping handles len(self) times about len(power) terms, `reached` times over.
            if 2 * reached <= goal && power.len() <= 16 * self.len() * reached as usize {
                power = power.mul(&power)?;
                reached *= 2;
            }
            for _ in reached..goal {
                power = power.mul(self)?;
            }
            reached = goal;
        }
        Ok(power)
    }

    pub(super) fn pow_by_multinomials(&self, exponent: i32) -> Result<Self> {
        let mut coefficient_powers = Vec::new();
        for index in 0..self.len() {
            let base = self.coefficient(index);
            let powers = std::iter::successors(Some(Rational::ONE), |power| Some(power * &base));
            coefficient_powers.push(powers.take(exponent as usize + 1).collect());
        }
        let mut expansion = Multinomial { base: self, coefficient_powers, collector: Collector::default() };
        expansion.distribute(0, exponent, &[], &Rational::ONE)?;
        expansion.collector.finish(&self.variables)
    }

    /// A lower bound on the dimension that the exponent vectors span, by elimination modulo a prime.
    fn dimensions(&self) -> usize {
        static FIELD: std::sync::LazyLock<Field> =
            std::sync::LazyLock::new(|| Field::below(62).next().expect("there are primes"));
        const MOST: usize = 128;
        let (field, width) = (*FIELD, self.variables.len().min(MOST));
        // Folding variables together can only lower the rank.
        let vector = |index| {
            let mut vector = vec![0; width];
            for power in self.monomial(index) {
                let entry = &mut vector[power.variable as usize % width];
                *entry = field.add(*entry, field.element_of_big(&power.exponent.into()));
            }
            vector
        };
        let origin = vector(self.len() - 1);
        let mut basis: Vec<(usize, Vec<u64>)> = Vec::new();
        for index in (0..self.len() - 1).step_by(self.len().div_ceil(2 * MOST)) {
            let mut row: Vec<u64> = vector(index).iter().zip(&origin).map(|(&a, &b)| field.sub(a, b)).collect();
            for (pivot, other) in &basis {
                let factor = row[*pivot];
                if factor != 0 {
                    for (entry, &below) in row.iter_mut().zip(other) {
                        *entry = field.sub(field.mul(*entry, other[*pivot]), field.mul(factor, below));
                    }
                }
            }
            if let Some(pivot) = row.iter().position(|&entry| entry != 0) {
                basis.push((pivot, row));
            }
        }
        basis.len().max(1)
    }
}

fn raised(powers: impl Iterator<Item = Power>, count: i32) -> impl Iterator<Item = Power> {
    powers.filter(move |_| count != 0).map(move |power| Power { exponent: power.exponent * count, ..power })
}

/// C(n + r, r).
pub fn binomial(n: f64, r: usize) -> f64 {
    (1..=r).fold(1.0, |count, i| count * (n + i as f64) / i as f64).round()
}

struct Multinomial<'a, V> {
    base: &'a Poly<V>,
    coefficient_powers: Vec<Vec<Rational>>,
    collector: Collector,
}

impl<V: Variable> Multinomial<'_, V> {
    /// Shares `left` factors among the terms from `index` on, in every way.
    fn distribute(&mut self, index: usize, left: i32, powers: &[Power], coefficient: &Rational) -> Result<()> {
        if left == 0 {
            self.collector.push(powers.iter().copied(), coefficient.clone());
            return if coefficient.bits() > 1 << 14 { meter::poll() } else { Ok(()) };
        }
        let fewest = if index + 1 == self.base.len() { left } else { 0 };
        let mut ways = UBig::ONE;
        let mut product = smallvec::SmallVec::<[Power; 16]>::new();
        for count in (fewest..=left).rev() {
            let own: smallvec::SmallVec<[Power; 8]> = raised(self.base.monomial(index), count).collect();
            product.clear();
            monomial::multiply(powers, &own, &mut product)?;
            let factor = &self.coefficient_powers[index][count as usize] * &ways.clone().into();
            self.distribute(index + 1, left - count, &product, &(coefficient * &factor))?;
            ways = ways * count as u32 / (left - count + 1) as u32;
        }
        meter::spend(0)
    }
}
