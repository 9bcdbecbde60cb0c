//! Answers that hold for all values of the parameters.
//!
//! A method solves the usual case, and says what it has taken not to be 0 or which sign it needs. The problem is then
//! solved again for each exception, and the answers are joined by `ifelse`.

use std::sync::{Arc, PoisonError};

use symachin_kernel::meter;

use super::Setting;
use crate::expr::Builtin::{Abs, And, Equal, Greater, IfElse, Less, Not, NotEqual, Or, Sgn};
use crate::expr::{Atom, Error, Expr, Kind, Message, Result};
use crate::fraction::{factors_above, quotient, reduced};
use crate::prove::{self, Checked};

/// Cases within cases.
const MOST_DEPTH: u32 = 4;
const BUDGET_OF_CASES: u64 = 100_000_000;

/// A set of solutions, each with a value for each unknown. Other answers are one row.
pub type Rows = Vec<Vec<Expr>>;

pub struct Problem<'a> {
    /// The symbols that are not parameters.
    pub variables: &'a [Atom],
    /// Takes the inputs, in which a parameter may have been given a value.
    pub solve: &'a dyn Fn(&Setting, &[Expr]) -> Result<Rows>,
}

impl Problem<'_> {
    fn is_of_parameters(&self, value: &Expr) -> bool {
        !value
            .all_atoms()
            .into_iter()
            .any(|atom| matches!(atom.kind(), Kind::Wildcard(_)) || self.variables.contains(atom))
    }
}

/// One of them is 0 wherever the value is.
fn vanishing_factors(value: &Expr) -> Result<Vec<Expr>> {
    let mut factors = Vec::new();
    for factor in factors_above(value)?.into_iter().flatten() {
        match (factor.as_atom().map(Atom::kind), factor.as_builtin()) {
            (Some(Kind::Power { base, exponent }), _) if !exponent.looks_negative() => {
                factors.extend(vanishing_factors(base)?)
            }
            (Some(Kind::Power { exponent, .. }), _) if exponent.atoms().is_empty() => {}
            (_, Some((Abs | Sgn, [inner]))) => factors.extend(vanishing_factors(inner)?),
            (_, Some((crate::expr::Builtin::Log, [inner]))) => {
                factors.extend(vanishing_factors(&(inner - 1).value()?)?)
            }
            _ => factors.push(factor),
        }
    }
    Ok(factors)
}

