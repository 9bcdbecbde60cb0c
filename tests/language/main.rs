//! The language through the library, by behaviour.

mod algebra;
mod analysis;
mod api;
mod edges;
mod errors;
mod files;
mod floors;
mod foreign_values;
mod limits;
mod manual;
mod names;
mod numbers;
mod programs;
mod proofs;
mod soundness;
mod special_functions;
#[path = "../support/mod.rs"]
mod support;
