//! Factors, other shapes of a value, and matrices.

use crate::support::{fail_as_marked, run_as_marked};

#[test]
fn a_factored_value_is_the_same_value() {
    run_as_marked(
        r"[f]: factor(2*x^3 + 2*x^2 - 2*x - 2);
        printf $f; #> 2 * (x - 1) * (x + 1)^2
        print $f; #> 2 * (x - 1) * (x + 1)^2
        printn $f; #> 4
        printf [$f, $f + 0][1]; #> 2 * x^3 + 2 * x^2 - 2 * x - 2
        assert same($f, 2*x^3 + 2*x^2 - 2*x - 2);
        printf factor([(x^2 - 1)/(2*y^2 + 4*y), 0, -x - 1]); #> [(x - 1) * (x + 1) / (2 * y * (y + 2)), 0, -(x + 1)]
        printf factor(exp(2*x) - 2*exp(x) + 1); #> (exp(x) - 1)^2
        latex factor(x^2 - 1); #> \left( x - 1 \right) \left( x + 1 \right)
        printf factor(-360); #> -2^3 * 3^2 * 5",
    );
}

#[test]
fn factors_are_irreducible() {
    run_as_marked(
        "assert factors(-a*c^2 - a*b*c^2) = [[a, 1], [c, 2], [b + 1, 1]];
        assert len(factors(x^100 - 1)) = 9;
        assert factors((x - 2*y^2 + 3*z^3)^8)[0][1] = 8;
        assert len(factors(x^8 - 40*x^6 + 352*x^4 - 960*x^2 + 576)) = 1;
        assert len(factors(det([[a^j for j in 0..5] for a in symbols(a, 5)]))) = 10;
        assert factors(2^64 + 1) = [[274177, 1], [67280421310721, 1]];
        assert factors(2^67 - 1) = [[193707721, 1], [761838257287, 1]];
        assert factors((2^61 - 1)^2*(10^12 + 39)) = [[10^12 + 39, 1], [2^61 - 1, 2]];",
    );
}

#[test]
fn sums_are_arranged() {
    run_as_marked(
        "printf collect(a*x^2 + b*x^2 + c*x + d, x); #> (a + b) * x^2 + c * x + d
        printf collect((a + x + y)^2, [x, y]); #> x^2 + 2 * x * y + 2 * a * x + y^2 + 2 * a * y + a^2
        printf collect(a*exp(2*x) + b*exp(x) + c*exp(x) - d - e, exp(x)); #> a * exp(2 * x) + (b + c) * exp(x) - d - e
        printf apart((x^2 + 2*x + 3)/(x^3 + 4*x^2 + 5*x + 2), x); #> 2 / (x + 1)^2 - 2 / (x + 1) + 3 / (x + 2)
        printf apart(x^3/(x^2 + 1) + 1/x, x); #> x + 1 / x - x / (x^2 + 1)",
    );
}

#[test]
fn what_is_shown_reads_back_as_the_value() {
    for shape in ["factor(#)", "collect(#, x)", "collect(#, [a, x])", "apart(#, x)"] {
        for value in
            ["(x^4 + a)/((x - a)*(x + b))", "1/(x^3*(x^2 + 1)^2)", "(a*x + 1)/(2*x^2 - 2)/a", "-(x - a)^3*sqrt(2)"]
        {
            let shown = shape.replace('#', value).parse::<symachin::Expr>().unwrap().to_string();
            run_as_marked(&format!("assert {shown} = {value};"));
        }
    }
}

#[test]
fn polynomials_divide() {
    run_as_marked(
        "assert quotient(x^3 + a, x - b, x) = x^2 + b*x + b^2;
        assert remainder(x^3 + a, x - b, x) = a + b^3;
        assert remainder(x^2, a*x + 1, x) = 1/a^2;
        assert resultant(x^2 - a, x^2 - b, x) = (a - b)^2;
        assert resultant(x^3 + p*x + q, 3*x^2 + p, x) = 4*p^3 + 27*q^2;
        assert lcm(x^2 - 1, 2*x + 2) = 2*x^2 - 2;
        assert lcm(x^2 - 1, x + 1, x) = x^2 - 1;",
    );
}

