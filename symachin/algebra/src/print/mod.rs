//! Expressions as people read them. `layout` arranges terms and factors, and each format writes that out.

mod identifier;
mod latex;
mod layout;
mod letters;
mod math;
mod table;
mod text;

pub use identifier::{RUST_KEYWORDS, Renamer};
pub use latex::latex_text;
pub use math::{Math, Typesetter};
pub use text::{Powers, Text};
