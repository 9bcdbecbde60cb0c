//! Function calls. Each built-in is one row of `table`.

mod elementary;
mod piecewise;
mod table;
mod whole;

pub use table::Builtin;

use crate::atom::{Atom, Kind};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::name::Name;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Builtin(Builtin),
    User(Name),
    /// Declared by `operator`: its calls do not commute.
    Operator(Name),
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Call {
    pub function: Function,
    pub arguments: Vec<Expr>,
    /// How often the function is differentiated by each argument; empty if by none.
    pub orders: smallvec::SmallVec<[u32; 4]>,
}

type Formula = fn(&[Expr]) -> Result<Expr>;
type Partial = fn(&[Expr], usize) -> Result<Expr>;

/// All that is known of one built-in.
pub struct Row {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub summary: &'static str,
    /// The value, where it has a simpler form than the call.
    pub exact: fn(&[Expr]) -> Result<Option<Expr>>,
    pub parity: Parity,
    /// The derivative by one argument. Without one, derivatives stay as calls with orders.
    pub derivative: Option<Partial>,
    /// The same function in terms of others, for proofs.
    pub opened: Option<Formula>,
    pub float: Float,
    pub dimensions: Dimensions,
    pub notation: Notation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parity {
    Neither,
    Odd,
    Even,
}

/// A function in floats, with its names in Rust, C and Python.
#[derive(Clone, Copy)]
pub enum Float {
    /// It is never left as a call, or is a few operations that numeric code writes out.
    Inline,
    Unary(fn(f64) -> f64, [&'static str; 3]),
    Binary(fn(f64, f64) -> f64, [&'static str; 3]),
    /// Takes the order of the derivative first.
    Derived(fn(f64, f64) -> f64, [&'static str; 3]),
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
    /// `name(a, b)`, with this name in typeset text.
    Named(&'static str),
    /// Between its arguments, with the sign in typeset text and a precedence; higher binds tighter.
    Infix(&'static str, u8),
    Prefix(&'static str),
    /// Typeset between two signs.
    Fenced(&'static str, &'static str),
}

impl Call {
    pub fn builtin(builtin: Builtin, arguments: Vec<Expr>) -> Self {
        Self { function: Function::Builtin(builtin), arguments, orders: Default::default() }
    }

    pub fn user(name: Name, arguments: Vec<Expr>) -> Self {
        Self { function: Function::User(name), arguments, orders: Default::default() }
    }

    pub fn name(&self) -> &str {
        match &self.function {
            Function::Builtin(builtin) => builtin.row().name,
            Function::User(name) | Function::Operator(name) => name,
        }
    }

    /// The total order of the derivative.
    pub fn order(&self) -> u64 {
        self.orders.iter().copied().map(u64::from).sum()
    }

    pub fn differentiated(&self, index: usize, times: u32) -> Result<Self> {
        let mut call = self.clone();
        if times > 0 {
            call.orders.resize(self.arguments.len(), 0);
            call.orders[index] = call.orders[index].checked_add(times).ok_or(Error::ExponentTooLarge)?;
        }
        Ok(call)
    }

    /// The call in normal form.
    pub fn evaluate(self) -> Result<Expr> {
        let Function::Builtin(builtin) = self.function else {
            // An unknown function of an operator may be one itself.
            let is_operator =
                matches!(self.function, Function::Operator(_)) || self.arguments.iter().any(Expr::has_operators);
            let atom = Atom::new(Kind::Call(self))?;
            return if is_operator { Expr::operator(atom) } else { Ok(Expr::from_atom(atom)) };
        };
        let row = builtin.row();
        if let Some(operator) =
            self.arguments.iter().find(|argument| argument.has_operators() && builtin != Builtin::Pow)
        {
            operator.require_commuting(&format!("`{}`", row.name))?;
        }
        if builtin == Builtin::B && self.arguments[0].is_zero() {
            return whole::bernoulli_number(self.order()).map(Expr::from);
        }
        if self.orders.is_empty()
            && let Some(value) = (row.exact)(&self.arguments)?
        {
            return Ok(value);
        }
        match (row.parity, &self.arguments[..]) {
            (Parity::Odd, [x]) if x.looks_negative() => Ok(builtin.of(&x.neg())?.neg()),
            (Parity::Even, [x]) if x.looks_negative() => builtin.of(&x.neg()),
            _ => Expr::from_kind(Kind::Call(self)),
        }
    }
}

impl Builtin {
    pub fn find(name: &str) -> Option<Self> {
        static BY_NAME: std::sync::LazyLock<hashbrown::HashMap<&str, Builtin>> =
            std::sync::LazyLock::new(|| Builtin::ALL.iter().map(|&builtin| (builtin.row().name, builtin)).collect());
        BY_NAME.get(name).copied()
    }

    /// The number of arguments must be right.
    pub fn call(self, arguments: &[Expr]) -> Result<Expr> {
        Call::builtin(self, arguments.to_vec()).evaluate()
    }

    pub fn of(self, argument: &Expr) -> Result<Expr> {
        self.call(std::slice::from_ref(argument))
    }

    /// Whether the value of the first argument leaves a later one any effect.
    pub fn needs_argument(self, index: usize, first: &Expr) -> bool {
        if !self.is_lazy() || index == 0 {
            return true;
        }
        match (self, first.truth()) {
            (_, None) => true,
            (Self::Or, Some(holds)) => !holds,
            (_, Some(holds)) => holds == (index == 1),
        }
    }

    pub fn is_lazy(self) -> bool {
        matches!(self, Self::IfElse | Self::If | Self::And | Self::Or)
    }

    /// Whether the function is 1 or 0.
    pub fn is_condition(self) -> bool {
        matches!(self.row().notation, Notation::Infix(..) | Notation::Prefix(_))
    }

    pub(crate) fn undefined_at(self, arguments: &[Expr]) -> Error {
        let arguments: Vec<String> = arguments.iter().map(Expr::brief).collect();
        Error::Domain(format!("`{}({})` has no real value", self.row().name, arguments.join(", ")))
    }
}
