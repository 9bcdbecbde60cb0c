use symachin::{ErrorKind, Expr, Limits};
use symachin_script::interpreter;
use symachin_script::runtime::{Output, Runtime};
use symachin_script::source::Source;

use crate::support::{capturing, error_of, printed};

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn what_is_too_large_is_refused_before_it_is_computed() {
    let sum = (0..100).map(|i| format!("x{i}")).collect::<Vec<_>>().join("+");
    let cases = [
        ("9^9^9^9".to_owned(), "67108864 bits"),
        ("1e999999999999".into(), "67108864 bits"),
        ("factorial(10^12)".into(), "67108864 bits"),
        (format!("({sum})^50"), "50000000 terms"),
        (format!("({sum})^3 * ({})^3", sum.replace('x', "y")), "50000000 terms"),
        ("diff(exp(x), x, 10^18)".into(), "turns"),
        ("identity(10^6)".into(), "50000000 terms"),
        ("(".repeat(1_000_000), "1000 levels"),
        ("-".repeat(1_000_000), "1000 levels"),
        ("[i for i in 0..10^12]".into(), "turns"),
        ("x^2147483648".into(), "2^31 - 1"),
        ("x^2147483647*x".into(), "2^31 - 1"),
        ("(x^65536)^32768".into(), "2^31 - 1"),
        ("subst(x^65536, x, y^32768)".into(), "2^31 - 1"),
        (format!("(x^2147483647 + {sum})*(x + y)"), "2^31 - 1"),
    ];
    for (expression, limit) in cases {
        let error = error_of(&format!("printn {expression};"));
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(limit) && error.to_string().len() < 800,
            "{error}"
        );
    }
    assert_eq!(printed("printf x^2147483646*x;"), "x^2147483647");
}

#[test]
fn each_limit_can_be_set() {
    type Setter = fn(&mut Limits);
    let cases: [(Setter, &str); 6] = [
        (|limits| limits.terms = 20, "[1]: (a + b + c)*(d + e + f)*(g + h + k);"),
        (|limits| limits.bits = 100, "[1]: 2^200;"),
        (|limits| limits.nesting = 2, "[1]: (((a)));"),
        (|limits| limits.depth = 5, "function f(n) = ifelse(n > 0, f(n - 1), 0); [1]: f(9);"),
        (|limits| limits.steps = 5, "[r] define a*b^2 -> a*b; end [1] rewrite a*b^99 with $r;"),
        (|limits| limits.turns = 5, "[n]: 0; while $n < 9 do [n]: $n + 1; end"),
    ];
    for (lower, script) in cases {
        let mut cx = capturing();
        cx.run_str(script).unwrap();
        let mut limits = cx.limits();
        lower(&mut limits);
        cx.set_limits(limits);
        assert_eq!(cx.run_str(script).unwrap_err().kind(), ErrorKind::Limit, "{script}");
    }
}

