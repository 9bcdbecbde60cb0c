//! The script language behind `symachin`: tokens, parser, diagnostics, runtime and interpreter.
//!
//! The groups of modules are floors, from the ground up: each uses only those that stand before it here.
//!
//! This crate is a part of `symachin`. What that crate does not export may change in any release.

pub mod error;
pub mod source;

pub mod lexer;
pub mod parser;
pub mod syntax;
pub mod token;

pub mod picture;

pub mod value;

pub mod runtime;

pub mod interpreter;

pub mod analysis;

mod api;

pub use api::{Compiled, Context, Input, Terms, run_file};
pub use error::{Error, ErrorKind};
pub use runtime::Limits;
pub use source::Place;
pub use value::{Expr, Rule};
