//! Monomials packed for one product, so that multiplying and comparing them takes a few instructions.

mod fields;
mod letters;
mod unpacked;

pub use fields::Fields;
pub use letters::Letters;
pub use unpacked::Unpacked;

use crate::sparse::Power;

pub const BATCH: usize = 8;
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
