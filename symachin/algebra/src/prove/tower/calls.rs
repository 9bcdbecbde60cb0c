//! Calls in terms of generators.

use super::{Step, Stop, Tower, Value, require};
use crate::expr::Builtin::{
    self, Abs, And, Asin, Atan2, Cos, Exp, Floor, IfElse, Keep, Log, Max, Min, Mod, Not, Or, Pow, Sgn, Sin,
};
use crate::expr::{Atom, Call, Expr, Function, Kind, Rational};

impl Tower<'_> {
    /// Closes the case where the call has no value. `keep` stands for any value that is needed.
    pub(super) fn require_value(&mut self, call: &Call) -> Step<()> {
        let (Function::Builtin(Keep), [expr]) = (&call.function, &call.arguments[..]) else {
            return self.call(call).map(|_| ());
        };
        for (atom, (lowest, _)) in expr.atoms().iter().zip(expr.poly().exponent_ranges()) {
            let value = self.atom(atom)?;
            if lowest < 0 {
                self.inverse(&value)?;
                require(!self.is_zero(&value)?)?;
            }
        }
        Ok(())
    }

    pub(super) fn call(&mut self, call: &Call) -> Step<Value> {
        let Function::Builtin(builtin) = call.function else { return self.opaque(call) };
        if let Some(open) = builtin.row().opened.filter(|_| call.orders.is_empty()) {
            return self.expr(&open(&call.arguments)?);
        }
        if builtin.is_short_for_others() {
            return self.expr(&call.clone().evaluate()?);
        }
        let first = self.expr(&call.arguments[0])?;
        if builtin.is_lazy() {
            return self.choose(builtin, &first, &call.arguments);
        }
        let second = call.arguments.get(1).map_or(Ok(Value::zero()), |second| self.expr(second))?;
        match builtin {
            Exp => self.exp(&first),
            Log => self.log(&first),
            Pow => self.power(&first, &second),
            Builtin::Sqrt => self.rational_power(&first, &Rational::HALF),
            Cos | Sin => {
                let turn = self.cosine_and_sine(&first)?;
                if first.generators().any(|atom| !atom.is_constant()) {
                    self.turns.push((first, turn.clone()));
                }
                Ok(turn[usize::from(builtin == Sin)].clone())
            }
            Atan2 => self.angle_of(&first, &second),
            Abs => Ok(first.scale(&if self.sign(&first)? < 0 { -1 } else { 1 }.into())?),
            Sgn => Ok(self.sign(&first)?.into()),
            Builtin::Step => Ok(i64::from(self.sign(&first)? >= 0).into()),
            Not => Ok(i64::from(self.sign_or_zero(&first)? == 0).into()),
            Min | Max => Ok(if (self.sign(&first.sub(&second)?)? < 0) == (builtin == Min) { first } else { second }),
            Floor => self.floor(&first),
            Mod => {
                let quotient = self.divide(&first, &second)?;
                Ok(first.sub(&second.mul(&self.floor(&quotient)?)?)?)
            }
            _ if builtin.is_comparison() => {
                Ok(i64::from(builtin.holds_for(self.sign_or_zero(&first.sub(&second)?)?) == Some(true)).into())
            }
            _ => self.opaque(call),
        }
    }

    fn sign_or_zero(&mut self, value: &Value) -> Step<i64> {
        if self.is_zero(value)? { Ok(0) } else { self.sign(value) }
    }

    fn choose(&mut self, builtin: Builtin, condition: &Value, arguments: &[Expr]) -> Step<Value> {
        let holds = self.sign_or_zero(condition)? != 0;
        let Some(index) = (1..arguments.len()).find(|&index| builtin.needs_argument(index, Some(holds))) else {
            return Ok(i64::from(holds && builtin != IfElse).into());
        };
        if arguments[index].is_undefined() {
            return Err(Stop::Closed);
        }
        let value = self.expr(&arguments[index])?;
        if matches!(builtin, And | Or) { Ok(self.sign_or_zero(&value)?.abs().into()) } else { Ok(value) }
    }

    /// Terms that are whole numbers leave the call.
    fn floor(&mut self, argument: &Value) -> Step<Value> {
        let written = argument.to_expr()?;
        let is_whole = |term: &usize| written.term(*term).is_ok_and(|term| self.facts.is_whole(&term));
        let whole = Value::from(written.select((0..written.term_count()).filter(is_whole))?.poly().clone());
        Ok(self.builtin_generator(Floor, argument.sub(&whole)?)?.add(&whole)?)
    }

    fn opaque(&mut self, call: &Call) -> Step<Value> {
        let arguments = call.arguments.iter().map(|argument| self.expr(argument)).collect::<Step<Vec<_>>>()?;
        self.call_generator(call, arguments)
    }

    pub(super) fn builtin_generator(&mut self, builtin: Builtin, argument: Value) -> Step<Value> {
        self.call_generator(&Call::builtin(builtin, Vec::new()), vec![argument])
    }

    /// Calls whose arguments are equal share a generator.
    fn call_generator(&mut self, call: &Call, arguments: Vec<Value>) -> Step<Value> {
        if call.function == Function::Builtin(Asin) {
            require(self.sign(&arguments[0].complement()?)? >= 0)?;
        }
        for (generator, known) in self.calls.clone() {
            let is_alike =
                generator.as_call().is_some_and(|own| (&own.function, &own.orders) == (&call.function, &call.orders));
            if is_alike
                && known.len() == arguments.len()
                && known
                    .iter()
                    .zip(&arguments)
                    .try_fold(true, |all, (a, b)| Step::Ok(all && self.is_zero(&a.sub(b)?)?))?
            {
                return Ok(Value::generator(&generator));
            }
        }
        let written =
            arguments.iter().map(|argument| self.factored(argument)?.to_expr()).collect::<Result<Vec<_>, _>>()?;
        let generator = Atom::new(Kind::Call(call.with_arguments(written.clone())))?;
        // The constructors know exact values and symmetries, but need a normal form.
        if written.iter().all(Expr::is_plain) {
            match call.with_arguments(written).evaluate() {
                Ok(exact) if exact.as_atom() != Some(&generator) => return self.expr(&exact),
                Err(error) if error.is_undefined() => return Err(Stop::Closed),
                outcome => _ = outcome?,
            }
        }
        Ok(self.generator(generator, arguments))
    }

    pub(super) fn generator(&mut self, generator: Atom, arguments: Vec<Value>) -> Value {
        let value = Value::generator(&generator);
        if !self.calls.iter().any(|(known, _)| *known == generator) {
            self.calls.push((generator, arguments));
        }
        value
    }
}
