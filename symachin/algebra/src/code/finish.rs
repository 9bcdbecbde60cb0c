//! From the operations of mathematics to those that every target has, on floats.

use hashbrown::HashMap;

use super::Arithmetic::{Add, Divide, Subtract};
use super::builder::{Builder, ONE, ZERO, nearest_float};
use super::{Callee, Id, Op, Precision, Test};
use crate::expr::Builtin::{
    self, Abs, Atan2, B, Exp, Factorial, Gamma, Greater, GreaterEqual, Kahan3, Kahan4, Less, Log, Pow, Sgn, Sqrt, Step,
};
use crate::expr::{Error, Function, Rational, Result};
use crate::print::Brief;

/// Beyond this, a power with an exponent in halves is left to `pow`.
const MOST_HALVES: i64 = 128;
/// From here on, `log(1 + exp(x))` is `x` to the last bit.
const SOFT_PLUS_IS_LINEAR: f64 = 40.0;
/// A branch that costs no more is computed in any case, which spares a jump.
const CHEAP_BRANCH: u64 = 3;

pub struct Finished {
    pub ops: Vec<Op>,
    pub outputs: Vec<Id>,
}

struct Finisher<'a> {
    source: &'a Builder,
    precision: Precision,
    builder: Builder,
    images: HashMap<Id, Id>,
    uses: HashMap<Id, usize>,
}

pub fn finish(source: &Builder, outputs: &[Id], precision: Precision) -> Result<Finished> {
    let live = source.live(outputs)?;
    let mut uses = HashMap::new();
    for used in live.iter().flat_map(|id| source[*id].operands()).chain(outputs.iter().copied()) {
        *uses.entry(used).or_default() += 1;
    }
    let mut finisher = Finisher { source, precision, builder: Builder::default(), images: HashMap::new(), uses };
    for id in live {
        let image = finisher.op(id)?;
        finisher.images.insert(id, image);
    }
    let outputs: Vec<Id> = outputs.iter().map(|output| finisher.images[output]).collect();
    let Finisher { mut builder, .. } = finisher;
    round_constants(&mut builder, &outputs, precision)?;
    Ok(Finished { ops: builder.ops, outputs })
}

/// In place, so that a constant may turn out negative.
fn round_constants(builder: &mut Builder, outputs: &[Id], precision: Precision) -> Result<()> {
    for id in builder.live(outputs)? {
        if let Op::Constant(exact) = &builder[id] {
            let too_large = || Error::invalid(format!("the constant `{}` is too large for a float", exact.brief()));
            let rounded = Rational::from_f64(precision.round(nearest_float(exact)?)).ok_or_else(too_large)?;
            builder.ops[id.0] = Op::Constant(rounded.into());
        }
    }
    Ok(())
}

impl Finisher<'_> {
    fn op(&mut self, id: Id) -> Result<Id> {
        let (source, op) = (self.source, &self.source[id]);
        let operands: Vec<Id> = op.operands().iter().map(|operand| self.images[operand]).collect();
        let exponent_of = |id: Id| source[id].operands_of(Exp).map(|operands| self.images[&operands[0]]);
        Ok(match *op {
            Op::Arithmetic(Subtract, a, b) if a == ONE || b == ONE => match exponent_of(a).or(exponent_of(b)) {
                Some(exponent) => {
                    let difference = self.builder.call(Callee::ExpMinusOne, &[exponent]);
                    self.builder.signed(a == ONE, difference)
                }
                None => self.builder.with_operands(op, &operands),
            },
            Op::Arithmetic(Divide, ..) => {
                match self.builder.as_number(operands[1]).and_then(|number| number.inverse().ok()) {
                    Some(inverse)
                        if Rational::from_f64(self.precision.round(inverse.to_f64())).as_ref() == Some(&inverse) =>
                    {
                        let inverse = self.builder.constant(&inverse.into());
                        self.builder.mul(operands[0], inverse)
                    }
                    _ => self.builder.div(operands[0], operands[1]),
                }
            }
            Op::Select(test, branches)
                if branches.iter().all(|branch| self.own_cost(*branch, CHEAP_BRANCH) <= CHEAP_BRANCH) =>
            {
                self.builder.with_operands(&Op::Pick(test, branches), &operands)
            }
            Op::Call(ref callee, ref written) => match callee.as_builtin() {
                Some(Log) => self.log(written[0]),
                Some(builtin) => self.call(builtin, callee, &operands),
                None => self.builder.call(callee.clone(), &operands),
            },
            _ => self.builder.with_operands(op, &operands),
        })
    }

    /// Of what a branch may be alone in needing, counted until it is over `most`.
    fn own_cost(&self, id: Id, most: u64) -> u64 {
        let op = &self.source[id];
        let is_shared = self.uses[&id] > 1 && !matches!(op, Op::Call(..) | Op::Select(..));
        if is_shared && op.operands().iter().all(|operand| self.source[*operand].is_given()) || op.is_given() {
            return 0;
        }
        let own = op.cost().max(1);
        if own > most {
            own
        } else {
            own + op.operands().iter().map(|operand| self.own_cost(*operand, most - own)).sum::<u64>()
        }
    }

    fn log(&mut self, written: Id) -> Id {
        let builder = &mut self.builder;
        let (part, is_negative) = match self.source[written] {
            Op::Arithmetic(Add, part, ONE) => (part, false),
            Op::Arithmetic(Subtract, ONE, part) => (part, true),
            _ => return builder.builtin(Log, &[self.images[&written]]),
        };
        let small = builder.signed(is_negative, self.images[&part]);
        let logarithm = builder.call(Callee::LogOnePlus, &[small]);
        let Some(&[exponent]) = builder[small].operands_of(Exp) else { return logarithm };
        let test = Test { comparison: Greater, sides: [exponent, builder.float(SOFT_PLUS_IS_LINEAR)] };
        builder.select(test, [exponent, logarithm])
    }

    fn call(&mut self, builtin: Builtin, callee: &Callee, operands: &[Id]) -> Id {
        let (builder, x) = (&mut self.builder, operands[0]);
        let against_zero = |comparison| Test { comparison, sides: [x, ZERO] };
        match builtin {
            Pow => power(builder, x, operands[1]),
            B if callee.order() < 2 => bernoulli(builder, x, callee.order() == 1),
            Kahan3 | Kahan4 => compensated_sum(builder, x, &operands[1..]),
            Step => builder.pick(against_zero(GreaterEqual), [ONE, ZERO]),
            Sgn => {
                let minus_one = builder.neg(ONE);
                let not_positive = builder.pick(against_zero(Less), [minus_one, x]);
                builder.pick(against_zero(Greater), [ONE, not_positive])
            }
            Factorial => {
                let successor = builder.add(x, ONE);
                builder.builtin(Gamma, &[successor])
            }
            // Adding 0 turns -0 into 0, where the angle is pi and not -pi.
            Atan2 => {
                let y = builder.op(Op::Arithmetic(Add, x, ZERO));
                builder.builtin(Atan2, &[y, operands[1]])
            }
            _ => builder.call(callee.clone(), operands),
        }
    }
}

