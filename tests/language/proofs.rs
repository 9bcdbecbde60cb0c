//! Steps from textbooks that must pass, and the same steps spoilt, which must not.

use proptest::strategy::{Strategy, ValueTree};

use crate::support::{error_of, fail_as_marked, printed, run_as_marked};

/// Each line is a claim, perhaps after other statements.
fn scripts(lines: &str) -> impl Iterator<Item = String> {
    lines.trim().lines().map(|line| {
        let (before, claim) = line.rsplit_once("; ").unwrap_or(("", line));
        format!("{before}; assert {claim};")
    })
}

const TRUE: &str = include_str!("true_claims.txt");

#[test]
fn true_claims_pass() {
    scripts(TRUE).for_each(|script| assert_eq!(printed(&script), ""));
}

#[test]
fn false_claims_do_not() {
    for script in scripts(include_str!("false_claims.txt")) {
        assert_eq!(error_of(&script).kind(), symachin::ErrorKind::Assertion, "{script}");
    }
}

#[test]
fn a_tiny_term_spoils_an_equation() {
    for script in scripts(TRUE).filter(|script| script.contains(" = ")).step_by(3) {
        error_of(&script.replacen(" = ", " = 10^-60 + ", 1));
    }
}

#[test]
fn a_fact_that_is_needed_is_missed() {
    for script in scripts(TRUE) {
        if let Some((without, _)) = script.split_once(" when ").filter(|parts| !parts.0.contains('^')) {
            error_of(&format!("{without};"));
        }
    }
    assert!(error_of("assert sqrt(m^2*k) = m*sqrt(k);").to_string().contains("`assume m > 0;`"));
}

/// Most of these hold only for some signs or on some branches. Whatever passes is held to values at points that meet the fact.
#[test]
fn what_passes_is_true_at_points() {
    const CLAIMS: [(&str, &str); 8] = [
        ("sqrt(A*B)", "sqrt(A)*sqrt(B)"),
        ("sqrt(A^2*B)", "A*sqrt(B)"),
        ("log(A*B)", "log(A) + log(B)"),
        ("sqrt(A/B)*B", "sqrt(A*B)"),
        ("asin(sin(A))", "A"),
        ("atan(A) + atan(1/A)", "pi/2"),
        ("abs(A) + abs(B)", "abs(A + B)"),
        ("(A^2)^(3/2)", "A^3"),
    ];
    const PARTS: [&str; 7] = ["x", "y", "-x", "x - y", "x*y", "x^2 + 1", "1/(1 + y^2)"];
    const FACTS: [&str; 5] = ["x > 0", "x <= 0", "x >= y && y > 0", "abs(x) < 1", "x*y == 0"];
    let mut random = proptest::test_runner::TestRunner::deterministic();
    let mut below = |count: usize| (0..count).new_tree(&mut random).unwrap().current();
    let mut passed = 0;
    for round in 0..56 {
        let ((left, right), [a, b], fact) = (CLAIMS[round % 8], [(); 2].map(|()| PARTS[below(7)]), FACTS[below(5)]);
        let [left, right] =
            [left, right].map(|side| side.replace('A', &format!("({a})")).replace('B', &format!("({b})")));
        let mut cx = symachin::Context::new();
        let import = if round % 3 == 0 { "import complex;" } else { "" };
        cx.run_str(&format!("{import} function gap(x, y) = abs({left} - ({right})); function fact(x, y) = {fact};"))
            .unwrap();
        // A condition is decided without a search for counterexamples, so nothing but the proof stands in its way.
        let decided = cx.run_str(&format!("assume {fact}; [1]: {left} == {right}; forget x, y;"));
        if decided.is_err() || cx.expr("1").unwrap().to_i64() != Some(1) {
            continue;
        }
        passed += 1;
        for (x, y) in [-2.0, 0.0, 0.5].into_iter().flat_map(|x| [-1.5, 0.0, 0.25].map(|y| (x, y))) {
            let differs =
                cx.parse(&format!("if(fact({x}, {y}), gap({x}, {y}) > 1e-30)")).ok().and_then(|own| own.to_i64());
            assert_ne!(differs, Some(1), "{import} {left} = {right} when {fact}, at ({x}, {y})");
        }
    }
    assert!(passed > 12, "{passed}");
}

