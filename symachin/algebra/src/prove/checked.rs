//! Building expressions with the prover's help: a part that is zero in disguise counts as zero.

use super::{Verdict, cannot_tell, test_zero, vanishes};
use crate::expr::Builtin::{Abs, And, Atan2, DInvFermi, If, IfElse, InvFermi, Log, Mod, Not, Or, Pow, Sgn, Step};
use crate::expr::{Call, Error, Expr, Function, Rational, Rebuild, Result};

pub struct Checked;

impl Rebuild for Checked {
    fn check_divisor(&self, divisor: &Expr) -> Result<()> {
        // A piecewise divisor may differ from zero only where no point was tried.
        let is_piecewise = || divisor.all_atoms().into_iter().any(|atom| matches!(atom.switch(), Ok(Some(_))));
        match test_zero(divisor)? {
            Verdict::Zero => Err(Error::DivisionByZero),
            Verdict::Unknown(1..) if !is_piecewise() => Err(cannot_tell(divisor, &Rational::ZERO)),
            Verdict::NonZero | Verdict::Unknown(_) => Ok(()),
        }
    }

    fn call(&self, mut call: Call) -> Result<Expr> {
        let Function::Builtin(builtin) = call.function else { return call.evaluate() };
        let arguments = &mut call.arguments[..];
        let tested = match builtin {
            Pow => return self.pow(&arguments[0], &arguments[1]),
            Abs | Sgn | Step | Not | IfElse | If | Log | InvFermi | DInvFermi => &mut arguments[..1],
            And | Or | Atan2 => arguments,
            Mod if !arguments[1].has_operators() => {
                self.check_divisor(&arguments[1])?;
                &mut []
            }
            _ => {
                if arguments.iter().any(|argument| !argument.is_plain())
                    && builtin.switch(arguments)?.is_some_and(|switch| is_hidden_zero(&switch))
                {
                    return builtin.settled(arguments, 0);
                }
                &mut []
            }
        };
        for argument in tested.iter_mut().filter(|argument| is_hidden_zero(argument)) {
            *argument = Expr::zero();
        }
        call.evaluate()
    }

    fn truth(&self, condition: &Expr) -> Option<bool> {
        constant_sign(condition).map(|sign| sign != 0)
    }
}

/// As [`Expr::constant_sign`], and 0 for a constant that is proved to be zero.
pub fn constant_sign(expr: &Expr) -> Option<i64> {
    expr.constant_sign().or_else(|| (expr.is_constant() && vanishes(expr).ok()?).then_some(0))
}

fn is_hidden_zero(expr: &Expr) -> bool {
    expr.is_constant() && !expr.is_plain() && constant_sign(expr) == Some(0)
}

/// Checks what stands below the line in an expression that the constructors made.
pub(crate) fn check_divisors(expr: &Expr) -> Result<()> {
    for (atom, (lowest, _)) in expr.atoms().iter().zip(expr.poly().exponent_ranges()) {
        let (base, exponent) = atom.base_and_exponent();
        if lowest < 0 || (exponent.atoms().is_empty() && exponent.looks_negative()) {
            Checked.check_divisor(&base)?;
        }
    }
    Ok(())
}
