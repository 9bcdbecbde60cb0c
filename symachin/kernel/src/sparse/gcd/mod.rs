//! Greatest common divisors of multivariate polynomials.

mod zippel;

use super::{Poly, Power, TermList, Variable, unite};
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::number::modular::Field;
use crate::random::Random;
use crate::stack;

/// Each try fails only if a random 62-bit number is a root of some polynomial.
const TRIES: u64 = 6;

impl<V: Variable> Poly<V> {
    /// The gcd over the integers: numbers and monomials in common are part of it. Its first term is positive.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        let (variables, renamings) = unite(&[self, other]);
        let gcd = numbered_gcd(&self.retagged(renamings[0].to_vec()), &other.retagged(renamings[1].to_vec()))?;
        Ok(gcd.retagged(gcd.variables.iter().map(|&number| variables[number as usize].clone()).collect()))
    }

    /// `coefficient` times the lowest power of each chosen variable.
    pub fn common_monomial(&self, chosen: impl Fn(&V) -> bool, coefficient: &Rational) -> Result<Self> {
        let lowest = (0..).zip(self.exponent_ranges()).map(|(variable, (exponent, _))| Power { variable, exponent });
        let mut terms = TermList::default();
        terms.push(
            lowest.filter(|power| power.exponent != 0 && chosen(&self.variables[power.variable as usize])),
            coefficient,
        );
        Self::from_sorted(&self.variables, terms)
    }

    /// A term, and a polynomial with coprime integer coefficients that no variable divides.
    pub fn split_common_term(&self) -> Result<(Self, Self)> {
        let term = self.common_monomial(|_| true, &self.content())?;
        let rest = self.mul(&term.pow(-1)?)?;
        Ok((term, rest))
    }
}

fn numbered_gcd(a: &Poly, b: &Poly) -> Result<Poly> {
    if a.is_zero() || b.is_zero() {
        let only = a.add(b)?;
        return Ok(if only.content().is_negative() { only.neg() } else { only });
    }
    let (a_term, a) = a.split_common_term()?;
    let (b_term, b) = b.split_common_term()?;
    let monomial = |term: &Poly| term.scale(&term.content().inverse()?);
    let number = a_term.content().gcd(&b_term.content());
    let common = monomial(&a_term)?.add(&monomial(&b_term)?)?.common_monomial(|_| true, &number)?;
    stack::deeper(|| primitive_gcd(&a, &b))?.mul(&common)
}

fn one() -> Poly {
    Poly::constant(&Rational::ONE)
}

/// The gcd of the coefficients of all the polynomials as polynomials in the variable with this tag.
fn content_in(polys: &[&Poly], tag: &u32) -> Result<Poly> {
    let mut coefficients = Vec::new();
    for poly in polys {
        match poly.variable_of(tag) {
            Some(variable) => coefficients.extend(poly.coefficients_in(variable)?.into_iter().map(|part| part.1)),
            None => coefficients.push((*poly).clone()),
        }
    }
    coefficients.sort_by_key(Poly::len);
    let mut gcd = Poly::default();
    for coefficient in &coefficients {
        gcd = numbered_gcd(&gcd, coefficient)?;
        if gcd == one() {
            break;
        }
    }
    Ok(gcd)
}

fn primitive_gcd(a: &Poly, b: &Poly) -> Result<Poly> {
    if a.len() == 1 || b.len() == 1 {
        return Ok(one());
    }
    if a == b {
        return Ok(a.clone());
    }
    let only_in = |one: &Poly, other: &Poly| one.variables.iter().find(|tag| other.variable_of(tag).is_none()).cloned();
    if let Some(tag) = only_in(a, b).or_else(|| only_in(b, a)) {
        return content_in(&[a, b], &tag);
    }
    for (attempt, field) in (0..TRIES).zip(Field::below(62)) {
        if let Some(gcd) = try_gcd(a, b, &field, &mut Random(attempt))? {
            return Ok(gcd);
        }
    }
    Err(Error::invalid("no greatest common divisor was found"))
}

/// `a` and `b` have the same variables.
fn try_gcd(a: &Poly, b: &Poly, field: &Field, random: &mut Random) -> Result<Option<Poly>> {
    let Some(mut degrees) = zippel::degree_bounds(a, b, field, random)? else { return Ok(None) };
    if degrees.iter().all(|&degree| degree == 0) {
        return Ok(Some(one()));
    }
    if let Some(absent) = degrees.iter().position(|&degree| degree == 0) {
        return content_in(&[a, b], &a.variables[absent]).map(Some);
    }
    for (divisor, multiple) in [(a, b), (b, a)] {
        let has_the_degrees =
            divisor.exponent_ranges().iter().zip(&degrees).all(|(range, &degree)| range.1 as usize == degree);
        if has_the_degrees && multiple.divide_exactly(divisor)?.is_some() {
            return Ok(Some(divisor.clone()));
        }
    }

    // Images of the gcd are known only up to a factor. Giving them all the leading coefficient
    // gcd(lead a, lead b) makes them images of one multiple of it, so a short one is best.
    let lead_terms = |poly: &Poly| -> Vec<usize> {
        let (ranges, mut counts) = (poly.exponent_ranges(), vec![0; poly.variables.len()]);
        for power in (0..poly.len()).flat_map(|index| poly.monomial(index)) {
            counts[power.variable as usize] += usize::from(power.exponent == ranges[power.variable as usize].1);
        }
        counts
    };
    let (a_terms, b_terms) = (lead_terms(a), lead_terms(b));
    let main = (0..degrees.len()).min_by_key(|&v| (a_terms[v].min(b_terms[v]), !degrees[v])).unwrap_or(0);
    let lead = |poly: &Poly| Ok(poly.coefficients_in(main as u32)?.swap_remove(0).1);
    let lead = lead(a)?.gcd(&lead(b)?)?;
    for (tag, (_, degree)) in lead.variables.iter().zip(lead.exponent_ranges()) {
        degrees[a.variable_of(tag).unwrap_or(0) as usize] += degree as usize;
    }

    let problem = zippel::Problem { a, b, lead: &lead, main, degrees };
    let verify = |multiple: &Poly| -> Result<Option<Poly>> {
        let Some(gcd) = multiple.divide_exactly(&content_in(&[multiple], &a.variables[main])?)? else {
            return Ok(None);
        };
        let divides_both = a.divide_exactly(&gcd)?.is_some() && b.divide_exactly(&gcd)?.is_some();
        Ok(divides_both.then_some(gcd))
    };
    let Some(gcd) = problem.solve(field, random, verify)? else { return Ok(None) };
    let whole = gcd.mul(&content_in(&[a, b], &a.variables[main])?)?;
    whole.scale(&whole.content().inverse()?).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::testing::Recipe;

    #[test]
    fn a_planted_factor_is_found() {
        let mut random = Random(11);
        for round in 0..40 {
            let recipe =
                Recipe { variables: 1 + round % 6, factors: 1 + round as usize % 3, terms: 4, exponents: &[1, 2, 3] };
            let [planted, a] = [[2, 70, 200][round as usize % 3], 5].map(|bits| recipe.poly(&mut random, bits, 0));
            // Whatever divides a and a * a + 1 divides 1.
            let b = a.mul(&a).unwrap().add(&one()).unwrap();
            let found = planted.mul(&a).unwrap().gcd(&planted.mul(&b).unwrap()).unwrap();
            assert!(found == planted || found == planted.neg(), "round {round}");
        }
    }
}
