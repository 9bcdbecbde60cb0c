//! What a replacement reaches beyond its left side: `exp(x) -> y` the powers of `exp(x)`,
//! and `f(x) -> F` the derivatives of `f`.

use symachin_algebra::calculus::{self, Derivatives};
use symachin_algebra::expr::{Atom, Call, Expr, Function, Rebuild};
use symachin_algebra::pattern::{self, Split};
use symachin_algebra::prove::Checked;

use super::matching::{Match, Role};
use crate::error::Result;
use crate::runtime::Runtime;
use crate::value::{CompiledReplacement, Right, Rule};

/// An atom as something that is made of what a replacement matches.
pub struct Reached {
    pub found: Match,
    way: Way,
}

enum Way {
    Power(Split),
    Derivative(Vec<Variable>),
}

/// An argument by which a function is differentiated.
struct Variable {
    symbol: Expr,
    order: u32,
    /// What the symbol stands in for, unless it is the argument itself.
    argument: Option<Expr>,
}

impl Reached {
    /// The value of the atom, given the right side. `replaced` is for the other parts of the atom.
    pub fn value(
        &self,
        right: &Expr,
        known: &Derivatives,
        replaced: &mut dyn FnMut(&Expr) -> Result<Expr>,
    ) -> Result<Expr> {
        let variables = match &self.way {
            Way::Power(Split { times, rest }) => return Ok(Checked.powi(right, *times)?.mul(&replaced(rest)?)?),
            Way::Derivative(variables) => variables,
        };
        let (mut derivative, mut arguments) = (right.clone(), Vec::new());
        for Variable { symbol, order, argument } in variables {
            derivative = calculus::diff(&derivative, symbol, (*order).into(), known)?;
            if let Some(argument) = argument {
                arguments.push((symbol, replaced(argument)?));
            }
        }
        let argument = |atom: &Atom| arguments.iter().find(|(symbol, _)| symbol.as_atom() == Some(atom));
        Ok(derivative.replace_atoms(&Checked, |atom| argument(atom).map(|(_, value)| value.clone()))?)
    }
}

impl CompiledReplacement {
    /// Whether the atom is a power or a derivative of something like the left side.
    pub(super) fn may_reach(&self, atom: &Atom) -> bool {
        let Some(left) = self.pattern.expr().as_factor() else { return false };
        match (left.as_call(), atom.as_call()) {
            _ if pattern::is_power(left) => left != atom && matches!(pattern::split_off(atom, left), Ok(Some(_))),
            (Some(left), Some(call)) => left.function == call.function && !call.orders.is_empty(),
            _ => false,
        }
    }
}

impl Rule {
    pub(super) fn may_reach_into(&self, expr: &Expr) -> bool {
        let table = &self.table;
        let may_be_reached = |atom: &Atom| table.far_reaching.iter().any(|&number| table.list[number].may_reach(atom));
        !table.far_reaching.is_empty() && expr.all_atoms().into_iter().any(may_be_reached)
    }

    /// Whether it also gives a derivative of the function a value that does not follow from the function's,
    /// as one does to treat a coordinate and its velocity as symbols of their own.
    fn treats_derivatives_apart(&self, number: usize, function: &Function, known: &Derivatives) -> bool {
        let follows = |call: &Call, listed: &Right| {
            let (Right::Value(whole), Right::Value(listed)) = (&self.table.list[number].right, listed) else {
                return false;
            };
            let mut by_each = call.arguments.iter().zip(&call.orders).filter(|(_, order)| **order > 0);
            let derivative =
                by_each.try_fold(whole.clone(), |own, (x, order)| calculus::diff(&own, x, (*order).into(), known));
            derivative.is_ok_and(|derivative| derivative == *listed)
        };
        self.table.list.iter().any(|replacement| match replacement.pattern.expr().as_factor().and_then(Atom::as_call) {
            Some(call) if call.function == *function && !call.orders.is_empty() => !follows(call, &replacement.right),
            _ => false,
        })
    }
}

impl Runtime {
    pub(super) fn reach(&mut self, rule: &Rule, atom: &Atom) -> Result<Option<Reached>> {
        let table = &rule.table;
        let candidates: Vec<usize> =
            table.far_reaching.iter().copied().filter(|&number| table.list[number].may_reach(atom)).collect();
        if let Some(call) = atom.as_call().filter(|call| !call.orders.is_empty()) {
            return self.reach_derivative(rule, &candidates, call);
        }
        for number in candidates {
            let left = &table.list[number].pattern.expr().atoms()[0];
            if let Some((split, found)) =
                pattern::split_off(atom, left)?.zip(self.match_with(rule, number, left, Role::Factor)?)
            {
                return Ok(Some(Reached { found, way: Way::Power(split) }));
            }
        }
        Ok(None)
    }

    /// The replacement must hold around the arguments, and not only at them: `f(0) -> 1` says nothing of a slope.
    fn reach_derivative(&mut self, rule: &Rule, candidates: &[usize], call: &Call) -> Result<Option<Reached>> {
        let Some(here) = self.first_match(rule, candidates, call, call.arguments.clone())? else { return Ok(None) };
        if rule.treats_derivatives_apart(here.number, &call.function, &self.declarations.derivatives) {
            return Ok(None);
        }
        let left = rule.table.list[here.number].pattern.expr().as_factor().and_then(Atom::as_call);
        let (mut arguments, mut variables) = (call.arguments.clone(), Vec::new());
        for (index, &order) in call.orders.iter().enumerate().filter(|(_, order)| **order > 0) {
            let argument = &call.arguments[index];
            let is_as_written = left.is_some_and(|left| left.arguments[index] == *argument);
            match argument.as_variable("").ok().filter(|_| is_as_written) {
                Some(x) if call.arguments.iter().filter(|other| other.contains(x)).count() > 1 => return Ok(None),
                Some(_) => variables.push(Variable { symbol: argument.clone(), order, argument: None }),
                None => {
                    arguments[index] = unused_symbol(&arguments);
                    variables.push(Variable {
                        symbol: arguments[index].clone(),
                        order,
                        argument: Some(argument.clone()),
                    });
                }
            }
        }
        let around = self.first_match(rule, candidates, call, arguments)?.filter(|around| around.number == here.number);
        Ok(around.map(|found| Reached { found, way: Way::Derivative(variables) }))
    }

    /// Of the function itself, at these arguments.
    fn first_match(
        &mut self,
        rule: &Rule,
        candidates: &[usize],
        call: &Call,
        arguments: Vec<Expr>,
    ) -> Result<Option<Match>> {
        let whole = Call { function: call.function.clone(), arguments, orders: Default::default() }.evaluate()?;
        let Some(atom) = whole.as_factor() else { return Ok(None) };
        let role = if whole.has_operators() { Role::Letter } else { Role::Factor };
        candidates.iter().find_map(|&number| self.match_with(rule, number, atom, role).transpose()).transpose()
    }
}

fn unused_symbol(exprs: &[Expr]) -> Expr {
    let depth = exprs.iter().flat_map(Expr::all_atoms).count();
    let is_unused = |symbol: &Expr| !exprs.iter().any(|expr| expr.contains(&symbol.atoms()[0]));
    (0..=depth)
        .map(|number| Expr::wildcard(&format!(" argument {number}")))
        .find(is_unused)
        .expect("one more than there are atoms")
}
