use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Poly, Power, ShortMonomial, TermList, Variable, monomial, unite};
use crate::error::{Error, Result};
use crate::meter;
use crate::number::Rational;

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
    /// The quotient as a Laurent polynomial, if there is one. Johnson's heap division.
    pub fn divide_exactly(&self, divisor: &Self) -> Result<Option<Self>> {
        match divisor.len() {
            0 => return Err(Error::DivisionByZero),
            1 => return self.mul(&divisor.pow(-1)?).map(Some),
            _ if self.is_zero() => return Ok(Some(Self::default())),
            _ => {}
        }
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
