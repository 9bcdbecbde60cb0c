//! A text as the editor has it. The editor counts columns in UTF-16, and a script in characters after normalising.

use std::path::{Path, PathBuf};

use lsp_types::{Location, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use symachin_script::source::{Position, Span, normalise};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

#[derive(Clone)]
pub struct Text {
    pub uri: Uri,
    pub content: String,
    /// Where each line starts.
    starts: Vec<usize>,
}

fn characters(text: &str) -> u32 {
    normalise(text.into()).chars().count() as u32
}

impl Text {
    pub fn new(uri: Uri, content: String) -> Self {
        let content = content.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{2028}', '\u{2029}'], " ");
        let starts = [0].into_iter().chain(content.match_indices('\n').map(|(index, _)| index + 1)).collect();
        Self { uri, content, starts }
    }

    /// A file that is not open. Unless it is in UTF-8, `decoded` stands in for it.
    pub fn of_file(path: &Path, decoded: &str) -> Option<Self> {
        let name = path.to_str()?.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
        let uri = format!("file:///{}", utf8_percent_encode(name.trim_start_matches('/'), ESCAPED)).parse().ok()?;
        let content = std::fs::read_to_string(path).unwrap_or_else(|_| decoded.into());
        Some(Self::new(uri, content.trim_start_matches('\u{feff}').into()))
    }

    pub fn path(&self) -> Option<PathBuf> {
        let path = percent_decode_str(self.uri.as_str().strip_prefix("file://")?).decode_utf8().ok()?;
        Some(if cfg!(windows) { path.trim_start_matches('/') } else { &path }.into())
    }

    pub fn identity(&self) -> Option<PathBuf> {
        self.path()?.canonicalize().ok()
    }

    fn line(&self, index: u32) -> &str {
        self.starts.get(index as usize).and_then(|&start| self.content[start..].split('\n').next()).unwrap_or("")
    }

    pub fn position(&self, asked: lsp_types::Position) -> Position {
        let units = Vec::from_iter(self.line(asked.line).encode_utf16().take(asked.character as usize));
        Position { line: asked.line.saturating_add(1), column: characters(&String::from_utf16_lossy(&units)) + 1 }
    }

    fn editor_position(&self, position: Position) -> lsp_types::Position {
        let index = position.line.saturating_sub(1);
        let line = self.line(index);
        let ends = Vec::from_iter(line.char_indices().map(|(start, character)| start + character.len_utf8()));
        let before = &ends[..ends.partition_point(|&end| characters(&line[..end]) < position.column)];
        lsp_types::Position::new(index, line[..before.last().copied().unwrap_or(0)].encode_utf16().count() as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.editor_position(span.start), self.editor_position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }
}
