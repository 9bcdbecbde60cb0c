#![allow(dead_code, reason = "each test program uses a part")]

use pretty_assertions::assert_eq;
use symachin::{Context, Error, Expr};

pub fn capturing() -> Context {
    let mut cx = Context::new();
    cx.capture_output();
    cx
}

#[track_caller]
pub fn printed(script: &str) -> String {
    let mut cx = capturing();
    cx.run_str(script).unwrap();
    cx.take_output().trim_end().to_owned()
}

#[track_caller]
pub fn error_of(script: &str) -> Error {
    match capturing().run_str(script) {
        Ok(()) => panic!("no error from: {script}"),
        Err(error) => error,
    }
}

#[track_caller]
pub fn parse(text: &str) -> Expr {
    text.parse().unwrap()
}

/// The text after `#>` or `//>`, or after `#!`, on each line that has it.
pub fn marked<'a>(script: &'a str, marks: &[&str]) -> Vec<&'a str> {
    let of_line =
        |line: &'a str| marks.iter().find_map(|mark| line.split_once(mark)).filter(|parts| !parts.0.contains('`'));
    script.lines().filter_map(of_line).map(|parts| parts.1.strip_prefix(' ').unwrap_or(parts.1)).collect()
}

#[track_caller]
pub fn assert_prints_as_marked(script: &str, printed: &str) {
    assert_eq!(printed.lines().map(str::trim_end).collect::<Vec<_>>(), marked(script, &["#>", "//>"]));
}

/// Runs a script whose lines say what they print.
#[track_caller]
pub fn run_as_marked(script: &str) {
    assert_prints_as_marked(script, &printed(script));
}

/// Each line is a script, then `#!` and a part of the message of its error.
#[track_caller]
pub fn fail_as_marked(scripts: &str) {
    for (script, wanted) in scripts.trim().lines().map(|line| line.split_once("#! ").unwrap()) {
        let error = error_of(script);
        assert!(error.message().contains(wanted), "{script}{error:?}");
    }
}

/// Each line is a script. One that ends in `#!` must fail with that text, and any other must pass.
pub fn run_each(scripts: &str) {
    for script in scripts.lines() {
        if script.contains("#! ") {
            fail_as_marked(script);
        } else if let Err(error) = capturing().run_str(script) {
            panic!("{script}\n{error:?}");
        }
    }
}
