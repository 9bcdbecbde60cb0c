//! Sines and cosines by the addition theorems, and the angles that inverse functions give.

use super::powers::whole;
use super::value::call_of;
use super::{Divided, Step, Tower, Value, basis, require};
use crate::expr::Builtin::{self, Asin, Atan, Cos, Sin};
use crate::expr::{Atom, Expr, Rational, Result};

/// A cosine and a sine.
pub type Turn = [Value; 2];

fn composed([a, b]: &Turn, [c, d]: &Turn) -> Result<Turn> {
    Ok([a.mul(c)?.sub(&b.mul(d)?)?, a.mul(d)?.add(&b.mul(c)?)?])
}

fn repeated(turn: &Turn, count: i32) -> Result<Turn> {
    match count {
        ..0 => repeated(&[turn[0].clone(), turn[1].neg()], -count),
        0 => Ok([1.into(), 0.into()]),
        1 => Ok(turn.clone()),
        _ => repeated(turn, count / 2).and_then(|half| composed(&composed(&half, &half)?, &repeated(turn, count % 2)?)),
    }
}

/// Such a generator lies between `-pi/2` and `pi/2`.
pub fn is_inverse(generator: &Atom) -> bool {
    matches!(generator.as_builtin(), Some((Asin | Atan, _)))
}

impl Tower<'_> {
    pub(super) fn cosine_and_sine(&mut self, angle: &Value) -> Step<Turn> {
        // The angles whose values are known come first in the basis, but after those that they are made of.
        for inverse in angle.generators().filter(|atom| is_inverse(atom)) {
            self.turn_of_inverse(inverse)?;
        }
        let written = angle.to_expr()?;
        let mut known = Vec::from_iter(angle.generators().filter(|atom| is_inverse(atom)).map(Value::generator));
        known.push(Value::pi());
        for term in 0..written.term_count() {
            let monomial = written.term(term)?.scale(&written.coefficient(term).inverse()?)?;
            known.extend(self.is_whole_half_turns(&monomial)?.then(|| monomial.poly().clone().into()));
        }
        known.iter().try_for_each(|member| basis::express(&mut self.angles, member).map(|_| ()))?;
        let mut turn = [1.into(), 0.into()];
        for (member, share) in basis::express(&mut self.angles, angle)? {
            turn = composed(&turn, &self.turn_by(&member, &share)?)?;
        }
        Ok(turn)
    }

    fn is_whole_half_turns(&self, angle: &Expr) -> Result<bool> {
        Ok(self.facts.is_whole(&Expr::from_normal(angle.poly().mul(&Expr::pi().poly().pow(-1)?)?)))
    }

    fn turn_by(&mut self, member: &Value, share: &Rational) -> Step<Turn> {
        let written = member.to_expr()?;
        if written == Expr::pi() {
            return Ok([self.of_half_turns(Cos, share)?, self.of_half_turns(Sin, share)?]);
        }
        if self.is_whole_half_turns(&written)? && (share * &Rational::HALF).is_integer() {
            return Ok([1.into(), 0.into()]);
        }
        if let Some(inverse) = written.as_atom().filter(|atom| is_inverse(atom))
            && (share * &4.into()).is_integer()
        {
            let (mut turn, mut share) = (self.turn_of_inverse(inverse)?, share.clone());
            while !share.is_integer() {
                let cosine = self.rational_power(&turn[0].add(&1.into())?.scale(&Rational::HALF)?, &Rational::HALF)?;
                (turn, share) =
                    ([cosine.clone(), self.divide(&turn[1].scale(&Rational::HALF)?, &cosine)?], &share + &share);
            }
            return Ok(repeated(&turn, whole(&share)?)?);
        }
        let parts = Rational::from(self.division(Divided::Angle(written.clone()), share)?);
        let (part, value) = (written.scale(&parts.inverse()?)?, member.scale(&parts.inverse()?)?);
        let turn = [Value::generator(&call_of(Cos, part.clone())?), self.generator(call_of(Sin, part)?, vec![value])];
        Ok(repeated(&turn, whole(&(share * &parts))?)?)
    }

    /// Those that have no form in roots are constants of the tower.
    fn of_half_turns(&mut self, function: Builtin, count: &Rational) -> Step<Value> {
        let value = function.of(&Expr::pi().scale(count)?)?;
        if value.atoms().iter().any(|atom| atom.as_call().is_some()) {
            Ok(value.poly().clone().into())
        } else {
            self.expr(&value)
        }
    }

    pub(super) fn turn_of_inverse(&mut self, inverse: &Atom) -> Step<Turn> {
        let Some((function, [argument])) = inverse.as_builtin() else { return Ok([1.into(), 0.into()]) };
        let argument = self.expr(argument)?;
        if function == Asin {
            return Ok([self.rational_power(&argument.complement()?, &Rational::HALF)?, argument]);
        }
        let cosine = self.rational_power(&argument.pow(2)?.add(&1.into())?, &Rational::ratio(-1, 2))?;
        Ok([cosine.clone(), argument.mul(&cosine)?])
    }

    /// The angle of the point (x, y).
    pub(super) fn angle_of(&mut self, y: &Value, x: &Value) -> Step<Value> {
        let half_turns = match self.sign(x)? {
            1 => 0,
            0 => {
                let side = self.sign(y)?;
                require(side != 0)?;
                return Ok(Value::pi().scale(&Rational::ratio(side, 2))?);
            }
            _ if self.sign(y)? < 0 => -1,
            _ => 1,
        };
        let slope = self.divide(y, x)?;
        Ok(self.builtin_generator(Atan, slope)?.add(&Value::pi().scale(&half_turns.into())?)?)
    }
}
