//! `cargo bench --bench scripts`: fractions, matrices, rules and units, each as a whole script.

use std::fmt::Write;

use divan::Bencher;
use symachin::Context;

fn main() {
    divan::main();
}

fn run(bencher: Bencher<'_, '_>, script: &str) {
    bencher.bench(|| {
        let mut cx = Context::new();
        cx.set_output(std::io::sink());
        cx.run_str(script).unwrap();
    });
}

/// Both products have over 1,200 terms.
#[divan::bench(sample_count = 5)]
fn cancel(bencher: Bencher<'_, '_>) {
    let script = "[common]: (1 + a + 2*b - c + 3*d + e)^3;
        [above]: $common * (a - b + c + 2*d - e + 3)^5; [below]: $common * (a + 5*b + c - d + e - 7)^5;
        [reduced]: simplify($above / $below);";
    run(bencher, script);
}

#[divan::bench(sample_count = 5)]
fn determinant(bencher: Bencher<'_, '_>) {
    run(bencher, "function a(i, j); [d]: det([[a(i, j) for j in 0..7] for i in 0..7]);");
}

#[divan::bench(sample_count = 5)]
fn schwarzschild(bencher: Bencher<'_, '_>) {
    run(bencher, include_str!("../examples/schwarzschild.sm"));
}

/// Each shares a factor with every term, and none matches.
#[divan::bench(args = [0, 1000], sample_count = 5)]
fn idle_replacements(bencher: Bencher<'_, '_>, count: usize) {
    let idle: Vec<_> = (0..count).map(|i| format!("y*g{i}(?x) -> ?x;")).collect();
    let rule = format!("[r] define f(5) -> 1; {} end", idle.join(" "));
    run(bencher, &format!("{rule} [e] rewrite sum([f(i)*x^i*y for i in 0..20000]) with $r;"));
}

/// 1,000 parts in mixed units, each made of up to three later ones.
#[divan::bench(sample_count = 3)]
fn closure(bencher: Bencher<'_, '_>) {
    let (mut keys, mut units, mut entries) = (Vec::new(), String::new(), String::new());
    for part in 0..1000 {
        keys.push(format!("p{part}"));
        write!(units, "p{part} -> {};", ["gram", "litre", "1", "metre"][part % 4]).unwrap();
        for (step, amount) in [(1 + part % 7, "0.25"), (9 + part % 31, "3"), (50 + part * part % 97, "1.5")] {
            if part + step < 1000 {
                write!(entries, "p{}, p{part} -> {amount};", part + step).unwrap();
            }
        }
    }
    let declarations = format!("import si; index Part = [{}]; [u] matrix Part {units} end", keys.join(", "));
    run(bencher, &format!("{declarations} [m] matrix Part by Part :: $u per $u {entries} end [c]: closure($m);"));
}
