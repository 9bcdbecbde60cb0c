//! Against values from mpmath, which `special_functions.py` wrote into the table.

use crate::support::parse;

const TABLE: &str = include_str!("special_functions.tsv");

fn rows() -> impl Iterator<Item = (&'static str, &'static str, f64)> {
    TABLE.lines().map(|line| line.split('\t').collect::<Vec<_>>()).map(|row| (row[0], row[1], row[2].parse().unwrap()))
}

#[track_caller]
fn assert_close(found: f64, wanted: f64, what: &str) {
    assert!((found - wanted).abs() <= 1e-12 * wanted.abs(), "{what}: {found:e}, not {wanted:e}");
}

#[test]
fn eval_is_good_to_twelve_digits() {
    assert!(rows().count() > 300);
    for (formula, x, wanted) in rows() {
        assert_close(parse(formula).eval(&[("x", parse(x))]).unwrap(), wanted, &format!("{formula} at {x}"));
    }
}

#[test]
fn numeric_code_is_good_to_twelve_digits() {
    for (formula, x, wanted) in rows() {
        let found = parse(formula).compile(&["x"]).unwrap().eval(&[x.parse().unwrap()]).unwrap()[0];
        assert_close(found, wanted, &format!("{formula} at {x}"));
    }
}
