//! Integrals of `x^(s - 1) K(x)` from 0, which are Mellin transforms: those of Euler, Bose and Fermi.
//!
//! Each term has a transform that is meromorphic in `s`, even where it diverges alone. So a small number is added to
//! all exponents, and where the whole converges the limit of the sum is its value. A logarithm is a derivative by that number.

use super::super::substitution::exponent_of;
use super::{Found, Range};
use crate::calculus::diff_between_jumps;
use crate::expr::Builtin::{Atan, Binomial, Cos, Cosh, Exp, Gamma, Log, Sin, Sinh, Tanh, Zeta};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Result, Walk};
use crate::fraction::{Ratio, Univariate, inverted, quotient, reduced};
use crate::limit::{Approach, Limit, Side};
use crate::solve::common_measure;

/// `constant + weight * x^power`.
struct TwoTerms {
    constant: Expr,
    weight: Expr,
    power: Expr,
}

struct Transform<'a> {
    /// From 0.
    range: &'a Range<'a>,
    small: Expr,
}

pub(super) fn integrate(range: &Range<'_>, integrand: &Expr) -> Found {
    if !range.is_ordered || integrand.is_plain() || integrand.has_operators() {
        return Ok(None);
    }
    let (moved, end) = match (range.low.infinite_side(), range.high.infinite_side()) {
        (Some(_), Some(_)) => return Ok(None),
        (Some(_), None) => (range.at(integrand, &range.high - &range.x)?, Expr::infinity()),
        (None, Some(_)) => (range.at(integrand, &range.low + &range.x)?, Expr::infinity()),
        (None, None) => (range.at(integrand, &range.low + &range.x)?, range.high.sub(&range.low)?),
    };
    let range = &range.between(&Expr::zero(), &end);
    let opened = Walk::new(&|walk, atom| match atom.as_builtin() {
        Some((function @ (Sinh | Cosh | Tanh), angle)) if range.varies(&angle[0]) => {
            function.row().opened.map(|open| open(angle)).transpose()
        }
        Some((Log, [inner]))
            if range.varies(inner) && matches!(inner.as_atom().map(Atom::kind), Some(Kind::Power { .. })) =>
        {
            let (base, exponent) = inner.atoms()[0].base_and_exponent();
            (Log.at(walk.expr(&base)) * exponent).value().map(Some)
        }
        _ => walk.descend(atom),
    })
    .expr(&moved)?;
    let (transform, integrand) =
        (Transform { range, small: Expr::wildcard(" small") }, range.inside()?.refined(&opened)?);
    let (mut sum, mut steady) = (Expr::zero(), Expr::zero());
    for (wave, rest) in range.by_waves(&integrand)? {
        for (monomial, weight) in rest.grouped_by(|atom| atom.contains(range.atom()))? {
            let Some(found) = transform.of_term(&monomial, &wave)? else { return Ok(None) };
            sum = (sum + found * &weight).value()?;
            if wave.is_one() || monomial.atoms().iter().any(|atom| atom.argument_of(Exp).is_some()) {
                steady = (steady + monomial * weight * &wave).value()?;
            }
        }
    }
    if !range.approach(&range.low, Side::Above).is_surely_integrable(&integrand)?
        || !range.approach(&range.high, Side::Below).is_surely_integrable(&steady)?
    {
        return Ok(None);
    }
    let approach = Approach { x: &transform.small.atoms()[0], ..range.approach(&range.low, Side::Above) };
    Ok(if let Limit::Finite(value) = approach.limit(&sum)? { Some(value) } else { None })
}

