use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use super::{Poly, Power, ShortMonomial, TermList, Variable, checked_exponent, monomial, unite};
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::{meter, stack};

/// With this many terms for each power of a variable, products of whole coefficients pay.
const TERMS_IN_A_SLICE: usize = 8;

/// The product of a term of the quotient with a term of the divisor, not yet subtracted.
#[derive(PartialEq, Eq)]
struct Pending {
    powers: ShortMonomial,
    quotient: usize,
    divisor: usize,
}

impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        monomial::compare(&self.powers, &other.powers)
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V: Variable> Poly<V> {
    /// For a divisor that is known to be one.
    pub fn exact_quotient(&self, divisor: &Self) -> Result<Self> {
        self.divide_exactly(divisor)?.ok_or_else(|| Error::invalid("a division that must be exact was not"))
    }

    /// The quotient as a Laurent polynomial, if there is one.
    pub fn divide_exactly(&self, divisor: &Self) -> Result<Option<Self>> {
        match divisor.len() {
            0 => return Err(Error::DivisionByZero),
            1 => return self.mul(&divisor.pow(-1)?).map(Some),
            _ if self.is_zero() => return Ok(Some(Self::default())),
            _ => {}
        }
        let Some(variable) = self.variable_of(&divisor.variables[0]) else { return Ok(None) };
        let (lowest, highest) = self.exponent_ranges()[variable as usize];
        if self.len() >= TERMS_IN_A_SLICE * (1 + highest.abs_diff(lowest) as usize) {
            return stack::deeper(|| self.divide_by_slices(variable, divisor));
        }
        self.divide_by_heap(divisor)
    }

    /// Long division in the first variable of the divisor, which leaves the work to the fast products.
    fn divide_by_slices(&self, variable: u32, divisor: &Self) -> Result<Option<Self>> {
        let (mut slices, by) = (BTreeMap::from_iter(self.coefficients_in(variable)?), divisor.coefficients_in(0)?);
        let (lowest, highest) = self.exponent_ranges()[variable as usize];
        let lowest_in_quotient = i64::from(lowest) - i64::from(by[by.len() - 1].0);
        let negated: BTreeMap<i64, Self> =
            by[1..].iter().map(|(exponent, slice)| (i64::from(*exponent), slice.neg())).collect();
        let mut quotient = Vec::<(i64, Self)>::new();
        for exponent in (lowest..=highest).rev() {
            let owed =
                quotient.iter().filter_map(|(own, slice)| Some((slice, negated.get(&(i64::from(exponent) - own))?)));
            let rest =
                Self::sum_of_products(&Vec::from_iter(owed))?.add(&slices.remove(&exponent).unwrap_or_default())?;
            if rest.is_zero() {
                continue;
            }
            let own = i64::from(exponent) - i64::from(by[0].0);
            let Some(slice) = (if own < lowest_in_quotient { None } else { rest.divide_exactly(&by[0].1)? }) else {
                return Ok(None);
            };
            quotient.push((own, slice));
        }
        let raised = |(exponent, slice): (i64, Self)| match checked_exponent(exponent)? {
            0 => Ok(slice),
            exponent => slice.mul(&Self::power_of(divisor.variables[0].clone(), exponent)),
        };
        let parts = quotient.into_iter().map(raised).collect::<Result<Vec<_>>>()?;
        Self::sum(&Vec::from_iter(&parts)).map(Some)
    }

    /// Johnson's algorithm.
    fn divide_by_heap(&self, divisor: &Self) -> Result<Option<Self>> {
        let (variables, renamings) = unite(&[self, divisor]);
        // Extreme exponents add in a product, which bounds those of the quotient.
        let mut allowed = vec![(0i64, 0i64); variables.len()];
        for (poly, renaming, sign) in [(self, &renamings[0], 1), (divisor, &renamings[1], -1)] {
            for (&variable, (low, high)) in renaming.iter().zip(poly.exponent_ranges()) {
                allowed[variable as usize].0 += sign * i64::from(low);
                allowed[variable as usize].1 += sign * i64::from(high);
            }
        }
        let required = allowed.iter().filter(|(low, high)| !(*low..=*high).contains(&0)).count();
        let is_allowed = |powers: &[Power]| {
            let range = |power: &Power| allowed[power.variable as usize].0..=allowed[power.variable as usize].1;
            powers.iter().all(|power| range(power).contains(&power.exponent.into()))
                && powers.iter().filter(|power| !range(power).contains(&0)).count() == required
        };

        let term = |poly: &Self, side: usize, index| -> (ShortMonomial, Rational) {
            (poly.renamed(index, &renamings[side]).collect(), poly.coefficient(index))
        };
        let by: Vec<_> = (0..divisor.len()).map(|index| term(divisor, 1, index)).collect();
        let lead_inverse: ShortMonomial =
            by[0].0.iter().map(|power| Power { exponent: -power.exponent, ..*power }).collect();
        let scale = by[0].1.inverse()?;
        let mut dividend = (0..self.len()).map(|index| term(self, 0, index)).peekable();
        let mut quotient: Vec<(ShortMonomial, Rational)> = Vec::new();
        let mut heap = BinaryHeap::<Pending>::new();
        let pending = |quotient: &[(ShortMonomial, Rational)], row: usize, column: usize| -> Result<Pending> {
            let mut powers = ShortMonomial::new();
            monomial::multiply(&quotient[row].0, &by[column].0, &mut powers)?;
            Ok(Pending { powers, quotient: row, divisor: column })
        };
        loop {
            let is_next = |(powers, _): &(ShortMonomial, Rational)| {
                heap.peek().is_none_or(|top| monomial::compare(powers, &top.powers).is_ge())
            };
            let (powers, mut rest) = match (dividend.next_if(is_next), heap.peek()) {
                (Some(term), _) => term,
                (None, Some(top)) => (top.powers.clone(), Rational::ZERO),
                (None, None) => break,
            };
            while let Some(mut top) = heap.peek_mut().filter(|top| top.powers == powers) {
                rest = &rest - &(&quotient[top.quotient].1 * &by[top.divisor].1);
                if top.divisor + 1 < by.len() {
                    *top = pending(&quotient, top.quotient, top.divisor + 1)?;
                } else {
                    std::collections::binary_heap::PeekMut::pop(top);
                }
            }
            if !rest.is_zero() {
                let mut factor = ShortMonomial::new();
                monomial::multiply(&powers, &lead_inverse, &mut factor)?;
                if !is_allowed(&factor) {
                    return Ok(None);
                }
                meter::spend(40 * by.len() as u64)?;
                meter::check(crate::error::Limit::Terms, quotient.len() as u64)?;
                quotient.push((factor, &rest * &scale));
                heap.push(pending(&quotient, quotient.len() - 1, 1)?);
            }
        }
        let mut terms = TermList::default();
        for (powers, coefficient) in quotient {
            terms.push(powers, &coefficient);
        }
        Self::from_sorted(&variables, terms).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use crate::random::Random;
    use crate::sparse::testing::Recipe;

    #[test]
    fn slices_and_the_heap_agree() {
        let mut random = Random(9);
        for round in 0..30 {
            let recipe = Recipe { variables: 2 + round % 4, factors: 3, terms: 12, exponents: &[1, 2, -1] };
            let [a, b, spoiler] = [3, 70, 2].map(|bits| recipe.poly(&mut random, bits, round as usize % 3));
            let product = a.mul(&b).unwrap();
            for (dividend, wanted) in [(product.add(&spoiler.select([0]).unwrap()).unwrap(), None), (product, Some(a))]
            {
                let variable = dividend.variable_of(&b.variables[0]).unwrap();
                assert!(
                    dividend.divide_by_slices(variable, &b).unwrap() == wanted
                        && dividend.divide_by_heap(&b).unwrap() == wanted
                );
            }
        }
    }
}
