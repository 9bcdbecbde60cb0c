//! Over all real numbers: Gauss's integrals, and rational functions times waves, by residues.

use super::{Found, Range};
use crate::expr::Builtin::{Abs, Cos, Exp, Sgn, Sin};
use crate::expr::{Atom, Expr, Formula, Result};
use crate::fraction::{Univariate, inverted, lowest_terms, reduced, trig_combine};
use crate::limit::{Limit, Side};
use crate::solve::principal_parts;

/// A sine or a cosine of a linear function, or 1, as the real part of `weight * exp(i rate x)`.
struct Wave {
    weight: Expr,
    rate: Expr,
}

impl Range<'_> {
    /// Each sine or cosine, or 1, with its coefficient, once products of them are made sums.
    pub(super) fn by_waves(&self, expr: &Expr) -> Result<Vec<(Expr, Expr)>> {
        let is_wave = |atom: &Atom| matches!(atom.as_builtin(), Some((Sin | Cos, [angle])) if self.varies(angle));
        let combined = expr.grouped_by(is_wave)?.into_iter().map(|(waves, rest)| rest * trig_combine(&waves));
        combined.sum::<Formula>().value()?.grouped_by(is_wave)
    }

    fn wave(&self, wave: &Expr) -> Result<Option<Wave>> {
        let Some((function, [angle])) = wave.as_builtin() else {
            return Ok(wave.is_one().then(|| Wave { weight: Expr::one(), rate: Expr::zero() }));
        };
        let Some([phase, rate]) = angle.as_linear(self.atom())? else { return Ok(None) };
        let weight = Exp.at((phase - Expr::pi() / 2 * i64::from(function == Sin)) * Expr::imaginary_unit()).value()?;
        Ok(Some(Wave { weight, rate }))
    }
}

pub(super) fn integrate(range: &Range<'_>, integrand: &Expr) -> Found {
    if range.low.is_zero()
        && range.high.infinite_side().is_some()
        && range.at(integrand, range.x.neg()).is_ok_and(|own| own == *integrand)
    {
        return integrate(&range.between(&range.high.neg(), &range.high), integrand)?
            .map(|whole| (whole / 2).value())
            .transpose();
    }
    if range.low.infinite_side().is_none() || range.high.infinite_side().is_none() {
        return Ok(None);
    }
    let (mut sum, waves) = (Expr::zero(), range.by_waves(integrand)?);
    for (wave, rest) in &waves {
        let Some(wave) = range.wave(wave)? else { return Ok(None) };
        for (envelope, rational) in rest.grouped_by(|atom| !atom.is_rational_in(range.atom()))? {
            let found = match envelope.as_builtin() {
                Some((Exp, [exponent])) => gaussian(range, &wave, exponent, &rational)?,
                // Without any wave, an antiderivative is as good.
                _ if envelope.is_one() && !integrand.is_rational_in(range.atom()) => {
                    by_residues(range, &wave, &rational, integrand)?
                }
                _ => None,
            };
            let Some(found) = found else { return Ok(None) };
            sum = sum.add(&found.real_and_imaginary()?[0])?;
        }
    }
    Ok(Some(sum))
}

/// The moments of a normal distribution obey `m(n) = mean m(n - 1) + (n - 1) variance m(n - 2)`, with a complex mean too.
fn gaussian(range: &Range<'_>, wave: &Wave, exponent: &Expr, polynomial: &Expr) -> Found {
    let (exponent, polynomial) =
        (Univariate::of(exponent, &range.x, "integrate")?, Univariate::of(polynomial, &range.x, "integrate")?);
    let [constant, slope, curvature] = exponent.coefficients() else { return Ok(None) };
    if range.setting.required_sign(curvature)? >= 0 {
        return Ok(None);
    }
    let (variance, slope) = ((Formula::of(inverted(curvature)) / -2).value()?, Expr::complex(slope, &wave.rate)?);
    let mean = reduced(&slope.mul(&variance)?)?;
    let (mut moments, mut sum) = ([Expr::zero(), Expr::one()], Expr::zero());
    for (power, coefficient) in (0..).zip(polynomial.coefficients()) {
        sum = (sum + coefficient * &moments[1]).value()?;
        moments = [moments[1].clone(), (&mean * &moments[1] + &variance * &moments[0] * power).value()?];
    }
    let width = range.setting.refined(&Abs.of(&range.setting.some_root(&(Expr::pi() * 2 * variance).value()?, 2)?)?)?;
    (sum * width * &wave.weight * Exp.at(reduced(&(constant + slope * mean / 2).value()?))).value().map(Some)
}

/// By Jordan's lemma. A real pole counts half, and is allowed only where the whole integrand has none.
fn by_residues(range: &Range<'_>, wave: &Wave, rational: &Expr, integrand: &Expr) -> Found {
    let (setting, fraction, i) = (&range.setting, lowest_terms(rational)?, Expr::imaginary_unit());
    let [above, below] =
        [&fraction.numerator, &fraction.denominator].map(|own| Univariate::of(own, &range.x, "integrate"));
    let (above, below) = (above?, below?);
    if above.length() + usize::from(wave.rate.is_zero()) >= below.length() {
        return Ok(None);
    }
    setting.take_as_nonzero(&below.lead());
    setting.take_as_nonzero(&wave.rate);
    // The real part stays if all is conjugated, which turns the sign of the rate.
    let [real, imaginary] = wave.weight.real_and_imaginary()?;
    let weight = Expr::complex(&real, &imaginary.mul(&setting.refined(&Sgn.of(&wave.rate)?)?)?)?;
    let (rate, mut sum) = (setting.refined(&Abs.of(&wave.rate)?)?.mul(&i)?, Expr::zero());
    for part in principal_parts(&[above], &fraction.denominator, range.atom(), setting)? {
        let residue = match setting.required_sign(&part.pole.real_and_imaginary()?[1])? {
            1 => part.residue(0, &rate)?,
            -1 => part.residue(0, &rate.neg())?.conjugate()?,
            _ => match range.approach(&part.pole, Side::Above).limit(integrand)? {
                Limit::Finite(_) => (part.residue(0, &rate)? / 2).value()?,
                Limit::Infinite(_) | Limit::Oscillating => return Ok(None),
            },
        };
        part.pole.edges()?.iter().for_each(|edge| setting.take_as_nonzero(&edge.value));
        sum = sum.add(&residue)?;
    }
    (sum * weight * i * Expr::pi() * 2).value().map(Some)
}
