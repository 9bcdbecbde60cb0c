//! Symbolic results against numbers.

use proptest::prelude::*;
use symachin::{Error, Expr};
use symachin_algebra::expr::Builtin;

use crate::formulas::{FRACTIONS, PIECEWISE, RING, SMOOTH, SPECIAL, formula};
use crate::law::Case::{Compared, Skipped};
use crate::law::holds;
use crate::support::parse;

/// With denominators that keep it off the jumps of piecewise functions.
fn point() -> impl Strategy<Value = [Expr; 3]> {
    [101, 103, 107].map(|below| {
        (-200..200)
            .prop_filter("whole", move |above| above % below != 0)
            .prop_map(move |above| Expr::from(above) / below)
    })
}

fn at(expr: &Expr, point: &[Expr; 3]) -> Result<f64, Error> {
    expr.eval(&[("x", &point[0]), ("y", &point[1]), ("z", &point[2])])
}

fn exactly_at(expr: &Expr, point: &[Expr; 3]) -> Result<Expr, Error> {
    expr.subst(&parse("[x, y, z]"), Expr::list(point)?)
}

/// The formula with numbers in its text, so that no normal form with symbols comes between.
fn as_written_at(text: &str, point: &[Expr; 3]) -> Result<f64, Error> {
    let mut cx = symachin::Context::new();
    cx.run_str(&format!("function f(x, y, z) = {text};"))?;
    cx.call("f", point)?.eval::<Expr>(&[])
}

fn is_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + a.abs().max(b.abs()))
}

#[test]
fn the_normal_form_keeps_the_value() {
    let inputs = (formula(&[RING, FRACTIONS, SMOOTH, PIECEWISE], 3), point());
    holds(250, inputs, |(text, point)| {
        // A constant with no value, such as `asin(2)`, is an error even in a branch that this point does not take.
        let (Ok(wanted), Ok(expr)) = (as_written_at(&text, &point), text.parse()) else { return Ok(Skipped) };
        let found = at(&expr, &point)?;
        assert!(is_close(found, wanted, 1e-12), "{found} for {wanted}");
        Ok(Compared)
    });
}

#[test]
fn a_derivative_is_the_limit_of_differences() {
    let inputs = (formula(&[RING, FRACTIONS, SMOOTH, SPECIAL, PIECEWISE], 2), point());
    holds(250, inputs, |(text, point)| {
        let Ok(expr) = text.parse::<Expr>() else { return Ok(Skipped) };
        let difference = |step: i32| {
            let moved =
                |sign: i32| at(&expr, &[&point[0] + Expr::from(sign) / step, point[1].clone(), point[2].clone()]);
            Ok::<_, Error>((moved(1)? - moved(-1)?) * f64::from(step) / 2.0)
        };
        let (Ok(value), Ok(coarse), Ok(fine)) = (at(&expr, &point), difference(100_000), difference(1_000_000)) else {
            return Ok(Skipped);
        };
        // Only where differences have converged do they say anything.
        if !is_close(coarse, fine, 1e-6) || value.abs() >= 1e3 {
            return Ok(Skipped);
        }
        let Ok(found) = at(&expr.diff(&Expr::symbol("x"))?, &point) else { return Ok(Skipped) };
        assert!(is_close(found, fine, 1e-5), "{found} for {fine}");
        Ok(Compared)
    });
}

#[test]
fn simplify_keeps_the_value_and_leaves_no_common_factor() {
    let inputs = (formula(&[RING, FRACTIONS], 3), point());
    holds(250, inputs, |(text, point)| {
        let Ok(expr) = text.parse::<Expr>() else { return Ok(Skipped) };
        let simple = expr.simplify()?;

        assert!(expr.is_zero() || simple.is_zero() || expr.numer()?.gcd(&expr.denom()?)? == 1.into());
        simple.assert_equal(&expr)?;
        assert!(simple.assert_equal(&(&expr + parse("x/10^30"))).is_err());
        let Ok(wanted) = exactly_at(&expr, &point) else { return Ok(Skipped) };
        assert_eq!(exactly_at(&simple, &point)?, wanted);
        Ok(Compared)
    });
}

#[test]
fn simplify_keeps_the_value_of_functions() {
    let inputs = (formula(&[RING, FRACTIONS, SMOOTH], 3), point());
    holds(250, inputs, |(text, point)| {
        let Ok(expr) = text.parse::<Expr>() else { return Ok(Skipped) };
        let Ok(wanted) = at(&expr, &point) else { return Ok(Skipped) };
        let found = at(&expr.simplify()?, &point)?;
        assert!(is_close(found, wanted, 1e-12), "{found} for {wanted}");
        Ok(Compared)
    });
}

#[test]
fn a_series_has_the_coefficients_of_taylor() {
    let inputs = (formula(&[RING, FRACTIONS, SMOOTH, SPECIAL], 2), point());
    holds(250, inputs, |(text, point)| {
        let (Ok(mut derivative), x) = (text.parse::<Expr>(), Expr::symbol("x")) else { return Ok(Skipped) };
        let Ok(mut series) = derivative.series(&x, &point[0], 3) else { return Ok(Skipped) };
        for _ in 0..3 {
            let (Ok(found), Ok(wanted)) = (at(&series, &point), at(&derivative, &point)) else { return Ok(Skipped) };
            assert!(is_close(found, wanted, 1e-9), "{found} for {wanted}");
            (series, derivative) = (series.diff(&x)?, derivative.diff(&x)?);
        }
        Ok(Compared)
    });
}

#[test]
fn a_matrix_times_its_inverse_is_the_identity() {
    let inputs = (
        prop::collection::vec(prop::sample::select(&["0", "0", "1", "-2", "x", "x + 1", "x^2", "1/x"][..]), 36),
        1usize..=6,
    );
    holds(30, inputs, |(entries, size)| {
        let rows: Vec<String> =
            entries.chunks(6).take(size).map(|row| format!("[{}]", row[..size].join(", "))).collect();
        let matrix = parse(&format!("[{}]", rows.join(", ")));
        assert_eq!(matrix.matmul(&matrix)?.det()?, matrix.transpose()?.det()?.pow(2)?);
        match matrix.inverse() {
            Ok(inverse) => matrix.matmul(&inverse)?.assert_equal(&Expr::call("identity", [size])?)?,
            Err(_) => assert!(matrix.det()?.is_zero()),
        }
        Ok(Compared)
    });
}

#[test]
fn every_function_has_derivatives_of_any_order() {
    for builtin in Builtin::ALL.iter().filter(|builtin| !builtin.is_condition()).map(|builtin| builtin.row()) {
        let arguments = ["2", "3", "5", "x"][4 - builtin.parameters.len()..].join(", ");
        let derivative = parse(&format!("diff({}({arguments}), x, 4)", builtin.name));
        assert!([0.6, 1.6].iter().any(|x| derivative.eval(&[("x", *x)]).is_ok()), "{}", builtin.name);
    }
}
