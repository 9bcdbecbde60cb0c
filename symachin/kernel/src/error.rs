use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// Why arithmetic has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    DivisionByZero,
    /// A function has no real value at any point of a ball.
    OutsideDomain,
    /// An argument is so large that no precision within reach would say anything of the value.
    TooLarge,
    ExponentTooLarge,
    /// A limit, and the value at which it stood.
    Limit(Limit, u64),
    /// The counted work of the meter is used up.
    OutOfBudget,
    Interrupted,
    /// An operand is not of the kind that the operation takes.
    Invalid(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Terms,
    Bits,
    Nesting,
    Memory,
    Seconds,
}

impl Error {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::OutsideDomain => f.write_str("a function has no real value at its argument"),
            Self::TooLarge => f.write_str("a number is too large to evaluate"),
            Self::Limit(Limit::Memory, most) => write!(f, "the work needs too much memory: the limit is {most} bytes"),
            Self::Limit(Limit::Seconds, most) => write!(f, "the work takes too much time: the limit is {most} seconds"),
            Self::ExponentTooLarge => f.write_str("an exponent is too large: the limit is 2^31 - 1 = 2147483647"),
            Self::Limit(Limit::Terms, most) => write!(f, "the result is too large: the limit is {most} terms"),
            Self::Limit(Limit::Bits, most) => write!(f, "a number is too large: the limit is {most} bits"),
            Self::Limit(Limit::Nesting, most) => write!(f, "the nesting is too deep: the limit is {most} levels"),
            Self::OutOfBudget => f.write_str("the budget of work is used up"),
            Self::Interrupted => f.write_str("interrupted"),
            Self::Invalid(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
