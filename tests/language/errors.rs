//! Each mistake has a kind, a place and a cause.

use pretty_assertions::assert_eq;
use symachin::ErrorKind::{self, Assertion, Dimension, Io, Limit, Math, Name, Shape, Syntax};

use crate::support::{capturing, error_of};

/// A script, with `»` at the place of its error, and a part of the diagnostic.
fn check(kind: ErrorKind, cases: &[(&str, &str)]) {
    for (script, cause) in cases {
        let before = script.split('»').next().unwrap();
        let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
        let error = error_of(&script.replace('»', ""));
        let found = error.place().map(|place| (place.line(), place.column()));
        assert_eq!((error.kind(), found), (kind, Some(place)), "{error}");
        let without_source: String = error.to_string().lines().filter(|line| !line.contains('|')).collect();
        assert!(without_source.contains(cause), "no `{cause}` in {error}");
    }
}

#[test]
fn mistakes_of_syntax() {
    check(
        Syntax,
        &[
            ("[1]: »2a;", "`2*a`"),
            ("[1]: »a b;", "`a*b`"),
            ("[1]: »2(a + b);", "an operator is missing"),
            ("[1]: x»**2;", "`x^2`"),
            ("[1]: 3»,14;", "`3.14`"),
            ("[1]: »a\n[2]: b;", "end the statement with `;`"),
            ("[1] »= a;", "colon"),
            ("[1]: (a + b»;", "still open"),
            ("[1]: »in + 1;", "reserved"),
            ("[1]: a; »/* no end", "comment"),
            ("print »\"no end;", "quoted"),
            ("print »$ x;", "label"),
            ("[1]: »${n};", "Rust"),
            ("»PRINT x;", "lower case"),
            ("»asert a = a;", "`assert`"),
            ("[1] »defin a -> b; end", "`define`"),
            ("[r] define a -> b; »edn", "`end`"),
            ("[r] define a -> b;»", "still open"),
            ("[r] define a -> b »wen a > 0; end", "`when`"),
            ("»apply $r to x;", "needs a label"),
            ("»x = 3;", "`[x]: ...;`"),
            ("assert a < b »< c;", "&&"),
            ("if a »= b then end", "=="),
            ("function f(x, »x);", "twice"),
            ("»const [1]: a;", "`const`"),
            ("[1]: a »\u{7} b;", "U+0007"),
        ],
    );
}

#[test]
fn mistakes_of_naming() {
    check(
        Name,
        &[
            ("[energy]: a;\nprint »$enegry;", "`$energy`"),
            ("[g] group a by [x] a; end print »$g;", "`$g.x`"),
            ("[r]: a;\n[»r] define a -> b; end", "already an expression"),
            ("[r] define a -> b; end printf »$r;", "is a rule"),
            ("[1]: a; [2] apply »$1 to a;", "a rule is needed"),
            ("[r] define a -> b;\n»a -> c; end", "twice"),
            ("[r] define f(?x) -> 1; »f(?y) -> 2; end", "twice"),
            ("[r] define f(?x) -> »?y; end", "?y"),
            ("printf »?x;", "outside a replacement"),
            ("printf »sinn(x);", "`sin`"),
            ("printf »a(b);", "`a*(...)`"),
            ("function f(x) = »coss(x);", "`cos`"),
            ("printf »atan2(1);", "2 arguments"),
            ("clear »f;", "no function"),
            ("for i in 0..2 do [t]: i; end print »$t;", "unknown label"),
            ("for i in 0..2 do print »$i; end", "plain name"),
            ("eval x with x = »y; end", "no value"),
            ("eval x with x = 1; »x = 2; end", "twice"),
            ("export fn f(x) = x + »y;", "`y` is free"),
            ("[e]: x*y; export fn f(x) = 1 + »$e;", "`y` is free"),
            ("function g(x); export fn f(x) = 2*»g(x);", "`g` is unknown"),
            ("operator p; export fn f(x) = x*»p;", "operator"),
            ("import »cgs;", "`si`"),
            ("import si; declare x :: »metr;", "`metre`"),
            ("index A = [left]; [1] matrix A »lef -> 1; end", "`left`"),
        ],
    );
}

#[test]
fn claims_that_do_not_hold() {
    check(
        Assertion,
        &[
            ("assert »(a + b)^2 = a^2 + b^2;", "left - right = 2 * a * b"),
            ("assert a = »a = b;", "a - b"),
            ("assert »(a + b + c + d)^9 = 0;", "(220 terms)"),
            ("assert »sqrt(x^2) = x;", "differ at x = -1"),
            ("assert »gamma(x)*gamma(1 - x) = pi/sin(pi*x);", "no proof was found"),
            ("assert »[[a, b]] = [[a, c]];", "[0][1]"),
            ("assert »2 < 1;", "not true"),
            ("assert »x > 0;", "false at"),
            ("eval a*a with a = 3; assert »10;", "the value is 9"),
            ("eval 1/3 with assert »0.3333333333333333;", "exactly"),
            ("eval pi with assert »3.14 within 1e-4;", "5.1e-4"),
        ],
    );
}

