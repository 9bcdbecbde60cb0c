//! Parsing a script together with the files that it includes and imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use symachin_algebra::print::Notations;
use symachin_kernel::stack;

use crate::parser::Parser;
use crate::runtime::{Limits, Provided};
use crate::source::Source;
use crate::syntax::{Included, Statement, StatementKind};

/// Reads files ahead of the run. One that is not beside the file that names it is looked for in `folders`.
#[derive(Default)]
pub struct Loader {
    pub folders: Vec<PathBuf>,
    pub files: Vec<Provided>,
    /// Texts that stand in for what is saved, by the canonical paths of their files.
    pub unsaved: Vec<(PathBuf, String)>,
    /// Whether files are left to the run, which may refuse them.
    pub reads_nothing: bool,
}

impl Loader {
    /// A statement whose file cannot be read is broken. Files are read at once, since they may declare operators.
    pub fn statements(&mut self, parser: &mut Parser<'_>, source: &Arc<Source>) -> Vec<Statement> {
        let mut statements = Vec::new();
        while let Some(mut statement) = parser.statement_despite_errors() {
            self.load(&mut statement, source, &mut parser.notations);
            statements.push(statement);
        }
        statements
    }

    fn load(&mut self, statement: &mut Statement, source: &Arc<Source>, notations: &mut Notations) {
        for inner in statement.blocks_mut().into_iter().flatten() {
            stack::deeper(|| self.load(inner, source, notations));
        }
        let (path, loaded, prefix) = match &mut statement.kind {
            StatementKind::Include { path, loaded } => (path, loaded, None),
            StatementKind::ImportFile { path, loaded, alias } => (path, loaded, Some(format!("{}.", alias.name))),
            _ => return,
        };
        if self.reads_nothing {
            return;
        }
        let (limits, folders) = (Limits::default(), Vec::from_iter(self.folders.iter().map(Path::new)));
        match Source::include(&source.place(path.span), &path.name, &folders, limits.file_bytes) {
            Ok((mut file, _)) => {
                let identity = file.path.as_ref().and_then(|path| path.canonicalize().ok());
                if let Some((_, text)) = self.unsaved.iter().find(|own| Some(&own.0) == identity.as_ref()) {
                    file.text = crate::source::normalise(text.clone());
                }
                let file = Arc::new(file);
                self.files.push(Provided { from: source.name.clone(), path: path.name.clone(), source: file.clone() });
                let mut parser = Parser::new(&file, limits.nesting);
                parser.notations = if prefix.is_none() { notations.clone() } else { Notations::default() };
                let statements = stack::deeper(|| self.statements(&mut parser, &file));
                notations.adopt(&parser.notations, &prefix.unwrap_or_default());
                *loaded = Some(Included { source: file.clone(), statements });
            }
            Err(error) => {
                statement.kind = StatementKind::Broken { error: error.at(source, path.span), labels: Vec::new() }
            }
        }
    }
}
