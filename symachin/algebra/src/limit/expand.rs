//! The expansion of a function in one scale.

use hashbrown::HashMap;
use symachin_kernel::stack;

use super::expansion::{Arithmetic, Expansion, Term};
use super::germ::{Germ, Trend};
use super::tails::Tail;
use crate::calculus::diff_between_jumps;
use crate::expr::Builtin::{Exp, Log};
use crate::expr::{Atom, Call, Error, Expr, Formula, Kind, Message, Result};
use crate::fraction::{inverted, reduced};
use crate::prove::Checked;

/// Something that tends to 0 from above.
pub(super) struct Scale {
    pub logarithm: Expr,
    /// The exponentials that are like powers of it. `None` if it is the inverse of the variable.
    pub members: Option<Vec<Atom>>,
}

enum Failure {
    TooFewTerms,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Attempt<T> = std::result::Result<T, Failure>;

pub(super) struct Expander<'a, 'b> {
    germ: &'a mut Germ<'b>,
    scale: &'a Scale,
    length: usize,
    done: HashMap<Atom, Expansion>,
}

impl<'a, 'b> Expander<'a, 'b> {
    pub fn new(germ: &'a mut Germ<'b>, scale: &'a Scale, length: usize) -> Self {
        Self { germ, scale, length, done: HashMap::new() }
    }

    /// Of a prepared function. `None` if cancellation left no term where one was needed.
    pub fn expansion(&mut self, function: &Expr) -> Result<Option<Expansion>> {
        match self.expr(function) {
            Ok(expansion) => Ok(Some(expansion)),
            Err(Failure::TooFewTerms) => Ok(None),
            Err(Failure::Error(error)) => Err(error),
        }
    }

    fn arithmetic(&self) -> Arithmetic<'_> {
        Arithmetic { germ: self.germ, length: self.length }
    }

    fn is_fast(&self, atom: &Atom) -> bool {
        self.scale
            .members
            .as_ref()
            .map_or_else(|| atom.contains(self.germ.atom()), |all| all.iter().any(|own| atom.contains(own)))
    }

    fn expr(&mut self, expr: &Expr) -> Attempt<Expansion> {
        let mut parts = Vec::new();
        for (monomial, coefficient) in expr.grouped_by(|atom| self.is_fast(atom))? {
            let mut part = Expansion::constant(coefficient);
            for (atom, count) in monomial.factors(0) {
                let base = self.atom(atom)?;
                let factor = self.power(base, &i64::from(count).into())?;
                part = self.arithmetic().product(&part, &factor)?;
            }
            parts.push(part);
        }
        Ok(self.arithmetic().sum(&parts)?)
    }

    fn atom(&mut self, atom: &Atom) -> Attempt<Expansion> {
        if let Some(known) = self.done.get(atom) {
            return Ok(known.clone());
        }
        let expansion = stack::deeper(|| match (atom.kind(), atom.as_builtin()) {
            (Kind::Sum(sum), _) => self.expr(sum),
            (Kind::Power { base, exponent }, _) => self.expr(base).and_then(|base| self.power(base, exponent)),
            (_, Some((Exp, [exponent]))) => self.exponential(atom, exponent),
            (_, Some((Log, [argument]))) => self.logarithm(argument),
            (Kind::Call(call), _) => self.call(call),
            _ => Ok(Expansion::term(Expr::one(), (-1).into())),
        })?;
        self.done.insert(atom.clone(), expansion.clone());
        Ok(expansion)
    }

    /// The first term, which is taken not to be 0, and the others divided by it. `None` for an exact 0.
    fn split(&mut self, expansion: Expansion, must_be_positive: bool) -> Attempt<Option<(Term, Expansion)>> {
        for (index, first) in expansion.terms.iter().enumerate() {
            let lead = self.germ.lead(&first.coefficient)?;
            if lead.is_zero() {
                continue;
            }
            if must_be_positive && self.germ.setting.sign(&lead)? == Some(-1) {
                return Err(Error::domain("a root or a logarithm has no real value there").into());
            }
            self.germ.take_as_nonzero(&lead)?;
            let others = Expansion { terms: expansion.terms[index + 1..].to_vec(), order: expansion.order.clone() };
            return Ok(Some((first.clone(), others.times(&inverted(&first.coefficient)?, &first.exponent.neg())?)));
        }
        if expansion.order.is_some() { Err(Failure::TooFewTerms) } else { Ok(None) }
    }

    fn power(&mut self, base: Expansion, exponent: &Expr) -> Attempt<Expansion> {
        if let Some(count @ 1..) = exponent.as_integer() {
            return Ok(self.arithmetic().power(&base, count)?);
        }
        let is_root = exponent.as_number().is_some_and(|own| !own.is_integer());
        let Some((first, rest)) = self.split(base, is_root)? else {
            return Ok(Expansion::constant(Expr::zero().pow(exponent)?));
        };
        let mut binomial = Expr::one();
        let series = self.arithmetic().power_series(&rest, &mut |count| {
            let next = (&binomial * (exponent - count) / (count + 1)).value()?;
            Ok(Some(std::mem::replace(&mut binomial, next)))
        })?;
        let size = match exponent.as_integer() {
            Some(count) => inverted(&first.coefficient)?.powi(-count)?,
            None => self.germ.prepare(&first.coefficient.pow(exponent)?)?,
        };
        Ok(series.times(&size, &first.exponent.mul(exponent)?)?)
    }

