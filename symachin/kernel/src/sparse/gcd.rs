//! Greatest common divisors of multivariate polynomials.

use dashu_base::Gcd;

use super::lifting::{self, Columns, Problem, Sampler, Samples, Step, random_element};
use super::{Poly, Power, TermList, Variable, unite};
use crate::dense::residues::Residues;
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::number::modular::Narrow;
use crate::random::Random;
use crate::stack;

/// Each try fails only if a random 50-bit number is a root of some polynomial, or its prime divides some number.
const TRIES: u64 = 200;

impl<V: Variable> Poly<V> {
    /// The gcd over the integers: numbers and monomials in common are part of it. Its first term is positive.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        let (variables, renamings) = unite(&[self, other]);
        let gcd = numbered_gcd(&self.retagged(renamings[0].to_vec()), &other.retagged(renamings[1].to_vec()))?;
        Ok(gcd.tagged_from(&variables))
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
        let rest = if term.as_constant() == Some(Rational::ONE) { self.clone() } else { self.mul(&term.pow(-1)?)? };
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
    stack::deeper(|| primitive_gcd(&a, &b, &mut Narrow::all()))?.mul(&common)
}

fn one() -> Poly {
    Poly::constant(&Rational::ONE)
}

/// The gcd of the coefficients of all the polynomials as polynomials in the variable with this tag.
pub(super) fn content_in(polys: &[&Poly], tag: &u32) -> Result<Poly> {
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

/// Without its content in one variable, and with a positive first term.
pub(super) fn primitive_part(poly: &Poly, tag: &u32) -> Result<Poly> {
    let poly = poly.split_common_term()?.1;
    poly.exact_quotient(&content_in(&[&poly], tag)?)
}

fn primitive_gcd(a: &Poly, b: &Poly, fields: &mut dyn Iterator<Item = Narrow>) -> Result<Poly> {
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
    // A gcd of polynomials in x^k is one in x^k.
    let mut steps = vec![0u32; a.variables.len()];
    for poly in [a, b] {
        for term in 0..poly.len() {
            poly.monomial(term).for_each(|power| {
                steps[power.variable as usize] = steps[power.variable as usize].gcd(power.exponent as u32)
            });
            if steps.iter().all(|step| *step == 1) {
                break;
            }
        }
    }
    let steps: Vec<i32> = steps.into_iter().map(|step| step as i32).collect();
    let numbers = Vec::from_iter(0..steps.len() as u32);
    let deflated = |poly: &Poly| {
        let poly = poly.retagged(numbers.clone());
        if steps.iter().all(|step| *step == 1) {
            Ok(poly)
        } else {
            with_exponents(&poly, |variable, exponent| exponent / steps[variable])
        }
    };
    let both = [deflated(a)?, deflated(b)?];
    for attempt in 0..TRIES {
        if let Some(gcd) = try_gcd(&both, fields, &mut Random(attempt))? {
            return Ok(with_exponents(&gcd, |variable, exponent| exponent * steps[variable])?.tagged_from(&a.variables));
        }
    }
    Err(Error::invalid("no greatest common divisor was found"))
}

/// The change must keep the order of the terms.
fn with_exponents(poly: &Poly, change: impl Fn(usize, i32) -> i32) -> Result<Poly> {
    let changed = |power: Power| Power {
        exponent: change(poly.variables[power.variable as usize] as usize, power.exponent),
        ..power
    };
    let mut terms = TermList::default();
    (0..poly.len()).for_each(|term| terms.push_like(poly.monomial(term).map(changed), &poly.terms, term));
    Poly::from_sorted(&poly.variables, terms)
}

/// For each variable, a bound on the degree of the gcd, which is almost surely reached.
fn degree_bounds(inputs: &[Columns<'_>], field: &Narrow, random: &mut Random) -> Result<Option<Vec<usize>>> {
    let point = Vec::from_iter(inputs[0].degrees.iter().map(|_| random_element(field, random)));
    let (a, b) = (Sampler::new(&inputs[0], *field, &point)?, Sampler::new(&inputs[1], *field, &point)?);
    let degree = |variable| {
        let (a, b) = (a.image_in(variable), b.image_in(variable));
        Ok(if a.last() == Some(&0) { None } else { Some(field.gcd(a, b)?.len() - 1) })
    };
    (0..point.len()).map(degree).collect()
}

/// Both have all the variables from 0 up.
fn try_gcd([a, b]: &[Poly; 2], fields: &mut dyn Iterator<Item = Narrow>, random: &mut Random) -> Result<Option<Poly>> {
    let count = a.variables.len();
    let mut inputs = vec![Columns::new(a, count)?, Columns::new(b, count)?];
    let Some(field) = fields.next() else { return Ok(None) };
    let Some(degrees) = degree_bounds(&inputs, &field, random)? else { return Ok(None) };
    if degrees.iter().all(|&degree| degree == 0) {
        return Ok(Some(one()));
    }
    if let Some(absent) = degrees.iter().position(|&degree| degree == 0) {
        return content_in(&[a, b], &a.variables[absent]).map(Some);
    }
    inputs.sort_by_key(|input| input.degrees.iter().sum::<usize>());
    let (a, b) = (inputs[0].poly, inputs[1].poly);
    if inputs[0].degrees == degrees && b.divide_exactly(a)?.is_some() {
        return Ok(Some(a.clone()));
    }

    let lead_terms = |variable| inputs[0].leading_terms(variable).min(inputs[1].leading_terms(variable));
    let main = (0..count).min_by_key(|&variable| (lead_terms(variable), !degrees[variable])).unwrap_or(0);
    let lead = a.leading_coefficient(main as u32)?.gcd(&b.leading_coefficient(main as u32)?)?;
    let is_cofactor_smaller = 2 * inputs[0].degrees.iter().sum::<usize>() < 3 * degrees.iter().sum::<usize>();
    inputs.push(Columns::new(&lead, count)?);
    let problem = Divisor {
        inputs,
        main,
        degrees: &degrees,
        sought: if is_cofactor_smaller { Sought::Cofactor } else { Sought::Gcd },
    };
    let tag = main as u32;
    let verify = |found: Vec<Poly>| {
        let part = primitive_part(&found[0], &tag)?;
        let gcd = match (a.divide_exactly(&part)?, problem.sought) {
            (None, _) => return Ok(None),
            (Some(_), Sought::Gcd) => part,
            (Some(multiple), Sought::Cofactor) => primitive_part(&multiple, &tag)?,
        };
        Ok((gcd.degree_in(&tag) == degrees[main] && b.divide_exactly(&gcd)?.is_some()).then_some(gcd))
    };
    let Some(gcd) = lifting::solve(&problem, fields, random, verify)? else { return Ok(None) };
    if (0..).zip(&degrees).all(|(tag, degree)| gcd.degree_in(&tag) == *degree) {
        return Ok(Some(gcd));
    }
    gcd.mul(&content_in(&[a, b], &tag)?).map(Some)
}

/// Images of a gcd are known only up to a factor. These multiples have leading coefficients that are known.
#[derive(Clone, Copy)]
enum Sought {
    /// With the gcd of the two leading coefficients as its own.
    Gcd,
    /// Of the first polynomial, with the leading coefficient of that.
    Cofactor,
}

struct Divisor<'a> {
    /// The two polynomials, and the gcd of their leading coefficients.
    inputs: Vec<Columns<'a>>,
    main: usize,
    degrees: &'a [usize],
    sought: Sought,
}

impl Divisor<'_> {
    fn image(&self, field: &Narrow, inputs: &[Residues]) -> Result<Option<Residues>> {
        let gcd = field.gcd(inputs[0].clone(), inputs[1].clone())?;
        Ok((gcd.len() == self.degrees[self.main] + 1 && inputs[0].last() != Some(&0)).then(|| match self.sought {
            Sought::Gcd => field.scaled(&gcd, inputs[2][0]),
            Sought::Cofactor => field.divide(inputs[0].clone(), &gcd).0,
        }))
    }
}

