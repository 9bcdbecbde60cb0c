//! `assert` accepts no false identity, however nearly it holds.

use symachin::ErrorKind;

use crate::support::error_of;

const FALSE: &str = "
    exp(x) = exp(x) + 1e-300
    sin(x)^2 + cos(x)^2 = 1 + 1e-40*x
    sin(x)^2 + cos(y)^2 = 1
    sin(x)^2 - cos(x)^2 = 1
    cosh(x)^2 + sinh(x)^2 = 1
    tan(x) = sin(x)
    sin(x) = series(sin(x), x, 0, 60)
    pi = 3.14159265358979323846264338327950288419716939937510
    exp(pi*sqrt(163)) = 262537412640768744
    sqrt(2) = 1.4142135623730951
    sqrt(x^2) = x
    sqrt(x^2*y^2) = x*y
    sqrt((x - 1000)^2) = 1000 - x
    sqrt(x^2 + 2*x + 1) = x + 1
    sqrt(x + y) = sqrt(x) + sqrt(y)
    sqrt(x*y)/sqrt(x/y) = y
    sqrt(1 - v^2/c^2) = sqrt(c^2 - v^2)/c
    sqrt(1 - sin(x)^2) = cos(x)
    (x^2)^(3/2) = x^3
    (x^2)^a = x^(2*a)
    (x^a)^b = x^(a*b)
    (x^6)^(1/6) = x
    0^x = 0
    log(x*y) = log(x)*log(y)
    log(x^2) = 2*log(x) + 1e-20
    log(exp(x) + 1) = x
    exp(x*y) = exp(x)*exp(y)
    asin(sin(x)) = x
    acos(cos(x)) = abs(x)
    atan(tan(x)) = x
    acosh(cosh(x)) = x
    atan(x) + atan(1/x) = pi/2
    atan2(y, x) = atan(y/x)
    abs(x + y) = abs(x) + abs(y)
    sgn(x)^2 = 1
    step(x) + step(-x) = 1
    step(x) = (1 + sgn(x))/2
    max(x, 10^9) = 10^9
    ifelse(x > 0, 1, 0) = ifelse(x >= 0, 1, 0)
    ifelse(x == 12345, 1, 0) = 0
    ifelse(x^2 == 2, 1, 0) = 0
    ifelse(x == 0, 5, x/(exp(x) - 1)) = B(x)
    ifelse(y > 0, 1/x, 1)*(x == 0) = 0
    floor(x) + floor(-x) = -1
    floor(2*x) = 2*floor(x)
    mod(x + y, 3) = mod(x, 3) + mod(y, 3)
    gamma(x + 1) = (x + 1)*gamma(x)
    B(-x) = B(x) - x
    B(x + abs(x))*(x - abs(x)) = 0
    B(max(x - 1000, 0))*min(x - 1000, 0) = 0
    gamma(x + abs(x) + 1)*(x - abs(x)) = 0
    binomial(n, k) = binomial(n, n - k)
    binomial(n, n) = 1
    (x + abs(x))^(a + 1)*(x - abs(x)) = 0
    ifelse(x*y + x == 0, y + 1, 0) = 0
    [sqrt(x), x] = [sqrt(x), abs(x)]
    ifelse(y > 0, sqrt(x)^2, x) = abs(x)
    erf(x) + erfc(x) = 1 + 1e-25
    Fermi(x) = exp(x)
    1/(x + y) = 1/x + 1/y
    1/(x - 1) - 1/(x + 1) = 2/(x^2 + 1)
    keep(x + 1)^2 = x^2 + 1
    f(x, y) = f(y, x)
    diff(f(x, y), x) = diff(f(x, y), y)
    diff(f(x, x), x) = 0
    p*q = q*p
    f(p, 0)*q = q*f(p, 0)
    (p + q)^2 = p^2 + 2*p*q + q^2";

#[test]
fn false_identities_are_refused() {
    for identity in FALSE.trim().lines() {
        let error = error_of(&format!("function f(x, y); operator p, q; assert {identity};"));
        assert_eq!(error.kind(), ErrorKind::Assertion, "{error}");
    }
}

#[test]
fn true_identities_are_never_called_false() {
    for identity in
        ["gamma(2*x)*sqrt(pi) = 2^(2*x - 1)*gamma(x)*gamma(x + 1/2)", "gamma(x)*gamma(1 - x) = pi/sin(pi*x)"]
    {
        let error = error_of(&format!("assert {identity};"));
        assert_eq!(error.message(), "the two sides could not be proved equal", "{error}");
    }
}

#[test]
fn a_denominator_that_is_zero_in_disguise_is_an_error() {
    for zero in [
        "cosh(x)^2 - sinh(x)^2 - 1",
        "1/x - 1/(x + 1) - 1/(x^2 + x)",
        "keep(x + 1) - x - 1",
        "abs(x) - x*sgn(x)",
        "log(6) - log(2) - log(3)",
    ] {
        assert_eq!(error_of(&format!("assert 1/({zero}) = 1/({zero});")).message(), "division by zero");
    }
}
