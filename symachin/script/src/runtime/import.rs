//! The libraries that come with the language.

use super::{Runtime, complex};
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::Source;
use crate::syntax::Word;

/// Each with its text.
const LIBRARIES: [(&str, &str); 2] = [("si", include_str!("../library/si.sm")), (complex::LIBRARY, "")];

impl Runtime {
    /// The script of a library for the caller to run, unless it has been imported before.
    pub(crate) fn open_library(&mut self, library: &Word) -> Result<Option<Source>> {
        self.statement(|runtime, scope| {
            let Some((name, text)) = LIBRARIES.iter().find(|(name, _)| *name == library.name.as_str()) else {
                let error = Error::new(ErrorKind::Name, format!("unknown library `{}`", short(&library.name)));
                let help = "the libraries are `si` and `complex`; a file is run with `include`";
                return Err(error.help(help).at(scope.source, library.span));
            };
            let place = runtime.source.place(runtime.span);
            if *name == complex::LIBRARY {
                runtime.start_complex();
            } else {
                runtime.start_units(&place)?;
            }
            if runtime.imported.contains(&library.name) {
                return Ok(None);
            }
            runtime.imported.push(library.name.clone());
            Ok(Some(Source { included_from: Some(place), ..Source::new(&format!("{name}.sm"), text) }))
        })
    }
}
