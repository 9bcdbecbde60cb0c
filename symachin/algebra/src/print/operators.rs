//! The one table of precedence. Expressions are parsed, printed and typeset by it.

use Associativity::{Left, Neither, Right};
use InfixKind::{Add, Condition, Divide, MatrixProduct, Multiply, Raise, Subtract};

use crate::expr::{Builtin, Expr, Name};

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Below all operators.
    Loosest,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    /// `-x`, `+x` and `!x`.
    Prefix,
    Power,
    /// What holds together by itself: a name, a call, or anything in brackets.
    Operand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// It cannot be chained.
    Neither,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InfixKind {
    Condition(Builtin),
    Add,
    Subtract,
    Multiply,
    Divide,
    MatrixProduct,
    Raise,
}

pub struct Infix {
    pub kind: InfixKind,
    pub text: &'static str,
    pub typeset: &'static str,
    pub precedence: Precedence,
    pub associativity: Associativity,
}

pub static INFIX: &[Infix] = &[
    Infix::new(Condition(Builtin::Or), "||", "∨", Precedence::Or, Left),
    Infix::new(Condition(Builtin::And), "&&", "∧", Precedence::And, Left),
    Infix::new(Condition(Builtin::Equal), "==", "=", Precedence::Equality, Neither),
    Infix::new(Condition(Builtin::NotEqual), "!=", "≠", Precedence::Equality, Neither),
    Infix::new(Condition(Builtin::Less), "<", "<", Precedence::Order, Neither),
    Infix::new(Condition(Builtin::LessEqual), "<=", "≤", Precedence::Order, Neither),
    Infix::new(Condition(Builtin::Greater), ">", ">", Precedence::Order, Neither),
    Infix::new(Condition(Builtin::GreaterEqual), ">=", "≥", Precedence::Order, Neither),
    Infix::new(Add, "+", "+", Precedence::Sum, Left),
    Infix::new(Subtract, "-", "−", Precedence::Sum, Left),
    Infix::new(Multiply, "*", "⋅", Precedence::Product, Left),
    Infix::new(Divide, "/", "/", Precedence::Product, Left),
    Infix::new(MatrixProduct, "@", "⋅", Precedence::Product, Left),
    Infix::new(Raise, "^", "^", Precedence::Power, Right),
];

impl Infix {
    const fn new(
        kind: InfixKind,
        text: &'static str,
        typeset: &'static str,
        precedence: Precedence,
        associativity: Associativity,
    ) -> Self {
        Self { kind, text, typeset, precedence, associativity }
    }

    /// `None` for a function that does not stand between its arguments.
    pub fn of(kind: InfixKind) -> Option<&'static Self> {
        INFIX.iter().find(|infix| infix.kind == kind)
    }

    /// The operator of an expression that is one comparison or connective.
    pub(super) fn outermost(expr: &Expr) -> Option<&'static Self> {
        let (builtin, _) = expr.as_builtin()?;
        Self::of(Condition(builtin))
    }

    /// Whether an operand in normal form needs brackets beside this operator.
    pub(super) fn brackets(&self, operand: &Expr) -> bool {
        Self::outermost(operand).is_some_and(|inner| inner.precedence <= self.precedence)
    }
}

/// How a function of the script's own stands beside its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Infix(Precedence, Associativity),
    Prefix(Precedence),
    Postfix,
}

/// The operators of a script, by the names of their functions. It is cheap to clone.
#[derive(Clone, Default)]
pub struct Notations(std::sync::Arc<hashbrown::HashMap<Name, Fixity>>);

impl Fixity {
    pub fn operands(self) -> usize {
        if matches!(self, Self::Infix(..)) { 2 } else { 1 }
    }

    pub fn precedence(self) -> Precedence {
        match self {
            Self::Infix(precedence, _) | Self::Prefix(precedence) => precedence,
            Self::Postfix => Precedence::Operand,
        }
    }

    /// Whether an operand at this place holds together without brackets.
    pub fn takes_bare(self, place: usize, operand: Precedence) -> bool {
        match self {
            Self::Infix(own, Left) if place == 0 => operand >= own,
            Self::Infix(own, Right) if place == 1 => operand >= own,
            Self::Infix(own, _) | Self::Prefix(own) => operand > own,
            Self::Postfix => operand == Precedence::Operand,
        }
    }
}

impl Notations {
    pub fn get(&self, name: &str) -> Option<Fixity> {
        if self.0.is_empty() { None } else { self.0.get(name).copied() }
    }

    /// For a call with so many arguments.
    pub fn of_call(&self, name: &str, arguments: usize) -> Option<Fixity> {
        self.get(name).filter(|fixity| fixity.operands() == arguments)
    }

    pub fn insert(&mut self, name: Name, fixity: Fixity) {
        std::sync::Arc::make_mut(&mut self.0).insert(name, fixity);
    }

    /// Takes on those of a module, each with the prefix.
    pub fn adopt(&mut self, others: &Self, prefix: &str) {
        others.0.iter().for_each(|(name, fixity)| self.insert(format!("{prefix}{name}").as_str().into(), *fixity));
    }
}
