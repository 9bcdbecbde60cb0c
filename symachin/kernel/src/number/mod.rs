//! Whole and rational numbers, and residues.

mod convert;
pub(crate) mod limbs;
pub(crate) mod modular;
mod rational;
mod roots;

pub use dashu_int::IBig;
pub use rational::Rational;
pub(crate) use rational::Repr;
pub use roots::{PrimePower, prime_factors};
