//! Differentiation, once for each atom however often it occurs.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_kernel::sparse::{Power, TermList, checked_exponent};
use symachin_kernel::stack;

use super::singled_out::Differentiation;
use crate::expr::{Atom, Builtin, Call, Error, Expr, Function, Kind, Name, Ordered, Poly, Rational, Result};
use crate::prove;
use crate::prove::Checked;

/// The functions that are known by their derivatives.
#[derive(Clone, Default)]
pub struct Derivatives(Arc<HashMap<Name, Declared>>);

/// The parameters, and the derivative by each.
type Declared = (Vec<Atom>, Vec<Expr>);

impl Derivatives {
    /// One derivative for each parameter, in terms of the parameters.
    pub fn declare(&mut self, function: Name, parameters: Vec<Atom>, derivatives: Vec<Expr>) {
        Arc::make_mut(&mut self.0).insert(function, (parameters, derivatives));
    }

    pub fn knows(&self, function: &Name) -> bool {
        self.0.contains_key(function)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes on the derivatives that `other` has for a function.
    pub fn adopt(&mut self, function: &Name, other: &Self) {
        Arc::make_mut(&mut self.0).extend(other.0.get(function).map(|known| (function.clone(), known.clone())));
    }

    /// For the functions that it does not know itself.
    pub fn adopt_all(&mut self, other: &Self) {
        for (function, known) in other.0.iter() {
            Arc::make_mut(&mut self.0).entry(function.clone()).or_insert_with(|| known.clone());
        }
    }

    /// In terms of the parameters.
    pub fn of(&self, function: &Name) -> &[Expr] {
        self.0.get(function).map_or(&[], |(_, derivatives)| derivatives)
    }

    pub fn forget(&mut self, function: &Name) {
        Arc::make_mut(&mut self.0).remove(function);
    }

    /// The derivative of a call by one of its arguments.
    pub fn partial(&self, call: &Call, index: usize) -> Result<Expr> {
        match &call.function {
            Function::Builtin(builtin) => match builtin.row().derivative {
                Some(derivative) => derivative(&call.arguments, index),
                None => call.differentiated(index, 1)?.evaluate(),
            },
            Function::Operator(_) => call.differentiated(index, 1)?.evaluate(),
            Function::Binder(_) => super::under_the_sign::partial(call, index, self),
            Function::User(name) => match self.0.get(name) {
                Some((parameters, derivatives))
                    if call.orders.is_empty() && parameters.len() == call.arguments.len() =>
                {
                    let argument = |atom: &Atom| {
                        parameters.iter().position(|own| own == atom).map(|place| call.arguments[place].clone())
                    };
                    derivatives[index].replace_atoms(&Checked, argument)
                }
                _ => call.differentiated(index, 1)?.evaluate(),
            },
        }
    }
}

struct Differentiator<'a> {
    by: &'a Atom,
    known: &'a Derivatives,
    done: HashMap<Atom, Expr>,
}

pub fn diff(expr: &Expr, by: &Expr, order: u64, known: &Derivatives) -> Result<Expr> {
    let by = by.as_variable("diff")?;
    let mut differentiator = Differentiator { by, known, done: HashMap::new() };
    let mut derivative = expr.clone();
    for _ in 0..order {
        if derivative.is_zero() {
            break;
        }
        derivative = differentiator.expr(&derivative)?;
    }
    if order == 0 || expr.is_plain() {
        Ok(derivative)
    } else {
        Differentiation { expr, x: by, order, known }.mend(&derivative)
    }
}

/// Right except at single points that a condition picks out.
pub(crate) fn diff_between_jumps(expr: &Expr, by: &Atom, known: &Derivatives) -> Result<Expr> {
    Differentiator { by, known, done: HashMap::new() }.expr(expr)
}

/// The derivative of a function by its arguments, with an order for each, at the arguments of the call.
pub fn partial(call: &Call, orders: &[u64], known: &Derivatives) -> Result<Expr> {
    let placeholders: Vec<Expr> = (0..orders.len()).map(|index| Expr::wildcard(&format!(" {index}"))).collect();
    let mut derivative = call.with_arguments(placeholders.clone()).evaluate()?;
    for (placeholder, &order) in placeholders.iter().zip(orders) {
        derivative = diff(&derivative, placeholder, order, known)?;
    }
    derivative.replace_atoms(&Checked, |atom| {
        let index = placeholders.iter().position(|own| own.as_atom() == Some(atom))?;
        Some(call.arguments[index].clone())
    })
}

