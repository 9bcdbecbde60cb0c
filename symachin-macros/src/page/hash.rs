//! What a `#` starts: an attribute, or a comment up to the end of its line.

use symachin_script::parser::Keyword;

use super::piece::{Attribute, Piece, PieceKind};

pub enum Reading<'a> {
    Attribute(&'a Attribute),
    Comment,
    /// The line is not known, so the end is a guess.
    DoubtfulComment,
}

/// For pieces that begin with the `#`: what it starts, and how many of them that takes.
pub fn read(pieces: &[Piece]) -> (Reading<'_>, usize) {
    if let PieceKind::Hash(Some((attribute, inside))) = &pieces[0].kind {
        let is_apart = pieces[0].extent.zip(pieces[1].extent).is_some_and(|(hash, next)| hash.end != next.start);
        // `#[energy]: ...` is a statement that has been put aside.
        if !is_apart && !pieces.get(inside + 1).is_some_and(follows_label) {
            return (Reading::Attribute(attribute), inside + 1);
        }
    }
    match comment_length(pieces) {
        Some(length) => (Reading::Comment, length),
        None => (
            Reading::DoubtfulComment,
            (2..pieces.len()).find(|&at| starts_statement(&pieces[at..])).unwrap_or(pieces.len()),
        ),
    }
}

/// A macro may put tokens from elsewhere within the line, or come back to the line's start in a repetition.
fn comment_length(pieces: &[Piece]) -> Option<usize> {
    let (mut reached, file, mut length) = (pieces[0].extent?.end, pieces[0].span.file(), 1);
    for (index, piece) in pieces.iter().enumerate().skip(1) {
        let Some(extent) = piece.extent.filter(|extent| extent.start.line == reached.line) else { continue };
        if piece.span.file() != file {
            continue;
        }
        if extent.start < reached {
            break;
        }
        (reached.column, length) = (extent.start.column + 1, index + 1);
    }
    Some(length)
}

fn follows_label(piece: &Piece) -> bool {
    use Keyword::{Apply, Define, Eval, Group, Matrix, Replace, Rewrite};
    piece.is_sign(":")
        || matches!(Keyword::find(&piece.text), Some(Apply | Define | Eval | Group | Matrix | Replace | Rewrite))
}

fn starts_statement(pieces: &[Piece]) -> bool {
    use Keyword::{Assert, Const, Export, Function, Import, Include, Operator};
    let closing = || pieces.iter().position(|piece| piece.is_sign("]"));
    match Keyword::find(&pieces[0].text) {
        Some(keyword) => matches!(keyword, Assert | Const | Export | Function | Import | Include | Operator),
        None => pieces[0].is_sign("[") && closing().and_then(|at| pieces.get(at + 1)).is_some_and(follows_label),
    }
}
