//! Functions of numbers with bounded errors. Elementary ones take any precision; special ones are floats.

use symachin_kernel::ball::{Ball, FixedPoint};
use symachin_kernel::meter;

use crate::expr::{Builtin, Call, Enclosure, Error, Expr, Float, Function, Kind, Message, Rational, Result};

/// `exp` of more is too large, and `exp` of less than its negative is as good as zero.
const LARGEST_EXPONENT: i64 = 1 << 15;
/// The bits that a function in floats is trusted to.
const FLOAT_BITS: i64 = 40;

fn written(name: &str, arguments: &[Ball]) -> String {
    let arguments: Vec<String> = arguments.iter().map(|argument| argument.value.to_float_text()).collect();
    format!("`{name}({})`", arguments.join(", "))
}

fn no_value(name: &str, arguments: &[Ball]) -> Error {
    Error::domain(format!("{} has no real value", written(name, arguments)))
}

fn too_large(name: &str, arguments: &[Ball]) -> Error {
    Error::domain(format!("{} is too large to evaluate", written(name, arguments)))
}

fn widened(ball: Ball, by: &Rational) -> Ball {
    Ball { radius: &ball.radius + by, value: ball.value }
}

impl Enclosure<'_> {
    pub(super) fn call(&mut self, call: &Call) -> Result<Ball> {
        meter::spend(10 * self.precision as u64)?;
        if let Function::Builtin(builtin) = call.function
            && builtin.is_lazy()
        {
            return self.choose(builtin, &call.arguments);
        }
        let arguments = call.arguments.iter().map(|argument| self.expr(argument)).collect::<Result<Vec<_>>>()?;
        let Function::Builtin(builtin) = call.function else {
            let function = self.point.function;
            if function(call, &arguments.iter().map(|ball| ball.value.to_f64()).collect::<Vec<_>>()).is_none() {
                let text = format!("`{{}}` has no numeric value: the function `{}` has no definition", call.name());
                return Err(Error::invalid(Message::about(text, &Expr::from_kind(Kind::Call(call.clone()))?)));
            }
            return in_floats(call.name(), &arguments, |floats| function(call, floats).unwrap_or(f64::NAN));
        };
        if arguments.iter().all(Ball::is_exact) && !matches!(builtin, Builtin::Sin | Builtin::Cos) {
            let exact =
                Call { arguments: arguments.iter().map(|ball| ball.value.clone().into()).collect(), ..call.clone() };
            match exact.evaluate().map(|value| value.as_number()) {
                Ok(Some(value)) => return Ok(value.into()),
                Ok(None) => {}
                Err(Error::Domain(_)) => return Err(no_value(call.name(), &arguments)),
                Err(error) => return Err(error),
            }
        }
        self.builtin(builtin, call.order(), &arguments).map_err(|error| match error {
            Error::Domain(message) if message.text.ends_with("real value") => no_value(call.name(), &arguments),
            Error::DivisionByZero if builtin != Builtin::Mod => no_value(call.name(), &arguments),
            other => other,
        })
    }

    fn choose(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<Ball> {
        let mut holds = |condition| self.expr(condition).map(|ball| self.sign(&ball) != 0);
        match (builtin, holds(&arguments[0])?) {
            (Builtin::And, true) | (Builtin::Or, false) => holds(&arguments[1]).map(|holds| i64::from(holds).into()),
            (Builtin::And | Builtin::Or, holds) => Ok(i64::from(holds).into()),
            (_, holds) => self.expr(&arguments[2 - usize::from(holds)]),
        }
    }

    fn builtin(&mut self, builtin: Builtin, order: u64, arguments: &[Ball]) -> Result<Ball> {
        use Builtin::{
            Abs, Acos, Acosh, Asin, Asinh, Atan, Atan2, Atanh, Cos, Cosh, Exp, Factorial, Floor, Gamma, Kahan3, Kahan4,
            Keep, Log, Max, Min, Mod, Not, Pow, Sgn, Sin, Sinh, Step, Tan, Tanh,
        };
        let (x, y, one, half) =
            (&arguments[0], &arguments[arguments.len() - 1], Ball::from(1), Ball::from(Rational::HALF));
        Ok(match builtin {
            Exp => self.exp(x)?,
            Log => self.log(x)?,
            Pow => self.pow(x, y)?,
            Sin => self.sin_and_cos(x)?[0].clone(),
            Cos => self.sin_and_cos(x)?[1].clone(),
            Tan => self.sin_and_cos(x).and_then(|[sin, cos]| self.div(&sin, &cos))?,
            Atan => widened(FixedPoint::new(self.precision, &Rational::ONE).atan(&x.value), &x.radius),
            Asin => self.pow(&one.sub(&x.mul(x)), &half).and_then(|cos| self.builtin(Atan2, 0, &[x.clone(), cos]))?,
            Acos => self.pi().mul(&half).sub(&self.builtin(Asin, 0, arguments)?),
            Atan2 => self.atan2(x, y)?,
            Sinh => self.exp(x)?.sub(&self.exp(&x.neg())?).mul(&half),
            Cosh => self.exp(x)?.add(&self.exp(&x.neg())?).mul(&half),
            Tanh | Asinh if x.value.is_negative() => self.builtin(builtin, 0, &[x.neg()])?.neg(),
            Tanh => self.exp(&x.add(x).neg()).and_then(|small| self.div(&one.sub(&small), &one.add(&small)))?,
            Asinh => self.pow(&x.mul(x).add(&one), &half).and_then(|root| self.log(&x.add(&root)))?,
            Acosh => self.pow(&x.mul(x).sub(&one), &half).and_then(|root| self.log(&x.add(&root)))?,
            Atanh => self.log(&one.add(x))?.sub(&self.log(&one.sub(x))?).mul(&half),
            Abs => Ball { value: x.value.abs(), radius: x.radius.clone() },
            Sgn => self.sign(x).into(),
            Step => i64::from(self.sign(x) >= 0).into(),
            Not => i64::from(self.sign(x) == 0).into(),
            Min | Max => {
                if (self.sign(&x.sub(y)) < 0) == (builtin == Min) {
                    x.clone()
                } else {
                    y.clone()
                }
            }
            Floor => self.floor(x).into(),
            Mod => self.div(x, y).map(|times| x.sub(&y.mul(&self.floor(&times).into())))?,
            Keep | Kahan3 | Kahan4 => arguments.iter().fold(Ball::ZERO, |sum, part| sum.add(part)),
            // Far out, all the digits are in the distance from 1.
            Builtin::Erf if x.value.abs() > Rational::ONE => {
                let sign = Ball::from(x.value.signum());
                one.sub(&self.builtin(Builtin::Erfc, 0, &[x.mul(&sign)])?).mul(&sign)
            }
            Factorial => self.builtin(Gamma, 0, &[x.add(&one)])?,
            // The sign may depend on whether k is odd, which a float this large does not say.
            Builtin::Binomial if y.value.abs() > (1_i64 << 53).into() => return Err(too_large("binomial", arguments)),
            // The reflection formula keeps the digits near the poles.
            Gamma if x.value < Rational::HALF => {
                let sin = self.sin_and_cos(&self.pi().mul(x))?[0].clone();
                let mirrored = self.builtin(Gamma, 0, &[one.sub(x)])?;
                self.div(&self.pi(), &sin.mul(&mirrored))?
            }
            _ if builtin.is_condition() => i64::from(builtin.holds_for(self.sign(&x.sub(y))) == Some(true)).into(),
            _ => in_floats(builtin.row().name, arguments, |floats| match builtin.row().float {
                Float::Unary(function) => function(floats[0]),
                Float::Binary(function) => function(floats[0], floats[1]),
                Float::Derived(function) => function(order as f64, floats[0]),
                Float::Inline => f64::NAN,
            })?,
        })
    }

    pub(super) fn pi(&self) -> Ball {
        FixedPoint::new(self.precision, &Rational::ONE).pi()
    }

    fn exp(&mut self, x: &Ball) -> Result<Ball> {
        if x.value > LARGEST_EXPONENT.into() {
            return Err(too_large("exp", std::slice::from_ref(x)));
        }
        if x.value < (-LARGEST_EXPONENT).into() {
            return Ok(widened(Ball::ZERO, &Rational::ONE.times_two_to(-LARGEST_EXPONENT)));
        }
        self.guessed |= x.radius > Rational::ONE;
        let value = FixedPoint::new(self.precision, &x.value).exp(&x.value);
        Ok(value.mul(&widened(1.into(), &(&x.radius + &x.radius))))
    }

    fn log(&mut self, x: &Ball) -> Result<Ball> {
        if self.sign(x) <= 0 {
            return Err(no_value("log", std::slice::from_ref(x)));
        }
        let value = FixedPoint::new(self.precision, &x.value.magnitude().into()).log(&x.value);
        Ok(widened(value, &x.radius.divide(&(&x.value - &x.radius))?))
    }

    fn sin_and_cos(&self, x: &Ball) -> Result<[Ball; 2]> {
        match x.value.magnitude() {
            _ if x.is_exact() && x.value.is_zero() => Ok([0.into(), 1.into()]),
            8192.. => Err(Error::domain(format!("the angle {} is too large to evaluate", x.value.to_float_text()))),
            _ => Ok(FixedPoint::new(self.precision, &x.value)
                .sin_and_cos(&x.value)
                .map(|value| widened(value, &x.radius))),
        }
    }

    fn atan2(&mut self, y: &Ball, x: &Ball) -> Result<Ball> {
        let is_steep = y.value.abs() > x.value.abs();
        let slope = if is_steep { self.div(x, y)?.neg() } else { self.div(y, x)? };
        let quarter_turns = match (is_steep, x.value.is_negative()) {
            (true, _) => y.value.signum(),
            (false, true) => {
                if self.sign(y) < 0 {
                    -2
                } else {
                    2
                }
            }
            (false, false) => 0,
        };
        Ok(self.builtin(Builtin::Atan, 0, &[slope])?.add(&self.pi().mul(&Rational::ratio(quarter_turns, 2).into())))
    }

    pub(super) fn pow(&mut self, base: &Ball, exponent: &Ball) -> Result<Ball> {
        meter::spend(20 * self.precision as u64)?;
        if exponent.is_exact() {
            let degree = usize::try_from(exponent.value.denominator()).ok();
            let root = match degree {
                Some(1) => Some(base.clone()),
                Some(degree) if base.is_exact() => base.value.exact_root(degree).map(Ball::from),
                _ => None,
            };
            if let Some((root, count)) = root.zip(i64::try_from(exponent.value.numerator()).ok()) {
                return self.powi(&root, count);
            }
        }
        match self.sign(base) {
            0 => match self.sign(exponent) {
                1 => Ok(Ball::ZERO),
                0 => Ok(1.into()),
                _ => Err(Error::DivisionByZero),
            },
            1 => self.log(base).and_then(|log| self.exp(&log.mul(exponent))),
            _ if exponent.value == Rational::HALF => Err(no_value("sqrt", std::slice::from_ref(base))),
            _ => Err(no_value("pow", &[base.clone(), exponent.clone()])),
        }
    }
}

/// The error is the function's own, and how far it moves when an inexact argument does.
fn in_floats(name: &str, arguments: &[Ball], function: impl Fn(&[f64]) -> f64) -> Result<Ball> {
    let floats: Vec<f64> = arguments.iter().map(|ball| ball.value.to_f64()).collect();
    let value = function(&floats);
    let Some(exact) = Rational::from_f64(value) else {
        let is_too_large = value.is_infinite() || floats.iter().any(|float| float.is_infinite());
        return Err(if is_too_large { too_large(name, arguments) } else { no_value(name, arguments) });
    };
    let mut spread = f64::MIN_POSITIVE;
    for (index, ball) in arguments.iter().enumerate().filter(|(_, ball)| !(ball.is_exact() && ball.value.is_integer()))
    {
        let mut moved = floats.clone();
        moved[index] += ball.radius.to_f64() + floats[index].abs() * f64::EPSILON;
        spread += 4.0 * (function(&moved) - value).abs();
    }
    let radius = &exact.abs().times_two_to(-FLOAT_BITS) + &Rational::from_f64(spread).unwrap_or(exact.abs());
    Ok(Ball { value: exact, radius })
}
