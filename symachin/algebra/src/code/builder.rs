//! Operations, each made once. Constants are folded exactly, and signs are moved outwards, which lets more be shared.

use hashbrown::{HashMap, HashSet};
use symachin_kernel::meter;

use super::Arithmetic::{Add, Divide, Multiply, Subtract};
use super::{Arithmetic, Callee, Id, Op, Test};
use crate::expr::{Atom, Builtin, Call, Expr, Function, Point, Rational, Rebuild, Result};
use crate::numeric::{Accuracy, Evaluation};
use crate::prove::Checked;

/// A constant that has grown beyond this weight, or this depth, is rounded to a float.
const HEAVIEST_CONSTANT: u64 = 64;
const DEEPEST_CONSTANT: u32 = 3;

pub const ZERO: Id = Id(0);
pub const ONE: Id = Id(1);
pub const UNDEFINED: Id = Id(2);

pub struct Builder {
    pub ops: Vec<Op>,
    ids: HashMap<Op, Id>,
}

pub fn nearest_float(constant: &Expr) -> Result<f64> {
    Ok(Evaluation { expr: constant, point: Point::NOWHERE, rebuild: &Checked }.number(Accuracy::Float)?.to_f64())
}

impl Default for Builder {
    fn default() -> Self {
        let mut builder = Self { ops: Vec::new(), ids: HashMap::new() };
        for op in [Op::Constant(Expr::zero()), Op::Constant(Expr::one()), Op::Undefined] {
            builder.op(op);
        }
        builder
    }
}

impl std::ops::Index<Id> for Builder {
    type Output = Op;

    fn index(&self, id: Id) -> &Op {
        &self.ops[id.0]
    }
}

