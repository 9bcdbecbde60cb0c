//! A program as a named function.

use super::{Arithmetic, Op, Program};
use crate::expr::{Array, Builtin, Error, Name, Result, Scalar};

pub struct Routine {
    pub name: Name,
    /// The program has their symbols as its parameters, in order and row by row.
    pub inputs: Vec<Input>,
    pub docs: Vec<String>,
    pub extent: Extent,
    pub program: Program,
}

pub struct Input {
    pub name: Name,
    pub extent: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Scalar,
    Vector(usize),
    Matrix { rows: usize, columns: usize },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

/// The operations of a program, in all its branches. A change of sign is not counted.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub additions: usize,
    pub multiplications: usize,
    pub divisions: usize,
    pub calls: usize,
    pub choices: usize,
}

impl Extent {
    pub fn of<T: Scalar>(value: &Array<T>) -> Result<Self> {
        let Some(list) = value.as_list() else { return Ok(Self::Scalar) };
        let extents = list.items().iter().map(Self::of).collect::<Result<Vec<_>>>()?;
        match extents.first().filter(|first| extents.iter().all(|extent| extent == *first)) {
            Some(Self::Scalar) => Ok(Self::Vector(extents.len())),
            Some(&Self::Vector(columns)) => Ok(Self::Matrix { rows: extents.len(), columns }),
            _ => Err(Error::Shape(
                "a numeric function gives a scalar, a list of scalars, or a matrix with rows of one length".into(),
            )),
        }
    }

    /// What follows a name to pick each entry, row by row: `[0][0]`, `[0][1]`, and so on.
    pub(super) fn subscripts(self) -> Vec<String> {
        match self {
            Self::Scalar => vec![String::new()],
            Self::Vector(length) => (0..length).map(|index| format!("[{index}]")).collect(),
            Self::Matrix { rows, columns } => {
                (0..rows * columns).map(|at| format!("[{}][{}]", at / columns, at % columns)).collect()
            }
        }
    }
}

impl Precision {
    pub(super) fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from(value as f32),
            Self::Double => value,
        }
    }

    pub fn rust_type(self) -> &'static str {
        match self {
            Self::Single => "f32",
            Self::Double => "f64",
        }
    }
}

impl Counts {
    pub fn total(self) -> usize {
        self.additions + self.multiplications + self.divisions + self.calls + self.choices
    }
}

impl Program {
    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for op in self.used_ops() {
            match op {
                Op::Symbol(_) | Op::Constant(_) | Op::Undefined | Op::Negate(_) => {}
                Op::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..) => counts.additions += 1,
                Op::Arithmetic(Arithmetic::Multiply, ..) => counts.multiplications += 1,
                Op::Arithmetic(Arithmetic::Divide, ..) => counts.divisions += 1,
                Op::Call(..) if op.operands_of(Builtin::Abs).is_some() => counts.choices += 1,
                Op::Call(..) => counts.calls += 1,
                Op::Select(..) | Op::Pick(..) => counts.choices += 1,
            }
        }
        counts
    }
}
