//! Finds the patterns that might match, without looking at the others.

use hashbrown::HashMap;

use super::shape::{AtomShape, Factor, TermShape};
use super::{Form, Pattern};
use crate::atom::{Atom, Kind};
use crate::expr::Expr;
use crate::function::Function;

/// Each pattern is filed under one atom that it needs, and is known by the order in which it came.
#[derive(Default)]
pub struct PatternIndex {
    exact: HashMap<Atom, Vec<u32>>,
    calls: HashMap<Function, Calls>,
    anywhere: Vec<u32>,
    len: u32,
}

#[derive(Default)]
struct Calls {
    /// For each position, the patterns that need a certain argument there.
    by_argument: Vec<HashMap<Expr, Vec<u32>>>,
    others: Vec<u32>,
}

fn anchor(term: &TermShape) -> Option<&AtomShape> {
    let whole = term.factors.iter().filter_map(|factor| match factor {
        Factor::Whole(shape, _) => Some(shape),
        Factor::Power(..) => None,
    });
    whole.chain(&term.word).find(|shape| matches!(shape, AtomShape::Exact(_) | AtomShape::Call(..)))
}

/// The `z` of `z^?n`.
fn fixed_base(term: &TermShape) -> Option<&Atom> {
    term.factors.iter().find_map(|factor| match factor {
        Factor::Power(base, _) if base.wildcards.is_empty() => base.expr.as_atom(),
        _ => None,
    })
}

impl PatternIndex {
    pub fn push(&mut self, pattern: &Pattern) {
        let (shape, base) = match &pattern.form {
            Form::Atom(shape) => (Some(shape), None),
            Form::Term(term) => (anchor(term), fixed_base(term)),
            Form::Sum(terms) => (anchor(&terms[0].0), fixed_base(&terms[0].0)),
        };
        let file = match (shape, base) {
            (Some(AtomShape::Exact(atom)), _) | (None, Some(atom)) => self.exact.entry(atom.clone()).or_default(),
            (Some(AtomShape::Call(call, shapes)), _) => {
                let calls = self.calls.entry(call.function.clone()).or_default();
                match shapes.iter().find(|(_, shape)| shape.wildcards.is_empty()) {
                    Some((position, shape)) => {
                        calls.by_argument.resize_with(calls.by_argument.len().max(position + 1), HashMap::new);
                        calls.by_argument[*position].entry(shape.expr.clone()).or_default()
                    }
                    None => &mut calls.others,
                }
            }
            _ => &mut self.anywhere,
        };
        file.push(self.len);
        self.len += 1;
    }

    /// In rising order.
    pub fn candidates<'a>(&self, atoms: impl Iterator<Item = &'a Atom>) -> Vec<u32> {
        let mut found = self.anywhere.clone();
        atoms.for_each(|atom| self.collect(atom, &mut found));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn collect(&self, atom: &Atom, found: &mut Vec<u32>) {
        found.extend(self.exact.get(atom).into_iter().flatten());
        match atom.kind() {
            Kind::Ordered(word) => word.iter().for_each(|letter| self.collect(&letter.0, found)),
            Kind::Power { base, .. } => {
                found.extend(base.as_atom().and_then(|base| self.exact.get(base)).into_iter().flatten())
            }
            Kind::Call(call) => {
                let Some(calls) = self.calls.get(&call.function) else { return };
                found.extend(&calls.others);
                for (filed, argument) in
                    calls.by_argument.iter().zip(&call.arguments).filter(|(filed, _)| !filed.is_empty())
                {
                    found.extend(filed.get(argument).into_iter().flatten());
                }
            }
            _ => {}
        }
    }
}