#[test]
fn ranks_and_powers_of_matrices() {
    run_as_marked(
        "[m]: [[1, 0, -2, 0], [-2, 1, 0, 3], [-1, 2, -6, 6]];
        assert rank($m) = 2;
        assert nullspace($m) = [[2, 4, 1, 0], [0, -3, 0, 1]];
        assert rank([[sin(x)^2, 1 - cos(x)^2], [1, 1]]) = 1;
        [cubes]: [[(i + j)^3 for j in 0..12] for i in 0..10];
        assert rank($cubes) = 4;
        assert $cubes @ transpose(nullspace($cubes)) = 0;
        assert matrix_power([[1, 1], [1, 0]], 10)[0][1] = 55;
        assert matrix_power([[1, a], [0, 1]], -3) = [[1, -3*a], [0, 1]];
        assert trace([[a, b], [c, d]]) = a + d;",
    );
}

#[test]
fn elimination_uses_the_structure() {
    run_as_marked(
        "[d]: symbols(a, 30) + symbols(b, 30);
        assert inverse(diagonal($d)) = diagonal(1/$d);
        [t]: [[0, a + b, 0], [x, y, e + f], [c + d, 1, 0]];
        assert $t @ inverse($t) = identity(3);
        assert det($t) = (a + b)*(c + d)*(e + f);
        [hilbert]: [[1/(i + j + 1) for j in 0..12] for i in 0..12];
        assert sum(sum(inverse($hilbert))) = 12^2;
        assert $hilbert @ solve($hilbert, symbols(y, 12)) = symbols(y, 12);
        assert det([[x + y*(i == j) for j in 0..9] for i in 0..9]) = y^8*(y + 9*x);",
    );
}

#[test]
fn simplify_finishes_in_one_call() {
    run_as_marked(
        "printf simplify((1 - cos(x)^2)/(1 - cos(x))); #> cos(x) + 1
        printf simplify((1 + 2*sin(x)*cos(x))/(sin(x) + cos(x))); #> sin(x) + cos(x)
        [s]: r^2 + a^2*cos(t)^2;
        [cross]: -2*m*r*a*sin(t)^2/$s;
        [kerr]: [[2*m*r/$s - 1, 0, 0, $cross], [0, $s/(r^2 - 2*m*r + a^2), 0, 0], [0, 0, $s, 0],
            [$cross, 0, 0, (r^2 + a^2 - a*$cross)*sin(t)^2]];
        assert denom(det($kerr)) = 1;
        assert same(simplify(simplify(det($kerr))), simplify(det($kerr)));",
    );
}

#[test]
fn long_series() {
    run_as_marked(
        "assert coeff(series(sin(x)*cos(x), x, 0, 300), x, 299) = -2^298/factorial(299);
        assert series(log(exp(x + x^2)*(1 + x)) - log(1 + x), x, 0, 60) = x + x^2;
        assert series(asin(sin(x + x^3)) + atanh(tanh(x - x^2)), x, 0, 40) = 2*x - x^2 + x^3;
        assert series(cos(a + x + b*x^2)^2 + sin(a + x + b*x^2)^2, x, 0, 12) = 1;
        assert coeff(series((1 - sqrt(1 - 4*x*(1 - x)))/2, x, 0, 50), x, 49) = 0;",
    );
}

#[test]
fn a_new_name_gives_way_to_that_of_a_script() {
    run_as_marked(
        "function factor(x) = 3*x;
        [r] define rank(0) -> 1; collect(?a, x) -> ?a*x; end
        [1] rewrite factor(2) + rank(0) + collect(y, x) with $r;
        printf $1; #> x * y + 7",
    );
}

#[test]
fn bad_input_is_refused() {
    fail_as_marked(
        "printf factors(0); #! has no factors
        printf apart(1/sin(x), x); #! needs a polynomial
        printf quotient(1/x, x, x); #! negative power
        printf trace([[1, 2]]); #! square
        printf inverse([[a, 0], [b, 0]]); #! singular
        printf quotient(x, 0, x); #! division by zero",
    );
}
