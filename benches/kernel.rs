//! `cargo bench --bench kernel`: the six kinds of large product, and how other statements grow with their input.

use divan::Bencher;
use symachin::{Context, Expr};

fn main() {
    divan::main();
}

#[divan::bench(args = ["dense", "sparse", "wide", "collapse", "compose", "bignum"], sample_count = 5)]
fn workload(name: &str) -> Context {
    let mut cx = silent();
    cx.run_file(format!("{}/benches/workloads/{name}.sm", env!("CARGO_MANIFEST_DIR"))).unwrap();
    cx
}

fn silent() -> Context {
    let mut cx = Context::new();
    cx.set_output(std::io::sink());
    cx
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// In the symbols `a0` to `a999`, and as many others as it takes.
fn sum_of(terms: usize) -> Expr {
    let (first, second) =
        (joined(1000, "+", |i| format!("{}*a{i}", i + 1)), joined(terms / 1000, "-", |i| format!("b{i}^2")));
    format!("({first}) * ({second})").parse().unwrap()
}

fn statement(bencher: Bencher<'_, '_>, terms: usize, script: &str) {
    let mut cx = silent();
    cx.set("e", sum_of(terms)).unwrap();
    bencher.counter(terms).bench_local(|| cx.run_str(script).unwrap());
}

/// Linear growth shows as the same number of items per second at both sizes.
#[divan::bench_group(sample_count = 3)]
mod growth {
    use super::{Bencher, Expr, joined, statement, sum_of};

    const SIZES: [usize; 2] = [100_000, 1_000_000];

    #[divan::bench(args = SIZES)]
    fn group(bencher: Bencher<'_, '_>, terms: usize) {
        statement(bencher, terms, &format!("group $e by {} end", joined(1000, " ", |i| format!("[g{i}] a{i};"))));
    }

    #[divan::bench(args = SIZES)]
    fn assert(bencher: Bencher<'_, '_>, terms: usize) {
        statement(bencher, terms, "assert $e + x = x + $e;");
    }

    #[divan::bench(args = SIZES)]
    fn eval(bencher: Bencher<'_, '_>, terms: usize) {
        statement(bencher, terms, &format!("eval $e with {} end", joined(1000, " ", |i| format!("a{i} = 0.{i};"))));
    }

    #[divan::bench(args = SIZES)]
    fn print(bencher: Bencher<'_, '_>, terms: usize) {
        statement(bencher, terms, "printf $e;");
    }

    #[divan::bench(args = SIZES)]
    fn apply(bencher: Bencher<'_, '_>, terms: usize) {
        let rule = joined(1000, " ", |i| format!("a{i} -> u{i} + v;"));
        statement(bencher, terms, &format!("[r] define {rule} end [f] apply $r to $e;"));
    }

    #[divan::bench(args = SIZES)]
    fn parse(bencher: Bencher<'_, '_>, terms: usize) {
        let text = sum_of(terms).to_string();
        bencher.counter(terms).bench(|| text.parse::<Expr>().unwrap());
    }
}
