//! Results go to standard output, and diagnostics to standard error.

use std::io::{self, IsTerminal, Write};

use symachin_script::Error;

use crate::progress;

/// Standard output, which ends the program quietly when its reader has gone.
pub struct Stdout;

fn unless_closed<T>(outcome: io::Result<T>) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        other => other,
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(progress::hidden(|| io::stdout().write(bytes)))
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush())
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
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_coloured =
        io::stderr().is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    note(&symachin_script::error::render(error, is_coloured));
}

/// Shows the error, if there is one.
pub fn succeeded(outcome: Result<(), Error>) -> bool {
    outcome.map_err(|error| show(&error)).is_ok()
}
