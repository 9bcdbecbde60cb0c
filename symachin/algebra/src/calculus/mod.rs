//! Derivatives and series.

mod derivative;
mod series;
mod singled_out;

pub use derivative::{Derivatives, diff, partial};
pub use series::series;
