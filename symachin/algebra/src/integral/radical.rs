//! A rational function times a product of roots.
//!
//! The product is used only through a power of it that is rational, and is never split. So a result is real wherever the
//! integrand is, and holds whichever signs the radicands have. An absolute value is a root of a square.

use super::hermite::Growth;
use super::search::{Found, Search};
use super::{conic, hyperexponential};
use crate::expr::Builtin::{Abs, Sgn};
use crate::expr::{Atom, Call, Expr, Formula, Kind, Name, Result};
use crate::fraction::{Factors, Ratio, Univariate, common_divisor, inverted, quotient, reduced};

/// The name of a function that stands for a square root of either sign starts so.
const EITHER_ROOT: &str = " either root";
const HIGHEST_DEGREE: i64 = 1000;
/// Beyond this, a power is not multiplied out if it need not be.
const HIGH_POWER: i32 = 8;

#[derive(Clone)]
pub(super) struct Radical {
    pub value: Expr,
    pub degree: i32,
    /// The value to the power of the degree.
    pub power: Factors,
}

/// A search that knows a square root of either sign, and the name of that.
pub(super) fn with_either_root(search: &Search) -> Result<(Search, Name)> {
    let (name, square) = (Name::from(format!("{EITHER_ROOT} {}", search.depth).as_str()), Expr::wildcard(" square"));
    let slope = (either_root(&name, &square)? / &square / 2).value()?;
    let mut inner = search.clone();
    inner.known.declare(name.clone(), square.atoms().to_vec(), vec![slope]);
    Ok((inner, name))
}

pub(super) fn either_root(name: &Name, square: &Expr) -> Result<Expr> {
    Call::user(name.clone(), vec![square.clone()]).evaluate()
}

pub(super) fn square_of_either_root(atom: &Atom) -> Option<&Expr> {
    atom.as_user_call().filter(|call| call.name().starts_with(EITHER_ROOT)).map(|call| &call.arguments[0])
}

impl Radical {
    /// Of a rational function times roots.
    pub fn of(search: &Search, value: &Expr) -> Result<Option<Self>> {
        let classes = hyperexponential::classes(search, value)?;
        let Some([(factor, rational)]) = classes.as_deref() else { return Ok(None) };
        let mut parts = vec![(1, Factors::of(rational, search.atom())?, 1)];
        for (atom, count) in factor.factors(0) {
            let (inner, above, below) = match (atom.kind(), atom.as_builtin(), square_of_either_root(atom)) {
                (Kind::Power { base, exponent }, ..) => match exponent.as_number().and_then(|own| small_fraction(&own))
                {
                    Some((above, below)) => (base, above, below),
                    None => return Ok(None),
                },
                (_, Some((Abs, [inner])), _) => (inner, 2, 2),
                (_, Some((Sgn, [inner])), _) => (inner, 0, 2),
                (.., Some(square)) => (square, 1, 2),
                _ => return Ok(None),
            };
            let of_inner = match inner.as_atom().and_then(|own| own.argument_of(Abs)).filter(|_| above % 2 == 0) {
                _ if above == 0 => {
                    Some(Self { value: Expr::one(), degree: 1, power: Factors::of(&Expr::one(), search.atom())? })
                }
                Some(signed) => Self::of(search, signed)?,
                None => Self::of(search, inner)?,
            };
            let Some(Self { degree, power, .. }) = of_inner else { return Ok(None) };
            let shared = if atom.as_call().is_some() {
                1
            } else {
                common_divisor(degree as usize, above.unsigned_abs() as usize) as i32
            };
            parts.push((degree / shared * below, power, above / shared * count));
        }
        let degree =
            parts.iter().fold(1, |all, part| all / common_divisor(all, part.0 as usize) * part.0 as usize) as i32;
        let mut power = Factors { constant: Expr::one(), powers: Vec::new() };
        for (own_degree, own, count) in parts {
            let times = degree / own_degree * count;
            power.constant = reduced(&(&power.constant * own.constant.to(i64::from(times))).value()?)?;
            for (base, exponent) in own.powers {
                match power.powers.iter_mut().find(|known| known.0 == base) {
                    Some(known) => known.1 += exponent * times,
                    None => power.powers.push((base, exponent * times)),
                }
            }
        }
        power.powers.retain(|own| own.1 != 0);
        Ok((i64::from(degree) <= HIGHEST_DEGREE).then(|| Self { value: value.clone(), degree, power }))
    }

