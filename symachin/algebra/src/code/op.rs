//! The operations that numeric code is made of.

use smallvec::{SmallVec, smallvec};

use crate::expr::{Atom, Builtin, Expr, Function};

/// The number of an operation. Operands have lower numbers than what uses them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    /// A parameter, if all goes well; or any other atom that has no formula.
    Symbol(Atom),
    /// Exact, with a positive first term. In a finished program it is a float.
    Constant(Expr),
    /// NaN.
    Undefined,
    Negate(Id),
    Arithmetic(Arithmetic, Id, Id),
    Call(Callee, Operands),
    /// Only the branch that is taken is evaluated.
    Select(Test, [Id; 2]),
    /// Both are evaluated, and one is taken.
    Pick(Test, [Id; 2]),
}

pub type Operands = SmallVec<[Id; 4]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Callee {
    /// With the order of the derivative by each argument, as in a `Call`.
    Function(Function, SmallVec<[u32; 4]>),
    ExpMinusOne,
    LogOnePlus,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// One of the six comparisons.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Test {
    pub comparison: Builtin,
    pub sides: [Id; 2],
}

impl From<Builtin> for Callee {
    fn from(builtin: Builtin) -> Self {
        Self::Function(Function::Builtin(builtin), SmallVec::new())
    }
}

impl Callee {
    pub fn as_builtin(&self) -> Option<Builtin> {
        if let Self::Function(Function::Builtin(builtin), _) = self { Some(*builtin) } else { None }
    }

    pub fn order(&self) -> u32 {
        if let Self::Function(_, orders) = self { orders.iter().sum() } else { 0 }
    }
}

impl Arithmetic {
    pub fn sign(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
        }
    }
}

impl Op {
    pub fn operands(&self) -> Operands {
        match self {
            Self::Symbol(_) | Self::Constant(_) | Self::Undefined => Operands::new(),
            Self::Negate(operand) => smallvec![*operand],
            Self::Arithmetic(_, a, b) => smallvec![*a, *b],
            Self::Call(_, operands) => operands.clone(),
            Self::Select(test, branches) | Self::Pick(test, branches) => {
                test.sides.iter().chain(branches).copied().collect()
            }
        }
    }

    /// The operands, if this is a call of `builtin`.
    pub fn operands_of(&self, builtin: Builtin) -> Option<&[Id]> {
        match self {
            Self::Call(callee, operands) if callee.as_builtin() == Some(builtin) => Some(operands),
            _ => None,
        }
    }

    /// Whether it is there without being computed.
    pub fn is_given(&self) -> bool {
        matches!(self, Self::Symbol(_) | Self::Constant(_) | Self::Undefined)
    }

    /// Roughly, in multiplications.
    pub fn cost(&self) -> u64 {
        match self {
            Self::Symbol(_) | Self::Constant(_) | Self::Undefined | Self::Negate(_) => 0,
            Self::Arithmetic(Arithmetic::Divide, ..) => 5,
            Self::Arithmetic(..) => 1,
            Self::Select(..) | Self::Pick(..) => 2,
            Self::Call(callee, _) => match callee.as_builtin() {
                Some(Builtin::Pow | Builtin::Abs | Builtin::Min | Builtin::Max | Builtin::Sgn | Builtin::Step) => 2,
                _ => 20,
            },
        }
    }
}
