use std::io::{BufRead, BufReader};

use crate::{BINARY, Folder};

#[test]
fn scripts_run_in_one_context_in_the_order_given() {
    let folder = Folder::with(&[("a.sm", "[1]: x;"), ("b.sm", "printf $1;")]);
    let outcome = folder.run(BINARY, &["a.sm", "-e", "[1]: $1 + 1;", "-", "b.sm"], "[1]: 2*$1;");
    assert_eq!((outcome.code, outcome.stdout.as_str(), outcome.stderr.as_str()), (Some(0), "2 * x + 2\n", ""));
    assert_eq!(folder.run(BINARY, &[], "print piped;").stdout, "piped\n");
}

#[test]
fn an_error_exits_with_1_and_keeps_the_output() {
    let outcome = Folder::with(&[("a.sm", "print before;\nassert a = b;\nprint after;")]).symachin(&[
        "a.sm",
        "-e",
        "print later;",
    ]);
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(1), "before\n"));
    assert!(outcome.stderr.contains("a.sm:2:8") && !outcome.stderr.contains('\u{1b}'), "{}", outcome.stderr);
    assert_eq!(Folder::with(&[]).symachin(&["missing.sm"]).code, Some(1));
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::with(&[("a.sm", "")]);
    for arguments in [
        &["--nonsense"][..],
        &["-e"],
        &["check"],
        &["export", "a.sm"],
        &["report", "a.sm", "-o", "a.doc"],
        &["--max-terms", "many"],
    ] {
        assert_eq!(folder.symachin(arguments).code, Some(2), "{arguments:?}");
    }
    assert_eq!(folder.output_of(BINARY, &["--version"]), concat!("symachin ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(folder.output_of(BINARY, &["--help"]).contains("--linear-apply"));
}

#[test]
fn flags_set_the_options() {
    let folder = Folder::with(&[("a.sm", "[1] replace x -> u in x*x + w; printf $1;")]);
    assert_eq!(folder.output_of(BINARY, &["--linear-apply", "a.sm"]), "u * x\n");
    assert!(folder.symachin(&["--no-include", "-e", "include a.sm"]).stderr.contains("turned off"));
    assert!(folder.symachin(&["--max-terms", "3", "-e", "printn (a + b)^3;"]).stderr.contains("3 terms"));
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with(&[(
        "a.sm",
        "[s]: a + b + c + d + e + f + g + h + i + j + k + l; printf $s^3 * ($s - m - n - o - p)^3;",
    )]);
    let [one, three] = ["1", "3"]
        .map(|threads| folder.command(BINARY, &["a.sm"]).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout);
    assert!(one == three && one.len() > 100_000);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = Folder::with(&[])
        .command(BINARY, &["-e", "for i in 0..100000 do printf (a + b)^9; end"])
        .current_dir(".")
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn check_goes_on_past_failed_asserts_and_counts_them() {
    let folder = Folder::with(&[
        ("a.sm", "assert a = b; for i in 0..3 do assert i^2 = i; end eval 2 with assert 2;"),
        ("b.sm", "assert 1 = 1;"),
    ]);
    let outcome = folder.symachin(&["check", "a.sm", "b.sm"]);
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(1), "asserts: 4 passed, 2 failed\n"));
    assert_eq!(outcome.stderr.matches("error:").count(), 2);
    assert_eq!(folder.output_of(BINARY, &["check", "b.sm"]), "asserts: 1 passed, 0 failed\n");
}

#[test]
fn watch_runs_again_when_an_included_file_is_saved() {
    let folder = Folder::with(&[("a.sm", "include b.sm"), ("b.sm", "assert 1 = 2;")]);
    let mut child = folder.command(BINARY, &["check", "--watch", "a.sm"]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    let is_watching =
        BufReader::new(child.stderr.take().unwrap()).lines().any(|line| line.unwrap().starts_with("watching"));
    folder.write("b.sm", "assert 2 = 2; assert 3 = 3;");
    let second = lines.next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(
        (is_watching, first.unwrap().as_str(), second.unwrap().as_str()),
        (true, "asserts: 0 passed, 1 failed", "asserts: 2 passed, 0 failed")
    );
}

#[test]
fn check_gives_its_verdict_after_its_reader_has_gone() {
    for (claim, code) in [("1 = 2", 1), ("1 = 1", 0)] {
        let folder = Folder::with(&[("a.sm", &format!("for i in 0..2000 do printf (a + b)^9; end assert {claim};"))]);
        let mut child = folder.command(BINARY, &["check", "a.sm"]).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(code));
    }
}

#[test]
fn watch_runs_again_when_a_missing_file_is_created() {
    let folder = Folder::with(&[("a.sm", "include b.sm")]);
    let mut child = folder.command(BINARY, &["check", "--watch", "a.sm"]).spawn().unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(errors.any(|line| line.unwrap().starts_with("watching")));
    folder.write("b.sm", "assert 2 = 2;");
    let second = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(second, "asserts: 1 passed, 0 failed");
}

#[cfg(target_os = "linux")]
#[test]
fn a_tight_cap_on_memory_or_the_stack_ends_in_no_abort() {
    let under = |cap: &str, script: &str| {
        Folder::with(&[]).run("sh", &["-c", &format!("ulimit {cap}; exec \"$0\" -e \"$1\""), BINARY, script], "")
    };
    let outcome = under("-v 400000", "[1]: (x + 1)^100000;");
    assert!(outcome.code == Some(1) && outcome.stderr.contains("too much memory"), "{}", outcome.stderr);
    let outcome = under("-s 256", "function f(n) = ifelse(n == 0, 0, 1 + f(n - 1)); printf f(5000);");
    assert_eq!(outcome.stdout, "5000\n", "{}", outcome.stderr);
}

#[test]
fn the_time_limit_ends_a_run() {
    let outcome = Folder::with(&[]).symachin(&["--max-seconds", "1", "-e", "eval gamma(1/3) digits 10000000;"]);
    assert!(outcome.code == Some(1) && outcome.stderr.contains("too much time"), "{}", outcome.stderr);
}

#[test]
fn check_speaks_json_and_does_not_count_a_caught_assert() {
    let script = "print noise;\nassert 1 = 1;\ntry assert 1 = 2; catch end\nassert x = y;\n";
    let outcome = Folder::with(&[("a.sm", script)]).symachin(&["check", "--json", "a.sm"]);
    let objects: Vec<serde_json::Value> = outcome.stdout.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((outcome.code, outcome.stderr.as_str(), objects.len()), (Some(1), "", 2));
    assert_eq!((&objects[0]["kind"], &objects[0]["place"]["line"]), (&"assertion".into(), &4.into()));
    assert_eq!(objects[1], serde_json::json!({"type": "summary", "passed": 1, "failed": 1, "stopped": 0}));
}
