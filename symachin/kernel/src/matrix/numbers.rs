//! Matrices of rational numbers, modulo many primes.

use dashu_base::{BitTest, DivRem, Gcd};
use dashu_int::{IBig, UBig};

use super::echelon::Echelon;
use super::lifting;
use crate::dense::integers::{self, Integers};
use crate::dense::residues::pay;
use crate::error::{Limit, Result};
use crate::number::modular::{Field, NARROW_BITS, Narrow, Remainders};
use crate::number::{Rational, limbs};
use crate::{meter, parallel};

/// A fraction is believed if it is so many bits shorter than the modulus.
const SPARE_BITS: usize = 24;

/// From this size on, finding a divisor of the determinant costs less than the primes that it spares.
const LEAST_FOR_LIFTING: usize = if cfg!(test) { 3 } else { 60 };

/// With each row times its common denominator.
struct Whole {
    entries: Integers,
    /// The same, if they all fit a word.
    short: Option<Vec<i64>>,
    size: usize,
    width: usize,
    denominators: Vec<UBig>,
}

struct Image {
    field: Narrow,
    determinant: u64,
    solution: Vec<u64>,
}

impl Whole {
    fn new(rows: &[Vec<Rational>]) -> Result<Self> {
        let (mut entries, mut denominators) = (Vec::new(), Vec::new());
        for row in rows {
            let lcm = |common: UBig, own: UBig| (&own / (&common % &own).gcd(&own)) * common;
            let common = row.iter().filter(|own| !own.is_integer()).map(Rational::denominator).fold(UBig::ONE, lcm);
            meter::spend((row.len() * (10 + common.bit_len() / 16)) as u64)?;
            let whole = |own: &Rational| match common.is_one() {
                true => own.numerator(),
                false => own.numerator() * (&common / own.denominator()),
            };
            entries.extend(row.iter().map(whole));
            denominators.push(common);
        }
        let short = entries.iter().map(|own| i64::try_from(own).ok()).collect();
        Ok(Self { entries, short, size: rows.len(), width: rows[0].len(), denominators })
    }

    /// Hadamard's bound on every minor.
    fn minor_bits(&self) -> Result<usize> {
        let length = |row: &[IBig]| 0.5 * row.iter().map(IBig::sqr).sum::<UBig>().bit_len() as f64;
        let bits = self.entries.chunks(self.width).map(length).sum::<f64>() + 4.0;
        meter::check(Limit::Bits, bits as u64)?;
        Ok(bits as usize)
    }

    fn echelon(&self, field: Narrow, searched: usize) -> Echelon {
        let entries = match &self.short {
            Some(short) => short.iter().map(|&own| field.element_of_signed(own)).collect(),
            None => self.entries.iter().map(|own| field.element_of_big(own)).collect(),
        };
        Echelon::new(field, entries, self.width, searched)
    }

    fn images(&self, fields: &[Narrow]) -> Result<Vec<Image>> {
        let products = fields.len() * self.entries.len() * (self.size / 3 + 8 + integers::height(&self.entries) / 32);
        pay(products)?;
        meter::reserve(8 * (fields.len() * (self.size * (self.width - self.size) + fields.len())) as u64)?;
        parallel::map(fields.len(), 0.3 * products as f64, |index| {
            let echelon = self.echelon(fields[index], self.size);
            let determinant = echelon.determinant();
            Image {
                field: fields[index],
                determinant,
                solution: if determinant == 0 { Vec::new() } else { echelon.solution() },
            }
        })
    }
}

fn primes_for(bits: usize) -> usize {
    (bits as f64 / (f64::from(NARROW_BITS) - 0.01)) as usize + 1
}

fn wide_fields(images: &[Image]) -> Vec<Field> {
    images.iter().map(|image| Field::new(image.field.prime)).collect()
}

/// Of a square matrix with at least one row.
pub fn determinant(rows: &[Vec<Rational>]) -> Result<Rational> {
    let matrix = Whole::new(rows)?;
    let bits = matrix.minor_bits()?;
    let divisor = match &matrix.short {
        Some(short) if matrix.size >= LEAST_FOR_LIFTING => lifting::divisor_of_determinant(short, matrix.size, bits)?,
        _ => None,
    };
    let divisor = IBig::from(divisor.unwrap_or(UBig::ONE));
    let fields = Narrow::all().filter(|field| field.element_of_big(&divisor) != 0);
    let images = matrix.images(&Vec::from_iter(fields.take(primes_for(bits + 1 - limbs::bits(&divisor)))))?;
    let quotient = |Image { field, determinant, .. }: &Image| {
        field.mul(*determinant, field.invert(field.element_of_big(&divisor)))
    };
    let whole = Remainders::new(&wide_fields(&images)).number(images.iter().map(quotient)) * divisor;
    Ok(Rational::new(whole, matrix.denominators.into_iter().product()))
}

