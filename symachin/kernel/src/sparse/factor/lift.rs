//! Factors in two variables modulo a prime, by Hensel's lifting.
//!
//! Each factor is sought with the leading coefficient of the whole, so that none need be distributed.

use crate::dense::integers::{self, Integers};
use crate::dense::residues::{Residues, pay};
use crate::error::Result;
use crate::number::modular::Narrow;
use crate::random::Random;
use crate::sparse::lifting::{Columns, Problem, Samples, Step};

/// The coefficients of a power series in the distance of the second variable from 1.
type Expansion = Vec<Residues>;

pub struct Factors<'a> {
    pub input: [Columns<'a>; 1],
    pub main: usize,
    pub point: Vec<u64>,
    /// The factors at the point.
    pub images: Vec<Integers>,
}

impl Problem for Factors<'_> {
    fn inputs(&self) -> &[Columns<'_>] {
        &self.input
    }

    fn main(&self) -> usize {
        self.main
    }

    fn degree(&self, variable: usize) -> usize {
        self.input[0].degrees[variable]
    }

    fn point(&self, field: &Narrow, _: &mut Random) -> Vec<u64> {
        self.point.iter().map(|&value| field.element(value)).collect()
    }

    fn start(&self, field: &Narrow, inputs: Vec<Residues>) -> Result<Option<Vec<Residues>>> {
        let lead = inputs[0][inputs[0].len() - 1];
        Ok(Some(
            self.images.iter().map(|image| field.scaled(&field.monic(&integers::modulo(field, image)), lead)).collect(),
        ))
    }

    fn step<'a>(&'a self, field: &'a Narrow, variable: usize, inputs: &'a [Samples], _: &mut Random) -> Step<'a> {
        let (input, length) = (&inputs[0], self.degree(variable) + 1);
        let (outwards, back) =
            (shifted_powers(field, field.one, length), shifted_powers(field, field.neg(field.one), length));
        Box::new(move |sample, mut at_one| {
            pay((length * input.width).pow(2))?;
            let rows = input.rows(sample);
            let coefficient = |order: usize| {
                let (mut row, weight) = (vec![0; input.width], |exponent: &u32| {
                    if order < length { outwards[*exponent as usize * length + order] } else { 0 }
                });
                field.add_rows(&mut row, &Vec::from_iter(input.exponents.iter().map(weight)), &rows, input.width);
                row
            };
            // One order more than a true factor has, as a check.
            let whole: Expansion = (0..=length).map(coefficient).collect();
            let lead = Vec::from_iter(whole.iter().map(|row| row[input.width - 1]));
            let start = Vec::from_iter(
                self.images.iter().flat_map(|image| at_one.split_off(..image.len())).map(|own| field.monic(own)),
            );
            let Some(factors) = lifted(field, &over_series(field, &whole, &lead), start) else { return Ok(None) };
            let mut coefficients = Vec::new();
            for factor in &factors {
                for power in 0..factor[0].len() {
                    let series = Vec::from_iter(factor.iter().map(|row| row.get(power).copied().unwrap_or(0)));
                    let (mut multiple, mut own) = (vec![0; 2 * length + 1], vec![0; length]);
                    field.add_product(&mut multiple, &series, &lead);
                    if multiple[length] != 0 {
                        return Ok(None);
                    }
                    field.add_rows(&mut own, &multiple[..length], &back, length);
                    coefficients.extend(own);
                }
            }
            Ok(Some(coefficients))
        })
    }
}

/// The coefficients of the first powers of `y + shift`, in a square.
fn shifted_powers(field: &Narrow, shift: u64, size: usize) -> Vec<u64> {
    let powers = std::iter::successors(Some(vec![field.one]), |power| Some(field.product(power, &[shift, field.one])));
    powers.take(size).flat_map(|power| power.into_iter().chain(std::iter::repeat(0)).take(size)).collect()
}

fn over_series(field: &Narrow, dividend: &Expansion, divisor: &[u64]) -> Expansion {
    let (scale, mut quotient) = (field.invert(divisor[0]), Expansion::new());
    for row in dividend {
        let mut rest = row.clone();
        for (earlier, &weight) in quotient.iter().rev().zip(&divisor[1..]).filter(|(_, weight)| **weight != 0) {
            field.add_multiple(&mut rest, field.neg(weight), earlier);
        }
        quotient.push(field.scaled(&rest, scale));
    }
    quotient
}

/// The monic factors, one order at a time. `None` unless those of the start are coprime factors.
fn lifted(field: &Narrow, whole: &Expansion, start: Vec<Residues>) -> Option<Vec<Expansion>> {
    if start.iter().any(|factor| factor.last() != Some(&field.one)) || field.product_of_all(&start) != whole[0] {
        return None;
    }
    let numerators = field.partial_fractions(&start)?;
    // Number `i` is the product of the factors before number `i`.
    let mut products: Vec<Expansion> = vec![vec![vec![field.one]]];
    start.iter().for_each(|factor| products.push(vec![field.product(&products[products.len() - 1][0], factor)]));
    let mut factors: Vec<Expansion> = start.into_iter().map(|factor| vec![factor]).collect();
    for (order, wanted) in whole.iter().enumerate().skip(1) {
        products[0].push(Vec::new());
        for (index, factor) in factors.iter().enumerate() {
            let mut known = vec![0; products[index + 1][0].len()];
            (0..order).for_each(|own| field.add_product(&mut known, &products[index][order - own], &factor[own]));
            products[index + 1].push(known);
        }
        let (error, mut change) = (field.difference(wanted, &products[factors.len()][order]), Vec::new());
        for (index, (factor, numerator)) in factors.iter_mut().zip(&numerators).enumerate() {
            let correction = field.product_modulo(&error, numerator, &factor[0]);
            change = field.sum(
                &field.product(&change, &factor[0]),
                field.one,
                &field.product(&products[index][0], &correction),
            );
            field.add_multiple(&mut products[index + 1][order], field.one, &change);
            factor.push(correction);
        }
    }
    Some(factors)
}
