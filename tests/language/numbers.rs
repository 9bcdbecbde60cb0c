//! `eval` prints only correct digits. Expected values are from mpmath.

use crate::support::{capturing, fail_as_marked, run_as_marked};

#[test]
fn special_functions_have_any_number_of_digits() {
    run_as_marked(
        "eval gamma(1/3) digits 40; #> 2.678938534707747633655692940974677644129
        eval gamma(200.5) digits 40; #> 5.573168944801379133643202962906591494178e373
        eval gamma(-7/3) digits 40; #> -1.305756584446886116340099170006138293179
        eval erfc(1000) digits 40; #> 1.860037048632323370908471162289984373206e-434298
        eval erf(1/7) digits 40; #> 0.1601071267287311266339099953150019248877
        eval polygamma(2, -5/2) digits 40; #> -0.1082040516417274030037416685677072781172
        eval Fermi(3) digits 40; #> 4.487547421351708944307443774433397419433
        eval dFermidx(-40) digits 40; #> 4.248354255291588982567008229064211997987e-18
        eval InvFermi(2) digits 40; #> 1.381573058774353921417530386826931510345
        eval dBdx(1/1000) digits 40; #> -0.4998333333388888886904761970899468811795
        eval binomial(200.5, 100.25) digits 40; #> 1.278955669837694285417041877834781659374e59
        eval exp(10^12) digits 40; #> 1.785778751592559348880895060382165679901e434294481903
        eval sin(10^40) digits 40; #> -0.5696334009536363273080341815735687231329
        eval atan2(-1, -3) digits 40; #> -2.819842099193151045061238768920841565176
        eval acosh(1 + 1e-30) digits 40; #> 1.414213562373095048801688724209580227439e-15
        eval [x/8, 0] digits 4 with x = 1; end #> [0.1250, 0]
        [short] eval pi digits 3; printf $short; #> 157/50",
    );
}

#[test]
fn neither_size_nor_cancellation_costs_digits() {
    run_as_marked(
        "eval erfc(x)*exp(x^2) with x = 30; assert 0.018795888861416751;
        eval B(x)*exp(x) with x = 800; assert 800;
        eval binomial(700, x) with x = 0.5; assert 29.859438173239954;
        eval (gamma(1 + x) - 1)/x with x = 1e-20; assert -0.57721566490153286;
        eval (B(x) - 1 + x/2)/x^2 with x = 1e-8; assert 1/12 within 1e-12;
        eval erf(10 + h) - erf(10) with h = 1e-6; assert 4.1976142550705465e-50;
        eval (exp(-x) + exp(-2*x))^(1/x) with x = 30000; assert exp(-1);
        eval exp(-100000)*10^43430 with other = 1; assert 3.5629495653093731 within 1e-12;
        eval sqrt(2) assert 1.41421356237309504880168872420969807856967187537694807 within 1e-50;
        assert binomial(170.3, -1.5) < -1e-10;
        assert erf(30) < 1;
        assert polygamma(0, 1.4616321449683623) < 0;
        eval partial(B(x), 3000) > 0 with x = 0; end #> 0",
    );
}

#[test]
fn algebra_decides_what_bounds_cannot() {
    run_as_marked(
        "eval sin(pi*x) with x = 1; end #> 0
        eval floor(log(x)/log(2)) with x = 8; end #> 3
        eval sin(x)^2 + cos(x)^2 == 1 with x = 2; end #> 1
        eval sqrt(1 - x^2) with x = sin(1)^2 + cos(1)^2; end #> 0",
    );
    fail_as_marked(
        "eval 1/sin(pi*x) with x = 1; end #! division by zero
        eval sgn(gamma(x)*gamma(1 - x) - pi/sin(pi*x)) with x = 1/3; end #! cannot be found
        eval exp(x) with x = 1e-30; assert 1 within 1e-40; #! the value is 1, not 1
        eval pi digits 30 assert 3.14159265358979323846; #! the value is
        eval pi digits 0; #! a whole number from 1 up",
    );
}

#[test]
fn a_zero_that_is_not_proved_comes_with_a_warning() {
    let mut cx = capturing();
    cx.run_str("eval sin(x)^2 + cos(x)^2 - 1 with x = 1; end").unwrap();
    assert!(cx.take_warnings().is_empty());
    cx.run_str("eval gamma(x)*gamma(1 - x)*sin(pi*x) - pi with x = 1/5; end").unwrap();
    assert!(cx.take_warnings()[0].message().contains("not proved to be zero"));
    assert_eq!(cx.take_output(), "0\n0\n");
}

#[test]
fn a_misspelt_name_is_warned_of_once() {
    let mut cx = capturing();
    cx.run_str("[e]: mass*v^2; for i in 0..2 do eval $e with mas = 2; v = 3; end end").unwrap();
    let warnings = cx.take_warnings();
    assert!(warnings.len() == 1 && warnings[0].to_string().contains("did you mean `mass`?"), "{warnings:?}");
    cx.run_str("eval diff($e, mass) with mass = 2; half = 1/2; v = 6*half; end").unwrap();
    assert!(cx.take_warnings().is_empty());
    assert_eq!(cx.take_output(), "9\n9\n9\n");
}
