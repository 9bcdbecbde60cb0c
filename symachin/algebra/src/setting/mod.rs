//! What analysis knows of its symbols, and the questions that it asks of that.

mod cases;
mod results;

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use symachin_kernel::meter;

use crate::expr::Builtin::{self, Greater, GreaterEqual, IfElse, NotEqual};
use crate::expr::{Atom, Error, Expr, Formula, Kind, Positivity, Rational, Result};
use crate::facts::Facts;
use crate::fraction::{factored, reduced};
use crate::prove::{self, Domain};
pub use cases::{Problem, Rows};
pub use results::{merged_logarithms, with_prime_logarithms};

#[derive(Clone, Default)]
pub struct Setting {
    facts: Arc<Facts>,
    known: Arc<Mutex<HashMap<Expr, bool>>>,
    /// What has been taken not to be 0. Settings that are made from this one share the list.
    doubts: Arc<Mutex<Vec<Expr>>>,
}

/// The result of a way that may not work, within a budget. Only a limit that the user set, or Ctrl-C, is an error.
pub fn attempt<T>(budget: u64, way: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
    let outcome = meter::if_affordable(budget, way).map_or(Ok(None), or_none);
    // The budget around it may be used up now.
    meter::spend(1)?;
    outcome
}

/// A way that fails is not taken.
pub fn or_none<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    outcome.or_else(|error| if error.is_abort() { Err(error) } else { Ok(None) })
}

/// As [`attempt`], but a way that finds a divergence, or a sign to ask for, has found something.
pub fn searching<T>(budget: u64, way: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
    let outcome = attempt(budget, || match way() {
        Err(error @ (Error::Diverges(_) | Error::OpenSign(_))) => Ok(Some(Err(error))),
        other => other.map(|found| found.map(Ok)),
    });
    outcome?.transpose()
}

impl Setting {
    pub fn new(facts: Arc<Facts>) -> Self {
        Self { facts, known: Arc::default(), doubts: Arc::default() }
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn changed(&self, change: impl FnOnce(&mut Facts)) -> Self {
        let mut facts = Facts::clone(&self.facts);
        change(&mut facts);
        Self { facts: facts.into(), known: Arc::default(), doubts: self.doubts.clone() }
    }

    /// With a variable free to take any value. What its facts imply of other symbols is kept.
    pub fn freeing(&self, x: &Atom) -> Result<Self> {
        Ok(if self.facts.mention(x) { self.changed_to(self.facts.freeing(x)?) } else { self.clone() })
    }

    fn changed_to(&self, facts: Facts) -> Self {
        self.changed(|own| *own = facts)
    }

    /// Where these all have a value.
    pub fn within<'a>(&self, edges: impl IntoIterator<Item = &'a crate::expr::Edge>) -> Result<Self> {
        let conditions = edges.into_iter().map(|edge| edge.condition()).collect::<Result<Vec<_>>>()?;
        Ok(self.changed(|facts| conditions.iter().for_each(|condition| facts.assume(condition))))
    }

