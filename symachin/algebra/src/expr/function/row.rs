//! What is said of each built-in function.

use symachin_kernel::ball::{Ball, Real};
use symachin_kernel::error as kernel;

use crate::expr::{Expr, Result};

type Formula = fn(&[Expr]) -> Result<Expr>;
type Partial = fn(&[Expr], usize) -> Result<Expr>;

/// All that is known of one built-in. Its functions take the arguments of a call.
pub struct Row {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub summary: &'static str,
    /// The value, where it has a simpler form than the call.
    pub exact: fn(&[Expr]) -> Result<Option<Expr>>,
    pub parity: Parity,
    /// The derivative by one argument. Without one, derivatives stay as calls with orders.
    pub derivative: Option<Partial>,
    /// The same function in terms of others, for proofs. It has a value wherever the function has.
    pub opened: Option<Formula>,
    pub bounds: Bounds,
    pub float: Float,
    pub dimensions: Dimensions,
    pub notation: Notation,
}

impl Row {
    /// What a row has unless it says otherwise: a function of one pure number, of which nothing is known.
    pub(super) const USUAL: Self = Self {
        name: "",
        parameters: &["x"],
        summary: "",
        exact: |_| Ok(None),
        parity: Parity::Neither,
        derivative: None,
        opened: None,
        bounds: Bounds::Rewritten,
        float: Float::Inline,
        dimensions: Dimensions::Pure,
        notation: Notation::Call,
    };

    /// The derivative of a function that is constant between its jumps.
    pub(super) const FLAT: Option<Partial> = Some(|_, _| Ok(Expr::zero()));
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parity {
    Neither,
    Odd,
    Even,
}

/// A function in ball arithmetic.
#[derive(Clone, Copy)]
pub enum Bounds {
    /// It is never left as a call, or chooses between its arguments.
    Rewritten,
    Unary(fn(&Ball) -> kernel::Result<Ball>),
    Binary(fn(&Ball, &Ball) -> kernel::Result<Ball>),
    /// Takes the order of the derivative first.
    Derived(fn(u64, &Ball) -> kernel::Result<Ball>),
    /// Keeps rational numbers exact where it can. Takes the precision last.
    Rational(fn(&[Real], usize) -> kernel::Result<Real>),
}

/// A function in floats.
#[derive(Clone, Copy)]
pub enum Float {
    /// It is never left as a call, or is a few operations that numeric code writes out.
    Inline,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// Takes the order of the derivative first.
    Derived(fn(f64, f64) -> f64),
}

/// How the dimension of the result follows from those of the arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dimensions {
    /// Pure numbers in, a pure number out.
    Pure,
    /// Arguments of one dimension, which the result has too.
    Shared,
    /// Arguments of one dimension, and a pure number out.
    Compared,
    /// Anything in, a pure number out.
    Tested,
    /// A condition, then as `Shared`.
    Chosen,
    /// As the expression that the call is rewritten to.
    Rewritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `name(a, b)`.
    Call,
    /// The same, with another name in typeset text.
    Named(&'static str),
    /// As the table of operators has it.
    Operator,
    /// Typeset between two signs.
    Fenced(&'static str, &'static str),
}

/// For a function that is 0 at 0.
pub(super) fn zero_at_zero(arguments: &[Expr]) -> Result<Option<Expr>> {
    Ok(arguments[0].is_zero().then(Expr::zero))
}

/// For a function that is 1 at 0.
pub(super) fn one_at_zero(arguments: &[Expr]) -> Result<Option<Expr>> {
    Ok(arguments[0].is_zero().then(Expr::one))
}

pub(super) fn successor(x: &Expr) -> Result<Expr> {
    x.add(&Expr::one())
}

/// `1 + x^2`.
pub(super) fn one_plus_square(x: &Expr) -> Result<Expr> {
    successor(&x.powi(2)?)
}

/// `1 - x^2`.
pub(super) fn one_minus_square(x: &Expr) -> Result<Expr> {
    successor(&x.powi(2)?.neg())
}

pub(super) fn over_root(x: &Expr) -> Result<Expr> {
    x.pow(&Expr::ratio(-1, 2))
}
