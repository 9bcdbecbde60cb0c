//! Seeded random polynomials for the kernel's tests.

use dashu_int::{IBig, UBig};

use super::Poly;
use crate::number::Rational;
use crate::random::Random;

pub const EDGE_BITS: [usize; 18] = [1, 8, 28, 30, 31, 32, 58, 61, 62, 63, 63, 64, 65, 126, 127, 128, 400, 3200];

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub variables: u64,
    pub factors: usize,
    pub terms: usize,
    pub exponents: &'static [i32],
}

impl Recipe {
    /// Coefficients lie just under `2^bits`, with either sign.
    pub fn poly(&self, random: &mut Random, bits: usize, denominator_bits: usize) -> Poly {
        let mut sum = Poly::default();
        for _ in 0..self.terms {
            let size = (IBig::ONE << bits) - random.below(2);
            let denominator = (UBig::ONE << denominator_bits) + random.below(denominator_bits as u64);
            let mut term = Poly::constant(&Rational::new(if random.below(3) == 0 { -size } else { size }, denominator));
            for _ in 0..self.factors {
                let variable = random.below(self.variables) as u32;
                let exponent = self.exponents[random.below(self.exponents.len() as u64) as usize];
                term = term.mul(&Poly::power_of(variable, exponent)).unwrap();
            }
            // Like terms are left out, so that the coefficients stay at their edge.
            sum = Some(sum.add(&term).unwrap()).filter(|longer| longer.len() > sum.len()).unwrap_or(sum);
        }
        sum
    }
}
