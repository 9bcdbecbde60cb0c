//! Scripts, and places in them.

mod decode;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use decode::normalise;

use crate::error::{Error, ErrorKind, Result};

/// Lines and columns count from 1, columns in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// Where a text that starts here ends.
    pub fn after(self, text: &str) -> Self {
        text.chars().fold(self, |position, character| match character {
            '\n' => Self { line: position.line.saturating_add(1), column: 1 },
            _ => Self { column: position.column.saturating_add(1), ..position },
        })
    }
}

/// From a first character to just after a last. The default is no place at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: Position,
    pub end: Position,
}

impl Span {
    /// Line and column of the start, then of the end.
    pub const fn new(numbers: [u32; 4]) -> Self {
        Self {
            start: Position { line: numbers[0], column: numbers[1] },
            end: Position { line: numbers[2], column: numbers[3] },
        }
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn is_known(self) -> bool {
        self.start.line > 0
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

pub struct Source {
    pub name: String,
    /// Lines that are not known are empty.
    pub text: String,
    /// Where the file lies. What it includes is looked for beside it.
    pub path: Option<PathBuf>,
    pub included_from: Option<Place>,
}

/// A place in a script.
#[derive(Clone)]
pub struct Place {
    pub(crate) source: Arc<Source>,
    pub(crate) span: Span,
}

impl Place {
    /// The name of the file, as it was given.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.span.start.line as usize
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        self.span.start.column as usize
    }
}

#[doc(hidden)]
impl Place {
    pub fn span(&self) -> Span {
        self.span
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl std::fmt::Debug for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

/// A script as it was read, and a warning about its encoding if there is one.
pub type Loaded = (Source, Option<Error>);

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: normalise(text.into()), path: None, included_from: None }
    }

    pub fn place(self: &Arc<Self>, span: Span) -> Place {
        Place { source: self.clone(), span }
    }

    /// How many files lie between it and the script that was run.
    pub fn inclusions(&self) -> usize {
        std::iter::successors(self.included_from.as_ref(), |place| place.source.included_from.as_ref()).count()
    }

    /// The span of a place, if it lies in this source.
    pub fn span_of(self: &Arc<Self>, place: &Place) -> Option<Span> {
        Arc::ptr_eq(self, &place.source).then_some(place.span)
    }

    pub fn read(name: &str, reader: impl Read, most_bytes: u64) -> Result<Loaded> {
        let mut bytes = Vec::new();
        reader.take(most_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(|error| cannot_read(name, &error))?;
        if bytes.len() as u64 > most_bytes {
            return Err(too_long(name, most_bytes));
        }
        let (text, warning) = decode::decode(name, bytes)?;
        Ok((Self { text: normalise(text), ..Self::new(name, "") }, warning))
    }

    pub fn open(path: &Path, most_bytes: u64) -> Result<Loaded> {
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|error| cannot_read(&name, &error))?;
        if file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > most_bytes) {
            return Err(too_long(&name, most_bytes));
        }
        let (source, warning) = Self::read(&name, file, most_bytes)?;
        Ok((Self { path: Some(path.into()), ..source }, warning))
    }

    pub fn places_to_look(from: &Place, path: &str, folders: &[&Path]) -> Vec<PathBuf> {
        let beside = from.source.path.as_deref().and_then(Path::parent);
        beside.iter().chain(folders).map(|folder| folder.join(path)).collect()
    }

    /// The file that an `include` at `from` names: beside the including file, or else in the first folder that has it.
    pub fn include(from: &Place, path: &str, folders: &[&Path], most_bytes: u64) -> Result<Loaded> {
        let found = Self::places_to_look(from, path, folders).into_iter().find(|path| path.exists());
        let Some(found) = &found else {
            let message = format!("cannot find the file `{}`", crate::error::short(path));
            return Err(Error::new(ErrorKind::Io, message)
                .note("it is neither beside the including file nor in the working directory"));
        };
        let identity = found.canonicalize().ok();
        let is_the_same = |place: &Place| {
            identity.is_some() && place.source.path.as_ref().and_then(|path| path.canonicalize().ok()) == identity
        };
        if std::iter::successors(Some(from), |place| place.source.included_from.as_ref()).any(is_the_same) {
            return Err(Error::new(ErrorKind::Io, format!("`{path}` includes itself"))
                .note("files may not include each other in a cycle"));
        }
        let (source, warning) = Self::open(found, most_bytes)?;
        Ok((Self { included_from: Some(from.clone()), ..source }, warning))
    }

    /// The text of a span.
    pub fn excerpt(&self, span: Span) -> String {
        let lines = self
            .text
            .split('\n')
            .zip(1..)
            .skip_while(|line| line.1 < span.start.line)
            .take_while(|line| line.1 <= span.end.line);
        let part = |(text, line): (&str, u32)| {
            let inside =
                |(_, column): &(char, u32)| (span.start..span.end).contains(&Position { line, column: *column });
            text.chars().zip(1..).filter(inside).map(|character| character.0).collect::<String>()
        };
        lines.map(part).collect::<Vec<_>>().join("\n")
    }
}

fn cannot_read(name: &str, error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read `{name}`: {error}"))
}

fn too_long(name: &str, most_bytes: u64) -> Error {
    Error::new(ErrorKind::Limit, format!("`{name}` is too long: the limit is {most_bytes} bytes"))
}
