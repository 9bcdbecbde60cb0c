//! Cantor and Zassenhaus's factorisation modulo a small odd prime.

use crate::dense::residues::{Residues, pay, trimmed};
use crate::error::Result;
use crate::meter;
use crate::number::modular::Narrow;
use crate::random::Random;

/// So many degrees share one gcd.
const DEGREES_AT_ONCE: usize = 12;
/// Up to this, a power by the prime costs less than the matrix that gives it.
const SMALL_PRIME: u64 = 7;

pub struct Splitting {
    pub field: Narrow,
    /// For a degree, the product of all factors that have it.
    parts: Vec<(usize, Residues)>,
}

/// Raising to the power of the prime, modulo a polynomial.
struct Frobenius<'a> {
    field: &'a Narrow,
    modulus: Residues,
    /// The images of 1, x, x^2, ...
    matrix: Vec<u64>,
}

impl<'a> Frobenius<'a> {
    fn new(field: &'a Narrow, modulus: &[u64]) -> Result<Self> {
        let (degree, mut matrix, mut row) = (modulus.len() - 1, Vec::new(), vec![field.one]);
        if field.prime > SMALL_PRIME {
            meter::reserve((8 * degree * degree) as u64)?;
            let step = field.power_modulo(&[0, field.one], field.prime, modulus);
            for count in 1..=degree {
                pay(2 * degree * step.len())?;
                matrix.extend(&row);
                matrix.resize(count * degree, 0);
                row = field.product_modulo(&row, &step, modulus);
            }
        }
        Ok(Self { field, modulus: modulus.to_vec(), matrix })
    }

    fn apply(&self, poly: &[u64]) -> Result<Residues> {
        let (degree, prime) = (self.modulus.len() - 1, self.field.prime as usize);
        pay(2 * degree * degree)?;
        if self.matrix.is_empty() {
            let mut spread = vec![0; prime * poly.len()];
            spread.iter_mut().step_by(prime).zip(poly).for_each(|(place, own)| *place = *own);
            return Ok(self.field.divide(trimmed(spread), &self.modulus).1);
        }
        let mut image = vec![0; degree];
        self.field.add_rows(&mut image, poly, &self.matrix, degree);
        Ok(trimmed(image))
    }
}

impl Splitting {
    /// `x^(p^d) - x` is the product of all irreducible polynomials whose degree divides `d`.
    pub fn by_degrees(field: Narrow, mut rest: Residues) -> Result<Self> {
        let (mut frobenius, x) = (Frobenius::new(&field, &rest)?, [0, field.one]);
        let (mut power, mut degree, mut parts) = (x.to_vec(), 0, Vec::new());
        while 2 * (degree + 1) < rest.len() {
            let (mut differences, mut product) = (Vec::new(), vec![field.one]);
            while differences.len() < DEGREES_AT_ONCE && 2 * (degree + 1) < rest.len() {
                (power, degree) = (frobenius.apply(&power)?, degree + 1);
                let difference = field.divide(field.difference(&power, &x), &rest).1;
                product = field.product_modulo(&product, &difference, &rest);
                differences.push((degree, difference));
            }
            let mut found = field.gcd(rest.clone(), product)?;
            rest = field.divide(rest, &found).0;
            for (own, difference) in differences {
                let part = field.gcd(difference, found.clone())?;
                found = field.divide(found, &part).0;
                parts.extend((part.len() > 1).then_some((own, part)));
            }
            if frobenius.matrix.is_empty() {
                frobenius.modulus.clone_from(&rest);
            }
        }
        parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        Ok(Self { field, parts })
    }

    pub fn count(&self) -> usize {
        self.parts.iter().map(|(degree, part)| (part.len() - 1) / degree).sum()
    }

    /// Modulo each factor, the trace of a random polynomial is a number, and half of the numbers are squares.
    pub fn factors(&self) -> Result<Vec<Residues>> {
        let (field, mut random, mut factors) = (&self.field, Random(1), Vec::new());
        for (degree, part) in &self.parts {
            let (frobenius, mut pieces) = (Frobenius::new(field, part)?, vec![part.clone()]);
            while pieces.len() * degree < part.len() - 1 {
                let start = trimmed((1..part.len()).map(|_| random.below(field.prime)).collect());
                let trace = (1..*degree).try_fold(start.clone(), |sum, _| {
                    frobenius.apply(&sum).map(|image| field.sum(&image, field.one, &start))
                })?;
                for index in 0..pieces.len() {
                    let piece = pieces[index].clone();
                    let character = field.power_modulo(&field.divide(trace.clone(), &piece).1, field.prime / 2, &piece);
                    let squares = field.gcd(piece.clone(), field.difference(&character, &[field.one]))?;
                    if (2..piece.len()).contains(&squares.len()) {
                        pieces[index] = field.divide(piece, &squares).0;
                        pieces.push(squares);
                    }
                }
            }
            factors.extend(pieces);
        }
        Ok(factors)
    }
}
