//! `symachin export`: source code that stands alone.

use std::path::PathBuf;

use symachin_algebra::code::{self, Target};
use symachin_script::interpreter::Strict;
use symachin_script::runtime::Output;

use crate::session::Session;
use crate::terminal;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Rust,
    C,
    Python,
}

impl Language {
    fn target(self) -> &'static Target {
        match self {
            Self::Rust => &code::RUST,
            Self::C => &code::C,
            Self::Python => &code::PYTHON,
        }
    }
}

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
    terminal::print(&code::write_file(language.target(), &routines))
}
