//! Exact numbers.

mod convert;
pub(crate) mod limbs;
pub(crate) mod modular;
mod rational;

pub use dashu_int::IBig;
pub use rational::Rational;
pub(crate) use rational::Repr;
