//! A pattern taken apart once, so that matching need not look for its wildcards.

use symachin_kernel::meter;

use crate::expr::{Array, Atom, Call, Expr, Kind, Limit, List, Ordered, Rational, Result};

/// Matches a whole expression.
pub struct ExprTemplate {
    pub expr: Expr,
    pub wildcards: Vec<usize>,
    /// The terms that are more than a wildcard.
    pub terms: Vec<TermTemplate>,
    /// The wildcards that are a term by themselves.
    pub wild: Vec<usize>,
}

pub struct TermTemplate {
    pub coefficient: Rational,
    pub factors: Vec<FactorTemplate>,
    /// The wildcards that are a factor by themselves.
    pub wild: Vec<usize>,
    /// Operators, one for each unit of exponent.
    pub ordered: Vec<AtomTemplate>,
}

pub enum FactorTemplate {
    Whole(AtomTemplate, i32),
    Power(Box<ExprTemplate>, Box<ExprTemplate>),
}

pub enum AtomTemplate {
    Exact(Atom),
    Wild(usize),
    /// With the positions of the arguments; plain wildcards come first, since they bind without a choice.
    Call(Call, Vec<(usize, ExprTemplate)>),
    Open(super::OpenCall, Vec<(usize, ExprTemplate)>),
    Sum(Box<ExprTemplate>),
    List(Vec<(usize, ExprTemplate)>),
}

fn number_of(atom: &Atom, wildcards: &[Atom]) -> Option<usize> {
    wildcards.iter().position(|wildcard| wildcard == atom)
}

/// An operator to the power n is n letters.
pub fn letters(ordered: &Ordered) -> Result<Vec<&Atom>> {
    meter::check(Limit::Terms, ordered.iter().map(|factor| factor.1 as u64).sum())?;
    Ok(ordered.iter().flat_map(|(atom, exponent)| std::iter::repeat_n(atom, *exponent as usize)).collect())
}

impl ExprTemplate {
    pub fn new(expr: &Expr, wildcards: &[Atom]) -> Result<Self> {
        let own: Vec<usize> = expr.all_atoms().into_iter().filter_map(|atom| number_of(atom, wildcards)).collect();
        let (mut terms, mut wild) = (Vec::new(), Vec::new());
        for index in 0..if own.is_empty() { 0 } else { expr.term_count() } {
            let term = expr.term(index)?;
            match term.as_atom().and_then(|atom| number_of(atom, wildcards)) {
                Some(number) => wild.push(number),
                None => terms.push(TermTemplate::new(&term, wildcards)?),
            }
        }
        Ok(Self { expr: expr.clone(), wildcards: own, terms, wild })
    }

    fn all(parts: &[Expr], wildcards: &[Atom]) -> Result<Vec<(usize, Self)>> {
        let mut templates = parts
            .iter()
            .map(|part| Self::new(part, wildcards))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .enumerate()
            .collect::<Vec<_>>();
        templates.sort_by_key(|(_, template)| {
            (
                template.wild.len() > 1 || template.terms.iter().any(|term| term.wild.len() > 1),
                template.terms.len() + template.wild.len(),
                template.terms.len(),
            )
        });
        Ok(templates)
    }
}

impl TermTemplate {
    pub fn new(term: &Expr, wildcards: &[Atom]) -> Result<Self> {
        let mut template =
            Self { coefficient: term.coefficient(0), factors: Vec::new(), wild: Vec::new(), ordered: Vec::new() };
        for (atom, exponent) in term.factors(0) {
            match (atom.kind(), number_of(atom, wildcards)) {
                (_, Some(number)) if exponent == 1 => template.wild.push(number),
                (Kind::Ordered(ordered), _) => {
                    template.ordered = letters(ordered)?
                        .into_iter()
                        .map(|letter| AtomTemplate::new(letter, wildcards))
                        .collect::<Result<_>>()?;
                }
                (Kind::Power { base, exponent }, _) if has_wildcards(atom, wildcards) => {
                    let [base, exponent] =
                        [base, exponent].map(|part| atom.within(|| ExprTemplate::new(part, wildcards)));
                    template.factors.push(FactorTemplate::Power(Box::new(base?), Box::new(exponent?)));
                }
                _ => template.factors.push(FactorTemplate::Whole(AtomTemplate::new(atom, wildcards)?, exponent)),
            }
        }
        template.factors.sort_by_key(|factor| match factor {
            FactorTemplate::Whole(AtomTemplate::Exact(_), _) => 0,
            FactorTemplate::Whole(AtomTemplate::Wild(_), _) | FactorTemplate::Power(..) => 2,
            FactorTemplate::Whole(..) => 1,
        });
        Ok(template)
    }
}

fn has_wildcards(atom: &Atom, wildcards: &[Atom]) -> bool {
    !wildcards.is_empty() && Expr::from_atom(atom.clone()).all_atoms().iter().any(|atom| wildcards.contains(atom))
}

impl AtomTemplate {
    fn new(atom: &Atom, wildcards: &[Atom]) -> Result<Self> {
        atom.within(|| {
            Ok(match (atom.kind(), number_of(atom, wildcards)) {
                (_, Some(number)) => Self::Wild(number),
                _ if !has_wildcards(atom, wildcards) => Self::Exact(atom.clone()),
                (Kind::Call(call), _) => {
                    let templates = ExprTemplate::all(&call.arguments, wildcards)?;
                    match super::OpenCall::of(call) {
                        Some(open) => Self::Open(open, templates),
                        None => Self::Call(call.clone(), templates),
                    }
                }
                (Kind::List(list), _) => Self::List(ExprTemplate::all(&list_arguments(list)?, wildcards)?),
                _ => Self::Sum(Box::new(ExprTemplate::new(&Expr::from_atom(atom.clone()), wildcards)?)),
            })
        })
    }
}

pub fn list_arguments(list: &List) -> Result<Vec<Expr>> {
    list.items().iter().cloned().map(Array::into_argument).collect()
}
