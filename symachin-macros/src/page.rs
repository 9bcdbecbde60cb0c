//! Rust tokens to script tokens. They are laid out on a page by their lines and columns, so that
//! the two languages may split words differently, and so that each place leads back to a Rust span.

use std::sync::Arc;

use proc_macro2::{Delimiter, Group, LineColumn, Spacing, Span, TokenStream, TokenTree};
use symachin_algebra::expr::Name;
use symachin_script::lexer::Lexer;
use symachin_script::source::{self, Position, Source};
use symachin_script::token::{Comment, Token, TokenKind};

use crate::form::is_punct;

pub struct Page {
    pub source: Arc<Source>,
    /// Where each Rust token starts on the page, in order.
    spans: Vec<(Position, Span)>,
    /// Each `${...}`, with the name that the script knows it by.
    pub rust_values: Vec<(Name, Group)>,
}

#[derive(Default)]
struct Layout {
    text: String,
    cursor: Position,
    /// Where the last Rust token ended in its file, and whether the next must touch it anyway.
    previous: Option<(LineColumn, bool)>,
    /// Rust tokens that touch, and are not yet read as script tokens.
    run: Option<(usize, Position)>,
    /// The line that a `#` comment takes.
    comment_line: Option<usize>,
    tokens: Vec<Token>,
    spans: Vec<(Position, Span)>,
    rust_values: Vec<(Name, Group)>,
}

impl Page {
    pub fn read(input: TokenStream) -> (Self, Vec<Token>) {
        let origin = input.clone().into_iter().next().map_or_else(Span::call_site, |tree| tree.span());
        let mut layout = Layout { cursor: Position { line: 1, column: 1 }, ..Layout::default() };
        layout.stream(input);
        layout.end_run();
        let source = Source { name: origin.file(), text: layout.text, path: origin.local_file(), included_from: None };
        (Self { source: Arc::new(source), spans: layout.spans, rust_values: layout.rust_values }, layout.tokens)
    }

    /// The first and the last Rust token of a span.
    pub fn ends(&self, span: source::Span) -> (Span, Span) {
        let token =
            |count: usize| self.spans.get(count.saturating_sub(1)).map_or_else(Span::call_site, |token| token.1);
        let first = self.spans.partition_point(|token| token.0 <= span.start);
        (token(first), token(self.spans.partition_point(|token| token.0 < span.end).max(first)))
    }
}

