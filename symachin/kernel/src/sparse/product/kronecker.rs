//! Products of high degree in very few variables, as one product of long integers:
//! each monomial that could occur gets a field wide enough for its coefficient.

use dashu_int::IBig;

use super::operands::{Operands, Side};
use crate::error::Result;
use crate::number::long;
use crate::sparse::{Power, TermList};

const MOST_LIMBS: u64 = 1 << 26;

pub struct Plan<'a> {
    operands: &'a Operands<'a>,
    /// For each variable, the fields from one exponent to the next.
    strides: Vec<usize>,
    fields: usize,
    /// The limbs in a field.
    width: usize,
}

impl<'a> Plan<'a> {
    pub fn new(operands: &'a Operands<'a>) -> Option<Self> {
        let bits = operands.coefficients.bits?;
        let width = bits / 64 + 1;
        let (mut strides, mut fields) = (operands.radices(), 1u64);
        for stride in strides.iter_mut().rev() {
            fields = fields.checked_mul(std::mem::replace(stride, fields))?;
        }
        let fits = operands.blocks.len() == 1 && fields <= MOST_LIMBS / width as u64 && operands.is_polynomial;
        let strides = strides.into_iter().map(|stride| stride as usize).collect();
        fits.then_some(Self { operands, strides, fields: fields as usize, width })
    }

    pub fn cost(&self) -> f64 {
        let limbs = (self.fields * self.width) as f64;
        limbs * (40.0 + 3.0 * limbs.log2())
    }

    pub fn run(&self) -> Result<TermList> {
        // Both factors, the product twice, and the room that multiplying takes.
        crate::meter::reserve(8 * 8 * (self.fields * self.width) as u64)?;
        let integers = self.operands.coefficients.integers();
        let product = long::product(
            &self.pack(&self.operands.rows, &integers[0]),
            &self.pack(&self.operands.columns, &integers[1]),
        )?;
        let (digits, signs) = long::unpack(&product, self.fields, self.width);

        let mut terms = TermList::default();
        for (place, field) in digits.chunks(self.width).enumerate().rev() {
            if field.iter().any(|&limb| limb != 0) {
                let mut rest = place;
                for (variable, stride) in (0..).zip(&self.strides) {
                    if rest >= *stride {
                        Power { variable, exponent: (rest / stride) as i32 }.encode(&mut terms.monomials);
                        rest %= stride;
                    }
                }
                self.operands.coefficients.output.limbs(signs[place], field, &mut terms);
            }
        }
        Ok(terms)
    }

    fn pack(&self, side: &Side<'_>, coefficients: &[IBig]) -> IBig {
        let stride = |power: &Power| power.exponent as usize * self.strides[power.variable as usize];
        let places = side.map(|powers| powers.iter().map(stride).sum::<usize>());
        long::pack(places.iter().copied().zip(coefficients), places[0] + 1, self.width)
    }
}
