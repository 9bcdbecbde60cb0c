//! The statements of a block, with their files read, and with each `$name` known to be a label or a Rust value.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use proc_macro2::TokenStream;
use symachin_algebra::{Name, stack};
use symachin_script::parser::Parser;
use symachin_script::source::Source;
use symachin_script::syntax::{Included, LabelKind, Node, Statement, StatementKind, Word};
use symachin_script::{Error, ErrorKind, Limits};

use crate::names::rust_name;
use crate::page::Page;

/// A statement, by its address. The tree does not move once it is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(usize);

impl Key {
    pub fn of(statement: &Statement) -> Self {
        Self(std::ptr::from_ref(statement).addr())
    }
}

pub struct Script {
    pub page: Page,
    pub statements: Vec<Statement>,
    /// The included files, which the build must watch.
    pub files: Vec<PathBuf>,
    pub facts: HashMap<Key, Facts>,
    /// The labels that are left at the end, in the order of their first assignment.
    pub labels: Vec<(Word, LabelKind)>,
    pub errors: Vec<Error>,
}

pub struct Facts {
    /// In the order of writing.
    pub number: usize,
    /// The references that are no labels at that point.
    pub inputs: Vec<(Word, Option<LabelKind>)>,
    /// What it assigns that outlives it.
    pub outputs: Vec<(Word, LabelKind)>,
}

impl Script {
    pub fn read(tokens: TokenStream) -> Self {
        let (page, tokens) = Page::read(tokens);
        let mut statements =
            Parser::of_tokens(&page.source, tokens.into_iter(), Limits::default().nesting).statements_despite_errors();
        let mut files = Vec::new();
        load_files(&mut statements, &page.source, &mut files);
        carry_into_loops(&mut statements, &mut BTreeSet::new());
        let mut resolver = Resolver::default();
        resolver.statements(&statements, &page.source);
        let Resolver { facts, visible: labels, errors, .. } = resolver;
        Self { page, statements, files, facts, labels, errors }
    }

    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().flat_map(Statement::descendants)
    }
}

fn load_files(statements: &mut [Statement], source: &Arc<Source>, files: &mut Vec<PathBuf>) {
    for statement in statements {
        statement.blocks_mut().into_iter().for_each(|block| stack::deeper(|| load_files(block, source, files)));
        let StatementKind::Include { path, loaded } = &mut statement.kind else { continue };
        let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        match Source::include(
            &source.place(path.span),
            &path.name,
            &[Path::new(""), &package],
            Limits::default().file_bytes,
        ) {
            Ok((included, _)) => {
                files.extend(included.path.as_deref().and_then(|path| std::path::absolute(path).ok()));
                let source = Arc::new(included);
                let mut statements = Parser::new(&source, Limits::default().nesting).statements_despite_errors();
                stack::deeper(|| load_files(&mut statements, &source, files));
                *loaded = Some(Included { source, statements });
            }
            Err(error) => {
                statement.kind = StatementKind::Broken { error: error.at(source, path.span), labels: Vec::new() }
            }
        }
    }
}

/// A Rust value that a loop both reads and assigns becomes a label before the loop, as one from an earlier block would be.
fn carry_into_loops(statements: &mut Vec<Statement>, labels: &mut BTreeSet<Name>) {
    for mut statement in std::mem::take(statements) {
        if let StatementKind::Include { loaded: Some(included), .. } = &mut statement.kind {
            carry_into_loops(&mut included.statements, labels);
        }
        let (mut assigned, mut read) = (BTreeSet::new(), Vec::new());
        for inner in statement.descendants().filter(|_| statement.is_control()) {
            let is_unbound = |(word, kind): &(Word, Option<LabelKind>)| {
                *kind == Some(LabelKind::Expr) && !assigned.contains(&word.name)
            };
            read.extend(inner.references().into_iter().filter(is_unbound).map(|reference| reference.0));
            assigned.extend(inner.labels().into_iter().map(|label| label.0.name));
        }
        for label in read.into_iter().filter(|word| assigned.contains(&word.name) && labels.insert(word.name.clone())) {
            let value = Node::label(&label.name).at(label.span);
            statements.push(Statement::new(StatementKind::Assign { label, value }, statement.span));
        }
        labels.extend(statement.labels().into_iter().map(|label| label.0.name));
        statements.push(statement);
    }
}

#[derive(Default)]
struct Resolver {
    facts: HashMap<Key, Facts>,
    visible: Vec<(Word, LabelKind)>,
    /// The label that has each Rust name.
    rust_names: HashMap<String, Name>,
    errors: Vec<Error>,
}

impl Resolver {
    fn find(&self, name: &Name) -> Option<LabelKind> {
        self.visible.iter().rfind(|label| label.0.name == *name).map(|label| label.1)
    }

    fn statements(&mut self, statements: &[Statement], source: &Arc<Source>) {
        statements.iter().for_each(|statement| stack::deeper(|| self.statement(statement, source)));
    }

    fn statement(&mut self, statement: &Statement, source: &Arc<Source>) {
        let mut seen = BTreeSet::new();
        let inputs = statement
            .references()
            .into_iter()
            .filter(|(word, _)| self.find(&word.name).is_none() && seen.insert(word.name.clone()))
            .collect();
        for (label, kind) in statement.labels() {
            self.check_rust_name(&label, source);
            if self.find(&label.name).is_none() {
                self.visible.push((label, kind));
            }
        }
        let (mut outputs, mut seen) = (Vec::new(), BTreeSet::new());
        let assigned: Vec<_> = if statement.is_control() {
            statement.descendants().flat_map(Statement::labels).collect()
        } else {
            statement.labels()
        };
        for (label, _) in assigned.into_iter().filter(|label| seen.insert(label.0.name.clone())) {
            outputs.extend(self.find(&label.name).map(|kind| (label, kind)));
        }
        self.facts.insert(Key::of(statement), Facts { number: self.facts.len(), inputs, outputs });

        let blocks: &[&[Statement]] = match &statement.kind {
            StatementKind::Include { loaded: Some(included), .. } => {
                return self.statements(&included.statements, &included.source);
            }
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => &[body],
            StatementKind::If { then, otherwise, .. } => &[then, otherwise],
            _ => &[],
        };
        for block in blocks {
            let outer = self.visible.len();
            self.statements(block, source);
            self.visible.truncate(outer);
        }
    }

    fn check_rust_name(&mut self, label: &Word, source: &Arc<Source>) {
        let rust = rust_name(&label.name);
        if let Some(other) =
            self.rust_names.insert(rust.clone(), label.name.clone()).filter(|other| *other != label.name)
        {
            let message = format!("the labels `{other}` and `{}` would both be `{rust}` in Rust", label.name);
            self.errors.push(Error::new(ErrorKind::Name, message).help("rename one of them").at(source, label.span));
        }
    }
}
