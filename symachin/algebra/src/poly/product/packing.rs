//! Monomials packed for one product, so that multiplying and comparing them takes a few instructions.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Mul, Not, Shl, Shr, Sub};

use smallvec::SmallVec;

use super::operands::Operands;
use crate::poly::{Power, monomial};

pub const BATCH: usize = 8;
const SHORT: i64 = 15;
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Only keys of products are compared and unpacked; their order is the order of terms.
pub trait Packing: Sync {
    type Key: Clone + Ord + Send + Sync;

    fn row(&self, powers: &[Power]) -> Self::Key;
    fn column(&self, powers: &[Power]) -> Self::Key {
        self.row(powers)
    }
    fn mul(&self, row: &Self::Key, column: &Self::Key) -> Self::Key;
    /// Appends the products with the first `length` columns, and perhaps more, up to `BATCH`. There are that many columns.
    fn mul_batch(&self, row: &Self::Key, columns: &[Self::Key], length: usize, products: &mut Vec<Self::Key>) {
        products.extend(columns[..length].iter().map(|column| self.mul(row, column)));
    }
    /// A hash whose high bits are the good ones.
    fn hash(key: &Self::Key) -> u64;
    /// The key as one word, if it always is one.
    fn word(_: &Self::Key) -> Option<u64> {
        None
    }
    fn unpack(&self, key: &Self::Key, bytes: &mut Vec<u8>);
}

fn mix(hash: u64, word: u64) -> u64 {
    let wide = u128::from(hash ^ word) * u128::from(SPREAD);
    (wide as u64 ^ (wide >> 64) as u64).wrapping_mul(SPREAD)
}

/// A bit field for each variable, in `N` words: for few variables, of any degree.
pub struct Fields<const N: usize> {
    fields: Vec<Field>,
    /// Whether each variable takes one byte to store, and each exponent at most two.
    is_short: bool,
}

struct Field {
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
            fields.push(Field { word, shift, mask: (1 << bits) - 1, lowest });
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

pub trait Word:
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

impl Word for u64 {}
impl Word for u128 {}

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

impl<W: Word> Letters<W> {
    pub fn new(operands: &Operands<'_>) -> Option<Self> {
        let variables = operands.atoms.len() as u32;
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

impl<W: Word> Packing for Letters<W> {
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

/// The factors as they are: for whatever no other packing holds.
pub struct Unpacked;

#[derive(Clone, PartialEq, Eq)]
pub struct Factors(SmallVec<[Power; 6]>);

impl Ord for Factors {
    fn cmp(&self, other: &Self) -> Ordering {
        monomial::compare(&self.0, &other.0)
    }
}

impl PartialOrd for Factors {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Packing for Unpacked {
    type Key = Factors;

    fn row(&self, powers: &[Power]) -> Factors {
        Factors(powers.into())
    }

    fn mul(&self, row: &Factors, column: &Factors) -> Factors {
        let mut product = SmallVec::new();
        monomial::multiply(&row.0, &column.0, &mut product).expect("the exponents were bounded");
        Factors(product)
    }

    fn hash(key: &Factors) -> u64 {
        key.0.iter().map(|power| u64::from(power.variable) << 32 | u64::from(power.exponent as u32)).fold(0, mix)
    }

    fn unpack(&self, key: &Factors, bytes: &mut Vec<u8>) {
        key.0.iter().for_each(|power| power.encode(bytes));
    }
}
