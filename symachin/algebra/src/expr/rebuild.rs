//! How an expression is put together from parts that may be zero in disguise.
//!
//! The constructors see only the form of a part. Whoever brings in new parts says how closely they are looked at:
//! [`Plain`] leaves it at that, and the prover has a way that knows its identities.

use super::{Call, Expr, Result};

pub trait Rebuild: Sync {
    /// Refuses a divisor that is zero for all values of its symbols.
    fn check_divisor(&self, divisor: &Expr) -> Result<()>;

    fn call(&self, call: Call) -> Result<Expr>;

    /// Whether a condition holds, if that is decided.
    fn truth(&self, condition: &Expr) -> Option<bool>;

    fn powi(&self, base: &Expr, exponent: i64) -> Result<Expr> {
        if exponent < 0 && !base.has_operators() {
            self.check_divisor(base)?;
        }
        base.powi(exponent)
    }

    fn pow(&self, base: &Expr, exponent: &Expr) -> Result<Expr> {
        if exponent.atoms().is_empty() && exponent.looks_negative() && !base.has_operators() {
            self.check_divisor(base)?;
        }
        base.pow(exponent)
    }

    fn div(&self, dividend: &Expr, divisor: &Expr) -> Result<Expr> {
        dividend.mul(&self.powi(divisor, -1)?)
    }
}

/// By the constructors alone.
pub struct Plain;

impl Rebuild for Plain {
    fn check_divisor(&self, _: &Expr) -> Result<()> {
        Ok(())
    }

    fn call(&self, call: Call) -> Result<Expr> {
        call.evaluate()
    }

    fn truth(&self, condition: &Expr) -> Option<bool> {
        condition.truth()
    }
}
