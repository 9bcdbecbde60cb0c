//! Results against the plain evaluator, at negative points, at zero, and on the edges of domains and branches.

use proptest::prelude::*;
use proptest::sample::select;
use symachin::{Context, Expr};

use crate::law::Case::{Compared, Skipped};
use crate::law::{Outcome, holds};
use crate::plain::{Formula, formula};

const COORDINATES: [f64; 7] = [-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0];

fn grid() -> impl Iterator<Item = [f64; 2]> {
    COORDINATES.into_iter().flat_map(|x| COORDINATES.map(|y| [x, y]))
}

/// `None` for an error, and so for what takes too long.
fn computed(text: &str) -> Option<Expr> {
    let (mut cx, mut limits) = (Context::new(), symachin::Limits::default());
    limits.seconds = 20;
    cx.set_limits(limits);
    cx.parse(text).ok()
}

fn at(expr: &Expr, [x, y]: [f64; 2]) -> Option<f64> {
    expr.eval(&[("x", x), ("y", y)]).ok()
}

fn is_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + a.abs().max(b.abs()))
}

fn counted(comparisons: usize) -> Outcome {
    Ok(if comparisons > 0 { Compared } else { Skipped })
}

#[test]
fn the_normal_form_has_the_value_wherever_the_formula_has_one() {
    holds(100, formula(3), |formula| {
        let (expr, simple) = (computed(&formula.to_string()), computed(&format!("simplify({formula})")));
        let mut comparisons = 0;
        for (point, wanted) in grid().filter_map(|point| Some((point, formula.at(point).ok()?.number))) {
            let found = expr.as_ref().and_then(|expr| at(expr, point));
            prop_assert!(
                found.is_some_and(|found| is_close(found, wanted, 1e-9)),
                "{found:?} for {wanted} at {point:?}"
            );
            let simple = simple.as_ref().and_then(|simple| at(simple, point));
            prop_assert!(simple.is_none_or(|found| is_close(found, wanted, 1e-9)), "simplify: {simple:?} at {point:?}");
            comparisons += 1;
        }
        counted(comparisons)
    });
}

/// The difference quotient of order 1 or 2 on one side.
fn quotient(formula: &Formula, [x, y]: [f64; 2], order: i32, step: f64) -> Option<f64> {
    let value = |steps: f64| {
        formula.at([x + steps * step, y]).ok().filter(|value| value.error < 1e-13).map(|value| value.number)
    };
    let difference = if order == 1 { value(1.0)? - value(0.0)? } else { value(2.0)? - 2.0 * value(1.0)? + value(0.0)? };
    Some(difference / step.powi(order))
}

/// If the quotients of both sides settle on one number.
fn derivative(formula: &Formula, point: [f64; 2], order: i32) -> Option<f64> {
    let steps = [2f64.powi(-11), -(2f64.powi(-11)), 2f64.powi(-13), -(2f64.powi(-13))];
    let quotients = steps.map(|step| quotient(formula, point, order, step)).into_iter().collect::<Option<Vec<_>>>()?;
    quotients.iter().all(|own| is_close(*own, quotients[3], 3e-3)).then_some(quotients[3])
}

#[test]
fn a_derivative_is_right_wherever_there_is_one() {
    holds(120, (formula(3), 1..=2), |(formula, order)| {
        let Some(expr) = computed(&format!("diff({formula}, x, {order})")) else { return Ok(Skipped) };
        let mut comparisons = 0;
        for point in grid().filter(|point| derivative(&formula, *point, 1).is_some()) {
            if let Some((wanted, found)) =
                derivative(&formula, point, order).and_then(|own| Some((own, at(&expr, point)?)))
            {
                prop_assert!(is_close(found, wanted, 5e-2), "{found} for {wanted} at {point:?}");
                comparisons += 1;
            }
        }
        counted(comparisons)
    });
}

#[test]
fn what_a_series_leaves_out_is_small_on_both_sides() {
    holds(200, (formula(3), select(&COORDINATES[..])), |(formula, centre)| {
        let Some(series) = computed(&format!("series({formula}, x, {centre}, 3)")) else { return Ok(Skipped) };
        let mut comparisons = 0;
        for y in COORDINATES {
            // For a value of `y` at which the sides differ there is no series.
            let rest = |step: f64| Some(formula.at([centre + step, y]).ok()?.number - at(&series, [centre + step, y])?);
            let rests = [2f64.powi(-8), -(2f64.powi(-8)), 2f64.powi(-12), -(2f64.powi(-12))].map(rest);
            let [Some(above), Some(below), Some(near_above), Some(near_below)] = rests else { continue };
            let shrinks = |far: f64, near: f64| near.abs() <= 1e-8 + far.abs() / 500.0;
            let has_series = || computed(&format!("series(subst({formula}, y, {y}), x, {centre}, 3)")).is_some();
            prop_assert!(
                shrinks(above, near_above) && shrinks(below, near_below) || !has_series(),
                "{series} at y = {y}"
            );
            comparisons += 1;
        }
        counted(comparisons)
    });
}

/// Identities that hold everywhere, on a part of the plane, or nearly, in prefix order.
const CLAIMS: &[&str] = &[
    "a = b",
    "* a b = 0",
    "sqrt ^2 a = a",
    "^2 sqrt a = abs a",
    "sqrt * a b = * sqrt a sqrt b",
    "sqrt / a b = / 1 sqrt / b a",
    "sqrt * ^2 a b = * abs a sqrt b",
    "log * a b = + log a log b",
    "log ^2 a = * 2 log a",
    "^ ^ a b 2 = ^ a * 2 b",
    "^ ^2 a b = ^ a * 2 b",
    "^ a + b 1 = * a ^ a b",
    "* b ^ a + b 1 = 0",
    "exp * b log a = ^ a b",
    "* B a - exp a 1 = a",
    "* B a b = 0",
    "* B + a abs a - a abs a = 0",
    "B - 0 a = + B a a",
    "binomial a b = binomial a - a b",
    "binomial + a 1 + b 1 = + binomial a b binomial a + b 1",
    "* b binomial a b = * a binomial - a 1 - b 1",
    "* a sgn a = abs a",
    "- max a b min a b = abs - a b",
    "ifelse a 0 b = 0",
    "* == a b a = * == a b b",
    "+ step a step - 0 a = 1",
    "^2 sgn a = 1",
    "^ 0 a = == a 0",
    "sin asin a = a",
    "cos atan2 a b = / b sqrt + ^2 a ^2 b",
    "acosh cosh a = a",
    "+ asin a acos a = acos 0",
    "+ ^2 sin a ^2 cos b = 1",
];

#[test]
fn an_assert_that_passes_holds_at_every_point() {
    holds(100, (select(CLAIMS), [formula(2), formula(2)]), |(claim, parts)| {
        let (left, right) = claim.split_once(" = ").unwrap();
        let [left, right] = [left, right].map(|side| Formula::from_prefix(&mut side.split(' '), &parts));
        let both = |point| Some((left.at(point).ok()?.number, right.at(point).ok()?.number));
        let failure = grid().find(|point| both(*point).is_some_and(|(left, right)| !is_close(left, right, 1e-8)));
        let passes = Context::new().run_str(&format!("assert {left} = {right};")).is_ok();
        prop_assert!(!passes || failure.is_none(), "{left} = {right} fails at {failure:?}");
        counted(grid().filter_map(both).count())
    });
}
