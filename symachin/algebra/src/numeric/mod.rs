//! Numeric values of expressions: exact where they are rational, and otherwise with a bound on the error.

mod ball;
mod evaluator;
mod fixed_point;
mod functions;

use std::fmt;

use ball::Ball;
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
        let mut outcome = Ok(Ball::ZERO);
        for precision in PRECISIONS {
            let mut evaluator = Evaluator::new(point, precision);
            let earlier = std::mem::replace(&mut outcome, evaluator.expr(self));
            // More precision does not help where a function in floats sets the error.
            let is_stuck = |ball: &Ball| {
                earlier
                    .as_ref()
                    .is_ok_and(|old| !old.is_exact() && old.radius.magnitude() < ball.radius.magnitude() + 4)
            };
            if !evaluator.guessed && outcome.as_ref().map_or(true, |ball| ball.has_bits(60) || is_stuck(ball)) {
                break;
            }
        }
        // What thousands of bits cannot tell from zero, as sin(pi * x) at 1, is printed as zero.
        let is_noise = |ball: &Ball| ball.sign().is_none() && ball.radius.magnitude() < -2048;
        outcome.map(|ball| Number {
            is_exact: ball.is_exact(),
            value: if is_noise(&ball) { Rational::ZERO } else { ball.value },
        })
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
        let sign = self.coefficient(0).signum();
        if self.atoms().iter().all(|atom| atom.sign() == Sign::Positive)
            && (1..self.term_count()).all(|term| self.coefficient(term).signum() == sign)
        {
            return Some(sign);
        }
        if !self.is_constant() {
            return None;
        }
        self.sign_at(Point::NOWHERE).ok()?.or_else(|| self.vanishes().ok()?.then_some(0))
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
