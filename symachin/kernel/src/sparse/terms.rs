//! Terms in three flat arrays, with no allocation per term.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::monomial::{Monomial, Power};
use crate::error::{Error, Limit, Result};
use crate::meter;
use crate::number::{Rational, Repr, limbs};

// The low two bits of a head's coefficient say what the other 62 are.
/// The integer itself.
const INLINE: i64 = 0;
/// The place in `limbs` of an integer below 2^127, in two limbs.
const DOUBLE: i64 = 1;
/// The place of a numerator and a denominator of one limb each.
const FRACTION: i64 = 2;
/// The place of a limb that holds the sign and two lengths, before numerator and denominator.
const LONG: i64 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, packed(4))]
struct TermHead {
    coefficient: i64,
    /// Where the term's monomial ends in `monomials`.
    end: u32,
}

/// To write a term, append its factors to `monomials`, then end it with a coefficient other than 0.
/// Each number has one form, so equal lists of terms are equal as arrays.
#[derive(Clone, Default, Eq)]
pub struct TermList {
    heads: Vec<TermHead>,
    pub(super) monomials: Vec<u8>,
    limbs: Vec<u64>,
    most_limbs: usize,
}

/// Comparing the memory of empty vectors can take a slow path in the C library, and most of these are empty.
impl PartialEq for TermList {
    fn eq(&self, other: &Self) -> bool {
        self.heads == other.heads
            && (self.monomials.is_empty() || self.monomials == other.monomials)
            && (self.limbs.is_empty() || self.limbs == other.limbs)
    }
}

impl Hash for TermList {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.heads.iter().for_each(|head| state.write_i64(head.coefficient));
        state.write(&self.monomials);
        u64::hash_slice(&self.limbs, state);
    }
}

