//! Terms that have no series, but are smaller than all that is asked for: `x^2 * sin(1/x)` beside `x`.

use super::{Approach, Centre};
use crate::expr::Builtin::{Atan, Cos, Erf, Exp, Log, Sin, Tanh};
use crate::expr::{Atom, Expr, Rational, Result};
use crate::prove::Checked;

/// What stands for a power that is higher than any.
const BEYOND_ALL: i64 = 1 << 40;

impl Approach<'_> {
    /// Less the terms that tend to zero faster than `(x - centre)^degree`. It must have no switches.
    pub(super) fn without_negligible_terms(&mut self, expr: &Expr, degree: i64) -> Result<Expr> {
        if self.up_to(expr, degree + 1).is_ok() {
            return Ok(expr.clone());
        }
        // Away from 0, multiplying out has spread the powers of the distance over many terms.
        let (x, at) = (Expr::from_atom(self.centre.x.clone()), self.centre.at);
        let moved = |expr: &Expr, by: &Expr| {
            let value = x.add(by)?;
            expr.replace_atoms(&Checked, |atom| (atom == self.centre.x).then(|| value.clone()))
        };
        let (around_zero, zero) = (moved(expr, at)?, Expr::zero());
        let mut to_zero = Approach::new(Centre { at: &zero, ..self.centre }, self.side, self.exceptions);
        let mut kept = Vec::new();
        for term in 0..around_zero.term_count() {
            let mut powers = around_zero.factors(term).map(|(atom, exponent)| to_zero.least_power(atom, exponent));
            let power = powers.try_fold(Rational::ZERO, |sum, power| Some(&sum + &power?));
            if power.is_none_or(|power| power <= degree.into()) {
                kept.push(term);
            }
        }
        moved(&around_zero.select(kept)?, &at.neg())
    }

    /// A power of the distance that bounds the factor, up to a constant.
    fn least_power(&mut self, atom: &Atom, exponent: i32) -> Option<Rational> {
        let (base, own) = atom.base_and_exponent();
        let exponent = Rational::from(i64::from(exponent));
        if let (Ok(series), Some(own)) = (self.first_terms(&base), own.as_number()) {
            return Some(&(&own * &exponent) * &series.low.into());
        }
        let (builtin, arguments) = atom.as_builtin().filter(|_| exponent.is_positive())?;
        let argument = self.first_terms(&arguments[0]).ok()?;
        match builtin {
            Sin | Cos | Atan | Tanh | Erf => Some(Rational::ZERO),
            Log => Some(Rational::ratio(-1, BEYOND_ALL)),
            Exp => {
                let lead = argument.coefficient(argument.low).mul(&self.sign_of_power(argument.low, atom, "")).ok()?;
                (argument.low < 0 && lead.constant_sign() == Some(-1)).then(|| BEYOND_ALL.into())
            }
            _ => None,
        }
    }
}
