//! Fractions of polynomials in the generators, kept as products so that denominators stay small.

use symachin_kernel::meter;
use symachin_kernel::sparse::checked_exponent;

use super::{Step, Tower, require};
use crate::expr::{Atom, Builtin, Call, Expr, Kind, Poly, Rational, Result};

/// A polynomial with more terms is factored only where that is needed.
const SHORT: usize = 12;

/// No polynomial here has a negative exponent, and no divisor is zero.
#[derive(Clone)]
pub struct Value {
    pub rest: Poly,
    /// Irreducible, as long as the generators are taken to be independent.
    pub powers: Powers,
}

type Powers = Vec<(Poly, i32)>;

pub fn one() -> Poly {
    Poly::constant(&Rational::ONE)
}

pub fn variable(atom: &Atom) -> Poly {
    Poly::power_of(atom.clone(), 1)
}

pub fn call_of(builtin: Builtin, argument: Expr) -> Result<Atom> {
    Atom::new(Kind::Call(Call::builtin(builtin, vec![argument])))
}

/// For a generator that is algebraic over lower ones: a power of it, and what that is.
pub fn relation(generator: &Atom) -> Result<Option<(i32, Poly)>> {
    Ok(match (generator.kind(), generator.argument_of(Builtin::Cos)) {
        (Kind::Power { base, exponent }, _) => {
            exponent.powi(-1)?.as_integer().map(|degree| (degree as i32, base.poly().clone()))
        }
        (_, Some(angle)) => Some((2, one().sub(&Poly::power_of(call_of(Builtin::Sin, angle.clone())?, 2))?)),
        _ => None,
    })
}

/// With each algebraic generator below its degree.
pub fn reduced(mut poly: Poly) -> Result<Poly> {
    'again: loop {
        let mut high = Vec::from_iter(
            poly.variables().iter().zip(poly.exponent_ranges()).zip(0..).filter(|((_, range), _)| range.1 > 1),
        );
        high.sort_by_key(|((atom, _), _)| std::cmp::Reverse(atom.depth()));
        for ((generator, (_, highest)), number) in high {
            let Some((degree, base)) = relation(generator)?.filter(|relation| relation.0 <= highest) else { continue };
            let mut pairs = Vec::new();
            for (exponent, part) in poly.coefficients_in(number)? {
                pairs.push((part, base.pow(exponent / degree)?.mul(&variable(generator).pow(exponent % degree)?)?));
            }
            poly = Poly::sum_of_products(&Vec::from_iter(pairs.iter().map(|(a, b)| (a, b))))?;
            continue 'again;
        }
        return Ok(poly);
    }
}

impl From<Poly> for Value {
    fn from(rest: Poly) -> Self {
        Self { rest, powers: Vec::new() }
    }
}

impl From<i64> for Value {
    fn from(whole: i64) -> Self {
        Self::number(&whole.into())
    }
}

impl Value {
    pub fn zero() -> Self {
        Poly::default().into()
    }

    pub fn number(number: &Rational) -> Self {
        Poly::constant(number).into()
    }

    pub fn power_of(factor: Poly, exponent: i32) -> Self {
        Self { rest: one(), powers: if exponent == 0 { Vec::new() } else { vec![(factor, exponent)] } }
    }

    pub fn generator(atom: &Atom) -> Self {
        Self::power_of(variable(atom), 1)
    }

    pub fn pi() -> Self {
        Self::generator(&Expr::pi().atoms()[0])
    }

    pub fn scale(&self, factor: &Rational) -> Result<Self> {
        self.mul(&Self::number(factor))
    }

    pub fn neg(&self) -> Self {
        Self { rest: self.rest.neg(), powers: self.powers.clone() }
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let (rest, mut powers) = (self.rest.mul(&other.rest)?, self.powers.clone());
        meter::spend(20 * (powers.len() + other.powers.len()) as u64)?;
        for (factor, exponent) in &other.powers {
            match powers.iter_mut().find(|own| own.0 == *factor) {
                Some(own) => own.1 = checked_exponent(i64::from(own.1) + i64::from(*exponent))?,
                None => powers.push((factor.clone(), *exponent)),
            }
        }
        powers.retain(|power| power.1 != 0 && !rest.is_zero());
        Ok(Self { rest, powers })
    }

    /// A negative exponent needs a number as the rest.
    pub fn pow(&self, exponent: i32) -> Result<Self> {
        let raised = |(factor, own): &(Poly, i32)| {
            Ok((factor.clone(), checked_exponent(i64::from(*own) * i64::from(exponent))?))
        };
        Ok(Self {
            rest: reduced(self.rest.pow(exponent)?)?,
            powers: self.powers.iter().filter(|_| exponent != 0).map(raised).collect::<Result<_>>()?,
        })
    }

