//! The `symachin` command.

mod arguments;
mod check;
mod debug;
mod export;
mod json;
mod lsp;
mod progress;
mod prompt;
mod report;
mod session;
mod terminal;

use std::io::IsTerminal;
use std::process::ExitCode;

use arguments::{Arguments, Command, Script};
use session::Session;
use symachin_script::interpreter::Strict;

fn main() -> ExitCode {
    let (Arguments { command, flags, .. }, mut scripts) = Arguments::read();
    let mut session = Session::new(&flags);
    let is_prompt = command.is_none() && scripts.is_empty() && std::io::stdin().is_terminal();
    let is_one_run = !is_prompt
        && !matches!(command, Some(Command::Check { watch: true, .. } | Command::Debug { .. } | Command::Lsp { .. }));
    if let Some(seconds) = flags.max_seconds.filter(|_| is_one_run) {
        session::enforce_time_limit(seconds);
    }
    let succeeded = match command {
        Some(Command::Check { files, watch, json }) => {
            if json {
                terminal::speak_json();
            }
            check::run(&flags, &files, watch)
        }
        Some(Command::Debug { file }) => debug::run(&mut session, &file),
        Some(Command::Lsp { .. }) => lsp::run(&session.runtime.options),
        Some(Command::Export(request)) => export::run(&mut session, &request),
        Some(Command::Report { file, output }) => report::run(&mut session, &file, &output),
        None if is_prompt => prompt::run(&mut session),
        None => {
            scripts.extend(scripts.is_empty().then_some(Script::Stdin));
            scripts.iter().all(|script| terminal::succeeded(session.run(script, &mut Strict)))
                && terminal::succeeded(session.runtime.finish_labels())
        }
    };
    // The system frees a large result faster than its destructor does.
    std::mem::forget(session);
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
