//! A large divisor of a determinant: the denominator of an unknown of a linear system, which Dixon's lifting gives
//! digit by digit (Abbott, Bronstein and Mulders, "Fast deterministic computation of determinants of dense matrices").

use dashu_base::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::echelon::Echelon;
use crate::dense::residues::pay;
use crate::error::Result;
use crate::number::limbs;
use crate::number::modular::Narrow;
use crate::random::Random;

/// The right side has entries below 2 to this power.
const SIDE_BITS: usize = 8;

/// Of a square matrix, row by row, whose minors are below `2^minor_bits`. `None` if its rows are too long for the
/// rests to fit a word, or the first prime divides the determinant.
pub fn divisor_of_determinant(entries: &[i64], size: usize, minor_bits: usize) -> Result<Option<UBig>> {
    if entries.iter().any(|entry| entry.unsigned_abs() >= (1 << 61) / size as u64) {
        return Ok(None);
    }
    let field = Narrow::first();
    let Some(inverse) = inverse(field, entries, size)? else { return Ok(None) };
    // By Cramer's rule.
    let numerator_bits = minor_bits + SIDE_BITS + size.ilog2() as usize + 1;
    let columns = Vec::from_iter((0..size * size).map(|place| entries[place % size * size + place / size]));
    let mut random = Random(1);
    let mut rest = Vec::from_iter((0..size).map(|_| random.below(1 << SIDE_BITS) as i64));

    // The row of unknowns times the matrix is the right side.
    let (mut residue, mut modulus) = (UBig::ZERO, UBig::ONE);
    while modulus.bit_len() < numerator_bits + minor_bits + 2 {
        pay(2 * entries.len())?;
        let (weights, mut digits) =
            (Vec::from_iter(rest.iter().map(|&own| field.element_of_signed(own))), vec![0; size]);
        field.add_rows(&mut digits, &weights, &inverse, size);
        digits.iter_mut().for_each(|digit| *digit = field.residue(*digit));
        for (own, column) in rest.iter_mut().zip(columns.chunks(size)) {
            // The prime divides what is left, and the quotient fits a word. So the low words are enough.
            let products = digits.iter().zip(column).map(|(&digit, &entry)| (digit as i64).wrapping_mul(entry));
            *own = products.fold(*own, i64::wrapping_sub).wrapping_mul(field.inverse as i64);
        }
        residue += &modulus * digits[0];
        modulus *= field.prime;
    }
    denominator(residue, modulus, numerator_bits).map(Some)
}

fn inverse(field: Narrow, entries: &[i64], size: usize) -> Result<Option<Vec<u64>>> {
    pay(2 * entries.len() * size)?;
    let mut beside_identity = Vec::with_capacity(2 * entries.len());
    for (index, row) in entries.chunks(size).enumerate() {
        beside_identity.extend(row.iter().map(|&own| field.element_of_signed(own)));
        beside_identity.extend((0..size).map(|column| if column == index { field.one } else { 0 }));
    }
    let echelon = Echelon::new(field, beside_identity, 2 * size, size);
    Ok((echelon.determinant() != 0).then(|| echelon.solution()))
}

/// Of the one fraction with a numerator so short that has this residue.
fn denominator(residue: UBig, modulus: UBig, numerator_bits: usize) -> Result<UBig> {
    let (mut remainders, mut factors) = ([modulus, residue], [IBig::ZERO, IBig::ONE]);
    while remainders[1].bit_len() > numerator_bits {
        pay(8 * limbs::of(&factors[1]).len() + 100)?;
        let ([earlier, later], [earlier_factor, later_factor]) = (remainders, factors);
        let (quotient, rest) = earlier.div_rem(&later);
        let factor = earlier_factor - quotient * &later_factor;
        (remainders, factors) = ([later, rest], [later_factor, factor]);
    }
    let below = (&factors[1]).unsigned_abs();
    Ok(&below / (&below).gcd(&remainders[1]))
}
