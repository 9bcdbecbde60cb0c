//! One context, in which the command runs scripts.

use std::sync::Arc;
use std::time::Duration;

use symachin_kernel::error as kernel;

use symachin_script::Error;
use symachin_script::interpreter::{self, Supervisor};
use symachin_script::runtime::{Output, Runtime};
use symachin_script::source::{Source, Span};
use symachin_script::syntax::Statement;
use symachin_script::token::Comment;

use crate::arguments::{Flags, Script};
use crate::{progress, terminal};

pub struct Session {
    pub runtime: Runtime,
}

/// Ends the program a little after its time is up, should it be in one long step that does not look at the clock.
pub fn enforce_time_limit(seconds: u64) {
    const GRACE: Duration = Duration::from_secs(1);
    _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(Duration::from_secs(seconds).saturating_add(GRACE));
        terminal::show(&kernel::Error::Limit(kernel::Limit::Seconds, seconds).into());
        std::process::exit(1);
    });
}

/// Shows warnings, and the progress of the outermost statement, around another supervisor.
pub struct Attended<'a> {
    inner: &'a mut dyn Supervisor,
}

impl Session {
    pub fn new(flags: &Flags) -> Self {
        let mut runtime = Runtime::default();
        let options = &mut runtime.options;
        (options.limits, options.linear_apply, options.allows_include) =
            (flags.limits(), flags.linear_apply, !flags.no_include);
        runtime.output = Output::Writer(Box::new(terminal::Stdout));
        runtime.start_clock();
        Self { runtime }
    }

    pub fn run(&mut self, script: &Script, supervisor: &mut dyn Supervisor) -> Result<(), Error> {
        let most_bytes = self.runtime.options.limits.file_bytes;
        let (source, warning) = match script {
            Script::File(path) => Source::open(path, most_bytes)?,
            Script::Stdin => Source::read("<stdin>", std::io::stdin().lock(), most_bytes)?,
            Script::Text(text) => (Source::new("<text>", text), None),
        };
        warning.iter().for_each(terminal::show);
        interpreter::run(&mut self.runtime, &Arc::new(source), &mut Attended::new(supervisor))
    }
}

impl<'a> Attended<'a> {
    pub fn new(inner: &'a mut dyn Supervisor) -> Self {
        Self { inner }
    }
}

impl Supervisor for Attended<'_> {
    fn before(&mut self, runtime: &mut Runtime, statement: &Statement) {
        runtime.warnings.drain(..).for_each(|warning| terminal::show(&warning));
        if !runtime.is_in_block() {
            progress::begin(runtime.source.place(statement.span));
        }
        self.inner.before(runtime, statement);
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        if !runtime.is_in_block() {
            progress::end();
        }
        runtime.warnings.drain(..).for_each(|warning| terminal::show(&warning));
        self.inner.after(runtime, statement, outcome)
    }

    fn closing_comments(&mut self, runtime: &Runtime, comments: Vec<(Comment, Span)>) {
        self.inner.closing_comments(runtime, comments);
    }
}