impl Builder {
    /// As it is, with nothing folded.
    pub fn op(&mut self, op: Op) -> Id {
        *self.ids.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            Id(self.ops.len() - 1)
        })
    }

    pub fn constant(&mut self, value: &Expr) -> Id {
        let size = self.op(Op::Constant(if value.looks_negative() { value.neg() } else { value.clone() }));
        self.signed(value.looks_negative(), size)
    }

    pub fn float(&mut self, value: f64) -> Id {
        Rational::from_f64(value).map_or(UNDEFINED, |value| self.constant(&value.into()))
    }

    pub fn as_constant(&self, id: Id) -> Option<Expr> {
        let (is_negative, size) = self.unsigned(id);
        let Op::Constant(size) = &self[size] else { return None };
        Some(if is_negative { size.neg() } else { size.clone() })
    }

    pub fn as_number(&self, id: Id) -> Option<Rational> {
        self.as_constant(id)?.as_number()
    }

    /// `None` if an operand is not constant, or the result is out of reach.
    fn folded(&mut self, operands: &[Id], fold: impl FnOnce(Vec<Expr>) -> Result<Expr>) -> Option<Id> {
        if operands.contains(&UNDEFINED) {
            return Some(UNDEFINED);
        }
        let constants = operands.iter().map(|id| self.as_constant(*id)).collect::<Option<_>>()?;
        match fold(constants) {
            Ok(value) if !value.is_constant() => None,
            Ok(value)
                if value.weight() > HEAVIEST_CONSTANT
                    || value.atoms().iter().any(|atom| atom.depth() > DEEPEST_CONSTANT) =>
            {
                let rounded = nearest_float(&value).ok().filter(|rounded| rounded.is_normal());
                Some(match rounded {
                    Some(rounded) => self.float(rounded),
                    None => self.constant(&value),
                })
            }
            Ok(value) => Some(self.constant(&value)),
            Err(error) => error.is_undefined().then_some(UNDEFINED),
        }
    }

    pub fn unsigned(&self, id: Id) -> (bool, Id) {
        match self[id] {
            Op::Negate(size) => (true, size),
            _ => (false, id),
        }
    }

    pub fn signed(&mut self, is_negative: bool, id: Id) -> Id {
        if is_negative { self.neg(id) } else { id }
    }

    pub fn neg(&mut self, id: Id) -> Id {
        match self.unsigned(id) {
            (true, size) => size,
            (false, ZERO | UNDEFINED) => id,
            (false, _) => self.op(Op::Negate(id)),
        }
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        if a == ZERO || b == ZERO {
            return a.max(b);
        }
        if let Some(sum) = self.folded(&[a, b], |both| both[0].add(&both[1])) {
            return sum;
        }
        let (is_negative, kind, a, b) = match (self.unsigned(a), self.unsigned(b)) {
            ((a_is_negative, a), (b_is_negative, b)) if a_is_negative == b_is_negative => {
                (a_is_negative, Add, a.max(b), a.min(b))
            }
            ((_, a), (_, b)) if a == b => return ZERO,
            // A difference that is there the other way round is shared.
            ((false, plus), (_, minus)) | ((true, minus), (_, plus)) => {
                let is_there = self.ids.contains_key(&Op::Arithmetic(Subtract, minus, plus));
                if is_there { (true, Subtract, minus, plus) } else { (false, Subtract, plus, minus) }
            }
        };
        let size = self.op(Op::Arithmetic(kind, a, b));
        self.signed(is_negative, size)
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        let negated = self.neg(b);
        self.add(a, negated)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        self.scaled(Multiply, a, b)
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        self.scaled(Divide, a, b)
    }

    fn scaled(&mut self, kind: Arithmetic, a: Id, b: Id) -> Id {
        let ((a_is_negative, a), (b_is_negative, b)) = (self.unsigned(a), self.unsigned(b));
        let size = match (kind, a, b) {
            (Divide, _, ZERO) => UNDEFINED,
            (_, ZERO, _) | (_, _, ZERO) => ZERO,
            (_, only, ONE) | (Multiply, ONE, only) => only,
            (Divide, ..) => {
                let folded = self.folded(&[a, b], |both| Checked.div(&both[0], &both[1]));
                folded.unwrap_or_else(|| self.op(Op::Arithmetic(Divide, a, b)))
            }
            _ => {
                let folded = self.folded(&[a, b], |both| both[0].mul(&both[1]));
                folded.unwrap_or_else(|| self.op(Op::Arithmetic(Multiply, a.max(b), a.min(b))))
            }
        };
        self.signed(a_is_negative != b_is_negative, size)
    }

    /// It stays one operation until the program is finished, so that it is differentiated as a power.
    pub fn power(&mut self, base: Id, exponent: Id) -> Id {
        let (is_negative, size) = self.unsigned(base);
        let inner = self[base].operands_of(Builtin::Pow).and_then(|both| Some((both[0], self.as_number(both[1])?)));
        match (self.as_number(exponent), inner) {
            (Some(_), _) if exponent == ZERO => ONE,
            (Some(_), _) if exponent == ONE => base,
            (Some(number), _) if is_negative && number.is_integer() => {
                let power = self.power(size, exponent);
                self.signed(!(&number * &Rational::HALF).is_integer(), power)
            }
            // The base of a root is not negative.
            (Some(outer), Some((base, inner))) if !inner.is_integer() => {
                let exponent = self.constant(&(&outer * &inner).into());
                self.power(base, exponent)
            }
            _ => self.plain_call(Builtin::Pow.into(), &[base, exponent]),
        }
    }

    pub fn whole_power(&mut self, base: Id, exponent: i64) -> Id {
        let exponent = self.constant(&exponent.into());
        self.power(base, exponent)
    }

    pub fn builtin(&mut self, builtin: Builtin, operands: &[Id]) -> Id {
        self.call(builtin.into(), operands)
    }

    pub fn call(&mut self, callee: Callee, operands: &[Id]) -> Id {
        use Builtin::{Abs, Cos, Cosh, Exp, Log, Pow, Sin, Sinh, Tanh};
        let Some(builtin) = callee.as_builtin() else { return self.plain_call(callee, operands) };
        let inverse = match builtin {
            Exp => self[operands[0]].operands_of(Log),
            Log => self[operands[0]].operands_of(Exp),
            _ => None,
        };
        match (builtin, inverse, self.unsigned(operands[0])) {
            (Pow, ..) => self.power(operands[0], operands[1]),
            (_, Some(inner), _) => inner[0],
            (Cos | Cosh | Abs, _, (_, size)) => self.plain_call(callee, &[size]),
            (Sin | Sinh | Tanh, _, (is_negative, size)) => {
                let value = self.plain_call(callee, &[size]);
                self.signed(is_negative, value)
            }
            _ => self.plain_call(callee, operands),
        }
    }

    fn plain_call(&mut self, callee: Callee, operands: &[Id]) -> Id {
        let folded = match &callee {
            Callee::Function(function @ Function::Builtin(_), orders) => self.folded(operands, |arguments| {
                Checked.call(Call { function: function.clone(), arguments, orders: orders.clone() })
            }),
            _ => None,
        };
        folded.unwrap_or_else(|| self.op(Op::Call(callee, operands.into())))
    }

    pub fn select(&mut self, test: Test, branches: [Id; 2]) -> Id {
        self.decided(test, branches).unwrap_or_else(|| self.op(Op::Select(test, branches)))
    }

    pub fn pick(&mut self, test: Test, branches: [Id; 2]) -> Id {
        self.decided(test, branches).unwrap_or_else(|| self.op(Op::Pick(test, branches)))
    }

    fn decided(&mut self, test: Test, [then, otherwise]: [Id; 2]) -> Option<Id> {
        if then == otherwise {
            return Some(then);
        }
        match self.folded(&test.sides, |sides| Checked.call(Call::builtin(test.comparison, sides)))? {
            ZERO => Some(otherwise),
            ONE => Some(then),
            UNDEFINED => Some(UNDEFINED),
            _ => None,
        }
    }

    /// The same operation on other operands, which are in the order of [`Op::operands`].
    pub fn with_operands(&mut self, op: &Op, operands: &[Id]) -> Id {
        let with_sides = |test: &Test| Test { sides: [operands[0], operands[1]], ..*test };
        match op {
            Op::Symbol(_) | Op::Constant(_) | Op::Undefined => self.op(op.clone()),
            Op::Negate(_) => self.neg(operands[0]),
            Op::Arithmetic(Add, ..) => self.add(operands[0], operands[1]),
            Op::Arithmetic(Subtract, ..) => self.sub(operands[0], operands[1]),
            Op::Arithmetic(kind, ..) => self.scaled(*kind, operands[0], operands[1]),
            Op::Call(callee, _) => self.call(callee.clone(), operands),
            Op::Select(test, _) => self.select(with_sides(test), [operands[2], operands[3]]),
            Op::Pick(test, _) => self.pick(with_sides(test), [operands[2], operands[3]]),
        }
    }

    /// The operations that the roots depend on, with themselves, in rising order.
    pub fn live(&self, roots: &[Id]) -> Result<Vec<Id>> {
        let (mut seen, mut pending) = (HashSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(self[id].operands());
            }
        }
        meter::spend(10 * seen.len() as u64)?;
        let mut live = Vec::from_iter(seen);
        live.sort_unstable();
        Ok(live)
    }

    pub fn cost(&self, roots: &[Id]) -> Result<u64> {
        Ok(self.live(roots)?.into_iter().map(|id| self[id].cost()).sum())
    }

    /// With values in place of symbols, all at once.
    pub fn substituted(&mut self, root: Id, values: &HashMap<&Atom, Id>) -> Result<Id> {
        let mut images = HashMap::<Id, Id>::new();
        for id in self.live(&[root])? {
            let op = self[id].clone();
            let operands: super::Operands = op.operands().iter().map(|operand| images[operand]).collect();
            let image = match &op {
                Op::Symbol(symbol) => values.get(symbol).copied().unwrap_or(id),
                _ if operands == op.operands() => id,
                _ => self.with_operands(&op, &operands),
            };
            images.insert(id, image);
        }
        Ok(images[&root])
    }
}
