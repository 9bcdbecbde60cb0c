//! What the examples in the documentation leave out.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use pretty_assertions::assert_eq;
use symachin::{Compiled, Context, Error, ErrorKind, Expr, Rule, expr};

use crate::support::{capturing, parse, printed};

#[test]
fn values_can_be_shared_between_threads() {
    fn shareable<T: Send + Sync + Clone>() {}
    let _ = (shareable::<Expr>, shareable::<Rule>, shareable::<Error>, shareable::<Compiled>);
    let elsewhere = std::thread::spawn(|| (Context::new(), parse("(b + a)*sin(x)"))).join().unwrap().1;
    assert_eq!(HashSet::from([elsewhere, parse("sin(x)*a + b*sin(x)")]).len(), 1);
}

#[test]
fn operators_take_values_references_and_integers() {
    let (x, y) = (Expr::symbol("x"), Expr::symbol("y"));
    let mut value = 2 * &x - y.clone() / 4 + (1 - &y) * -&x;
    value += 1u8;
    value *= &y;
    assert_eq!(value, parse("(x - y/4 + x*y + 1)*y"));
    assert_eq!((1..=4).map(|n| x.pow(n).unwrap()).sum::<Expr>(), parse("x + x^2 + x^3 + x^4"));
    assert_eq!([&x, &y, &x].into_iter().product::<Expr>(), parse("x^2*y"));
    assert_eq!(
        (std::iter::empty::<Expr>().sum::<Expr>(), std::iter::empty::<Expr>().product::<Expr>()),
        (0.into(), 1.into())
    );
    assert_eq!(value.terms().sum::<Expr>(), value);
    assert_eq!(format!("{:#} {:>4}", x.pow(2).unwrap(), y), "x * x    y");
}

#[test]
#[should_panic(expected = "division by zero")]
fn an_operator_with_no_result_panics() {
    let _ = Expr::symbol("x") / 0;
}

#[test]
fn rust_values_become_labels() {
    let mut cx = capturing();
    cx.set("n", u128::MAX).unwrap();
    cx.set("v", [0.1, -2.5]).unwrap();
    cx.set("r", "f(?x) -> ?x + 1".parse::<Rule>().unwrap()).unwrap();
    cx.run_str("assert $n = 2^128 - 1; [1] apply $r to f($v[0]) + $v[1]; printf $1;").unwrap();
    assert_eq!(cx.take_output(), "-7/5\n");
    assert_eq!(cx.set("x", f64::NAN).unwrap_err().kind(), ErrorKind::Math);
    assert_eq!(cx.set("r", 1).unwrap_err().kind(), ErrorKind::Name);
    assert_eq!(cx.expr("r").unwrap_err().kind(), ErrorKind::Name);
}

#[test]
fn the_option_for_isymachin_makes_apply_linear() {
    let mut cx = capturing();
    cx.set_linear_apply(true);
    cx.run_str("[1] replace x -> u + v in x*x + w; [2]: subst(x*x + w, x, u);").unwrap();
    assert_eq!((cx.expr("1").unwrap(), cx.expr("2").unwrap()), (&expr!(x * u + x * v), &expr!(u * u + w)));
}

#[test]
fn units_are_checked_in_rust_too() {
    let mut cx = Context::new();
    cx.run_str("import si; declare x :: metre;").unwrap();
    let (length, time) = (cx.parse("2*kilo*metre").unwrap(), cx.parse("minute").unwrap());
    assert_eq!(length.try_add(&time).unwrap_err().kind(), ErrorKind::Dimension);
    assert_eq!(cx.call("dimension", [expr!(x ^ 2)]).unwrap(), cx.parse("metre^2").unwrap());
    assert_eq!(cx.eval(&expr!(3 * x), &[("x", &length)]).unwrap(), 6000.0);
    assert_eq!(cx.eval(&expr!(3 * x), &[("x", &time)]).unwrap_err().kind(), ErrorKind::Dimension);
}

#[test]
fn a_closure_is_not_called_in_a_branch_that_is_not_taken() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let mut cx = capturing();
    cx.set_function("root", 1, |arguments| {
        assert!(arguments[0] > 0.0);
        CALLS.fetch_add(1, Ordering::Relaxed);
        arguments[0].sqrt()
    });
    let formula = cx.parse("ifelse(x > 0, root(x), -1)").unwrap();
    let points: Vec<f64> = (-100..100).map(|n| f64::from(n * i32::abs(n))).collect();
    assert_eq!(cx.compile(&formula, &["x"]).unwrap().sum(&[&points]).unwrap(), [4950.0 - 101.0]);
    assert_eq!(CALLS.load(Ordering::Relaxed), 99);
    cx.run_str("eval root(x) with x = 9; end").unwrap();
    assert_eq!(cx.take_output(), "3\n");
    assert!(formula.compile(&["x"]).unwrap_err().message().contains("`root` is unknown"));
}

#[test]
fn numeric_code_keeps_what_was_written_to_keep_digits() {
    let at =
        |formula: &str, point: [f64; 3]| parse(formula).compile(&["a", "b", "c"]).unwrap().eval(&point).unwrap()[0];
    assert_eq!(at("kahan3(a, b, c)", [1e100, 1.0, -1e100]), 1.0);
    assert_eq!(at("kahan4(b, a, b, c)", [1e100, 1.0, -1e100]), 2.0);
    assert_eq!(at("keep(a - b)^12", [1.0 + 2f64.powi(-20), 1.0, 0.0]), 2f64.powi(-240));
    assert_eq!(at("sqrt(2)*sqrt(5)/10 + 0*a", [0.0; 3]), 0.316_227_766_016_837_94);
}

#[test]
fn slices_must_have_one_length() {
    let function = expr!([x + y, x]).compile(&["x", "y"]).unwrap();
    assert_eq!(function.eval(&[1.0]).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(function.sum(&[&[1.0], &[1.0, 2.0]]).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(function.eval_slices(&[&[1.0], &[2.0]], &mut [&mut [0.0]]).unwrap_err().kind(), ErrorKind::Shape);
    assert!(function.max(&[&[1.0, f64::NAN, 2.0], &[0.0; 3]]).unwrap()[0].is_nan());
}

#[test]
fn latex_keeps_bases_and_numbers_apart() {
    let latex = |text| parse(text).to_latex();
    assert_eq!(latex("3*2^x"), r"3 \cdot 2^{x}");
    assert_eq!(latex("(-2)^n"), r"\left( - 2 \right)^{n}");
    assert_eq!(latex("(2/3)^n"), r"\left( \frac{2}{3} \right)^{n}");
    assert_eq!(latex("Omega_max*x12"), r"\Omega_{\mathit{max}} x_{12}");
    assert_eq!(latex("betadot*hbar*xddot"), r"\dot{\beta} \hbar \ddot{x}");
    assert_eq!(latex("[[a, b], [c, d]]"), r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}");
    assert_eq!(latex(r#""\input{x}%""#), r"\textit{\textbackslash{}input\{x\}\%}");
    assert_eq!(printed("import si; latex 2*metre/second;"), r"\frac{2 \, \mathrm{m}}{\mathrm{s}}");
}
