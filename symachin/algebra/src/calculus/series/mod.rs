//! Series in one symbol, through removable singularities and poles.

mod truncated;

use hashbrown::HashMap;
use symachin_kernel::{meter, stack};
use truncated::Truncated;

use super::Derivatives;
use crate::expr::{Atom, Builtin, Call, Error, Expr, Function, Kind, Limit, Result};
use crate::print::Brief;
use crate::prove;
use crate::prove::Checked;

/// How many more orders than were asked for may be spent on cancellation.
const MOST_EXTRA_ORDERS: i64 = 128;

enum Failure {
    /// Cancellation left no known term where one was needed.
    TooFewOrders,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<symachin_kernel::error::Error> for Failure {
    fn from(error: symachin_kernel::error::Error) -> Self {
        Self::Error(error.into())
    }
}

type Expansion = std::result::Result<Truncated, Failure>;

struct Expander<'a> {
    x: &'a Atom,
    centre: &'a Expr,
    known: &'a Derivatives,
    /// The number of coefficients that the variable itself is given.
    length: i64,
    done: HashMap<Atom, Truncated>,
}

/// The terms below the given order in `x - centre`.
pub fn series(expr: &Expr, x: &Expr, centre: &Expr, order: i64, known: &Derivatives) -> Result<Expr> {
    let variable = x.as_variable("series")?;
    if centre.contains(variable) {
        return Err(Error::invalid(format!("the centre of a series in `{x}` must not depend on it")));
    }
    meter::check(Limit::Terms, order.unsigned_abs())?;
    let mut extra = 0;
    while extra <= MOST_EXTRA_ORDERS {
        let mut expander = Expander { x: variable, centre, known, length: order.max(1) + extra, done: HashMap::new() };
        match expander.expr(expr) {
            Ok(series) if series.order() >= order => {
                let (step, series) = (x.sub(centre)?, series.trimmed()?);
                let term = |power| Ok((series.coefficient(power), step.powi(power)?));
                return Expr::sum_of_products(&(series.low..order).map(term).collect::<Result<Vec<_>>>()?);
            }
            Ok(series) => extra += order - series.order(),
            Err(Failure::TooFewOrders) => extra += extra.max(2),
            Err(Failure::Error(error)) => return Err(error),
        }
    }
    Err(Error::invalid(format!("no series was found: more than {MOST_EXTRA_ORDERS} orders cancel")))
}

