//! Equations that are algebraic in one function of the unknown.

use super::candidates::{Found, Unknown};
use crate::expr::Builtin::{
    self, Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Erf, Erfi, Exp, Fermi, Greater, InvFermi, Log, Sin, Sinh,
    Tan, Tanh,
};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Rational, Result};
use crate::fraction::{inverted, quotient, reduced};
use crate::setting::with_prime_logarithms;

const INVERSES: [(Builtin, Builtin); 11] = [
    (Exp, Log),
    (Log, Exp),
    (Asin, Sin),
    (Acos, Cos),
    (Atan, Tan),
    (Sinh, Asinh),
    (Tanh, Atanh),
    (Asinh, Sinh),
    (Acosh, Cosh),
    (Atanh, Tanh),
    (Fermi, InvFermi),
];

/// The greatest of which each is a whole multiple, and those multiples.
pub fn common_measure(values: &[Expr]) -> Result<Option<(Expr, Vec<i64>)>> {
    let Some(first) = values.iter().find(|own| !own.is_zero()) else { return Ok(None) };
    let shares = values.iter().map(|own| Ok(quotient(own, first)?.as_number())).collect::<Result<Option<Vec<_>>>>()?;
    let Some(shares) = shares else { return Ok(None) };
    let step = shares.iter().fold(Rational::ZERO, |step, share| step.gcd(share));
    let multiples = shares
        .iter()
        .map(|share| share.divide(&step).ok()?.to_i64().filter(|own| own.abs() <= 1000))
        .collect::<Option<_>>();
    multiples.map(|multiples| Ok((first.scale(&step)?, multiples))).transpose()
}

fn shorter(expr: Expr) -> Result<Expr> {
    let other = reduced(&with_prime_logarithms(&expr)?)?;
    Ok(if other.weight() < expr.weight() { other } else { expr })
}

impl Unknown {
    /// The part that depends on the unknown, and the rest.
    pub(super) fn split(&self, expr: &Expr) -> Result<[Expr; 2]> {
        let varying = expr
            .select((0..expr.term_count()).filter(|&term| expr.factors(term).any(|own| own.0.contains(self.atom()))))?;
        Ok([varying.clone(), expr.sub(&varying)?])
    }

    pub(super) fn by_one_function(&self, expr: &Expr) -> Found {
        let [only] = Vec::from_iter(expr.atoms().iter().filter(|atom| atom.contains(self.atom())))[..] else {
            return Ok(None);
        };
        let inner = self.another("function");
        let values = || inner.candidates(&expr.with(only, &inner.x)?);
        if let Kind::Power { base, exponent } = only.kind() {
            return if self.varies(exponent) { Ok(None) } else { self.of_power(base, exponent, values()?).map(Some) };
        }
        let Some((function, [u])) =
            only.as_builtin().filter(|_| only.as_call().is_some_and(|call| call.orders.is_empty()))
        else {
            return Ok(None);
        };
        let arguments = match INVERSES.into_iter().find(|pair| pair.0 == function) {
            Some((_, inverse)) => Vec::from_iter(values()?.iter().map(|value| inverse.at(value))),
            None if function == Cosh => {
                Vec::from_iter(values()?.iter().flat_map(|value| [-Acosh.at(value), Acosh.at(value)]))
            }
            None if matches!(function, Erf | Erfi) && expr.term_count() == 1 => vec![0.into()],
            None => return Ok(None),
        };
        self.where_equal(u, arguments)?.into_iter().map(shorter).collect::<Result<_>>().map(Some)
    }

