//! Every script in `tests/scripts` and `examples` prints the same as a file and inline, and what it says it will.

mod support;

use std::process::Command;

use pretty_assertions::assert_eq;

#[allow(clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/inline.rs"));
}

const CHILD: &str = "SYMACHIN_INLINE_SCRIPT";
const FENCE: &str = "\n=====\n";

/// A macro prints through `print!`, which only another process can read.
fn printed_inline(test: &str, path: &str) -> String {
    let arguments = ["--exact", test, "--nocapture"];
    let child = Command::new(std::env::current_exe().unwrap()).args(arguments).env(CHILD, path).output().unwrap();
    assert!(child.status.success(), "{path}: {}", String::from_utf8_lossy(&child.stderr));
    String::from_utf8(child.stdout).unwrap().split(FENCE).nth(1).unwrap().to_owned()
}

#[test]
fn the_macro_and_the_interpreter_agree() {
    if let Ok(wanted) = std::env::var(CHILD) {
        print!("{FENCE}");
        generated::INLINE.iter().filter(|script| script.0 == wanted).for_each(|script| script.1());
        return print!("{FENCE}");
    }
    assert!(generated::INLINE.len() > 10);
    for (path, _) in generated::INLINE {
        let mut cx = support::capturing();
        // A macro draws no plots.
        cx.runtime().options.keeps_plots = true;
        cx.run_file(path).unwrap();
        let printed = cx.take_output();
        assert_eq!(printed_inline("the_macro_and_the_interpreter_agree", path), printed, "{path}");
        if path.starts_with("tests") {
            support::assert_prints_as_marked(&std::fs::read_to_string(path).unwrap(), &printed);
        }
    }
}
