//! Laws that hold for all input, tried on seeded random input.

mod calculus;
mod edges;
#[path = "../support/formulas.rs"]
mod formulas;
mod fuzz;
mod law;
mod matcher;
mod plain;
mod ring;
#[path = "../support/mod.rs"]
mod support;
mod units;