#[test]
fn nesting_up_to_the_limit_needs_no_large_stack() {
    on_a_small_stack(|| {
        assert_eq!(printed(&format!("printf {};", nested("(1 + ", "x", ")", 1000))), "x + 1000");
        assert_eq!(printed(&nested("if 1 then ", "print deep;", " end", 1000)), "deep");
        let tower = nested("sin(", "x", ")", 1000);
        let expr: Expr = tower.parse().unwrap();
        assert_eq!(expr.to_string(), tower);
        assert_eq!(expr.to_latex().matches(r"\sin").count(), 1000);
        assert_eq!(expr.subst(&Expr::symbol("x"), 0).unwrap(), Expr::from(0));
        let by_floats = (0..1000).fold(0.5_f64, |x, _| x.sin());
        assert!((expr.eval(&[("x", 0.5)]).unwrap() - by_floats).abs() < 1e-13);
        assert_eq!(expr.compile(&["x"]).unwrap().eval(&[0.5]).unwrap(), [by_floats]);
        assert_eq!(expr.sin().unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(error_of(&format!("printf {};", nested("(", "x", ")", 1001))).kind(), ErrorKind::Limit);
    });
}

#[test]
fn recursion_reaches_five_thousand_on_a_small_stack() {
    on_a_small_stack(|| {
        let script =
            "[r] define f(0) -> 1; f(?n) -> ?n*f(?n - 1); end [1] rewrite f(5000) with $r; printf $1/factorial(4999);
            function total(n) = ifelse(n == 0, 0, n + total(n - 1)); printf total(5000);";
        assert_eq!(printed(script), "5000\n12502500");
    });
}

#[test]
fn shared_subexpressions_are_handled_once() {
    // Each level is k(x) = x + x^2 of the one before, so at 0 the first derivative is 1, and the second grows by 2.
    let script =
        "[k]: x; for i in 0..30 do [k]: keep($k + $k*$k); end eval [diff($k, x), diff($k, x, 2)] with x = 0; end";
    assert_eq!(printed(script), "[1, 60]");
}

#[test]
fn a_long_sum_is_read_and_merged() {
    let terms: Vec<String> = (0..40_000).map(|i| format!("{}*x^{}*y{}", i + 1, i % 100, i % 199)).collect();
    assert_eq!(
        printed(&format!("[1]: {}; printn $1; eval $1;", terms.join(" + "))),
        format!("19900\n{}", 40_000 * 40_001 / 2)
    );
}

#[test]
fn large_sparse_and_symbolic_matrices() {
    let keys = (0..200).map(|i| format!("k{i}")).collect::<Vec<_>>().join(", ");
    let entries: String = (0..198).map(|i| format!("k{i}, k{} -> 1; k{i}, k{} -> 1;", i + 1, i + 2)).collect();
    // The paths with steps of one or two are counted by Fibonacci's numbers.
    let script = format!("index K = [{keys}]; [m] matrix K by K {entries} end printf closure($m)[k0][k50];");
    assert_eq!(printed(&script), "20365011074");
    assert_eq!(printed("function a(i, j); printn det([[a(i, j) for j in 0..7] for i in 0..7]);"), "5040");
}

#[test]
fn a_small_value_with_a_text_without_end_is_stopped() {
    let script = "[k]: x; for i in 0..60 do [k]: keep($k + sin($k)); end";
    assert_eq!(error_of(&format!("{script} latex $k;")).kind(), ErrorKind::Limit);

    let mut runtime = Runtime::default();
    (runtime.output, runtime.budget) = (Output::Buffer(String::new()), 1_000_000);
    let source = Source::new("", &format!("{script} print built; printf $k;")).into();
    let error = interpreter::run(&mut runtime, &source, &mut interpreter::Strict).unwrap_err();
    assert!(error.is_pending() && matches!(runtime.output, Output::Buffer(text) if text == "built\n"), "{error}");
}

#[test]
fn trying_points_for_a_claim_counts_as_work() {
    let spent_on = |script: &str| {
        let mut runtime = Runtime::default();
        runtime.budget = 100_000_000;
        _ = interpreter::run(&mut runtime, &Source::new("", script).into(), &mut interpreter::Strict);
        100_000_000 - runtime.budget
    };
    // No proof is found, so every point is tried, at rising precision.
    assert!(spent_on("assert sin(2*x) = 2*sin(x)*cos(x);") > 20 * spent_on("[1]: sin(2*x) - 2*sin(x)*cos(x);"));
}

#[test]
fn memory_and_time_are_limited() {
    let stopped = |script: &str, set: fn(&mut symachin::Limits)| {
        let (mut cx, mut limits) = (symachin::Context::new(), symachin::Limits::default());
        set(&mut limits);
        cx.set_limits(limits);
        let error = cx.run_str(script).unwrap_err();
        (error.kind(), error.message().to_owned())
    };
    let (kind, message) = stopped("[1]: (x + 1)^100000;", |limits| limits.memory = 50_000_000);
    assert!(kind == symachin::ErrorKind::Limit && message.contains("memory"), "{message}");
    let (kind, message) =
        stopped("for i in 0..1000 do for j in 0..1000000 do [1]: j; end end", |limits| limits.seconds = 1);
    assert!(kind == symachin::ErrorKind::Limit && message.contains("time"), "{message}");
}
