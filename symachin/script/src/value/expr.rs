//! The expression that users of the library hold. Its methods are in `api`.

use std::sync::{Arc, OnceLock};

use symachin_algebra::expr::{self as algebra, Array};
use symachin_algebra::shape::{self, Shaped};

use super::Heritage;

/// An exact expression, or a list of them. It is cheap to clone.
///
/// Products are multiplied out and like terms merged, so `==` on polynomials is mathematical equality.
/// For fractions and functions, [`assert_equal`](Self::assert_equal) decides as a script's `assert` does.
/// Symbols of one name are the same everywhere. A value remembers the dimensions and derivatives that were declared for
/// what is in it, and it is an error if one of its units or operators meets a plain symbol of the same name.
///
/// A large value is multiplied out only when that is first needed, and [`compile`](Self::compile) never needs it. Should it
/// then be beyond the limits, a method that returns a `Result` gives the error, `Display` shows it, and the others panic.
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
    /// At least one of the two forms is there, and the other is made from it when it is wanted.
    normal: OnceLock<Array>,
    shaped: OnceLock<Array<Shaped>>,
    pub(crate) heritage: Option<Arc<Heritage>>,
}

impl Expr {
    pub(crate) fn new(array: Array) -> Self {
        Self { normal: array.into(), shaped: OnceLock::new(), heritage: None }
    }

    pub(crate) fn with_shape(array: Array<Shaped>) -> Self {
        Self { normal: OnceLock::new(), shaped: array.into(), heritage: None }
    }

    /// A part of this value, or something made of its parts alone.
    pub(crate) fn sibling(&self, part: Self) -> Self {
        Self { heritage: self.heritage.clone(), ..part }
    }

    /// The normal form, which is computed under the current meter if it has been put off.
    pub(crate) fn array(&self) -> algebra::Result<&Array> {
        match self.normal.get() {
            Some(normal) => Ok(normal),
            None => shape::normal(self.shaped()).map(|normal| self.normal.get_or_init(|| normal)),
        }
    }

    pub(crate) fn shaped(&self) -> &Array<Shaped> {
        self.shaped.get_or_init(|| shape::plain(self.normal.get().expect("one of the forms is there")))
    }

    /// Whether reading the normal form takes no work.
    pub(crate) fn is_known(&self) -> bool {
        self.normal.get().is_some() || self.shaped().scalars().iter().all(|entry| entry.known().is_some())
    }

    /// See [`Shaped::for_dimensions`].
    pub(crate) fn for_dimensions(&self) -> Array {
        self.normal.get().cloned().unwrap_or_else(|| shape::for_dimensions(self.shaped()))
    }
}