impl Layout {
    fn stream(&mut self, stream: TokenStream) {
        let mut trees = stream.into_iter().peekable();
        while let Some(tree) = trees.next() {
            let is_in_comment = self.is_in_comment(tree.span());
            match &tree {
                TokenTree::Group(group) => self.group(group),
                _ if is_in_comment => {}
                _ if is_punct(&tree, '#') => match trees.peek().and_then(doc_text) {
                    Some(text) => {
                        trees.next();
                        text.lines().chain(text.is_empty().then_some("")).for_each(|line| self.comment(line));
                    }
                    None => self.comment_line = Some(tree.span().start().line),
                },
                _ if is_punct(&tree, '$') => match trees.next_if(|next| {
                    quoted_text(next).is_some()
                        || matches!(next, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
                }) {
                    Some(operand) => self.reference(tree.span(), operand),
                    None => self.piece("$", tree.span(), true),
                },
                TokenTree::Punct(punct) => {
                    self.piece(&punct.to_string(), tree.span(), punct.spacing() == Spacing::Joint)
                }
                _ => match quoted_text(&tree) {
                    Some(text) => self.whole(&tree.to_string(), tree.span(), TokenKind::Quoted(text)),
                    None => self.piece(tree.to_string().trim_start_matches("r#"), tree.span(), false),
                },
            }
        }
    }

    fn is_in_comment(&mut self, span: Span) -> bool {
        self.comment_line = self.comment_line.filter(|&line| line == span.start().line);
        self.comment_line.is_some()
    }

    fn group(&mut self, group: &Group) {
        let (open, close) = match group.delimiter() {
            // What `macro_rules!` passes on as one fragment stays one.
            Delimiter::None if group.stream().into_iter().count() < 2 => return self.stream(group.stream()),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
        };
        if !self.is_in_comment(group.span_open()) {
            self.piece(open, group.span_open(), false);
        }
        self.stream(group.stream());
        if !self.is_in_comment(group.span_close()) {
            self.piece(close, group.span_close(), false);
        }
    }

    fn reference(&mut self, dollar: Span, operand: TokenTree) {
        let name =
            quoted_text(&operand).unwrap_or_else(|| format!("{{{}}}", self.rust_values.len() + 1).as_str().into());
        self.whole("$", dollar, TokenKind::Reference(name.clone()));
        self.previous = Some((dollar.end(), true));
        let text = operand.span().source_text().unwrap_or_else(|| operand.to_string());
        self.write(&text, operand.span(), false);
        self.tokens.last_mut().into_iter().for_each(|token| token.span.end = self.cursor);
        if let TokenTree::Group(group) = operand {
            self.rust_values.push((name, group));
        }
    }

    fn comment(&mut self, text: &str) {
        self.end_run();
        let span = source::Span { start: self.cursor, end: self.cursor };
        self.tokens.push(Token { kind: TokenKind::Comment(Comment { text: text.into(), is_doc: true }), span });
        self.push_text(" ");
    }

    /// A token that is the same in both languages.
    fn whole(&mut self, text: &str, span: Span, kind: TokenKind) {
        self.end_run();
        let start = self.write(text, span, false);
        self.tokens.push(Token { kind, span: source::Span { start, end: self.cursor } });
    }

    fn piece(&mut self, text: &str, span: Span, is_joint: bool) {
        if !self.touches(span) {
            self.end_run();
        }
        let start = self.write(text, span, is_joint);
        self.run.get_or_insert((self.text.len() - text.len(), start));
    }

    fn touches(&self, span: Span) -> bool {
        self.previous.is_some_and(|(end, is_joint)| is_joint || (end == span.start() && span.start() != span.end()))
    }

    /// At its own place, unless that is behind the cursor, as it may be after another macro.
    fn write(&mut self, text: &str, span: Span, is_joint: bool) -> Position {
        if !self.touches(span) {
            let place = Position { line: span.start().line as u32, column: span.start().column as u32 + 1 };
            self.push_text(&"\n".repeat(place.line.saturating_sub(self.cursor.line) as usize));
            let is_apart = self.text.is_empty() || self.text.ends_with(char::is_whitespace);
            let gap = if place.line == self.cursor.line { place.column.saturating_sub(self.cursor.column) } else { 0 };
            self.push_text(&" ".repeat(gap.max(u32::from(!is_apart)) as usize));
        }
        let start = self.cursor;
        self.spans.push((start, span));
        self.push_text(text);
        self.previous = Some((span.end(), is_joint));
        start
    }

    fn push_text(&mut self, text: &str) {
        self.text += text;
        self.cursor = self.cursor.after(text);
    }

    fn end_run(&mut self) {
        if let Some((offset, position)) = self.run.take() {
            self.tokens.extend(Lexer::starting_at(&self.text[offset..], position));
        }
    }
}

/// What stands between the quotes of a string literal. Scripts have no escapes.
fn quoted_text(tree: &TokenTree) -> Option<Name> {
    let TokenTree::Literal(literal) = tree else { return None };
    let syn::Lit::Str(string) = syn::Lit::new(literal.clone()) else { return None };
    let written = literal.to_string();
    let inside = &written[written.find('"')? + 1..written.rfind('"')?];
    string.suffix().is_empty().then(|| source::normalise(inside.into()).as_str().into())
}

/// The text of `[doc = "..."]`, which is what Rust makes of a doc comment.
fn doc_text(tree: &TokenTree) -> Option<String> {
    let TokenTree::Group(group) = tree else { return None };
    let attribute: syn::MetaNameValue = syn::parse2(group.stream()).ok()?;
    match attribute.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) if attribute.path.is_ident("doc") => {
            Some(source::normalise(text.value()))
        }
        _ => None,
    }
}
