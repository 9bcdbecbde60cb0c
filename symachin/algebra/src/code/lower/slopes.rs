//! The derivatives of one operation by what it is computed from.

use super::{Lowering, placeholder};
use crate::calculus::Derivatives;
use crate::code::Arithmetic::{Add, Divide, Multiply, Subtract};
use crate::code::builder::{ONE, UNDEFINED, ZERO};
use crate::code::{Callee, Id, Op, Test};
use crate::expr::Builtin::{
    Cosh, Equal, Exp, GreaterEqual, Kahan3, Kahan4, Less, LessEqual, Log, Max, Min, NotEqual, Pow, Tanh,
};
use crate::expr::{Call, Result};

/// Up to this, an exponential leaves room for a product even in single precision.
const LARGE: f64 = 1e30;
/// Up to this square of `tanh`, one minus it loses less than a digit.
const FAR_FROM_ONE: f64 = 0.9375;

/// A change in `of` changes the result by `weight` times as much.
#[derive(Clone, Copy)]
pub struct Slope {
    pub of: Id,
    pub weight: Id,
}

/// `rest + factor * exp(exponent)`.
struct ExponentialSum {
    rest: Id,
    factor: Id,
    exponential: Id,
    exponent: Id,
}

impl Lowering<'_> {
    /// It may pass over its operands and name theirs. Slopes by what does not vary are left out where they could fail.
    pub(super) fn slopes(&mut self, id: Id, varies: &dyn Fn(Id) -> bool, known: &Derivatives) -> Result<Vec<Slope>> {
        let (builder, slope) = (&mut self.builder, |of, weight| Slope { of, weight });
        Ok(match builder[id].clone() {
            Op::Symbol(_) | Op::Constant(_) | Op::Undefined => Vec::new(),
            Op::Negate(a) => vec![slope(a, builder.neg(ONE))],
            Op::Arithmetic(Add, a, b) => vec![slope(a, ONE), slope(b, ONE)],
            Op::Arithmetic(Subtract, a, b) => vec![slope(a, ONE), slope(b, builder.neg(ONE))],
            Op::Arithmetic(Multiply, a, b) => vec![slope(a, b), slope(b, a)],
            Op::Arithmetic(Divide, a, b) => {
                let (by_dividend, negated) = (slope(a, builder.div(ONE, b)), builder.neg(id));
                [by_dividend].into_iter().chain(self.relative_slopes(b, negated)).collect()
            }
            Op::Pick(test, branches) => {
                vec![
                    slope(branches[0], builder.pick(test, [ONE, ZERO])),
                    slope(branches[1], builder.pick(test, [ZERO, ONE])),
                ]
            }
            Op::Select(test, branches) => {
                let mut slopes = self.slopes_of_choice(test, branches);
                // A branch that holds at single points says nothing of the slope there.
                if matches!(test.comparison, Equal | NotEqual) && branches.into_iter().any(varies) {
                    let weight = self
                        .builder
                        .select(test, if test.comparison == Equal { [UNDEFINED, ZERO] } else { [ZERO, UNDEFINED] });
                    slopes.extend(test.sides.map(|side| slope(side, weight)));
                }
                slopes
            }
            Op::Call(callee, operands) => self.slopes_of_call(id, &callee, &operands, varies, known)?,
        })
    }

    fn slopes_of_choice(&mut self, test: Test, [then, otherwise]: [Id; 2]) -> Vec<Slope> {
        let weights = [[ONE, ZERO], [ZERO, ONE]].map(|values| self.builder.select(test, values));
        vec![Slope { of: then, weight: weights[0] }, Slope { of: otherwise, weight: weights[1] }]
    }

    fn slopes_of_call(
        &mut self,
        id: Id,
        callee: &Callee,
        operands: &[Id],
        varies: &dyn Fn(Id) -> bool,
        known: &Derivatives,
    ) -> Result<Vec<Slope>> {
        let Callee::Function(function, orders) = callee else { unreachable!("the others come only with the finish") };
        Ok(match (callee.as_builtin(), operands) {
            (Some(Log), &[x]) => self.relative_slopes(x, ONE),
            (Some(Pow), &[base, exponent]) => self.slopes_of_power(id, base, exponent, varies),
            (Some(Max), &[a, b]) => self.slopes_of_choice(Test { comparison: GreaterEqual, sides: [a, b] }, [a, b]),
            (Some(Min), &[a, b]) => self.slopes_of_choice(Test { comparison: LessEqual, sides: [a, b] }, [a, b]),
            (Some(Kahan3 | Kahan4), _) => operands.iter().map(|part| Slope { of: *part, weight: ONE }).collect(),
            (Some(Tanh), &[x]) => {
                let builder = &mut self.builder;
                let (square, cosh) = (builder.whole_power(id, 2), builder.builtin(Cosh, &[x]));
                let test = Test { comparison: Less, sides: [square, builder.float(FAR_FROM_ONE)] };
                let branches = [builder.sub(ONE, square), builder.whole_power(cosh, -2)];
                vec![Slope { of: x, weight: builder.select(test, branches) }]
            }
            _ => {
                let arguments = (0..operands.len()).map(placeholder).collect();
                let general = Call { function: function.clone(), arguments, orders: orders.clone() };
                let mut slopes = Vec::new();
                for (index, &operand) in operands.iter().enumerate().filter(|(_, operand)| varies(**operand)) {
                    slopes
                        .push(Slope { of: operand, weight: self.formula(&known.partial(&general, index)?, operands)? });
                }
                slopes
            }
        })
    }

    fn slopes_of_power(&mut self, power: Id, base: Id, exponent: Id, varies: &dyn Fn(Id) -> bool) -> Vec<Slope> {
        let is_divisor = self.builder.as_number(exponent).is_some_and(|number| number.is_negative());
        if is_divisor && self.as_exponential_sum(base).is_some() {
            let scale = self.builder.mul(exponent, power);
            return self.relative_slopes(base, scale);
        }
        let builder = &mut self.builder;
        let lower = builder.sub(exponent, ONE);
        let lower = builder.power(base, lower);
        let mut slopes = vec![Slope { of: base, weight: builder.mul(exponent, lower) }];
        if varies(exponent) && base != ZERO {
            let logarithm = builder.builtin(Log, &[base]);
            slopes.push(Slope { of: exponent, weight: builder.mul(power, logarithm) });
        }
        slopes
    }

    /// Those of `scale * log(x)` at a fixed scale. They stay finite where an exponential in `x` overflows.
    fn relative_slopes(&mut self, x: Id, scale: Id) -> Vec<Slope> {
        let (sum, builder) = (self.as_exponential_sum(x), &mut self.builder);
        let op = builder[x].clone();
        if let Some(&[exponent]) = op.operands_of(Exp) {
            return vec![Slope { of: exponent, weight: scale }];
        }
        if let Some(&[angle]) = op.operands_of(Cosh) {
            let tanh = builder.builtin(Tanh, &[angle]);
            return vec![Slope { of: angle, weight: builder.mul(scale, tanh) }];
        }
        if let Some(&[base, exponent]) = op.operands_of(Pow)
            && builder.as_constant(exponent).is_some()
            && self.as_exponential_sum(base).is_some()
        {
            let scale = self.builder.mul(scale, exponent);
            return self.relative_slopes(base, scale);
        }
        let builder = &mut self.builder;
        let reciprocal = builder.div(ONE, x);
        let Some(ExponentialSum { rest, factor, exponential, exponent }) = sum else {
            return vec![Slope { of: x, weight: builder.mul(scale, reciprocal) }];
        };
        let small_rest = builder.div(rest, exponential);
        let far_out = builder.add(factor, small_rest);
        let shares = [builder.mul(exponential, reciprocal), builder.div(ONE, far_out)];
        let test = Test { comparison: Less, sides: [exponential, builder.float(LARGE)] };
        let share = builder.select(test, shares);
        let by_factor = builder.mul(scale, share);
        vec![
            Slope { of: rest, weight: builder.mul(scale, reciprocal) },
            Slope { of: factor, weight: by_factor },
            Slope { of: exponent, weight: builder.mul(by_factor, factor) },
        ]
    }

    fn as_exponential_sum(&mut self, id: Id) -> Option<ExponentialSum> {
        let (a, b) = match self.builder[id] {
            Op::Arithmetic(Add, a, b) => (a, b),
            Op::Arithmetic(Subtract, a, b) => (a, self.builder.neg(b)),
            _ => return None,
        };
        [(a, b), (b, a)].into_iter().find_map(|(term, rest)| {
            let (is_negative, size) = self.builder.unsigned(term);
            let splits = match self.builder[size] {
                Op::Arithmetic(Multiply, p, q) => [(p, q), (q, p)],
                _ => [(size, ONE); 2],
            };
            let (exponential, factor) =
                splits.into_iter().find(|(own, _)| self.builder[*own].operands_of(Exp).is_some())?;
            let exponent = self.builder[exponential].operands()[0];
            Some(ExponentialSum { rest, factor: self.builder.signed(is_negative, factor), exponential, exponent })
        })
    }
}
