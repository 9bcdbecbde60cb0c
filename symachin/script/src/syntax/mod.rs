//! What the parser makes of a script, and what the macro's expansion builds.

mod node;
mod queries;
mod statement;
mod types;
mod unparse;

pub use node::{Clause, Node, NodeKind, Range, Sequence, Target};
pub use queries::{Assignment, ERROR_LABEL, Reference, read_from_outside};
pub use statement::{
    Body, Entry, Expectation, GroupCase, Included, LabelKind, Manner, MatrixUnits, Operator, Parameter, PrintItem,
    Replacement, Report, Setting, Statement, StatementKind,
};
pub use types::{Scheme, Subject, Type};

use symachin_algebra::expr::Name;

use crate::source::Span;

/// A name where it is written.
#[derive(Clone)]
pub struct Word {
    pub name: Name,
    pub span: Span,
}

impl Word {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), span: Span::default() }
    }

    pub(crate) fn into_symbol(self) -> Self {
        Self { name: self.name.as_symbol(), ..self }
    }

    #[must_use]
    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }
}
