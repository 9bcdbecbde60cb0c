//! Integrals, limits, sums and equations. Each line of the files in `analysis` is a script, whose values are from
//! textbooks, by hand or from mpmath. One that ends in `#!` must fail with that text.

use crate::support::{capturing, run_each};

#[test]
fn integrals() {
    run_each(include_str!("analysis/integrals.txt"));
}

#[test]
fn limits_and_series() {
    run_each(include_str!("analysis/limits.txt"));
}

#[test]
fn sums_and_products() {
    run_each(include_str!("analysis/sums.txt"));
}

#[test]
fn equations_and_eigenvalues() {
    run_each(include_str!("analysis/equations.txt"));
}

/// One for each method of the search.
#[test]
fn an_antiderivative_is_found_and_has_the_right_slope() {
    let integrands = [
        "(x^3 + 1)/(x^2*(x^2 + x + 1)^2)",
        "1/(x^4 + 4)",
        "1/(a*x^2 + b)",
        "x^2*exp(-x^2)",
        "exp(x)/x^2",
        "sin(x)/x^3",
        "x^2*exp(x)*cos(2*x)",
        "1/cos(x)^3",
        "1/(3 + 2*cos(x))",
        "tanh(x)^3",
        "x^2*sqrt(1 - x^2)",
        "1/(x*sqrt(x^2 + x + 1))",
        "x^5*(1 + x^3)^(1/3)",
        "1/(sqrt(x) + x^(1/3))",
        "x*atan(x)",
        "asin(x)^2",
        "log(x)^3/x^2",
        "cos(log(x))",
        "exp(sqrt(x))",
        "1/(exp(x) + 1)",
        "x*abs(x - 1)",
        "ifelse(x < 0, x, x^2)",
        "exp(x)*(1 + x*log(x))/x",
    ];
    for integrand in integrands {
        let mut cx = capturing();
        let script = format!(
            "[F]: integrate({integrand}, x); printf $F; assert diff($F, x) = {integrand} when x > 1/9, x != 1, b != 0, a != 0;"
        );
        cx.run_str(&script).unwrap_or_else(|error| panic!("{integrand}: {error:?}"));
        assert!(!cx.take_output().contains("integrate"), "{integrand}");
    }
}