    pub fn growth(&self, search: &Search) -> Result<Expr> {
        let of_factor = |(base, count): &(Expr, i32)| Formula::of(search.slope(base)) / base * i64::from(*count);
        (self.power.powers.iter().map(of_factor).sum::<Formula>() / i64::from(self.degree)).value()
    }

    /// A rational factor, and the radical that is left, in whose power each exponent is between 0 and the degree.
    pub fn lowest(&self) -> Result<(Expr, Self)> {
        let whole = |sign: i32| {
            let powers =
                self.power.powers.iter().map(|(base, count)| base.to(i64::from(sign * count.div_euclid(self.degree))));
            powers.product::<Formula>()
        };
        let rests = self.power.powers.iter().map(|(base, count)| (base.clone(), count.rem_euclid(self.degree)));
        let power = Factors { constant: self.power.constant.clone(), powers: rests.filter(|own| own.1 != 0).collect() };
        Ok((whole(1).value()?, Self { value: (&self.value * whole(-1)).value()?, degree: self.degree, power }))
    }

    /// Of its product with a rational function.
    pub fn integrate(&self, search: &Search, rational: &Expr) -> Found {
        if self.power.powers.iter().any(|own| own.1 > HIGH_POWER * self.degree)
            && let Some(reduction) = Growth::new(search, &self.growth(search)?)?.reduce(search, rational)?
            && reduction.is_complete()
        {
            return reduction.exact.mul(&self.value).map(Some);
        }
        let (whole, lowest) = self.lowest()?;
        let rational = rational.mul(&whole)?;
        if lowest.power.powers.is_empty() {
            return hyperexponential::of_rational(search, &rational)?.map(|found| found.mul(&lowest.value)).transpose();
        }
        let growth = Growth::new(search, &lowest.growth(search)?)?;
        let Some(reduction) = growth.reduce(search, &rational)? else { return Ok(None) };
        let rest = || (Formula::of(Expr::sum(&reduction.terms_left(search)?)) * growth.over_below()).value();
        let mut found = reduction.is_complete().then(Expr::zero);
        if found.is_none() && lowest.degree == 2 && growth.below.length() == 3 {
            found = conic::integrate(search, &lowest, &reduction)?;
        }
        for way in [Self::between_two_branch_points, Self::by_a_power, super::conic::by_an_arctangent] {
            found = if found.is_some() { found } else { way(&lowest, search, &rest()?)? };
        }
        found.map(|found| (&reduction.exact * &lowest.value + found).value()).transpose()
    }

    /// With only two, one of which may be infinite, the root of a quotient of linear functions makes all rational.
    fn between_two_branch_points(&self, search: &Search, rational: &Expr) -> Found {
        let (first, count, second) = match &self.power.powers[..] {
            [(first, count)] => (first, *count, Expr::one()),
            [(first, count), (second, other)] if count + other == self.degree => (first, *count, second.clone()),
            _ => return Ok(None),
        };
        let (Some([a, b]), Some([c, d])) = (first.as_linear(search.atom())?, second.as_linear(search.atom())?) else {
            return Ok(None);
        };
        let Some(times) = (1..self.degree).find(|times| times * count % self.degree == 1) else { return Ok(None) };
        let [degree, times, count] = [self.degree, times, count].map(i64::from);
        // Then `t^degree` is `scale first/second`, and the radical is `t^count second/constant^whole`.
        let (whole, constant) = (times * count / degree, &self.power.constant);
        let new = (self.value.to(times) * first.to(-whole) * second.to(whole - times)).value()?;
        let (inner, scale) = (search.in_new_variable(), constant.powi(times)?);
        let raised = inner.x.powi(degree)?;
        let x = quotient(&(&scale * a - &raised * c).value()?, &(raised * d - scale * b).value()?)?;
        let integrand = (rational * second * constant.to(-whole)).value()?;
        let integrand =
            super::substitution::rational_at(search, &integrand, &x)? * inner.x.to(count) * reduced(&inner.slope(&x)?);
        inner.integrate(&integrand.value()?)?.map(|found| found.with(inner.atom(), &new)).transpose()
    }

