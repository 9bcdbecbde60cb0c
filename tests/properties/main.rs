//! Laws that hold for all input, tried on seeded random input.

mod calculus;
#[path = "../support/formulas.rs"]
mod formulas;
mod fuzz;
mod law;
mod matcher;
mod ring;
#[path = "../support/mod.rs"]
mod support;
mod units;
