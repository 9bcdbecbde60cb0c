//! Derivatives and series.

mod derivative;
mod series;
mod singled_out;
mod under_the_sign;

pub(crate) use derivative::diff_between_jumps;
pub use derivative::{Derivatives, diff, diff_by_call, partial};
pub use series::series;
