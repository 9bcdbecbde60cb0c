//! The script language behind `symachin`: tokens, parser, diagnostics, runtime and interpreter.
//!
//! This crate is a part of `symachin`. What that crate does not export may change in any release.

mod api;
pub mod error;
pub mod interpreter;
pub mod lexer;
pub mod parser;
mod rule;
pub mod runtime;
pub mod source;
pub mod syntax;
pub mod token;

pub use api::{Compiled, Context, Expr, Input, Terms, run_file};
pub use error::{Error, ErrorKind};
pub use rule::Rule;
pub use runtime::Limits;
pub use source::Place;
