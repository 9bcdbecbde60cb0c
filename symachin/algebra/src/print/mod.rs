//! Expressions as people read them. `layout` arranges terms and factors, and each format writes that out.

mod arrangement;
mod latex;
mod layout;
mod letters;
mod looks;
mod math;
mod message;
mod operators;
mod table;
mod text;

pub use arrangement::{Printed, Product, Shown};
pub use latex::{latex_text, to_latex};
pub use layout::term_order;
pub(crate) use letters::letter_name;
pub use looks::Looks;
pub use math::{Math, Typesetter};
pub use operators::{Associativity, Fixity, INFIX, Infix, InfixKind, Notations, Precedence};
pub use table::shown_units;
pub use text::{Brief, Powers, Text};
