//! Roots of numbers that come out exactly, and the small primes that tell which do.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;

use super::Rational;
use crate::error::Result;
use crate::meter;

const LARGEST_TRIAL_DIVISOR: u32 = 1 << 16;

pub struct PrimePower {
    pub prime: Rational,
    /// Negative for a factor of the denominator.
    pub multiplicity: i64,
}

/// The small primes in a number's size, and what is left as a power of one more base, which may be composite.
pub fn prime_factors(number: &Rational) -> Result<Vec<PrimePower>> {
    let mut factors = Vec::new();
    for (mut rest, sign) in [(number.numerator().unsigned_abs(), 1), (number.denominator(), -1)] {
        for divisor in std::iter::once(2).chain((3..LARGEST_TRIAL_DIVISOR).step_by(2)) {
            if rest < UBig::from(divisor * divisor) {
                break;
            }
            meter::spend(1 + rest.bit_len() as u64 / 128)?;
            if &rest % divisor == 0 {
                let count = rest.remove(&divisor.into()).unwrap_or(0);
                factors.push(PrimePower { prime: i64::from(divisor).into(), multiplicity: sign * count as i64 });
            }
        }
        let mut multiplicity = sign;
        for degree in [2, 3, 5, 7] {
            while rest.bit_len() > 16 * degree
                && let Some(root) = whole_root(&rest, degree)
            {
                rest = root;
                multiplicity *= degree as i64;
            }
        }
        if !rest.is_one() {
            factors.push(PrimePower { prime: rest.into(), multiplicity });
        }
    }
    Ok(factors)
}

fn whole_root(number: &UBig, degree: usize) -> Option<UBig> {
    if number.bit_len() <= 1 {
        return Some(number.clone());
    }
    if number.bit_len() < degree {
        return None;
    }
    let root = number.nth_root(degree);
    (root.pow(degree) == *number).then_some(root)
}

impl Rational {
    /// The root of a number that is not negative, if it is rational.
    pub fn exact_root(&self, degree: usize) -> Option<Self> {
        let numerator = whole_root(&UBig::try_from(self.numerator()).ok()?, degree)?;
        let denominator = whole_root(&self.denominator(), degree)?;
        Some(Self::reduced(numerator.into(), denominator))
    }
}
