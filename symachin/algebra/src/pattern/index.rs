//! Finds the patterns that might match, without looking at the others.

use hashbrown::HashMap;

use super::template::{AtomTemplate, FactorTemplate, TermTemplate};
use super::{Pattern, Top};
use crate::expr::{Atom, Expr, Function, Kind};

/// Each pattern is filed under one atom that it needs, the one with the fewest patterns so far.
/// It is known by the order in which it came.
#[derive(Default)]
pub struct PatternIndex {
    exact: HashMap<Atom, Vec<usize>>,
    calls: HashMap<Function, FiledByFunction>,
    anywhere: Vec<usize>,
    len: usize,
}

#[derive(Default)]
struct FiledByFunction {
    positions: Vec<FiledByArgument>,
    others: Vec<usize>,
}

/// The patterns that need a certain argument at one position, or a call of a certain function there.
#[derive(Default)]
struct FiledByArgument {
    by_value: HashMap<Expr, Vec<usize>>,
    by_function: HashMap<Function, Vec<usize>>,
}

/// Something that whatever matches a pattern must have.
#[derive(Clone, Copy)]
enum Anchor<'a> {
    Atom(&'a Atom),
    Argument(&'a Function, usize, &'a Expr),
    InnerCall(&'a Function, usize, &'a Function),
    Call(&'a Function),
}

/// A built-in will not do, since its call may have another form once its wildcards are filled in.
fn declared_function(expr: &Expr) -> Option<&Function> {
    Some(&expr.as_atom()?.as_call().filter(|call| super::OpenCall::of(call).is_none())?.function)
        .filter(|function| !matches!(function, Function::Builtin(_)))
}

fn atom_anchors(template: &AtomTemplate) -> Vec<Anchor<'_>> {
    match template {
        AtomTemplate::Exact(atom) => vec![Anchor::Atom(atom)],
        AtomTemplate::Call(call, templates) => {
            let narrow = templates.iter().filter_map(|(position, template)| match template.wildcards[..] {
                [] => Some(Anchor::Argument(&call.function, *position, &template.expr)),
                _ => Some(Anchor::InnerCall(&call.function, *position, declared_function(&template.expr)?)),
            });
            let anchors: Vec<_> = narrow.collect();
            if anchors.is_empty() { vec![Anchor::Call(&call.function)] } else { anchors }
        }
        _ => Vec::new(),
    }
}

fn term_anchors(term: &TermTemplate) -> Vec<Anchor<'_>> {
    let of_factors = term.factors.iter().flat_map(|factor| match factor {
        FactorTemplate::Whole(template, _) => atom_anchors(template),
        // The `z` of `z^?n`.
        FactorTemplate::Power(base, _) if base.wildcards.is_empty() => {
            Vec::from_iter(base.expr.as_atom().map(Anchor::Atom))
        }
        FactorTemplate::Power(..) => Vec::new(),
    });
    of_factors.chain(term.ordered.iter().flat_map(atom_anchors)).collect()
}

impl PatternIndex {
    pub fn push(&mut self, pattern: &Pattern) {
        let anchors = match &pattern.top {
            Top::Atom(template) => atom_anchors(template),
            Top::Term(term) => term_anchors(term),
            Top::Sum(terms) => term_anchors(&terms[0].0),
        };
        let number = self.len;
        match anchors.into_iter().min_by_key(|&anchor| self.file(anchor).len()) {
            Some(anchor) => self.file(anchor).push(number),
            None => self.anywhere.push(number),
        }
        self.len += 1;
    }

    fn file(&mut self, anchor: Anchor<'_>) -> &mut Vec<usize> {
        match anchor {
            Anchor::Atom(atom) => self.exact.entry(atom.clone()).or_default(),
            Anchor::Argument(function, position, value) => {
                self.position(function, position).by_value.entry(value.clone()).or_default()
            }
            Anchor::InnerCall(function, position, inner) => {
                self.position(function, position).by_function.entry(inner.clone()).or_default()
            }
            Anchor::Call(function) => &mut self.calls.entry(function.clone()).or_default().others,
        }
    }

    fn position(&mut self, function: &Function, position: usize) -> &mut FiledByArgument {
        let positions = &mut self.calls.entry(function.clone()).or_default().positions;
        positions.resize_with(positions.len().max(position + 1), FiledByArgument::default);
        &mut positions[position]
    }

    /// In rising order.
    pub fn candidates<'a>(&self, atoms: impl Iterator<Item = &'a Atom>) -> Vec<usize> {
        let mut found = self.anywhere.clone();
        atoms.for_each(|atom| self.collect(atom, &mut found));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn collect(&self, atom: &Atom, found: &mut Vec<usize>) {
        found.extend(self.exact.get(atom).into_iter().flatten());
        match atom.kind() {
            Kind::Ordered(ordered) => ordered.iter().for_each(|letter| self.collect(&letter.0, found)),
            Kind::Power { base, .. } => {
                found.extend(base.as_atom().and_then(|base| self.exact.get(base)).into_iter().flatten())
            }
            Kind::Call(call) => {
                let Some(calls) = self.calls.get(&call.function) else { return };
                found.extend(&calls.others);
                for (filed, argument) in calls.positions.iter().zip(&call.arguments) {
                    found.extend(filed.by_value.get(argument).into_iter().flatten());
                    let by_function = declared_function(argument).and_then(|inner| filed.by_function.get(inner));
                    found.extend(by_function.into_iter().flatten());
                }
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Expr, Pattern, PatternIndex};

    #[test]
    fn a_factor_that_all_patterns_share_does_not_make_them_all_candidates() {
        let product = |number: usize| Expr::symbol("a").mul(&Expr::symbol(&format!("b{number}"))).unwrap();
        let mut index = PatternIndex::default();
        (0..1000).for_each(|number| index.push(&Pattern::new(product(number), 0).unwrap()));
        let candidates = index.candidates(product(700).atoms().iter());
        assert!(candidates.contains(&700) && candidates.len() <= 2, "{candidates:?}");
    }
}
