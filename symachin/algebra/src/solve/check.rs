//! Which candidates are solutions.

use std::cmp::Ordering;

use super::Equations;
use crate::expr::Builtin::{Equal, Floor, Not};
use crate::expr::{Atom, Enclosure, Error, Expr, Message, PRECISIONS, Point, Result};
use crate::fraction::reduced;
use crate::prove::Checked;
use crate::setting::{Rows, Setting};

struct Candidate<'a> {
    values: &'a [Expr],
    unknowns: &'a [Atom],
    /// Where the values are real, with nothing said of the unknowns that they replace.
    setting: Setting,
}

/// In order, and each once.
pub(super) fn true_ones(candidates: Rows, equations: &Equations, unknowns: &[Atom], setting: &Setting) -> Result<Rows> {
    let mut rows = Rows::new();
    for values in candidates {
        match is_solution(&values, equations, unknowns, setting) {
            Err(error) if error.is_undefined() => {}
            Err(error) => return Err(error),
            Ok(false) => {}
            Ok(true) => insert(&mut rows, values, setting)?,
        }
    }
    Ok(rows)
}

fn insert(rows: &mut Rows, row: Vec<Expr>, setting: &Setting) -> Result<()> {
    let orders = rows.iter().map(|other| order(&row, other, setting)).collect::<Result<Vec<_>>>()?;
    if !orders.contains(&Some(Ordering::Equal)) {
        rows.insert(orders.iter().position(|own| *own == Some(Ordering::Less)).unwrap_or(rows.len()), row);
    }
    Ok(())
}

pub(super) fn order(a: &[Expr], b: &[Expr], setting: &Setting) -> Result<Option<Ordering>> {
    for (a, b) in a.iter().zip(b) {
        let gap = reduced(&a.sub(b)?)?;
        match if let Some(sign) = setting.sign(&gap)? { Some(sign) } else { setting.weak_sign(&gap)? } {
            Some(0) => {}
            sign => return Ok(sign.map(|sign| sign.cmp(&0))),
        }
    }
    Ok(Some(Ordering::Equal))
}

fn is_solution(values: &[Expr], equations: &Equations, unknowns: &[Atom], setting: &Setting) -> Result<bool> {
    let fixed = Vec::from_iter(
        unknowns.iter().zip(values).filter(|(unknown, value)| value.as_atom() != Some(unknown)).map(|own| own.0),
    );
    let mut own = fixed.iter().try_fold(setting.clone(), |setting, unknown| setting.freeing(unknown))?;
    for value in values {
        require_real(value)?;
        let edges = value.edges()?;
        for edge in &edges {
            if own.follows(&Not.of(&edge.condition()?)?)? {
                return Ok(false);
            }
        }
        own = own.within(&edges)?;
    }
    let candidate = Candidate { values, unknowns, setting: own };

    let facts = setting.facts();
    let mut conditions = Vec::from_iter(
        facts.conditions.iter().filter(|own| fixed.iter().any(|unknown| own.contains(unknown))).cloned(),
    );
    conditions.extend(equations.edges.iter().map(|edge| edge.condition()).collect::<Result<Vec<_>>>()?);
    for unknown in fixed.iter().filter(|unknown| facts.integers.contains(unknown)) {
        let unknown = Expr::from_atom((*unknown).clone());
        conditions.push(Equal.between(Floor.at(&unknown), &unknown)?);
    }
    // One sure failure makes any doubt about the others idle.
    let tests = conditions
        .iter()
        .map(|own| candidate.meets(own))
        .chain(equations.differences.iter().map(|own| candidate.solves(own)));
    let mut doubt = None;
    for test in tests {
        match test {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) if error.is_abort() || error.is_undefined() => return Err(error),
            Err(error) => doubt = doubt.or(Some(error)),
        }
    }
    doubt.map_or(Ok(true), Err)
}

fn require_real(value: &Expr) -> Result<()> {
    if value.is_constant() { Enclosure::new(Point::NOWHERE, PRECISIONS[0]).expr(value).map(drop) } else { Ok(()) }
}

impl Candidate<'_> {
    fn at(&self, expr: &Expr) -> Result<Expr> {
        let value_of =
            |atom: &Atom| self.unknowns.iter().position(|own| own == atom).map(|index| self.values[index].clone());
        let value = expr.replace_atoms(&Checked, value_of)?;
        require_real(&value)?;
        self.setting.refined(&value)
    }

    fn has_free_unknowns(&self, expr: &Expr) -> bool {
        self.unknowns.iter().any(|unknown| expr.contains(unknown))
    }

    /// A family of solutions meets it unless no member does.
    fn meets(&self, condition: &Expr) -> Result<bool> {
        let condition = self.at(condition)?;
        if self.has_free_unknowns(&condition) {
            Ok(!self.setting.follows(&Not.of(&condition)?)?)
        } else {
            self.setting.is_true(&condition)
        }
    }

    fn solves(&self, difference: &Expr) -> Result<bool> {
        let rest = self.at(difference)?;
        if let Some(sign) = rest.constant_sign() {
            return Ok(sign == 0);
        }
        if self.setting.is_zero(&rest)? {
            return Ok(true);
        }
        if self.setting.is_never_zero(&rest)? {
            return Ok(false);
        }
        if let Some(switch) =
            rest.all_atoms().into_iter().rev().find_map(|atom| atom.switch().ok()?).filter(|own| !own.is_constant())
        {
            return Err(self.setting.open_sign(&switch)?);
        }
        let is_algebraic =
            rest.all_atoms().iter().all(|atom| atom.is_name() || matches!(atom.kind(), crate::expr::Kind::Sum(_)));
        if is_algebraic && !self.has_free_unknowns(&rest) {
            self.setting.take_as_nonzero(&rest);
            return Ok(false);
        }
        let text = "`solve` could not tell whether `{}` is a solution; facts about its symbols may help";
        Err(Error::invalid(Message::about(text, &self.values[0])))
    }
}
