//! Comparisons and their connectives, which are 1 or 0.

use symachin_kernel::ball::Real;

use super::Bounds;
use super::Builtin::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::expr::{Builtin, Dimensions, Expr, Notation, Result, Row};

const COMPARISON: Row = Row {
    parameters: &["a", "b"],
    derivative: Row::FLAT,
    dimensions: Dimensions::Compared,
    notation: Notation::Operator,
    ..Row::USUAL
};

const CONNECTIVE: Row = Row { dimensions: Dimensions::Tested, ..COMPARISON };

macro_rules! comparison {
    ($name:literal, $builtin:ident) => {
        Row {
            name: $name,
            exact: |a| compare($builtin, a),
            bounds: Bounds::Rational(|a, _| Ok(compare_bounds($builtin, a))),
            ..COMPARISON
        }
    };
}

pub static LESS: Row = comparison!("<", Less);
pub static LESS_EQUAL: Row = comparison!("<=", LessEqual);
pub static GREATER: Row = comparison!(">", Greater);
pub static GREATER_EQUAL: Row = comparison!(">=", GreaterEqual);
pub static EQUAL: Row = comparison!("==", Equal);
pub static NOT_EQUAL: Row = comparison!("!=", NotEqual);
pub static AND: Row = Row { name: "&&", exact: |a| connect(false, a), ..CONNECTIVE };
pub static OR: Row = Row { name: "||", exact: |a| connect(true, a), ..CONNECTIVE };
pub static NOT: Row = Row {
    name: "!",
    parameters: &["a"],
    exact: |a| Ok(a[0].truth().map(|holds| Expr::from(!holds))),
    bounds: Bounds::Rational(|a, _| Ok(a[0].by_sign(|sign| (sign == 0).into()))),
    ..CONNECTIVE
};

impl From<bool> for Expr {
    fn from(holds: bool) -> Self {
        if holds { Self::one() } else { Self::zero() }
    }
}

impl Builtin {
    /// Whether a comparison holds when left minus right has this sign. `None` for any other function.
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

    pub(crate) fn is_comparison(self) -> bool {
        self.holds_for(0).is_some()
    }
}

pub(super) fn sign_of_difference(both: &[Expr]) -> Result<Option<i64>> {
    if let (Some(a), Some(b)) = (both[0].as_number(), both[1].as_number()) {
        return Ok(Some(a.cmp(&b) as i64));
    }
    Ok(both[0].sub(&both[1])?.constant_sign())
}

fn compare(comparison: Builtin, both: &[Expr]) -> Result<Option<Expr>> {
    if let Some(sign) = sign_of_difference(both)? {
        return Ok(comparison.holds_for(sign).map(Expr::from));
    }
    // A difference that has one sign or is zero decides the comparisons that treat both cases alike.
    match both[0].sub(&both[1])?.weak_sign() {
        Some(sign) if comparison.holds_for(sign) == comparison.holds_for(0) => {
            Ok(comparison.holds_for(0).map(Expr::from))
        }
        _ => Ok(None),
    }
}

fn compare_bounds(comparison: Builtin, both: &[Real]) -> Real {
    both[0].sub(&both[1]).by_sign(|sign| (comparison.holds_for(sign) == Some(true)).into())
}

/// `||` if `decisive` is true, and `&&` if it is false.
fn connect(decisive: bool, both: &[Expr]) -> Result<Option<Expr>> {
    let as_condition = |expr: &Expr| match expr.as_builtin() {
        Some((builtin, _)) if builtin.is_condition() => Ok(expr.clone()),
        _ => NotEqual.call(&[expr.clone(), Expr::zero()]),
    };
    match (both[0].truth(), both[1].truth()) {
        (a, b) if a == Some(decisive) || b == Some(decisive) => Ok(Some(decisive.into())),
        (Some(_), _) => as_condition(&both[1]).map(Some),
        (_, Some(_)) => as_condition(&both[0]).map(Some),
        _ => Ok(None),
    }
}
