//! Errors in words.

use std::fmt;

use super::Brief;
use crate::expr::{Error, Message};

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut quoted = self.quoted.iter();
        for piece in self.text.splitn(self.quoted.len() + 1, "{}") {
            f.write_str(piece)?;
            if let Some(value) = quoted.next() {
                f.write_str(&value.brief())?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DivisionByZero => symachin_kernel::error::Error::DivisionByZero.fmt(f),
            Self::Stopped(cause) => cause.fmt(f),
            Self::Domain(message) | Self::Shape(message) | Self::Invalid(message) | Self::Diverges(message) => {
                message.fmt(f)
            }
            Self::OpenSign(value) => {
                let value = value.brief();
                write!(f, "the answer depends on the sign of `{value}`; assume `{value} > 0` or `{value} < 0`")
            }
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
