//! Numeric values of expressions: exact where they are rational, and otherwise with a bound on the error.

mod ball;
mod evaluator;
mod fixed_point;
mod functions;

use std::fmt;

use evaluator::Evaluator;

use crate::atom::Atom;
use crate::error::Result;
use crate::expr::{Expr, Sign};
use crate::function::Call;
use crate::number::Rational;

/// Bits of precision, tried in turn until cancellation leaves a float's worth.
const PRECISIONS: [usize; 3] = [128, 640, 4096];

/// The values of symbols and of unknown functions.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    /// A constant expression. `pi` needs none.
    pub symbol: &'a (dyn Fn(&Atom) -> Option<Expr> + Sync),
    pub function: &'a (dyn Fn(&Call, &[f64]) -> Option<f64> + Sync),
}

impl Point<'_> {
    pub const NOWHERE: Point<'static> = Point { symbol: &|_| None, function: &|_, _| None };
}

/// The result of an evaluation. Units count as 1.
#[derive(Clone)]
pub struct Number {
    pub value: Rational,
    pub is_exact: bool,
}

impl Number {
    /// The number itself if it is exact, or else as it is printed.
    pub fn to_rational(&self) -> Result<Rational> {
        if self.is_exact {
            return Ok(self.value.clone());
        }
        let size = Rational::from_decimal(&self.value.abs().to_float_text())?;
        Ok(&size * &self.value.signum().into())
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_exact && self.value.is_integer() {
            self.value.fmt(f)
        } else {
            f.write_str(&self.value.to_float_text())
        }
    }
}

impl Expr {
    pub fn evaluate(&self, point: Point<'_>) -> Result<Number> {
        let mut last_radius = None;
        for precision in PRECISIONS {
            let (mut evaluator, is_last) = (Evaluator::new(point, precision), Some(&precision) == PRECISIONS.last());
            let outcome = evaluator.expr(self);
            if evaluator.guessed && !is_last {
                continue;
            }
            let ball = outcome?;
            // More precision does not help where a function in floats sets the error.
            let is_stuck =
                last_radius.replace(ball.radius.magnitude()).is_some_and(|last| last < ball.radius.magnitude() + 4);
            if ball.has_bits(60) || is_stuck {
                return Ok(Number { is_exact: ball.is_exact(), value: ball.value });
            }
            // What thousands of bits cannot tell from zero, as sin(pi * x) at 1, is printed as zero.
            if is_last && ball.radius.magnitude() < -2048 {
                return Ok(Number {
                    is_exact: false,
                    value: if ball.sign().is_some() { ball.value } else { Rational::ZERO },
                });
            }
        }
        Err(crate::Error::Domain("the terms cancel in more digits than `eval` carries".into()))
    }

    /// The sign at a point, if the bounds on all errors leave no doubt of it.
    pub(crate) fn sign_at(&self, point: Point<'_>) -> Result<Option<i64>> {
        for precision in &PRECISIONS[..2] {
            let mut evaluator = Evaluator::new(point, *precision);
            let ball = evaluator.expr(self)?;
            if !evaluator.guessed && (ball.is_exact() || ball.has_bits(8)) {
                return Ok(ball.sign());
            }
        }
        Ok(None)
    }

    /// The sign, if it is the same for all values of the symbols and can be told.
    pub fn constant_sign(&self) -> Option<i64> {
        if self.is_zero() {
            return Some(0);
        }
        let is_positive = |term| self.factors(term).all(|factor| factor.0.sign() == Sign::Positive);
        if let Some(sign) = self.weak_sign().filter(|_| (0..self.term_count()).any(is_positive)) {
            return Some(sign);
        }
        if !self.is_constant() {
            return None;
        }
        self.sign_at(Point::NOWHERE).ok()?.or_else(|| self.vanishes().ok()?.then_some(0))
    }

    /// The sign that it has wherever it is not zero, if its terms show that, as those of `x^2 + y^2` do.
    pub(crate) fn weak_sign(&self) -> Option<i64> {
        let sign = (!self.is_zero()).then(|| self.coefficient(0).signum())?;
        let keeps_sign = |(atom, exponent): (&Atom, i32)| atom.sign() != Sign::Unknown || exponent % 2 == 0;
        (0..self.term_count())
            .all(|term| self.coefficient(term).signum() == sign && self.factors(term).all(keeps_sign))
            .then_some(sign)
    }

    pub(crate) fn constant_floor(&self) -> Option<Rational> {
        if !self.is_constant() || self.all_atoms().iter().any(|atom| atom.is_unit()) {
            return None;
        }
        let mut evaluator = Evaluator::new(Point::NOWHERE, PRECISIONS[1]);
        let ball = evaluator.expr(self).ok()?;
        Some(evaluator.floor(&ball)).filter(|_| !evaluator.guessed)
    }
}
