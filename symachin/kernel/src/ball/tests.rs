//! A ball must hold the true value. Values from mpmath are compared in the tests of the language.

use super::elementary::{acos, asin, atan, cos, exp, log, sin, tan};
use super::error_function::{erf, erfc};
use super::fermi::{fermi, inverse_fermi};
use super::gamma::{binomial, gamma, polygamma};
use super::hyperbolic::{acosh, asinh, atanh, cosh, sinh, tanh};
use super::{Ball, Bound, Real, bernoulli};
use crate::error::Result;
use crate::number::Rational;
use crate::random::Random;

type Function = fn(&Ball) -> Result<Ball>;

const FUNCTIONS: &[(&str, Function)] = &[
    ("exp", exp),
    ("log", log),
    ("sqrt", Ball::sqrt),
    ("inverse", |x| Ok(x.inverse())),
    ("sin", sin),
    ("cos", cos),
    ("tan", tan),
    ("asin", asin),
    ("acos", acos),
    ("atan", atan),
    ("sinh", sinh),
    ("cosh", cosh),
    ("tanh", tanh),
    ("asinh", asinh),
    ("acosh", acosh),
    ("atanh", atanh),
    ("erf", erf),
    ("erfc", erfc),
    ("gamma", gamma),
    ("digamma", |x| polygamma(&0.into(), x)),
    ("polygamma", |x| polygamma(&3.into(), x)),
    ("binomial", |x| binomial(x, &7.into())),
    ("B", |x| bernoulli::function(0, x)),
    ("B'", |x| bernoulli::function(1, x)),
    ("B'''", |x| bernoulli::function(3, x)),
    ("Fermi", |x| fermi(0, x)),
    ("Fermi''", |x| fermi(2, x)),
    ("InvFermi", inverse_fermi),
];

#[test]
fn a_coarse_ball_holds_the_fine_value_at_each_of_its_points() {
    let mut random = Random(1);
    for (name, function) in FUNCTIONS {
        let mut compared = 0;
        for round in 0..16 {
            let centre = Rational::ratio(random.below(1900) as i64 - 700, [1301, 97][round % 2]);
            let radius = -(2 + random.below(70) as i64);
            let offset = Rational::ratio(random.below(3) as i64 - 1, 1).times_two_to(radius);
            let coarse = function(&Ball::of_rational(&centre, 64).widened(&Bound::two_to(radius)));
            let Some(coarse) = coarse.ok().filter(Ball::is_known) else { continue };
            let fine = function(&Ball::of_rational(&(&centre + &offset), 160)).unwrap();
            assert!(fine.has_bits(100), "{name} at {centre}");
            assert!(matches!((coarse - fine).sign(), None | Some(0)), "{name} at {centre} + {offset}");
            compared += 1;
        }
        assert!(compared > 2, "{name}");
    }
}

#[test]
fn both_ways_give_the_same_bernoulli_numbers() {
    assert_eq!(bernoulli::number(12).unwrap(), Rational::ratio(-691, 2730));
    for index in [66, 68, 100, 360] {
        assert_eq!(bernoulli::number_by_zeta(index).unwrap(), bernoulli::number_by_tangents(index).unwrap());
    }
}

#[test]
fn decimals_are_rounded_to_the_nearest() {
    for (number, count, text) in [
        ("0.25", 1, "0.3"),
        ("0.25", 4, "0.2500"),
        ("9.996", 3, "10.0"),
        ("9.994", 3, "9.99"),
        ("123456", 3, "1.23e5"),
        ("1000", 4, "1000"),
        ("0.000012345", 2, "0.000012"),
        ("1.5e-400", 3, "1.50e-400"),
    ] {
        let exact = Real::Exact(Rational::from_decimal(number).unwrap());
        assert_eq!(exact.to_decimal(count).unwrap().unwrap().to_string(), text);
    }
    let doubtful = Ball::of_rational(&Rational::ratio(1, 4), 64).widened(&Bound::two_to(-40));
    assert_eq!(Real::Near(doubtful).to_decimal(1).unwrap(), None);
}
