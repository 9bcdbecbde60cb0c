//! The libraries that come with the language.

use std::sync::Arc;

use super::{Runtime, complex};
use crate::error::{Error, ErrorKind, Result, nearest, short};
use crate::interpreter::{self, Strict};
use crate::source::Source;
use crate::syntax::Word;

const UNITS: &str = "si";

/// Each with its text.
pub const LIBRARIES: [(&str, &str); 6] = [
    (UNITS, include_str!("../library/si.sm")),
    (complex::LIBRARY, ""),
    ("vectors", include_str!("../library/vectors.sm")),
    ("mechanics", include_str!("../library/mechanics.sm")),
    ("relativity", include_str!("../library/relativity.sm")),
    ("polynomials", include_str!("../library/polynomials.sm")),
];

impl Runtime {
    pub fn import(&mut self, library: &Word) -> Result<()> {
        let Some(source) = self.open_library(library)?.map(Arc::new) else { return Ok(()) };
        // The library's own size is not held against the script, and a debugger does not enter it.
        let (limits, budget) =
            (std::mem::take(&mut self.options.limits), std::mem::replace(&mut self.budget, u64::MAX));
        let debugger = self.debugger.take();
        let outcome = if [UNITS, complex::LIBRARY].contains(&library.name.as_str()) {
            // Its units are the same in every module.
            let prefix = std::mem::take(&mut self.declarations_mut().prefix);
            let outcome = interpreter::run(self, &source, &mut Strict);
            self.declarations_mut().prefix = prefix;
            outcome
        } else {
            self.import_library(&source, &library.name)
        };
        (self.options.limits, self.budget, self.debugger) = (limits, budget, debugger);
        outcome
    }

    /// `None` if it has been imported before.
    fn open_library(&mut self, library: &Word) -> Result<Option<Source>> {
        self.statement(|runtime, scope| {
            let Some((name, text)) = LIBRARIES.iter().find(|(name, _)| *name == library.name.as_str()) else {
                let names = LIBRARIES.map(|own| own.0);
                let error = Error::new(ErrorKind::Name, format!("unknown library `{}`", short(&library.name)));
                let error =
                    error.maybe_help(nearest(&library.name, names).map(|meant| format!("did you mean `{meant}`?")));
                let help = format!(
                    "the libraries are `{}`; a file is imported as in `import \"file.sm\" as name;`",
                    names.join("`, `")
                );
                return Err(error.help(help).at(scope.source, library.span));
            };
            let place = runtime.source.place(runtime.span);
            match *name {
                complex::LIBRARY => runtime.start_complex(),
                UNITS => _ = runtime.start_units(&place)?,
                _ => {}
            }
            if runtime.imported.contains(&library.name) {
                return Ok(None);
            }
            runtime.imported.push(library.name.clone());
            Ok(Some(Source { included_from: Some(place), ..Source::new(&format!("{name}.sm"), text) }))
        })
    }
}
