//! No script makes the parser or the interpreter panic. Scripts are the project's own, with pieces moved and changed.
//! `FUZZ_SECONDS=600 cargo test --test properties fuzz` runs it for longer, from a new seed.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant, SystemTime};

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use symachin::Error;
use symachin_algebra::print::Brief;
use symachin_script::interpreter::{self, Supervisor};
use symachin_script::parser::Parser;
use symachin_script::runtime::{Output, Runtime};
use symachin_script::source::Source;
use symachin_script::syntax::{Assignment, Statement};

use crate::formulas::{FRACTIONS, PIECEWISE, RING, SMOOTH, SPECIAL, formula};

const ODD_PIECES: &[&str] = &[
    "0",
    "-1",
    "[]",
    "[[]]",
    "[x, [y]]",
    "(1/2)",
    "2147483647",
    "(-2147483647)",
    "9223372036854775807",
    "1e30",
    "1e-400",
    "\"\"",
    "\"",
    "/*",
    "$",
    "?x",
    "²",
    "⁻",
    "é",
    "\u{200b}",
    "\n",
    "..",
    "pi",
    "metre",
    "p",
    "end",
    "(x - x)",
    "0^x",
    "(-1)^x",
    "\t",
];

/// Goes on past errors, so that one mistake does not hide the rest of a script.
struct Undeterred;

impl Supervisor for Undeterred {
    fn before(&mut self, runtime: &mut Runtime, _: &Statement) {
        runtime.budget = runtime.budget.max(20_000);
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        assert!(outcome.err().is_none_or(|error| error.to_string().starts_with("error")));
        for Assignment { label, .. } in statement.assignments() {
            _ = runtime
                .labelled_expr(&label.name)
                .ok()
                .filter(|expr| expr.term_count() < 20 && expr.as_array().brief().len() < 150)
                .map(symachin::Expr::to_latex);
        }
        Ok(())
    }
}

fn run(script: &str) {
    let mut runtime = Runtime::default();
    let limits = &mut runtime.options.limits;
    (limits.terms, limits.bits, limits.turns, limits.depth, limits.steps) = (3000, 20_000, 12, 60, 2000);
    (runtime.output, runtime.budget, runtime.options.allows_include) =
        (Output::Buffer(String::new()), 3_000_000, false);
    runtime.source = Arc::new(Source::new("fuzz.sm", script));
    for statement in Parser::new(&runtime.source.clone(), 100).statements_despite_errors() {
        _ = interpreter::run_statement(&mut runtime, &statement, &mut Undeterred);
    }
}

/// Words, and each other character by itself.
fn pieces(text: &str) -> Vec<&str> {
    let mut starts: Vec<usize> = text
        .char_indices()
        .filter(|&(index, c)| !c.is_alphanumeric() || !text[..index].ends_with(char::is_alphanumeric))
        .map(|piece| piece.0)
        .collect();
    starts.push(text.len());
    starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect()
}

#[test]
fn changed_scripts_never_panic() {
    let paths = ["tests/scripts", "examples"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    let mut texts: Vec<String> = paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "sm"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    texts.sort();
    let code = |line: &str| format!("{}\n", line.split("//").next().unwrap().split('#').next().unwrap());
    let texts: Vec<String> = texts.iter().map(|text| text.lines().map(code).collect()).collect();
    let scripts: Vec<Vec<&str>> = texts.iter().map(|text| pieces(text)).collect();
    let functions: Vec<String> = Runtime::default().function_names().map(String::from).collect();

    let seconds = std::env::var("FUZZ_SECONDS").ok().map(|seconds| Duration::from_secs(seconds.parse().unwrap()));
    let seed = seconds.map_or(1, |_| SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs());
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() });
    let change = (any::<[prop::sample::Index; 2]>(), 0..12, formula(&[RING, FRACTIONS, SMOOTH, SPECIAL, PIECEWISE], 2));
    let (strategy, start) = ((0..scripts.len(), prop::collection::vec(change, 1..60)), Instant::now());
    for _ in (0..).take_while(|round| seconds.map_or(*round < 60, |seconds| start.elapsed() < seconds)) {
        let (number, changes) = strategy.new_tree(&mut runner).unwrap().current();
        let mut script = scripts[number].clone();
        for ([place, choice], kind, formula) in &changes {
            let place = place.index(script.len() - 1);
            let is_word = script[place].starts_with(char::is_alphanumeric);
            let is_operand = is_word && script[place].chars().count() < 3 || script[place] == "metre";
            script[place] = match kind {
                0 => scripts[number][choice.index(scripts[number].len())],
                1 if is_word => "",
                _ if is_word && script[place + 1] == "(" => &functions[choice.index(functions.len())],
                2..6 if is_operand => ODD_PIECES[choice.index(ODD_PIECES.len())],
                _ if is_operand => formula,
                _ => script[place],
            };
        }
        let (script, (finished, outcome)) = (script.concat(), mpsc::channel());
        let copy = script.clone();
        std::thread::spawn(move || {
            run(&copy);
            finished.send(())
        });
        let patience = seconds.map_or(Duration::MAX, |_| Duration::from_secs(15));
        assert_eq!(outcome.recv_timeout(patience), Ok(()), "{script}");
    }
}