#[test]
fn facts_shape_results_until_they_are_forgotten() {
    run_as_marked(
        "assume k > 0, j >= 0; assume integer n;
        printf sqrt(k^2) + max(j, -k); #> j + k
        printf sqrt(k*x); #> sqrt(k) * sqrt(x)
        printf [sgn(k), sgn(j), sin(n*pi), cos(2*n*pi), floor(n + 1/2)]; #> [1, sgn(j), 0, 1, n]
        forget k;
        printf sqrt(k^2); #> abs(k)
        [integer]: 1; assume integer > 0; printf abs(integer); #> integer",
    );
}

#[test]
fn values_are_held_to_the_facts() {
    fail_as_marked(
        "assume a > b, b > 1, a < 0; #! contradict
        assume integer n; assume n > 0, n < 1; #! contradict
        assume x; #! a fact is a condition
        assume x > 0; eval sqrt(x^2) with x = -2; end #! `x > 0`
        assume x < 0; eval x; #! `x < 0`
        assume v > 0, v < c; eval c with c = -1; end #! `v < c`
        assume x > 0; printf subst(x, x, -y^2); #! `x > 0`
        assume x > 0; [1] replace x -> -1 in x; #! `x > 0`
        assume integer n; printf subst(n, n, 1/2); #! `integer n`
        assert sqrt(r^2) = r when r >= 0; assert sqrt(r^2) = r; #! not equal",
    );
}

#[test]
fn complex_numbers() {
    run_as_marked(
        "printf i^2; #> i^2
        import complex;
        printf [i^2, 1/i, sqrt(-16), abs(3 + 4*i), sum([i for i in 0..4])]; #> [-1, -i, 4 * i, 5, 6]
        eval [1/(1 + 2*i), i, -2*i]; #> [0.2 - 0.4 * i, i, -2 * i]
        complex z;
        printf subst(z^2 + conj(z), z, 1 + i); #> i + 1
        eval z*x with z = 1 - i; x = 2; end #> 2 - 2 * i",
    );
    fail_as_marked(
        "import complex; assert i < 1; #! needs real values
        import complex; printf subst(abs(x), x, i); #! it is real
        import complex; export fn f(x) = i*x; #! must be real
        [old]: i; import complex; printf $old*i; #! means two things
        complex z; #! no complex numbers",
    );
}

#[test]
fn angles_are_opened_and_combined() {
    run_as_marked(
        "printf trig_combine(cos(a)*cos(b) + sin(a)*sin(b)); #> cos(a - b)
        printf trig_expand(sin(2*x)); #> 2 * sin(x) * cos(x)
        [e]: sin(x + 2*y)^3*cos(3*x - y)^2*sinh(x + y)^2*cosh(y) + tan(2*x);
        assert trig_expand($e) = $e = trig_combine($e);
        printf tidy(sin(x)^2*a - a + a*cos(x)^2); #> 0
        printf tidy(2*sin(x)*cos(x)); #> sin(2 * x)
        printf tidy(a^3 + 3*a^2*b + 3*a*b^2 + b^3); #> (a + b)^3",
    );
}

#[test]
fn a_lagrangian_is_varied() {
    run_as_marked(
        "function q(t);
        [L]: m*l^2*diff(q(t), t)^2/2 + m*g*l*cos(q(t));
        assert diff(diff($L, diff(q(t), t)), t) - diff($L, q(t)) = m*l^2*diff(q(t), t, 2) + m*g*l*sin(q(t));",
    );
}
