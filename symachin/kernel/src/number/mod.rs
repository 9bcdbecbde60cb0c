//! Whole and rational numbers, and residues.

mod convert;
pub(crate) mod limbs;
pub(crate) mod long;
pub(crate) mod modular;
mod primes;
mod rational;
mod roots;
pub(crate) mod vector;

pub use dashu_int::IBig;
pub use primes::factorise;
pub use rational::Rational;
pub(crate) use rational::Repr;
pub use roots::{PrimePower, prime_factors};
