//! The exact algebra behind `symachin`. It knows nothing of scripts, files or places in them.
//!
//! This crate is a part of `symachin`, and its interface may change in any release.

mod atom;
mod dimension;
mod error;
mod expr;
mod function;
mod list;
pub mod meter;
mod name;
mod number;
mod numeric;
mod pattern;
mod poly;
pub mod print;
pub mod program;
mod prove;
mod random;
mod rational_function;
mod series;
pub mod special;
pub mod stack;

pub use atom::{Atom, Kind};
pub use dimension::{Conflict, Dimension, Fault, Inference, Origin};
pub use error::{Error, Limit, Result};
pub use expr::{Derivatives, Divisor, Expr, Substitution, Walk, Word};
pub use function::{Builtin, Call, Dimensions, Float, Function, Notation, Row};
pub use list::{IndexSet, List, Value};
pub use meter::Meter;
pub use name::{Name, RESERVED};
pub use number::{IBig, Rational};
pub use numeric::{Number, Point};
pub use pattern::{Bindings, Leftover, Pattern, PatternIndex, Reach};
pub use prove::Verdict;
pub use rational_function::Fraction;
