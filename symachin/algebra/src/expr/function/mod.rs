//! Function calls. Each built-in is one [`Row`], in the file of its subject, and one line of `table`.

mod circular;
mod conditions;
mod exponential;
mod gamma;
mod hyperbolic;
mod integrals;
mod piecewise;
mod row;
mod statistical;
mod sums;
mod table;

pub(super) use row::Bounds;
use row::Parity;
pub use row::{Dimensions, Float, Notation, Row};

use super::{Atom, Binder, Error, Expr, Kind, Message, Name, Result};

pub use table::Builtin;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Builtin(Builtin),
    User(Name),
    /// Declared by `operator`: its calls do not commute.
    Operator(Name),
    /// An integral, sum, product or root, as a function of its parameters.
    Binder(std::sync::Arc<Binder>),
}

impl Function {
    pub fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.row().name,
            Self::User(name) | Self::Operator(name) => name,
            Self::Binder(binder) => binder.kind().name(),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Call {
    pub function: Function,
    pub arguments: Vec<Expr>,
    /// How often the function is differentiated by each argument; empty if by none.
    pub orders: smallvec::SmallVec<[u32; 4]>,
}

impl Call {
    pub fn builtin(builtin: Builtin, arguments: Vec<Expr>) -> Self {
        Self { function: Function::Builtin(builtin), arguments, orders: Default::default() }
    }

    pub fn user(name: Name, arguments: Vec<Expr>) -> Self {
        Self { function: Function::User(name), arguments, orders: Default::default() }
    }

    /// The same function, or derivative of it, at other arguments.
    pub fn with_arguments(&self, arguments: Vec<Expr>) -> Self {
        Self { function: self.function.clone(), arguments, orders: self.orders.clone() }
    }

    pub fn name(&self) -> &str {
        self.function.name()
    }

    /// The total order of the derivative.
    pub fn order(&self) -> u64 {
        self.orders.iter().copied().map(u64::from).sum()
    }

    pub fn differentiated(&self, index: usize, times: u32) -> Result<Self> {
        let mut call = self.clone();
        if times > 0 {
            call.orders.resize(self.arguments.len(), 0);
            call.orders[index] = call.orders[index].checked_add(times).ok_or(Error::EXPONENT_TOO_LARGE)?;
        }
        Ok(call)
    }

    /// The call in normal form.
    pub fn evaluate(self) -> Result<Expr> {
        if self.arguments.iter().any(Expr::has_imaginary_unit) && self.function != Function::Builtin(Builtin::Pow) {
            return super::complex::call(&self);
        }
        if let Some(binding) = self.binding()? {
            return binding.close();
        }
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
            return Ok(symachin_kernel::ball::bernoulli::number(self.order())?.into());
        }
        if builtin.is_lazy() && self.arguments.iter().any(Expr::is_undefined) {
            builtin.require_branch_with_value(&self.arguments)?;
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

    /// For a lazy function: whether an argument has any effect, given the truth of the first.
    pub fn needs_argument(self, index: usize, first: Option<bool>) -> bool {
        match (self, first) {
            _ if index == 0 => true,
            (_, None) => true,
            (Self::Or, Some(holds)) => !holds,
            (_, Some(holds)) => holds == (index == 1),
        }
    }

    fn require_branch_with_value(self, arguments: &[Expr]) -> Result<()> {
        let fails_if = |holds| {
            (0..arguments.len()).any(|index| self.needs_argument(index, Some(holds)) && arguments[index].is_undefined())
        };
        let always_fails = arguments[0].truth().map_or(fails_if(true) && fails_if(false), fails_if);
        if always_fails { Err(Error::undefined_branch()) } else { Ok(()) }
    }

    /// A later one gives way to a function of its name on a left side.
    pub fn is_of_first_release(self) -> bool {
        !matches!(self, Self::Erfi | Self::Ei | Self::Si | Self::Ci | Self::Zeta)
    }

    pub fn is_lazy(self) -> bool {
        matches!(self, Self::IfElse | Self::If | Self::And | Self::Or)
    }

    /// Whether every call of it is at once rewritten in terms of other functions.
    pub(crate) fn is_short_for_others(self) -> bool {
        matches!(self.row().bounds, Bounds::Rewritten) && !self.is_lazy()
    }

    /// Whether the function is 1 or 0.
    pub fn is_condition(self) -> bool {
        self.row().notation == Notation::Operator
    }

    pub(crate) fn undefined_at(self, arguments: &[Expr]) -> Error {
        let places = vec!["{}"; arguments.len()].join(", ");
        Error::Domain(Message::quoting(format!("`{}({places})` has no real value", self.row().name), arguments))
    }
}
