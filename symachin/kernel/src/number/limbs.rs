//! Magnitudes as slices of 64-bit limbs, lowest first, whatever the machine's word is.

use dashu_base::Sign;
use dashu_int::{IBig, UBig, Word};

const WORDS_PER_LIMB: usize = (u64::BITS / Word::BITS) as usize;

pub fn bits(number: &IBig) -> usize {
    let words = number.as_sign_words().1;
    words.last().map_or(0, |top| words.len() * Word::BITS as usize - top.leading_zeros() as usize)
}

pub fn of_words(words: &[Word]) -> impl ExactSizeIterator<Item = u64> {
    let join = |limb: u64, word: &Word| limb.wrapping_shl(Word::BITS) | u128::from(*word) as u64;
    words.chunks(WORDS_PER_LIMB).map(move |chunk| chunk.iter().rev().fold(0, join))
}

pub fn of(number: &IBig) -> impl ExactSizeIterator<Item = u64> {
    of_words(number.as_sign_words().1)
}

#[cfg(target_pointer_width = "64")]
pub fn as_slice(number: &IBig) -> std::borrow::Cow<'_, [u64]> {
    number.as_sign_words().1.into()
}

#[cfg(not(target_pointer_width = "64"))]
pub fn as_slice(number: &IBig) -> std::borrow::Cow<'_, [u64]> {
    of(number).collect()
}

#[cfg(target_pointer_width = "64")]
pub fn to_unsigned(limbs: &[u64]) -> UBig {
    UBig::from_words(limbs)
}

#[cfg(not(target_pointer_width = "64"))]
pub fn to_unsigned(limbs: &[u64]) -> UBig {
    UBig::from_le_bytes(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

pub fn to_signed(negative: bool, limbs: &[u64]) -> IBig {
    IBig::from_parts(Sign::from(negative), to_unsigned(limbs))
}

pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// `sum += a * b`. The result must fit.
#[inline]
pub fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (shift, &factor) in a.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(b.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(b) {
            let wide = u128::from(factor) * u128::from(other) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        for limb in high {
            let (next, overflowed) = limb.overflowing_add(carry);
            (*limb, carry) = (next, 1);
            if !overflowed {
                break;
            }
        }
    }
}

/// `number = number * factor + addend`.
pub fn multiply_add(number: &mut Vec<u64>, factor: u64, addend: u64) {
    let mut carry = addend;
    for limb in number.iter_mut() {
        let wide = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        (*limb, carry) = (wide as u64, (wide >> 64) as u64);
    }
    if carry != 0 {
        number.push(carry);
    }
}

/// `a = |a - b|`, for equal lengths. Returns whether `a - b` is negative.
pub fn subtract(a: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for (limb, &other) in a.iter_mut().zip(b) {
        let (partial, first) = limb.overflowing_sub(other);
        let (difference, second) = partial.overflowing_sub(u64::from(borrow));
        (*limb, borrow) = (difference, first | second);
    }
    if borrow {
        negate(a);
    }
    borrow
}

/// The two's complement.
pub fn negate(number: &mut [u64]) {
    let mut carry = true;
    for limb in number {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}