    /// The powers that all have in common, and what is left of each, multiplied out.
    pub fn aligned(values: &[Self]) -> Result<(Powers, Vec<Poly>)> {
        let exponent_in =
            |value: &Self, factor: &Poly| value.powers.iter().find(|own| own.0 == *factor).map_or(0, |own| own.1);
        let (present, mut common) = (|| values.iter().filter(|value| !value.rest.is_zero()), Vec::<(Poly, i32)>::new());
        for (factor, _) in present().flat_map(|value| &value.powers) {
            if !common.iter().any(|own| own.0 == *factor) {
                common.push((factor.clone(), present().map(|value| exponent_in(value, factor)).min().unwrap_or(0)));
            }
        }
        let left = |value: &Self| {
            let counts = common.iter().map(|(factor, least)| (factor, exponent_in(value, factor) - least));
            let mut counts = counts.filter(|(_, count)| *count > 0 && !value.rest.is_zero());
            counts.try_fold(value.rest.clone(), |product, (factor, count)| Ok(product.mul(&factor.pow(count)?)?))
        };
        let rests = values.iter().map(left).collect::<Result<_>>()?;
        common.retain(|power| power.1 != 0);
        Ok((common, rests))
    }

    pub fn sum(terms: &[Self]) -> Result<Self> {
        if let [only] = terms {
            return Ok(only.clone());
        }
        let (powers, rests) = Self::aligned(terms)?;
        let rest = reduced(Poly::sum(&Vec::from_iter(&rests))?)?;
        Ok(if rest.is_zero() { Self::zero() } else { Self { rest, powers } })
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        Self::sum(&[self.clone(), other.clone()])
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    /// `1 - self^2`.
    pub fn complement(&self) -> Result<Self> {
        Self::from(1).sub(&self.pow(2)?)
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> Result<[Poly; 2]> {
        let mut parts = [self.rest.clone(), one()];
        for (factor, exponent) in &self.powers {
            parts[usize::from(*exponent < 0)] = parts[usize::from(*exponent < 0)].mul(&factor.pow(exponent.abs())?)?;
        }
        let [above, below] = parts;
        Ok([reduced(above)?, reduced(below)?])
    }

    pub fn as_number(&self) -> Result<Option<Rational>> {
        let [above, below] = self.parts()?;
        if above.is_zero() || below.is_zero() {
            return Ok(above.as_constant());
        }
        let ratio = above.content().divide(&below.content())?;
        Ok((below.scale(&ratio)? == above).then_some(ratio))
    }

    /// It has the value, but is not in normal form.
    pub fn to_expr(&self) -> Result<Expr> {
        let [above, below] = self.parts()?;
        let over = if below.len() == 1 {
            below.pow(-1)?
        } else {
            Poly::power_of(Atom::new(Kind::Sum(Expr::from_normal(below)))?, -1)
        };
        Ok(Expr::from_normal(above.mul(&over)?))
    }

    pub fn generators(&self) -> impl Iterator<Item = &Atom> {
        self.powers.iter().map(|power| &power.0).chain([&self.rest]).flat_map(Poly::variables)
    }
}

impl Tower<'_> {
    /// With a number as its rest.
    pub(super) fn factored(&mut self, value: &Value) -> Result<Value> {
        let rest = reduced(value.rest.clone())?;
        if rest.variables().is_empty() {
            return Value::from(rest).mul(&Value { rest: one(), powers: value.powers.clone() });
        }
        if !self.memory.factors.contains_key(&rest) {
            self.memory.factors.insert(rest.clone(), rest.irreducible_powers()?);
        }
        let (number, powers) = self.memory.factors[&rest].clone();
        Value { rest: Poly::constant(&number), powers }.mul(&Value { rest: one(), powers: value.powers.clone() })
    }

    pub(super) fn factored_if_short(&mut self, value: &Value) -> Result<Value> {
        if value.rest.len() <= SHORT { self.factored(value) } else { Ok(value.clone()) }
    }

    pub(super) fn inverse(&mut self, value: &Value) -> Step<Value> {
        let value = self.factored(value)?;
        require(!value.rest.is_zero())?;
        for (factor, _) in &value.powers {
            self.note_divisor(factor)?;
        }
        Ok(value.pow(-1)?)
    }

    /// A generator that is not zero has a power that is not.
    fn note_divisor(&mut self, factor: &Poly) -> Step<()> {
        require(self.signs.get(factor) != Some(&0))?;
        if self.divisors.insert(factor.clone())
            && let (1, [generator]) = (factor.len(), factor.variables())
            && let Some((_, base)) = relation(generator)?
        {
            self.inverse(&base.into())?;
        }
        Ok(())
    }

    pub(super) fn divide(&mut self, dividend: &Value, divisor: &Value) -> Step<Value> {
        Ok(dividend.mul(&self.inverse(divisor)?)?)
    }
}
