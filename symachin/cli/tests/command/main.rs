//! The `symachin` command, as a user runs it.

mod debug;
mod export;
#[path = "../../../../tests/support/formulas.rs"]
mod formulas;
#[cfg(unix)]
mod lsp;
#[cfg(unix)]
mod prompt;
mod report;
mod running;

use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_symachin");

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, program: &str, arguments: &[&str], input: &str) -> Outcome {
        let mut child = self.command(program, arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Outcome { code: output.status.code(), stdout, stderr }
    }

    fn symachin(&self, arguments: &[&str]) -> Outcome {
        self.run(BINARY, arguments, "")
    }

    #[track_caller]
    fn output_of(&self, program: &str, arguments: &[&str]) -> String {
        let outcome = self.run(program, arguments, "");
        assert_eq!(outcome.code, Some(0), "{program}: {}{}", outcome.stderr, outcome.stdout);
        outcome.stdout
    }
}

fn has_tool(program: &str, what_needs_it: &str) -> bool {
    succeeds(&[program, "--version"], what_needs_it)
}

/// Says what is left out if the command fails, unless `SYMACHIN_REQUIRE_TOOLS` is set, as it is in CI.
fn succeeds(command: &[&str], what_needs_it: &str) -> bool {
    let is_there = Command::new(command[0]).args(&command[1..]).output().is_ok_and(|output| output.status.success());
    let command = command.join(" ");
    assert!(is_there || std::env::var_os("SYMACHIN_REQUIRE_TOOLS").is_none(), "`{command}` must succeed");
    if !is_there {
        // Past the test harness, which would hide it.
        _ = writeln!(std::io::stderr(), "left out: {what_needs_it}, since `{command}` fails");
    }
    is_there
}
