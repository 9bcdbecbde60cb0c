//! What differs between the languages that code is written in: one table for each.

mod c;
mod python;
mod rust;

pub use c::C;
pub use python::PYTHON;
pub use rust::{RUST, RUST_IN_MACRO};

use super::Extent;
use crate::expr::Builtin;

/// In the forms of statements, `$` stands for a name or a condition, and `#` for a value.
pub struct Target {
    /// The start of a file.
    pub(super) header: &'static str,
    /// Between the items of a file.
    pub(super) gap: &'static str,
    pub(super) is_reserved: fn(&str) -> bool,
    pub(super) docs: DocComment,
    /// The lines that open a function.
    pub(super) head: fn(&Signature<'_>) -> Vec<String>,
    /// The lines that hand over the outputs.
    pub(super) result: fn(Extent, &[String]) -> Vec<String>,
    pub(super) number_suffix: &'static str,
    pub(super) ignore: Option<&'static str>,
    pub(super) define: &'static str,
    /// For a name that each branch assigns.
    pub(super) declare: Option<&'static str>,
    pub(super) assign: &'static str,
    pub(super) open_if: &'static str,
    pub(super) open_else: &'static str,
    pub(super) close: Option<&'static str>,
    /// Before the name of a function that the language has.
    pub(super) library_prefix: &'static str,
    /// The functions that it has under another name.
    pub(super) renamed: &'static [(Builtin, &'static str)],
    /// Before the name of a function that it lacks.
    pub(super) support_prefix: &'static str,
    pub(super) support: &'static [Support],
    /// The items of a file that hold these texts of supporting code.
    pub(super) support_items: fn(&[&str]) -> Vec<String>,
}

pub struct DocComment {
    /// Whether it comes after the head of the function.
    pub is_inside: bool,
    pub open: Option<&'static str>,
    /// One line, with nothing in it that could end the comment.
    pub line: fn(&str) -> String,
    pub close: Option<&'static str>,
}

pub struct Signature<'a> {
    pub name: &'a str,
    pub parameters: &'a [String],
    pub extent: Extent,
    pub has_docs: bool,
}

/// Source code for functions that a language lacks.
pub struct Support {
    /// With the name of each.
    pub defines: &'static [(Builtin, &'static str)],
    /// Other functions whose code calls these.
    pub serves: &'static [Builtin],
    pub text: &'static str,
}

impl Support {
    const fn new(defines: &'static [(Builtin, &'static str)], text: &'static str) -> Self {
        Self { defines, serves: &[], text }
    }

    pub fn is_needed_for(&self, function: Builtin) -> bool {
        self.serves.contains(&function) || name_among(self.defines, function).is_some()
    }
}

impl Target {
    pub(super) fn function_name(&self, function: Builtin) -> String {
        if let Some(name) = self.support.iter().find_map(|support| name_among(support.defines, function)) {
            return format!("{}{name}", self.support_prefix);
        }
        match name_among(self.renamed, function) {
            Some(name) => name.to_owned(),
            None => format!("{}{}", self.library_prefix, function.row().name),
        }
    }
}

fn name_among(names: &[(Builtin, &'static str)], function: Builtin) -> Option<&'static str> {
    names.iter().find(|(own, _)| *own == function).map(|(_, name)| *name)
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn each_as_it_is(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| (*text).to_owned()).collect()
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
