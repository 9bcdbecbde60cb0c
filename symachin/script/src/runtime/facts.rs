//! `assume` and `forget`, and holding values to the facts.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Builtin, Expr};
use symachin_algebra::facts::Facts;
use symachin_algebra::print::Brief;
use symachin_algebra::prove::{self, Checked};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Node, Word};
use crate::value::Scope;

impl Runtime {
    pub fn assume(&mut self, conditions: &[Node]) -> Result<()> {
        self.statement(|runtime, scope| runtime.facts_with(conditions, scope).map(|facts| runtime.facts = facts))
    }

    pub fn assume_integers(&mut self, symbols: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            let mut facts = Facts::clone(&runtime.facts);
            for word in symbols {
                let symbol = runtime.symbol(word, scope, "be a whole number")?;
                facts.integers.extend((!facts.integers.contains(&symbol)).then(|| symbol.clone()));
                require_consistent(&facts.about([&Expr::from_atom(symbol)]))
                    .map_err(|error| error.at(scope.source, word.span))?;
            }
            runtime.facts = facts.into();
            Ok(())
        })
    }

    pub fn forget(&mut self, symbols: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            let symbols =
                symbols.iter().map(|word| runtime.symbol(word, scope, "be forgotten")).collect::<Result<Vec<_>>>()?;
            symbols.iter().for_each(|symbol| Arc::make_mut(&mut runtime.facts).forget(symbol));
            Ok(())
        })
    }

    /// As a script would state each.
    pub fn facts_in_force(&self) -> Vec<String> {
        self.facts.texts()
    }

    /// Those in force, and these. A new one is kept even if it follows, since what it follows from may be forgotten.
    pub(super) fn facts_with(&mut self, conditions: &[Node], scope: &Scope<'_>) -> Result<Arc<Facts>> {
        let mut facts = self.facts.clone();
        for node in conditions {
            let place = |error: Error| error.at(scope.source, node.span);
            for condition in self.evaluate(node, scope)?.scalars() {
                if !condition.as_builtin().is_some_and(|call| call.0.is_condition())
                    && !condition.is_one()
                    && !condition.is_zero()
                {
                    let error = Error::new(
                        ErrorKind::Math,
                        format!("a fact is a condition, but this is `{}`", condition.brief()),
                    );
                    return Err(place(error.help("compare it with something, as in `x > 0`")));
                }
                Arc::make_mut(&mut facts).assume(condition);
                require_consistent(&facts.about([condition])).map_err(place)?;
            }
        }
        Ok(facts)
    }

    pub(super) fn under_facts(&self, value: Array) -> Result<Array> {
        if self.facts.is_empty() { Ok(value) } else { Ok(value.map(&mut |entry| prove::refined(entry, &self.facts))?) }
    }

    /// Refuses values that the symbols cannot have all at once.
    pub(super) fn check_values(&self, values: &[(Atom, Expr)]) -> Result<()> {
        let error = |symbol: &Atom, value: &Expr, reason: String| {
            Error::new(ErrorKind::Math, format!("`{}` cannot be `{}`: {reason}", symbol.brief(), value.brief()))
        };
        if let Some((symbol, value)) = values.iter().find(|(_, value)| value.has_imaginary_unit()) {
            return Err(error(symbol, value, "it is real".into())
                .help(format!("declare it with `complex {};`", symbol.brief())));
        }
        let mut changed = Facts::clone(&self.facts);
        for (symbol, value) in values.iter().filter(|(symbol, _)| self.facts.mention(symbol)) {
            let is_whole = Builtin::Equal.call(&[Builtin::Floor.of(value)?, value.clone()])?;
            let of_integer =
                self.facts.integers.contains(symbol).then(|| (format!("integer {}", symbol.brief()), Ok(is_whole)));
            let at_values = |fact: &Expr| {
                fact.replace_atoms(&Checked, |atom| values.iter().find(|own| own.0 == *atom).map(|own| own.1.clone()))
            };
            let conditions = self
                .facts
                .conditions
                .iter()
                .filter(|fact| fact.contains(symbol))
                .map(|fact| (fact.brief(), at_values(fact)));
            for (text, fact) in conditions.chain(of_integer) {
                let fact = fact.or_else(|error| if error.is_undefined() { Ok(Expr::zero()) } else { Err(error) })?;
                changed.assume(&fact);
                if prove::are_contradictory(&changed.about([&fact]))? {
                    return Err(error(symbol, value, format!("the fact `{text}` rules that out")));
                }
            }
        }
        Ok(())
    }
}

fn require_consistent(facts: &Facts) -> Result<()> {
    if !prove::are_contradictory(facts)? {
        return Ok(());
    }
    let others = facts.texts().into_iter().filter(|text| text != "0").collect::<Vec<_>>().join(", ");
    let error = Error::new(ErrorKind::Math, "the facts contradict each other");
    Err(if others.is_empty() {
        error.note("this one is never true")
    } else {
        error.note(format!("no values meet all of {others}"))
    })
}
