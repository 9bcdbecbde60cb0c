//! Differentiation, once for each atom however often it occurs.

use hashbrown::HashMap;

use super::{Expr, Word};
use crate::atom::{Atom, Kind};
use crate::error::{Error, Result};
use crate::function::{Builtin, Call, Function};
use crate::name::Name;
use crate::number::Rational;
use crate::poly::{Poly, Power, Terms, checked_exponent};

/// The functions that are known by their derivatives.
#[derive(Clone, Default)]
pub struct Derivatives(HashMap<Name, (Vec<Atom>, Vec<Expr>)>);

impl Derivatives {
    /// One derivative for each parameter, in terms of the parameters.
    pub fn declare(&mut self, function: Name, parameters: Vec<Atom>, derivatives: Vec<Expr>) {
        self.0.insert(function, (parameters, derivatives));
    }

    pub fn knows(&self, function: &Name) -> bool {
        self.0.contains_key(function)
    }

    pub fn forget(&mut self, function: &Name) {
        self.0.remove(function);
    }

    /// The derivative of a call by one of its arguments.
    pub fn partial(&self, call: &Call, index: usize) -> Result<Expr> {
        match &call.function {
            Function::Builtin(builtin) => match builtin.row().derivative {
                Some(derivative) => derivative(&call.arguments, index),
                None => call.differentiated(index, 1)?.evaluate(),
            },
            Function::Operator(_) => call.differentiated(index, 1)?.evaluate(),
            Function::User(name) => match self.0.get(name) {
                Some((parameters, derivatives))
                    if call.orders.is_empty() && parameters.len() == call.arguments.len() =>
                {
                    let argument = |atom: &Atom| {
                        parameters.iter().position(|own| own == atom).map(|place| call.arguments[place].clone())
                    };
                    derivatives[index].replace_atoms(argument)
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

impl Expr {
    pub fn diff(&self, by: &Self, order: u64, known: &Derivatives) -> Result<Self> {
        let by = by.as_variable("diff")?;
        let mut differentiator = Differentiator { by, known, done: HashMap::new() };
        let mut derivative = self.clone();
        for _ in 0..order {
            if derivative.is_zero() {
                break;
            }
            derivative = differentiator.expr(&derivative)?;
        }
        Ok(derivative)
    }

    /// The symbol that an operation varies.
    pub fn as_variable(&self, operation: &str) -> Result<&Atom> {
        let variable = self.as_atom().filter(|atom| matches!(atom.kind(), Kind::Symbol(_) | Kind::Wildcard(_)));
        let what = if self.has_operators() { "the operator " } else { "" };
        variable.ok_or_else(|| {
            Error::invalid(format!("`{operation}` needs a symbol to vary, found {what}`{}`", self.brief()))
        })
    }
}

impl Differentiator<'_> {
    /// The sum, over atoms, of the derivative by the atom times the derivative of the atom.
    fn expr(&mut self, expr: &Expr) -> Result<Expr> {
        let inner = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<Vec<_>>>()?;
        let mut outer = vec![Terms::default(); inner.len()];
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
            Kind::Ordered(word) => self.word(word),
            _ if Expr::from_atom(atom.clone()).contains(self.by) => {
                Err(Error::invalid("cannot differentiate a function of a list"))
            }
            _ => Ok(Expr::zero()),
        })?;
        self.done.insert(atom.clone(), derivative.clone());
        Ok(derivative)
    }

    /// The outer derivative is asked for only if the argument varies.
    fn chain(&mut self, argument: &Expr, outer: impl FnOnce() -> Result<Expr>) -> Result<Expr> {
        let inner = self.expr(argument)?;
        if inner.is_zero() { Ok(inner) } else { guarded_product(&outer()?, &inner) }
    }

    fn call(&mut self, call: &Call) -> Result<Expr> {
        let mut each =
            |arguments: &[Expr]| arguments.iter().map(|argument| self.expr(argument)).collect::<Result<Vec<_>>>();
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
    fn word(&mut self, word: &Word) -> Result<Expr> {
        let mut parts = Vec::new();
        for (index, (atom, exponent)) in word.iter().enumerate() {
            let derivative = match atom.as_call() {
                Some(call) => self.call(call)?,
                None => Expr::zero(),
            };
            for before in 0..if derivative.is_zero() { 0 } else { *exponent } {
                let left = Expr::from_word(&[&word[..index], &[(atom.clone(), before)]])?;
                let right = Expr::from_word(&[&[(atom.clone(), exponent - before - 1)], &word[index + 1..]])?;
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
                let branch = |branch: &Expr| crate::stack::deeper(|| guarded_product(outer, &cofactor.mul(branch)?));
                Builtin::IfElse.call(&[condition.clone(), branch(a)?, branch(b)?])?
            }
            _ => guarded_product(outer, &cofactor)?.mul(&Expr::atom_power(guard, exponent)?)?,
        });
    }
    Expr::sum(&parts)
}
