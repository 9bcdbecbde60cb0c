//! Results go to standard output, and diagnostics to standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use symachin_script::Error;

use crate::progress;

/// Standard output. When its reader has gone, the program ends quietly, unless its exit code is a verdict.
pub struct Stdout;

static HAS_VERDICT: AtomicBool = AtomicBool::new(false);

static SPEAKS_JSON: AtomicBool = AtomicBool::new(false);

/// From now on, diagnostics are lines of JSON on standard output.
pub fn speak_json() {
    SPEAKS_JSON.store(true, Ordering::Relaxed);
}

pub fn speaks_json() -> bool {
    SPEAKS_JSON.load(Ordering::Relaxed)
}

/// From now on, what cannot be written for want of a reader is dropped, and the run goes on.
pub fn outlive_reader() {
    HAS_VERDICT.store(true, Ordering::Relaxed);
}

fn unless_closed<T>(outcome: io::Result<T>, as_if_written: T) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        Err(_) if HAS_VERDICT.load(Ordering::Relaxed) => Ok(as_if_written),
        Err(_) => std::process::exit(0),
        written => written,
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(progress::hidden(|| io::stdout().write(bytes)), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

/// Returns whether it could be written.
pub fn print(text: &str) -> bool {
    let outcome = writeln!(Stdout, "{text}").and_then(|()| Stdout.flush());
    outcome.map_err(|error| complain(&format!("cannot write the output: {error}"))).is_ok()
}

pub fn note(text: &str) {
    _ = progress::hidden(|| writeln!(io::stderr(), "{text}"));
}

pub fn complain(message: &str) {
    show(&Error::new(symachin_script::ErrorKind::Io, message));
}

pub fn show(error: &Error) {
    if speaks_json() && writeln!(Stdout, "{}", crate::json::diagnostic(error)).is_ok() {
        return;
    }
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_coloured =
        io::stderr().is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    note(&symachin_script::error::render(error, is_coloured));
}

/// Shows the error, if there is one.
pub fn succeeded(outcome: Result<(), Error>) -> bool {
    outcome.map_err(|error| show(&error)).is_ok()
}
