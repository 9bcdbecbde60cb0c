//! `symachin export`: source code that stands alone.

use std::path::PathBuf;

use symachin_algebra::code::{self, Routine, Target};
use symachin_script::error::counted;
use symachin_script::interpreter::Strict;
use symachin_script::runtime::Output;

use crate::session::Session;
use crate::terminal;

#[derive(clap::Args)]
pub struct Request {
    #[arg(long, required_unless_present = "stats")]
    lang: Option<Language>,
    /// Write Rust that needs the crate `libm` in place of the standard library
    #[arg(long, requires = "lang")]
    no_std: bool,
    /// Count the operations of each function; beside `--lang`, the counts go to standard error
    #[arg(long)]
    stats: bool,
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Language {
    Rust,
    C,
    Python,
    Numpy,
}

impl Request {
    /// What is wrong with the flags together.
    pub fn conflict(&self) -> Option<&'static str> {
        (self.no_std && self.lang != Some(Language::Rust)).then_some("`--no-std` goes with `--lang rust`")
    }

    fn target(&self) -> Option<&'static Target> {
        self.lang.map(|language| match language {
            Language::Rust if self.no_std => &code::RUST_WITHOUT_STD,
            Language::Rust => &code::RUST,
            Language::C => &code::C,
            Language::Python => &code::PYTHON,
            Language::Numpy => &code::NUMPY,
        })
    }
}

pub fn run(session: &mut Session, request: &Request) -> bool {
    session.runtime.output = Output::Silent;
    if !request.files.iter().all(|file| terminal::succeeded(session.run(&file.into(), &mut Strict))) {
        return false;
    }
    let routines: Vec<_> = session.runtime.exports.iter().map(|export| &*export.routine).collect();
    if routines.is_empty() {
        terminal::complain("nothing is exported; a function is written `export fn name(x, y) = E;`");
        return false;
    }
    let statistics = routines.iter().map(|routine| statistics(routine)).collect::<Vec<_>>().join("\n");
    let Some(target) = request.target() else { return terminal::print(&statistics) };
    if request.stats {
        terminal::note(&statistics);
    }
    terminal::print(&code::write_file(target, &routines))
}

fn statistics(routine: &Routine) -> String {
    let counts = routine.program.counts();
    let kinds = [
        (counts.additions, "addition"),
        (counts.multiplications, "multiplication"),
        (counts.divisions, "division"),
        (counts.calls, "call"),
        (counts.choices, "choice"),
    ];
    let kinds = kinds.map(|(count, kind)| counted(count, kind)).join(", ");
    format!("{}: {} ({kinds})", routine.name, counted(counts.total(), "operation"))
}
