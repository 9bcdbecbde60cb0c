//! The Rust API. Everything public here is kept in later releases.

mod analysis;
mod calculus;
mod compiled;
mod context;
mod expr;
mod input;
mod lists;
mod operators;
mod polynomials;
mod rules;

pub use compiled::Compiled;
pub use context::{Context, run_file};
pub use expr::Terms;
pub use input::Input;
