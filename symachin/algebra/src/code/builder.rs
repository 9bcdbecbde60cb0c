//! Operations, each made once. Signs are moved outwards, which is exact and lets more be shared.

use hashbrown::HashMap;

use super::Arithmetic::{Add, Divide, Multiply, Subtract};
use super::{Arithmetic, Id, Op, Test};
use crate::expr::Builtin;

#[derive(Default)]
pub struct Builder {
    pub ops: Vec<Op>,
    ids: HashMap<Op, Id>,
}

impl Builder {
    pub fn op(&mut self, op: Op) -> Id {
        *self.ids.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            Id(self.ops.len() - 1)
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        let size = self.op(Op::Constant(value.abs().to_bits()));
        self.signed(value < 0.0, size)
    }

    pub fn is_one(&self, id: Id) -> bool {
        self.ops[id.0] == Op::Constant(1f64.to_bits())
    }

    fn unsigned(&self, id: Id) -> (bool, Id) {
        match self.ops[id.0] {
            Op::Negate(size) => (true, size),
            _ => (false, id),
        }
    }

    fn signed(&mut self, is_negative: bool, id: Id) -> Id {
        match (is_negative, self.unsigned(id)) {
            (false, _) => id,
            (true, (true, size)) => size,
            (true, (false, _)) => self.op(Op::Negate(id)),
        }
    }

    fn arithmetic(&mut self, kind: Arithmetic, a: Id, b: Id) -> Id {
        self.op(if matches!(kind, Add | Multiply) {
            Op::Arithmetic(kind, a.max(b), a.min(b))
        } else {
            Op::Arithmetic(kind, a, b)
        })
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.unsigned(a), self.unsigned(b)) {
            ((false, plus), (true, minus)) | ((true, minus), (false, plus)) => self.arithmetic(Subtract, plus, minus),
            ((is_negative, a), (_, b)) => {
                let sum = self.arithmetic(Add, a, b);
                self.signed(is_negative, sum)
            }
        }
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        let negated = self.signed(true, b);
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
        let size = match kind {
            _ if self.is_one(b) => a,
            Multiply if self.is_one(a) => b,
            _ => self.arithmetic(kind, a, b),
        };
        self.signed(a_is_negative != b_is_negative, size)
    }

    /// By squaring.
    pub fn power(&mut self, base: Id, exponent: u32) -> Id {
        match exponent {
            0 => self.constant(1.0),
            _ if exponent % 2 == 1 => {
                let even = self.power(base, exponent - 1);
                self.mul(even, base)
            }
            _ => {
                let root = self.power(base, exponent / 2);
                self.mul(root, root)
            }
        }
    }

    pub fn select(&mut self, comparison: Builtin, sides: [Id; 2], branches: [Id; 2]) -> Id {
        self.op(Op::Select(Test { comparison, sides }, branches))
    }

    /// Knuth's two-sum finds what each addition rounds away, and that is added at the end.
    pub fn compensated_sum(&mut self, first: Id, others: &[Id]) -> Id {
        let (mut sum, mut lost) = (first, None);
        for &part in others {
            let next = self.add(sum, part);
            let of_part = self.sub(next, sum);
            let of_sum = self.sub(next, of_part);
            let (from_sum, from_part) = (self.sub(sum, of_sum), self.sub(part, of_part));
            let error = self.add(from_sum, from_part);
            (sum, lost) = (next, Some(lost.map_or(error, |lost| self.add(lost, error))));
        }
        lost.map_or(sum, |lost| self.add(sum, lost))
    }
}
