//! A value that goes from one block or context to another keeps its meaning.

use symachin::{Context, ErrorKind, Expr, expr, symachin};

use crate::support::fail_as_marked;

fn run_with(value: &Expr, script: &str) -> Result<(), symachin::Error> {
    let mut cx = Context::new();
    cx.set("v", value)?;
    cx.run_str(script)
}

#[test]
fn a_plain_symbol_does_not_meet_a_unit_or_an_operator_of_its_name() {
    symachin! { import si; operator p, q, G(t); [length]: metre; [product]: p*q; [call]: G(1); [plain]: x + 1; }
    for (value, script) in [
        (&length, "[w]: $v + 2*metre;"),
        (&length, "[w]: 2*$v; [z]: kilogram + $w;"),
        (&product, "[w]: $v - p*q;"),
        (&product, "[w] replace p -> 0 in $v;"),
        (&call, "function G(t); [w]: $v*G(2);"),
        (&expr!(metre), "import si; [w]: $v + metre;"),
    ] {
        assert!(run_with(value, script).unwrap_err().message().contains("means two things"), "{script}");
    }
    run_with(&length, "import si; assert $v + 2*metre = 3*metre;").unwrap();
    run_with(&product, "operator p, q; assert $v = p*q;").unwrap();
    run_with(&product, "[w]: 2*$v; assert p*q = q*p;").unwrap();
    run_with(&plain, "[w]: $v*second*p;").unwrap();
    assert!(length.try_add(expr!(metre)).is_err() && product.try_mul(expr!(q)).is_err());
    fail_as_marked("[a]: p; operator p; printf $a*p; #! means two things");
}

#[test]
fn a_value_brings_its_dimensions() {
    symachin! { import si; declare v :: metre/second; declare m :: kilogram; [speed]: v; [mass]: m; }
    assert_eq!(speed.try_add(&mass).unwrap_err().kind(), ErrorKind::Dimension);
    let energy = &mass * speed.pow(2).unwrap();
    assert_eq!(energy.dimension().unwrap().to_string(), "kilogram * metre^2 / second^2");
    assert_eq!(run_with(&energy, "import si; [w]: $v + newton;").unwrap_err().kind(), ErrorKind::Dimension);
    assert_eq!(run_with(&energy, "[w]: $v + m;").unwrap_err().kind(), ErrorKind::Dimension);
    // Where there are no units, plain numbers are in base units.
    assert_eq!(energy.eval(&[("m", 2), ("v", 3)]).unwrap(), 18.0);
    run_with(&energy, "eval $v with m = 2; v = 3; assert 18;").unwrap();
}

#[test]
fn a_value_brings_the_derivatives_of_its_functions() {
    let mut cx = Context::new();
    cx.run_str("function c(x); function s(x) derivatives c(x); function c(x) derivatives -s(x); [wave]: s(2*t);")
        .unwrap();
    let (wave, t) = (cx.expr("wave").unwrap(), expr!(t));
    assert_eq!((wave + 1).diff(&t).unwrap().diff(&t).unwrap(), wave * -4);
    run_with(wave, "assert diff($v, t, 2) = -4*$v;").unwrap();
}
