use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation has no result. Places are added by whoever knows the script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    DivisionByZero,
    ExponentTooLarge,
    /// A limit, and the value at which it stood.
    Limit(Limit, u64),
    /// The counted work of [`crate::Meter`] is used up.
    OutOfBudget,
    Interrupted,
    /// A function has no real value at its arguments.
    Domain(String),
    /// Lists or matrices do not fit together.
    Shape(String),
    /// An operand is not of the kind that the operation takes.
    Invalid(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Terms,
    Bits,
    Nesting,
}

impl Error {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    /// Whether the work was cut short, so that the error says nothing about the mathematics.
    pub fn is_abort(&self) -> bool {
        matches!(self, Self::OutOfBudget | Self::Interrupted)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::ExponentTooLarge => f.write_str("an exponent is too large: the limit is 2^31 - 1 = 2147483647"),
            Self::Limit(Limit::Terms, most) => {
                write!(f, "the result is too large: the limit is {most} terms")
            }
            Self::Limit(Limit::Bits, most) => {
                write!(f, "a number is too large: the limit is {most} bits")
            }
            Self::Limit(Limit::Nesting, most) => {
                write!(f, "the nesting is too deep: the limit is {most} levels")
            }
            Self::OutOfBudget => f.write_str("the budget of work is used up"),
            Self::Interrupted => f.write_str("interrupted"),
            Self::Domain(message) | Self::Shape(message) | Self::Invalid(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
