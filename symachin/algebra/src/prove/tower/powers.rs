//! Roots, logarithms and exponentials. A product is split into the sizes of its factors, which never fails for a sign.

use symachin_kernel::number::{PrimePower, prime_factors};
use symachin_kernel::sparse::checked_exponent;

use super::signs::Conjugates;
use super::value::{call_of, relation};
use super::{Divided, Step, Tower, Value, basis, require};
use crate::expr::Builtin::{Exp, Log};
use crate::expr::{Atom, Error, Expr, Kind, Poly, Rational};

pub fn whole(number: &Rational) -> Step<i32> {
    Ok(checked_exponent(number.to_i64().ok_or(Error::EXPONENT_TOO_LARGE)?)?)
}

pub fn as_generator(factor: &Poly) -> Option<&Atom> {
    factor
        .variables()
        .first()
        .filter(|_| factor.len() == 1 && factor.variables().len() == 1 && factor.terms().is_first_variable(0))
}

impl Tower<'_> {
    pub(super) fn power(&mut self, base: &Value, exponent: &Value) -> Step<Value> {
        if let Some(number) = exponent.as_number()? {
            return self.rational_power(base, &number);
        }
        let sign = self.sign(base)?;
        if sign == 0 {
            let sign = self.sign(exponent)?;
            return require(sign >= 0).map(|()| i64::from(sign == 0).into());
        }
        let logarithm = self.log(&base.scale(&sign.into())?)?;
        let size = self.exp(&exponent.mul(&logarithm)?)?;
        if sign > 0 {
            return Ok(size);
        }
        // A negative base needs a whole exponent.
        let [cosine, sine] = self.cosine_and_sine(&exponent.mul(&Value::pi())?)?;
        require(self.sign(&sine)? == 0)?;
        Ok(size.mul(&cosine)?)
    }

    pub(super) fn rational_power(&mut self, base: &Value, exponent: &Rational) -> Step<Value> {
        let base = self.factored(base)?;
        if exponent.is_negative() {
            self.inverse(&base)?;
        }
        if exponent.is_integer() {
            return Ok(base.pow(whole(exponent)?)?);
        }
        if base.rest.is_zero() {
            return Ok(base);
        }
        require(self.sign(&base)? >= 0)?;
        let mut product = Value::from(1);
        for (factor, count) in sizes(&base)? {
            product = product.mul(&self.power_of_size(&factor, &(exponent * &count.into()))?)?;
        }
        Ok(product)
    }

    /// `|factor|^exponent`. The factor is not zero if the exponent is negative.
    fn power_of_size(&mut self, factor: &Poly, exponent: &Rational) -> Step<Value> {
        match as_generator(factor).map(|generator| (generator.kind(), generator.argument_of(Exp))) {
            Some((_, Some(argument))) => {
                let argument = self.expr(argument)?;
                return self.exp(&argument.scale(exponent)?);
            }
            Some((Kind::Power { base, exponent: own }, _)) => {
                let base = self.factored(&base.poly().clone().into())?;
                return self.rational_power(&base, &(exponent * &own.constant_term()));
            }
            _ => {}
        }
        let is_negative = self.sign(&factor.clone().into())? < 0;
        let size = if is_negative { factor.neg() } else { factor.clone() };
        let whole_part = self.factored(&size.clone().into())?.pow(whole(&exponent.floor())?)?;
        if exponent.is_integer() {
            return Ok(whole_part);
        }
        let degree = self.division(Divided::Radicand(factor.clone()), exponent)?;
        let root = Atom::new(Kind::Power { base: Expr::from_normal(size), exponent: Expr::ratio(1, degree) })?;
        Ok(whole_part
            .mul(&Value::generator(&root).pow(whole(&(&(exponent - &exponent.floor()) * &degree.into()))?)?)?)
    }

    pub(super) fn log(&mut self, argument: &Value) -> Step<Value> {
        let argument = self.factored(argument)?;
        self.inverse(&argument)?;
        require(self.sign(&argument)? > 0)?;
        self.log_of_size(&argument)
    }

    /// It is not zero.
    fn log_of_size(&mut self, value: &Value) -> Step<Value> {
        let mut parts = Vec::new();
        for (factor, count) in sizes(&self.factored(value)?)? {
            parts.push(self.log_of_factor(&factor)?.scale(&count.into())?);
        }
        Ok(Value::sum(&parts)?)
    }

    fn log_of_factor(&mut self, factor: &Poly) -> Step<Value> {
        if let Some(generator) = as_generator(factor) {
            if let Some(argument) = generator.argument_of(Exp) {
                return self.expr(argument);
            }
            if let Some((degree, base)) = relation(generator)? {
                return Ok(self.log_of_size(&base.into())?.scale(&Rational::ratio(1, degree.into()))?);
            }
        }
        // Of two conjugates, always the same one stays.
        if let Some(Conjugates { even, odd }) =
            Conjugates::of(factor)?.filter(|both| both.even.content().signum() != both.odd.content().signum())
        {
            let conjugate = Value::from(even.sub(&odd)?);
            if self.sign(&conjugate)? != 0 {
                let norm = self.log_of_size(&conjugate.mul(&factor.clone().into())?)?;
                return Ok(norm.sub(&self.plain_log(&even.sub(&odd)?)?)?);
            }
        }
        self.plain_log(factor)
    }

    fn plain_log(&mut self, factor: &Poly) -> Step<Value> {
        let factor =
            if factor.is_zero() || factor.coefficient(0).is_positive() { factor.clone() } else { factor.neg() };
        let sign = self.sign(&factor.clone().into())?;
        let size = factor.scale(&sign.into())?;
        require(sign != 0)?;
        Ok(self.generator(call_of(Log, Expr::from_normal(size.clone()))?, vec![size.into()]))
    }

    pub(super) fn exp(&mut self, argument: &Value) -> Step<Value> {
        // Logarithms are in the basis, so that their multiples come out as powers.
        for logarithm in argument.generators().filter(|atom| atom.argument_of(Log).is_some()) {
            self.atom(logarithm)?;
            basis::express(&mut self.exponents, &Value::generator(logarithm))?;
        }
        let mut product = Value::from(1);
        for (member, share) in basis::express(&mut self.exponents, argument)? {
            let written = member.to_expr()?;
            let factor = match written.as_atom().and_then(|atom| atom.argument_of(Log)) {
                Some(base) => self.rational_power(&base.poly().clone().into(), &share)?,
                None => {
                    let parts = Rational::from(self.division(Divided::Exponent(written.clone()), &share)?);
                    let generator = call_of(Exp, written.scale(&parts.inverse()?)?)?;
                    self.generator(generator, vec![member.scale(&parts.inverse()?)?]).pow(whole(&(&share * &parts))?)?
                }
            };
            product = product.mul(&factor)?;
        }
        Ok(product)
    }
}

/// The factors of a factored value, and the primes of its number.
fn sizes(value: &Value) -> Step<Vec<(Poly, i64)>> {
    let primes = prime_factors(&value.rest.content())?
        .into_iter()
        .map(|PrimePower { prime, multiplicity }| (Poly::constant(&prime), multiplicity));
    Ok(primes.chain(value.powers.iter().map(|(factor, count)| (factor.clone(), i64::from(*count)))).collect())
}
