//! Through a pseudo-terminal.

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::{BINARY, Folder};

struct Prompt(PtySession);

impl Prompt {
    fn open(folder: &Folder, no_colour: &str) -> Self {
        let mut command = Command::new(BINARY);
        command.env("XDG_STATE_HOME", folder.0.path()).env("TERM", "xterm").env("NO_COLOR", no_colour);
        let mut prompt = Self(spawn_command(command, Some(60_000)).unwrap());
        prompt.wait_for(">>> ");
        prompt
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
    }

    /// What is printed up to the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, next_prompt: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.wait_for("\n");
        self.wait_for(next_prompt)
    }

    #[track_caller]
    fn expect(&mut self, keys: &str, answer: &str) {
        let printed = self.enter(keys, ">>> ");
        assert!(printed.contains(answer), "{printed:?}");
    }
}

#[test]
fn a_conversation() {
    let folder = Folder::with(&[]);
    let mut prompt = Prompt::open(&folder, "1");
    prompt.expect("(a + b)^2", "a^2 + 2 * a * b + b^2");
    prompt.expect("[energy]: diff($_, a); $_ - 2*b", "2 * a\r");
    prompt.enter("[r] define a -> 1;", "... ");
    prompt.enter("b -> 2;", "... ");
    prompt.expect("end [1] apply $r to $energy; $1", "6\r");
    prompt.expect("1/0", "error: division by zero");
    prompt.expect("PRINT x;", "lower case");
    prompt.expect("simpl\t($ene\t/2)", "a + b\r");
    prompt.expect("(a + b + c + d)^20", "1771 terms");
    prompt.expect("[e]: (a + b)^2", "");
    prompt.expect("[[$e - a^2, 1], [0, x]]", "[[2 * a * b + b^2, 1],\r\n [              0, x]]");
    prompt.expect("help curl", "import vectors;");
    prompt.expect("function square(x) = x^2", "");
    prompt.expect("type square", "for_unit");
    prompt.expect("help", "Statements:");
    prompt.expect("help series", "series(E, x, x0, n)");
    prompt.press("\u{4}");
    prompt.0.exp_eof().unwrap();

    let mut prompt = Prompt::open(&folder, "");
    prompt.expect("\u{1b}[A", "series(E, x, x0, n)");
    prompt.expect("1/0", "\u{1b}[1m");
}

#[test]
fn a_long_statement_shows_progress_and_ctrl_c_keeps_the_labels() {
    let folder = Folder::with(&[]);
    let mut prompt = Prompt::open(&folder, "1");
    prompt.press("[kept]: 40; while 1 do [t]: (a + b + c + d)^30; end\r");
    prompt.wait_for("running <prompt>:1:13");
    prompt.press("\u{3}");
    prompt.wait_for("interrupted");
    prompt.wait_for(">>> ");
    prompt.expect("$kept + 2", "42");
}

#[test]
fn the_history_is_private_and_never_under_a_relative_path() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, mut command) = (Folder::with(&[]), Command::new(BINARY));
    command.env("XDG_STATE_HOME", "state").env("HOME", folder.0.path()).current_dir(folder.0.path());
    Prompt(spawn_command(command, Some(60_000)).unwrap()).wait_for(">>> ");
    let mode = folder.0.path().join(".local/state/symachin").metadata().unwrap().permissions().mode();
    assert_eq!((mode & 0o777, folder.0.path().join("state").exists()), (0o700, false));
}