impl Problem for Divisor<'_> {
    fn inputs(&self) -> &[Columns<'_>] {
        &self.inputs
    }

    fn main(&self) -> usize {
        self.main
    }

    fn degree(&self, variable: usize) -> usize {
        let (whole, of_lead) = (self.inputs[0].degrees[variable], self.inputs[2].degrees[variable]);
        whole.min(match self.sought {
            Sought::Gcd => self.degrees[variable] + of_lead,
            Sought::Cofactor => whole - self.degrees[variable] + of_lead,
        })
    }

    fn point(&self, field: &Narrow, random: &mut Random) -> Vec<u64> {
        (0..self.degrees.len())
            .map(|variable| if variable == self.main { field.one } else { random_element(field, random) })
            .collect()
    }

    fn start(&self, field: &Narrow, inputs: Vec<Residues>) -> Result<Option<Vec<Residues>>> {
        Ok(self.image(field, &inputs)?.map(|image| vec![image]))
    }

    /// Brown's dense interpolation in the new variable. The first node is 1, where the values are known.
    fn step<'a>(&'a self, field: &'a Narrow, variable: usize, inputs: &'a [Samples], random: &mut Random) -> Step<'a> {
        let nodes = Vec::from_iter(
            [field.one].into_iter().chain((0..self.degree(variable)).map(|_| random_element(field, random))),
        );
        let basis: Vec<u64> = field.lagrange_basis(&nodes).flatten().collect();
        let powers_for = |input: &Samples, node| {
            Vec::from_iter(input.exponents.iter().map(|&exponent| field.pow(node, exponent.into())))
        };
        let powers: Vec<Vec<_>> =
            nodes[1..].iter().map(|&node| inputs.iter().map(|input| powers_for(input, node)).collect()).collect();
        Box::new(move |sample, at_one| {
            let (rows, mut images) =
                (Vec::from_iter(inputs.iter().map(|input| input.rows(sample))), vec![at_one.to_vec()]);
            for powers in &powers {
                let at_node = |index: usize| {
                    let mut image = vec![0; inputs[index].width];
                    field.add_rows(&mut image, &powers[index], &rows[index], inputs[index].width);
                    image
                };
                let Some(image) = self.image(field, &[0, 1, 2].map(at_node))? else { return Ok(None) };
                images.push(image);
            }
            let mut coefficients = vec![0; at_one.len() * nodes.len()];
            for (unknown, own) in coefficients.chunks_mut(nodes.len()).enumerate() {
                field.add_rows(own, &Vec::from_iter(images.iter().map(|image| image[unknown])), &basis, nodes.len());
            }
            Ok(Some(coefficients))
        })
    }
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

    #[test]
    fn unlucky_primes_and_points_are_survived() {
        let mut random = Random(12);
        for round in 0..60 {
            let recipe = Recipe { variables: 1 + round % 3, factors: 2, terms: 5, exponents: &[1, 2] };
            let [planted, a] = [4, 2].map(|bits| recipe.poly(&mut random, bits, 0).split_common_term().unwrap().1);
            let planted = planted.pow(1 + round as i32 % 4).unwrap();
            // The cofactors are equal modulo each of the small primes, where most points are unlucky too.
            let b = a.add(&Poly::constant(&(5 * 7 * 11 * 13).into())).unwrap().split_common_term().unwrap().1;
            let mut fields = [5, 7, 11, 13, 17, 19, 23, 101].map(Narrow::new).into_iter().chain(Narrow::all());
            assert!(
                primitive_gcd(&planted.mul(&a).unwrap(), &planted.mul(&b).unwrap(), &mut fields).unwrap() == planted,
                "round {round}"
            );
        }
    }
}