impl Transform<'_> {
    fn exponent_of(&self, monomial: &Expr) -> Found {
        exponent_of(&super::Search::new(self.range.atom(), &self.range.setting, self.range.known), monomial)
    }

    fn binomial(&self, expr: &Expr) -> Result<Option<TwoTerms>> {
        let (constants, powers): (Vec<_>, Vec<_>) =
            expr.grouped_by(|atom| atom.contains(self.range.atom()))?.into_iter().partition(|own| own.0.is_one());
        let [(monomial, weight)] = &powers[..] else { return Ok(None) };
        let constant = constants.first().map_or_else(Expr::zero, |own| own.1.clone());
        Ok(self.exponent_of(monomial)?.map(|power| TwoTerms { constant, weight: weight.clone(), power }))
    }

    fn is_positive(&self, value: &Expr) -> Result<bool> {
        Ok(self.range.setting.required_sign(value)? > 0)
    }

    fn of_term(&self, monomial: &Expr, wave: &Expr) -> Found {
        let (mut s, mut logarithms, mut kernel) = ((&self.small + 1).value()?, 0, Expr::one());
        for (atom, count) in monomial.factors(0) {
            let factor = Expr::atom_power(atom, count)?;
            match self.exponent_of(&factor)? {
                Some(exponent) => s = s.add(&exponent)?,
                None if count > 0 && atom.argument_of(Log) == Some(&self.range.x) => logarithms = count,
                None => kernel = kernel.mul(&factor)?,
            }
        }
        let is_exponential = |atom: &Atom| atom.argument_of(Exp).is_some();
        let found = match kernel.as_builtin() {
            _ if self.range.is_finite() && wave.is_one() => self.of_power(&kernel, &s)?,
            _ if self.range.is_finite() => None,
            _ if kernel.is_one() && wave.is_one() => Some(Expr::zero()),
            Some((Exp, [exponent])) => self.of_damped_wave(exponent, wave, &s)?,
            _ if kernel.is_one() => self.of_damped_wave(&Expr::zero(), wave, &s)?,
            _ if !wave.is_one() => None,
            Some((Log | Atan, _)) => self.by_parts(&kernel, &s)?,
            _ if kernel.atoms_around(self.range.atom()).into_iter().any(is_exponential) => {
                self.of_occupation(&kernel, &s)?
            }
            _ => self.of_power(&kernel, &s)?,
        };
        found
            .map(|found| {
                (0..logarithms)
                    .try_fold(found, |own, _| diff_between_jumps(&own, &self.small.atoms()[0], self.range.known))
            })
            .transpose()
    }

    fn by_parts(&self, kernel: &Expr, s: &Expr) -> Found {
        let (slope, mut sum) = (diff_between_jumps(kernel, self.range.atom(), self.range.known)?, Expr::zero());
        let raised = (slope * self.range.x.to(s - &self.small)).value()?;
        for (monomial, weight) in raised.grouped_by(|atom| atom.contains(self.range.atom()))? {
            let Some(found) = self.of_term(&monomial, &Expr::one())? else { return Ok(None) };
            sum = (sum - found * weight / s).value()?;
        }
        Ok(Some(sum))
    }

    /// Of `exp(-rate x^power)`.
    fn gamma(&self, rate: &Expr, power: &Expr, s: &Expr) -> Result<Expr> {
        let (scaled, side) = (quotient(s, power)?, self.range.setting.required_sign(power)?);
        (Gamma.at(&scaled) * rate.to(scaled.neg()) * inverted(power) * side).value()
    }

    fn of_damped_wave(&self, exponent: &Expr, wave: &Expr, s: &Expr) -> Found {
        let (decay, setting) = (self.binomial(exponent)?, &self.range.setting);
        if !exponent.is_zero() && !decay.as_ref().map_or(Ok(false), |own| self.is_positive(&own.weight.neg()))? {
            return Ok(None);
        }
        let Some((function, [angle])) = wave.as_builtin() else {
            return decay
                .filter(|_| wave.is_one())
                .map(|own| (Exp.at(&own.constant) * self.gamma(&own.weight.neg(), &own.power, s)).value())
                .transpose();
        };
        let Some(TwoTerms { constant: phase, weight: rate, power }) = self.binomial(angle)? else { return Ok(None) };
        let scaled = quotient(s, &power)?;
        let (size, turn, height) = match &decay {
            // For whole powers of the variable, an antiderivative gives a shorter form.
            Some(decay)
                if decay.power != power
                    || (power.is_one() && (s - &self.small).value()?.as_integer().is_some_and(|own| own > 0)) =>
            {
                return Ok(None);
            }
            Some(decay) => (
                (decay.weight.to(2) + rate.to(2)).sqrt(),
                Atan.at(quotient(&rate, &decay.weight.neg())),
                Exp.at(&decay.constant),
            ),
            None if self.is_positive(&power)? && self.is_positive(&(&power - s + &self.small).value()?)? => {
                let side = setting.required_sign(&rate)?;
                (rate * side, Expr::pi() * side / 2, 1.into())
            }
            None => return Ok(None),
        };
        (self.gamma(&size.value()?, &power, s)?
            * height
            * if function == Sin { Sin } else { Cos }.at(turn * scaled + phase))
        .value()
        .map(Some)
    }

    /// Of a power of a binomial, times powers of its logarithm. On a finite range it is 0 at the end.
    fn of_power(&self, kernel: &Expr, s: &Expr) -> Found {
        let (mut base, mut exponent, mut logarithms, mut sign) = (None::<Expr>, Expr::zero(), 0, 1);
        for (atom, count) in kernel.factors(0) {
            let (mut own, power) =
                atom.argument_of(Log).map_or_else(|| atom.base_and_exponent(), |inner| (inner.clone(), Expr::zero()));
            if matches!(atom.kind(), Kind::Sum(_)) && self.range.inside()?.weak_sign(&own)? == Some(-1) {
                (own, sign) = (own.neg(), if count % 2 == 0 { sign } else { -sign });
            }
            if *base.get_or_insert(own.clone()) != own || (power.is_zero() && count < 0) || self.range.varies(&power) {
                return Ok(None);
            }
            logarithms += if power.is_zero() { count } else { 0 };
            exponent = (exponent + power * i64::from(count)).value()?;
        }
        let Some(TwoTerms { constant, weight, power }) =
            base.as_ref().map(|own| self.binomial(own)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let ends_at_zero = || {
            base.as_ref().map_or(Ok(false), |own| self.range.setting.is_zero(&self.range.at(own, &self.range.high)?))
        };
        if constant.is_zero() || (self.range.is_finite() && !ends_at_zero()?) {
            return Ok(None);
        }
        let slope = if self.range.is_finite() { weight.neg() } else { weight };
        if !self.is_positive(&constant)?
            || !self.is_positive(&slope)?
            || (self.range.is_finite() && !self.is_positive(&(&exponent + 1).value()?)?)
        {
            return Ok(None);
        }
        let (name, scaled) = (Expr::wildcard(" exponent"), quotient(s, &power)?);
        let q = if logarithms > 0 { exponent.add(&name)? } else { exponent };
        let beta = match q.as_integer() {
            _ if self.range.is_finite() => Gamma.at(&scaled) * Gamma.at(&q + 1) / Gamma.at(&q + &scaled + 1),
            Some(whole @ ..0) => {
                Expr::pi() / Sin.at(Expr::pi() * &scaled)
                    * (1..-whole).map(|step| -(&scaled / step) + 1).product::<Formula>()
            }
            _ => Gamma.at(&scaled) * Gamma.at(-(&q + &scaled)) / Gamma.at(q.neg()),
        };
        let found = beta
            * constant.to(&q + &scaled)
            * slope.to(scaled.neg())
            * inverted(&power)
            * self.range.setting.required_sign(&power)?
            * sign;
        let found = (0..logarithms)
            .try_fold(found.value()?, |own, _| diff_between_jumps(&own, &name.atoms()[0], self.range.known))?;
        found.with(&name.atoms()[0], &Expr::zero()).map(Some)
    }

    /// Of a rational function of `u = exp(-rate x^power)` with poles at 1 and -1. Its series in `u` gives `zeta`.
    fn of_occupation(&self, kernel: &Expr, s: &Expr) -> Found {
        let exponentials = Vec::from_iter(
            kernel.atoms_around(self.range.atom()).into_iter().filter(|atom| atom.argument_of(Exp).is_some()),
        );
        let exponents = Vec::from_iter(exponentials.iter().filter_map(|atom| atom.argument_of(Exp).cloned()));
        let Some((unit, multiples)) = common_measure(&exponents)? else { return Ok(None) };
        let Some(TwoTerms { weight, power, .. }) = self.binomial(&unit)?.filter(|own| own.constant.is_zero()) else {
            return Ok(None);
        };
        let (side, u) = (self.range.setting.required_sign(&weight)?, Expr::wildcard(" occupation"));
        let value_of = |atom: &Atom| u.powi(-side * multiples[exponentials.iter().position(|own| *own == atom)?]).ok();
        let rational = reduced(&kernel.replace_atoms(&Plain, value_of)?)?;
        if self.range.varies(&rational) || !rational.is_rational_in(&u.atoms()[0]) {
            return Ok(None);
        }
        let (scaled, k) = (quotient(s, &power)?, Expr::wildcard(" level"));
        let Some(series) = dirichlet_series(&rational, &u, &k, &scaled)? else { return Ok(None) };
        (series * self.gamma(&weight.scale(&side.into())?, &power, s)).value().map(Some)
    }
}

