//! Laws that hold for all input, tried on seeded random input.

mod calculus;
#[path = "../support/formulas.rs"]
mod formulas;
mod fuzz;
mod matcher;
mod ring;
#[path = "../support/mod.rs"]
mod support;
mod units;

use proptest::test_runner::{Config, RngSeed};

/// `PROPTEST_CASES` asks for a longer run.
fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
