use super::{Packing, mix};
use crate::sparse::Power;
use crate::sparse::product::operands::Operands;

/// A bit field for each variable, in `N` words: for few variables, of any degree.
pub struct Fields<const N: usize> {
    fields: Vec<BitField>,
    /// Whether each variable takes one byte to store, and each exponent at most two.
    is_short: bool,
}

struct BitField {
    word: usize,
    shift: u32,
    mask: u64,
    lowest: i32,
}

impl<const N: usize> Fields<N> {
    pub fn new(operands: &Operands<'_>) -> Option<Self> {
        let (mut word, mut shift) = (0, 64);
        let mut fields = Vec::new();
        for &(lowest, highest) in &operands.ranges {
            let bits = (highest.abs_diff(lowest) | 1).ilog2() + 1;
            if bits > shift {
                (word, shift) = (word + 1, 64);
            }
            if word == N {
                return None;
            }
            shift -= bits;
            fields.push(BitField { word, shift, mask: (1 << bits) - 1, lowest });
        }
        let is_short = fields.len() <= 0x80 && operands.ranges.iter().all(|range| range.0 == 0 && range.1 < 1 << 14);
        Some(Self { fields, is_short })
    }

    /// With no branch on the exponents.
    #[inline]
    fn unpack_short(&self, key: &[u64; N], bytes: &mut Vec<u8>) {
        let mut end = bytes.len();
        for (variables, fields) in (0u32..).step_by(8).zip(self.fields.chunks(8)) {
            bytes.extend_from_slice(&[0; 32]);
            let stored = &mut bytes[..];
            for (variable, field) in (variables..).zip(fields) {
                let exponent = (key[field.word % N] >> field.shift & field.mask) as u32;
                let is_long = u32::from(exponent >= 0x80);
                let encoded = variable | (exponent & 0x7f | is_long << 7) << 8 | exponent >> 7 << 16;
                stored[end..end + 4].copy_from_slice(&encoded.to_le_bytes());
                end += (2 * u32::from(exponent != 0) + is_long) as usize;
            }
        }
        bytes.truncate(end);
    }

    fn add(&self, mut key: [u64; N], variable: usize, exponent: i32) -> [u64; N] {
        let field = &self.fields[variable];
        key[field.word] = key[field.word].wrapping_add((i64::from(exponent) as u64) << field.shift);
        key
    }
}

impl<const N: usize> Packing for Fields<N> {
    type Key = [u64; N];

    /// Rows carry the offset that makes every field of a product positive.
    fn row(&self, powers: &[Power]) -> [u64; N] {
        let lowest = self.fields.iter().map(|field| field.lowest).enumerate();
        lowest.fold(self.column(powers), |key, (variable, lowest)| self.add(key, variable, -lowest))
    }

    fn column(&self, powers: &[Power]) -> [u64; N] {
        powers.iter().fold([0; N], |key, power| self.add(key, power.variable as usize, power.exponent))
    }

    #[inline]
    fn mul(&self, row: &[u64; N], column: &[u64; N]) -> [u64; N] {
        std::array::from_fn(|word| row[word].wrapping_add(column[word]))
    }

    #[inline]
    fn hash(key: &[u64; N]) -> u64 {
        key.iter().copied().fold(0, mix)
    }

    #[inline]
    fn word(key: &[u64; N]) -> Option<u64> {
        (N == 1).then_some(key[0])
    }

    #[inline]
    fn unpack(&self, key: &[u64; N], bytes: &mut Vec<u8>) {
        if self.is_short {
            return self.unpack_short(key, bytes);
        }
        for (variable, field) in (0..).zip(&self.fields) {
            let exponent = ((key[field.word] >> field.shift & field.mask) as i32).wrapping_add(field.lowest);
            if exponent != 0 {
                Power { variable, exponent }.encode(bytes);
            }
        }
    }
}
