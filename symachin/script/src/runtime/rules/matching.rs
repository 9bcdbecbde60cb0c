//! Finding the replacements that match, and making them: what `apply` and `rewrite` share.

use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Atom, Expr, Kind, List, Rebuild};
use symachin_algebra::pattern::{Accept, Bindings, Leftover, Reach};
use symachin_algebra::prove::Checked;

use crate::error::{Error, ErrorKind, Result};
use crate::runtime::Runtime;
use crate::value::{CompiledReplacement, Right, Rule, Template, Wildcards};

/// The number of a replacement, and the values of its wildcards.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Match {
    pub number: usize,
    pub bindings: Vec<Option<Expr>>,
}

/// The matches in an expression, and the terms that have none.
pub struct Matches {
    pub found: Vec<(Match, Leftover)>,
    pub others: Vec<usize>,
}

/// Whether an atom is a factor or one operator of an ordered product.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Factor,
    Letter,
}

/// Tests the guard on each match that is offered, and keeps those that pass.
struct Guard<'a> {
    runtime: &'a mut Runtime,
    replacement: &'a CompiledReplacement,
    passed: Vec<Vec<Option<Expr>>>,
    error: Option<Error>,
}

fn has_objects(bindings: &Bindings) -> bool {
    bindings.iter().flatten().any(|value| value.as_object().is_some())
}

impl Guard<'_> {
    fn accept(&mut self, bindings: &Bindings) -> bool {
        let holds = match &self.replacement.right {
            _ if self.error.is_some() => return true,
            Right::Template(template) => self.runtime.guard_holds(template, bindings),
            Right::Value(_) => Ok(true),
        };
        match holds {
            Ok(true) => self.passed.push(bindings.to_vec()),
            Ok(false) => return false,
            Err(error) => self.error = Some(error),
        }
        true
    }
}

impl Runtime {
    pub(super) fn guard_holds(&mut self, template: &Template, bindings: &Bindings) -> Result<bool> {
        let Some(guard) = &template.guard else { return Ok(true) };
        let scope = template.closure.scope(&template.declarations, Wildcards::Bound(&template.wildcards, bindings));
        // Trying a match must leave no mark on dimensions, and a guard that compares unlike ones does not hold.
        let known_dimensions = self.dimension_mark();
        let value = self.scalar(guard, &scope, "a guard");
        self.forget_dimensions(known_dimensions);
        match value {
            Err(error) if error.kind() == ErrorKind::Dimension => Ok(false),
            // A held part may have no value to ask about.
            Err(error) if error.can_be_caught() && has_objects(bindings) => Ok(false),
            value => Ok(Checked.truth(&value?) == Some(true)),
        }
    }

