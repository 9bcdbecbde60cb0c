//! Bounds on the value of an expression at a point, by ball arithmetic at one precision.
//!
//! An error means that there is surely no value. Where that is in doubt, the bounds are not [known](Real::is_known).

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use symachin_kernel::ball::{self, Real};
use symachin_kernel::{error as kernel, meter};

use super::function::Bounds;
use super::{Atom, Builtin, Call, Constant, Error, Expr, Function, Kind, Limit, Message, Rational, Result};

/// Bits of precision, tried in turn while cancellation leaves too few.
pub const PRECISIONS: [usize; 3] = [128, 640, 4096];

type UnknownFunction<'a> = dyn Fn(&Call, &[Real], usize) -> Option<Result<Real>> + Sync + 'a;

/// The values of symbols and of unknown functions.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    /// A constant expression. A constant needs none.
    pub symbol: &'a (dyn Fn(&Atom) -> Option<Expr> + Sync),
    /// Takes the values of the arguments, and the precision.
    pub function: &'a UnknownFunction<'a>,
}

impl Point<'_> {
    pub const NOWHERE: Point<'static> = Point { symbol: &|_| None, function: &|_, _, _| None };
}

pub struct Enclosure<'a> {
    point: Point<'a>,
    precision: usize,
    done: HashMap<Atom, Real>,
}

impl<'a> Enclosure<'a> {
    pub fn new(point: Point<'a>, precision: usize) -> Self {
        Self { point, precision, done: HashMap::new() }
    }

    /// Gives a name bounds, whatever the point says.
    pub fn set(&mut self, name: &Atom, value: Real) {
        self.done.insert(name.clone(), value);
    }

