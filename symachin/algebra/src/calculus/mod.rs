//! Derivatives and series.

mod derivative;
mod series;

pub use derivative::{Derivatives, diff, partial};
pub use series::series;
