//! Matching at the top, where a pattern takes some factors of a term, or some terms of a sum.

use hashbrown::HashMap;

use super::matcher::{Matcher, Rest, Then, ThenWith};
use super::template::{self, AtomTemplate, ExprTemplate, TermTemplate};
use super::{Bindings, Leftover, Pattern, Top};
use crate::expr::{Atom, Expr, Rational, Result};

/// A match, before its leftover is worth building.
struct Site<'s> {
    rest: &'s Rest,
    before: &'s [&'s Atom],
    after: &'s [&'s Atom],
}

fn ordered_of(letters: &[&Atom]) -> Vec<(Atom, i32)> {
    letters.iter().map(|&letter| (letter.clone(), 1)).collect()
}

impl Site<'_> {
    fn leftover(&self, times: i32) -> Leftover {
        Leftover { rest: self.rest.clone(), before: ordered_of(self.before), after: ordered_of(self.after), times }
    }

    /// Takes the same factors from `whole` again, as often as they are there.
    fn repeated(&self, whole: &Rest) -> Leftover {
        let taken = || whole.factors.iter().zip(&self.rest.factors).map(|(all, left)| (all.1, all.1 - left.1));
        let times = taken().filter_map(|(all, taken)| all.checked_div(taken)).min().unwrap_or(1);
        let mut rest = self.rest.clone();
        rest.factors.iter_mut().zip(taken()).for_each(|(factor, (all, taken))| factor.1 = all - times * taken);
        Site { rest: &rest, ..*self }.leftover(times)
    }
}

type AtSite<'t, 'a> = &'t mut (dyn FnMut(&mut Matcher<'a>, Site<'_>) -> Result<bool> + Send);

