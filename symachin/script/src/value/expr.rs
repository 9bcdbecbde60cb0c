//! The expression that users of the library hold. Its methods are in `api`.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use symachin_algebra::expr::Array;

use super::Heritage;

/// An exact expression in normal form, or a list of them. It is cheap to clone.
///
/// Products are multiplied out and like terms merged, so `==` on polynomials is mathematical equality.
/// For fractions and functions, [`assert_equal`](Self::assert_equal) decides as a script's `assert` does.
/// Symbols of one name are the same everywhere. A value remembers the dimensions and derivatives that were declared for
/// what is in it, and it is an error if one of its units or operators meets a plain symbol of the same name.
///
/// The operators take expressions, references to them, and integers (on the left, `i64`). As those of the integers do, they panic
/// where there is no result; [`try_add`](Self::try_add) and its kin return the error instead.
///
/// ```
/// use symachin::Expr;
///
/// let (a, b) = (Expr::symbol("a"), Expr::symbol("b"));
/// let square = (&a - &b).pow(2)? + 1;
/// assert_eq!(square.to_string(), "a^2 - 2 * a * b + b^2 + 1");
/// assert_eq!(square, "(b - a)^2 + 1".parse()?);
/// # Ok::<(), symachin::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr {
    pub(crate) array: Array,
    pub(crate) heritage: Option<Arc<Heritage>>,
}

impl Expr {
    pub(crate) fn new(array: Array) -> Self {
        Self { array, heritage: None }
    }

    /// A part of this value, or something made of its parts alone.
    pub(crate) fn sibling(&self, array: impl Into<Array>) -> Self {
        Self { array: array.into(), heritage: self.heritage.clone() }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.array == other.array
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.array.hash(state);
    }
}
