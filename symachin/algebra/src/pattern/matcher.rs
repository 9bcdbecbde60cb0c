//! Matching inside arguments, where a pattern must cover the whole.
//! Each method calls `then` for every way to match, and stops when that returns true.

use smallvec::SmallVec;
use symachin_kernel::{meter, stack};

use super::template::{self, AtomTemplate, ExprTemplate, FactorTemplate, TermTemplate};
use crate::expr::{Atom, Expr, Kind, Rational, Result};
use crate::prove::Checked;

pub struct Matcher<'a> {
    pub wildcards: &'a [Atom],
    pub bindings: Vec<Option<Expr>>,
}

pub type Then<'t, 'a> = &'t mut (dyn FnMut(&mut Matcher<'a>) -> Result<bool> + Send);
pub type ThenWith<'t, 'a, T> = &'t mut (dyn FnMut(&mut Matcher<'a>, &T) -> Result<bool> + Send);

/// The commuting part of a term that is not yet matched. An exponent of 0 marks a factor that is used up.
#[derive(Clone)]
pub struct Rest {
    pub coefficient: Rational,
    pub factors: SmallVec<[(Atom, i32); 6]>,
}

impl Rest {
    pub fn of(expr: &Expr, term: usize) -> Self {
        let factors = expr.factors(term).filter(|factor| !factor.0.is_ordered());
        Self {
            coefficient: expr.coefficient(term),
            factors: factors.map(|(atom, exponent)| (atom.clone(), exponent)).collect(),
        }
    }

    pub fn without(&self, index: usize, exponent: i32) -> Self {
        let mut rest = self.clone();
        rest.factors[index].1 -= exponent;
        rest
    }

    /// Each factor, of which a coefficient other than 1 is the first.
    pub fn items(&self) -> Result<Vec<Expr>> {
        let coefficient = (!self.coefficient.is_one()).then(|| Ok(self.coefficient.clone().into()));
        let factors = self
            .factors
            .iter()
            .filter(|factor| factor.1 != 0)
            .map(|(atom, exponent)| Expr::atom_power(atom, *exponent));
        coefficient.into_iter().chain(factors).collect()
    }

    /// A number in a pattern takes its sign, and divides a coefficient only without a remainder.
    fn over(mut self, number: &Rational) -> Option<Self> {
        self.coefficient = self.coefficient.divide(number).ok()?;
        let fits = self.coefficient.is_positive() && (self.coefficient.is_integer() || number.abs().is_one());
        (fits || number.is_one()).then_some(self)
    }
}

impl<'a> Matcher<'a> {
    pub fn instance(&self, pattern: &Expr) -> Result<Expr> {
        let value = |atom: &Atom| self.bindings[self.wildcards.iter().position(|wildcard| wildcard == atom)?].clone();
        super::open_calls::with_real_calls(pattern.replace_atoms(&Checked, value)?)
    }

    pub fn is_bound(&self, template: &ExprTemplate) -> bool {
        template.wildcards.iter().all(|&number| self.bindings[number].is_some())
    }

    pub fn bind(&mut self, number: usize, value: &Expr, then: Then<'_, 'a>) -> Result<bool> {
        if let Some(bound) = &self.bindings[number] {
            return if bound == value { then(self) } else { Ok(false) };
        }
        self.bindings[number] = Some(value.clone());
        let outcome = then(self);
        self.bindings[number] = None;
        outcome
    }

    pub fn whole(&mut self, template: &ExprTemplate, target: &Expr, then: Then<'_, 'a>) -> Result<bool> {
        meter::spend(10)?;
        match (&template.terms[..], &template.wild[..]) {
            ([], []) => {
                if template.expr == *target {
                    then(self)
                } else {
                    Ok(false)
                }
            }
            ([], &[number]) => self.bind(number, target, then),
            // With its wildcards known, a pattern is a value: `f(?n, ?n + 1)` matches `f(3, 4)`.
            _ if self.is_bound(template) => match self.instance(&template.expr) {
                Ok(instance) if instance == *target => then(self),
                Err(error) if error.is_abort() => Err(error),
                _ => Ok(false),
            },
            ([term], []) => stack::deeper(|| self.whole_term(term, target, then)),
            _ => stack::deeper(|| self.terms(&template.terms, &template.wild, target, then)),
        }
    }

