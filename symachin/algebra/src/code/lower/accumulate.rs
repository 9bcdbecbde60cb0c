//! Derivatives of operations, by elimination of vertices (Griewank and Reese, "On the calculation of Jacobian matrices
//! by the Markowitz rule").
//!
//! Each operation is a vertex, with an edge from each operand that carries the slope. A derivative is the sum over all
//! paths of the products along them. Removing a vertex joins each edge into it with each edge out of it, until only
//! inputs and outputs are left. From the inputs on that is forward accumulation, and from the outputs back it is reverse;
//! the cheapest vertex first is often better than both. All are tried, and the shortest code is kept.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use symachin_kernel::error::Limit;
use symachin_kernel::meter;

use super::Lowering;
use crate::calculus::Derivatives;
use crate::code::Arithmetic::{Add, Multiply};
use crate::code::builder::{Builder, ONE, ZERO};
use crate::code::{Id, Op};
use crate::expr::Result;

/// A guard is looked for so deep in a weight.
const MOST_GUARDS: u32 = 3;

pub struct Wanted {
    pub of: Id,
    /// A symbol.
    pub by: Id,
}

#[derive(Clone, Copy)]
enum Order {
    Forward,
    Reverse,
    /// By the operations that a removal takes, less this share of the edges that it saves. Ties go forward or back.
    Cheapest {
        saving: i64,
        goes_forward: bool,
    },
}

#[derive(Clone, Default)]
struct Vertex {
    /// With their weights.
    sources: BTreeMap<usize, Id>,
    targets: BTreeSet<usize>,
}

/// The inputs come first and the outputs last.
#[derive(Clone)]
struct Graph {
    vertices: Vec<Vertex>,
    inner: std::ops::Range<usize>,
}

impl Lowering<'_> {
    pub(super) fn accumulate(&mut self, wanted: &[Wanted], known: &Derivatives) -> Result<Vec<Id>> {
        let inputs = Vec::from_iter(BTreeSet::from_iter(wanted.iter().map(|entry| entry.by)));
        let outputs = Vec::from_iter(BTreeSet::from_iter(wanted.iter().map(|entry| entry.of)));
        let (graph, has_branches) = self.linearised(&inputs, &outputs, known)?;
        let plain = if inputs.len() <= outputs.len() {
            [Order::Forward, Order::Reverse]
        } else {
            [Order::Reverse, Order::Forward]
        };
        let cheapest = [(0, true), (0, false), (1, true), (1, false), (2, false)]
            .map(|(saving, goes_forward)| Order::Cheapest { saving, goes_forward });
        // Only going forward keeps the slopes inside a branch from being used where it is not taken.
        let orders = if has_branches { vec![Order::Forward] } else { [&plain[..], &cheapest].concat() };

        let (mut best, mut most_steps) = (None::<(u64, Vec<Id>)>, u64::MAX);
        for order in orders {
            let mut graph = graph.clone();
            let Some(steps) = graph.eliminate(&mut self.builder, order, most_steps)? else { continue };
            most_steps = most_steps.min(2 * steps + 100);
            let entry = |Wanted { of, by }: &Wanted| {
                let output = &graph.vertices[graph.inner.end + outputs.partition_point(|other| other < of)];
                output.sources.get(&inputs.partition_point(|other| other < by)).copied().unwrap_or(ZERO)
            };
            let entries: Vec<Id> = wanted.iter().map(entry).collect();
            let cost = self.builder.cost(&entries)?;
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, entries));
            }
        }
        Ok(best.map(|(_, entries)| entries).unwrap_or_default())
    }

    /// And whether anything that varies stands in a branch.
    fn linearised(&mut self, inputs: &[Id], outputs: &[Id], known: &Derivatives) -> Result<(Graph, bool)> {
        let mut numbers: HashMap<Id, usize> = inputs.iter().copied().zip(0..).collect();
        let mut graph = Graph { vertices: vec![Vertex::default(); inputs.len()], inner: 0..0 };
        let mut has_branches = false;
        for id in self.builder.live(outputs)? {
            if !self.builder[id].operands().iter().any(|operand| numbers.contains_key(operand)) {
                continue;
            }
            let target = graph.vertices.len();
            graph.vertices.push(Vertex::default());
            for slope in self.slopes(id, &|operand| numbers.contains_key(&operand), known)? {
                let (is_negative, of) = self.builder.unsigned(slope.of);
                if let Some(&source) = numbers.get(&of) {
                    let weight = self.builder.signed(is_negative, slope.weight);
                    graph.add_edge(&mut self.builder, source, target, weight);
                }
            }
            if graph.vertices[target].sources.is_empty() {
                graph.vertices.pop();
            } else {
                has_branches |= matches!(self.builder[id], Op::Select(..));
                numbers.insert(id, target);
            }
        }
        graph.inner = inputs.len()..graph.vertices.len();
        for output in outputs {
            graph.vertices.push(Vertex::default());
            if let Some(&source) = numbers.get(output) {
                graph.add_edge(&mut self.builder, source, graph.vertices.len() - 1, ONE);
            }
        }
        graph.drop_dead_ends();
        Ok((graph, has_branches))
    }
}

impl Graph {
    fn add_edge(&mut self, builder: &mut Builder, source: usize, target: usize, weight: Id) {
        let earlier = self.vertices[target].sources.remove(&source).unwrap_or(ZERO);
        let total = sum(builder, earlier, weight);
        if total == ZERO {
            self.vertices[source].targets.remove(&target);
        } else {
            self.vertices[target].sources.insert(source, total);
            self.vertices[source].targets.insert(target);
        }
    }

    fn drop_dead_ends(&mut self) {
        for vertex in self.inner.clone().rev() {
            if self.vertices[vertex].targets.is_empty() {
                self.detach(vertex);
            }
        }
    }

