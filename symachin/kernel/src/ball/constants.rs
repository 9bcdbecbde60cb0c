//! Pi and the logarithm of two, by binary splitting (Haible and Papanikolaou).

use std::sync::OnceLock;

use dashu_int::IBig;

use super::{Ball, Bound, GUARD_BITS, afford};
use crate::error::{Limit, Result};
use crate::meter;

/// One value for each power of two of precision, so that a result does not depend on what was asked before.
type Cache = [OnceLock<Ball>; usize::BITS as usize];

/// Machin's formula.
pub fn pi(precision: usize) -> Result<Ball> {
    static CACHE: Cache = [const { OnceLock::new() }; usize::BITS as usize];
    cached(&CACHE, precision, |bits| arc_of_inverse(5, -1, bits) * 16 - arc_of_inverse(239, -1, bits) * 4)
}

/// `2 atanh(1/3)`.
pub fn log_two(precision: usize) -> Result<Ball> {
    static CACHE: Cache = [const { OnceLock::new() }; usize::BITS as usize];
    cached(&CACHE, precision, |bits| arc_of_inverse(3, 1, bits) * 2)
}

fn cached(cache: &Cache, precision: usize, compute: fn(usize) -> Ball) -> Result<Ball> {
    meter::check(Limit::Bits, precision as u64 / 64)?;
    let bits = precision.next_power_of_two();
    afford(4, bits)?;
    Ok(cache[bits.ilog2() as usize].get_or_init(|| compute(bits + GUARD_BITS)).with_precision(precision))
}

/// Some terms of the sum of `1 / ((2k + 1) ratio^k)`, over the power of the ratio at which they start:
/// `numerator / (odds * power)`, where `power` is the ratio to the number of terms.
struct PartialSum {
    numerator: IBig,
    odds: IBig,
    power: IBig,
}

fn partial_sum(ratio: i64, terms: std::ops::Range<usize>) -> PartialSum {
    if terms.len() == 1 {
        return PartialSum { numerator: ratio.into(), odds: (2 * terms.start + 1).into(), power: ratio.into() };
    }
    let middle = terms.start + terms.len() / 2;
    let (early, late) = (partial_sum(ratio, terms.start..middle), partial_sum(ratio, middle..terms.end));
    PartialSum {
        numerator: early.numerator * &late.odds * &late.power + late.numerator * &early.odds,
        odds: early.odds * late.odds,
        power: early.power * late.power,
    }
}

/// `atanh(1/n)` for the sign 1, and `atan(1/n)` for -1. What is left out is below `n^(-2 terms)`.
fn arc_of_inverse(n: i64, sign: i64, precision: usize) -> Ball {
    let terms = precision / (n * n).ilog2() as usize + 1;
    let PartialSum { numerator, odds, power } = partial_sum(sign * n * n, 0..terms);
    let sum = Ball::whole(numerator, precision) / Ball::whole(odds * power * n, precision);
    sum.widened(&Bound::two_to(-(precision as i64)))
}
