//! Whether a value is zero in a case, although its generators depend on each other.

use hashbrown::HashMap;
use symachin_kernel::stack;

use super::angles::is_inverse;
use super::signs::Conjugates;
use super::value::{reduced, variable};
use super::{Step, Tower, Value};
use crate::expr::{Builtin, Expr, Point, Poly, Rational, Result};
use crate::prove::algebraic;

impl Tower<'_> {
    /// True only if it is. It splits the case only where that is likely to show a zero.
    pub(super) fn is_zero(&mut self, value: &Value) -> Step<bool> {
        let factors = value.powers.iter().filter(|power| power.1 > 0).map(|power| &power.0);
        for factor in [&value.rest].into_iter().chain(factors) {
            if self.vanishes(reduced(factor.clone())?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn vanishes(&mut self, poly: Poly) -> Step<bool> {
        let poly = self.modulo_equations(poly)?;
        if poly.variables().is_empty() {
            return Ok(poly.is_zero());
        }
        if has_only_zero_coefficients(&poly)? {
            return Ok(true);
        }
        for (factor, _) in self.factored(&poly.into())?.powers {
            if !self.divisors.contains(&factor) && stack::deeper(|| self.factor_vanishes(&factor))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn factor_vanishes(&mut self, factor: &Poly) -> Step<bool> {
        if let Some(sign) = self.signs.get(factor) {
            return Ok(*sign == 0);
        }
        if factor.variables().iter().any(is_inverse) {
            return self.is_zero_angle(factor);
        }
        if factor.len() > 1 && factor.variables().iter().all(|atom| atom.argument_of(Builtin::Log).is_some()) {
            return self.is_zero_logarithm(factor);
        }
        if let (1, [generator]) = (factor.len(), factor.variables()) {
            return super::value::relation(generator)?.map_or(Ok(false), |(_, base)| self.vanishes(base));
        }
        let Some((Conjugates { even, odd }, gap)) = Conjugates::or_binomial(factor)? else { return Ok(false) };
        Ok(self.vanishes(gap)? && self.sign(&even.into())? == -self.sign(&odd.into())?)
    }

    /// The remainder by each polynomial that the case takes to be zero, in a generator in which it is monic.
    fn modulo_equations(&self, mut poly: Poly) -> Result<Poly> {
        for (equation, _) in self.case.signs.iter().filter(|(_, sign)| *sign == 0) {
            for generator in equation.variables() {
                let Some(lead) = equation.dense_in(generator)?.pop().and_then(|lead| lead.as_constant()) else {
                    continue;
                };
                while let Some(excess) = poly.degree_in(generator).checked_sub(equation.degree_in(generator)) {
                    let top = poly.dense_in(generator)?.pop().unwrap_or_default().scale(&lead.inverse()?)?;
                    poly = poly.sub(&top.mul(&variable(generator).pow(excess as i32)?)?.mul(equation)?)?;
                }
                break;
            }
        }
        Ok(poly)
    }

    /// A sum of logarithms is zero if the product of their arguments is 1.
    fn is_zero_logarithm(&mut self, sum: &Poly) -> Step<bool> {
        if (0..sum.len()).any(|term| sum.monomial(term).degree() != 1) {
            return Ok(false);
        }
        let product = self.exp(&sum.clone().into())?;
        self.is_zero(&product.sub(&1.into())?)
    }

    /// An angle is zero if its sine and cosine are those of 0, and it is less than a turn.
    fn is_zero_angle(&mut self, sum: &Poly) -> Step<bool> {
        let mut unit = Rational::ZERO;
        for inverse in sum.variables().iter().filter(|atom| is_inverse(atom)) {
            let Some(multiple) =
                sum.dense_in(inverse)?.split_off(1).iter().map(Poly::as_constant).reduce(|_, _| None).flatten()
            else {
                return Ok(false);
            };
            unit = unit.gcd(&multiple);
        }
        let angle = Value::from(sum.scale(&unit.inverse()?)?);
        let [cosine, sine] = self.cosine_and_sine(&angle)?;
        if sine.generators().any(is_inverse) || !self.is_zero(&sine)? || self.sign(&cosine)? <= 0 {
            return Ok(false);
        }
        self.apply_lemmas()?;
        let turn = Value::pi().scale(&2.into())?;
        Ok(self.sign(&angle.sub(&turn)?)? < 0 && self.sign(&angle.add(&turn)?)? > 0)
    }
}

/// As a polynomial in the generators that are not algebraic numbers.
fn has_only_zero_coefficients(poly: &Poly) -> Result<bool> {
    let is_number = algebraic::is_algebraic;
    if !poly.variables().iter().any(is_number) {
        return Ok(false);
    }
    let (expr, mut groups) = (Expr::from_normal(poly.clone()), HashMap::<Vec<_>, Vec<usize>>::new());
    for term in 0..poly.len() {
        groups.entry(expr.factors(term).filter(|factor| !is_number(factor.0)).collect()).or_default().push(term);
    }
    let mut groups = Vec::from_iter(groups.into_values());
    groups.sort();
    for terms in groups {
        let coefficient = Expr::from_normal(poly.select(terms)?.split_common_term()?.1);
        if coefficient.sign_at(Point::NOWHERE)?.is_some_and(|sign| sign != 0) || !algebraic::is_zero(&coefficient)? {
            return Ok(false);
        }
    }
    Ok(true)
}
