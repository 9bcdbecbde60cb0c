//! Shapes to operations, as they were written. Derivatives are then accumulated on those.

mod accumulate;
mod elimination;
mod horner;
mod normal_form;
mod slopes;

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use horner::Operand;
use symachin_kernel::meter;

use super::builder::{Builder, ONE, UNDEFINED, ZERO};
use super::{Callee, Id, Op, Test};
use crate::expr::Builtin::{And, If, IfElse, Keep, Not, NotEqual, Or, Sqrt};
use crate::expr::{Atom, Call, Expr, Rational, Result};
use crate::shape::{Node, Recipe, Shape};

/// What becomes of a node that has a short normal form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcuts {
    Ignored,
    Taken,
}

pub struct Lowering<'a> {
    pub builder: Builder,
    /// The constants that are parameters here.
    varied: Vec<&'a Atom>,
    atoms: HashMap<Atom, Operand>,
    /// By the address of a node: its value, or the entries of a solution.
    nodes: HashMap<usize, Vec<Id>>,
}

fn address(node: &Arc<Node>) -> usize {
    Arc::as_ptr(node).addr()
}

/// Stands for an argument of a function in a formula for it.
fn placeholder(index: usize) -> Expr {
    Expr::wildcard(&format!(" operand {index}"))
}

/// The nodes in stages, operands first. Each stage ends with the derivatives that need nothing later,
/// so that all entries of a Jacobian are found together.
fn stages(roots: &[Shape], shortcuts: Shortcuts) -> Vec<Vec<Arc<Node>>> {
    let as_node = |shape: &Shape| if let Shape::Node(node) = shape { Some(node.clone()) } else { None };
    let operands = |node: &Node| match (&node.shortcut, shortcuts) {
        (Some(_), Shortcuts::Taken) => Vec::new(),
        _ => node.operands.iter().filter_map(as_node).collect(),
    };
    let (mut stages, mut ready_from, mut entered) = (Vec::<Vec<_>>::new(), HashMap::new(), HashSet::new());
    let mut pending: Vec<Arc<Node>> = roots.iter().rev().filter_map(as_node).collect();
    while let Some(node) = pending.last().cloned() {
        if entered.insert(address(&node)) {
            pending.extend(
                operands(&node).into_iter().rev().filter(|operand| !ready_from.contains_key(&address(operand))),
            );
            continue;
        }
        pending.pop();
        if !ready_from.contains_key(&address(&node)) {
            let stage = operands(&node).iter().map(|operand| ready_from[&address(operand)]).max().unwrap_or(0);
            ready_from.insert(address(&node), stage + usize::from(matches!(node.recipe, Recipe::Derivative { .. })));
            stages.resize_with(stages.len().max(stage + 1), Vec::new);
            stages[stage].push(node);
        }
    }
    stages
}

impl<'a> Lowering<'a> {
    pub fn new(parameters: &'a [Atom]) -> Self {
        let mut builder = Builder::default();
        parameters.iter().for_each(|parameter| _ = builder.op(Op::Symbol(parameter.clone())));
        let varied = parameters.iter().filter(|atom| atom.is_constant()).collect();
        Self { builder, varied, atoms: HashMap::new(), nodes: HashMap::new() }
    }

    pub fn shapes(&mut self, roots: &[Shape], shortcuts: Shortcuts) -> Result<Vec<Id>> {
        self.nodes.clear();
        for stage in stages(roots, shortcuts) {
            let mut derivatives = Vec::new();
            for node in stage {
                meter::spend(100)?;
                let values = match (node.shortcut.as_ref().filter(|_| shortcuts == Shortcuts::Taken), &node.recipe) {
                    (Some(normal), _) => vec![self.expr(normal)?],
                    (None, Recipe::Derivative { .. }) => {
                        derivatives.push(node);
                        continue;
                    }
                    (None, _) => self.node(&node)?,
                };
                self.nodes.insert(address(&node), values);
            }
            self.derivatives(&derivatives)?;
        }
        roots.iter().map(|root| self.shape(root)).collect()
    }

    /// A node must have been lowered.
    fn shape(&mut self, shape: &Shape) -> Result<Id> {
        match shape {
            Shape::Leaf(expr) => self.expr(expr),
            Shape::Node(node) => Ok(self.nodes[&address(node)][0]),
        }
    }

    fn node(&mut self, node: &Node) -> Result<Vec<Id>> {
        let operands = node.operands.iter().map(|operand| self.shape(operand)).collect::<Result<Vec<_>>>()?;
        let builder = &mut self.builder;
        Ok(vec![match &node.recipe {
            Recipe::Sum => operands.iter().fold(ZERO, |sum, term| builder.add(sum, *term)),
            Recipe::Negative => builder.neg(operands[0]),
            Recipe::Product(exponents) => self.product(&operands, exponents)?,
            Recipe::SumOfProducts => operands.chunks(2).fold(ZERO, |sum, pair| {
                let product = builder.mul(pair[0], pair[1]);
                builder.add(sum, product)
            }),
            Recipe::Call(function) => self.call(Callee::Function(function.clone(), Default::default()), &operands)?,
            Recipe::Substitution(symbols) => {
                builder.substituted(operands[0], &symbols.iter().zip(operands[1..].iter().copied()).collect())?
            }
            Recipe::Determinant(size) => elimination::determinant(builder, &operands, *size)?,
            Recipe::Solution(size) => return elimination::solve(builder, &operands, *size),
            Recipe::Entry(index) => match &node.operands[0] {
                Shape::Node(solution) => self.nodes[&address(solution)][*index],
                Shape::Leaf(_) => unreachable!("the entries of a solution without a shape have none"),
            },
            Recipe::Derivative { .. } => unreachable!("derivatives are lowered together"),
        }])
    }