    fn of_power(&self, base: &Expr, exponent: &Expr, values: Vec<Expr>) -> Result<Vec<Expr>> {
        // With a whole exponent, a negative base may do too.
        if exponent.as_number().is_none() && self.setting.weak_sign(base)? != Some(1) {
            let text = "`solve` needs to know the sign of the base of a power; assume `{}`";
            return Err(crate::expr::Error::invalid(crate::expr::Message::about(text, &Greater.between(base, 0)?)));
        }
        self.setting.take_as_nonzero(exponent);
        let inverse = inverted(exponent)?;
        let mut bases = Vec::new();
        for value in values {
            if value.is_zero() || self.setting.weak_sign(&value)? != Some(-1) {
                bases.push(if value.is_zero() { value.into() } else { value.to(&inverse) });
            } else {
                self.setting.take_as_nonzero(&value);
            }
        }
        self.where_equal(base, bases)
    }

    /// A sum of exponentials is a polynomial in one, if the differences of their exponents have a common measure.
    pub(super) fn by_exponentials(&self, expr: &Expr) -> Found {
        let opened = |atom: &Atom| match (atom.kind(), atom.as_builtin()) {
            (Kind::Power { base, exponent }, _) if self.varies(exponent) && !self.varies(base) => {
                (self.setting.weak_sign(base).ok()? == Some(1)).then(|| Exp.at(Log.at(base) * exponent).value().ok())?
            }
            (_, Some((function @ (Sinh | Cosh | Tanh), angle))) if self.varies(&angle[0]) => {
                function.row().opened?(angle).ok()
            }
            _ => None,
        };
        let changed = expr.with_atoms(&Vec::from_iter(expr.atoms().iter().map(opened)), &Plain)?;
        if changed
            .atoms()
            .iter()
            .any(|atom| opened(atom).is_some() || (matches!(atom.kind(), Kind::Sum(_)) && atom.contains(self.atom())))
        {
            return if changed == *expr { Ok(None) } else { self.candidates(&changed).map(Some) };
        }
        let (mut exponents, mut weights) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in changed.grouped_by(|atom| atom.contains(self.atom()))? {
            let exponent = match monomial.as_builtin() {
                Some((Exp, [exponent])) => exponent.clone(),
                _ if monomial.is_one() => Expr::zero(),
                _ => return Ok(None),
            };
            let [varying, constant] = self.split(&exponent)?;
            exponents.push(with_prime_logarithms(&varying)?);
            weights.push((coefficient * Exp.at(constant)).value()?);
        }
        let gaps = exponents.iter().map(|own| own.sub(&exponents[0])).collect::<Result<Vec<_>>>()?;
        if gaps.iter().all(Expr::is_zero) {
            return self.candidates(&Expr::sum(&weights)?).map(Some);
        }
        let Some((unit, multiples)) = common_measure(&gaps)? else { return Ok(None) };
        let (inner, turn) = (self.another("exponential"), if unit.looks_negative() { -1 } else { 1 });
        let polynomial = weights
            .iter()
            .zip(multiples)
            .map(|(weight, multiple)| weight * inner.x.to(multiple * turn))
            .sum::<Formula>();
        let logarithms =
            Vec::from_iter(inner.candidates(&polynomial.value()?)?.iter().map(|value| Log.at(value) * turn));
        self.where_equal(&unit, logarithms)?.into_iter().map(shorter).collect::<Result<_>>().map(Some)
    }

    /// A sum of logarithms is that of a product, if their weights have a common measure.
    pub(super) fn by_logarithms(&self, expr: &Expr) -> Found {
        let [varying, constant] = self.split(expr)?;
        let (mut arguments, mut weights) = (Vec::new(), Vec::new());
        for (monomial, weight) in varying.grouped_by(|atom| atom.contains(self.atom()))? {
            let Some((Log, [argument])) = monomial.as_builtin() else { return Ok(None) };
            arguments.push(argument.clone());
            weights.push(weight);
        }
        let Some((unit, multiples)) = common_measure(&weights)? else { return Ok(None) };
        self.setting.take_as_nonzero(&unit);
        let product =
            arguments.iter().zip(multiples).map(|(argument, multiple)| argument.to(multiple)).product::<Formula>();
        self.where_equal(&product.value()?, [Exp.at(quotient(&constant.neg(), &unit))]).map(Some)
    }
}
