//! Irreducible factors over the rationals.
//!
//! All variables but one are given whole values. The factors of that image are lifted, and multiplied back as a check.
//! Each is then irreducible, because its image is.

mod lift;
#[cfg(test)]
mod tests;

use dashu_int::IBig;
use lift::Factors;

use super::gcd::{content_in, primitive_part};
use super::lifting::{self, Columns, Sampler, random_element};
use super::{Poly, Power, TermList, Variable};
use crate::dense::factor::irreducible_factors;
use crate::dense::integers::{self, Integers};
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::number::modular::Narrow;
use crate::random::Random;
use crate::{meter, stack};

/// The values of a point have this many bits at first, and four more at each new try.
const FIRST_BITS: u32 = 8;

pub struct Factorisation<V> {
    /// A number times powers of variables.
    pub term: Poly<V>,
    /// Irreducible, with coprime whole coefficients and a positive first term.
    pub powers: Vec<(Poly<V>, u32)>,
}

impl<V: Variable> Poly<V> {
    /// Of a polynomial other than 0.
    pub fn factorise(&self) -> Result<Factorisation<V>> {
        let (term, rest) = self.split_common_term()?;
        Ok(Factorisation { term, powers: powers_in(&rest, FIRST_BITS)? })
    }

    /// The irreducible factors, with the variables among them, and the number that is left.
    pub fn irreducible_powers(&self) -> Result<(Rational, Vec<(Self, i32)>)> {
        let Factorisation { term, powers } = self.factorise()?;
        let variables = term
            .monomial(0)
            .map(|power| (Self::power_of(term.variables[power.variable as usize].clone(), 1), power.exponent));
        Ok((
            term.coefficient(0),
            variables.chain(powers.into_iter().map(|(factor, count)| (factor, count as i32))).collect(),
        ))
    }

    /// The coefficients of all powers of a variable from 0 up. It has no negative ones.
    pub fn dense_in(&self, tag: &V) -> Result<Vec<Self>> {
        let Some(variable) = self.variable_of(tag) else { return Ok(vec![self.clone()]) };
        meter::spend(self.degree_in(tag) as u64)?;
        let mut coefficients = vec![Self::default(); self.degree_in(tag) + 1];
        self.coefficients_in(variable)?.into_iter().for_each(|(exponent, part)| coefficients[exponent as usize] = part);
        Ok(coefficients)
    }

    pub(crate) fn derivative(&self, variable: u32) -> Result<Self> {
        let mut terms = TermList::default();
        for term in 0..self.len() {
            let lowered =
                |power: Power| Power { exponent: power.exponent - i32::from(power.variable == variable), ..power };
            let coefficient = &self.coefficient(term) * &i64::from(self.monomial(term).exponent_of(variable)).into();
            terms.push(self.monomial(term).map(lowered).filter(|power| power.exponent != 0), &coefficient);
        }
        Self::from_sorted(&self.variables, terms)
    }
}

/// Of a polynomial whose terms have nothing in common.
fn powers_in<V: Variable>(poly: &Poly<V>, first_bits: u32) -> Result<Vec<(Poly<V>, u32)>> {
    if poly.len() == 1 {
        return Ok(Vec::new());
    }
    let numbered = poly.retagged(Vec::from_iter(0..poly.variables.len() as u32));
    let powers = stack::deeper(|| numbered_powers(&numbered, first_bits))?;
    Ok(powers.into_iter().map(|(factor, count)| (factor.tagged_from(&poly.variables), count)).collect())
}

fn numbered_powers(poly: &Poly, first_bits: u32) -> Result<Vec<(Poly, u32)>> {
    let columns = Columns::new(poly, poly.variables.len())?;
    let rank = |variable: &usize| {
        (columns.degrees[*variable] > 1, columns.leading_terms(*variable), columns.degrees[*variable])
    };
    let main = (0..poly.variables.len()).min_by_key(rank).unwrap_or(0);
    let content = content_in(&[poly], &(main as u32))?;
    if content.len() > 1 {
        return Ok([powers_in(&content, first_bits)?, powers_in(&poly.exact_quotient(&content)?, first_bits)?].concat());
    }
    if columns.degrees[main] == 1 {
        return Ok(vec![(poly.clone(), 1)]);
    }
    let mut repeated = if has_square_free_image(&columns, main)? {
        Poly::constant(&Rational::ONE)
    } else {
        poly.gcd(&poly.derivative(main as u32)?)?
    };
    if repeated.len() == 1 {
        return Ok(distinct_factors(columns, main, first_bits)?.into_iter().map(|factor| (factor, 1)).collect());
    }
    let mut powers = powers_in(&poly.exact_quotient(&repeated)?, first_bits)?;
    for (factor, count) in &mut powers {
        while let Some(quotient) = repeated.divide_exactly(factor)? {
            (repeated, *count) = (quotient, *count + 1);
        }
    }
    Ok(powers)
}

