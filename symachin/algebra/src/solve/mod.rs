//! Equations.

mod radicals;

pub use radicals::{Case, Root, roots};
