//! Where the sides of a claim have a value as they are written. Their normal forms may have one at more points.

use crate::expr::Builtin::{Greater, GreaterEqual, Keep, Log, NotEqual, Pow};
use crate::expr::{Builtin, Call, Enclosure, Expr, Function, Kind, Rational, Result};

/// Of the conditions, only so many take part in a proof, since each may split it into cases.
const MOST_CONDITIONS: usize = 4;

/// The points at which some calls all have a value.
#[derive(Clone, Default)]
pub struct Domain {
    calls: Vec<Call>,
    is_too_small: bool,
}

impl Domain {
    pub fn require_call(&mut self, call: &Call) {
        let is_total = match (&call.function, &call.arguments[..]) {
            (Function::Builtin(Builtin::Sqrt), [x]) => {
                return self.require_call(&Call::builtin(Pow, vec![x.clone(), Rational::HALF.into()]));
            }
            (Function::Builtin(Pow), [_, exponent]) => exponent.as_integer().is_some_and(|whole| whole >= 0),
            (Function::Builtin(builtin), _) => builtin.is_lazy(),
            (Function::User(_) | Function::Operator(_) | Function::Binder(_), _) => true,
        };
        let is_numeric = !call.arguments.iter().any(Expr::has_operators);
        if !is_total && call.arguments.iter().any(Expr::has_imaginary_unit) {
            let parts = call.arguments.iter().flat_map(|own| own.real_and_imaginary()).flatten();
            return parts.for_each(|part| self.require_value(&part));
        }
        if !is_total && is_numeric && !call.arguments.iter().all(Expr::is_constant) {
            self.calls.push(call.clone());
        }
    }

    pub fn require_value(&mut self, expr: &Expr) {
        self.require_call(&Call::builtin(Keep, vec![expr.clone()]));
    }

    pub fn require_divisor(&mut self, divisor: &Expr) {
        self.require_call(&Call::builtin(Pow, vec![divisor.clone(), (-1).into()]));
    }

    /// Each has a value throughout the domain.
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    pub fn extend(&mut self, other: &Self) {
        self.calls.extend(other.calls.iter().cloned());
        self.is_too_small |= other.is_too_small;
    }

    /// Notes that the claim is made at further points too, as one entry of a list is where another has no value.
    pub fn mark_as_too_small(&mut self) {
        self.is_too_small = true;
    }

    /// Those that have a value wherever the claim is made.
    pub(super) fn sure_calls(&self) -> &[Call] {
        if self.is_too_small { &[] } else { &self.calls }
    }

    pub(super) fn is_exact(&self) -> bool {
        !self.is_too_small && !self.calls.is_empty()
    }

    pub(super) fn arguments(&self) -> impl Iterator<Item = &Expr> {
        self.calls.iter().flat_map(|call| &call.arguments)
    }

    /// True only if that is sure.
    pub(super) fn holds(&self, enclosure: &mut Enclosure<'_>) -> Result<bool> {
        for call in &self.calls {
            if !enclosure.call(call)?.is_known() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An expression that equals this one in the domain, and is zero at some points outside.
    pub(super) fn restrict(&self, expr: &Expr) -> Result<Expr> {
        let mut conditions = Vec::new();
        for call in &self.calls {
            gather_conditions(call, &mut conditions)?;
        }
        let is_relevant = |condition: &Expr| condition.symbols().into_iter().any(|symbol| expr.contains(symbol));
        let mut restricted = expr.clone();
        for condition in conditions.into_iter().filter(is_relevant).take(MOST_CONDITIONS) {
            restricted = Builtin::If.call(&[condition, restricted])?;
        }
        Ok(restricted)
    }
}

/// Conditions that hold wherever the call has a value.
fn gather_conditions(call: &Call, conditions: &mut Vec<Expr>) -> Result<()> {
    let (comparison, compared) = match (&call.function, &call.arguments[..]) {
        (Function::Builtin(Log), [x]) => (Greater, x),
        (Function::Builtin(Pow), [base, exponent]) => match exponent.as_number() {
            Some(number) if number.is_integer() => (NotEqual, base),
            Some(number) => (if number.is_negative() { Greater } else { GreaterEqual }, base),
            None => return Ok(()),
        },
        (Function::Builtin(Keep), [value]) => {
            for (atom, (lowest, _)) in value.atoms().iter().zip(value.poly().exponent_ranges()) {
                let (base, exponent) = atom.base_and_exponent();
                match atom.kind() {
                    Kind::Power { .. } => gather_conditions(&Call::builtin(Pow, vec![base, exponent]), conditions)?,
                    Kind::Call(call) if atom.argument_of(Log).is_some() => gather_conditions(call, conditions)?,
                    _ if lowest < 0 => gather_conditions(&Call::builtin(Pow, vec![base, (-1).into()]), conditions)?,
                    _ => {}
                }
            }
            return Ok(());
        }
        _ => return Ok(()),
    };
    let condition = comparison.call(&[compared.clone(), Expr::zero()])?;
    if !conditions.contains(&condition) {
        conditions.push(condition);
    }
    Ok(())
}
