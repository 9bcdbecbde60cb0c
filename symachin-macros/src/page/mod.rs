//! Rust tokens to script tokens. They are laid out on a page by their lines and columns, so that
//! the two languages may split words differently, and so that each place leads back to a Rust span.
//! Where spans do not tell whether two tokens touch, they do if the script would otherwise make no sense.

mod hash;
mod piece;
mod relocate;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use hash::Reading;
use piece::{Piece, PieceKind};
use proc_macro2::{Group, Span, TokenStream};
use symachin_algebra::expr::Name;
use symachin_script::lexer::Lexer;
use symachin_script::parser::Keyword;
use symachin_script::source::{self, Position, Source};
use symachin_script::token::{Comment, Token, TokenKind};
use symachin_script::{Error, ErrorKind};

pub use piece::Attribute;

pub struct Page {
    pub source: Arc<Source>,
    /// Where each Rust token starts on the page, in order.
    spans: Vec<(Position, Span)>,
    /// Each `${...}`, with the name that the script knows it by.
    pub rust_values: Vec<(Name, Group)>,
    pub attributes: Vec<(source::Span, Attribute)>,
    /// The comments whose end had to be guessed.
    doubtful_comments: Vec<source::Span>,
}

#[derive(Default)]
struct Layout {
    text: String,
    cursor: Position,
    /// Rust tokens that touch, and are not yet read as script tokens.
    run: Option<(usize, Position)>,
    is_in_path: bool,
    tokens: Vec<Token>,
    spans: Vec<(Position, Span)>,
    rust_values: Vec<(Name, Group)>,
    attributes: Vec<(source::Span, Attribute)>,
    doubtful_comments: Vec<source::Span>,
}

impl Page {
    pub fn read(input: TokenStream) -> (Self, Vec<Token>) {
        let mut pieces = piece::flatten(input);
        relocate::relocate(&mut pieces);
        let origin = pieces.first().map_or_else(Span::call_site, |piece| piece.span);
        let mut layout = Layout { cursor: Position { line: 1, column: 1 }, ..Layout::default() };
        layout.set(&pieces);
        let Layout { text, tokens, spans, rust_values, attributes, doubtful_comments, .. } = layout;
        let source = Arc::new(Source { name: origin.file(), text, path: origin.local_file(), included_from: None });
        (Self { source, spans, rust_values, attributes, doubtful_comments }, tokens)
    }

    /// The first and the last Rust token of a span.
    pub fn ends(&self, span: source::Span) -> (Span, Span) {
        let token =
            |count: usize| self.spans.get(count.saturating_sub(1)).map_or_else(Span::call_site, |token| token.1);
        let first = self.spans.partition_point(|token| token.0 <= span.start);
        (token(first), token(self.spans.partition_point(|token| token.0 < span.end).max(first)))
    }

    /// Those of all Rust files that its tokens come from.
    pub fn folders(&self) -> BTreeSet<PathBuf> {
        let spans = self.spans.iter().map(|(_, span)| *span).chain([Span::call_site()]);
        spans.filter_map(|span| Some(span.local_file()?.parent()?.to_owned())).collect()
    }

    /// The error for a page that may not say what was meant.
    pub fn doubt(&self) -> Option<Error> {
        let message = "the end of this `#` comment is unknown: the macro that passed it on kept no line breaks";
        let comment = self.doubtful_comments.first()?;
        Some(Error::new(ErrorKind::Syntax, message).help("write the comment with `//`").at(&self.source, *comment))
    }

    pub fn misplaced_attribute(&self, span: source::Span) -> Error {
        Error::new(ErrorKind::Syntax, "an attribute can stand only before `export fn`, or on a module")
            .help("a comment starts with `//`, or with `#` and a space")
            .at(&self.source, span)
    }
}

impl Layout {
    fn set(&mut self, pieces: &[Piece]) {
        let (mut index, mut previous) = (0, None);
        while let Some(piece) = pieces.get(index) {
            let touches = previous.is_some() && self.touches(&pieces[..index], piece, pieces.get(index + 1));
            let mut length = 1;
            match (&piece.kind, pieces.get(index + 1)) {
                (PieceKind::Doc(text), _) => {
                    text.lines().chain(text.is_empty().then_some("")).for_each(|line| self.doc(line))
                }
                (PieceKind::Hash(_), _) => length = self.hash(&pieces[index..]),
                (PieceKind::Quoted(text), _) => self.whole(piece, touches, TokenKind::Quoted(text.clone())),
                (_, Some(operand @ Piece { kind: PieceKind::Quoted(_) | PieceKind::RustValue(_), .. }))
                    if piece.is_sign("$") =>
                {
                    self.reference(piece, touches, operand);
                    length = 2;
                }
                (PieceKind::Word | PieceKind::Sign(_) | PieceKind::RustValue(_), _) => self.part_of_run(piece, touches),
            }
            self.is_in_path = match previous {
                Some("include") => true,
                _ => self.is_in_path && touches && !piece.is_sign(";"),
            };
            previous =
                Some(piece.text.as_str()).filter(|_| !matches!(piece.kind, PieceKind::Doc(_) | PieceKind::Hash(_)));
            index += length;
        }
        self.end_run();
    }

