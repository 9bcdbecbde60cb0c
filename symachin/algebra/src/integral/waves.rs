//! Rational functions times exponentials, sines and cosines of linear functions.

use super::hyperexponential::{growth_of, real_roots};
use super::search::{Found, Search};
use crate::expr::Builtin::{Abs, Ci, Cos, Cosh, Si, Sin, Sinh};
use crate::expr::{Atom, Expr, Formula, Plain, Result};
use crate::fraction::{Ratio, Univariate, inverted, quotient, reduced, trig_combine};

pub(super) fn integrate(search: &Search, integrand: &Expr) -> Found {
    let is_wave =
        |atom: &Atom| matches!(atom.as_builtin(), Some((Sin | Cos | Sinh | Cosh, [angle])) if search.varies(angle));
    let ranges = integrand.poly().exponent_ranges();
    let waves = Vec::from_iter(integrand.atoms().iter().zip(ranges).filter(|own| is_wave(own.0)));
    let angles = Vec::from_iter(waves.iter().filter_map(|own| Some(&own.0.as_call()?.arguments[0])));
    let is_alone = integrand.atoms().iter().all(|atom| is_wave(atom) || !atom.contains(search.atom()));
    // With one angle and nothing else, an odd power has a shorter form in powers.
    let has_odd_power =
        || (0..integrand.term_count()).any(|term| integrand.factors(term).any(|own| is_wave(own.0) && own.1 % 2 != 0));
    let suits_powers = is_alone && angles.windows(2).all(|pair| pair[0] == pair[1]) && has_odd_power();
    if waves.is_empty() || suits_powers || waves.iter().any(|own| own.1.0 < 0) {
        return Ok(None);
    }
    in_waves(search, integrand)
}

pub(super) fn in_waves(search: &Search, integrand: &Expr) -> Found {
    let is_wave =
        |atom: &Atom| matches!(atom.as_builtin(), Some((Sin | Cos | Sinh | Cosh, [angle])) if search.varies(angle));
    let has_exponentials = integrand.atoms().iter().any(|atom| !is_wave(atom) && !atom.is_rational_in(search.atom()));
    let opened = |atom: &Atom| match atom.as_builtin() {
        Some((function @ (Sinh | Cosh), angle)) if has_exponentials && is_wave(atom) => {
            function.row().opened?(angle).ok()
        }
        _ => None,
    };
    let integrand = integrand.with_atoms(&Vec::from_iter(integrand.atoms().iter().map(opened)), &Plain)?;
    let mut combined = Vec::new();
    for (waves, rest) in integrand.grouped_by(is_wave)? {
        combined.push(rest * trig_combine(&waves));
    }
    let mut sum = Expr::zero();
    for (wave, rest) in combined.into_iter().sum::<Formula>().value()?.grouped_by(is_wave)? {
        let found = if wave.is_one() { search.integrate(&rest)? } else { of_one_wave(search, &wave, &rest)? };
        let Some(found) = found else { return Ok(None) };
        sum = sum.add(&found)?;
    }
    Ok(Some(sum))
}

/// A sine or cosine `w`, with `w' = rate * partner` and `partner' = bend * rate * w`.
struct Wave<'a> {
    value: &'a Expr,
    partner: Expr,
    rate: Expr,
    bend: i64,
}

fn of_one_wave(search: &Search, value: &Expr, rest: &Expr) -> Found {
    let Some((function, [angle])) = value.as_builtin() else { return Ok(None) };
    let Some([_, rate]) = angle.as_linear(search.atom())? else { return Ok(None) };
    let partner = (search.slope(value)? * inverted(&rate)).value().and_then(|own| reduced(&own))?;
    let wave = Wave { value, partner, rate, bend: if matches!(function, Sin | Cos) { -1 } else { 1 } };
    let mut sum = Expr::zero();
    for (envelope, rational) in rest.grouped_by(|atom| !atom.is_rational_in(search.atom()))? {
        let Some(growth) = growth_of(search, &envelope)?.filter(|own| !search.varies(own)) else { return Ok(None) };
        let ratio = Ratio::of(&rational, search.atom())?;
        if !ratio.poles.is_empty() && !growth.is_zero() {
            return Ok(None);
        }
        let Some(of_poles) = wave.over_poles(search, &ratio)? else { return Ok(None) };
        sum = (sum + (wave.times_polynomial(search, &ratio.polynomial_part()?, &growth)? + of_poles) * envelope)
            .value()?;
    }
    Ok(Some(sum))
}

impl Wave<'_> {
    /// By parts, until the polynomial is gone. The result is still to be multiplied by the exponential.
    fn times_polynomial(&self, search: &Search, poly: &Univariate, growth: &Expr) -> Result<Expr> {
        let scale = inverted(&(growth.to(2) - self.rate.to(2) * self.bend).value()?)?;
        let (mut poly, mut weights, mut sum) = (poly.clone(), [Expr::one(), Expr::zero()], Expr::zero());
        while !poly.is_zero() {
            let [own, other] = &weights;
            let integrated = [own * growth - other * &self.rate * self.bend, other * growth - own * &self.rate];
            let [own, other] = integrated.map(|weight| reduced(&(weight * &scale).value()?));
            weights = [own?, other?];
            sum = (sum + (&weights[0] * self.value + &weights[1] * &self.partner) * poly.at(&search.x)).value()?;
            poly = poly.derivative()?.scale(&(-1).into())?;
        }
        Ok(sum)
    }

    /// By parts, until the poles are simple.
    fn over_poles(&self, search: &Search, ratio: &Ratio) -> Found {
        let mut sum = Expr::zero();
        for (index, pole) in ratio.poles.iter().enumerate() {
            let (Some(numerators), Some(roots)) = (ratio.partial_fractions(index)?, real_roots(search, &pole.poly)?)
            else {
                return Ok(None);
            };
            if roots.len() > 1 && numerators.len() > 1 {
                return Ok(None);
            }
            for root in roots {
                let (step, steepness) = (search.x.sub(&root)?, inverted(&pole.poly.derivative()?.value_at(&root)?)?);
                let mut wave = Expr::zero();
                for (order, numerator) in (1..=numerators.len() as i64).rev().zip(numerators.iter().rev()) {
                    wave = (wave + numerator.value_at(&root)? * steepness.to(order) * self.value).value()?;
                    if order > 1 {
                        sum =
                            (sum - &wave * pole.base.to(1 - order) * steepness.to(1 - order) / (order - 1)).value()?;
                        wave = (search.slope(&wave)? / (order - 1)).value()?;
                    }
                }
                sum = sum.add(&self.over_step(search, &wave, &root, &step)?)?;
            }
        }
        Ok(Some(sum))
    }

    /// Of a sum of this wave and its partner, over `x - root`.
    fn over_step(&self, search: &Search, wave: &Expr, root: &Expr, step: &Expr) -> Result<Expr> {
        let even = wave.with(search.atom(), root)?;
        let odd = quotient(&search.slope(wave)?.with(search.atom(), root)?, &self.rate)?;
        let angle = reduced(&self.rate.mul(step)?)?;
        if self.bend < 0 {
            return (even * Ci.at(Abs.at(&angle)) + odd * Si.at(angle)).value();
        }
        let ei = crate::expr::Builtin::Ei;
        (((&even + &odd) * ei.at(&angle) + (even - odd) * ei.at(angle.neg())) / 2).value()
    }
}
