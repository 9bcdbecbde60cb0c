//! An error is a kind, a message and places. `render` gives it the look of rustc.

mod render;
mod suggest;

use std::fmt;
use std::sync::Arc;

pub use render::render;
pub use suggest::nearest;
use symachin_algebra::expr as algebra;
use symachin_kernel::error as kernel;

use crate::source::{Place, Source, Span};

pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, and where. It displays as a whole diagnostic, with the source line.
///
/// ```
/// use symachin::{Context, ErrorKind};
///
/// let error = Context::new().run_str("[1]: a;\nassert $1 = b;").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Assertion);
/// assert_eq!(error.message(), "the two sides are not equal");
/// assert_eq!(error.place().unwrap().line(), 2);
/// assert!(error.to_string().contains("left - right = a - b"));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub standing: Standing,
    /// It arose in an earlier statement, whose result this one needed.
    pub is_inherited: bool,
    /// It says that an expression has no value.
    pub is_undefined: bool,
    pub message: String,
    pub place: Option<Place>,
    pub related: Vec<(Place, String)>,
    pub remarks: Vec<(Remark, String)>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a script.
    Syntax,
    /// A label, function, wildcard or key is unknown, or is not of the kind that is needed.
    Name,
    /// An `assert` does not hold, or could not be proved.
    Assertion,
    /// There is no such value: a division by zero, a function outside its domain, an operand of the wrong form.
    Math,
    /// Lists, matrices or index sets do not fit together.
    Shape,
    /// Dimensions do not agree.
    Dimension,
    /// A limit was reached, or rules go round in a cycle.
    Limit,
    /// A file could not be read, or the output could not be written.
    Io,
    /// The run was interrupted.
    Interrupted,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Error,
    Warning,
    /// Not an error: while compiling, the answer must wait for the run.
    Pending,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Remark {
    Note,
    Help,
}

impl Error {
    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The first line of the diagnostic, without `error:`.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it arose, if that was in a script.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The `include` statements that led to its place, innermost first.
    pub fn includes(&self) -> impl Iterator<Item = &Place> {
        std::iter::successors(self.place(), |place| place.source.included_from.as_ref()).skip(1)
    }
}

/// For the other crates of symachin.
#[doc(hidden)]
impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (related, remarks) = (Vec::new(), Vec::new());
        Self(Box::new(Details {
            kind,
            standing: Standing::Error,
            is_inherited: false,
            is_undefined: false,
            message: message.into(),
            place: None,
            related,
            remarks,
        }))
    }

    pub fn pending(reason: impl Into<String>) -> Self {
        let mut error = Self::new(ErrorKind::Limit, reason);
        error.0.standing = Standing::Pending;
        error
    }

    pub fn is_pending(&self) -> bool {
        self.0.standing == Standing::Pending
    }

    /// Its kind as JSON and Python give it.
    pub fn kind_name(&self) -> String {
        format!("{:?}", self.kind()).to_lowercase()
    }

    pub fn is_warning(&self) -> bool {
        self.0.standing == Standing::Warning
    }

    pub fn is_inherited(&self) -> bool {
        self.0.is_inherited
    }

    /// Gives it a place, unless it has one.
    pub fn at(mut self, source: &Arc<Source>, span: Span) -> Self {
        if self.0.place.is_none() && span.is_known() {
            self.0.place = Some(source.place(span));
        }
        self
    }

    pub fn at_place(self, place: &Place) -> Self {
        self.at(&place.source, place.span)
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.remarks.push((Remark::Note, text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.remarks.push((Remark::Help, text.into()));
        self
    }

    pub fn related_places(&self) -> &[(Place, String)] {
        &self.0.related
    }

    /// Each note and help as a line of text.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.0
            .remarks
            .iter()
            .map(|(remark, text)| format!("{}: {text}", if *remark == Remark::Note { "note" } else { "help" }))
    }
}

impl Error {
    pub(crate) fn related(mut self, place: Place, text: impl Into<String>) -> Self {
        self.0.related.extend(place.span.is_known().then(|| (place, text.into())));
        self
    }

    /// With another message, under which its own stands as a note.
    pub(crate) fn led_by(mut self, message: &str) -> Self {
        let own = std::mem::replace(&mut self.0.message, printable(message));
        self.0.remarks.insert(0, (Remark::Note, own));
        self
    }

    /// Whether it is of the script's own making, and not a limit, an interruption or a wait for the run.
    pub(crate) fn can_be_caught(&self) -> bool {
        !matches!(self.kind(), ErrorKind::Limit | ErrorKind::Interrupted) && !self.is_pending() && !self.is_inherited()
    }

    pub(crate) fn maybe_help(self, text: Option<String>) -> Self {
        text.into_iter().fold(self, Self::help)
    }

    pub(crate) fn inherited(mut self) -> Self {
        self.0.is_inherited = true;
        self
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.standing = Standing::Warning;
        self
    }
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        let kind = match error {
            algebra::Error::Stopped(kernel::Error::OutOfBudget) => {
                return Self::pending("it takes more work than a macro may spend");
            }
            algebra::Error::Stopped(kernel::Error::Interrupted) => ErrorKind::Interrupted,
            algebra::Error::Stopped(_) => ErrorKind::Limit,
            algebra::Error::Shape(_) => ErrorKind::Shape,
            algebra::Error::DivisionByZero
            | algebra::Error::Domain(_)
            | algebra::Error::Invalid(_)
            | algebra::Error::Diverges(_)
            | algebra::Error::OpenSign(_) => ErrorKind::Math,
        };
        let mut converted = Self::new(kind, error.to_string());
        converted.0.is_undefined = error.is_undefined();
        let option = match error {
            algebra::Error::OpenSign(_) => {
                let mut words = converted.message().split(|character: char| !character.is_alphanumeric());
                let meant = words.find(|word| ["inf", "Inf", "oo", "Infinity"].contains(word));
                let help =
                    meant.map(|word| format!("`{word}` is a symbol like any other; a bound without end is `infinity`"));
                return converted.maybe_help(help);
            }
            algebra::Error::Stopped(kernel::Error::Limit(kernel::Limit::Memory, _)) => "memory",
            algebra::Error::Stopped(kernel::Error::Limit(kernel::Limit::Seconds, _)) => "seconds",
            _ => return converted,
        };
        converted.help(format!("if this is meant, raise the limit with `--max-{option}` or `Limits::{option}`"))
    }
}

impl algebra::Undefined for Error {
    fn means_no_value(&self) -> bool {
        self.0.is_undefined && !self.0.is_inherited
    }
}

impl From<kernel::Error> for Error {
    fn from(error: kernel::Error) -> Self {
        algebra::Error::from(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(self, false))
    }
}

/// The same as `Display`, so that `unwrap` and a `main` that returns the error show the diagnostic.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

/// A piece of a script that is short enough to quote.
pub fn short(text: &str) -> String {
    const MOST: usize = 80;
    let shown: String = text.chars().take(MOST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(MOST).is_some() { shown + "..." } else { shown }
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A quoted symbol may hold any character, and none may reach a terminal as a command.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
