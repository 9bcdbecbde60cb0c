//! Patterns with wildcards, matched by backtracking. Matches are offered in an order that depends only on
//! the structure of the target and on the numbers of the wildcards.

mod group;
mod index;
mod leftover;
mod matcher;
mod open_calls;
mod powers;
mod substitute;
mod template;
mod top;

use group::Divisors;
use matcher::Matcher;
use template::{AtomTemplate, ExprTemplate, FactorTemplate, TermTemplate};

use crate::expr::{Atom, Error, Expr, Kind, Result};

pub use group::{Divisor, Key, group};
pub use index::PatternIndex;
pub use leftover::Leftover;
pub use open_calls::OpenCall;
pub use powers::{Split, is_power, split_off};
pub use substitute::Substitution;
pub use top::Accept;

/// The value of each wildcard, by its number.
pub type Bindings = [Option<Expr>];

pub struct Pattern {
    expr: Expr,
    wildcards: Vec<Atom>,
    top: Top,
}

enum Top {
    Atom(AtomTemplate),
    Term(TermTemplate),
    Sum(Vec<(TermTemplate, ExprTemplate)>),
}

/// What a pattern matches at the top.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// One symbol or call, to whatever power it stands.
    Atom,
    /// Some factors of a term.
    Term,
    /// Some terms that share a multiplier.
    Sum,
}

impl Pattern {
    /// The placeholder for a wildcard. Numbering them as they are written makes their names irrelevant.
    pub fn wildcard(number: usize) -> Expr {
        Expr::wildcard(&number.to_string())
    }

    pub fn new(expr: Expr, wildcards: usize) -> Result<Self> {
        let wildcards: Vec<Atom> = (0..wildcards).map(|number| Self::wildcard(number).atoms()[0].clone()).collect();
        let top = if expr.term_count() > 1 {
            let term = |index| {
                expr.term(index)
                    .and_then(|term| Ok((TermTemplate::new(&term, &wildcards)?, ExprTemplate::new(&term, &wildcards)?)))
            };
            let mut terms = (0..expr.term_count()).map(term).collect::<Result<Vec<_>>>()?;
            terms.sort_by_key(|(term, template)| {
                (term.factors.is_empty() && term.ordered.is_empty(), !template.wildcards.len())
            });
            Top::Sum(terms)
        } else if expr.atoms().is_empty() || !expr.coefficient(0).is_one() {
            return Err(Error::invalid(
                "a left side cannot be a number or have one as a factor; divide both sides by it",
            ));
        } else {
            let mut term = TermTemplate::new(&expr, &wildcards)?;
            match (&term.factors[..], &term.wild[..], term.ordered.len()) {
                ([FactorTemplate::Whole(_, 1)], [], 0) => match term.factors.remove(0) {
                    FactorTemplate::Whole(atom, _) => Top::Atom(atom),
                    FactorTemplate::Power(..) => Top::Term(term),
                },
                ([], &[number], 0) => Top::Atom(AtomTemplate::Wild(number)),
                ([], [], 1) => Top::Atom(term.ordered.remove(0)),
                _ => Top::Term(term),
            }
        };
        Ok(Self { expr, wildcards, top })
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    pub fn has_wildcards(&self) -> bool {
        !self.wildcards.is_empty()
    }

    pub fn reach(&self) -> Reach {
        match self.top {
            Top::Atom(_) => Reach::Atom,
            Top::Term(_) => Reach::Term,
            Top::Sum(_) => Reach::Sum,
        }
    }

    /// The pattern with its wildcards filled in: what it matched.
    pub fn instance(&self, bindings: &Bindings) -> Result<Expr> {
        self.matcher_with(bindings.to_vec()).instance(&self.expr)
    }

    /// Whether a wildcard stands only inside the arguments of calls, so that its value is smaller than what is matched.
    pub fn is_inside_calls(&self, number: usize) -> bool {
        let outside = |atom: &Atom| match atom.kind() {
            Kind::Ordered(ordered) => ordered.iter().any(|letter| letter.0 == self.wildcards[number]),
            _ => atom.as_call().is_none() && atom.contains(&self.wildcards[number]),
        };
        !self.expr.atoms().iter().any(outside)
    }

    fn matcher_with(&self, bindings: Vec<Option<Expr>>) -> Matcher<'_> {
        Matcher { wildcards: &self.wildcards, bindings }
    }

    fn matcher(&self) -> Matcher<'_> {
        self.matcher_with(vec![None; self.wildcards.len()])
    }

    /// Offers each match to `accept` until it takes one. Returns whether it did.
    pub fn match_atom(&self, atom: &Atom, accept: &mut (dyn FnMut(&Bindings) -> bool + Send)) -> Result<bool> {
        let Top::Atom(template) = &self.top else { return Ok(false) };
        self.matcher().atom(template, atom, &mut |matcher| Ok(accept(&matcher.bindings)))
    }
}