/// For a square matrix followed by right sides. `None` if it is singular.
/// Primes are added until the solution can be read off, which is often long before Cramer's rule would allow.
pub fn solve(rows: &[Vec<Rational>]) -> Result<Option<Vec<Vec<Rational>>>> {
    let (matrix, mut fields) = (Whole::new(rows)?, Narrow::all());
    let (most, mut images, mut tried) = (primes_for(matrix.minor_bits()?), Vec::<Image>::new(), 0);
    let (numerators, denominator) = loop {
        let more = Vec::from_iter(fields.by_ref().take((2 + images.len() / 2).min(most - images.len())));
        tried += more.len();
        images.extend(matrix.images(&more)?.into_iter().filter(|image| image.determinant != 0));
        if images.is_empty() && tried >= most {
            return Ok(None);
        }
        if let Some(found) = read_off(&matrix, &images, images.len() == most)? {
            break found;
        }
    };
    let fraction = |numerator: &IBig| {
        meter::spend(10 + (limbs::bits(&denominator) as u64 / 64).pow(2))?;
        Rational::from(numerator.clone()).divide(&denominator.clone().into())
    };
    let sides = matrix.width - matrix.size;
    (0..matrix.size)
        .map(|row| numerators[row * sides..][..sides].iter().map(fraction).collect())
        .collect::<Result<_>>()
        .map(Some)
}

/// Numerators and their denominator. They solve the system modulo the primes, and so exactly if both sides are below that.
fn read_off(matrix: &Whole, images: &[Image], are_enough: bool) -> Result<Option<(Integers, IBig)>> {
    let Some(first) = images.first() else { return Ok(None) };
    let fields = wide_fields(images);
    let (remainders, modulus) =
        (Remainders::new(&fields), fields.iter().map(|field| UBig::from(field.prime)).product::<UBig>());
    let spare = (integers::height(&matrix.entries) + matrix.width.ilog2() as usize + 4).max(SPARE_BITS);
    let fits = |number: &IBig| are_enough || limbs::bits(number) + spare < modulus.bit_len();
    let mut denominator =
        if are_enough { remainders.number(images.iter().map(|image| image.determinant)) } else { IBig::ONE };
    let elements_of = |number: &IBig| Vec::from_iter(images.iter().map(|image| image.field.element_of_big(number)));
    let (mut scales, mut numerators) = (elements_of(&denominator), Integers::new());
    for entry in 0..first.solution.len() {
        pay(images.len() * images.len())?;
        let mut numerator = remainders
            .number(images.iter().zip(&scales).map(|(image, &scale)| image.field.mul(image.solution[entry], scale)));
        if !fits(&numerator) {
            let Some((above, below)) = as_fraction(numerator, &modulus, spare)? else { return Ok(None) };
            numerators.iter_mut().for_each(|earlier| *earlier *= &below);
            (numerator, denominator) = (above, denominator * below);
            scales = elements_of(&denominator);
        }
        if !fits(&denominator) {
            return Ok(None);
        }
        numerators.push(numerator);
    }
    Ok(numerators.iter().all(fits).then_some((numerators, denominator)))
}

/// The first fraction for a residue that Euclid's algorithm passes whose two parts together leave the spare bits.
fn as_fraction(residue: IBig, modulus: &UBig, spare: usize) -> Result<Option<(IBig, IBig)>> {
    let (mut before, mut now) = ((IBig::from(modulus.clone()), IBig::ZERO), (residue, IBig::ONE));
    while !now.0.is_zero() {
        meter::spend(10 + modulus.bit_len() as u64 / 64)?;
        if limbs::bits(&now.0) + limbs::bits(&now.1) + spare < modulus.bit_len() {
            return Ok(Some(now));
        }
        let (quotient, rest) = before.0.div_rem(&now.0);
        let next = (rest, before.1 - quotient * &now.1);
        before = std::mem::replace(&mut now, next);
    }
    Ok(None)
}

/// The rows that do not depend on earlier ones modulo one prime, and as many columns that make a regular matrix with them.
/// So they are independent, and almost surely span the others.
pub fn independent_rows(rows: &[Vec<Rational>]) -> Result<(Vec<usize>, Vec<usize>)> {
    let matrix = Whole::new(rows)?;
    pay(matrix.entries.len() * matrix.size.min(matrix.width))?;
    let Echelon { rows, mut columns, .. } = matrix.echelon(Narrow::first(), matrix.width);
    columns.truncate(rows.len());
    Ok((rows, columns))
}