/// Whole and half powers are products, and those below the line share one division.
fn power(builder: &mut Builder, base: Id, exponent: Id) -> Id {
    let halves = builder.as_number(exponent).and_then(|number| (&number + &number).to_i64());
    let Some(halves) = halves.filter(|halves| halves.abs() <= MOST_HALVES) else {
        return builder.op(Op::Call(Pow.into(), [base, exponent][..].into()));
    };
    let (count, has_half) = (halves.unsigned_abs() / 2, halves % 2 != 0);
    let root = if has_half { builder.op(Op::Call(Sqrt.into(), [base][..].into())) } else { ONE };
    if halves > 0 {
        let whole = by_squaring(builder, base, count);
        return builder.mul(whole, root);
    }
    let reciprocal = builder.div(ONE, if has_half { root } else { base });
    by_squaring(builder, reciprocal, if has_half { halves.unsigned_abs() } else { count })
}

fn by_squaring(builder: &mut Builder, base: Id, count: u64) -> Id {
    match count {
        0 => ONE,
        _ if count % 2 == 1 => {
            let even = by_squaring(builder, base, count - 1);
            builder.mul(even, base)
        }
        _ => {
            let root = by_squaring(builder, base, count / 2);
            builder.mul(root, root)
        }
    }
}

/// Knuth's two-sum finds what each addition rounds away, and that is added at the end.
fn compensated_sum(builder: &mut Builder, first: Id, others: &[Id]) -> Id {
    let (mut sum, mut lost) = (first, ZERO);
    for &part in others {
        let next = builder.add(sum, part);
        let of_part = builder.sub(next, sum);
        let of_sum = builder.sub(next, of_part);
        let (from_sum, from_part) = (builder.sub(sum, of_sum), builder.sub(part, of_part));
        let error = builder.add(from_sum, from_part);
        (sum, lost) = (next, builder.add(lost, error));
    }
    builder.add(sum, lost)
}

/// B(x), B(-x) and their slopes, which come together, all follow from B(|x|) without cancellation.
fn bernoulli(builder: &mut Builder, x: Id, is_slope: bool) -> Id {
    const NEAR_ZERO: f64 = 0.1;
    /// Of `x`, `x^3`, ... in the slope.
    const TAYLOR: [f64; 5] = [1.0 / 6.0, -1.0 / 180.0, 1.0 / 5040.0, -1.0 / 151_200.0, 1.0 / 4_790_016.0];

    let (is_negated, forward) = builder.unsigned(x);
    // Both agree at 0, so one test serves both directions.
    let by_sign = |builder: &mut Builder, mirrored, plain| {
        let test = Test { comparison: Less, sides: [forward, ZERO] };
        builder.pick(test, if is_negated { [plain, mirrored] } else { [mirrored, plain] })
    };
    let size = builder.builtin(Abs, &[forward]);
    let value = builder.call(Callee::Function(Function::Builtin(B), Default::default()), &[size]);
    if !is_slope {
        let mirrored = builder.add(value, size);
        return by_sign(builder, mirrored, value);
    }
    let square = builder.mul(size, size);
    let series = TAYLOR.iter().rev().fold(ZERO, |sum, coefficient| {
        let (higher, coefficient) = (builder.mul(sum, square), builder.float(*coefficient));
        builder.add(higher, coefficient)
    });
    let (odd, half) = (builder.mul(series, size), builder.float(0.5));
    let near = builder.sub(odd, half);
    // B' = B (1 - x - B) / x.
    let rest = builder.sub(ONE, size);
    let rest = builder.sub(rest, value);
    let far = builder.mul(value, rest);
    let far = builder.div(far, size);
    let test = Test { comparison: Less, sides: [size, builder.float(NEAR_ZERO)] };
    let slope = builder.select(test, [near, far]);
    let opposite = builder.add(slope, ONE);
    let mirrored = builder.neg(opposite);
    by_sign(builder, mirrored, slope)
}
