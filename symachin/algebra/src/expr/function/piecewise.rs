//! The functions that choose between formulas, or jump.

use std::sync::LazyLock;

use super::Builtin::{Abs, And, Floor, IfElse, Max, Min, Not, Or, Pow, Sgn, Step};
use super::conditions::sign_of_difference;
use super::{Bounds, Parity};
use crate::expr::{Atom, Builtin, Call, Dimensions, Expr, Float, Kind, Notation, Positivity, Result, Row};
use crate::special;

pub static ABS: Row = Row {
    name: "abs",
    summary: "The absolute value.",
    exact: |a| abs(&a[0]),
    derivative: Some(|a, _| Sgn.call(a)),
    bounds: Bounds::Rational(|a, _| Ok(a[0].abs())),
    float: Float::Unary(f64::abs),
    dimensions: Dimensions::Shared,
    notation: Notation::Fenced("|", "|"),
    ..Row::USUAL
};

pub static SGN: Row = Row {
    name: "sgn",
    summary: "The sign: 1, -1, or 0 at 0.",
    exact: |a| Ok(a[0].constant_sign().map(Expr::from)),
    parity: Parity::Odd,
    derivative: Row::FLAT,
    bounds: Bounds::Rational(|a, _| Ok(a[0].by_sign(|sign| sign))),
    dimensions: Dimensions::Tested,
    ..Row::USUAL
};

pub static STEP: Row = Row {
    name: "step",
    summary: "1 from 0 up, and 0 below.",
    exact: |a| Ok(a[0].constant_sign().map(|sign| Expr::from(sign >= 0))),
    derivative: Row::FLAT,
    bounds: Bounds::Rational(|a, _| Ok(a[0].by_sign(|sign| (sign >= 0).into()))),
    dimensions: Dimensions::Tested,
    ..Row::USUAL
};

pub static MIN: Row = Row {
    name: "min",
    parameters: &["x", "y"],
    summary: "The smaller; it takes more than two arguments too.",
    exact: |a| extreme(Min, a),
    bounds: Bounds::Rational(|a, precision| Ok(a[0].neg().max(&a[1].neg(), precision).neg())),
    float: Float::Binary(f64::min),
    dimensions: Dimensions::Shared,
    ..Row::USUAL
};

pub static MAX: Row = Row {
    name: "max",
    parameters: &["x", "y"],
    summary: "The larger; it takes more than two arguments too.",
    exact: |a| extreme(Max, a),
    bounds: Bounds::Rational(|a, precision| Ok(a[0].max(&a[1], precision))),
    float: Float::Binary(f64::max),
    dimensions: Dimensions::Shared,
    ..Row::USUAL
};

pub static IF_ELSE: Row = Row {
    name: "ifelse",
    parameters: &["c", "a", "b"],
    summary: "`a` where `c` is not 0, else `b`. The branch not taken is not evaluated.",
    exact: |a| Ok(if_else(&a[0], &a[1], &a[2])),
    dimensions: Dimensions::Chosen,
    ..Row::USUAL
};

pub static IF: Row = Row {
    name: "if",
    parameters: &["c", "a"],
    summary: "`ifelse(c, a, 0)`.",
    exact: |a| IfElse.call(&[a[0].clone(), a[1].clone(), Expr::zero()]).map(Some),
    dimensions: Dimensions::Chosen,
    ..Row::USUAL
};

pub static MOD: Row = Row {
    name: "mod",
    parameters: &["a", "b"],
    summary: "`a - b*floor(a/b)`, which has the sign of `b`.",
    exact: |a| modulo(&a[0], &a[1]),
    derivative: Some(|a, index| if index == 0 { Ok(Expr::one()) } else { Ok(Floor.of(&a[0].div(&a[1])?)?.neg()) }),
    opened: Some(|a| a[0].sub(&a[1].mul(&Floor.of(&a[0].div(&a[1])?)?)?)),
    bounds: Bounds::Rational(|a, precision| Ok(a[0].sub(&a[0].div(&a[1], precision)?.floor()?.mul(&a[1], precision)?))),
    float: Float::Binary(special::modulo),
    dimensions: Dimensions::Shared,
    ..Row::USUAL
};

pub static FLOOR: Row = Row {
    name: "floor",
    summary: "The largest whole number that is not above `x`.",
    exact: |a| floor(&a[0]),
    derivative: Row::FLAT,
    bounds: Bounds::Rational(|a, _| a[0].floor()),
    float: Float::Unary(f64::floor),
    notation: Notation::Fenced("⌊", "⌋"),
    ..Row::USUAL
};

impl Expr {
    /// What stands for a branch that has no value, and only there: `0^-1`, held as it is.
    pub fn undefined() -> Self {
        static UNDEFINED: LazyLock<Expr> = LazyLock::new(|| {
            Expr::from_atom(Atom::named(Kind::Call(Call::builtin(Pow, vec![Expr::zero(), (-1).into()]))))
        });
        UNDEFINED.clone()
    }

