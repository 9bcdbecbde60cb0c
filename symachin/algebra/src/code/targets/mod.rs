//! What differs between the languages that code is written in: one table for each.

mod c;
mod c_names;
mod numpy;
mod python;
mod rust;
mod support;

pub use c::C;
pub use numpy::NUMPY;
pub use python::PYTHON;
pub use rust::{RUST, RUST_IN_MACRO, RUST_WITHOUT_STD};

use super::{Callee, Extent, Precision};
use crate::expr::{Builtin, Function};

/// In the forms of statements, `$` stands for a name or a condition, `#` for a value, and `@` for the type of floats.
pub struct Target {
    /// The start of a file.
    pub(super) header: &'static str,
    /// Between the items of a file.
    pub(super) gap: &'static str,
    /// The items of a file that these functions need before them.
    pub(super) support: fn(&[String]) -> Vec<String>,
    pub(super) is_reserved: fn(&str) -> bool,
    pub(super) docs: DocComment,
    /// The lines that open a function.
    pub(super) head: fn(&Signature<'_>) -> Vec<String>,
    /// The line that a parameter needs at the start of the body.
    pub(super) receive: fn(&Parameter, Precision) -> Option<String>,
    /// The lines that hand over the outputs.
    pub(super) result: fn(&Signature<'_>, &[String]) -> Vec<String>,
    pub(super) close: Option<&'static str>,
    pub(super) float_type: fn(Precision) -> &'static str,
    /// A number with the given digits.
    pub(super) number: fn(&str, Precision) -> String,
    pub(super) undefined: &'static str,
    pub(super) define: &'static str,
    /// Without them, both branches are computed and one is picked.
    pub(super) branches: Option<Branches>,
    /// From a condition, the value where it holds, and the value where it does not.
    pub(super) pick: fn([&str; 3]) -> String,
    /// The function for it, if the operator raises an exception at 0.
    pub(super) divide: Option<&'static str>,
    pub(super) call: fn(&Callee, &[String], Precision) -> String,
    pub(super) sine_and_cosine: Option<SineAndCosine>,
}

/// The lines that define both, from their names and the angle.
type SineAndCosine = fn([&str; 3], Precision) -> Vec<String>;

pub struct Branches {
    /// For a name that each branch assigns.
    pub declare: Option<&'static str>,
    pub assign: &'static str,
    pub open_if: &'static str,
    pub open_else: &'static str,
}

pub struct DocComment {
    /// Whether it comes after the head of the function.
    pub is_inside: bool,
    /// The comment, with nothing in it that could end it early.
    pub lines: fn(&[String]) -> Vec<String>,
}

pub struct Signature<'a> {
    pub name: &'a str,
    pub parameters: Vec<Parameter>,
    pub extent: Extent,
    pub precision: Precision,
    pub has_docs: bool,
}

pub struct Parameter {
    pub name: String,
    pub extent: Extent,
    pub is_used: bool,
}

/// The name of a function in supporting code, and in a language that has no other name for it.
fn plain_name(callee: &Callee) -> &str {
    match callee {
        Callee::ExpMinusOne => "expm1",
        Callee::LogOnePlus => "log1p",
        Callee::Function(Function::Builtin(Builtin::B), _) => "bernoulli",
        Callee::Function(Function::Builtin(Builtin::Fermi), _) => "fermi",
        Callee::Function(Function::Builtin(Builtin::InvFermi), _) => "inverse_fermi",
        Callee::Function(Function::Builtin(Builtin::Mod), _) => "modulo",
        Callee::Function(Function::Builtin(Builtin::Ei), _) => "ei",
        Callee::Function(Function::Builtin(Builtin::Si), _) => "si",
        Callee::Function(Function::Builtin(Builtin::Ci), _) => "ci",
        Callee::Function(function, _) => function.name(),
    }
}

/// The name of a function in the library of C, which `libm` has too.
fn name_in_c(callee: &Callee, precision: Precision) -> String {
    let name = match callee.as_builtin() {
        Some(Builtin::Abs) => "fabs",
        Some(Builtin::Min) => "fmin",
        Some(Builtin::Max) => "fmax",
        Some(Builtin::Gamma) => "tgamma",
        _ => plain_name(callee),
    };
    format!("{name}{}", suffix_in_c(precision))
}

fn suffix_in_c(precision: Precision) -> &'static str {
    if precision == Precision::Single { "f" } else { "" }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn owned(texts: Vec<&str>) -> Vec<String> {
    texts.into_iter().map(str::to_owned).collect()
}

/// The outputs as one value, with a list in square brackets.
fn in_brackets(extent: Extent, outputs: &[String]) -> String {
    let list = |items: &[String]| format!("[{}]", items.join(", "));
    match extent {
        Extent::Scalar => outputs.concat(),
        Extent::Vector(_) => list(outputs),
        Extent::Matrix { columns, .. } => list(&outputs.chunks(columns).map(list).collect::<Vec<_>>()),
    }
}
