//! One `symachin!` block as it runs.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use symachin_script::interpreter::{self, Strict};
use symachin_script::parser::Parser;
use symachin_script::runtime::{Output, Provided, Runtime};
use symachin_script::source::{Source, Span};
use symachin_script::syntax::Word;
use symachin_script::token::{Punct, Token, TokenKind};
use symachin_script::value::Value;
use symachin_script::{Error, Expr, Input, Rule};

/// Numbered lines of a script, which a diagnostic quotes. Only statements that can still fail bring theirs.
type Excerpts<'a> = &'a [(usize, &'a str)];

/// The kind of a token.
#[derive(Clone, Copy)]
pub enum Written {
    Word,
    Quoted,
    Number,
    Reference,
    Sign,
}

pub struct Block {
    runtime: Runtime,
    outer_files: Vec<Arc<Source>>,
    /// The first failure of each statement, by its number.
    failures: HashMap<usize, Error>,
}

/// The outcome of a module's derivation, which its functions and tests share.
pub struct Derivation {
    labels: HashMap<String, Result<Value, Error>>,
    failures: HashMap<usize, Error>,
}

#[track_caller]
pub fn require<T>(outcome: Result<T, Error>) -> T {
    match outcome {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

fn source(file: &str, excerpts: Excerpts<'_>) -> Source {
    let mut lines = vec![""; excerpts.last().map_or(0, |last| last.0)];
    excerpts.iter().for_each(|&(number, line)| lines[number - 1] = line);
    Source::new(file, &lines.join("\n"))
}

impl Block {
    pub fn new(file: &str, excerpts: Excerpts<'_>) -> Self {
        let mut runtime = Runtime::default();
        runtime.source = Arc::new(source(file, excerpts));
        runtime.options.trusts_calls = true;
        Self { runtime, outer_files: Vec::new(), failures: HashMap::new() }
    }

    pub fn silence(&mut self) {
        self.output = Output::Silent;
    }

    /// Files with one identity are one module.
    pub fn provide(&mut self, from: &str, path: &str, identity: usize, name: &str, text: &str) {
        let source = Source { path: Some(format!("file {identity}").into()), ..Source::new(name, text) };
        self.provided.push(Provided { from: from.into(), path: path.into(), source: source.into() });
    }

    pub fn enter_file(&mut self, include: Span, file: &str, excerpts: Excerpts<'_>) {
        let included = Source { included_from: Some(self.source.place(include)), ..source(file, excerpts) };
        self.outer_files.push(std::mem::replace(&mut self.runtime.source, Arc::new(included)));
    }

    pub fn leave_file(&mut self) {
        if let Some(outer) = self.outer_files.pop() {
            self.source = outer;
        }
    }

    pub fn input(&mut self, name: &str, value: &(impl Input + ?Sized)) {
        self.set_input(name, value.to_value().map_err(|error| error.note(format!("in the Rust value `{name}`"))));
    }

    pub fn input_rule(&mut self, name: &str, rule: &Rule) {
        self.input(name, rule);
    }

    #[track_caller]
    pub fn expr(&self, label: &str) -> Expr {
        self.handed_out(require(self.labelled_expr(&label.into())))
    }

    #[track_caller]
    pub fn rule(&self, label: &str) -> Rule {
        self.rule_handed_out(require(self.labelled_rule(&label.into())))
    }

    /// In a module a failure stops only what needs the statement's labels, or all that follows a declaration.
    pub fn record<T: Default>(
        &mut self,
        statement: usize,
        labels: &[&str],
        declares: bool,
        outcome: Result<T, Error>,
    ) -> T {
        outcome.unwrap_or_else(|error| {
            labels.iter().for_each(|&label| self.give_up(&Word::new(label), None, &error));
            if declares {
                self.block(&error);
            }
            self.failures.entry(statement).or_insert(error);
            T::default()
        })
    }

    pub fn finish(mut self) -> Derivation {
        self.hand_out_labels();
        let labels = self.label_names().map(|name| (name.to_string(), self.labelled(name).cloned())).collect();
        Derivation { labels, failures: std::mem::take(&mut self.failures) }
    }
}

/// For a statement that the macro hands over as its tokens, each with its text and place.
pub trait RunTokens {
    fn run_tokens(&mut self, tokens: &[(Written, &str, [u32; 4])]) -> Result<(), Error>;
}

impl RunTokens for Runtime {
    fn run_tokens(&mut self, tokens: &[(Written, &str, [u32; 4])]) -> Result<(), Error> {
        let token = |&(kind, text, place): &(Written, &str, [u32; 4])| {
            let kind = match kind {
                Written::Word => TokenKind::Word(text.into()),
                Written::Quoted => TokenKind::Quoted(text.into()),
                Written::Number => TokenKind::Number(text.into()),
                Written::Reference => TokenKind::Reference(text.into()),
                Written::Sign => Punct::ALL
                    .iter()
                    .find(|sign| sign.text() == text)
                    .map_or(TokenKind::End, |sign| TokenKind::Punct(*sign)),
            };
            Token { kind, span: Span::new(place) }
        };
        let source = self.source.clone();
        let mut parser = Parser::of_tokens(&source, tokens.iter().map(token), self.options.limits.nesting);
        parser.notations = self.notations();
        parser.next_statement()?.map_or(Ok(()), |statement| interpreter::run_statement(self, &statement, &mut Strict))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        self.warnings.iter().for_each(|warning| eprintln!("{warning}"));
    }
}

impl Deref for Block {
    type Target = Runtime;

    fn deref(&self) -> &Runtime {
        &self.runtime
    }
}

impl DerefMut for Block {
    fn deref_mut(&mut self) -> &mut Runtime {
        &mut self.runtime
    }
}

impl Derivation {
    #[track_caller]
    pub fn expr(&self, label: &str) -> Expr {
        match require(self.labels[label].clone()) {
            Value::Expr(expr) => expr,
            Value::Rule(_) => unreachable!("the macro knows which labels are expressions"),
        }
    }

    #[track_caller]
    pub fn rule(&self, label: &str) -> Rule {
        match require(self.labels[label].clone()) {
            Value::Rule(rule) => rule,
            Value::Expr(_) => unreachable!("the macro knows which labels are rules"),
        }
    }

    /// Panics if any of these statements failed.
    #[track_caller]
    pub fn require(&self, statements: &[usize]) {
        require(statements.iter().find_map(|statement| self.failures.get(statement)).cloned().map_or(Ok(()), Err));
    }
}
