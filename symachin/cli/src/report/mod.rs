//! `symachin report`: a derivation as a document.

mod document;
mod equation;
mod figure;
mod html;
mod prose;
mod tex;
mod written;

use std::path::PathBuf;

use document::Recorder;
use symachin_script::runtime::Output;

use crate::session::Session;
use crate::terminal;

#[derive(Clone)]
pub enum ReportFile {
    Html(PathBuf),
    Tex(PathBuf),
}

impl ReportFile {
    pub fn parse(path: &str) -> Result<Self, &'static str> {
        match path.rsplit_once('.').map(|parts| parts.1.to_lowercase()).as_deref() {
            Some("html" | "htm") => Ok(Self::Html(path.into())),
            Some("tex") => Ok(Self::Tex(path.into())),
            _ => Err("the name must end in .html or .tex"),
        }
    }
}

/// The document is written even if the script fails, and shows where it did.
pub fn run(session: &mut Session, file: &PathBuf, target: &ReportFile) -> bool {
    let (ReportFile::Html(path) | ReportFile::Tex(path)) = target;
    if path.canonicalize().is_ok_and(|path| file.canonicalize().is_ok_and(|file| file == path)) {
        terminal::complain("the report would overwrite its own script");
        return false;
    }
    (session.runtime.output, session.runtime.options.keeps_plots) = (Output::Buffer(String::new()), true);
    let mut recorder = Recorder::new(file.file_name().unwrap_or_default().to_string_lossy().into());
    let outcome = session
        .run(&file.into(), &mut recorder)
        .and_then(|()| session.runtime.finish_labels())
        .inspect_err(terminal::show);
    if outcome.as_ref().is_err_and(|error| error.place().is_none()) {
        return false;
    }
    let document = recorder.finish(outcome.as_ref().err());
    let text = match target {
        ReportFile::Html(_) => html::write(&document),
        ReportFile::Tex(_) => tex::write(&document),
    };
    let written = std::fs::write(path, text)
        .map_err(|error| terminal::complain(&format!("cannot write `{}`: {error}", path.display())));
    written.is_ok() && outcome.is_ok() && document.tally.failed == 0
}
