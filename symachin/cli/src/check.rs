//! `symachin check`.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use symachin_script::interpreter::Supervisor;
use symachin_script::runtime::{Output, Runtime};
use symachin_script::syntax::Statement;
use symachin_script::{Error, ErrorKind};

use crate::arguments::Flags;
use crate::session::Session;
use crate::terminal;

const POLL: Duration = Duration::from_millis(150);

/// Counts asserts, and goes on past those that fail.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub passed: u64,
    pub failed: u64,
}

impl Supervisor for Tally {
    fn after(&mut self, _: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        match outcome {
            Ok(()) if statement.is_assertion() => self.passed += 1,
            // An assert that cannot even be evaluated has failed too.
            Err(error)
                if statement.is_assertion() && !matches!(error.kind(), ErrorKind::Io | ErrorKind::Interrupted) =>
            {
                terminal::show(&error);
                self.failed += 1;
            }
            other => return other,
        }
        Ok(())
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)
    }
}

fn stamp(path: &PathBuf) -> Option<(SystemTime, u64)> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub fn run(flags: &Flags, files: &[PathBuf], watches: bool) -> bool {
    if !watches {
        terminal::outlive_reader();
    }
    let mut watched = files.to_vec();
    loop {
        // Stamps from before the run catch a save during it.
        let mut stamps: Vec<_> = watched.iter().map(stamp).collect();
        let (mut session, mut tally) = (Session::new(flags), Tally::default());
        if terminal::speaks_json() {
            session.runtime.output = Output::Silent;
        }
        let mut stopped =
            files.iter().filter(|&file| !terminal::succeeded(session.run(&file.into(), &mut tally))).count();
        if stopped == 0 && !terminal::succeeded(session.runtime.finish_labels()) {
            stopped = 1;
        }
        let errors = if stopped == 0 {
            String::new()
        } else {
            format!("; {} stopped by an error", symachin_script::error::counted(stopped, "file"))
        };
        let is_printed = terminal::print(&if terminal::speaks_json() {
            crate::json::summary(tally, stopped).to_string()
        } else {
            format!("asserts: {tally}{errors}")
        });
        if !watches {
            return is_printed && stopped == 0 && tally.failed == 0;
        }
        for included in std::mem::take(&mut session.runtime.files) {
            if !watched.contains(&included) {
                stamps.push(stamp(&included));
                watched.push(included);
            }
        }
        drop(session);
        terminal::note("watching for changes; Ctrl-C stops");
        while watched.iter().map(stamp).eq(stamps.iter().copied()) {
            std::thread::sleep(POLL);
        }
        // An editor may save in more than one step.
        std::thread::sleep(POLL);
        terminal::note("");
    }
}
