//! Computer algebra for long derivations, where a wrong step does not compile.
//!
//! Write a derivation inline with [`symachin!`]. Its labels become Rust bindings, and its asserts are checked while compiling.
//!
//! ```
//! use symachin::symachin;
//!
//! symachin! {
//!     [energy]: m * v^2 / 2;
//!     [momentum]: diff($energy, v);
//!     assert $energy = $momentum^2 / (2 * m);
//!     export fn kinetic(m, v) = $energy;
//! }
//! assert_eq!(momentum.to_string(), "m * v");
//! assert_eq!(kinetic(2.0, 3.0), 9.0);
//! ```
//!
//! Or keep it in a `.sm` file, which [`run_file`], a [`Context`] and the `symachin` command run with the same meaning.
//! Results are [`Expr`]s, which have a method for each operation of the language.
//! The language itself is described in the `docs` folder of the repository.
//!
//! The default feature `rayon` runs large products on all cores, or on `RAYON_NUM_THREADS` of them.

#![warn(missing_docs)]

#[doc(hidden)]
mod block;

/// A derivation, checked while compiling.
///
/// Among statements, each label becomes a binding, and a `$name` that is no label is a Rust value.
/// What depends on a Rust value, or takes more than about a second of work, is checked when it runs, and panics if it fails.
///
/// ```
/// use symachin::symachin;
///
/// let n = 3;
/// symachin! {
///     [1]: (a + b) * (a - b);
///     [swap] define a -> b; b -> a; end
///     [flipped] apply $swap to $1;
///     assert $flipped = -$1;
///     [power]: $flipped ^ ${n - 1};
/// }
/// assert_eq!(power, &_1 * &_1);
/// ```
///
/// A wrong step does not compile:
///
/// ```compile_fail
/// symachin::symachin! { assert (a + b)^2 = a^2 + b^2; }
/// ```
///
/// As a module, each label becomes a function, and each `assert` a `#[test]` too.
///
/// ```
/// symachin::symachin! {
///     pub mod energy {
///         [t]: m * v^2 / 2;
///         assert diff($t, v) = m * v;
///         export fn kinetic(m, v) = $t;
///     }
/// }
///
/// fn main() {
///     assert_eq!(energy::t().to_string(), "1/2 * m * v^2");
///     assert_eq!(energy::kinetic(2.0, 3.0), 9.0);
/// }
/// ```
pub use symachin_macros::symachin;

/// One expression as an [`Expr`], checked while compiling. `$name` and `${...}` are Rust values.
///
/// ```
/// use symachin::expr;
///
/// let sum = expr!(a + b);
/// assert_eq!(expr!($sum * (a - b)), expr!(a^2 - b^2));
/// ```
pub use symachin_macros::expr;

pub use symachin_script::{Compiled, Context, Error, ErrorKind, Expr, Input, Limits, Place, Rule, Terms, run_file};

/// What the macros' expansions call. It is not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use symachin_algebra::special;

    pub use crate::block::{Block, Derivation};

    pub mod syntax {
        pub use std::sync::Arc;

        pub use symachin_algebra::expr::Builtin;
        pub use symachin_script::source::Span;
        pub use symachin_script::syntax::{
            Body, Clause, Entry, Expectation, GroupCase, Manner, MatrixUnits, Node, Operator, PrintItem, Range,
            Replacement, Report, Sequence, Setting, Target, Word,
        };

        pub use crate::block::{RunTokens, Written, require};
    }
}