    fn touches(&self, before: &[Piece], piece: &Piece, next: Option<&Piece>) -> bool {
        let [earlier @ .., previous] = before else { return false };
        if matches!(previous.kind, PieceKind::Sign(true)) {
            return true;
        }
        if let Some((left, right)) = previous.extent.zip(piece.extent)
            && left.end <= right.start
            && right.start.line <= left.end.line + 1
        {
            return left.end == right.start;
        }
        let joining = if self.is_in_path { "./-~%" } else { ".~%" };
        let is_word = |piece: &Piece| matches!(piece.kind, PieceKind::Word);
        if previous.is_sign(joining) {
            return is_word(piece) || piece.is_sign(joining);
        }
        // In `assert .5 < 1` and `include ./a.sm` the point starts something new, and in `$end.5` it does not.
        let is_keyword =
            Keyword::find(&previous.text).is_some() && !earlier.last().is_some_and(|sign| sign.is_sign("$.["));
        let continues_a_name = next.is_some_and(|next| next.text.starts_with(char::is_alphabetic)) || self.is_in_path;
        is_word(previous) && piece.is_sign(joining) && (!is_keyword || continues_a_name)
    }

    /// Returns the number of pieces that it takes.
    fn hash(&mut self, pieces: &[Piece]) -> usize {
        let (reading, length) = hash::read(pieces);
        self.end_run();
        if matches!(reading, Reading::Comment) {
            return length;
        }
        let start = self.write(&pieces[0], false);
        let shown = if matches!(reading, Reading::Attribute(_)) { &pieces[1..length] } else { &[] };
        shown.iter().for_each(|piece| _ = self.write(piece, true));
        let span = source::Span { start, end: self.cursor };
        match reading {
            Reading::Attribute(attribute) => self.attributes.push((span, attribute.clone())),
            Reading::Comment | Reading::DoubtfulComment => self.doubtful_comments.push(span),
        }
        length
    }

    fn reference(&mut self, dollar: &Piece, touches: bool, operand: &Piece) {
        let name = match &operand.kind {
            PieceKind::Quoted(name) => name.clone(),
            _ => format!("{{{}}}", self.rust_values.len() + 1).as_str().into(),
        };
        self.whole(dollar, touches, TokenKind::Reference(name.clone()));
        self.write(operand, true);
        self.tokens.last_mut().into_iter().for_each(|token| token.span.end = self.cursor);
        if let PieceKind::RustValue(group) = &operand.kind {
            self.rust_values.push((name, group.clone()));
        }
    }

    fn doc(&mut self, text: &str) {
        self.end_run();
        let span = source::Span { start: self.cursor, end: self.cursor };
        self.tokens.push(Token { kind: TokenKind::Comment(Comment { text: text.into(), is_doc: true }), span });
        self.push_text(" ");
    }

    /// A token that is the same in both languages.
    fn whole(&mut self, piece: &Piece, touches: bool, kind: TokenKind) {
        self.end_run();
        let start = self.write(piece, touches);
        self.tokens.push(Token { kind, span: source::Span { start, end: self.cursor } });
    }

    fn part_of_run(&mut self, piece: &Piece, touches: bool) {
        if !touches {
            self.end_run();
        }
        let start = self.write(piece, touches);
        self.run.get_or_insert((self.text.len() - shown_text(piece).len(), start));
    }

    /// At its own place, unless that is behind the cursor, as it may be after another macro.
    fn write(&mut self, piece: &Piece, touches: bool) -> Position {
        if !touches {
            let own = |extent: piece::Extent| Position {
                line: extent.start.line as u32,
                column: extent.start.column as u32 + 1,
            };
            let place = piece.extent.map_or(self.cursor, own);
            self.push_text(&"\n".repeat(place.line.saturating_sub(self.cursor.line) as usize));
            let is_apart = self.text.is_empty() || self.text.ends_with(char::is_whitespace);
            let gap = if place.line == self.cursor.line { place.column.saturating_sub(self.cursor.column) } else { 0 };
            self.push_text(&" ".repeat(gap.max(u32::from(!is_apart)) as usize));
        }
        let start = self.cursor;
        self.spans.push((start, piece.span));
        self.push_text(shown_text(piece));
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

fn shown_text(piece: &Piece) -> &str {
    if matches!(piece.kind, PieceKind::Word) { piece.text.trim_start_matches("r#") } else { &piece.text }
}
