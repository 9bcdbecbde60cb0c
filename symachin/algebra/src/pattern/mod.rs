//! Patterns with wildcards, matched by backtracking. Matches are offered in an order that depends only on
//! the structure of the target and on the numbers of the wildcards.

mod index;
mod leftover;
mod matcher;
mod shape;
mod top;

pub use index::PatternIndex;
pub use leftover::Leftover;
use matcher::Matcher;
use shape::{AtomShape, Factor, Shape, TermShape};

use crate::atom::Atom;
use crate::error::{Error, Result};
use crate::expr::Expr;

/// The value of each wildcard, by its number.
pub type Bindings = [Option<Expr>];

pub struct Pattern {
    expr: Expr,
    wildcards: Vec<Atom>,
    form: Form,
}

enum Form {
    Atom(AtomShape),
    Term(TermShape),
    Sum(Vec<(TermShape, Shape)>),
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
        let form = if expr.term_count() > 1 {
            let term = |index| {
                expr.term(index)
                    .and_then(|term| Ok((TermShape::new(&term, &wildcards)?, Shape::new(&term, &wildcards)?)))
            };
            let mut terms = (0..expr.term_count()).map(term).collect::<Result<Vec<_>>>()?;
            terms
                .sort_by_key(|(term, shape)| (term.factors.is_empty() && term.word.is_empty(), !shape.wildcards.len()));
            Form::Sum(terms)
        } else if expr.atoms().is_empty() || !expr.coefficient(0).is_one() {
            return Err(Error::invalid(
                "a left side cannot be a number or have one as a factor; divide both sides by it",
            ));
        } else {
            let mut term = TermShape::new(&expr, &wildcards)?;
            match (&term.factors[..], &term.wild[..], term.word.len()) {
                ([Factor::Whole(_, 1)], [], 0) => match term.factors.remove(0) {
                    Factor::Whole(atom, _) => Form::Atom(atom),
                    Factor::Power(..) => Form::Term(term),
                },
                ([], &[number], 0) => Form::Atom(AtomShape::Wild(number)),
                ([], [], 1) => Form::Atom(term.word.remove(0)),
                _ => Form::Term(term),
            }
        };
        Ok(Self { expr, wildcards, form })
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    pub fn reach(&self) -> Reach {
        match self.form {
            Form::Atom(_) => Reach::Atom,
            Form::Term(_) => Reach::Term,
            Form::Sum(_) => Reach::Sum,
        }
    }

    /// The pattern with its wildcards filled in: what it matched.
    pub fn instance(&self, bindings: &Bindings) -> Result<Expr> {
        self.matcher_with(bindings.to_vec()).instance(&self.expr)
    }

    /// Whether a wildcard stands only inside the arguments of calls, so that its value is smaller than what is matched.
    pub fn is_inside_calls(&self, number: usize) -> bool {
        let outside = |atom: &Atom| match atom.kind() {
            crate::Kind::Ordered(word) => word.iter().any(|letter| letter.0 == self.wildcards[number]),
            _ => atom.as_call().is_none() && Expr::from_atom(atom.clone()).contains(&self.wildcards[number]),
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
        let Form::Atom(shape) = &self.form else { return Ok(false) };
        self.matcher().atom(shape, atom, &mut |matcher| Ok(accept(&matcher.bindings)))
    }
}
