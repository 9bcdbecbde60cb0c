//! Exact values of conditions and of the functions that choose.

use super::Builtin::{self, Abs, Equal, Greater, GreaterEqual, Less, LessEqual, Max, NotEqual};
use crate::error::Result;
use crate::expr::{Expr, Sign};

impl Expr {
    /// As a condition: whether it is not 0, if that is decided.
    pub fn truth(&self) -> Option<bool> {
        self.constant_sign().map(|sign| sign != 0)
    }
}

impl Builtin {
    /// Whether a comparison holds when left minus right has this sign.
    pub(crate) fn holds_for(self, sign: i64) -> Option<bool> {
        match self {
            Less => Some(sign < 0),
            LessEqual => Some(sign <= 0),
            Greater => Some(sign > 0),
            GreaterEqual => Some(sign >= 0),
            Equal => Some(sign == 0),
            NotEqual => Some(sign != 0),
            _ => None,
        }
    }
}

fn sign_of_difference(both: &[Expr]) -> Result<Option<i64>> {
    if let (Some(a), Some(b)) = (both[0].as_number(), both[1].as_number()) {
        return Ok(Some(a.cmp(&b) as i64));
    }
    Ok(both[0].sub(&both[1])?.constant_sign())
}

pub fn compare(comparison: Builtin, both: &[Expr]) -> Result<Option<Expr>> {
    let holds = match sign_of_difference(both)? {
        Some(sign) => comparison.holds_for(sign),
        None => both[0]
            .sub(&both[1])?
            .weak_sign()
            .and_then(|sign| comparison.holds_for(sign))
            .filter(|&holds| comparison.holds_for(0) == Some(holds)),
    };
    Ok(holds.map(|holds| i64::from(holds).into()))
}

/// `||` if `decisive` is true, and `&&` if it is false.
pub fn connect(decisive: bool, both: &[Expr]) -> Result<Option<Expr>> {
    let as_condition = |expr: &Expr| match expr.as_atom().and_then(|atom| atom.as_builtin()) {
        Some((builtin, _)) if builtin.is_condition() => Ok(expr.clone()),
        _ => NotEqual.call(&[expr.clone(), Expr::zero()]),
    };
    match (both[0].truth(), both[1].truth()) {
        (a, b) if a == Some(decisive) || b == Some(decisive) => Ok(Some(i64::from(decisive).into())),
        (Some(_), _) => as_condition(&both[1]).map(Some),
        (_, Some(_)) => as_condition(&both[0]).map(Some),
        _ => Ok(None),
    }
}

pub fn extreme(function: Builtin, both: &[Expr]) -> Result<Option<Expr>> {
    match sign_of_difference(both)? {
        Some(sign) => Ok(Some(both[usize::from((sign < 0) == (function == Max))].clone())),
        None if both[0] > both[1] => function.call(&[both[1].clone(), both[0].clone()]).map(Some),
        None => Ok(None),
    }
}

/// `abs` keeps one atom of unknown sign, or a sum with coprime coefficients and a positive first term.
pub fn abs(x: &Expr) -> Result<Option<Expr>> {
    if let Some(sign) = x.weak_sign().or_else(|| x.constant_sign()) {
        return x.scale(&sign.into()).map(Some);
    }
    if x.term_count() > 1 {
        let content = x.poly().content();
        return if content.is_one() {
            Ok(None)
        } else {
            Abs.of(&x.scale(&content.inverse()?)?)?.scale(&content.abs()).map(Some)
        };
    }
    if x.as_atom().is_some_and(|atom| atom.sign() == Sign::Unknown) {
        return Ok(None);
    }
    let mut factors = vec![x.coefficient(0).abs().into()];
    for (atom, exponent) in x.factors(0) {
        factors.push(match atom.sign() {
            Sign::Unknown if exponent % 2 != 0 => Abs.of(&Expr::from_atom(atom.clone()))?.powi(exponent.into())?,
            _ => Expr::atom_power(atom, exponent)?,
        });
    }
    Expr::product(&factors).map(Some)
}

/// Nothing is lost in a sum of numbers, or of one part.
pub fn compensated_sum(parts: &[Expr]) -> Result<Option<Expr>> {
    let is_plain =
        parts.iter().all(|part| part.atoms().is_empty()) || parts.iter().filter(|part| !part.is_zero()).count() < 2;
    is_plain.then(|| Expr::sum(parts)).transpose()
}
