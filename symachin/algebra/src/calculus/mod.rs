//! Derivatives and series.

mod derivative;
mod series;
mod singled_out;

pub use derivative::{Derivatives, diff, diff_by_call, partial};
pub use series::series;
