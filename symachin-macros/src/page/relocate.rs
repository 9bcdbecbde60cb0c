//! Finds the places of pieces that all have the span of some macro's call, in the text of that call.

use proc_macro2::LineColumn;

use super::piece::{Extent, Piece, PieceKind};

/// Does nothing unless the text has all the pieces in their order, with only blanks and comments between them.
pub fn relocate(pieces: &mut [Piece]) {
    let Some(first) = pieces.first().filter(|_| pieces.iter().all(|piece| piece.extent.is_none())) else { return };
    let (Some(text), origin) = (first.span.source_text(), first.span.start()) else { return };
    let Some(ranges) = text.char_indices().find_map(|(start, _)| match_all(pieces, &text, start)) else { return };
    let (mut place, mut offset) = (origin, 0);
    let mut advance = |to: usize| {
        for character in text[std::mem::replace(&mut offset, to)..to].chars() {
            place = match character {
                '\n' => LineColumn { line: place.line + 1, column: 0 },
                _ => LineColumn { column: place.column + 1, ..place },
            };
        }
        place
    };
    for (piece, range) in pieces.iter_mut().zip(ranges) {
        piece.extent = (!range.is_empty()).then(|| Extent { start: advance(range.start), end: advance(range.end) });
    }
}

fn match_all(pieces: &[Piece], text: &str, start: usize) -> Option<Vec<std::ops::Range<usize>>> {
    let (mut ranges, mut rest) = (Vec::new(), &text[start..]);
    for piece in pieces {
        rest = without_leading_blanks(rest);
        let from = text.len() - rest.len();
        rest = match piece.kind {
            // It may have been printed with other blanks.
            PieceKind::RustValue(_) => (piece.text.chars().filter(|character| !character.is_whitespace()))
                .try_fold(rest, |rest, character| without_leading_blanks(rest).strip_prefix(character))?,
            _ => rest.strip_prefix(&piece.text)?,
        };
        ranges.push(from..text.len() - rest.len());
    }
    Some(ranges)
}

fn without_leading_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let closing = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text,
        };
        text = text[2..].split_once(closing).map_or("", |(_, after)| after);
    }
}