    /// Rising. It is an error if the order is open. Of equal ones, the first is kept.
    pub fn sorted(&self, values: &[Expr]) -> Result<Vec<Expr>> {
        let mut sorted = Vec::<Expr>::new();
        'values: for value in values {
            let (mut low, mut high) = (0, sorted.len());
            while low < high {
                let middle = low.midpoint(high);
                match self.required_sign(&reduced(&value.sub(&sorted[middle])?)?)? {
                    0 => continue 'values,
                    ..0 => high = middle,
                    _ => low = middle + 1,
                }
            }
            sorted.insert(low, value.clone());
        }
        Ok(sorted)
    }

    pub fn assuming(&self, condition: &Expr) -> Self {
        self.changed(|facts| facts.assume(condition))
    }

    pub fn with_positive(&self, value: &Expr) -> Result<Self> {
        Ok(self.assuming(&Greater.between(value, 0)?))
    }

    pub fn follows(&self, condition: &Expr) -> Result<bool> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&holds) = known().get(condition) {
            return Ok(holds);
        }
        let holds = self.facts.conditions.contains(condition) || prove::follows(condition, &self.facts)?;
        known().insert(condition.clone(), holds);
        Ok(holds)
    }

    /// Whether the comparison of the value with 0 holds.
    pub fn compares(&self, comparison: Builtin, value: &Expr) -> Result<bool> {
        match self.evident_sign(value)? {
            Some(sign) => Ok(comparison.holds_for(sign) == Some(true)),
            None => self.follows(&comparison.between(value, 0)?),
        }
    }

    pub fn is_never_zero(&self, value: &Expr) -> Result<bool> {
        self.compares(NotEqual, value)
    }

    /// The sign that it has wherever it has a value.
    pub fn sign(&self, value: &Expr) -> Result<Option<i64>> {
        if let Some(sign) = self.evident_sign(value)? {
            return Ok(Some(sign));
        }
        for sign in [1, -1] {
            if self.compares(Greater, &value.scale(&sign.into())?)? {
                return Ok(Some(sign));
            }
        }
        Ok(self.is_zero(value)?.then_some(0))
    }

    /// The sign that it has wherever it is not 0.
    pub fn weak_sign(&self, value: &Expr) -> Result<Option<i64>> {
        for sign in [1, -1] {
            if self.compares(GreaterEqual, &value.scale(&sign.into())?)? {
                return Ok(Some(sign));
            }
        }
        Ok(None)
    }

    /// From the form, and the symbols that are said to be positive.
    fn evident_sign(&self, value: &Expr) -> Result<Option<i64>> {
        if let Some(sign) = value.constant_sign() {
            return Ok(Some(sign));
        }
        for atom in value.atoms().iter().filter(|atom| atom.positivity() != Positivity::Positive) {
            let is_positive = match atom.kind() {
                Kind::Sum(base) | Kind::Power { base, .. } => self.evident_sign(base)? == Some(1),
                _ => self.facts.conditions.contains(&Greater.between(Expr::from_atom(atom.clone()), 0)?),
            };
            if !is_positive {
                return Ok(None);
            }
        }
        let sign = value.coefficient(0).signum();
        Ok((0..value.term_count()).all(|term| value.coefficient(term).signum() == sign).then_some(sign))
    }

    /// True only if there is a proof.
    pub fn is_zero(&self, value: &Expr) -> Result<bool> {
        let mut domain = Domain::default();
        domain.require_value(value);
        prove::holds(value, &domain, &self.facts)
    }

    pub fn refined(&self, expr: &Expr) -> Result<Expr> {
        prove::refined(expr, &self.facts)
    }

    /// `ifelse` on the sign of a value, unless the facts settle that. `branch` takes 1 or -1; the latter serves at 0.
    pub fn by_sign(&self, value: &Expr, branch: impl Fn(&Self, i64) -> Result<Option<Expr>>) -> Result<Option<Expr>> {
        if let Some(sign) = self.weak_sign(value)? {
            return branch(self, sign);
        }
        let value = self.with_sign_of(value)?;
        let Some(above) = branch(&self.with_positive(&value)?, 1)? else { return Ok(None) };
        let Some(below) = branch(&self.with_positive(&value.neg())?, -1)? else { return Ok(None) };
        IfElse.call(&[Greater.between(value, 0)?, above, below]).map(Some)
    }

    /// A short polynomial that has the sign of the value, wherever that is not 0.
    pub fn with_sign_of(&self, value: &Expr) -> Result<Expr> {
        let product = factored(value)?;
        if product.term.is_zero() {
            return Ok(product.term);
        }
        let mut short = Expr::from(product.term.coefficient(0).signum());
        let atoms = product.term.factors(0).map(|(atom, count)| (Expr::from_atom(atom.clone()), count));
        for (factor, _) in atoms.chain(product.powers.iter().cloned()).filter(|power| power.1 % 2 != 0) {
            let factor = factor
                .as_atom()
                .and_then(|own| own.argument_of(Builtin::Log))
                .map_or(Ok(factor.clone()), |own| (own - 1).value())?;
            short = short.mul(&self.weak_sign(&factor)?.map_or(factor, Expr::from))?;
        }
        Ok(short)
    }

    /// A short real number whose power of this degree is the value. For an even degree its sign is left open,
    /// and the value must not be negative.
    pub fn some_root(&self, value: &Expr, degree: i32) -> Result<Expr> {
        let product = factored(&reduced(value)?)?;
        if product.term.is_zero() {
            return Ok(product.term);
        }
        let (number, exponent) = (product.term.coefficient(0), Rational::ratio(1, degree.into()));
        let (mut outside, mut inside) = (Formula::of(number.abs()).pow(exponent.clone()), Formula::of(number.signum()));
        let atoms = product.term.factors(0).map(|(atom, count)| (Expr::from_atom(atom.clone()), count));
        for (factor, count) in atoms.chain(product.powers.iter().cloned()) {
            let (whole, rest) = (i64::from(count.div_euclid(degree)), i64::from(count.rem_euclid(degree)));
            outside = outside * factor.to(whole);
            match if rest == 0 { Some(1) } else { self.weak_sign(&factor)? } {
                Some(sign) => {
                    outside = outside * (factor * sign).pow(&exponent * &rest.into());
                    inside = inside * Formula::of(sign).pow(rest);
                }
                None => inside = inside * factor.to(rest),
            }
        }
        let inside = inside.value()?;
        let root = match degree % 2 {
            0 => inside.to(exponent),
            _ => Builtin::Sgn.at(&inside) * Builtin::Abs.at(&inside).pow(exponent),
        };
        (outside * root).value()
    }
}