/// The sum of `c(k)/k^s` from 1 on, where the rational function is that of `c(k) u^k`.
fn dirichlet_series(rational: &Expr, u: &Expr, k: &Expr, s: &Expr) -> Found {
    let fraction = crate::fraction::lowest_terms(rational)?;
    // A function of `u^2` may have poles that are simple only in that.
    let [above, below] = [&fraction.numerator, &fraction.denominator].map(|own| Univariate::of(own, u, "integrate"));
    let (above, below) = (above?, below?);
    if let stride @ 2.. = crate::fraction::common_divisor(above.stride(), below.stride()) {
        let thinned = quotient(&above.thinned(0, stride).at(u)?, &below.thinned(0, stride).at(u)?)?;
        return dirichlet_series(&thinned, u, k, s)?
            .map(|own| (own * Formula::of(stride as i64).pow(s.neg())).value())
            .transpose();
    }
    let ratio = Ratio::of(&fraction.numerator.div(&fraction.denominator)?, &u.atoms()[0])?;
    let whole = ratio.polynomial_part()?;
    let mut terms = Vec::from_iter(
        (0..).zip(whole.coefficients()).skip(1).map(|(level, own): (i64, _)| own * Formula::of(level).pow(s.neg())),
    );
    for (index, pole) in ratio.poles.iter().enumerate() {
        let ([constant, slope], Some(numerators)) = (pole.poly.coefficients(), ratio.partial_fractions(index)?) else {
            return Ok(None);
        };
        let (is_bose, is_fermi) = (*slope == constant.neg(), slope == constant);
        if !is_bose && !is_fermi {
            return Ok(None);
        }
        for (order, numerator) in (1..).zip(&numerators) {
            let count = Univariate::of(&Binomial.between(k + (order - 1), order - 1)?, k, "integrate")?;
            for (power, weight) in (0..).zip(count.coefficients()) {
                let signs = if is_fermi { Formula::of(2).pow(-(s - power) + 1) - 1 } else { 1.into() };
                terms.push(numerator.lead() * constant.to(-order) * weight * signs * Zeta.at(s - power));
            }
        }
    }
    terms.into_iter().sum::<Formula>().value().map(Some)
}
