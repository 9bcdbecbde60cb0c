//! The sign of a value in a case. Roots are eliminated, and what is left is chosen, with the other choices kept for later.

use symachin_kernel::region::Region;
use symachin_kernel::{meter, stack};

use super::powers::as_generator;
use super::value::{one, reduced, relation, variable};
use super::{Case, Step, Stop, Tower, Value, require};
use crate::expr::Builtin::{Cos, Exp, Sin};
use crate::expr::{Atom, Enclosure, Expr, Kind, PRECISIONS, Point, Poly, Rational, Result};
use crate::prove::algebraic;

/// For asking whether a case is empty: before it is entered, and when all else has failed.
const BUDGET_OF_A_GLANCE: u64 = 150_000;
const BUDGET_OF_A_SEARCH: u64 = 20_000_000;

/// The parts of a polynomial that keep and change their sign with that of its highest square root.
pub struct Conjugates {
    pub even: Poly,
    pub odd: Poly,
}

/// The one that no other depends on, with its degree.
fn highest_algebraic(poly: &Poly) -> Result<Option<(&Atom, i32)>> {
    let mut generators = Vec::from_iter(poly.variables());
    generators.sort_by_key(|atom| std::cmp::Reverse((!atom.is_constant(), atom.depth(), atom.as_call().is_none())));
    generators
        .into_iter()
        .find_map(|atom| relation(atom).map(|found| found.map(|(degree, _)| (atom, degree))).transpose())
        .transpose()
}

fn exponents_of<'a>(poly: &'a Poly, generator: &Atom) -> impl Iterator<Item = i32> + use<'a> {
    let number = poly.variable_of(generator).unwrap_or(u32::MAX);
    (0..poly.len()).map(move |term| poly.monomial(term).exponent_of(number))
}

impl Conjugates {
    /// `None` if there is no root of even degree over what it leaves, or only one of the parts.
    pub fn of(poly: &Poly) -> Result<Option<Self>> {
        let Some((generator, degree)) = highest_algebraic(poly)? else { return Ok(None) };
        let twos = exponents_of(poly, generator).map(i32::trailing_zeros).min().unwrap_or(0);
        let part = |parity: i32| {
            poly.select(
                exponents_of(poly, generator)
                    .enumerate()
                    .filter(|term| term.1 >> twos & 1 == parity)
                    .map(|term| term.0),
            )
        };
        let (even, odd) = (part(0)?, part(1)?);
        Ok((twos < degree.trailing_zeros() && !even.is_zero()).then_some(Self { even, odd }))
    }

    /// Two parts of a polynomial, and one with fewer roots that has the sign of `|even| - |odd|` if theirs are opposite.
    pub fn or_binomial(poly: &Poly) -> Result<Option<(Self, Poly)>> {
        let (both, power) = match (Self::of(poly)?, highest_algebraic(poly)?) {
            (Some(both), _) => (both, 2),
            (None, Some((generator, degree))) => {
                match &poly.coefficients_in(poly.variable_of(generator).unwrap_or(0))?[..] {
                    [_, (0, even)] => (Self { even: even.clone(), odd: poly.sub(even)? }, degree),
                    _ => return Ok(None),
                }
            }
            (None, None) => return Ok(None),
        };
        let gap = reduced(both.even.pow(power)?.sub(&both.odd.neg().pow(power)?)?)?;
        let gap = if power % 2 == 0 { gap } else { reduced(gap.mul(&both.even)?)? };
        Ok(Some((both, gap)))
    }
}

