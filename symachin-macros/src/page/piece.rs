//! Rust's token trees as a flat row of pieces, each with its place in the file where its span tells that.

use proc_macro2::{Delimiter, Group, LineColumn, Spacing, Span, TokenStream, TokenTree};
use symachin_algebra::expr::Name;
use symachin_script::source;

use crate::form::is_punct;

pub struct Piece {
    pub kind: PieceKind,
    pub text: String,
    pub span: Span,
    pub extent: Option<Extent>,
}

pub enum PieceKind {
    /// A word or a number.
    Word,
    /// `true` if the next piece is sure to touch it.
    Sign(bool),
    /// A `#`, with the attribute that it starts if Rust would read one, and the number of further pieces in that.
    Hash(Option<(Attribute, usize)>),
    Quoted(Name),
    /// The braces of `${...}`.
    RustValue(Group),
    Doc(String),
}

#[derive(Clone)]
pub struct Attribute {
    pub tokens: TokenStream,
    pub path: String,
    pub is_inner: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    pub start: LineColumn,
    pub end: LineColumn,
}

impl Piece {
    fn new(kind: PieceKind, text: impl Into<String>, span: Span) -> Self {
        let extent = Some(Extent { start: span.start(), end: span.end() }).filter(|extent| extent.start != extent.end);
        Self { kind, text: text.into(), span, extent }
    }

    pub fn is_sign(&self, signs: &str) -> bool {
        matches!(self.kind, PieceKind::Sign(_)) && signs.contains(&self.text)
    }
}

pub fn flatten(stream: TokenStream) -> Vec<Piece> {
    let mut pieces = Vec::new();
    push_all(stream, &mut pieces);
    // Tokens that share a span were given it by an editor or another macro.
    let extents: Vec<_> = pieces.iter().map(|piece| piece.extent).collect();
    for (index, piece) in pieces.iter_mut().enumerate() {
        let is_shared =
            extents.get(index + 1) == Some(&piece.extent) || (index > 0 && extents[index - 1] == piece.extent);
        let is_too_wide = |extent: &Extent| {
            matches!(piece.kind, PieceKind::Hash(_))
                && extent.end != LineColumn { column: extent.start.column + 1, ..extent.start }
        };
        piece.extent = piece.extent.filter(|extent| !is_shared && !is_too_wide(extent));
    }
    pieces
}

fn push_all(stream: TokenStream, pieces: &mut Vec<Piece>) {
    let trees: Vec<TokenTree> = stream.into_iter().collect();
    let mut rest = &trees[..];
    while let [tree, after @ ..] = rest {
        rest = after;
        let follows_dollar = pieces.last().is_some_and(|last| last.is_sign("$"));
        let piece = match tree {
            TokenTree::Group(group) if follows_dollar && group.delimiter() == Delimiter::Brace => {
                let written = group.span().source_text().filter(|text| text.starts_with('{'));
                Piece::new(
                    PieceKind::RustValue(group.clone()),
                    written.unwrap_or_else(|| group.to_string()),
                    group.span(),
                )
            }
            TokenTree::Group(group) => {
                push_group(group, pieces);
                continue;
            }
            _ if is_punct(tree, '#') => hash(tree, &mut rest),
            TokenTree::Punct(punct) => {
                let is_joint = punct.spacing() == Spacing::Joint || punct.as_char() == '$';
                Piece::new(PieceKind::Sign(is_joint), punct.to_string(), tree.span())
            }
            _ => match quoted_text(tree) {
                Some(text) => Piece::new(PieceKind::Quoted(text), tree.to_string(), tree.span()),
                None => Piece::new(PieceKind::Word, tree.to_string(), tree.span()),
            },
        };
        pieces.push(piece);
    }
}

fn push_group(group: &Group, pieces: &mut Vec<Piece>) {
    let (open, close) = match group.delimiter() {
        // What `macro_rules!` passes on as one fragment stays one.
        Delimiter::None if group.stream().into_iter().count() < 2 => return push_all(group.stream(), pieces),
        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
    };
    pieces.push(Piece::new(PieceKind::Sign(false), open, group.span_open()));
    push_all(group.stream(), pieces);
    pieces.push(Piece::new(PieceKind::Sign(false), close, group.span_close()));
}

/// A doc comment is taken from `rest`, and any other attribute is left there, since it may yet be a comment.
fn hash(sign: &TokenTree, rest: &mut &[TokenTree]) -> Piece {
    let is_inner = rest.first().is_some_and(|next| is_punct(next, '!'));
    let length = 1 + usize::from(is_inner);
    let meta = match rest.get(length - 1) {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => syn::parse2(group.stream()).ok(),
        _ => None,
    };
    let Some(meta): Option<syn::Meta> = meta else { return Piece::new(PieceKind::Hash(None), "#", sign.span()) };
    if let Some(text) = doc_text(&meta) {
        *rest = &rest[length..];
        return Piece::new(PieceKind::Doc(if is_inner { String::new() } else { text }), "", sign.span());
    }
    let mut inside = Vec::new();
    push_all(rest[..length].iter().cloned().collect(), &mut inside);
    let path = meta.path().get_ident().map(ToString::to_string).unwrap_or_default();
    let attribute = Attribute { tokens: [sign].into_iter().chain(&rest[..length]).cloned().collect(), path, is_inner };
    Piece::new(PieceKind::Hash(Some((attribute, inside.len()))), "#", sign.span())
}

/// What stands between the quotes of a string literal. Scripts have no escapes.
fn quoted_text(tree: &TokenTree) -> Option<Name> {
    let TokenTree::Literal(literal) = tree else { return None };
    let syn::Lit::Str(string) = syn::Lit::new(literal.clone()) else { return None };
    let written = literal.to_string();
    let inside = &written[written.find('"')? + 1..written.rfind('"')?];
    string.suffix().is_empty().then(|| source::normalise(inside.into()).as_str().into())
}

/// The text of `doc = "..."`, which is what Rust makes of a doc comment.
fn doc_text(meta: &syn::Meta) -> Option<String> {
    match &meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) if meta.path().is_ident("doc") => {
            Some(source::normalise(text.value()))
        }
        _ => None,
    }
}
