//! Expressions lowered to a small program of operations on floats, from which every target is written.

mod builder;
mod evaluator;
mod horner;
mod identifier;
mod lower;
mod schedule;
mod targets;
mod writer;

use std::sync::Arc;

use crate::expr::{Array, Atom, Builtin, Error, Expr, Function, Kind, Name, Result};
use crate::print::Brief;

pub use evaluator::{BLOCK, Evaluator};
pub use identifier::RUST_KEYWORDS;
pub use targets::{C, PYTHON, RUST, RUST_IN_MACRO, Target};
pub use writer::{write_file, write_function};

/// A Rust closure as the value of a declared function.
pub type Native = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

/// The number of an operation. Operands have lower numbers than what uses them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Parameter(usize),
    /// The bits of a finite float that is not negative.
    Constant(u64),
    Negate(Id),
    Arithmetic(Arithmetic, Id, Id),
    /// With the operands that the function's `Float` takes.
    Call(Builtin, Vec<Id>),
    Native(usize, Vec<Id>),
    /// Only the branch that is taken is evaluated.
    Select(Test, [Id; 2]),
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

pub enum Step {
    /// Neither a parameter, a constant nor a selection.
    Let(Id),
    /// Makes selections that share a test. Each branch has the steps that only it needs.
    Branch { test: Test, results: Vec<Id>, branches: [Vec<Step>; 2] },
}

pub struct Program {
    ops: Vec<Op>,
    natives: Vec<Native>,
    pub parameters: usize,
    pub steps: Vec<Step>,
    pub outputs: Vec<Id>,
}

/// A program as a named function.
pub struct Routine {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub docs: Vec<String>,
    pub extent: Extent,
    pub program: Program,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Scalar,
    Vector(usize),
    Matrix { rows: usize, columns: usize },
}

impl Extent {
    pub fn of(value: &Array) -> Result<Self> {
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
    /// What must be known before it can begin: for a selection, only its test.
    fn operands(&self) -> Vec<Id> {
        match self {
            Self::Parameter(_) | Self::Constant(_) => Vec::new(),
            Self::Negate(operand) => vec![*operand],
            Self::Arithmetic(_, a, b) => vec![*a, *b],
            Self::Call(_, operands) | Self::Native(_, operands) => operands.clone(),
            Self::Select(test, _) => test.sides.to_vec(),
        }
    }

    fn all_operands(&self) -> Vec<Id> {
        match self {
            Self::Select(test, branches) => [test.sides, *branches].concat(),
            _ => self.operands(),
        }
    }
}

impl Program {
    /// The first atom that has no numeric value, and why.
    pub fn obstacle<'a>(
        parameters: &[Atom],
        outputs: &[&'a Expr],
        is_native: &dyn Fn(&Name) -> bool,
    ) -> Option<(&'a Atom, String)> {
        let problem = |atom: &Atom| {
            let shown = atom.brief();
            match atom.kind() {
                Kind::Symbol(_) | Kind::Wildcard(_) if !parameters.contains(atom) => {
                    Some(format!("the symbol `{shown}` is free: it is not a parameter"))
                }
                Kind::Ordered(_) => Some(format!("the operator `{shown}` has no numeric value")),
                Kind::Call(call) => match &call.function {
                    Function::User(name) if !is_native(name) => {
                        Some(format!("the function `{name}` is unknown: it has no definition to compute"))
                    }
                    Function::User(_) if call.order() > 0 => {
                        Some(format!("the derivative `{shown}` is unknown: it has no definition to compute"))
                    }
                    _ => None,
                },
                Kind::List(_) => Some("a function of a list has no numeric value".into()),
                _ => None,
            }
        };
        let atoms = outputs.iter().filter(|output| !output.atoms().is_empty()).flat_map(|output| output.all_atoms());
        atoms
            .filter(|atom| !(atom.is_constant() || parameters.contains(atom) || atom.as_builtin().is_some()))
            .find_map(|atom| Some((atom, problem(atom)?)))
    }

    pub fn new(
        parameters: &[Atom],
        outputs: &[&Expr],
        native: &(dyn Fn(&Name) -> Option<Native> + Sync),
    ) -> Result<Self> {
        if let Some((_, problem)) = Self::obstacle(parameters, outputs, &|name| native(name).is_some()) {
            return Err(Error::invalid(problem));
        }
        let mut lowering = lower::Lowering::new(parameters, native);
        let outputs = outputs.iter().map(|output| lowering.expr(output)).collect::<Result<Vec<_>>>()?;
        let (ops, natives) = lowering.finish();
        Ok(Self { steps: schedule::schedule(&ops, &outputs)?, ops, natives, parameters: parameters.len(), outputs })
    }

    pub fn op(&self, id: Id) -> &Op {
        &self.ops[id.0]
    }

    /// The value of a selection in its first or second branch.
    pub fn selected(&self, selection: Id, branch: usize) -> Id {
        match self.op(selection) {
            Op::Select(_, branches) => branches[branch],
            _ => selection,
        }
    }

    /// The operations that the outputs depend on.
    pub fn used_ops(&self) -> impl Iterator<Item = &Op> {
        let uses = self.uses();
        self.ops.iter().zip(uses).filter(|op| op.1 > 0).map(|op| op.0)
    }

    /// For each operation, how many operations and outputs take its value.
    fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.ops.len()];
        self.outputs.iter().for_each(|output| uses[output.0] += 1);
        for (number, op) in self.ops.iter().enumerate().rev() {
            if uses[number] > 0 {
                op.all_operands().iter().for_each(|operand| uses[operand.0] += 1);
            }
        }
        uses
    }
}