impl Differentiator<'_> {
    /// The sum, over atoms, of the derivative by the atom times the derivative of the atom.
    fn expr(&mut self, expr: &Expr) -> Result<Expr> {
        let inner = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<Vec<_>>>()?;
        let mut outer = vec![TermList::default(); inner.len()];
        for index in 0..expr.term_count() {
            let monomial = expr.poly().monomial(index);
            for varied in monomial.filter(|power| !inner[power.variable as usize].is_zero()) {
                let exponent = checked_exponent(i64::from(varied.exponent) - 1)?;
                let lowered = monomial.map(|power| if power == varied { Power { exponent, ..power } } else { power });
                let coefficient = &expr.coefficient(index) * &Rational::from(i64::from(varied.exponent));
                outer[varied.variable as usize].push(lowered.filter(|power| power.exponent != 0), &coefficient);
            }
        }
        let mut pairs = Vec::new();
        for (outer, inner) in outer.into_iter().zip(inner).filter(|pair| !pair.1.is_zero()) {
            pairs.push((Expr::settle(Poly::from_sorted(expr.atoms(), outer)?)?, inner));
        }
        Expr::sum_of_products(&pairs)
    }

    fn atom(&mut self, atom: &Atom) -> Result<Expr> {
        if atom.is_name() {
            return Ok(i64::from(atom == self.by).into());
        }
        if let Some(derivative) = self.done.get(atom) {
            return Ok(derivative.clone());
        }
        let derivative = atom.within(|| match atom.kind() {
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } => {
                let by_base = self.chain(base, || exponent.mul(&base.pow(&exponent.sub(&Expr::one())?)?))?;
                by_base.add(&self.chain(exponent, || Builtin::Log.of(base)?.mul(&base.pow(exponent)?))?)
            }
            Kind::Call(call) => self.call(call),
            Kind::Ordered(ordered) => self.ordered(ordered),
            _ if atom.contains(self.by) => Err(Error::invalid("cannot differentiate a function of a list")),
            _ => Ok(Expr::zero()),
        })?;
        self.done.insert(atom.clone(), derivative.clone());
        Ok(derivative)
    }

    /// The outer derivative is asked for only if the argument varies.
    fn chain(&mut self, argument: &Expr, outer: impl FnOnce() -> Result<Expr>) -> Result<Expr> {
        let inner = self.expr(argument)?;
        if inner.is_zero() {
            return Ok(inner);
        }
        let outer = outer()?;
        prove::check_divisors(&outer)?;
        guarded_product(&outer, &inner)
    }

    fn call(&mut self, call: &Call) -> Result<Expr> {
        let mut each = |arguments: &[Expr]| {
            let of_argument =
                |argument: &Expr| if argument.is_undefined() { Ok(argument.clone()) } else { self.expr(argument) };
            arguments.iter().map(of_argument).collect::<Result<Vec<_>>>()
        };
        let choose =
            |condition: Expr, branches: Vec<Expr>| Builtin::IfElse.call(&[&[condition], &branches[..]].concat());
        match (&call.function, &call.arguments[..]) {
            (Function::Builtin(Builtin::IfElse), [condition, branches @ ..]) => {
                choose(condition.clone(), each(branches)?)
            }
            (Function::Builtin(Builtin::Max), both) => choose(Builtin::GreaterEqual.call(both)?, each(both)?),
            (Function::Builtin(Builtin::Min), both) => choose(Builtin::LessEqual.call(both)?, each(both)?),
            (Function::Builtin(sum @ (Builtin::Kahan3 | Builtin::Kahan4)), parts) => sum.call(&each(parts)?),
            (Function::Builtin(Builtin::Keep), [kept]) => {
                let inner = self.expr(kept)?;
                if inner.term_count() > 1 { Builtin::Keep.of(&inner) } else { Ok(inner) }
            }
            (_, arguments) => {
                let (known, mut parts) = (self.known, Vec::new());
                for (index, argument) in arguments.iter().enumerate() {
                    parts.push(self.chain(argument, || {
                        argument.require_commuting("the chain rule")?;
                        known.partial(call, index)
                    })?);
                }
                Expr::sum(&parts)
            }
        }
    }

    /// The product rule, with each derivative in the place of its factor.
    fn ordered(&mut self, ordered: &Ordered) -> Result<Expr> {
        let mut parts = Vec::new();
        for (index, (atom, exponent)) in ordered.iter().enumerate() {
            let derivative = match atom.as_call() {
                Some(call) => self.call(call)?,
                None => Expr::zero(),
            };
            for before in 0..if derivative.is_zero() { 0 } else { *exponent } {
                let left = Expr::from_ordered(&[&ordered[..index], &[(atom.clone(), before)]])?;
                let right = Expr::from_ordered(&[&[(atom.clone(), exponent - before - 1)], &ordered[index + 1..]])?;
                parts.push(Expr::product(&[left, derivative.clone(), right])?);
            }
        }
        Expr::sum(&parts)
    }
}

/// `outer * inner`, with `outer` moved into the branches of `inner`. Where the inner function is
/// constant, the outer derivative may not exist, as for `sqrt(max(0, x))`, and must not be evaluated.
fn guarded_product(outer: &Expr, inner: &Expr) -> Result<Expr> {
    let is_guard =
        |atom: &&Atom| matches!(atom.as_builtin(), Some((Builtin::IfElse, [_, a, b])) if a.is_zero() || b.is_zero());
    let Some(guard) =
        inner.atoms().iter().find(is_guard).filter(|_| !outer.atoms().is_empty() && !outer.has_operators())
    else {
        return outer.mul(inner);
    };
    let mut parts = Vec::new();
    for (exponent, cofactor) in inner.coefficients_in(guard)? {
        parts.push(match (exponent, guard.as_builtin()) {
            (1, Some((_, [condition, a, b]))) => {
                let branch = |branch: &Expr| match branch.is_undefined() {
                    true => Ok(branch.clone()),
                    false => stack::deeper(|| guarded_product(outer, &cofactor.mul(branch)?)),
                };
                Builtin::IfElse.call(&[condition.clone(), branch(a)?, branch(b)?])?
            }
            _ => guarded_product(outer, &cofactor)?.mul(&Expr::atom_power(guard, exponent)?)?,
        });
    }
    Expr::sum(&parts)
}

/// By an unknown function or one of its derivatives, with all others held fixed, as for a Lagrangian.
pub fn diff_by_call(expr: &Expr, call: &Atom, order: u64, known: &Derivatives) -> Result<Expr> {
    let (free, own) = (Expr::wildcard(" varied"), Expr::from_atom(call.clone()));
    let exchanged = |expr: &Expr, old: &Expr, new: &Expr| {
        expr.replace_atoms(&crate::expr::Plain, |atom| (old.as_atom() == Some(atom)).then(|| new.clone()))
    };
    exchanged(&diff(&exchanged(expr, &own, &free)?, &free, order, known)?, &free, &own)
}