    fn logarithm(&mut self, argument: &Expr) -> Attempt<Expansion> {
        let argument = self.expr(argument)?;
        let Some((first, rest)) = self.split(argument, true)? else {
            return Err(Error::domain("`log(0)` has no value").into());
        };
        let start = (Log.at(&first.coefficient) + first.exponent * &self.scale.logarithm).value()?;
        let coefficient = |count: i64| if count == 0 { start.clone() } else { Expr::ratio(count % 2 * 2 - 1, count) };
        Ok(self.arithmetic().power_series(&rest, &mut |count| Ok(Some(coefficient(count))))?)
    }

    /// The term with the exponent 0, and the later ones. `None` if it grows like a power.
    fn centre_and_step(&mut self, argument: &Expr) -> Attempt<Option<(Expr, Expansion)>> {
        let Expansion { terms, order } = self.expr(argument)?;
        let (mut centre, mut later) = (Expr::zero(), Vec::new());
        for term in terms {
            match self.germ.sign_of_constant(&term.exponent)? {
                1 => later.push(term),
                _ if self.germ.lead(&term.coefficient)?.is_zero() => {}
                0 => centre = term.coefficient,
                _ => return Ok(None),
            }
        }
        if order.as_ref().map(|order| self.germ.sign_of_constant(order)).transpose()?.is_some_and(|sign| sign <= 0) {
            return Err(Failure::TooFewTerms);
        }
        Ok(Some((centre, Expansion { terms: later, order })))
    }

    fn exponential(&mut self, atom: &Atom, exponent: &Expr) -> Attempt<Expansion> {
        let too_fast = || Error::invalid("no series was found: an exponential outgrows all powers");
        let Some((centre, step)) = self.centre_and_step(exponent)? else {
            let beyond = Expansion { terms: Vec::new(), order: Some((self.length as i64).into()) };
            return if self.germ.sign(exponent)? < 0 { Ok(beyond) } else { Err(too_fast().into()) };
        };
        let mut power = Expr::zero();
        if self.scale.members.as_ref().is_none_or(|all| all.contains(atom)) {
            let Trend::Finite(ratio) = self.germ.trend(&centre.div(&self.scale.logarithm)?)? else {
                return Err(too_fast().into());
            };
            power = reduced(&ratio)?;
        }
        let mut weight = Exp.of(&reduced(&(centre - &power * &self.scale.logarithm).value()?)?)?;
        let series = self.arithmetic().power_series(&step, &mut |count| {
            weight = (&weight / count.max(1)).value()?;
            Ok(Some(weight.clone()))
        })?;
        Ok(series.times(&Expr::one(), &power)?)
    }

    /// By Taylor's formula. Preparation has left only functions that are smooth where their arguments tend.
    fn call(&mut self, call: &Call) -> Attempt<Expansion> {
        let (mut names, mut varying) = (call.arguments.clone(), Vec::new());
        for (index, argument) in names.iter_mut().enumerate() {
            if argument.atoms().iter().any(|atom| self.is_fast(atom)) {
                let unbounded = || Error::invalid(Message::from(format!("`{}` is not known far out", call.name())));
                let (centre, step) = self.centre_and_step(argument)?.ok_or_else(unbounded)?;
                *argument = Expr::wildcard(&format!(" argument {index}"));
                varying.push((argument.atoms()[0].clone(), centre, step));
            }
        }
        if let (Some(tail), [(_, centre, step)]) = (Tail::of(call), &varying[..])
            && centre.is_zero()
        {
            return Ok(self
                .arithmetic()
                .power_series(step, &mut |count| tail.coefficient_of_derivative(call.order() as i64, count))?);
        }
        match self.by_taylor(&call.with_arguments(names).evaluate()?, &varying) {
            Err(Error::DivisionByZero) => Err(Error::invalid(format!("`{}` is singular there", call.name())).into()),
            outcome => Ok(outcome?),
        }
    }

    fn by_taylor(&self, function: &Expr, arguments: &[(Atom, Expr, Expansion)]) -> Result<Expansion> {
        let [(name, centre, step), others @ ..] = arguments else { return Ok(Expansion::constant(function.clone())) };
        let (arithmetic, mut derivative) = (self.arithmetic(), function.clone());
        let mut next = |count: i64| {
            if count > 0 {
                derivative = (Formula::of(diff_between_jumps(&derivative, name, self.germ.known)) / count).value()?;
            }
            derivative.replace_atoms(&Checked, |atom| (atom == name).then(|| centre.clone()))
        };
        if others.is_empty() {
            return arithmetic.power_series(step, &mut |count| next(count).map(Some));
        }
        let (mut parts, mut power) = (Vec::new(), Expansion::constant(Expr::one()));
        for count in 0..self.length as i64 {
            parts.push(arithmetic.product(&self.by_taylor(&next(count)?, others)?, &power)?);
            power = arithmetic.product(&power, step)?;
        }
        parts.push(Expansion { terms: Vec::new(), order: power.lowest().cloned() });
        arithmetic.sum(&parts)
    }
}