/// Whether the form of one of them shows that it has no value where the factor is 0.
fn has_no_value_at<'a>(exprs: impl IntoIterator<Item = &'a Expr>, factor: &Expr) -> Result<bool> {
    for expr in exprs {
        for edge in expr.edges()?.iter().filter(|edge| edge.is_strict()) {
            if vanishing_factors(&edge.value)?.contains(factor) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn joined(condition: &Expr, then: &Rows, otherwise: &Rows) -> Result<Option<Rows>> {
    let row = |(a, b): (&Vec<Expr>, &Vec<Expr>)| {
        a.iter().zip(b).map(|(a, b)| IfElse.call(&[condition.clone(), a.clone(), b.clone()])).collect()
    };
    (then.len() == otherwise.len()).then(|| then.iter().zip(otherwise).map(row).collect()).transpose()
}

fn needs_fact(text: &str, value: &Expr) -> Error {
    Error::invalid(Message::quoting(text, &[value.clone(), value.clone()]))
}

impl Setting {
    pub fn take_as_nonzero(&self, value: &Expr) {
        let mut doubts = self.doubts.lock().unwrap_or_else(PoisonError::into_inner);
        if value.constant_sign().is_none() && !doubts.contains(value) {
            doubts.push(value.clone());
        }
    }

    /// The sign in the usual case. It is an error that names the value if there is none.
    pub fn required_sign(&self, value: &Expr) -> Result<i64> {
        if let Some(sign) = self.sign(value)? {
            return Ok(sign);
        }
        self.take_as_nonzero(value);
        match self.weak_sign(value)? {
            Some(sign) => Ok(sign),
            None => Err(self.open_sign(value)?),
        }
    }

    /// In the usual case.
    pub fn is_true(&self, condition: &Expr) -> Result<bool> {
        if let Some(holds) = condition.truth() {
            return Ok(holds);
        }
        match condition.as_builtin() {
            Some((And, [a, b])) => Ok(self.is_true(a)? && self.is_true(b)?),
            Some((Or, [a, b])) => Ok(self.is_true(a)? || self.is_true(b)?),
            Some((Not, [a])) => Ok(!self.is_true(a)?),
            Some((test @ (Equal | NotEqual), [a, b])) => {
                let gap = a.sub(b)?;
                let is_zero = self.is_zero(&gap)?;
                if !is_zero {
                    self.take_as_nonzero(&gap);
                }
                Ok(is_zero == (test == Equal))
            }
            Some((test, [a, b])) if test.is_comparison() => {
                Ok(test.holds_for(self.required_sign(&reduced(&a.sub(b)?)?)?) == Some(true))
            }
            _ => Ok(self.required_sign(condition)? != 0),
        }
    }

    pub fn open_sign(&self, value: &Expr) -> Result<Error> {
        if value.is_constant() {
            return Ok(prove::cannot_tell(value, &0.into()));
        }
        let short = Some(self.with_sign_of(value)?).filter(|own| !own.is_constant()).unwrap_or_else(|| value.clone());
        Ok(Error::OpenSign(if short.looks_negative() { short.neg() } else { short }))
    }

    /// For work whose doubts are of no interest.
    pub fn apart(&self) -> Self {
        Self { doubts: Arc::default(), ..self.clone() }
    }

    pub fn in_all_cases(&self, problem: &Problem<'_>, inputs: &[Expr]) -> Result<Rows> {
        self.in_cases(problem, inputs, 0)
    }

    /// For a problem in one variable, with one value.
    pub fn value_in_all_cases(
        &self,
        x: &Atom,
        inputs: &[Expr],
        solve: &dyn Fn(&Self, &[Expr]) -> Result<Expr>,
    ) -> Result<Expr> {
        let solve = |setting: &Self, inputs: &[Expr]| Ok(vec![vec![solve(setting, inputs)?]]);
        Ok(self
            .in_all_cases(&Problem { variables: std::slice::from_ref(x), solve: &solve }, inputs)?
            .remove(0)
            .remove(0))
    }

    fn in_cases(&self, problem: &Problem<'_>, inputs: &[Expr], depth: u32) -> Result<Rows> {
        let own = self.apart();
        let mut answer = match (problem.solve)(&own, inputs) {
            Err(Error::OpenSign(value)) if !problem.is_of_parameters(&value) => {
                return Err(Error::invalid("no answer was found: a sign that it depends on could not be told"));
            }
            Err(Error::OpenSign(value)) if depth < MOST_DEPTH => {
                let cases = || self.on_both_sides(problem, inputs, &value, depth + 1);
                let outcome = if depth == 0 { meter::if_affordable(BUDGET_OF_CASES, cases) } else { Some(cases()) };
                meter::spend(1)?;
                return outcome.unwrap_or(Err(Error::OpenSign(value)));
            }
            outcome => outcome?,
        };
        let doubts = std::mem::take(&mut *own.doubts.lock().unwrap_or_else(PoisonError::into_inner));
        let mut factors = Vec::new();
        for factor in doubts.iter().map(vanishing_factors).collect::<Result<Vec<_>>>()?.concat() {
            if problem.is_of_parameters(&factor) && !factors.contains(&factor) && !self.is_never_zero(&factor)? {
                factors.push(factor);
            }
        }
        let usual = answer.clone();
        for factor in factors {
            if !has_no_value_at(usual.iter().flatten().chain(inputs), &factor)? {
                answer = self.with_exception(problem, inputs, answer, &factor, depth + 1)?;
            }
        }
        Ok(answer)
    }

    fn on_both_sides(&self, problem: &Problem<'_>, inputs: &[Expr], value: &Expr, depth: u32) -> Result<Rows> {
        let side = |comparison: crate::expr::Builtin| {
            let setting = self.assuming(&comparison.between(value, 0)?);
            setting.in_cases(
                problem,
                &inputs.iter().map(|own| setting.refined(own)).collect::<Result<Vec<_>>>()?,
                depth,
            )
        };
        let usual = match (side(Greater), side(Less)) {
            (Err(error), _) | (_, Err(error)) if error.is_abort() => return Err(error),
            (Err(error @ Error::Diverges(_)), Err(Error::Diverges(_))) => return Err(error),
            (Ok(_), Err(Error::Diverges(_))) => {
                return Err(needs_fact("it diverges where `{} < 0`; assume `{} > 0`", value));
            }
            (Err(Error::Diverges(_)), Ok(_)) => {
                return Err(needs_fact("it diverges where `{} > 0`; assume `{} < 0`", value));
            }
            (Ok(above), Ok(below)) => joined(&Greater.between(value, 0)?, &above, &below)?,
            _ => None,
        };
        let mut answer = usual.ok_or_else(|| Error::OpenSign(value.clone()))?;
        for factor in vanishing_factors(value)? {
            if !self.is_never_zero(&factor)? {
                answer = match self.with_exception(problem, inputs, answer.clone(), &factor, depth) {
                    Err(error) if !error.is_abort() && has_no_value_at(inputs, &factor)? => answer,
                    outcome => outcome?,
                };
            }
        }
        Ok(answer)
    }

    fn with_exception(
        &self,
        problem: &Problem<'_>,
        inputs: &[Expr],
        usual: Rows,
        factor: &Expr,
        depth: u32,
    ) -> Result<Rows> {
        let refusal = || needs_fact("the answer may be another where `{} == 0`; assume `{} != 0`", factor);
        let Some((symbol, value)) = self.solved(factor)?.filter(|_| depth <= MOST_DEPTH) else { return Err(refusal()) };
        let there = |expr: &Expr| expr.replace_atoms(&Checked, |atom| (*atom == symbol).then(|| value.clone()));
        let Some(setting) = self.with_value(&symbol, &value, &there)? else { return Ok(usual) };
        let all_there =
            |exprs: &[Expr]| exprs.iter().map(|own| setting.refined(&there(own)?)).collect::<Result<Vec<_>>>();
        let special = match all_there(inputs).and_then(|inputs| setting.in_cases(problem, &inputs, depth)) {
            Err(error) if error.is_abort() => return Err(error),
            Err(error) if error.is_undefined() || matches!(error, Error::Diverges(_)) => return Ok(usual),
            outcome => outcome.ok(),
        };
        let usual_there = match usual.iter().map(|row| all_there(row)).collect::<Result<Rows>>() {
            Err(error) if error.is_undefined() => None,
            outcome => Some(outcome?),
        };
        if let Some(special) = &special {
            if let Some(usual_there) = &usual_there
                && setting.includes(special, usual_there)?
                && setting.includes(usual_there, special)?
            {
                return Ok(usual);
            }
            if let Some(both) = joined(&Equal.between(Expr::from_atom(symbol.clone()), &value)?, special, &usual)? {
                return Ok(both);
            }
        }
        if usual_there.is_none() { Ok(usual) } else { Err(refusal()) }
    }

    /// A symbol, and the value of it at which the factor is 0.
    fn solved(&self, factor: &Expr) -> Result<Option<(Atom, Expr)>> {
        let mut symbols =
            Vec::from_iter(factor.atoms().iter().rev().filter(|atom| matches!(atom.kind(), Kind::Symbol(_))));
        symbols.sort_by_key(|symbol| self.facts.integers.contains(symbol));
        for symbol in symbols {
            if let Some([constant, slope]) = factor.as_linear(symbol)?
                && self.is_never_zero(&slope)?
            {
                return Ok(Some((symbol.clone(), quotient(&constant.neg(), &slope)?)));
            }
        }
        Ok(None)
    }

    /// `None` if the facts rule the value out.
    fn with_value(&self, symbol: &Atom, value: &Expr, there: &dyn Fn(&Expr) -> Result<Expr>) -> Result<Option<Self>> {
        let conditions = match self.facts.conditions.iter().map(there).collect::<Result<Vec<_>>>() {
            Err(error) if error.is_undefined() => return Ok(None),
            outcome => outcome?,
        };
        let setting = self.changed(|facts| {
            facts.conditions.clear();
            conditions.iter().for_each(|condition| facts.assume(condition));
        });
        let is_fraction =
            self.facts.integers.contains(symbol) && value.as_number().is_some_and(|own| !own.is_integer());
        Ok((!is_fraction && !prove::are_contradictory(&setting.facts.about([value]))?).then_some(setting))
    }

    fn includes(&self, all: &Rows, some: &Rows) -> Result<bool> {
        'rows: for row in some {
            for other in all {
                if row
                    .iter()
                    .zip(other)
                    .try_fold(true, |same, (a, b)| Ok::<_, Error>(same && self.is_zero(&a.sub(b)?)?))?
                {
                    continue 'rows;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}
