//! The ranges and the monotony of the generators, which close the cases that go against them.

use super::angles::Turn;
use super::value::call_of;
use super::{Step, Tower, Value, require};
use crate::expr::Builtin::{self, Asin, Atan, Cos, Erf, Exp, Floor, Gamma, Log, Sin};
use crate::expr::{Atom, Rational};

impl Tower<'_> {
    pub(super) fn apply_lemmas(&mut self) -> Step<()> {
        let mut earlier = Vec::<(Builtin, Value, Value)>::new();
        for (generator, arguments) in self.calls.clone() {
            let (Some((function, _)), [argument]) = (generator.as_builtin(), &arguments[..]) else { continue };
            let value = Value::generator(&generator);
            if !generator.is_constant() {
                self.bound(function, &generator, argument)?;
            }
            let is_rising = matches!(function, Exp | Log | Atan | Asin | Erf);
            for (_, other, other_argument) in earlier.iter().filter(|own| own.0 == function && is_rising) {
                self.require_same_sign(&value.sub(other)?, &argument.sub(other_argument)?)?;
            }
            earlier.push((function, value, argument.clone()));
        }
        self.turns.clone().iter().try_for_each(|(angle, turn)| self.bound_turn(angle, turn))
    }

    fn require_same_sign(&mut self, value: &Value, model: &Value) -> Step<i64> {
        let sign = self.sign(model)?;
        self.require_sign(value, sign).map(|()| sign)
    }

    fn require_sign(&mut self, value: &Value, sign: i64) -> Step<()> {
        require(self.sign(value)? == sign)
    }

    fn bound(&mut self, function: Builtin, generator: &Atom, x: &Value) -> Step<()> {
        let (y, one, quarter_turn) = (Value::generator(generator), Value::from(1), Value::pi().scale(&Rational::HALF)?);
        match function {
            // The curve lies above its tangent at 0.
            Exp => {
                let side = self.require_same_sign(&y.sub(&one)?, x)?;
                self.require_sign(&y.sub(&one)?.sub(x)?, side * side)
            }
            Log => {
                let side = self.require_same_sign(&y, &x.sub(&one)?)?;
                self.require_sign(&x.sub(&one)?.sub(&y)?, side * side)
            }
            Atan | Asin => {
                let side = self.require_same_sign(&y, x)?;
                self.require_sign(&x.sub(&y)?, if function == Atan { side } else { -side })?;
                let inside = if function == Atan { 1 } else { self.sign(&x.complement()?)? };
                self.require_sign(&quarter_turn.sub(&y.scale(&side.into())?)?, inside)
            }
            Erf => {
                let side = self.require_same_sign(&y, x)?;
                self.require_sign(&one.sub(&y.scale(&side.into())?)?, 1)
            }
            Floor => require(self.sign(&x.sub(&y)?)? >= 0 && self.sign(&y.add(&one)?.sub(x)?)? > 0),
            Gamma if self.sign(x)? > 0 => self.require_sign(&y, 1),
            Sin => {
                let cosine = generator.argument_of(Sin).map(|angle| call_of(Cos, angle.clone())).transpose()?;
                cosine.iter().try_for_each(|cosine| self.bound_turn(x, &[Value::generator(cosine), y.clone()]))
            }
            _ => Ok(()),
        }
    }

    /// A sine is smaller than its angle, and within half a turn the signs are known.
    fn bound_turn(&mut self, angle: &Value, [cosine, sine]: &Turn) -> Step<()> {
        let side = self.sign(angle)?;
        let (size, height) = (angle.scale(&side.into())?, if side < 0 { sine.neg() } else { sine.clone() });
        let left_of_half = self.sign(&Value::pi().sub(&size)?)?;
        if left_of_half >= 0 {
            self.require_sign(&height, side * side * left_of_half)?;
            self.require_same_sign(cosine, &Value::pi().scale(&Rational::HALF)?.sub(&size)?)?;
        }
        self.require_sign(&size.sub(&height)?, side * side)
    }
}
