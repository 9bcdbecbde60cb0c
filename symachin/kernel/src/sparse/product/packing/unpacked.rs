use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Packing, mix};
use crate::sparse::{Power, monomial};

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
