//! The statements of a block, with their files read, and with each `$name` known to be a label or a Rust value.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use proc_macro2::TokenStream;
use symachin_algebra::expr::Name;
use symachin_script::analysis::{Loader, Names, StatementId};
use symachin_script::parser::Parser;
use symachin_script::runtime::Provided;
use symachin_script::source::Span;
use symachin_script::syntax::{LabelKind, Node, Statement, StatementKind, Word};
use symachin_script::token::Token;
use symachin_script::{Error, ErrorKind, Limits};

use crate::editor;
use crate::names::rust_name;
use crate::page::{Attribute, Page};

pub struct ParsedBlock {
    pub page: Page,
    pub statements: Vec<Statement>,
    pub tokens: Vec<Token>,
    /// Those that are included and imported, which the build must watch.
    pub files: Vec<Provided>,
    pub names: Names,
    pub errors: Vec<Error>,
}

impl ParsedBlock {
    pub fn read(tokens: TokenStream) -> Self {
        let (page, tokens) = Page::read(tokens);
        let names_files = tokens.iter().any(|token| matches!(token.kind.text(), "include" | "as"));
        let mut loader =
            Loader { folders: if names_files { folders_to_search(&page) } else { Vec::new() }, ..Loader::default() };
        let mut statements = loader.statements(
            &mut Parser::of_tokens(&page.source, tokens.iter().cloned(), Limits::default().nesting),
            &page.source,
        );
        carry_into_loops(&mut statements, &mut BTreeSet::new());
        let names = Names::resolve(&statements, &page.source);
        let errors = clashes_in_rust(&names);
        Self { page, statements, tokens, files: loader.files, names, errors }
    }

    /// The outer attributes that stand just before a statement of the page.
    pub fn attributes_of(&self, statement: &Statement) -> Vec<&Attribute> {
        let is_its = |span: Span| {
            self.statement_after(span).is_some_and(|own| StatementId::of(own) == StatementId::of(statement))
        };
        let outer = self.page.attributes.iter().filter(|(span, attribute)| !attribute.is_inner && is_its(*span));
        outer.map(|(_, attribute)| attribute).collect()
    }

    /// Those that open the body of a module.
    pub fn inner_attributes(&self) -> impl Iterator<Item = &(Span, Attribute)> {
        let is_at_the_top = |span: Span| self.statements.first().is_none_or(|first| span.end <= first.span.start);
        self.page.attributes.iter().filter(move |(span, attribute)| attribute.is_inner && is_at_the_top(*span))
    }

    pub fn misplaced_attributes(&self, is_module: bool) -> impl Iterator<Item = Error> {
        let is_in_place = move |span: Span, attribute: &Attribute| match attribute.is_inner {
            true => is_module && self.inner_attributes().any(|(own, _)| *own == span),
            false => self.statement_after(span).is_some_and(|own| matches!(own.kind, StatementKind::Export { .. })),
        };
        let misplaced = self.page.attributes.iter().filter(move |(span, attribute)| !is_in_place(*span, attribute));
        misplaced.map(|(span, _)| self.page.misplaced_attribute(*span))
    }

    /// `None` within a statement.
    fn statement_after(&self, span: Span) -> Option<&Statement> {
        self.statements.iter().find(|own| span.start < own.span.end).filter(|own| span.end <= own.span.start)
    }

    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().flat_map(Statement::descendants)
    }
}

/// After the folder of the file in which the block starts.
fn folders_to_search(page: &Page) -> Vec<PathBuf> {
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let guesses = if editor::is_expanding() { editor::folders_of(&package) } else { Vec::new() };
    [PathBuf::new(), package].into_iter().chain(page.folders()).chain(guesses).collect()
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