    fn detach(&mut self, vertex: usize) -> Vertex {
        let detached = std::mem::take(&mut self.vertices[vertex]);
        detached.sources.keys().for_each(|source| _ = self.vertices[*source].targets.remove(&vertex));
        detached
    }

    /// Lower goes first.
    fn rank(&self, builder: &Builder, vertex: usize, order: Order) -> (i64, i64) {
        let Vertex { sources, targets } = &self.vertices[vertex];
        let (saving, goes_forward) = match order {
            Order::Forward => return (0, vertex as i64),
            Order::Reverse => return (0, -(vertex as i64)),
            Order::Cheapest { saving, goes_forward } => (saving, goes_forward),
        };
        let is_factor = |weight: &Id| builder.unsigned(*weight).1 != ONE;
        let into = sources.values().filter(|weight| is_factor(weight)).count();
        let out_of = targets.iter().filter(|target| is_factor(&self.vertices[**target].sources[&vertex])).count();
        let work = (into * out_of + sources.len() * targets.len()) as i64;
        (
            work - saving * (sources.len() + targets.len()) as i64,
            if goes_forward { vertex as i64 } else { -(vertex as i64) },
        )
    }

    /// Returns the number of pairs of edges that were joined, unless that would be too many.
    fn eliminate(&mut self, builder: &mut Builder, order: Order, most_steps: u64) -> Result<Option<u64>> {
        let mut ranks: Vec<_> = (0..self.inner.end).map(|vertex| self.rank(builder, vertex, order)).collect();
        let mut queue: BTreeSet<_> = self.inner.clone().map(|vertex| (ranks[vertex], vertex)).collect();
        let mut steps = 0;
        while let Some((_, vertex)) = queue.pop_first() {
            let Vertex { sources, targets } = self.detach(vertex);
            let joins = (sources.len() * targets.len()) as u64;
            steps += joins;
            if steps > most_steps {
                return Ok(None);
            }
            meter::check(Limit::Terms, steps)?;
            meter::spend(50 * (1 + joins))?;
            for &target in &targets {
                let outer = self.vertices[target].sources.remove(&vertex).unwrap_or(ZERO);
                for (&source, &inner) in &sources {
                    let weight = product(builder, outer, inner, MOST_GUARDS);
                    self.add_edge(builder, source, target, weight);
                }
            }
            for &neighbour in sources.keys().chain(&targets).filter(|neighbour| self.inner.contains(neighbour)) {
                queue.remove(&(ranks[neighbour], neighbour));
                ranks[neighbour] = self.rank(builder, neighbour, order);
                queue.insert((ranks[neighbour], neighbour));
            }
        }
        Ok(Some(steps))
    }
}

/// A choice of which one branch is 0, with the sign in front of it moved inside.
fn as_guard(builder: &mut Builder, weight: Id) -> Option<Op> {
    let (is_negative, size) = builder.unsigned(weight);
    let mut guard = builder[size].clone();
    let (Op::Select(_, branches) | Op::Pick(_, branches)) = &mut guard else { return None };
    if !branches.contains(&ZERO) {
        return None;
    }
    *branches = branches.map(|branch| builder.signed(is_negative, branch));
    Some(guard)
}

fn sum(builder: &mut Builder, a: Id, b: Id) -> Id {
    if a == ZERO || b == ZERO {
        return a.max(b);
    }
    let guards = as_guard(builder, a).zip(as_guard(builder, b));
    match guards {
        Some(
            (first @ Op::Select(test, _), second @ Op::Select(other, _))
            | (first @ Op::Pick(test, _), second @ Op::Pick(other, _)),
        ) if test == other => {
            let (mut operands, others) = (first.operands(), second.operands());
            (2..4).for_each(|branch| operands[branch] = builder.add(operands[branch], others[branch]));
            builder.with_operands(&first, &operands)
        }
        _ => builder.add(a, b),
    }
}

/// A factor goes inside a guard. Where the guard is 0 the other may have no value, as the slope of `sqrt(max(0, x))` has none.
fn product(builder: &mut Builder, outer: Id, inner: Id, guards_left: u32) -> Id {
    let is_constant = |id: Id| builder.as_constant(id).is_some();
    if guards_left > 0 && builder.unsigned(outer).1 != ONE && builder.unsigned(inner).1 != ONE {
        let may_fail = !is_constant(outer);
        for (guarded, other) in [(outer, inner), (inner, outer)] {
            if let Some(guard) = as_guard(builder, guarded) {
                let mut operands = guard.operands();
                (2..4).for_each(|branch| operands[branch] = product(builder, operands[branch], other, guards_left - 1));
                return builder.with_operands(&guard, &operands);
            }
        }
        if let Op::Arithmetic(Add, a, b) = builder[inner]
            && may_fail
            && [a, b]
                .into_iter()
                .all(|part| matches!(builder[part], Op::Select(_, branches) if branches.contains(&ZERO)))
        {
            let parts = [a, b].map(|part| product(builder, outer, part, guards_left));
            return builder.add(parts[0], parts[1]);
        }
    }
    // Constants meet, as in `2 * (3 * x)`.
    for (constant, other) in [(outer, inner), (inner, outer)] {
        let (is_negative, size) = builder.unsigned(other);
        if let (Some(_), &Op::Arithmetic(Multiply, p, q)) = (builder.as_constant(constant), &builder[size])
            && let Some((own, rest)) = [(p, q), (q, p)].into_iter().find(|(own, _)| builder.as_constant(*own).is_some())
        {
            let joined = builder.mul(constant, own);
            let product = builder.mul(joined, rest);
            return builder.signed(is_negative, product);
        }
    }
    builder.mul(outer, inner)
}
