//! Series by arithmetic on series, with more and more orders until cancellation leaves enough.

use hashbrown::HashMap;
use symachin_kernel::stack;

use super::{Approach, Truncated, compose};
use crate::calculus::diff;
use crate::expr::Builtin::{
    Acos, Acosh, Asin, Asinh, Atan, Atanh, Binomial, Cosh, Erf, Erfc, Exp, Factorial, Gamma, Kahan3, Kahan4, Keep, Log,
    Polygamma, Sinh, Tan, Tanh,
};
use crate::expr::{Atom, Builtin, Call, Error, Expr, Function, Kind, Rational, Result};
use crate::prove::{self, Verdict};

/// How many more orders than were asked for may be spent on cancellation.
const MOST_EXTRA_ORDERS: i64 = 128;

/// Up to this length, Taylor's formula costs little.
const FEW_ORDERS: i64 = 8;

const BRANCH_POINT: &str = "it has a branch point there";
const SINGULAR: &str = "it is singular there";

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

type Attempt<T> = std::result::Result<T, Failure>;

struct Expander<'a, 'b> {
    approach: &'a mut Approach<'b>,
    /// The number of coefficients that the variable itself is given.
    length: i64,
    done: HashMap<Atom, Truncated>,
}

impl Approach<'_> {
    /// Known at least below this order.
    pub(super) fn up_to(&mut self, expr: &Expr, order: i64) -> Result<Truncated> {
        self.with_enough_orders(order, &|expander| expander.expr(expr))
    }

    /// With a first coefficient that is not zero.
    pub(super) fn first_terms(&mut self, expr: &Expr) -> Result<Truncated> {
        self.with_enough_orders(i64::MIN, &|expander| leading(expander.expr(expr)?))
    }

    pub(super) fn limit_of_argument(&mut self, atom: &Atom, argument: &Expr) -> Result<Expr> {
        Ok(self.with_enough_orders(1, &|expander| expander.regular(atom, argument))?.coefficient(0))
    }

    fn with_enough_orders(
        &mut self,
        order: i64,
        expand: &dyn Fn(&mut Expander<'_, '_>) -> Attempt<Truncated>,
    ) -> Result<Truncated> {
        let mut extra = 0;
        while extra <= MOST_EXTRA_ORDERS {
            match expand(&mut Expander { approach: self, length: order.max(1) + extra, done: HashMap::new() }) {
                Ok(series) if series.order() >= order => return Ok(series),
                Ok(series) => extra += order - series.order(),
                Err(Failure::TooFewOrders) => extra += extra.max(2),
                Err(Failure::Error(error)) => return Err(error),
            }
        }
        Err(Error::invalid(format!("no series was found: more than {MOST_EXTRA_ORDERS} orders cancel")))
    }
}

/// From the first coefficient that is not zero, which must be sure.
fn leading(series: Truncated) -> Attempt<Truncated> {
    let series = series.trimmed()?;
    let first = &(series.length() > 0).then(|| series.coefficient(series.low)).ok_or(Failure::TooFewOrders)?;
    match prove::test_zero(first)? {
        Verdict::Unknown(_) => Err(prove::cannot_tell(first, &Rational::ZERO).into()),
        Verdict::Zero | Verdict::NonZero => Ok(series),
    }
}

impl Expander<'_, '_> {
    fn x(&self) -> &Atom {
        self.approach.centre.x
    }

    fn singular(&self, what: &Atom, reason: &str) -> Failure {
        self.approach.centre.singular(what, reason).into()
    }

    fn expr(&mut self, expr: &Expr) -> Attempt<Truncated> {
        let Some(atom) = expr.atoms().iter().find(|atom| atom.contains(self.x())) else {
            return Ok(Truncated::constant(expr.clone(), self.length)?);
        };
        let base = self.atom(atom)?;
        let mut parts = Vec::new();
        for (exponent, cofactor) in expr.coefficients_in(atom)? {
            let cofactor = stack::deeper(|| self.expr(&cofactor))?;
            let part = if exponent == 0 {
                cofactor
            } else {
                self.power(atom, base.clone(), &i64::from(exponent).into())?.mul(&cofactor)?
            };
            parts.push((Expr::one(), part));
        }
        Ok(Truncated::combination(&parts)?)
    }