impl<'a> Matcher<'a> {
    fn part_of_term(
        &mut self,
        template: &TermTemplate,
        rest: &Rest,
        letters: &[&Atom],
        then: AtSite<'_, 'a>,
    ) -> Result<bool> {
        let mut at = |matcher: &mut Self, before, after| {
            matcher.factors(&template.factors, rest, &mut |matcher, rest| {
                matcher.single_factors(&template.wild, rest, &mut |matcher, rest| {
                    then(matcher, Site { rest, before, after })
                })
            })
        };
        if template.ordered.is_empty() {
            return at(self, &[], letters);
        }
        for (start, window) in letters.windows(template.ordered.len()).enumerate() {
            if self.neighbours(&template.ordered, window, &mut |matcher| {
                at(matcher, &letters[..start], &letters[start + window.len()..])
            })? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn neighbours(&mut self, templates: &[AtomTemplate], letters: &[&Atom], then: Then<'_, 'a>) -> Result<bool> {
        let ([first, others @ ..], [letter, rest @ ..]) = (templates, letters) else { return then(self) };
        let go_on = &mut |matcher: &mut Self| matcher.neighbours(others, rest, then);
        match first {
            AtomTemplate::Wild(number) => self.bind(*number, &Expr::operator((*letter).clone())?, go_on),
            _ => self.atom(first, letter, go_on),
        }
    }

    /// Each wildcard takes one factor, with its exponent, or the coefficient.
    fn single_factors(&mut self, wild: &[usize], rest: &Rest, then: ThenWith<'_, 'a, Rest>) -> Result<bool> {
        let [number, others @ ..] = wild else { return then(self, rest) };
        let mut take = |value: Expr, rest: Rest| {
            self.bind(*number, &value, &mut |matcher| matcher.single_factors(others, &rest, then))
        };
        if !rest.coefficient.is_one()
            && take(rest.coefficient.clone().into(), Rest { coefficient: Rational::ONE, ..rest.clone() })?
        {
            return Ok(true);
        }
        for (index, (atom, exponent)) in rest.factors.iter().enumerate().filter(|factor| factor.1.1 != 0) {
            // The single power matters where the wildcard is bound already, as in `?x * f(?x)` against `x^2 * f(x)`.
            if take(Expr::atom_power(atom, *exponent)?, rest.without(index, *exponent))?
                || (*exponent > 1 && take(Expr::atom_power(atom, 1)?, rest.without(index, 1))?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What the terms of a matched sum share.
struct Multiplier {
    left: Expr,
    right: Expr,
}

/// The terms of a sum that are still free to be matched.
struct FreeTerms<'t> {
    terms: &'t [Expr],
    numbers: HashMap<&'t Expr, usize>,
    is_free: &'t mut [bool],
}

impl<'a> Matcher<'a> {
    fn other_terms(
        &mut self,
        templates: &[(TermTemplate, ExprTemplate)],
        multiplier: &Multiplier,
        terms: &mut FreeTerms<'_>,
        then: Then<'_, 'a>,
    ) -> Result<bool> {
        let [(_, template), others @ ..] = templates else { return then(self) };
        let mut take = |matcher: &mut Self, terms: &mut FreeTerms<'_>, number: usize| {
            terms.is_free[number] = false;
            let is_done = matcher.other_terms(others, multiplier, terms, then)?;
            terms.is_free[number] = !is_done;
            Ok(is_done)
        };
        if self.is_bound(template) {
            let wanted =
                Expr::product(&[multiplier.left.clone(), self.instance(&template.expr)?, multiplier.right.clone()])?;
            let found = terms.numbers.get(&wanted).copied().filter(|&number| terms.is_free[number]);
            return found.map_or(Ok(false), |number| take(self, terms, number));
        }
        if multiplier.left.has_operators() || multiplier.right.has_operators() {
            return Ok(false);
        }
        let over_multiplier = multiplier.left.powi(-1)?;
        for number in 0..terms.terms.len() {
            let term = &terms.terms[number];
            let is_divided = multiplier
                .left
                .factors(0)
                .all(|(atom, wanted)| term.factors(0).any(|own| own.0 == atom && own.1 / wanted > 0));
            if terms.is_free[number]
                && is_divided
                && self.whole(template, &term.mul(&over_multiplier)?, &mut |matcher| take(matcher, terms, number))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Is offered a match, and says whether it takes it.
pub type Accept<'t> = &'t mut (dyn FnMut(&Bindings) -> bool + Send);

impl Pattern {
    /// The first match in a term that `accept` takes. With `repeats`, it goes as often as it divides the term,
    /// and a lone symbol or call also goes from a denominator.
    pub fn match_term(&self, expr: &Expr, term: usize, repeats: bool, accept: Accept<'_>) -> Result<Option<Leftover>> {
        let (rest, letters) = (Rest::of(expr, term), template::letters(expr.ordered(term))?);
        let mut found = None;
        match &self.top {
            Top::Sum(_) => {}
            Top::Atom(_) => {
                for (index, (atom, exponent)) in
                    rest.factors.iter().enumerate().filter(|factor| repeats || factor.1.1 > 0)
                {
                    if self.match_atom(atom, accept)? {
                        let times = if repeats { *exponent } else { 1 };
                        return Ok(Some(
                            Site { rest: &rest.without(index, times), before: &[], after: &letters }.leftover(times),
                        ));
                    }
                }
                for (index, letter) in letters.iter().enumerate() {
                    if self.match_letter(letter, accept)? {
                        return Ok(Some(
                            Site { rest: &rest, before: &letters[..index], after: &letters[index + 1..] }.leftover(1),
                        ));
                    }
                }
            }
            Top::Term(template) => {
                self.matcher().part_of_term(template, &rest, &letters, &mut |matcher, site| {
                    if accept(&matcher.bindings) {
                        let can_repeat =
                            repeats && template.ordered.is_empty() && site.rest.coefficient == rest.coefficient;
                        found = Some(if can_repeat { site.repeated(&rest) } else { site.leftover(1) });
                    }
                    Ok(found.is_some())
                })?;
            }
        }
        Ok(found)
    }

    /// As `match_atom`, for one operator of an ordered product.
    pub fn match_letter(&self, letter: &Atom, accept: Accept<'_>) -> Result<bool> {
        let Top::Atom(template) = &self.top else { return Ok(false) };
        self.matcher()
            .neighbours(std::slice::from_ref(template), &[letter], &mut |matcher| Ok(accept(&matcher.bindings)))
    }

    /// Matches among the free terms, of which no two share one, in the order in which `accept` took them.
    /// The terms that they use are free no longer.
    pub fn match_sums(&self, terms: &[Expr], is_free: &mut [bool], accept: Accept<'_>) -> Result<Vec<Leftover>> {
        let Top::Sum(templates) = &self.top else { return Ok(Vec::new()) };
        let mut free = FreeTerms { terms, numbers: terms.iter().zip(0..).collect(), is_free };
        let mut found = Vec::new();
        for (number, term) in terms.iter().enumerate() {
            if !std::mem::replace(&mut free.is_free[number], false) {
                continue;
            }
            let mut rest = Rest::of(term, 0);
            rest.coefficient = rest.coefficient.divide(&templates[0].0.coefficient)?;
            let is_taken = self.matcher().part_of_term(
                &templates[0].0,
                &rest,
                &template::letters(term.ordered(0))?,
                &mut |matcher, site| {
                    let leftover = site.leftover(1);
                    let multiplier = Multiplier { left: leftover.left()?, right: leftover.right()? };
                    let is_done = matcher.other_terms(&templates[1..], &multiplier, &mut free, &mut |matcher| {
                        Ok(accept(&matcher.bindings))
                    })?;
                    found.extend(is_done.then_some(leftover));
                    Ok(is_done)
                },
            )?;
            free.is_free[number] = !is_taken;
        }
        Ok(found)
    }
}