#[test]
fn values_that_do_not_exist() {
    check(
        Math,
        &[
            ("[1]: a/»(b - b);", "division by zero"),
            ("[1]: 0/»(sin(x)^2 + cos(x)^2 - 1);", "division by zero"),
            ("[1]: 1/(1/»0);", "division by zero"),
            ("eval »x/sin(x) with x = 0; end", "division by zero"),
            ("eval »log(x) with x = -2; end", "`log(-2)`"),
            ("eval »sqrt(x) with x = -1; end", "`sqrt(-1)`"),
            ("eval »InvFermi(x) with x = 0; end", "`InvFermi(0)`"),
            ("eval »exp(exp(exp(x))) with x = 100; end", "too large"),
            ("printf »asin(2);", "`asin(2)`"),
            ("function f(x); eval »f(x);", "no definition"),
            ("printf »diff(x, x^2);", "needs a symbol"),
            ("printf »series(sgn(x), x, 0, 2);", "two sides"),
            ("printf »coeff(sin(x), x, 1);", "polynomial"),
            ("group a by [k] »a + b; end", "product of powers"),
            ("[r] define »2*x -> y; end", "number"),
            ("operator p; printf 1/»p;", "no inverse"),
            ("operator p; printf »exp(p);", "operator"),
            ("if »x > 0 then end", "undecided"),
        ],
    );
}

#[test]
fn shapes_that_do_not_fit() {
    check(
        Shape,
        &[
            ("printf »[a, b] + [a, b, c];", "a list of 2 and a list of 3"),
            ("printf »[[a, b]] @ [[a, b]];", "a 1x2 matrix and a 1x2 matrix"),
            ("printf »[a][1];", "no entry"),
            ("printf »det([[a, b]]);", "square"),
            ("printf »inverse([[a, b], [2*a, 2*b]]);", "singular"),
            ("printf »inverse([[sin(x)^2, 1], [1 - cos(x)^2, 1]]);", "singular"),
            ("index R = [a]; index C = [b]; printf »keys(R) + keys(C);", "`R` and the other is `C`"),
        ],
    );
}

#[test]
fn dimensions_that_do_not_agree() {
    check(
        Dimension,
        &[
            (
                "import si; declare m :: kilogram; declare v :: metre/second; [1]: »m*v^2 + m*v;",
                "left is joule, right is kilogram * metre / second; the right side lacks metre / second",
            ),
            ("import si; [1]: »metre + second - second;", "right is second"),
            ("import si; [1]: »(metre - metre) + second;", "right is second"),
            ("import si; [1]: x + y; [2]: y + metre;\n[3]: »x + second;", "an earlier use of `x`, `y`"),
            ("import si; [1]: x*y + metre; [2]: x/y + metre; [3]: »y + second;", "a pure number"),
            ("import si; declare t :: second; [1]: »exp(-t);", "the declaration of `t`"),
            ("import si; [1]: »x^metre;", "exponent"),
            ("import si; assert »metre > second;", "right is second"),
            ("import si; printf »dot([metre, second, -second], [1, 1, 1]);", "second"),
            ("import si; printf »convert(joule, watt);", "right is watt"),
            ("import si; declare x :: metre; [1] replace »x -> second in x;", "right is second"),
            (
                "import si; [r] define »f(?x) -> ?x; end [1]: f(metre) + second; [2] rewrite $1 with $r;",
                "right is metre",
            ),
            ("import si; declare x :: metre; eval x with »x = second; end", "right is second"),
            ("import si; declare x :: metre; eval »x;", "not listed"),
            ("import si; printf »dimension(a*b*metre);", "`a`, `b` are free"),
        ],
    );
}

#[test]
fn rules_that_run_away() {
    check(
        Limit,
        &[
            ("[r] define »f(?n) -> f(?n + 1); end [1] rewrite f(0) with $r;", "the depth limit is 20000"),
            ("[r] define x -> y; »y -> x; end [1] rewrite x with $r;", "cycle"),
            ("operator p, q; [r] define p*q -> q*p; »q*p -> p*q; end [1] rewrite p*q with $r;", "q * p  =>  p * q"),
            ("function f(n) = »f(n + 1); printf f(0);", "calls itself too deeply"),
        ],
    );
    check(Io, &[("include »\"nowhere.sm\"", "nowhere.sm")]);
}

#[test]
fn a_diagnostic_has_the_look_of_rustc() {
    let expected = "\
error: the two sides are not equal
 --> <text>:2:8
  |
2 | assert $square = a^2 + b^2;
  |        ^^^^^^^^^^^^^^^^^^^
  |
  = note: left - right = 2 * a * b
  = note: the sides differ at a = 1, b = 1";
    assert_eq!(error_of("[square]: (a + b)^2;\nassert $square = a^2 + b^2;").to_string(), expected);
}

#[test]
fn a_long_line_is_quoted_only_around_its_column() {
    let rendered = error_of(&format!("[1]: {} 2a;", "x + ".repeat(10_000))).to_string();
    assert!(rendered.contains("<text>:1:40007") && rendered.contains("x +  2a;") && rendered.len() < 500, "{rendered}");
    assert!(!rendered.contains(":::"), "{rendered}");
}

#[test]
fn what_came_before_an_error_is_kept() {
    for mistake in ["assert a = b;", "[2]: 2a;", "/* open"] {
        let mut cx = capturing();
        assert!(cx.run_str(&format!("[1]: x; print before; {mistake} print after;")).is_err());
        assert_eq!((cx.take_output().as_str(), cx.labels()), ("before\n", vec!["1"]));
    }
}

#[test]
fn a_failed_statement_teaches_nothing_of_dimensions() {
    let mut cx = capturing();
    assert!(cx.run_str("import si; [1]: x + metre + second;").is_err());
    cx.run_str("[2]: x + second;").unwrap();
}
