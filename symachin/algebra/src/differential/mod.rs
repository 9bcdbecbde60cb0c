//! Ordinary differential equations. A solution is returned only once the prover has checked it in the equations.

mod first_order;
mod linear;

use crate::calculus::{Derivatives, diff_between_jumps};
use crate::expr::{Atom, Call, Error, Expr, Message, Result};
use crate::integral::{antiderivative, integral};
use crate::prove::Checked;
use crate::setting::{Problem, Setting};
use crate::solve::{Equations, usual_solutions};

/// In it, names stand for the unknown functions and their derivatives.
struct System<'a> {
    t: &'a Expr,
    functions: &'a [Call],
    /// For each function, from the function itself to its highest derivative.
    names: Vec<Vec<Expr>>,
    differences: Vec<Expr>,
    conditions: &'a [Expr],
    constants: &'a [Expr],
    setting: &'a Setting,
    known: &'a Derivatives,
}

/// Each of `differences` and `conditions` is 0. Constants that the conditions leave free stay.
pub fn solution(
    differences: &[Expr],
    unknowns: &[Expr],
    conditions: &[Expr],
    setting: &Setting,
    known: &Derivatives,
) -> Result<Vec<Expr>> {
    let as_function = |unknown: &Expr| {
        let call = unknown
            .as_atom()
            .and_then(Atom::as_user_call)
            .filter(|call| call.orders.is_empty() && call.arguments.len() == 1);
        call.cloned().ok_or_else(|| {
            Error::invalid(Message::about(
                "`dsolve` needs an unknown function of one symbol, such as `y(t)`, found `{}`",
                unknown,
            ))
        })
    };
    let functions = unknowns.iter().map(as_function).collect::<Result<Vec<_>>>()?;
    let Some(t) = functions
        .first()
        .map(|call| &call.arguments[0])
        .filter(|t| functions.iter().all(|call| call.arguments[0] == **t))
    else {
        return Err(Error::invalid("`dsolve` needs functions of one and the same symbol"));
    };
    if differences.len() != functions.len() {
        return Err(Error::invalid(format!(
            "`dsolve` needs as many equations as functions, but has {} and {}",
            differences.len(),
            functions.len()
        )));
    }
    let inputs = [differences, conditions].concat();
    inputs.iter().try_for_each(|own| own.require_commuting("`dsolve`"))?;
    let orders = Vec::from_iter(
        functions.iter().map(|function| calls_of(differences, function).map(|own| own.1.order()).max().unwrap_or(0)),
    );
    let free = (1..)
        .map(|number| Expr::symbol(&format!("C{number}")))
        .filter(|name| !inputs.iter().any(|own| own.contains(&name.atoms()[0])));
    let constants = Vec::from_iter(free.take(orders.iter().sum::<u64>() as usize));
    let variables =
        Vec::from_iter([t.as_variable("dsolve")?].into_iter().chain(constants.iter().flat_map(Expr::atoms)).cloned());
    let solve = |setting: &Setting, inputs: &[Expr]| {
        let (differences, conditions) = inputs.split_at(functions.len());
        let mut system = System {
            t,
            functions: &functions,
            names: Vec::new(),
            differences: differences.to_vec(),
            conditions,
            constants: &constants,
            setting,
            known,
        };
        system.name_the_derivatives()?;
        Ok(vec![system.solution()?])
    };
    let setting = variables[1..].iter().try_fold(setting.clone(), |own, constant| own.freeing(constant))?;
    Ok(setting.in_all_cases(&Problem { variables: &variables, solve: &solve }, &inputs)?.remove(0))
}

fn calls_of<'a>(exprs: &'a [Expr], function: &'a Call) -> impl Iterator<Item = (&'a Atom, &'a Call)> {
    let calls = exprs.iter().flat_map(Expr::all_atoms).filter_map(|atom| Some((atom, atom.as_call()?)));
    calls.filter(|own| own.1.function == function.function)
}

fn not_of_a_known_kind() -> Error {
    Error::invalid(
        "`dsolve` takes linear equations with constant coefficients, and linear or separable ones of the first order",
    )
}

