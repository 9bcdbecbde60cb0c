//! `symachin export`: source code that stands alone.

mod language;
mod support;
mod writer;

use std::path::PathBuf;

pub use language::Language;
use symachin_script::interpreter::Strict;
use symachin_script::runtime::Output;

use crate::session::Session;
use crate::terminal;

pub fn run(session: &mut Session, language: Language, files: &[PathBuf]) -> bool {
    session.runtime.output = Output::Silent;
    if !files.iter().all(|file| terminal::succeeded(session.run(&file.into(), &mut Strict))) {
        return false;
    }
    let routines: Vec<_> = session.runtime.exports.iter().map(|export| &*export.routine).collect();
    if routines.is_empty() {
        terminal::complain("nothing is exported; a function is written `export fn name(x, y) = E;`");
        return false;
    }
    let mut renamer = language.renamer();
    let names = renamer.rename(routines.iter().map(|routine| routine.name.as_str()));
    let mut parts = vec![language.header().to_owned()];
    parts.extend(support::needed(language, &routines));
    parts.extend(routines.iter().zip(&names).map(|(routine, name)| writer::function(language, routine, name)));
    terminal::print(
        &parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join(if language == Language::Python {
            "\n\n\n"
        } else {
            "\n\n"
        }),
    )
}
