//! Running on past a statement that failed, as the macro and the language server do.

use super::Names;
use crate::error::{Error, ErrorKind};
use crate::runtime::Runtime;
use crate::syntax::{Statement, StatementKind};

/// Marks what the statement would have provided, so that no errors follow from its absence.
pub fn pass_over(runtime: &mut Runtime, names: &Names, statement: &Statement, error: &Error) {
    runtime.note_gap();
    for output in &names.usage(statement).outputs {
        runtime.give_up(&output.label, Some(output.kind), error);
    }
    for inner in statement.descendants() {
        let is_lost_file = matches!(inner.kind, StatementKind::Broken { .. }) && error.kind() == ErrorKind::Io;
        let gives_a_type = matches!(inner.kind, StatementKind::Declare { .. } | StatementKind::DeclareType { .. });
        if let StatementKind::Define { replacements, .. } = &inner.kind {
            runtime.declare_functions_of(replacements);
        } else if let StatementKind::Function { name, .. } = &inner.kind {
            runtime.give_up_function(name, error);
        } else if is_lost_file || (inner.is_declaration() && !gives_a_type) {
            runtime.block(error);
        }
    }
}