    fn atom(&mut self, atom: &Atom) -> Attempt<Truncated> {
        if let Some(series) = self.done.get(atom) {
            return Ok(series.clone());
        }
        let series = atom.within(|| match atom.kind() {
            Kind::Symbol(_) | Kind::Constant(_) | Kind::Wildcard(_) => {
                Ok(Truncated::new(0, vec![self.approach.centre.at.clone(), Expr::one()])?.window(0, self.length + 1))
            }
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } if !exponent.contains(self.x()) => {
                self.expr(base).and_then(|base| self.power(atom, base, exponent))
            }
            Kind::Power { base, exponent } => {
                // A power has a value where its base is 0, and the logarithm has none.
                let limit = self.regular(atom, base).map_or_else(|_| Expr::one(), |base| base.coefficient(0));
                if limit
                    .all_atoms()
                    .into_iter()
                    .any(|own| own.argument_of(Builtin::Abs).is_none() && matches!(own.switch(), Ok(Some(_))))
                {
                    return Err(self.singular(atom, "its base may be 0 there"));
                }
                let logarithm = Log.of(base).map_err(|_| self.singular(atom, "its base is negative"))?;
                self.call(atom, &Call::builtin(Exp, vec![exponent.mul(&logarithm)?]))
            }
            Kind::Call(call) => match self.in_other_terms(atom)? {
                Some(other) => stack::deeper(|| self.expr(&other)),
                None => self.call(atom, call),
            },
            Kind::Object(_) | Kind::Unit { .. } | Kind::List(_) | Kind::Ordered(_) => {
                Err(self.singular(atom, "operators and lists are not expanded"))
            }
        })?;
        self.done.insert(atom.clone(), series.clone());
        Ok(series)
    }

    fn power(&mut self, atom: &Atom, base: Truncated, exponent: &Expr) -> Attempt<Truncated> {
        if exponent.is_one() {
            return Ok(base);
        }
        if let Some(count @ 1..) = exponent.as_integer() {
            return Ok(base.trimmed()?.positive_power(count)?);
        }
        let base = leading(base)?;
        let low = exponent.scale(&base.low.into())?.as_integer().ok_or_else(|| self.singular(atom, BRANCH_POINT))?;
        if exponent.as_integer().is_some() {
            return Ok(base.unit_power(exponent, low)?);
        }
        // With h of the sign s, (h^k a)^e is |h|^(k e) (s^k a)^e, and |h| is s h.
        let inside = self.approach.sign_of_power(base.low, atom, BRANCH_POINT);
        let outside = self.approach.sign_of_power(low, atom, BRANCH_POINT);
        match base.times(&inside)?.unit_power(exponent, low) {
            Err(Error::Domain(_)) if !inside.is_one() => Err(self.singular(atom, BRANCH_POINT)),
            power => Ok(power?.times(&outside)?),
        }
    }

    /// Another formula for a call whose Taylor series may not exist, or is slower to find.
    fn in_other_terms(&mut self, atom: &Atom) -> Attempt<Option<Expr>> {
        if let Some(branch) = self.approach.own_branch(atom)? {
            return Ok(Some(branch));
        }
        let Some((builtin, arguments)) = atom.as_builtin() else { return Ok(None) };
        let mut whole_limit = |argument: &Expr| -> Attempt<Option<i64>> {
            let limit = prove::as_whole(&self.regular(atom, argument)?.coefficient(0))?;
            Ok(limit.and_then(|limit| limit.to_i64()))
        };
        Ok(match (builtin, arguments) {
            (Tan | Keep | Kahan3 | Kahan4 | Factorial, _) => {
                builtin.row().opened.map(|open| open(arguments)).transpose()?
            }
            (Gamma, [x]) if matches!(whole_limit(x)?, Some(..=0)) => Some(Gamma.of(&x.add(&Expr::one())?)?.div(x)?),
            (Polygamma, [_, x]) if matches!(whole_limit(x)?, Some(..=0)) => return Err(self.singular(atom, SINGULAR)),
            (Binomial, [n, k]) => {
                let parts = [n.clone(), k.clone(), n.sub(k)?];
                let limits = [whole_limit(n)?, whole_limit(k)?, whole_limit(&parts[2])?];
                if limits.iter().flatten().any(|limit| *limit < 0) {
                    let [above, first, second] = parts.map(|part| Factorial.of(&part));
                    Some(above?.div(&first?.mul(&second?)?)?)
                } else {
                    None
                }
            }
            (Asin | Acos | Acosh, [x]) => match whole_limit(x)? {
                Some(end @ (1 | -1)) => Some(at_the_end(builtin, x, end)?),
                _ => None,
            },
            _ => None,
        })
    }

    /// The series of an argument, which must have no pole.
    fn regular(&mut self, atom: &Atom, argument: &Expr) -> Attempt<Truncated> {
        let series = self.expr(argument)?.trimmed()?;
        match (series.low, series.order()) {
            (_, ..=0) if series.length() == 0 => Err(Failure::TooFewOrders),
            (..0, _) => Err(self.singular(atom, "its argument has a pole there")),
            (_, ..=0) => Err(Failure::TooFewOrders),
            _ => Ok(series),
        }
    }

    fn call(&mut self, atom: &Atom, call: &Call) -> Attempt<Truncated> {
        let (mut placeholders, mut varying) = (call.arguments.clone(), Vec::new());
        for (index, argument) in placeholders.iter_mut().enumerate() {
            if argument.contains(self.x()) {
                let placeholder = Expr::wildcard(&format!(" series {index}"));
                varying.push((placeholder.clone(), self.regular(atom, argument)?));
                *argument = placeholder;
            }
        }
        match self.compose(call, &call.with_arguments(placeholders).evaluate()?, &varying) {
            Err(Failure::Error(error)) if error.is_undefined() => Err(self.singular(atom, SINGULAR)),
            outcome => outcome,
        }
    }

    /// `function` is the call with placeholders for the arguments that vary.
    fn compose(&mut self, call: &Call, function: &Expr, arguments: &[(Expr, Truncated)]) -> Attempt<Truncated> {
        let known = self.approach.centre.known;
        if let (Function::Builtin(builtin), [(placeholder, argument)]) = (&call.function, arguments) {
            if let Some(series) = compose::exponential_function(*builtin, argument)? {
                return Ok(series);
            }
            let centre = argument.coefficient(0);
            if *builtin == Tanh && centre.is_zero() {
                return self.expr(&Sinh.of(&call.arguments[0])?.div(&Cosh.of(&call.arguments[0])?)?);
            }
            // These have derivatives of a simpler kind. At a symbol, Taylor's formula gives shorter coefficients.
            let is_integral = matches!(builtin, Log | Atan | Asin | Acos | Asinh | Acosh | Atanh | Erf | Erfc);
            if is_integral && centre.as_number().is_some() && self.length > FEW_ORDERS {
                let slope = diff(function, placeholder, 1, known)?;
                let (start, _) =
                    (compose::at(function, placeholder, &centre)?, compose::at(&slope, placeholder, &centre)?);
                let outer = self.expr(&compose::at(&slope, placeholder, &call.arguments[0])?)?.trimmed()?;
                let rise = outer.mul(&argument.window(0, argument.order()).derivative()?)?.integral()?;
                return Ok(Truncated::combination(&[
                    (start, Truncated::constant(Expr::one(), rise.order())?),
                    (Expr::one(), rise),
                ])?);
            }
        }
        Ok(compose::by_taylor(function, arguments, self.length, known)?)
    }
}

/// By the half angle, which shows the root that an inverse function has at the end of its domain, 1 or -1.
fn at_the_end(function: Builtin, x: &Expr, end: i64) -> Result<Expr> {
    let (sign, two) = (Rational::from(end), Rational::from(2));
    let half_distance = Expr::one().sub(&x.scale(&sign)?)?.scale(&Rational::HALF)?;
    if function == Acosh {
        return if end > 0 { Asinh.of(&half_distance.neg().sqrt()?)?.scale(&two) } else { Acosh.of(&end.into()) };
    }
    let quarter_turn = Expr::pi().scale(&Rational::HALF)?;
    let asin = quarter_turn.sub(&Asin.of(&half_distance.sqrt()?)?.scale(&two)?)?.scale(&sign)?;
    if function == Asin { Ok(asin) } else { quarter_turn.sub(&asin) }
}
