//! What a script computes with, and what its names mean.

mod declarations;
mod expr;
mod heritage;
mod rule;
mod scope;
pub mod tree;

use symachin_algebra::expr::Array;
use symachin_algebra::shape::Shaped;

use crate::error::{Error, ErrorKind, Result};
use crate::syntax::LabelKind;

pub use declarations::Defined;
pub(crate) use declarations::{Code, Declarations, DeclaredType, Definition, Home};
pub use expr::Expr;
pub(crate) use heritage::Heritage;
pub use rule::Rule;
pub(crate) use rule::{CompiledReplacement, DEFAULT_PRIORITY, Right, Template};
pub(crate) use scope::{Closure, Local, Scope, Wildcards};

/// What a label, a parameter or the result of an operation can be. It is cheap to clone.
#[derive(Clone)]
pub enum Value {
    /// An expression or a list of them, on which arithmetic goes entry by entry. Texts, held trees, functions and
    /// the rules that programs make are objects among expressions, so that lists and wildcards can hold them.
    Expr(Expr),
    Rule(Rule),
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Expr(Expr::new(array))
    }
}

impl From<Array<Shaped>> for Value {
    fn from(array: Array<Shaped>) -> Self {
        Self::Expr(Expr::with_shape(array))
    }
}

impl From<Shaped> for Value {
    fn from(scalar: Shaped) -> Self {
        Array::Scalar(scalar).into()
    }
}

impl From<symachin_algebra::expr::Expr> for Value {
    fn from(scalar: symachin_algebra::expr::Expr) -> Self {
        Array::Scalar(scalar).into()
    }
}

impl Value {
    /// As a message names its kind.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Expr(_) => LabelKind::Expr.noun(),
            Self::Rule(_) => LabelKind::Rule.noun(),
        }
    }

    /// The type of its binding in Rust, if it can have one.
    pub fn label_kind(&self) -> Option<LabelKind> {
        match self {
            Self::Expr(_) => Some(LabelKind::Expr),
            Self::Rule(_) => Some(LabelKind::Rule),
        }
    }

    pub fn as_expr(&self) -> Option<&Expr> {
        if let Self::Expr(expr) = self { Some(expr) } else { None }
    }

    pub fn as_rule(&self) -> Option<&Rule> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Expr(expr) => expr.shaped().as_scalar()?.known()?.content(),
        }
    }

    /// For where only an expression or a list of them will do.
    pub fn array(&self) -> Result<&Array> {
        Ok(self.expr()?.array()?)
    }

    pub fn expr(&self) -> Result<&Expr> {
        let message = || format!("{} is given where an expression is needed", self.noun());
        self.as_expr().ok_or_else(|| Error::new(ErrorKind::Name, message()))
    }
}

impl LabelKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Expr => "an expression",
            Self::Rule => "a rule",
        }
    }
}

/// What stands behind a label.
#[derive(Clone)]
pub enum Binding {
    Known(Value),
    /// The statement that binds it failed, or must wait for the run.
    Unknown(Option<LabelKind>, Error),
}

impl Binding {
    pub(crate) fn kind(&self) -> Option<LabelKind> {
        match self {
            Self::Known(value) => value.label_kind(),
            Self::Unknown(kind, _) => *kind,
        }
    }
}
