//! The functions of statistics and of transport: those of Gauss, Bernoulli, and Fermi and Dirac.

use symachin_kernel::ball::{bernoulli, error_function, fermi};

use super::Builtin::{B, DErf, DErfc, DFermi, DInvFermi, Erf, Exp, Fermi, InvFermi};
use super::row::{one_at_zero, zero_at_zero};
use super::{Bounds, Parity};
use crate::expr::{Atom, Builtin, Call, Expr, Float, Function, Result, Row};
use crate::special;

pub static ERF: Row = Row {
    name: "erf",
    summary: "The error function.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| DErf.call(a)),
    bounds: Bounds::Unary(error_function::erf),
    float: Float::Unary(special::erf),
    ..Row::USUAL
};

pub static ERFC: Row = Row {
    name: "erfc",
    summary: "`1 - erf(x)`, with all its digits far to the right.",
    exact: one_at_zero,
    derivative: Some(|a, _| DErfc.call(a)),
    opened: Some(|a| Expr::one().sub(&Erf.call(a)?)),
    bounds: Bounds::Unary(error_function::erfc),
    float: Float::Unary(special::erfc),
    ..Row::USUAL
};

pub static ERF_SLOPE: Row = Row {
    name: "derfdx",
    summary: "The derivative of `erf`.",
    exact: |a| Exp.of(&a[0].powi(2)?.neg())?.scale(&2.into())?.div(&Expr::pi().sqrt()?).map(Some),
    ..Row::USUAL
};

pub static ERFC_SLOPE: Row = Row {
    name: "derfcdx",
    summary: "The derivative of `erfc`.",
    exact: |a| Ok(Some(DErf.call(a)?.neg())),
    ..Row::USUAL
};

pub static BERNOULLI: Row = Row {
    name: "B",
    summary: "The Bernoulli function `x/(exp(x) - 1)`, which is 1 at 0.",
    bounds: Bounds::Derived(bernoulli::function),
    float: Float::Derived(special::bernoulli),
    ..Row::USUAL
};

pub static BERNOULLI_SLOPE: Row = Row {
    name: "dBdx",
    summary: "The derivative of `B`. Higher ones are `partial(B(x), n)`.",
    exact: |a| first_derivative(B, a),
    ..Row::USUAL
};

pub static FERMI: Row = Row {
    name: "Fermi",
    summary: "The Fermi-Dirac integral of order 1/2, scaled to tend to `exp(x)` far left.",
    exact: |a| Ok(a[0].as_atom().and_then(|atom| atom.argument_of(InvFermi)).cloned()),
    bounds: Bounds::Derived(fermi::fermi),
    float: Float::Derived(special::fermi),
    ..Row::USUAL
};

pub static FERMI_SLOPE: Row = Row {
    name: "dFermidx",
    summary: "The derivative of `Fermi`. Higher ones are `partial(Fermi(x), n)`.",
    exact: |a| first_derivative(Fermi, a),
    ..Row::USUAL
};

pub static INVERSE_FERMI: Row = Row {
    name: "InvFermi",
    summary: "The inverse of `Fermi`, for positive `x`.",
    exact: inverse_fermi,
    derivative: Some(|a, _| DInvFermi.call(a)),
    bounds: Bounds::Unary(fermi::inverse_fermi),
    float: Float::Unary(special::inverse_fermi),
    ..Row::USUAL
};

pub static INVERSE_FERMI_SLOPE: Row =
    Row { name: "dInvFermidx", summary: "The derivative of `InvFermi`.", exact: inverse_fermi_slope, ..Row::USUAL };

fn first_derivative(builtin: Builtin, arguments: &[Expr]) -> Result<Option<Expr>> {
    Call::builtin(builtin, arguments.to_vec()).differentiated(0, 1)?.evaluate().map(Some)
}

/// `Fermi` rises from 0 without bound, so its inverse undoes it everywhere.
fn inverse_fermi(arguments: &[Expr]) -> Result<Option<Expr>> {
    if let Some(..=0) = arguments[0].constant_sign() {
        return Err(InvFermi.undefined_at(arguments));
    }
    match arguments[0].as_atom().and_then(Atom::as_call) {
        Some(call) if call.function == Function::Builtin(Fermi) && call.order() == 0 => {
            Ok(Some(call.arguments[0].clone()))
        }
        _ => Ok(None),
    }
}

fn inverse_fermi_slope(arguments: &[Expr]) -> Result<Option<Expr>> {
    if let Some(..=0) = arguments[0].constant_sign() {
        return Err(DInvFermi.undefined_at(arguments));
    }
    DFermi.of(&InvFermi.call(arguments)?)?.powi(-1).map(Some)
}
