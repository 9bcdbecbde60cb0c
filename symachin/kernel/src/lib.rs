//! The numbers and polynomials behind `symachin`. Variables are numbered here, and have no meaning.
//!
//! This crate is a part of `symachin`, and its interface may change in any release.

pub mod ball;
pub mod dense;
pub mod error;
pub mod matrix;
pub mod memory;
pub mod meter;
pub mod number;
mod parallel;
pub mod random;
pub mod region;
pub mod sparse;
pub mod stack;
