//! A pattern taken apart once, so that matching need not look for its wildcards.

use crate::atom::{Atom, Kind};
use crate::error::Result;
use crate::expr::Expr;
use crate::function::Call;
use crate::list::Value;
use crate::number::Rational;

/// Matches a whole expression.
pub struct Shape {
    pub expr: Expr,
    pub wildcards: Vec<usize>,
    /// The terms that are more than a wildcard.
    pub terms: Vec<TermShape>,
    /// The wildcards that are a term by themselves.
    pub wild: Vec<usize>,
}

pub struct TermShape {
    pub coefficient: Rational,
    pub factors: Vec<Factor>,
    /// The wildcards that are a factor by themselves.
    pub wild: Vec<usize>,
    /// Operators, one for each unit of exponent.
    pub word: Vec<AtomShape>,
}

pub enum Factor {
    Whole(AtomShape, i32),
    Power(Box<Shape>, Box<Shape>),
}

pub enum AtomShape {
    Exact(Atom),
    Wild(usize),
    /// With the positions of the arguments; plain wildcards come first, since they bind without a choice.
    Call(Call, Vec<(usize, Shape)>),
    Sum(Box<Shape>),
    List(Vec<(usize, Shape)>),
}

fn number_of(atom: &Atom, wildcards: &[Atom]) -> Option<usize> {
    wildcards.iter().position(|wildcard| wildcard == atom)
}

/// An operator to the power n is n letters.
pub fn letters(word: &crate::Word) -> Result<Vec<&Atom>> {
    crate::meter::check(crate::Limit::Terms, word.iter().map(|factor| factor.1 as u64).sum())?;
    Ok(word.iter().flat_map(|(atom, exponent)| std::iter::repeat_n(atom, *exponent as usize)).collect())
}

impl Shape {
    pub fn new(expr: &Expr, wildcards: &[Atom]) -> Result<Self> {
        let own: Vec<usize> = expr.all_atoms().into_iter().filter_map(|atom| number_of(atom, wildcards)).collect();
        let (mut terms, mut wild) = (Vec::new(), Vec::new());
        for index in 0..if own.is_empty() { 0 } else { expr.term_count() } {
            let term = expr.term(index)?;
            match term.as_atom().and_then(|atom| number_of(atom, wildcards)) {
                Some(number) => wild.push(number),
                None => terms.push(TermShape::new(&term, wildcards)?),
            }
        }
        Ok(Self { expr: expr.clone(), wildcards: own, terms, wild })
    }

    fn all(parts: &[Expr], wildcards: &[Atom]) -> Result<Vec<(usize, Self)>> {
        let mut shapes = parts
            .iter()
            .map(|part| Self::new(part, wildcards))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .enumerate()
            .collect::<Vec<_>>();
        shapes.sort_by_key(|(_, shape)| {
            (
                shape.wild.len() > 1 || shape.terms.iter().any(|term| term.wild.len() > 1),
                shape.terms.len() + shape.wild.len(),
                shape.terms.len(),
            )
        });
        Ok(shapes)
    }
}

impl TermShape {
    pub fn new(term: &Expr, wildcards: &[Atom]) -> Result<Self> {
        let mut shape =
            Self { coefficient: term.coefficient(0), factors: Vec::new(), wild: Vec::new(), word: Vec::new() };
        for (atom, exponent) in term.factors(0) {
            match (atom.kind(), number_of(atom, wildcards)) {
                (_, Some(number)) if exponent == 1 => shape.wild.push(number),
                (Kind::Ordered(word), _) => {
                    shape.word = letters(word)?
                        .into_iter()
                        .map(|letter| AtomShape::new(letter, wildcards))
                        .collect::<Result<_>>()?;
                }
                (Kind::Power { base, exponent }, _) if has_wildcards(atom, wildcards) => {
                    let [base, exponent] = [base, exponent].map(|part| atom.within(|| Shape::new(part, wildcards)));
                    shape.factors.push(Factor::Power(Box::new(base?), Box::new(exponent?)));
                }
                _ => shape.factors.push(Factor::Whole(AtomShape::new(atom, wildcards)?, exponent)),
            }
        }
        shape.factors.sort_by_key(|factor| match factor {
            Factor::Whole(AtomShape::Exact(_), _) => 0,
            Factor::Whole(AtomShape::Wild(_), _) | Factor::Power(..) => 2,
            Factor::Whole(..) => 1,
        });
        Ok(shape)
    }
}

fn has_wildcards(atom: &Atom, wildcards: &[Atom]) -> bool {
    !wildcards.is_empty() && Expr::from_atom(atom.clone()).all_atoms().iter().any(|atom| wildcards.contains(atom))
}

impl AtomShape {
    fn new(atom: &Atom, wildcards: &[Atom]) -> Result<Self> {
        atom.within(|| {
            Ok(match (atom.kind(), number_of(atom, wildcards)) {
                (_, Some(number)) => Self::Wild(number),
                _ if !has_wildcards(atom, wildcards) => Self::Exact(atom.clone()),
                (Kind::Call(call), _) => Self::Call(call.clone(), Shape::all(&call.arguments, wildcards)?),
                (Kind::List(list), _) => Self::List(Shape::all(&list_arguments(list)?, wildcards)?),
                _ => Self::Sum(Box::new(Shape::new(&Expr::from_atom(atom.clone()), wildcards)?)),
            })
        })
    }
}

pub fn list_arguments(list: &crate::List) -> Result<Vec<Expr>> {
    list.items().iter().cloned().map(Value::into_argument).collect()
}
