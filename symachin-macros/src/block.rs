//! The statements of a block, with their files read, and with each `$name` known to be a label or a Rust value.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use symachin_algebra::expr::Name;
use symachin_script::analysis::{self, Names};
use symachin_script::parser::Parser;
use symachin_script::syntax::{LabelKind, Node, Statement, StatementKind, Word};
use symachin_script::{Error, ErrorKind, Limits};

use crate::names::rust_name;
use crate::page::Page;

pub struct ParsedBlock {
    pub page: Page,
    pub statements: Vec<Statement>,
    /// The included files, which the build must watch.
    pub files: Vec<PathBuf>,
    pub names: Names,
    pub errors: Vec<Error>,
}

impl ParsedBlock {
    pub fn read(tokens: TokenStream) -> Self {
        let (page, tokens) = Page::read(tokens);
        let mut statements =
            Parser::of_tokens(&page.source, tokens.into_iter(), Limits::default().nesting).statements_despite_errors();
        let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let files = analysis::load_includes(&mut statements, &page.source, &[Path::new(""), &package]);
        carry_into_loops(&mut statements, &mut BTreeSet::new());
        let names = Names::resolve(&statements, &page.source);
        let errors = clashes_in_rust(&names);
        Self { page, statements, files, names, errors }
    }

    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().flat_map(Statement::descendants)
    }
}

/// A Rust value that a loop both reads and assigns becomes a label before the loop, as one from an earlier block would be.
fn carry_into_loops(statements: &mut Vec<Statement>, labels: &mut BTreeSet<Name>) {
    for mut statement in std::mem::take(statements) {
        if let StatementKind::Include { loaded: Some(included), .. } = &mut statement.kind {
            carry_into_loops(&mut included.statements, labels);
        }
        for label in read_before_assigned(&statement) {
            if labels.insert(label.name.clone()) {
                let value = Node::label(&label.name).at(label.span);
                statements.push(Statement::new(StatementKind::Assign { label, value }, statement.span));
            }
        }
        labels.extend(statement.assignments().into_iter().map(|assignment| assignment.label.name));
        statements.push(statement);
    }
}

/// The expressions that a loop or a branch reads first and assigns later.
fn read_before_assigned(statement: &Statement) -> Vec<Word> {
    if !statement.is_control() {
        return Vec::new();
    }
    let (mut assigned, mut read) = (BTreeSet::new(), Vec::new());
    for inner in statement.descendants() {
        for reference in inner.references() {
            if reference.kind == Some(LabelKind::Expr) && !assigned.contains(&reference.label.name) {
                read.push(reference.label);
            }
        }
        assigned.extend(inner.assignments().into_iter().map(|assignment| assignment.label.name));
    }
    read.retain(|label| assigned.contains(&label.name));
    read
}

fn clashes_in_rust(names: &Names) -> Vec<Error> {
    let (mut owners, mut errors) = (HashMap::new(), Vec::new());
    for (label, place) in &names.assignments {
        let rust = rust_name(label);
        if let Some(other) = owners.insert(rust.clone(), label).filter(|other| *other != label) {
            let message = format!("the labels `{other}` and `{label}` would both be `{rust}` in Rust");
            errors.push(Error::new(ErrorKind::Name, message).help("rename one of them").at_place(place));
        }
    }
    errors
}