    /// Each of the terms takes one of the target, and the wildcards share the others.
    fn terms(&mut self, terms: &[TermTemplate], wild: &[usize], target: &Expr, then: Then<'_, 'a>) -> Result<bool> {
        let count = target.term_count();
        if count < terms.len() + wild.len() || (wild.is_empty() && count > terms.len()) {
            return Ok(false);
        }
        let without = |index: usize| target.select((0..count).filter(|&other| other != index));
        if let [first, others @ ..] = terms {
            for index in 0..count {
                if self.whole_term(first, &target.term(index)?, &mut |matcher| {
                    matcher.terms(others, wild, &without(index)?, then)
                })? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let others =
            |number: usize| wild.iter().copied().filter(|&other| other != number).collect::<SmallVec<[_; 4]>>();
        if let Some((number, value)) = wild.iter().find_map(|&number| Some((number, self.bindings[number].as_ref()?))) {
            let rest = target.sub(value)?;
            let is_among_the_terms = !value.is_zero() && rest.term_count() + value.term_count() == count;
            return Ok(is_among_the_terms && self.terms(&[], &others(number), &rest, then)?);
        }
        if wild.is_empty() {
            return then(self);
        }
        self.share(wild, count, &|indices| target.select(indices.iter().copied()), &|_| true, then)
    }

    /// One wildcard takes the rest, the last being tried first, and each other takes one item.
    /// `is_allowed` sees which wildcard has each item.
    fn share(
        &mut self,
        wild: &[usize],
        count: usize,
        join: &Join<'_>,
        is_allowed: &Allowed<'_>,
        then: Then<'_, 'a>,
    ) -> Result<bool> {
        if count < wild.len() {
            return Ok(false);
        }
        for &rest in wild.iter().rev().take(if count == wild.len() { 1 } else { wild.len() }) {
            let singles: SmallVec<[usize; 4]> = wild.iter().copied().filter(|&number| number != rest).collect();
            if self.assign(&singles, &Sharing { rest, join, is_allowed }, &mut vec![rest; count], then)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn assign(
        &mut self,
        singles: &[usize],
        sharing: &Sharing<'_>,
        owners: &mut [usize],
        then: Then<'_, 'a>,
    ) -> Result<bool> {
        let [number, others @ ..] = singles else {
            let mut rest = Vec::with_capacity(owners.len());
            rest.extend((0..owners.len()).filter(|&index| owners[index] == sharing.rest));
            return Ok((sharing.is_allowed)(owners) && self.bind(sharing.rest, &(sharing.join)(&rest)?, then)?);
        };
        for index in 0..owners.len() {
            if owners[index] == sharing.rest {
                owners[index] = *number;
                if self.bind(*number, &(sharing.join)(&[index])?, &mut |matcher| {
                    matcher.assign(others, sharing, owners, then)
                })? {
                    return Ok(true);
                }
                owners[index] = sharing.rest;
            }
        }
        Ok(false)
    }

    fn whole_term(&mut self, template: &TermTemplate, target: &Expr, then: Then<'_, 'a>) -> Result<bool> {
        let is_one_factor = target.term_count() == 1
            && target.coefficient(0).is_one()
            && target.atoms().len() == 1
            && !target.has_operators();
        if let ([FactorTemplate::Power(base, exponent)], [], [], true) =
            (&template.factors[..], &template.wild[..], &template.ordered[..], template.coefficient.is_one())
            && !is_one_factor
        {
            return self.whole(exponent, &Expr::one(), &mut |matcher| matcher.whole(base, target, then));
        }
        let Some(rest) = (target.term_count() == 1).then(|| Rest::of(target, 0).over(&template.coefficient)).flatten()
        else {
            return Ok(false);
        };
        let letters = template::letters(target.ordered(0))?;
        self.factors(&template.factors, &rest, &mut |matcher, rest| {
            if template.ordered.is_empty() {
                return matcher.leftover_factors(&template.wild, rest, &letters, then);
            }
            matcher.ordered(&template.ordered, &letters, &rest.items()?, then)
        })
    }

    fn leftover_factors(&mut self, wild: &[usize], rest: &Rest, letters: &[&Atom], then: Then<'_, 'a>) -> Result<bool> {
        let is_a_product = |value: &&Expr| value.term_count() == 1 && !value.has_operators() && !value.is_one();
        if let Some((number, value)) =
            wild.iter().find_map(|&number| Some((number, self.bindings[number].as_ref().filter(is_a_product)?)))
        {
            let factors: Vec<_> = value
                .factors(0)
                .map(|(atom, exponent)| FactorTemplate::Whole(AtomTemplate::Exact(atom.clone()), exponent))
                .collect();
            let Some(rest) = rest.clone().over(&value.coefficient(0)) else { return Ok(false) };
            let others: Vec<usize> = wild.iter().copied().filter(|&other| other != number).collect();
            return self
                .factors(&factors, &rest, &mut |matcher, rest| matcher.leftover_factors(&others, rest, letters, then));
        }
        let mut items = rest.items()?;
        let commuting = items.len();
        for &letter in letters {
            items.push(Expr::operator(letter.clone())?);
        }
        if wild.is_empty() {
            return Ok(items.is_empty() && then(self)?);
        }
        let join =
            |indices: &[usize]| Expr::product(&indices.iter().map(|&index| items[index].clone()).collect::<Vec<_>>());
        // Operators go to the wildcards in the order in which those were written.
        self.share(wild, items.len(), &join, &|owners| owners[commuting..].is_sorted(), then)
    }

    /// A wildcard among operators takes a run of them. The first takes the commuting factors too.
    fn ordered(
        &mut self,
        templates: &[AtomTemplate],
        letters: &[&Atom],
        commuting: &[Expr],
        then: Then<'_, 'a>,
    ) -> Result<bool> {
        match (templates, letters) {
            ([], _) => Ok(letters.is_empty() && commuting.is_empty() && then(self)?),
            ([AtomTemplate::Wild(number), others @ ..], _) => {
                for length in usize::from(commuting.is_empty())..=letters.len() {
                    let run: Vec<_> = letters[..length].iter().map(|&letter| (letter.clone(), 1)).collect();
                    let value = Expr::product(commuting)?.mul(&Expr::from_ordered(&[&run])?)?;
                    if self
                        .bind(*number, &value, &mut |matcher| matcher.ordered(others, &letters[length..], &[], then))?
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            ([first, others @ ..], [letter, rest @ ..]) => {
                self.atom(first, letter, &mut |matcher| matcher.ordered(others, rest, commuting, then))
            }
            (_, []) => Ok(false),
        }
    }

    /// Takes each factor of the pattern out of the rest.
    pub fn factors(&mut self, factors: &[FactorTemplate], rest: &Rest, then: ThenWith<'_, 'a, Rest>) -> Result<bool> {
        let [first, others @ ..] = factors else { return then(self, rest) };
        for (index, (atom, own)) in rest.factors.iter().enumerate().filter(|factor| factor.1.1 != 0) {
            let mut go_on = |matcher: &mut Self, taken| matcher.factors(others, &rest.without(index, taken), then);
            let is_done = match first {
                FactorTemplate::Whole(template, wanted) => {
                    own / wanted > 0 && self.atom(template, atom, &mut |matcher| go_on(matcher, *wanted))?
                }
                FactorTemplate::Power(base_template, exponent_template) => {
                    let (base, exponent) = atom.base_and_exponent();
                    let exponent = exponent.scale(&i64::from(*own).into())?;
                    self.whole(base_template, &base, &mut |matcher| {
                        matcher.whole(exponent_template, &exponent, &mut |matcher| go_on(matcher, *own))
                    })?
                }
            };
            if is_done {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn atom(&mut self, template: &AtomTemplate, atom: &Atom, then: Then<'_, 'a>) -> Result<bool> {
        match (template, atom.kind()) {
            (AtomTemplate::Exact(wanted), _) if wanted == atom => then(self),
            (AtomTemplate::Wild(number), _) => self.bind(*number, &Expr::from_atom(atom.clone()), then),
            (AtomTemplate::Call(wanted, templates), Kind::Call(call))
                if wanted.function == call.function && wanted.orders == call.orders =>
            {
                Ok(templates.len() == call.arguments.len() && self.arguments(templates, &call.arguments, then)?)
            }
            (AtomTemplate::List(templates), Kind::List(list)) if templates.len() == list.items().len() => {
                self.arguments(templates, &template::list_arguments(list)?, then)
            }
            (AtomTemplate::Open(open, templates), Kind::Call(call)) => match open.arguments_of(call)? {
                Some(arguments) if arguments.len() == templates.len() => self.arguments(templates, &arguments, then),
                _ => Ok(false),
            },
            (AtomTemplate::Sum(template), Kind::Sum(sum)) => self.whole(template, sum, then),
            _ => Ok(false),
        }
    }

    fn arguments(
        &mut self,
        templates: &[(usize, ExprTemplate)],
        arguments: &[Expr],
        then: Then<'_, 'a>,
    ) -> Result<bool> {
        let [(position, first), others @ ..] = templates else { return then(self) };
        self.whole(first, &arguments[*position], &mut |matcher| matcher.arguments(others, arguments, then))
    }
}

type Join<'j> = dyn Fn(&[usize]) -> Result<Expr> + Sync + 'j;
type Allowed<'j> = dyn Fn(&[usize]) -> bool + Sync + 'j;

struct Sharing<'j> {
    rest: usize,
    join: &'j Join<'j>,
    is_allowed: &'j Allowed<'j>,
}