    pub fn is_undefined(&self) -> bool {
        self.as_atom().is_some_and(Atom::is_undefined)
    }
}

impl Atom {
    pub fn is_undefined(&self) -> bool {
        matches!(self.as_builtin(), Some((Pow, [_, exponent])) if exponent.atoms().is_empty())
    }

    /// See [`Builtin::switch`].
    pub(crate) fn switch(&self) -> Result<Option<Expr>> {
        match self.as_builtin() {
            Some((builtin, arguments)) if !self.is_undefined() => builtin.switch(arguments),
            _ => Ok(None),
        }
    }
}

impl Builtin {
    /// Whether it has jumps between points at which it has a value.
    pub(crate) fn may_jump(self) -> bool {
        self.is_condition() || matches!(self, Sgn | Step | IfElse | Floor | Pow | Self::Mod | Self::Atan2)
    }

    /// Whether a call tells a positive switch from a negative one.
    pub(crate) fn sees_the_sign(self) -> bool {
        !self.is_lazy() && !matches!(self, Self::Equal | Self::NotEqual | Not)
    }
    /// The quantity whose sign settles a call, or the first argument of one. `None` if the function has none.
    pub(crate) fn switch(self, arguments: &[Expr]) -> Result<Option<Expr>> {
        match self {
            Abs | Sgn | Step | Not | IfElse | And | Or => Ok(Some(arguments[0].clone())),
            Pow if arguments[0].is_zero() => Ok(Some(arguments[1].clone())),
            _ if self.is_comparison() || matches!(self, Min | Max) => arguments[0].sub(&arguments[1]).map(Some),
            _ => Ok(None),
        }
    }

    /// The value of a call whose switch has this sign.
    pub(crate) fn settled(self, arguments: &[Expr], sign: i64) -> Result<Expr> {
        match (self, self.holds_for(sign)) {
            (_, Some(holds)) => Ok(holds.into()),
            (Abs, _) => arguments[0].scale(&sign.into()),
            (Pow, _) => Expr::zero().powi(sign),
            (Min | Max, _) => Ok(arguments[usize::from((sign < 0) == (self == Max))].clone()),
            _ => self.call(&[&[sign.into()], &arguments[1..]].concat()),
        }
    }
}

fn if_else(condition: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
    match condition.truth() {
        Some(true) => Some(then.clone()),
        Some(false) => Some(otherwise.clone()),
        None => (then == otherwise).then(|| then.clone()),
    }
}

/// The arguments that stay are in the order of expressions.
fn extreme(function: Builtin, both: &[Expr]) -> Result<Option<Expr>> {
    match sign_of_difference(both)? {
        Some(sign) => function.settled(both, sign).map(Some),
        None if both[0] > both[1] => function.call(&[both[1].clone(), both[0].clone()]).map(Some),
        None => Ok(None),
    }
}

/// `abs` keeps one atom of unknown sign, or a sum with coprime coefficients and a positive first term.
fn abs(x: &Expr) -> Result<Option<Expr>> {
    if let Some(sign) = x.weak_sign().or_else(|| x.constant_sign()) {
        return x.scale(&sign.into()).map(Some);
    }
    if x.term_count() > 1 {
        let content = x.poly().content();
        if content.is_one() {
            return Ok(None);
        }
        return Abs.of(&x.scale(&content.inverse()?)?)?.scale(&content.abs()).map(Some);
    }
    if x.as_atom().is_some_and(|atom| atom.positivity() == Positivity::Unknown) {
        return Ok(None);
    }
    let mut factors = vec![x.coefficient(0).abs().into()];
    for (atom, exponent) in x.factors(0) {
        let may_be_negative = atom.positivity() == Positivity::Unknown && exponent % 2 != 0;
        factors.push(if may_be_negative {
            Abs.of(&Expr::from_atom(atom.clone()))?.powi(exponent.into())?
        } else {
            Expr::atom_power(atom, exponent)?
        });
    }
    Expr::product(&factors).map(Some)
}

/// A whole number that is added leaves the call.
fn floor(x: &Expr) -> Result<Option<Expr>> {
    let whole = Expr::from(x.constant_term().floor());
    if x.atoms().is_empty() {
        return Ok(Some(whole));
    }
    if !whole.is_zero() {
        return Floor.of(&x.sub(&whole)?)?.add(&whole).map(Some);
    }
    Ok(x.constant_floor().map(Expr::from))
}

fn modulo(a: &Expr, b: &Expr) -> Result<Option<Expr>> {
    let times = Floor.of(&a.div(b)?)?;
    if times.atoms().is_empty() { a.sub(&b.mul(&times)?).map(Some) } else { Ok(None) }
}
