//! A module whose asserts fail at run time. This program runs itself to see what the test harness reports of them.

use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

static RUNS: AtomicU32 = AtomicU32::new(0);

/// 2, unless this is the run that is meant to fail.
fn two() -> u32 {
    assert_eq!(RUNS.fetch_add(1, Ordering::Relaxed), 0, "the derivation runs once");
    if std::env::var_os("SYMACHIN_WRONG").is_some() { 0 } else { 2 }
}

symachin::symachin! {
    mod steps {
        [n]: ${two()};
        assert $n*x = x + x;
        assert x^$n*x = x^($n + 1);
        [half]: 1/$n;
        assert 2*$half = 1;
        assert (a + b)^2 - 4*a*b = (a - b)^2;
    }
}

#[test]
fn a_failed_assert_fails_only_its_own_test() {
    let run =
        Command::new(std::env::current_exe().unwrap()).arg("steps::").env("SYMACHIN_WRONG", "1").output().unwrap();
    let report = String::from_utf8(run.stdout).unwrap();
    for line in [
        "steps::assert_1_n_x_eq_x_x ... FAILED",
        "steps::assert_2_x_n_x_eq_x_n_1 ... ok",
        "steps::assert_3_2_half_eq_1 ... FAILED",
        "steps::assert_4_a_b_2_4_a_b_eq_a_b_2 ... ok",
        "left - right = -2 * x",
        "division by zero",
    ] {
        assert!(report.contains(line), "no `{line}` in {report}");
    }
}
