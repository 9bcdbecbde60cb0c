//! `symachin debug`: stops in a script, and takes commands from standard input.

use std::io::{BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};

use symachin_script::interpreter::Strict;
use symachin_script::runtime::{Debugger, Event, Runtime, Stop};
use symachin_script::{Error, ErrorKind, Place};

use crate::session::Session;
use crate::{progress, terminal};

const HELP: &str = "\
step, s                  go to the next statement, function or step of rewriting, at any depth
next, n                  go to the next statement that is no deeper than this one
finish, f                go on until this function or file has ended
continue, c              go to the next breakpoint
break, b [FILE:]LINE     stop at a line; without one, list them
delete [FILE:]LINE       no longer stop there
where, w                 show the calls that led here
print, p EXPRESSION      evaluate here, with parameters, wildcards and labels
list, l                  show the lines around this one
quit, q                  end the run
An empty line repeats the last command that moved on.";

const LINES_AROUND: usize = 3;

/// Where to stop next, apart from breakpoints.
#[derive(Clone, Copy)]
enum Motion {
    Step,
    /// At a statement with at most this depth.
    Until(usize),
    Continue,
}

#[derive(PartialEq)]
struct Line {
    file: PathBuf,
    number: usize,
}

struct Console {
    script: PathBuf,
    motion: Motion,
    last_move: String,
    lines: Vec<Line>,
    /// The input has ended, so nothing can be asked any more.
    is_detached: bool,
}

pub fn run(session: &mut Session, file: &PathBuf) -> bool {
    let console = Console {
        script: file.clone(),
        motion: Motion::Step,
        last_move: "next".into(),
        lines: Vec::new(),
        is_detached: false,
    };
    session.runtime.debugger = Some(Box::new(console));
    match session.run(&file.into(), &mut Strict).and_then(|()| session.runtime.finish_labels()) {
        Err(error) if error.kind() == ErrorKind::Interrupted => true,
        outcome => terminal::succeeded(outcome),
    }
}

impl Debugger for Console {
    fn reached(&mut self, runtime: &mut Runtime, stop: &Stop<'_>) -> Result<(), Error> {
        let depth = runtime.call_stack().len() + runtime.source.inclusions();
        if self.is_detached || !self.stops_at(stop, depth) {
            return Ok(());
        }
        progress::end();
        let step =
            if let Event::Step(subject) = &stop.event { format!(", rewriting {subject}") } else { String::new() };
        terminal::print(&format!("stopped at {}{step}\n{}", stop.place, listing(&stop.place, 0)));
        while let Some(line) = read_command() {
            let line = if line.is_empty() { self.last_move.clone() } else { line };
            let (command, rest) = line.split_once(' ').unwrap_or((&line, ""));
            self.motion = match command {
                "step" | "s" => Motion::Step,
                "next" | "n" => Motion::Until(depth),
                "finish" | "f" => depth.checked_sub(1).map_or(Motion::Continue, Motion::Until),
                "continue" | "c" => Motion::Continue,
                "quit" | "q" => return Err(Error::new(ErrorKind::Interrupted, "the debugger ended the run")),
                _ => {
                    match self.answer(command, rest.trim(), runtime, stop) {
                        Ok(text) => _ = terminal::print(&text),
                        Err(error) => terminal::show(&error),
                    }
                    continue;
                }
            };
            self.last_move = line;
            return Ok(());
        }
        self.is_detached = true;
        Ok(())
    }
}

impl Console {
    fn stops_at(&self, stop: &Stop<'_>, depth: usize) -> bool {
        let is_marked =
            |line: &Line| line.number == stop.place.line() && Path::new(stop.place.file()).ends_with(&line.file);
        match (&stop.event, self.motion) {
            (Event::Breakpoint, _) | (_, Motion::Step) => true,
            (Event::Statement, Motion::Until(most)) if depth <= most => true,
            _ => self.lines.iter().any(is_marked),
        }
    }

    fn answer(&mut self, command: &str, rest: &str, runtime: &mut Runtime, stop: &Stop<'_>) -> Result<String, Error> {
        match command {
            "print" | "p" => runtime.inspect(rest, stop),
            "list" | "l" => Ok(listing(&stop.place, LINES_AROUND)),
            "where" | "w" | "backtrace" | "bt" => {
                let calls =
                    runtime.call_stack().iter().rev().map(|(name, place)| format!("\nin {name}, called at {place}"));
                Ok(format!("at {}{}", stop.place, calls.collect::<String>()))
            }
            "break" | "b" | "delete" => {
                if !rest.is_empty() {
                    let line = self.line(rest)?;
                    self.lines.retain(|own| *own != line);
                    self.lines.extend((command != "delete").then_some(line));
                }
                let lines =
                    Vec::from_iter(self.lines.iter().map(|line| format!("{}:{}", line.file.display(), line.number)));
                Ok(format!("breakpoints: {}", if lines.is_empty() { "none".into() } else { lines.join(", ") }))
            }
            "help" | "h" => Ok(HELP.into()),
            _ => {
                Err(Error::new(ErrorKind::Syntax, format!("unknown command `{command}`"))
                    .help("`help` lists the commands"))
            }
        }
    }

    fn line(&self, text: &str) -> Result<Line, Error> {
        let (file, number) =
            text.rsplit_once(':').map_or((self.script.clone(), text), |(file, number)| (file.into(), number));
        let number = number.parse().ok().filter(|&number| number > 0);
        let error = || Error::new(ErrorKind::Syntax, format!("expected `LINE` or `FILE:LINE`, found `{text}`"));
        Ok(Line { file, number: number.ok_or_else(error)? })
    }
}

fn read_command() -> Option<String> {
    if std::io::stdin().is_terminal() {
        _ = write!(terminal::Stdout, "(debug) ").and_then(|()| terminal::Stdout.flush());
    }
    std::io::stdin().lock().lines().next()?.ok().map(|line| line.trim().to_owned())
}

fn listing(place: &Place, around: usize) -> String {
    let lines = place.source().text.lines().zip(1usize..).filter(|(_, number)| number.abs_diff(place.line()) <= around);
    let shown = |(text, number): (&str, usize)| {
        let text = text.replace(|character: char| character.is_control(), " ");
        format!("{} {number:>3} | {text}", if number == place.line() { '>' } else { ' ' })
    };
    lines.map(shown).collect::<Vec<_>>().join("\n")
}