impl Expander<'_> {
    fn singular(&self, what: &Atom, reason: &str) -> Failure {
        let (what, x) = (Expr::from_atom(what.clone()).brief(), Expr::from_atom(self.x.clone()));
        Failure::Error(Error::domain(format!(
            "`{what}` has no series in whole powers at {x} = {}: {reason}",
            self.centre.brief()
        )))
    }

    fn expr(&mut self, expr: &Expr) -> Expansion {
        let Some(atom) = expr.atoms().iter().find(|atom| atom.contains(self.x)) else {
            return Ok(Truncated::constant(expr.clone(), self.length));
        };
        let base = self.atom(atom)?;
        let mut parts = Vec::new();
        for (exponent, cofactor) in expr.coefficients_in(atom)? {
            let cofactor = stack::deeper(|| self.expr(&cofactor))?;
            let part = if exponent == 0 {
                cofactor
            } else {
                self.power(atom, &base, &i64::from(exponent).into())?.mul(&cofactor)?
            };
            parts.push((Expr::one(), part));
        }
        Ok(Truncated::combination(&parts)?)
    }

    fn atom(&mut self, atom: &Atom) -> Expansion {
        if let Some(series) = self.done.get(atom) {
            return Ok(series.clone());
        }
        let series = atom.within(|| match atom.kind() {
            Kind::Symbol(_) | Kind::Constant(_) | Kind::Wildcard(_) => {
                let mut series = Truncated::constant(self.centre.clone(), self.length + 1);
                series.coefficients[1] = Expr::one();
                Ok(series)
            }
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } if !exponent.contains(self.x) => {
                self.expr(base).and_then(|base| self.power(atom, &base, exponent))
            }
            Kind::Power { base, exponent } => {
                let argument = exponent.mul(&Builtin::Log.of(base)?)?;
                self.taylor(atom, &Call::builtin(Builtin::Exp, vec![argument]))
            }
            Kind::Call(call) => self.call(atom, call),
            _ => Err(self.singular(atom, "operators and lists are not expanded")),
        })?;
        self.done.insert(atom.clone(), series.clone());
        Ok(series)
    }

    fn leading(series: &Truncated) -> Expansion {
        Some(series.clone().trimmed()?).filter(|series| !series.coefficients.is_empty()).ok_or(Failure::TooFewOrders)
    }

    fn power(&self, atom: &Atom, base: &Truncated, exponent: &Expr) -> Expansion {
        if exponent.is_one() {
            return Ok(base.clone());
        }
        let base = match (Self::leading(base), exponent.as_integer()) {
            (Err(Failure::TooFewOrders), Some(count @ 1..)) => {
                return Ok(Truncated { low: base.order() * count, coefficients: Vec::new() });
            }
            (base, _) => base?,
        };
        // An even power of the variable is positive on both sides, so its root may be taken if that is even too.
        let is_whole = exponent.as_integer().is_some();
        let low = exponent
            .scale(&base.low.into())?
            .as_integer()
            .filter(|low| is_whole || (base.low % 2 == 0 && low % 2 == 0));
        let low = low.ok_or_else(|| self.singular(atom, "it has a branch point there"))?;
        if let Some(count @ 2..16) = exponent.as_integer() {
            return Ok((1..count).try_fold(base.clone(), |power, _| power.mul(&base))?);
        }
        Ok(base.unit_power(exponent, low)?)
    }

    fn call(&mut self, atom: &Atom, call: &Call) -> Expansion {
        let Function::Builtin(builtin) = call.function else { return self.taylor(atom, call) };
        if let Some(switch) = builtin.switch(&call.arguments)? {
            return self.piecewise(atom, builtin, &call.arguments, &switch);
        }
        match (builtin, builtin.row().opened) {
            (
                Builtin::Tan | Builtin::Keep | Builtin::Kahan3 | Builtin::Kahan4 | Builtin::Factorial | Builtin::Mod,
                Some(open),
            ) => {
                return self.expr(&open(&call.arguments)?);
            }
            (Builtin::Gamma | Builtin::Floor, _) => {
                let argument = &call.arguments[0];
                match self.regular(atom, argument)?.coefficient(0).as_integer() {
                    Some(_) if builtin == Builtin::Floor => return Err(self.singular(atom, "it jumps there")),
                    Some(..=0) => {
                        let shifted = Builtin::Gamma.of(&argument.add(&Expr::one())?)?.div(argument)?;
                        return stack::deeper(|| self.expr(&shifted));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        self.taylor(atom, call)
    }

    /// Near the centre, a switch has the sign of its first term.
    fn piecewise(&mut self, atom: &Atom, builtin: Builtin, arguments: &[Expr], switch: &Expr) -> Expansion {
        let series = self.expr(switch)?;
        let (lead, low) = match Self::leading(&series) {
            Err(Failure::TooFewOrders) if self.length > 4 && switch.as_atom().is_some() => (Expr::zero(), 0),
            series => series.map(|series| (series.coefficients[0].clone(), series.low))?,
        };
        let sees_the_sign = !builtin.is_lazy() && !matches!(builtin, Builtin::Equal | Builtin::NotEqual | Builtin::Not);
        if low % 2 != 0 && sees_the_sign {
            return Err(self.singular(atom, "it differs on the two sides"));
        }
        if let Some(sign) = prove::constant_sign(&lead) {
            return self.expr(&builtin.settled(arguments, sign)?);
        }
        if builtin.is_lazy() && builtin != Builtin::IfElse {
            return self.taylor(atom, &Call::builtin(builtin, arguments.to_vec()));
        }
        let mut parts = Vec::new();
        for (comparison, sign) in [(Builtin::Greater, 1), (Builtin::Less, -1), (Builtin::Equal, 0)] {
            parts.push((
                comparison.call(&[lead.clone(), Expr::zero()])?,
                self.expr(&builtin.settled(arguments, sign)?)?,
            ));
        }
        match builtin {
            Builtin::Abs => Ok(Truncated::combination(&[(Builtin::Sgn.of(&lead)?, series)])?),
            _ => Ok(Truncated::combination(&parts)?),
        }
    }

    /// The series of an argument, which must have no pole.
    fn regular(&mut self, atom: &Atom, argument: &Expr) -> Expansion {
        let series = self.expr(argument)?.trimmed()?;
        match (series.low, series.order()) {
            (_, ..=0) if series.coefficients.is_empty() => Err(Failure::TooFewOrders),
            (..0, _) => Err(self.singular(atom, "its argument has a pole there")),
            _ => Ok(series),
        }
    }

    /// Taylor's formula, in one argument after another.
    fn taylor(&mut self, atom: &Atom, call: &Call) -> Expansion {
        let mut arguments = Vec::new();
        for (index, argument) in call.arguments.iter().enumerate() {
            arguments.push((Expr::wildcard(&format!(" {index}")), self.regular(atom, argument)?));
        }
        let function =
            Call { arguments: arguments.iter().map(|argument| argument.0.clone()).collect(), ..call.clone() }
                .evaluate()?;
        match self.compose(&function, &arguments) {
            Err(Failure::Error(Error::Domain(_) | Error::DivisionByZero)) => {
                Err(self.singular(atom, "it is singular there"))
            }
            outcome => outcome,
        }
    }

    fn compose(&self, function: &Expr, arguments: &[(Expr, Truncated)]) -> Expansion {
        let [(placeholder, argument), others @ ..] = arguments else {
            return Ok(Truncated::constant(function.clone(), self.length));
        };
        let centre = argument.coefficient(0);
        let step = Truncated {
            low: 1,
            coefficients: (1..argument.order()).map(|power| argument.coefficient(power)).collect(),
        }
        .trimmed()?;
        let (mut derivative, mut power) = (function.clone(), Truncated::constant(Expr::one(), self.length));
        let (mut weight, mut parts) = (Expr::one(), Vec::new());
        for count in 1.. {
            let at_centre = derivative
                .replace_atoms(&Checked, |atom| (Some(atom) == placeholder.as_atom()).then(|| centre.clone()))?;
            parts.push((weight.clone(), self.compose(&at_centre, others)?.mul(&power)?));
            power = power.mul(&step)?;
            if power.low >= self.length.min(step.order()) {
                parts.push((Expr::one(), Truncated { low: power.low, coefficients: Vec::new() }));
                break;
            }
            (derivative, weight) = (super::diff(&derivative, placeholder, 1, self.known)?, weight.div(&count.into())?);
        }
        Ok(Truncated::combination(&parts)?)
    }
}