impl System<'_> {
    fn time(&self) -> &Atom {
        &self.t.atoms()[0]
    }

    fn slope(&self, expr: &Expr) -> Result<Expr> {
        diff_between_jumps(expr, self.time(), self.known)
    }

    fn name_the_derivatives(&mut self) -> Result<()> {
        for (index, function) in self.functions.iter().enumerate() {
            let calls =
                Vec::from_iter(calls_of(&self.differences, function).map(|(atom, call)| (atom.clone(), call.clone())));
            if let Some((elsewhere, _)) = calls.iter().find(|own| own.1.arguments != function.arguments) {
                return Err(Error::invalid(Message::about(
                    "`dsolve` cannot take `{}` in an equation",
                    &Expr::from_atom(elsewhere.clone()),
                )));
            }
            let order = calls.iter().map(|own| own.1.order()).max().unwrap_or(0);
            let names = Vec::from_iter((0..=order).map(|order| Expr::wildcard(&format!(" function {index} {order}"))));
            let name_of =
                |atom: &Atom| calls.iter().find(|own| own.0 == *atom).map(|own| names[own.1.order() as usize].clone());
            for difference in &mut self.differences {
                *difference = difference.replace_atoms(&crate::expr::Plain, name_of)?;
            }
            self.names.push(names);
        }
        Ok(())
    }

    /// Where the first condition is given.
    fn start(&self) -> Option<&Expr> {
        self.functions
            .iter()
            .find_map(|function| calls_of(self.conditions, function).next().map(|own| &own.1.arguments[0]))
    }

    /// One with no closed form starts where the conditions are.
    fn primitive(&self, expr: &Expr) -> Result<Expr> {
        let found = antiderivative(expr, self.time(), self.setting, self.known)?;
        found
            .edges()?
            .iter()
            .filter(|edge| edge.is_strict() && !edge.value.contains(self.time()))
            .for_each(|edge| self.setting.take_as_nonzero(&edge.value));
        match self.start() {
            Some(start) if found.has_binder() && !expr.has_binder() => {
                integral(expr, self.time(), [start, self.t], self.setting, self.known)
            }
            _ => Ok(found),
        }
    }

    fn solution(&self) -> Result<Vec<Expr>> {
        let candidates = match (linear::general_solution(self)?, &self.names[..]) {
            (Some(general), _) => vec![general],
            (None, [names]) if names.len() == 2 => {
                Vec::from_iter(first_order::solutions(self)?.into_iter().map(|own| vec![own]))
            }
            (None, _) => return Err(not_of_a_known_kind()),
        };
        let (mut solutions, mut is_doubtful) = (Vec::new(), candidates.is_empty());
        for candidate in candidates {
            for solution in self.meeting_the_conditions(&candidate)? {
                let solution = solution.iter().map(|own| self.tidied(own)).collect::<Result<Vec<_>>>()?;
                if self.is_solved_by(&solution)? { solutions.push(solution) } else { is_doubtful = true }
            }
        }
        match &solutions[..] {
            [] if is_doubtful => {
                Err(Error::invalid("`dsolve` found no solution that it could check; facts about the symbols may help"))
            }
            [] => Err(Error::invalid("no solution meets the conditions")),
            [only] => Ok(only.clone()),
            [first, second, ..] => Err(Error::invalid(Message::quoting(
                "both `{}` and `{}` are solutions; a condition must choose one",
                &[first[0].clone(), second[0].clone()],
            ))),
        }
    }

    /// Each function of the variable once, with a short coefficient.
    fn tidied(&self, solution: &Expr) -> Result<Expr> {
        let parts = solution
            .grouped_by(|atom| atom.contains(self.time()))?
            .into_iter()
            .map(|(part, weight)| part.mul(&self.setting.shortest(&weight)?));
        self.setting.refined(&Expr::sum(&parts.collect::<Result<Vec<_>>>()?)?)
    }

    fn derivative(&self, expr: &Expr, order: u64) -> Result<Expr> {
        (0..order).try_fold(expr.clone(), |own, _| self.slope(&own))
    }

    fn meeting_the_conditions(&self, general: &[Expr]) -> Result<Vec<Vec<Expr>>> {
        let mut values = Vec::new();
        for (function, solution) in self.functions.iter().zip(general) {
            for (atom, call) in calls_of(self.conditions, function) {
                let derivative = self.derivative(solution, call.order())?;
                match derivative.replace_atoms(&Checked, |own| (own == self.time()).then(|| call.arguments[0].clone()))
                {
                    Err(error) if error.is_undefined() => return Ok(Vec::new()),
                    value => values.push((atom, self.setting.refined(&value?)?)),
                }
            }
        }
        let value_of = |atom: &Atom| values.iter().find(|own| own.0 == atom).map(|own| own.1.clone());
        let differences =
            self.conditions.iter().map(|own| own.replace_atoms(&Checked, value_of)).collect::<Result<Vec<_>>>()?;
        if let Some(varying) = differences.iter().position(|own| own.contains(self.time())) {
            return Err(Error::invalid(Message::about(
                "a condition must not depend on the variable, as `{} == 0` does",
                &self.conditions[varying],
            )));
        }
        let is_complex = general.iter().chain(&differences).any(Expr::has_imaginary_unit);
        let constants = Vec::from_iter(self.constants.iter().flat_map(Expr::atoms).cloned());
        let rows = match &differences[..] {
            [] => return Ok(vec![general.to_vec()]),
            _ if is_complex => crate::solve::linear_solutions(&differences, &constants, self.setting)?,
            _ => {
                usual_solutions(&Equations::new([differences, vec![Expr::zero()]].concat())?, &constants, self.setting)?
            }
        };
        let with_constants = |row: &Vec<Expr>| {
            let value_of = |atom: &Atom| constants.iter().position(|own| own == atom).map(|index| row[index].clone());
            general.iter().map(|own| own.replace_atoms(&Checked, value_of)).collect()
        };
        rows.iter().map(with_constants).collect()
    }

    fn is_solved_by(&self, solution: &[Expr]) -> Result<bool> {
        let mut values = Vec::new();
        for (names, function) in self.names.iter().zip(solution) {
            for (order, name) in (0..).zip(names) {
                values.push((name, self.derivative(function, order)?));
            }
        }
        let value_of = |atom: &Atom| values.iter().find(|own| own.0.as_atom() == Some(atom)).map(|own| own.1.clone());
        for difference in &self.differences {
            if !self.setting.is_zero(&difference.replace_atoms(&Checked, value_of)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
