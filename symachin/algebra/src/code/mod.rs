//! Values as small programs of operations on floats, from which every target is written.
//!
//! `lower` follows a value's shape and accumulates its derivatives, `finish` leaves only what floats can do,
//! and `schedule` puts the operations in order and into their branches.

mod builder;
mod evaluator;
mod finish;
mod identifier;
mod lower;
mod op;
mod routine;
mod schedule;
mod targets;
mod writer;

use std::sync::Arc;

use builder::{Builder, UNDEFINED};
use hashbrown::HashMap;
use lower::{Lowering, Shortcuts};
use op::{Arithmetic, Callee, Id, Op, Operands, Test};
use schedule::Step;
use symachin_kernel::meter;

use crate::expr::{Atom, Call, Expr, Function, Kind, Name, Result};
use crate::print::Brief;
use crate::shape::{Shape, Shaped};

pub use evaluator::{BLOCK, Evaluator};
pub use identifier::RUST_KEYWORDS;
pub use routine::{Counts, Extent, Input, Precision, Routine};
pub use targets::{C, NUMPY, PYTHON, RUST, RUST_IN_MACRO, RUST_WITHOUT_STD, Target};
pub use writer::{write_file, write_function};

/// For normal forms that have been put off, when what stands in the way may cancel in them.
const BUDGET_OF_NORMAL_FORMS: u64 = 200_000_000;

/// A Rust closure as the value of a declared function.
pub type Native = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

type Natives<'a> = dyn Fn(&Name) -> Option<Native> + Sync + 'a;

pub struct Program {
    ops: Vec<Op>,
    steps: Vec<Step>,
    outputs: Vec<Id>,
    /// With the position of each.
    parameters: HashMap<Atom, usize>,
    natives: HashMap<Name, Native>,
    precision: Precision,
}

/// Something that has no numeric value.
pub struct Obstacle {
    pub atom: Atom,
    pub problem: String,
}

impl Program {
    pub fn new(
        parameters: &[Atom],
        outputs: &[&Shaped],
        precision: Precision,
        native: &Natives<'_>,
    ) -> Result<std::result::Result<Self, Obstacle>> {
        let positions: HashMap<Atom, usize> = parameters.iter().cloned().zip(0..).collect();
        let mut lowering = Lowering::new(parameters);
        let shapes: Vec<Shape> = outputs.iter().map(|output| output.shape()).collect();
        let (written, shorter) =
            (lowering.shapes(&shapes, Shortcuts::Ignored), lowering.shapes(&shapes, Shortcuts::Taken));
        let mut roots = match (written, shorter) {
            (Ok(written), Ok(shorter))
                if 3 * lowering.builder.cost(&shorter)? > 2 * lowering.builder.cost(&written)? =>
            {
                Ok(written)
            }
            (_, shorter) => shorter,
        };
        let is_sound = |builder: &Builder, roots: &[Id]| {
            !roots.contains(&UNDEFINED) && matches!(obstacle(builder, roots, &positions, native), Ok(None))
        };
        if !roots.as_ref().is_ok_and(|roots| is_sound(&lowering.builder, roots)) {
            let normal_forms =
                || outputs.iter().map(|output| output.normal().cloned().map(Shape::Leaf)).collect::<Result<Vec<_>>>();
            if let Some(leaves) = meter::if_affordable(BUDGET_OF_NORMAL_FORMS, normal_forms) {
                roots = lowering.shapes(&leaves?, Shortcuts::Ignored);
            }
        }
        let roots = roots?;
        if let Some(obstacle) = obstacle(&lowering.builder, &roots, &positions, native)? {
            return Ok(Err(obstacle));
        }
        let finish::Finished { ops, outputs } = finish::finish(&lowering.builder, &roots, precision)?;
        let natives = ops.iter().filter_map(|op| match op {
            Op::Call(Callee::Function(Function::User(name), _), _) => Some((name.clone(), native(name)?)),
            _ => None,
        });
        let (natives, steps) = (natives.collect(), schedule::schedule(&ops, &outputs)?);
        Ok(Ok(Self { ops, steps, outputs, parameters: positions, natives, precision }))
    }

    fn op(&self, id: Id) -> &Op {
        &self.ops[id.0]
    }

    /// The value of a selection in its first or second branch.
    fn selected(&self, selection: Id, branch: usize) -> Id {
        match self.op(selection) {
            Op::Select(_, branches) => branches[branch],
            _ => selection,
        }
    }

    /// The operations that the outputs depend on.
    fn used_ops(&self) -> impl Iterator<Item = &Op> {
        self.ops.iter().zip(self.uses()).filter(|(_, uses)| *uses > 0).map(|(op, _)| op)
    }

    /// For each operation, how many operations and outputs take its value.
    fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.ops.len()];
        self.outputs.iter().for_each(|output| uses[output.0] += 1);
        for (number, op) in self.ops.iter().enumerate().rev() {
            if uses[number] > 0 {
                op.operands().iter().for_each(|operand| uses[operand.0] += 1);
            }
        }
        uses
    }
}

/// The float that a constant of a finished program is.
fn float_of(constant: &Expr) -> f64 {
    constant.as_number().map_or(f64::NAN, |number| number.to_f64())
}

fn obstacle(
    builder: &Builder,
    roots: &[Id],
    parameters: &HashMap<Atom, usize>,
    native: &Natives<'_>,
) -> Result<Option<Obstacle>> {
    let live = builder.live(roots)?;
    for &id in live.iter().rev() {
        if let Op::Call(Callee::Function(Function::User(name), orders), _) = &builder[id] {
            let problem = match (native(name), orders.is_empty()) {
                (Some(_), true) => continue,
                (Some(_), false) => format!("the derivative of `{name}` is unknown: it has no definition to compute"),
                (None, _) => format!("the function `{name}` is unknown: it has no definition to compute"),
            };
            return Ok(Some(Obstacle { atom: Atom::new(Kind::Call(Call::user(name.clone(), Vec::new())))?, problem }));
        }
    }
    let free = live.iter().find_map(|id| match &builder[*id] {
        Op::Symbol(atom) if !parameters.contains_key(atom) => Some(atom.clone()),
        _ => None,
    });
    Ok(free.map(|atom| {
        let problem = match atom.kind() {
            Kind::Ordered(_) => format!("the operator `{}` has no numeric value", atom.brief()),
            Kind::List(_) => "a function of a list has no numeric value".into(),
            _ => format!("the symbol `{}` is free: it is not a parameter", atom.brief()),
        };
        Obstacle { atom, problem }
    }))
}
