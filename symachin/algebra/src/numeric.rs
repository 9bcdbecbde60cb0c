//! Numeric values of expressions: exact where they are rational, and otherwise with a bound on the error.

use std::fmt;

use crate::expr::{Enclosure, Error, Expr, PRECISIONS, Point, Rational, Result};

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

pub fn evaluate(expr: &Expr, point: Point<'_>) -> Result<Number> {
    let mut last_radius = None;
    for precision in PRECISIONS {
        let (mut evaluator, is_last) = (Enclosure::new(point, precision), Some(&precision) == PRECISIONS.last());
        let outcome = evaluator.expr(expr);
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
    Err(Error::Domain("the terms cancel in more digits than `eval` carries".into()))
}
