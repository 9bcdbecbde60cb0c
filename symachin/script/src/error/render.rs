use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};

use super::{Error, Remark, Standing};
use crate::source::Place;

/// A longer line is quoted only around the place.
const MOST_COLUMNS: usize = 120;
const COLUMNS_BEFORE: usize = 40;
const MOST_LINES: usize = 4;
const MOST_INCLUDES: usize = 12;

pub fn render(error: &Error, is_coloured: bool) -> String {
    let details = &error.0;
    let level = if details.standing == Standing::Warning { Level::WARNING } else { Level::ERROR };
    let mut main =
        Group::with_title(level.primary_title(&details.message)).elements(details.place.iter().flat_map(quote));
    for (remark, text) in &details.remarks {
        main = main
            .element(if *remark == Remark::Note { Level::NOTE } else { Level::HELP }.message(super::printable(text)));
    }
    let related = details.related.iter().map(|(place, text)| (place, super::printable(text)));
    let includes = error.includes().take(MOST_INCLUDES).map(|place| (place, "in the file included here".to_owned()));
    let others = related
        .chain(includes)
        .map(|(place, text)| Group::with_title(Level::NOTE.secondary_title(text)).elements(quote(place)));
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(4 * MOST_COLUMNS).render(&std::iter::once(main).chain(others).collect::<Vec<_>>());
    // The piece of a long line comes with no path, since its columns are not the file's, and that leaves a line of `:::`.
    let is_empty_origin =
        |line: &str| line.contains(":::") && !line.contains(|c: char| c == '|' || (c.is_alphabetic() && c != 'm'));
    text.lines().filter(|line| !is_empty_origin(line)).collect::<Vec<_>>().join("\n")
}

fn quote(place: &Place) -> Vec<Element<'_>> {
    let (start, end) = (place.span.start, place.span.end);
    let origin = Origin::path(place.file()).line(place.line()).char_column(place.column());
    let spanned = end.line.saturating_sub(start.line) as usize + 1;
    let lines: Vec<&str> =
        place.source.text.split('\n').skip(place.line().saturating_sub(1)).take(spanned.min(MOST_LINES + 1)).collect();
    let Some(first) = lines.first().filter(|line| !line.trim().is_empty()) else { return vec![origin.into()] };
    let offset =
        |line: &str, column: usize| line.char_indices().nth(column).map_or(line.len(), |character| character.0);
    let is_short = |line: &&str| line.chars().nth(MOST_COLUMNS).is_none();
    let (from, to) = (place.column().saturating_sub(1), (end.column as usize).saturating_sub(1));

    let marked = |text: String, range| {
        Snippet::source(text).line_start(place.line()).fold(false).annotation(AnnotationKind::Primary.span(range))
    };
    if lines.len() == spanned && spanned <= MOST_LINES && lines.iter().all(is_short) {
        let (text, last) = (lines.join("\n"), lines[spanned - 1]);
        let range = offset(first, from)..(text.len() - last.len() + offset(last, to)).max(offset(first, from));
        return vec![marked(text, range).path(place.file()).into()];
    }
    let skipped = if is_short(first) { 0 } else { from.saturating_sub(COLUMNS_BEFORE) };
    let rest = &first[offset(first, skipped)..];
    let (shown, before) = (&rest[..offset(rest, MOST_COLUMNS)], if skipped > 0 { "..." } else { "" });
    let to = if spanned == 1 { to.max(from) - skipped } else { MOST_COLUMNS };
    let range = before.len() + offset(shown, from - skipped)..before.len() + offset(shown, to);
    let snippet = marked(format!("{before}{shown}{}", if shown.len() < rest.len() { "..." } else { "" }), range);
    if skipped == 0 { vec![snippet.path(place.file()).into()] } else { vec![origin.into(), snippet.into()] }
}
