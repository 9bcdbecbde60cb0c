//! What can be known of a script without running it: its files, and what each name refers to.
//! The macro expands by this, and an editor can navigate by it.

mod gaps;
mod includes;
mod names;

pub use gaps::pass_over;
pub use includes::Loader;
pub use names::{Link, Names, StatementId, Usage};
