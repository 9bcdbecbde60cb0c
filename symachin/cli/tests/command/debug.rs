use crate::{BINARY, Folder};

const SCRIPT: &str = "\
function square(x) = x*x;
function total(a, b) do
    [part]: square(a);
    breakpoint;
    return $part + b;
end
[r] define f(?n) -> ?n + 1; end
[1]: total(3, 4);
[2] rewrite f(y) with $r;
print done $1;
";

fn session(commands: &str) -> String {
    let outcome = Folder::with(&[("a.sm", SCRIPT)]).run(BINARY, &["debug", "a.sm"], commands);
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    outcome.stdout + &outcome.stderr
}

fn lines_stopped_at(printed: &str) -> Vec<&str> {
    printed.lines().filter_map(|line| line.strip_prefix("stopped at a.sm:")?.split(':').next()).collect()
}

#[test]
fn a_breakpoint_shows_the_calls_and_the_values_there() {
    let printed = session("continue\nwhere\nprint $part + b\nprint 1/0\nfinish\nprint $1\n");
    assert_eq!(lines_stopped_at(&printed), ["1", "4", "9"]);
    assert!(printed.contains("in total, called at a.sm:8:6\n13\n"), "{printed}");
    assert!(printed.contains("division by zero") && printed.contains("done 13"), "{printed}");
}

#[test]
fn steps_go_into_functions_and_rules() {
    let printed = session("break 8\nc\ns\ns\nprint x\nnext\n\n\ns\nprint ?n\nquit\n");
    assert_eq!(lines_stopped_at(&printed), ["1", "8", "3", "1", "4", "5", "9", "7"]);
    assert!(printed.contains("rewriting f(y)") && printed.contains("\n3\n") && printed.ends_with("\ny\n"), "{printed}");
}

#[test]
fn a_wrong_command_is_explained() {
    let printed = session("jump\nbreak x\nquit\n");
    assert!(printed.contains("unknown command `jump`") && printed.contains("expected `LINE`"), "{printed}");
}