    pub fn expr(&mut self, expr: &Expr) -> Result<Real> {
        let atoms = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<Vec<_>>>()?;
        let mut powers = HashMap::new();
        // Partial sums of 1, 2, 4, ... terms, so that long fractions meet seldom.
        let mut sums: Vec<Real> = Vec::new();
        for index in 0..expr.term_count() {
            let mut term = Real::Exact(expr.coefficient(index));
            for power in expr.poly().monomial(index) {
                let factor = match powers.entry(power) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        new.insert(atoms[power.variable as usize].powi(&power.exponent.into(), self.precision)?)
                    }
                };
                term = term.mul(factor, self.precision)?;
            }
            meter::spend(40)?;
            for _ in 0..index.trailing_ones() {
                term = sums.pop().unwrap_or(Real::ZERO).add(&term);
            }
            sums.push(term);
        }
        Ok(sums.iter().rev().fold(Real::ZERO, |sum, part| sum.add(part)))
    }

    fn atom(&mut self, atom: &Atom) -> Result<Real> {
        if let Some(value) = self.done.get(atom) {
            return Ok(value.clone());
        }
        let without_value = |text| Error::invalid(Message::about(text, &Expr::from_atom(atom.clone())));
        let value = atom.within(|| match atom.kind() {
            Kind::Unit { .. } => Ok(1.into()),
            Kind::Symbol(_) | Kind::Constant(_) | Kind::Wildcard(_) => match (self.point.symbol)(atom) {
                Some(value) => Enclosure::new(Point::NOWHERE, self.precision).expr(&value),
                None if atom.as_constant() == Some(Constant::Pi) => Ok(Real::Near(ball::pi(self.precision)?)),
                None => Err(without_value("`{}` has no value")),
            },
            Kind::Object(_) => Err(without_value("`{}` has no numeric value")),
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } => {
                self.call(&Call::builtin(Builtin::Pow, vec![base.clone(), exponent.clone()]))
            }
            Kind::Call(call) => self.call(call),
            Kind::List(_) => Err(Error::invalid("a function of a list has no numeric value")),
            Kind::Ordered(_) => Err(without_value("the operator `{}` has no numeric value")),
        })?;
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    /// The call need not be in normal form.
    pub fn call(&mut self, call: &Call) -> Result<Real> {
        if let Function::Builtin(builtin) = call.function
            && builtin.is_lazy()
        {
            return self.choose(builtin, &call.arguments);
        }
        let arguments = call.arguments.iter().map(|argument| self.expr(argument)).collect::<Result<Vec<_>>>()?;
        if !arguments.iter().all(Real::is_known) {
            return Ok(Real::UNKNOWN);
        }
        if matches!(&call.function, Function::Binder(binder) if binder.is_algebraic()) {
            let exact =
                |(value, written): (&Real, &Expr)| value.as_exact().map_or(written.clone(), |own| own.clone().into());
            let root = call.with_arguments(arguments.iter().zip(&call.arguments).map(exact).collect());
            if root.arguments != call.arguments {
                return self.expr(&root.evaluate()?);
            }
            return root.binding()?.map_or(Ok(Real::UNKNOWN), |root| root.bounds_of_root(self.precision));
        }
        let Function::Builtin(builtin) = call.function else {
            return (self.point.function)(call, &arguments, self.precision).unwrap_or_else(|| {
                let text = format!("`{{}}` has no numeric value: the function `{}` has no definition", call.name());
                Err(Error::invalid(Message::about(text, &Expr::from_kind(Kind::Call(call.clone()))?)))
            });
        };
        if let Some(value) = rational_value(builtin, call, &arguments)? {
            return Ok(Real::Exact(value));
        }
        let ball = |index: usize| arguments[index].to_ball(self.precision);
        let value = match builtin.row().bounds {
            Bounds::Rewritten => return self.expr(&call.clone().evaluate()?),
            Bounds::Unary(function) => function(&ball(0)).map(Real::Near),
            Bounds::Binary(function) => function(&ball(0), &ball(1)).map(Real::Near),
            Bounds::Derived(function) => function(call.order(), &ball(0)).map(Real::Near),
            Bounds::Rational(function) => function(&arguments, self.precision),
        };
        value.map_err(|error| match error {
            kernel::Error::OutsideDomain => no_value(call.name(), &arguments),
            kernel::Error::TooLarge => {
                Error::invalid(format!("{} is too large to evaluate", written(call.name(), &arguments)))
            }
            other => other.into(),
        })
    }

    fn choose(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<Real> {
        let condition = self.expr(&arguments[0])?;
        if let Some(sign) = condition.sign() {
            return self.branch(builtin, arguments, sign != 0);
        }
        match (self.branch(builtin, arguments, true), self.branch(builtin, arguments, false)) {
            (Ok(then), Ok(otherwise)) if condition.is_known() => Ok(then.either(&otherwise, self.precision)),
            (Err(error), _) | (_, Err(error)) if !error.is_undefined() => Err(error),
            _ => Ok(Real::UNKNOWN),
        }
    }

    fn branch(&mut self, builtin: Builtin, arguments: &[Expr], holds: bool) -> Result<Real> {
        match (1..arguments.len()).find(|&index| builtin.needs_argument(index, Some(holds))) {
            None => Ok(holds.into()),
            Some(index) if arguments[index].is_undefined() => Err(Error::undefined_branch()),
            Some(index) if builtin.is_condition() => Ok(self.expr(&arguments[index])?.by_sign(i64::abs)),
            Some(index) => self.expr(&arguments[index]),
        }
    }
}

/// The value of a function that is rational only at some rational points, if this is one of them.
fn rational_value(builtin: Builtin, call: &Call, arguments: &[Real]) -> Result<Option<Rational>> {
    let exact: Option<Vec<Expr>> = arguments.iter().map(|value| Some(value.as_exact()?.clone().into())).collect();
    let Some(exact) = exact.filter(|_| !matches!(builtin.row().bounds, Bounds::Rational(_))) else { return Ok(None) };
    match call.with_arguments(exact).evaluate() {
        Ok(value) => Ok(value.as_number()),
        Err(Error::Domain(_)) => Err(no_value(call.name(), arguments)),
        Err(Error::Stopped(kernel::Error::Limit(Limit::Bits, _))) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The error for a function outside its domain.
pub fn no_value(function: &str, arguments: &[Real]) -> Error {
    Error::domain(format!("{} has no real value", written(function, arguments)))
}

fn written(function: &str, arguments: &[Real]) -> String {
    if let ("pow", [base, Real::Exact(exponent)]) = (function, arguments)
        && *exponent == Rational::HALF
    {
        return written("sqrt", std::slice::from_ref(base));
    }
    let arguments: Vec<String> = arguments.iter().map(Real::to_rough_text).collect();
    format!("`{function}({})`", arguments.join(", "))
}
