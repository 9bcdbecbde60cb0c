//! Sums that are held together.

use symachin_kernel::ball::Real;

use super::Bounds;
use crate::expr::{Dimensions, Expr, Notation, Result, Row};

const SUM: Bounds = Bounds::Rational(|parts, _| Ok(parts.iter().fold(Real::ZERO, |sum, part| sum.add(part))));

const COMPENSATED: Row =
    Row { exact: compensated_sum, opened: Some(Expr::sum), bounds: SUM, dimensions: Dimensions::Shared, ..Row::USUAL };

pub static KAHAN3: Row = Row {
    name: "kahan3",
    parameters: &["a", "b", "c"],
    summary: "`a + b + c`, compensated when it is evaluated in floats.",
    ..COMPENSATED
};

pub static KAHAN4: Row = Row {
    name: "kahan4",
    parameters: &["a", "b", "c", "d"],
    summary: "`a + b + c + d`, compensated when it is evaluated in floats.",
    ..COMPENSATED
};

pub static DOT2D: Row = Row {
    name: "dot2d",
    parameters: &["ax", "ay", "bx", "by"],
    summary: "`ax*bx + ay*by`.",
    exact: |a| a[0].mul(&a[2])?.add(&a[1].mul(&a[3])?).map(Some),
    dimensions: Dimensions::Rewritten,
    ..Row::USUAL
};

pub static KEEP: Row = Row {
    name: "keep",
    parameters: &["E"],
    summary: "`E` as one factor, which is not multiplied out and is evaluated once.",
    exact: |a| Ok(a[0].as_number().map(Expr::from)),
    opened: Some(Expr::sum),
    bounds: SUM,
    dimensions: Dimensions::Shared,
    notation: Notation::Fenced("(", ")"),
    ..Row::USUAL
};

/// Nothing is lost in a sum of numbers, or of one part.
fn compensated_sum(parts: &[Expr]) -> Result<Option<Expr>> {
    let are_numbers = parts.iter().all(|part| part.atoms().is_empty());
    let is_one_part = parts.iter().filter(|part| !part.is_zero()).count() < 2;
    if are_numbers || is_one_part { Expr::sum(parts).map(Some) } else { Ok(None) }
}
