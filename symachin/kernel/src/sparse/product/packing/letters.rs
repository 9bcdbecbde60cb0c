use std::ops::{BitAnd, BitOr, Mul, Not, Shl, Shr, Sub};

use super::{BATCH, Packing, mix};
use crate::sparse::Power;
use crate::sparse::product::operands::Operands;

const SHORT: i64 = 15;

pub trait Bits:
    Copy
    + Ord
    + Send
    + Sync
    + From<u64>
    + Into<u128>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32 = 8 * size_of::<Self>() as u32;
}

impl Bits for u64 {}
impl Bits for u128 {}

/// A monomial spelt out, `a*a*c` as three letters from the top of a word: for many variables and low degree.
/// The first variable is the largest letter, and 0 is no letter. Each letter has a spare bit above it.
pub struct Letters<W> {
    variables: u32,
    degree: i64,
    width: u32,
    /// The lowest bit of every place.
    ones: W,
    /// All bits of the first place.
    first: W,
}

impl<W: Bits> Letters<W> {
    pub fn new(operands: &Operands<'_>) -> Option<Self> {
        let variables = operands.ranges.len() as u32;
        let width = (variables | 1).ilog2() + 2;
        let places = W::BITS / width;
        let ones = (1..=places).fold(W::from(0), |ones, place| ones | W::from(1) << (W::BITS - place * width));
        let first = !W::from(0) << (W::BITS - width);
        (operands.degree <= places.into() && operands.is_polynomial).then_some(Self {
            variables,
            degree: operands.degree,
            width,
            ones,
            first,
        })
    }

    /// Inserts each letter into the keys, comparing it with all places of a key at once.
    #[inline]
    fn insert<const COUNT: usize>(&self, mut letters: W, mut keys: [W; COUNT]) -> [W; COUNT] {
        let spare = self.ones << (self.width - 1);
        while letters != W::from(0) {
            let everywhere = self.first_letter(letters) * self.ones;
            for key in &mut keys {
                let not_less = ((*key | spare) - everywhere) & spare;
                let kept = not_less - (not_less >> (self.width - 1));
                let gap = (kept >> self.width | self.first) & !kept;
                *key = *key & kept | everywhere & gap | (*key & !kept) >> self.width;
            }
            letters = letters << self.width;
        }
        keys
    }

    /// Two bytes for each factor, with no branch on the letters.
    #[inline]
    fn unpack_short(&self, mut rest: W, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.extend_from_slice(&[0; 2 * SHORT as usize + 2]);
        let (factors, _) = bytes[start..].as_chunks_mut::<2>();
        let (mut count, mut exponent) = (0, 0);
        for _ in 0..self.degree {
            let letter = self.first_letter(rest);
            rest = rest << self.width;
            exponent += 1;
            factors[count] = [(self.variables - letter.into() as u32) as u8, exponent];
            let is_last = self.first_letter(rest) != letter;
            count += usize::from(is_last);
            exponent *= u8::from(!is_last);
        }
        bytes.truncate(start + 2 * count);
    }

    #[inline]
    fn first_letter(&self, key: W) -> W {
        key >> (W::BITS - self.width)
    }
}

impl<W: Bits> Packing for Letters<W> {
    type Key = W;

    fn row(&self, powers: &[Power]) -> W {
        let (mut key, mut shift) = (W::from(0), W::BITS);
        for power in powers {
            for _ in 0..power.exponent {
                shift -= self.width;
                key = key | W::from(u64::from(self.variables - power.variable)) << shift;
            }
        }
        key
    }

    #[inline]
    fn mul(&self, row: &W, column: &W) -> W {
        self.insert(*row, [*column])[0]
    }

    #[inline]
    fn mul_batch(&self, row: &W, columns: &[W], _: usize, products: &mut Vec<W>) {
        products
            .extend(columns.first_chunk::<BATCH>().map(|batch| self.insert(*row, *batch)).expect("there is a batch"));
    }

    #[inline]
    fn hash(key: &W) -> u64 {
        let wide: u128 = (*key).into();
        if W::BITS == 64 { mix(0, wide as u64) } else { mix(mix(0, wide as u64), (wide >> 64) as u64) }
    }

    #[inline]
    fn word(key: &W) -> Option<u64> {
        (W::BITS == 64).then_some((*key).into() as u64)
    }

    #[inline]
    fn unpack(&self, key: &W, bytes: &mut Vec<u8>) {
        if self.variables <= 0x80 && self.degree <= SHORT {
            return self.unpack_short(*key, bytes);
        }
        let (mut rest, mut exponent) = (*key, 1);
        while rest != W::from(0) {
            let letter = self.first_letter(rest);
            rest = rest << self.width;
            if self.first_letter(rest) == letter {
                exponent += 1;
            } else {
                Power { variable: self.variables - letter.into() as u32, exponent }.encode(bytes);
                exponent = 1;
            }
        }
    }
}
