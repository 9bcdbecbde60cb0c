//! Reading included files ahead of the run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use symachin_kernel::stack;

use crate::parser::Parser;
use crate::runtime::Limits;
use crate::source::Source;
use crate::syntax::{Included, Statement, StatementKind};

/// Reads the file of every `include`, at any depth, and returns their paths. A file that is not beside the including
/// one is looked for in `folders`. An `include` whose file cannot be read becomes a broken statement.
pub fn load_includes(statements: &mut [Statement], source: &Arc<Source>, folders: &[&Path]) -> Vec<PathBuf> {
    let limits = Limits::default();
    let mut files = Vec::new();
    for statement in statements {
        for block in statement.blocks_mut() {
            files.extend(stack::deeper(|| load_includes(block, source, folders)));
        }
        let StatementKind::Include { path, loaded } = &mut statement.kind else { continue };
        match Source::include(&source.place(path.span), &path.name, folders, limits.file_bytes) {
            Ok((included, _)) => {
                files.extend(included.path.as_deref().and_then(|path| std::path::absolute(path).ok()));
                let source = Arc::new(included);
                let mut statements = Parser::new(&source, limits.nesting).statements_despite_errors();
                files.extend(stack::deeper(|| load_includes(&mut statements, &source, folders)));
                *loaded = Some(Included { source, statements });
            }
            Err(error) => {
                statement.kind = StatementKind::Broken { error: error.at(source, path.span), labels: Vec::new() };
            }
        }
    }
    files
}
