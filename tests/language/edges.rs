//! Results at the edges of domains and branches, and beside zeros in disguise.

use crate::support::{error_of, fail_as_marked, printed, run_as_marked};

#[test]
fn what_is_not_proved_zero_is_not_taken_for_something_else() {
    fail_as_marked(
        "printf inverse([[sqrt(3 + 2*sqrt(2)), 1 + sqrt(2)], [1, 1]]); #! singular
        printf solve([[gamma(x)*gamma(1 - x), pi], [1, sin(pi*x)]], [1, 2]); #! may be singular
        printf closure([[1 - gamma(x)*gamma(1 - x) + pi/sin(pi*x)]]); #! may be singular
        printf 1/(gamma(x)*gamma(1 - x)*sin(pi*x) - pi); #! may be 0
        printf series(x/(x + gamma(a)*gamma(1 - a)*sin(pi*a) - pi), x, 0, 1); #! may be 0
        printf series(floor(x + gamma(1/5)*gamma(4/5)*sin(pi/5)/pi), x, 0, 1); #! may be 1",
    );
    run_as_marked(
        "printf inverse([[max(0, x - 1000)]]); #> [[1 / max(0, x - 1000)]]
        printf inverse([[sqrt(x - 1000) + 1]]); #> [[1 / (sqrt(x - 1000) + 1)]]
        function f(x); assert inverse([[f(x)*f(y) - f(x + y)]])[0][0] = 1/(f(x)*f(y) - f(x + y));
        eval series((x - asin(1/3))/(sin(x) - 1/3), x, asin(1/3), 1) with x = 0; assert 3/sqrt(8) within 1e-12;",
    );
}

#[test]
fn the_normal_form_loses_no_point() {
    run_as_marked(
        "eval sqrt(x^2 + x)/(x + 1) with x = 0; assert 0;
        eval (x^2 + x)^a/(x + 1) with x = 0; a = 1/2; assert 0;
        eval (x*y + y)^(3/2)/(x + 1)^2 with x = 1; y = 0; assert 0;
        printf sqrt(x^2 + x)/(x^2 + x); #> 1 / sqrt(x^2 + x)
        assert sqrt(x^2 + x)/(x + 1) = x/sqrt(x^2 + x);
        eval ifelse(x > 0, x, log(-1)) with x = 1; assert 1;
        eval subst(ifelse(x > 0, x, 1/y), y, 0) with x = 2; assert 2;
        printf ifelse(x > 0, x, 1/0); #> ifelse(x > 0, x, 1 / 0)",
    );
    fail_as_marked(
        "eval ifelse(x > 0, x, log(-1)) with x = -1; end #! no value
        printf subst(ifelse(x > 0, x, log(-1)), x, -1); #! no value
        printf ifelse(x > 0, 1/0, log(-1)); #! no value",
    );
}

#[test]
fn identities_hold_up_to_the_edges_of_their_domains() {
    run_as_marked(
        "assert B(x + abs(x))*(exp(x + abs(x)) - 1) = x + abs(x);
        assert B(-abs(x)) = B(abs(x)) + abs(x);
        assert binomial(n + 1, k + 1) = binomial(n, k) + binomial(n, k + 1);
        assert k*binomial(n, k) = n*binomial(n - 1, k - 1);
        assert binomial(n, k) = factorial(n)/(factorial(k)*factorial(n - k));
        assert (n + 1)*binomial(2*n + 2, n + 1) = (4*n + 2)*binomial(2*n, n);
        assert gamma(x + 2) = x*(x + 1)*gamma(x);
        assert 0^(x^2) = (x == 0);
        assert sqrt(x)^2 = abs(x);
        assert exp(log(x - 1)) = abs(1 - x);",
    );
}

#[test]
fn a_counterexample_gives_both_sides_a_value() {
    for claim in
        ["x/x*(x == 1) = (x - 1)/(x - 1)", "sqrt(x - 500)^2 = x", "log(-x) + x = log(-x)", "[sqrt(-x)^2] = [x]"]
    {
        let error = error_of(&format!("assert {claim};")).to_string();
        let value = error.split_once("differ at x = ").unwrap_or_else(|| panic!("{error}")).1.lines().next().unwrap();
        let (left, right) = claim.split_once(" = ").unwrap();
        let differ = format!("function l(x) = {left}; function r(x) = {right}; assert l({value}) != r({value});");
        assert_eq!(printed(&differ), "");
    }
}

#[test]
fn a_series_is_right_or_an_error() {
    run_as_marked(
        "assert series(acos(1 - x^4)/x^2, x, 0, 1) = sqrt(2);
        assert series(acosh(1 + x^4), x, 0, 3) = sqrt(2)*x^2;
        assert series(asin(x^4 - 1), x, 0, 3) = -pi/2 + sqrt(2)*x^2;
        assert series(sgn(sin(x^6)), x, 0, 5) = 1;
        assert series(step(-sin(x^20)) + (x > 1), x, 0, 2) = 0;
        assert series(0^(x^2), x, 0, 2) = 0;
        assert series(0^x, x, 0, 2) = 0;
        assert series(acosh(x^4), x, 1, 1) = sqrt(8*(x - 1));
        assert series(asin(x), x, 1, 1) = pi/2 - sqrt(2*(1 - x));
        assert series(floor(1 - x^2), x, 0, 2) = 0;
        assert series(atan2(-x^2, -1), x, 0, 3) = x^2 - pi;
        assert series(abs(x)*abs(sin(x)), x, 0, 4) = x^2;
        assert subst(series(abs(a + x^2), x, 0, 3), a, 0) = x^2;
        assert subst(series(floor(a - x^2), x, 0, 3), a, 1) = 0;
        printf series(abs(a + x), x, 0, 2); #> a * sgn(a) + x * sgn(a)",
    );
    fail_as_marked(
        "printf series(atan2(y, -1), y, 0, 2); #! jump
        printf series(acos(1 - x^2), x, 0, 2); #! differs on the two sides
        printf series(sgn(sin(x^7)), x, 0, 2); #! differs on the two sides
        printf series((x^2 <= y)^(x^2), x, 2, 1); #! may be 0",
    );
}

