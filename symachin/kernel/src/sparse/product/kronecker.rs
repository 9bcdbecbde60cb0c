//! Products of high degree in very few variables, as one product of long integers:
//! each monomial that could occur gets a field wide enough for its coefficient.

use dashu_base::Sign;
use dashu_int::IBig;

use super::operands::{Operands, Side};
use crate::error::Result;
use crate::number::limbs;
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
        limbs * (20.0 + 10.0 * limbs.log2())
    }

    pub fn run(&self) -> Result<TermList> {
        // Both factors, the product twice, and the room that multiplying takes.
        crate::meter::reserve(8 * 8 * (self.fields * self.width) as u64)?;
        let integers = self.operands.coefficients.integers();
        let product = self.pack(&self.operands.rows, &integers[0]) * self.pack(&self.operands.columns, &integers[1]);
        let mut digits: Vec<u64> = limbs::of(&product).collect();
        digits.resize(self.fields * self.width, 0);

        // A field with its top bit set is a negative coefficient, which borrowed one from the next.
        let (mut borrowed, mut signs) = (false, Vec::with_capacity(self.fields));
        for field in digits.chunks_mut(self.width) {
            let mut carry = borrowed;
            for limb in field.iter_mut() {
                (*limb, carry) = limb.overflowing_add(carry.into());
            }
            let negative = field[self.width - 1] >> 63 == 1;
            if negative {
                limbs::negate(field);
            }
            borrowed = carry || negative;
            signs.push(negative != (product.sign() == Sign::Negative));
        }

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
        let places = side.map(|powers| powers.iter().map(stride).sum::<usize>() * self.width);
        let mut by_sign = [(); 2].map(|()| vec![0; places[0] + self.width]);
        for (place, coefficient) in places.into_iter().zip(coefficients) {
            let field = &mut by_sign[usize::from(coefficient.sign() == Sign::Negative)][place..];
            field.iter_mut().zip(limbs::of(coefficient)).for_each(|(limb, value)| *limb = value);
        }
        limbs::to_signed(false, &by_sign[0]) + limbs::to_signed(true, &by_sign[1])
    }
}
