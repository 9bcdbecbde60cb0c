//! Trying a law on random cases, and counting those that said nothing.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub enum Case {
    Compared,
    /// The law says nothing of it, as where a formula has no value.
    Skipped,
}

pub type Outcome = Result<Case, TestCaseError>;

/// Fails if the law does, or if it skips most cases. `PROPTEST_CASES` asks for a longer run, and `PROPTEST_SEED` for another.
#[track_caller]
pub fn holds<S: Strategy>(cases: u32, inputs: S, law: impl Fn(S::Value) -> Outcome) {
    let setting = |name| std::env::var(name).ok().and_then(|number| number.parse::<u32>().ok());
    let cases = setting("PROPTEST_CASES").unwrap_or(cases);
    let rng_seed = RngSeed::Fixed(setting("PROPTEST_SEED").unwrap_or(1).into());
    let mut runner = TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() });
    let skipped = Cell::new(0);
    let outcome = runner.run(&inputs, |input| {
        if let Case::Skipped = law(input)? {
            skipped.set(skipped.get() + 1);
        }
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    assert!(2 * skipped.get() <= cases, "{} of {cases} cases were skipped", skipped.get());
}

#[test]
#[should_panic(expected = "cases were skipped")]
fn a_law_that_skips_most_cases_fails() {
    holds(100, 0..10, |digit| Ok(if digit == 0 { Case::Compared } else { Case::Skipped }));
}