#[test]
fn a_derivative_is_right_at_a_point_that_is_singled_out() {
    for (formula, order, point, wanted) in [
        ("ifelse(x == 0, 1, sin(x)/x)", 2, "0", "-1/3"),
        ("ifelse(x != 1, log(x)/(x - 1), 1)", 1, "1", "-1/2"),
        ("ifelse(x > 0, exp(x), ifelse(x < 0, 1 + x, 1))", 1, "0", "1"),
        ("ifelse(x^2 > 0, x/(exp(x) - 1), 1)", 1, "0", "-1/2"),
        ("ifelse(x^2 == 4, 4, x^2)", 1, "-2", "-4"),
        ("ifelse(x == 0, 0, x + x^2*sin(1/x))", 1, "0", "1"),
        ("ifelse(x == 0, 0, exp(-1/x^2))", 3, "0", "0"),
        ("ifelse(x == y, cos(y), (sin(x) - sin(y))/(x - y))", 1, "1", "-sin(1)/2"),
        ("max(x, 0) + min(x, 0)", 1, "0", "1"),
        ("sgn(x)*sin(abs(x))", 1, "0", "1"),
        ("cos(abs(x))", 2, "0", "-1"),
        ("min(cos(x), 1)", 2, "0", "-1"),
    ] {
        run_as_marked(&format!("eval diff({formula}, x, {order}) with x = {point}; y = 1; assert {wanted};"));
        run_as_marked(&format!(
            "[d]: {formula}; for i in 0..{order} do [d]: diff($d, x); end eval $d with x = {point}; y = 1; assert {wanted};"
        ));
    }
    run_as_marked(
        "[f]: ifelse(x^2 + y^2 == 0, 0, x*y*(x^2 - y^2)/(x^2 + y^2));
        eval [diff(diff($f, x), y), diff(diff($f, y), x)] with x = 0; y = 0; end #> [-1, 1]",
    );
    fail_as_marked("eval diff(ifelse(sin(x) == 0, 0, sin(x)), x) with x = pi; end #! no value");
}

#[test]
fn a_replacement_reaches_derivatives_and_powers() {
    run_as_marked(
        "function f(x); function g(x, y); operator G(t), p;
        assert subst(diff(f(x), x, 2) + f(x), f(x), sin(x)) = 0;
        assert subst(diff(diff(g(x, y), x), y), g(x, y), x^2*y^3) = 6*x*y^2;
        assert subst(diff(G(t), t), G(t), t^2*p) = 2*t*p;
        [square] define f(?u) -> x*?u^2; end
        [once] apply $square to diff(f(sin(x)), x); assert $once = 2*x*sin(x)*cos(x);
        [all] rewrite partial(f(3), 2) with $square; assert $all = 2*x;
        [point] replace f(0) -> 1 in partial(f(0), 1); printf $point; #> partial(f(0), 1)
        printf subst(diff(f(t), t, 2), [f(t), diff(f(t), t)], [q, v]); #> partial(f(t), 2)
        assert subst(exp(x)^2 + exp(x) + exp(-x) + exp(x + z), exp(x), y) = y^2 + y + 1/y + y*exp(z);
        assert subst(x^(3/2) + 1/sqrt(x), sqrt(x), y) = y^3 + 1/y;
        [powers] define 2^n -> y; end
        [result] rewrite sin(4^n) + 6^n with $powers; assert $result = sin(y^2) + y*3^n;",
    );
}

#[test]
fn names_mean_what_a_reader_takes_them_for() {
    run_as_marked(
        r"operator G(p); function f(x);
        printf [free_of(G(p), G), free_of(diff(f(x), x), f), free_of(f(x), G)]; #> [0, 0, 1]
        assert sin(π) = 0; assert µ_0 = μ_0;
        group 4*y + 8*y*z + w by [p] 4*y; [q] other; end print $p; #> 2 * z + 1
        latex (a < b) == (c < d); #> \left( a < b \right) = \left( c < d \right)
        latex x1; #> x_{1}
        latex x_1; #> \textit{x\_1}
        latex h*keep(x + y); #> h \cdot \left( x + y \right)
        latex 1/(f*(x + y)); #> \frac{1}{f \cdot \left( x + y \right)}",
    );
}

#[test]
fn a_declaration_of_a_defined_function_is_checked() {
    run_as_marked("import si; function area(r) = pi*r^2; declare area :: metre^2; printf area(metre); #> pi * metre^2");
    fail_as_marked(
        "import si; function delay(n) = 2*second; declare delay :: metre; #! dimensions do not agree
        import si; function area(r) = pi*r^2; declare area :: metre^2; printf area(second); #! dimensions do not agree",
    );
}
