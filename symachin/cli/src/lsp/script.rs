//! What is known of a text from its syntax alone.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use symachin_script::Place;
use symachin_script::analysis::{Loader, Names};
use symachin_script::lexer::Lexer;
use symachin_script::parser::Parser;
use symachin_script::runtime::{Options, Provided};
use symachin_script::source::{Position, Source, Span};
use symachin_script::syntax::{Included, Statement, StatementKind, Word};
use symachin_script::token::{Token, TokenKind};

use super::text::Text;

pub struct Script {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
    pub files: Vec<Provided>,
    pub names: Names,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Label,
    Function,
    /// A unit, an index set, a type or a module.
    Other,
}

/// A name where it is assigned or declared. Within a module it has the module's prefix.
pub struct Definition {
    pub name: String,
    pub role: Role,
    pub place: Place,
}

pub fn tokens(source: &Source) -> impl Iterator<Item = Token> {
    Lexer::new(&source.text).take_while(|token| !matches!(token.kind, TokenKind::End))
}

fn touches(span: Span, position: Position) -> bool {
    (span.start..=span.end).contains(&position)
}

/// What a statement itself defines.
pub fn defined_by(statement: &Statement) -> Vec<(Word, Role)> {
    let declared = match &statement.kind {
        StatementKind::Function { name, .. } | StatementKind::Export { name, .. } => {
            Some((name.clone(), Role::Function))
        }
        StatementKind::ImportFile { alias, .. } => return vec![(alias.clone(), Role::Other)],
        StatementKind::Group { label: Some(label), .. } => Some((label.clone(), Role::Label)),
        StatementKind::Unit { name, .. } | StatementKind::Index { name, .. } | StatementKind::NameType { name, .. } => {
            Some((name.clone(), Role::Other))
        }
        _ => None,
    };
    declared.into_iter().chain(statement.assignments().into_iter().map(|own| (own.label, Role::Label))).collect()
}

/// In the order of writing.
fn collect(
    statements: &[Statement],
    source: &Arc<Source>,
    prefix: &str,
    enters: &(dyn Fn(Place) -> bool + Sync),
    found: &mut Vec<Definition>,
) {
    for statement in statements {
        let definition = |(word, role): (Word, Role)| Definition {
            name: format!("{prefix}{}", word.name),
            role,
            place: source.place(word.span),
        };
        found.extend(defined_by(statement).into_iter().map(definition));
        let body = Some(statement.function_body()).filter(|_| enters(source.place(statement.span)));
        symachin_kernel::stack::deeper(|| {
            statement.blocks().into_iter().chain(body).for_each(|block| collect(block, source, prefix, enters, found));
            match &statement.kind {
                StatementKind::Include { loaded: Some(Included { source, statements }), .. } => {
                    collect(statements, source, prefix, enters, found)
                }
                StatementKind::ImportFile { alias, loaded: Some(Included { source, statements }), .. } => {
                    collect(statements, source, &format!("{prefix}{}.", alias.name), enters, found);
                }
                _ => {}
            }
        });
    }
}

impl Script {
    pub fn parse(text: &Text, unsaved: Vec<(PathBuf, String)>, options: &Options) -> Self {
        let name = text.path().map_or(text.uri.as_str().into(), |path| path.display().to_string());
        let source = Arc::new(Source { path: text.path(), ..Source::new(&name, &text.content) });
        let mut loader = Loader {
            folders: vec![PathBuf::new()],
            unsaved,
            reads_nothing: !options.allows_include,
            ..Loader::default()
        };
        let statements = loader.statements(&mut Parser::new(&source, options.limits.nesting), &source);
        Self { names: Names::resolve(&statements, &source), source, statements, files: loader.files }
    }

    pub fn reads(&self, file: &Path) -> bool {
        self.files.iter().filter_map(|own| own.source.path.as_ref()?.canonicalize().ok()).any(|own| own == file)
    }

    fn is_at(&self, place: &Place, position: Position) -> bool {
        self.source.span_of(place).is_some_and(|span| touches(span, position))
    }

    /// Those that can be seen from a position: the labels in the body of another function cannot.
    pub fn definitions(&self, from: Position) -> Vec<Definition> {
        self.definitions_entering(&|function| self.is_at(&function, from))
    }

    pub fn definitions_entering(&self, enters: &(dyn Fn(Place) -> bool + Sync)) -> Vec<Definition> {
        let mut found = Vec::new();
        collect(&self.statements, &self.source, "", enters, &mut found);
        found
    }

    /// The name at a position, and whether it is a label's.
    pub fn name_at(&self, position: Position) -> Option<(String, bool)> {
        let named = |token: Token| match token.kind {
            TokenKind::Reference(name) => Some((name.to_string(), true)),
            TokenKind::Word(name) => Some((name.to_string(), false)),
            _ => None,
        };
        let assigned = self
            .definitions(position)
            .into_iter()
            .rfind(|own| own.role == Role::Label && self.is_at(&own.place, position));
        assigned
            .map(|own| (own.name, true))
            .or_else(|| tokens(&self.source).filter(|token| touches(token.span, position)).find_map(named))
    }

    /// Where the name at a position gets its value, or the file that is named there.
    pub fn definition(&self, position: Position) -> Option<Place> {
        let file = self
            .files
            .iter()
            .find(|own| own.source.included_from.as_ref().is_some_and(|from| self.is_at(from, position)));
        if let Some(Provided { source, .. }) = file {
            return Some(source.place(Span::new([1; 4])));
        }
        let (name, is_label) = self.name_at(position)?;
        let mut candidates = self.definitions(position);
        candidates.retain(|own| own.name == name && (own.role == Role::Label) == is_label);
        // A statement reads the label before it assigns it.
        let innermost = |statement: &&Statement| {
            touches(statement.span, position) && statement.blocks().is_empty() && statement.function_body().is_empty()
        };
        let all =
            self.statements.iter().flat_map(|own| own.descendants()).flat_map(|own| {
                [own].into_iter().chain(own.function_body().iter().flat_map(|inner| inner.descendants()))
            });
        let start = all.filter(innermost).last().map_or(position, |statement| statement.span.start);
        let is_before = |place: &Place| self.is_at(place, position) || self.span_here(place).start < start;
        candidates.iter().rfind(|own| is_before(&own.place)).or(candidates.first()).map(|own| own.place.clone())
    }

    /// The place itself, or else the `include` or `import` that leads to it.
    pub fn span_here(&self, place: &Place) -> Span {
        let mut chain = std::iter::successors(Some(place), |own| own.source().included_from.as_ref());
        chain.find_map(|own| self.source.span_of(own)).unwrap_or(Span::new([1; 4]))
    }
}
