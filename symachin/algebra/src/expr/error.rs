//! Why an operation has no result. `print` puts it into words, and whoever knows the script adds the place.

use symachin_kernel::error as kernel;
pub use symachin_kernel::error::Limit;

use super::{Array, Expr};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, PartialEq, Eq)]
pub enum Error {
    DivisionByZero,
    /// The work was stopped at a limit or by the user, which says nothing about the mathematics.
    Stopped(kernel::Error),
    /// A function has no real value at its arguments.
    Domain(Message),
    /// Lists or matrices do not fit together.
    Shape(Message),
    /// An operand is not of the kind that the operation takes.
    Invalid(Message),
    /// An integral, sum or product has no finite value.
    Diverges(Message),
    /// The facts leave the sign of this open, and the answer depends on it.
    OpenSign(Expr),
}

/// A text in which each `{}` stands for one of the quoted values, in their order.
#[derive(Clone, PartialEq, Eq)]
pub struct Message {
    pub text: String,
    pub quoted: Vec<Array>,
}

impl Message {
    pub fn quoting<T: Clone + Into<Array>>(text: impl Into<String>, quoted: &[T]) -> Self {
        Self { text: text.into(), quoted: quoted.iter().cloned().map(Into::into).collect() }
    }

    pub fn about(text: impl Into<String>, quoted: &(impl Clone + Into<Array>)) -> Self {
        Self::quoting(text, std::slice::from_ref(quoted))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, quoted: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Error {
    pub const EXPONENT_TOO_LARGE: Self = Self::Stopped(kernel::Error::ExponentTooLarge);

    pub fn domain(message: impl Into<Message>) -> Self {
        Self::Domain(message.into())
    }

    pub fn shape(message: impl Into<Message>) -> Self {
        Self::Shape(message.into())
    }

    pub fn invalid(message: impl Into<Message>) -> Self {
        Self::Invalid(message.into())
    }

    /// Whether no more work may be done, so that trying something else is of no use.
    pub fn is_abort(&self) -> bool {
        use kernel::Error::{Interrupted, Limit as Reached, OutOfBudget};
        matches!(self, Self::Stopped(OutOfBudget | Interrupted | Reached(Limit::Memory | Limit::Seconds, _)))
    }

    /// Whether it says that an expression has no value.
    pub fn is_undefined(&self) -> bool {
        matches!(self, Self::DivisionByZero | Self::Domain(_))
    }

    pub(super) fn undefined_branch() -> Self {
        Self::domain("the branch that is taken has no value")
    }
}

/// An error that may say that an expression has no value. In a branch that may not be taken, that is no error yet.
pub trait Undefined: From<Error> {
    fn means_no_value(&self) -> bool;
}

impl Undefined for Error {
    fn means_no_value(&self) -> bool {
        self.is_undefined()
    }
}

impl From<kernel::Error> for Error {
    fn from(error: kernel::Error) -> Self {
        match error {
            kernel::Error::DivisionByZero => Self::DivisionByZero,
            kernel::Error::Invalid(message) => Self::invalid(message),
            other => Self::Stopped(other),
        }
    }
}