    fn guarded<T>(
        &mut self,
        rule: &Rule,
        number: usize,
        search: impl FnOnce(&CompiledReplacement, Accept<'_>) -> algebra::Result<T>,
    ) -> Result<(T, Vec<Match>)> {
        let replacement = &rule.table.list[number];
        let mut guard = Guard { runtime: self, replacement, passed: Vec::new(), error: None };
        let found = search(replacement, &mut |bindings| guard.accept(bindings))?;
        let matches = guard.passed.into_iter().map(|bindings| Match { number, bindings }).collect();
        guard.error.map_or(Ok((found, matches)), |error| Err(replacement.locate(error)))
    }

    /// The first of the atomic replacements that matches.
    pub(super) fn atom_match(&mut self, rule: &Rule, atom: &Atom, role: Role) -> Result<Option<Match>> {
        for number in rule
            .table
            .index
            .candidates(std::iter::once(atom))
            .into_iter()
            .filter(|&number| rule.table.is_atomic[number])
        {
            if let Some(found) = self.match_with(rule, number, atom, role)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub(super) fn match_with(&mut self, rule: &Rule, number: usize, atom: &Atom, role: Role) -> Result<Option<Match>> {
        let (_, mut matches) = self.guarded(rule, number, |replacement, accept| match role {
            Role::Factor => replacement.pattern.match_atom(atom, accept),
            Role::Letter => replacement.pattern.match_letter(atom, accept),
        })?;
        Ok(matches.pop())
    }

    /// For each term, the first replacement that matches it, alone or as part of a sum.
    pub(super) fn matches(
        &mut self,
        rule: &Rule,
        expr: &Expr,
        repeats: bool,
        is_tried: impl Fn(usize) -> bool,
    ) -> Result<Matches> {
        let mut firsts = Vec::with_capacity(expr.term_count());
        for term in 0..expr.term_count() {
            let mut first = None;
            for number in rule
                .table
                .index
                .candidates(expr.factors(term).map(|factor| factor.0))
                .into_iter()
                .filter(|&number| is_tried(number))
            {
                let (leftover, mut matches) = self.guarded(rule, number, |replacement, accept| {
                    replacement.pattern.match_term(expr, term, repeats, accept)
                })?;
                first = matches.pop().zip(leftover);
                if first.is_some() {
                    break;
                }
            }
            firsts.push(first);
        }

        let (mut found, mut is_in_a_sum) = (Vec::new(), vec![false; firsts.len()]);
        if rule.table.has_sums && firsts.len() > 1 {
            let terms = (0..firsts.len()).map(|term| expr.term(term)).collect::<algebra::Result<Vec<_>>>()?;
            let candidates = rule.table.index.candidates(expr.atoms().iter()).into_iter();
            for number in candidates.filter(|&number| rule.table.list[number].pattern.reach() == Reach::Sum) {
                let was_free: Vec<bool> = firsts
                    .iter()
                    .zip(&is_in_a_sum)
                    .map(|(first, taken)| !taken && first.as_ref().is_none_or(|first| first.0.number > number))
                    .collect();
                let mut is_free = was_free.clone();
                let (leftovers, matches) = self.guarded(rule, number, |replacement, accept| {
                    replacement.pattern.match_sums(&terms, &mut is_free, accept)
                })?;
                found.extend(matches.into_iter().zip(leftovers));
                (0..terms.len()).for_each(|term| is_in_a_sum[term] |= was_free[term] && !is_free[term]);
            }
        }
        let mut others = Vec::new();
        for (term, first) in firsts.into_iter().enumerate().filter(|(term, _)| !is_in_a_sum[*term]) {
            match first {
                Some(first) => found.push(first),
                None => others.push(term),
            }
        }
        Ok(Matches { found, others })
    }

    /// The right side for a match.
    pub(super) fn right_side(&mut self, rule: &Rule, found: &Match, keeps_dimension: bool) -> Result<Expr> {
        let replacement = &rule.table.list[found.number];
        let template = match &replacement.right {
            Right::Value(value) => return Ok(value.clone()),
            Right::Template(template) => template,
        };
        let scope =
            template.closure.scope(&template.declarations, Wildcards::Bound(&template.wildcards, &found.bindings));
        let is_on_a_tree = has_objects(&found.bindings);
        let value = match is_on_a_tree {
            true => self.whole(&template.value, &scope).and_then(|value| Ok(symachin_algebra::shape::normal(&value)?)),
            false => self.evaluate(&template.value, &scope),
        };
        let value = value.map_err(|error| replacement.locate(error))?.into_argument()?;
        if keeps_dimension && self.has_units() && !is_on_a_tree && value.as_object().is_none() {
            self.check_replacement(replacement, &replacement.pattern.instance(&found.bindings)?, &value)?;
        }
        Ok(value)
    }

    /// Checks the dimensions of the replacements whose sides are known already.
    pub(in crate::runtime) fn check_rule(&mut self, rule: &Rule) -> Result<()> {
        self.meet_rule(rule)?;
        let mut values = Vec::new();
        for replacement in &rule.table.list {
            let left = replacement.pattern.expr();
            if left.has_imaginary_unit() {
                let error = Error::new(ErrorKind::Math, "the left side of a replacement must be real");
                return Err(error.help("give a complex symbol its value with `subst`, and conjugate with `conj`"));
            }
            if let (Some(symbol), Right::Value(value)) =
                (left.as_atom().filter(|atom| atom.as_symbol().is_some()), &replacement.right)
            {
                values.push((symbol.clone(), value.clone()));
            }
        }
        self.check_values(&values)?;
        rule.table.list.iter().try_for_each(|replacement| match &replacement.right {
            Right::Value(right) if self.has_units() && right.as_object().is_none() => {
                self.check_replacement(replacement, replacement.pattern.expr(), right)
            }
            _ => Ok(()),
        })
    }

    fn check_replacement(&mut self, replacement: &CompiledReplacement, left: &Expr, right: &Expr) -> Result<()> {
        let place = replacement.place.clone().unwrap_or(self.source.place(self.span));
        self.check_agreement(&[left.clone(), right.clone()], place)
    }
}

/// Entry by entry. A replacement may give a list, where that is then the whole entry.
pub(super) fn for_each_entry(value: &Array, rewrite: &mut dyn FnMut(&Expr) -> Result<Expr>) -> Result<Array> {
    let expr = match value {
        Array::Scalar(expr) => rewrite(expr)?,
        Array::List(list) => {
            let items = list.items().iter().map(|item| for_each_entry(item, rewrite)).collect::<Result<_>>()?;
            return Ok(Array::List(List::new(items, list.keys().cloned())?));
        }
    };
    if expr.as_atom().is_none() && expr.atoms().iter().any(|atom| matches!(atom.kind(), Kind::List(_))) {
        return Err(Error::new(ErrorKind::Shape, "a replacement gives a list in the middle of a sum or a product"));
    }
    Ok(Array::from_argument(expr))
}