fn has_square_free_image(columns: &Columns<'_>, main: usize) -> Result<bool> {
    let (field, mut random) = (Narrow::first(), Random(0));
    let point = Vec::from_iter(columns.degrees.iter().map(|_| random_element(&field, &mut random)));
    let image = Sampler::new(columns, field, &point)?.image_in(main);
    Ok(image.last() != Some(&0) && field.is_square_free(&image)?)
}

/// Of a polynomial with no repeated factor, and none that lacks the main variable.
fn distinct_factors(columns: Columns<'_>, main: usize, first_bits: u32) -> Result<Vec<Poly>> {
    let (poly, mut random, mut fields) = (columns.poly, Random(1), Narrow::all());
    let mut problem = Factors { input: [columns], main, point: Vec::new(), images: Vec::new() };
    for bits in (first_bits..first_bits + 400).step_by(4).map(|bits| bits.min(48)) {
        problem.point = (0..poly.variables.len())
            .map(|variable| if variable == main { 1 } else { 2 + random.below(1 << bits) })
            .collect();
        let image = image_at(&problem.input[0], main, &problem.point)?;
        let Some(field) = fields.next() else { break };
        if image[0].is_zero()
            || field.element_of_big(&image[image.len() - 1]) == 0
            || !field.is_square_free(&integers::modulo(&field, &image))?
        {
            continue;
        }
        problem.images = irreducible_factors(integers::primitive(image))?;
        if problem.images.len() == 1 {
            return Ok(vec![poly.clone()]);
        }
        if poly.variables.len() == 1 {
            return problem.images.iter().map(|factor| in_one_variable(factor)).collect();
        }
        let verify = |multiples: Vec<Poly>| {
            let factors = multiples
                .iter()
                .map(|multiple| primitive_part(multiple, &(main as u32)))
                .collect::<Result<Vec<_>>>()?;
            let product =
                factors.iter().try_fold(Poly::constant(&Rational::ONE), |product, factor| product.mul(factor))?;
            Ok((product == *poly).then_some(factors))
        };
        if let Some(factors) = lifting::solve(&problem, &mut fields, &mut random, verify)? {
            return Ok(factors);
        }
    }
    Err(Error::invalid("no factorisation was found"))
}

/// Only the variables in which a term differs from the one before it are multiplied in anew.
fn image_at(columns: &Columns<'_>, main: usize, point: &[u64]) -> Result<Integers> {
    let poly = columns.poly;
    let mut powers = Vec::new();
    for (&value, &degree) in point.iter().zip(&columns.degrees) {
        meter::reserve(degree as u64 * degree as u64 * u64::from(value.ilog2()) / 16)?;
        powers
            .push(Vec::from_iter(std::iter::successors(Some(IBig::ONE), |power| Some(power * value)).take(degree + 1)));
    }
    let (mut image, mut prefixes) = (vec![IBig::ZERO; columns.degrees[main] + 1], Vec::<(Power, IBig)>::new());
    for term in 0..poly.len() {
        meter::spend(40)?;
        let others = poly.monomial(term).filter(|power| power.variable as usize != main);
        prefixes.truncate(others.clone().zip(&prefixes).take_while(|(power, known)| *power == known.0).count());
        for power in others.skip(prefixes.len()) {
            let own = &powers[power.variable as usize][power.exponent as usize];
            prefixes.push((power, prefixes.last().map_or_else(|| own.clone(), |known| &known.1 * own)));
        }
        let value = poly.terms.parts(term).0 * prefixes.last().map_or(&IBig::ONE, |known| &known.1);
        image[poly.monomial(term).exponent_of(main as u32) as usize] += value;
    }
    Ok(image)
}

fn in_one_variable(coefficients: &[IBig]) -> Result<Poly> {
    let mut terms = TermList::default();
    for (exponent, coefficient) in coefficients.iter().enumerate().rev() {
        terms.push(
            (exponent > 0).then_some(Power { variable: 0, exponent: exponent as i32 }),
            &coefficient.clone().into(),
        );
    }
    Poly::from_sorted(&[0], terms)
}