    /// From left to right, with the constants joined, and without what stands both above and below the line.
    fn product(&mut self, bases: &[Id], exponents: &[i64]) -> Result<Id> {
        let builder = &mut self.builder;
        let (mut factors, mut constant) = (Vec::<(Id, i64)>::new(), [ONE; 2]);
        for (&base, &exponent) in bases.iter().zip(exponents) {
            let opposite = factors.iter_mut().find(|(own, count)| *own == base && count.signum() == -exponent.signum());
            match opposite {
                _ if builder.as_constant(base).is_some() => {
                    let power = builder.whole_power(base, exponent.abs());
                    constant[usize::from(exponent < 0)] = builder.mul(constant[usize::from(exponent < 0)], power);
                }
                Some((_, count)) => *count += exponent,
                None => factors.push((base, exponent)),
            }
        }
        // Dividing keeps `x/3` exact at the multiples of 3, which multiplying by a rounded third would not.
        let quotient = builder.div(constant[0], constant[1]);
        let is_float =
            |id| builder.as_number(id).is_some_and(|number| Rational::from_f64(number.to_f64()) == Some(number));
        let divides = !is_float(quotient) && constant.into_iter().all(is_float);
        let mut product = if divides { constant[0] } else { quotient };
        for (base, exponent) in factors {
            let power = builder.whole_power(base, exponent.abs());
            product = if exponent < 0 { builder.div(product, power) } else { builder.mul(product, power) };
        }
        Ok(if divides { builder.div(product, constant[1]) } else { product })
    }

    fn call(&mut self, callee: Callee, operands: &[Id]) -> Result<Id> {
        let Some(builtin) = callee.as_builtin() else { return Ok(self.builder.call(callee, operands)) };
        let mut as_condition = |operand: Id| self.choose(operand, [ONE, ZERO]);
        Ok(match (builtin, operands) {
            (Keep, &[kept]) => kept,
            (Sqrt, &[x]) => {
                let half = self.builder.float(0.5);
                self.builder.power(x, half)
            }
            (IfElse, &[condition, then, otherwise]) => self.choose(condition, [then, otherwise]),
            (If, &[condition, then]) => self.choose(condition, [then, ZERO]),
            (Not, &[condition]) => self.choose(condition, [ZERO, ONE]),
            (And | Or, &[first, second]) => {
                let second = as_condition(second);
                self.choose(first, if builtin == And { [second, ZERO] } else { [ONE, second] })
            }
            (_, &[a, b]) if builtin.is_comparison() => {
                self.builder.select(Test { comparison: builtin, sides: [a, b] }, [ONE, ZERO])
            }
            _ if builtin.is_short_for_others() => {
                let formula = Call::builtin(builtin, (0..operands.len()).map(placeholder).collect()).evaluate()?;
                self.formula(&formula, operands)?
            }
            _ => self.builder.call(callee, operands),
        })
    }

    /// An expression in placeholders, at these operands.
    fn formula(&mut self, formula: &Expr, operands: &[Id]) -> Result<Id> {
        let placeholders: Vec<Expr> = (0..operands.len()).map(placeholder).collect();
        let root = self.expr(formula)?;
        self.builder
            .substituted(root, &placeholders.iter().flat_map(Expr::atoms).zip(operands.iter().copied()).collect())
    }

    /// The first of the branches where the condition is not 0. One that is made of comparisons becomes their tests.
    fn choose(&mut self, condition: Id, branches: [Id; 2]) -> Id {
        let is_condition = |id: Id| matches!(id, ZERO | ONE | UNDEFINED) || matches!(self.builder[id], Op::Select(..));
        match self.builder[condition] {
            Op::Select(test, values)
                if values.into_iter().all(is_condition) && values.iter().any(|id| self.builder[*id].is_given()) =>
            {
                let chosen = values.map(|value| symachin_kernel::stack::deeper(|| self.choose(value, branches)));
                self.builder.select(test, chosen)
            }
            _ => self.builder.select(Test { comparison: NotEqual, sides: [condition, ZERO] }, branches),
        }
    }

    /// One order of all at a time.
    fn derivatives(&mut self, nodes: &[Arc<Node>]) -> Result<()> {
        let mut tasks = Vec::new();
        for node in nodes {
            let Recipe::Derivative { by, order, known } = &node.recipe else { continue };
            let value = self.shape(&node.operands[0])?;
            self.nodes.insert(address(node), vec![value]);
            tasks.push((address(node), self.builder.op(Op::Symbol(by.clone())), *order, known));
        }
        let mut known = crate::calculus::Derivatives::default();
        tasks.iter().for_each(|(.., own)| known.adopt_all(own));
        for round in 0..tasks.iter().map(|(_, _, order, _)| *order).max().unwrap_or(0) {
            tasks.retain(|(_, _, order, _)| *order > round);
            let wanted: Vec<_> =
                tasks.iter().map(|(node, by, ..)| accumulate::Wanted { of: self.nodes[node][0], by: *by }).collect();
            for ((node, ..), derivative) in tasks.iter().zip(self.accumulate(&wanted, &known)?) {
                self.nodes.insert(*node, vec![derivative]);
            }
        }
        Ok(())
    }
}