    /// If all is a function of a power of `x + shift`, but for whole powers of that.
    fn by_a_power(&self, search: &Search, rational: &Expr) -> Found {
        let of = |expr: &Expr| Univariate::of(expr, &search.x, "integrate");
        let radicand = Factors { constant: Expr::one(), ..self.power.clone() }.value()?;
        let mut centres = vec![Expr::zero()];
        for poly in self.power.powers.iter().map(|own| &own.0).chain([&radicand]).map(of) {
            let poly = poly?;
            let centre = quotient(
                &poly.coefficient(poly.length() - 2),
                &poly.lead().scale(&(1 - poly.length() as i64).into())?,
            )?;
            centres.extend((!centres.contains(&centre)).then_some(centre));
        }
        let ratio = Ratio::of(&reduced(rational)?, search.atom())?;
        let denominator =
            of(&ratio.poles.iter().map(|pole| pole.base.to(i64::from(pole.order))).product::<Formula>().value()?)?;
        for centre in centres {
            let [radicand, above, below] =
                [&of(&radicand)?, &ratio.numerator, &denominator].map(|poly| poly.shifted(&centre));
            let found = self.about_a_centre(search, &search.x.sub(&centre)?, [radicand?, above?, below?])?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The radicand, and the two parts of the rational function, are polynomials in `step`.
    fn about_a_centre(&self, search: &Search, step: &Expr, [radicand, above, below]: [Univariate; 3]) -> Found {
        let lowest = |poly: &Univariate| poly.coefficients().iter().position(|own| !own.is_zero()).unwrap_or(0);
        let (in_radicand, in_below) = (lowest(&radicand), lowest(&below));
        let stride = common_divisor(radicand.thinned(in_radicand, 1).stride(), below.thinned(in_below, 1).stride());
        if stride < 2 {
            return Ok(None);
        }
        let (inner, stand_in, mut sum) = (search.in_new_variable(), search.fresh("radical"), Expr::zero());
        let thinned = |poly: &Univariate, first: usize| poly.thinned(first, stride).at(&inner.x);
        for class in (0..stride).filter(|&class| !above.thinned(class, stride).is_zero()) {
            let outside = class as i64 + 1 - in_below as i64;
            let exponent = i64::from(self.degree) * outside + in_radicand as i64;
            let times = (stride / common_divisor(exponent.unsigned_abs() as usize, stride)) as i64;
            let power = inner.x.to(exponent * times / stride as i64)
                * (&self.power.constant * thinned(&radicand, in_radicand)).pow(times);
            let radical = Self {
                value: stand_in.clone(),
                degree: self.degree * times as i32,
                power: Factors::of(&power.value()?, inner.atom())?,
            };
            let rational = thinned(&above, class)? * inverted(&thinned(&below, in_below)?) / &inner.x / stride as i64;
            let Some(found) = radical.integrate(&inner, &rational.value()?)? else { return Ok(None) };
            let found = found.with(inner.atom(), &step.powi(stride as i64)?)?;
            sum = sum.add(&found.with(&stand_in.atoms()[0], &(step.to(outside) * &self.value).value()?)?)?;
        }
        Ok(Some(sum))
    }
}

fn small_fraction(number: &crate::expr::Rational) -> Option<(i32, i32)> {
    let (above, below) = (i32::try_from(number.numerator()).ok()?, i32::try_from(number.denominator()).ok()?);
    (i64::from(above.unsigned_abs().max(below as u32)) <= HIGHEST_DEGREE).then_some((above, below))
}