impl TermList {
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn monomial(&self, index: usize) -> Monomial<'_> {
        let start = if index == 0 { 0 } else { self.heads[index - 1].end };
        Monomial(&self.monomials[start as usize..self.heads[index].end as usize])
    }

    pub fn is_empty(&self) -> bool {
        self.heads.is_empty()
    }

    /// The factors of a term, with each variable given the number that `renaming` has for it.
    pub(super) fn renamed<'a>(&'a self, index: usize, renaming: &'a [u32]) -> impl Iterator<Item = Power> + 'a {
        self.monomial(index).map(|power| Power { variable: renaming[power.variable as usize], ..power })
    }

    /// The lowest and highest exponent of each of so many variables, over all terms.
    pub(super) fn exponent_ranges(&self, variables: usize) -> Vec<(i32, i32)> {
        let mut ranges = vec![(i32::MAX, i32::MIN, 0); variables];
        for power in Monomial(&self.monomials) {
            let (low, high, count) = &mut ranges[power.variable as usize];
            (*low, *high) = (power.exponent.min(*low), power.exponent.max(*high));
            *count += 1;
        }
        let with_absences = |(low, high, count): (i32, i32, usize)| {
            if count < self.len() { (low.min(0), high.max(0)) } else { (low, high) }
        };
        ranges.into_iter().map(with_absences).collect()
    }

    /// The coefficient, if it is an integer of at most 61 bits.
    #[inline]
    pub fn inline_coefficient(&self, index: usize) -> Option<i64> {
        let word = self.heads[index].coefficient;
        (word & 3 == INLINE).then_some(word >> 2)
    }

    #[inline]
    pub fn coefficient(&self, index: usize) -> Rational {
        match self.inline_coefficient(index) {
            Some(whole) => Rational(Repr::Small(whole, 1)),
            None => {
                let (numerator, denominator) = self.parts(index);
                Rational::reduced(numerator, denominator)
            }
        }
    }

    pub fn parts(&self, index: usize) -> (IBig, UBig) {
        let word = self.heads[index].coefficient;
        if word & 3 == INLINE {
            return ((word >> 2).into(), UBig::ONE);
        }
        let stored = &self.limbs[(word >> 2) as usize..];
        match word & 3 {
            DOUBLE => ((i128::from(stored[1] as i64) << 64 | i128::from(stored[0])).into(), UBig::ONE),
            FRACTION => ((stored[0] as i64).into(), stored[1].into()),
            _ => {
                let (numerator, rest) = stored[1..].split_at(stored[0] as u32 as usize);
                let denominator = match &rest[..(stored[0] >> 33) as usize] {
                    [] => UBig::ONE,
                    denominator => limbs::to_unsigned(denominator),
                };
                (limbs::to_signed(stored[0] >> 32 & 1 == 1, numerator), denominator)
            }
        }
    }

    /// Whether a term is just variable 0.
    pub fn is_first_variable(&self, index: usize) -> bool {
        self.inline_coefficient(index) == Some(1) && matches!(self.monomial(index).0, [0, 1])
    }

    /// The most limbs in any coefficient.
    pub fn coefficient_limbs(&self) -> usize {
        self.most_limbs.max(1)
    }

    pub fn push(&mut self, powers: impl IntoIterator<Item = Power>, coefficient: &Rational) {
        if !coefficient.is_zero() {
            powers.into_iter().for_each(|power| power.encode(&mut self.monomials));
            self.end_rational(coefficient);
        }
    }

    /// Writes a term with the coefficient that term `index` of `source` has.
    pub fn push_like(&mut self, powers: impl IntoIterator<Item = Power>, source: &Self, index: usize) {
        powers.into_iter().for_each(|power| power.encode(&mut self.monomials));
        match source.inline_coefficient(index) {
            Some(whole) => self.end(whole << 2),
            None => self.end_rational(&source.coefficient(index)),
        }
    }

    /// Copies some terms of `source`, whose variables are numbered as these are.
    pub(super) fn copy(&mut self, source: &Self, indices: Range<usize>) {
        if !source.limbs.is_empty() {
            return indices.for_each(|index| self.push_like(source.monomial(index), source, index));
        }
        let start_of = |index: usize| index.checked_sub(1).map_or(0, |before| source.heads[before].end);
        let (bytes, length) = (start_of(indices.start)..start_of(indices.end), self.monomials.len() as u32);
        self.monomials.extend_from_slice(&source.monomials[bytes.start as usize..bytes.end as usize]);
        self.heads.extend(
            source.heads[indices]
                .iter()
                .map(|head| TermHead { end: (head.end - bytes.start).wrapping_add(length), ..*head }),
        );
    }

    #[inline]
    fn end(&mut self, coefficient: i64) {
        self.heads.push(TermHead { coefficient, end: self.monomials.len() as u32 });
    }

    #[inline]
    fn end_stored(&mut self, tag: i64) {
        self.end((self.limbs.len() as i64) << 2 | tag);
    }

    /// The integer must not be `i128::MIN`.
    #[inline]
    pub(super) fn end_integer(&mut self, whole: i128) {
        if whole.unsigned_abs() < 1 << 61 {
            self.end((whole as i64) << 2);
        } else {
            self.end_stored(DOUBLE);
            self.limbs.extend_from_slice(&[whole as u64, (whole >> 64) as u64]);
        }
    }

    pub(super) fn end_limbs(&mut self, negative: bool, magnitude: &[u64]) {
        let size = match *limbs::trimmed(magnitude) {
            [low] => i128::from(low),
            [low, high] if high >> 63 == 0 => i128::from(high) << 64 | i128::from(low),
            ref long => return self.end_long(negative, long.iter().copied(), std::iter::empty()),
        };
        self.end_integer(if negative { -size } else { size });
    }

    fn end_long(
        &mut self,
        negative: bool,
        numerator: impl ExactSizeIterator<Item = u64>,
        denominator: impl ExactSizeIterator<Item = u64>,
    ) {
        self.end_stored(LONG);
        self.most_limbs = self.most_limbs.max(numerator.len()).max(denominator.len());
        self.limbs.push(numerator.len() as u64 | u64::from(negative) << 32 | (denominator.len() as u64) << 33);
        self.limbs.extend(numerator.chain(denominator));
    }

    pub(super) fn end_rational(&mut self, coefficient: &Rational) {
        match &coefficient.0 {
            Repr::Small(whole, 1) => self.end_integer((*whole).into()),
            Repr::Small(numerator, denominator) => {
                self.end_stored(FRACTION);
                self.limbs.extend([*numerator as u64, *denominator as u64]);
            }
            Repr::Big(parts) => {
                let (numerator, denominator) = &**parts;
                let below = if denominator.is_one() { &[] } else { denominator.as_words() };
                match i128::try_from(numerator) {
                    Ok(whole) if below.is_empty() && whole != i128::MIN => self.end_integer(whole),
                    _ => {
                        let negative = numerator.sign() == Sign::Negative;
                        self.end_long(negative, limbs::of(numerator), limbs::of_words(below));
                    }
                }
            }
        }
    }

    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, other: &Self) {
        let (bytes, limbs) = (self.monomials.len() as u32, (self.limbs.len() as i64) << 2);
        self.heads.extend(other.heads.iter().map(|head| TermHead {
            coefficient: head.coefficient + if head.coefficient & 3 == INLINE { 0 } else { limbs },
            end: head.end.wrapping_add(bytes),
        }));
        self.monomials.extend_from_slice(&other.monomials);
        self.limbs.extend_from_slice(&other.limbs);
        self.most_limbs = self.most_limbs.max(other.most_limbs);
    }

    /// Holds the terms written so far to the limits.
    pub(super) fn check(&self) -> Result<()> {
        meter::check(Limit::Terms, self.len() as u64)?;
        if self.most_limbs > 1 {
            meter::check(Limit::Bits, (self.most_limbs as u64 - 1) * 64 + 1)?;
        }
        if u32::try_from(self.monomials.len()).is_err() {
            return Err(Error::invalid("the result is too large: its factors take over 4 GB"));
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.heads[..]) + self.monomials.len() + size_of_val(&self.limbs[..])) as u64
    }

    /// While terms are being written: holds them to the limits, and makes sure that there is room for them to grow.
    pub(super) fn check_growth(&self) -> Result<()> {
        self.check()?;
        meter::poll()?;
        meter::reserve(self.bytes_of_next_growth())
    }

    /// An array that is nearly full will soon double.
    fn bytes_of_next_growth(&self) -> u64 {
        fn growth<T>(array: &Vec<T>) -> usize {
            if array.len() > array.capacity() / 8 * 7 { size_of_val(&array[..]) } else { 0 }
        }
        (growth(&self.heads) + growth(&self.monomials) + growth(&self.limbs)) as u64
    }

    /// The work of writing these terms.
    pub fn weight(&self) -> u64 {
        (4 * self.heads.len() + self.monomials.len() + 2 * self.limbs.len()) as u64
    }
}
