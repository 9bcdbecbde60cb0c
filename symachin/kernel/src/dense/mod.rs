//! Dense polynomials and series in one variable, lowest coefficient first.

pub(crate) mod factor;
pub(crate) mod integers;
pub(crate) mod residues;
pub mod roots;
mod series;

pub use series::Series;
