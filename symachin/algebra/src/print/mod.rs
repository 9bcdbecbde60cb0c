//! Expressions as people read them. `layout` arranges terms and factors, and each format writes that out.

mod layout;
mod table;
mod text;

pub use text::{Powers, Text};