impl Tower<'_> {
    pub(super) fn sign(&mut self, value: &Value) -> Step<i64> {
        let value = self.factored(value)?;
        let mut sign = value.rest.content().signum();
        for (factor, exponent) in &value.powers {
            if exponent % 2 != 0 || !self.divisors.contains(factor) {
                let own = self.sign_of_factor(factor)?;
                require(own != 0 || (*exponent > 0 && !self.divisors.contains(factor)))?;
                sign *= if exponent % 2 == 0 { own * own } else { own };
            }
        }
        Ok(sign)
    }

    fn sign_of_factor(&mut self, factor: &Poly) -> Step<i64> {
        if let Some(sign) = self.signs.get(factor) {
            return Ok(*sign);
        }
        let sign = stack::deeper(|| self.new_sign(factor))?;
        require(self.signs.insert(factor.clone(), sign).is_none_or(|earlier| earlier == sign)).map(|()| sign)
    }

    fn new_sign(&mut self, factor: &Poly) -> Step<i64> {
        let written = Expr::from_normal(factor.clone());
        if written.is_constant() && !written.has_units() {
            match written.sign_at(Point::NOWHERE)? {
                Some(sign) => return Ok(sign),
                None if algebraic::is_zero(&written)? => return Ok(0),
                None => {}
            }
        }
        if let Some(generator) = as_generator(factor) {
            let square = relation(generator)?.map(|(_, base)| self.sign(&base.into())).transpose()?;
            require(square.is_none_or(|sign| sign >= 0))?;
            match square {
                _ if is_positive(generator) => return Ok(1),
                Some(1) if generator.argument_of(Cos).is_some() => return self.choose_sign(factor, &[1, -1]),
                Some(sign) => return Ok(sign),
                None => {}
            }
        }
        if let Some((both, gap)) = Conjugates::or_binomial(factor)? {
            let (even, odd) = (self.sign(&both.even.into())?, self.sign(&both.odd.into())?);
            return Ok(if even * odd < 0 { even * self.sign(&gap.into())? } else { (even + odd).signum() });
        }
        for generator in factor.variables() {
            if generator.argument_of(Sin).is_some() && !is_bound_of(factor, generator)? {
                require(self.sign(&Value::generator(generator).complement()?)? >= 0)?;
            }
        }
        if let Some(sign) = self.signs.get(factor) {
            return Ok(*sign);
        }
        self.choose_sign(factor, if self.divisors.contains(factor) { &[1, -1] } else { &[1, -1, 0] })
    }

    fn choose_sign(&mut self, factor: &Poly, options: &[i64]) -> Step<i64> {
        let mut open = Vec::new();
        for &sign in options {
            let signs = [&self.case.signs[..], &[(factor.clone(), sign)]].concat();
            if !self.is_empty(&linked_to_last(&signs), BUDGET_OF_A_GLANCE)? {
                open.push((sign, signs));
            }
        }
        let mut here = None;
        for (sign, signs) in open {
            let case = Case { signs, ..self.case.clone() };
            match if sign == 0 { solved_for_a_symbol(factor)? } else { None } {
                Some(solution) => {
                    let (solved, earlier) =
                        ([case.solved, vec![solution]].concat(), [&case.earlier[..], &self.case.signs].concat());
                    self.memory.pending.push(Case { signs: Vec::new(), solved, earlier });
                }
                None if here.is_none() => here = Some((sign, case)),
                None => self.memory.pending.push(case),
            }
        }
        let (sign, case) = here.ok_or(Stop::Closed)?;
        self.case = case;
        Ok(sign)
    }

    pub(super) fn require_point(&mut self) -> Step<()> {
        require(!self.divisors.iter().any(|divisor| self.signs.get(divisor) == Some(&0)))?;
        require(!self.is_empty(&self.case.signs.clone(), BUDGET_OF_A_SEARCH)?)
    }

    /// With the generators free, but for their ranges.
    fn is_empty(&mut self, signs: &[(Poly, i64)], budget: u64) -> Result<bool> {
        let mut region = Region { positive: Vec::new(), zero: Vec::new() };
        for (factor, sign) in signs {
            // A whole number that is positive is nearly 1.
            let margin = if self.facts.is_whole(&Expr::from_normal(factor.clone())) {
                Rational::ratio(99, 100)
            } else {
                Rational::ZERO
            };
            match sign {
                0 => region.zero.push(factor.clone()),
                _ => region.positive.push(factor.scale(&(*sign).into())?.sub(&Poly::constant(&margin))?),
            }
        }
        for generator in std::collections::BTreeSet::from_iter(signs.iter().flat_map(|(factor, _)| factor.variables()))
        {
            region.positive.extend(range_of(generator)?);
            if generator.argument_of(Sin).is_some() && has_too_large_a_sine(signs, generator)? {
                return Ok(true);
            }
        }
        let key = (region, budget);
        if let Some(known) = self.memory.empty.get(&key) {
            return Ok(*known);
        }
        let is_empty = meter::if_affordable(budget, || key.0.is_empty()).transpose()?.unwrap_or(false);
        self.memory.empty.insert(key, is_empty);
        Ok(is_empty)
    }
}

fn is_bound_of(factor: &Poly, sine: &Atom) -> Result<bool> {
    Ok(*factor == variable(sine).add(&one())? || *factor == variable(sine).sub(&one())?)
}

fn has_too_large_a_sine(signs: &[(Poly, i64)], sine: &Atom) -> Result<bool> {
    Ok(signs.contains(&(variable(sine).sub(&one())?, 1)) || signs.contains(&(variable(sine).add(&one())?, -1)))
}

fn is_positive(generator: &Atom) -> bool {
    generator.is_unit() || generator.argument_of(Exp).is_some()
}

/// Polynomials that are positive for each value of a generator.
fn range_of(generator: &Atom) -> Result<Vec<Poly>> {
    let own = variable(generator);
    if generator.is_constant() && !Expr::from_atom(generator.clone()).has_units() {
        let value = Enclosure::new(Point::NOWHERE, PRECISIONS[0]).expr(&Expr::from_normal(own.clone()))?;
        let scale = Rational::from(1 << 40);
        if let Some(floor) =
            value.mul(&symachin_kernel::ball::Real::Exact(scale.clone()), PRECISIONS[0])?.floor()?.as_exact()
        {
            let end = |step: i64| Ok::<_, crate::expr::Error>(Poly::constant(&(floor + &step.into()).divide(&scale)?));
            return Ok(vec![own.sub(&end(-1)?)?, end(1)?.sub(&own)?]);
        }
    }
    Ok(if is_positive(generator) { vec![own] } else { Vec::new() })
}

/// Those that share generators with the last, directly or through others.
fn linked_to_last(signs: &[(Poly, i64)]) -> Vec<(Poly, i64)> {
    let mut others = signs.to_vec();
    let mut linked = Vec::from_iter(others.pop());
    let touches = |own: &Poly, linked: &[(Poly, i64)]| {
        own.variables().iter().any(|atom| linked.iter().any(|other| other.0.variable_of(atom).is_some()))
    };
    while let Some(index) = others.iter().position(|own| touches(&own.0, &linked)) {
        linked.push(others.remove(index));
    }
    linked
}

/// A symbol and the value at which the polynomial is zero.
fn solved_for_a_symbol(factor: &Poly) -> Result<Option<(Atom, Expr)>> {
    for symbol in factor.variables().iter().filter(|atom| matches!(atom.kind(), Kind::Symbol(_) | Kind::Wildcard(_))) {
        let is_elsewhere = factor.variables().iter().any(|other| other != symbol && other.contains(symbol));
        if let (false, [rest, slope]) = (is_elsewhere, &factor.dense_in(symbol)?[..])
            && let Some(slope) = slope.as_constant()
        {
            return Ok(Some((symbol.clone(), Expr::from_normal(rest.scale(&-&slope.inverse()?)?))));
        }
    }
    Ok(None)
}
