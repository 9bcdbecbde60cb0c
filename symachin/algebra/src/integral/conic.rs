//! What Hermite's reduction leaves of a square root `y` of a polynomial `Q`: simple poles over `y`.
//! Each formula needs only `y^2 = Q`, and not the sign of `y`.

use super::hermite::Reduction;
use super::logarithms::log_of_size;
use super::radical::Radical;
use super::search::{Found, Search};
use crate::expr::Builtin::{Asin, Asinh, Atan};
use crate::expr::{Expr, Formula, Kind, Result};
use crate::fraction::{Factors, Ratio, Univariate, inverted, quotient, reduced};
use crate::setting::Setting;

struct Conic<'a> {
    search: &'a Search,
    y: &'a Expr,
    square: Univariate,
}

/// For a quadratic `Q`.
pub(super) fn integrate(search: &Search, radical: &Radical, reduction: &Reduction) -> Found {
    let conic =
        Conic { search, y: &radical.value, square: Univariate::of(&radical.power.value()?, &search.x, "integrate")? };
    let mut sum = Expr::zero();
    if !reduction.polynomial.is_zero() {
        let Some(found) = conic.without_a_pole()? else { return Ok(None) };
        sum = found.mul(&reduction.polynomial.lead())?;
    }
    for (numerator, pole) in &reduction.fractions {
        let found = match pole.poly.length() {
            3 => conic.with_quadratic_pole(numerator, &pole.poly)?,
            _ => None,
        };
        let Some(found) = found.map_or_else(|| conic.with_real_poles(numerator, &pole.poly), |own| Ok(Some(own)))?
        else {
            return Ok(None);
        };
        sum = sum.add(&found)?;
    }
    sum.mul(&radical.power.constant).map(Some)
}

/// The integral of `1/(1 - k t^2)` at `t = above/below`.
fn inverse_tangent(setting: &Setting, k: &Expr, above: &Expr, below: &Expr) -> Found {
    setting.by_sign(k, |setting, sign| {
        let root = setting.some_root(&k.scale(&sign.into())?, 2)?;
        let scaled = reduced(&root.mul(above)?)?;
        let found = match sign {
            1 => (log_of_size(below + &scaled) - log_of_size(below - &scaled)) / 2,
            _ => Atan.at(reduced(&scaled.div(below)?)),
        };
        (found * inverted(&root)).value().map(Some)
    })
}

impl Conic<'_> {
    /// Of `1/y`.
    fn without_a_pole(&self) -> Found {
        let [c, b, a] = [0, 1, 2].map(|power| self.square.coefficient(power));
        let (slope, discriminant) =
            (self.square.derivative()?.at(&self.search.x)?, reduced(&(b.to(2) - &a * c * 4).value()?)?);
        let is_positive = matches!(self.y.as_atom().map(|atom| atom.kind()), Some(Kind::Power { .. }));
        self.search.setting.by_sign(&a, |setting, sign| {
            let root = setting.some_root(&a.scale(&sign.into())?, 2)?;
            let width = discriminant.scale(&(-sign).into())?;
            if is_positive && setting.weak_sign(&width)? == Some(1) {
                let both = setting.some_root(&width, 2)?;
                if let Some(turn) = setting.weak_sign(&both.mul(&root)?)? {
                    let angle = if sign > 0 { Asinh } else { Asin }.at(quotient(&slope, &both));
                    return (angle * inverted(&root) * turn * sign).value().map(Some);
                }
            }
            let scaled = quotient(&slope, &root.scale(&2.into())?)?;
            let found = if sign > 0 { log_of_size(self.y + scaled) } else { -Atan.at(reduced(&scaled.div(self.y)?)) };
            (found * inverted(&root)).value().map(Some)
        })
    }

    fn with_real_poles(&self, numerator: &Univariate, pole: &Univariate) -> Found {
        let Some(cases) = crate::solve::roots(pole, &self.search.setting)? else { return Ok(None) };
        let [case] = &cases[..] else { return Ok(None) };
        let mut sum = Expr::zero();
        for root in &case.roots {
            let residue =
                quotient(&numerator.value_at(&root.value()?)?, &pole.derivative()?.value_at(&root.value()?)?)?;
            let found = match &root.imaginary {
                None => self.with_pole_at(&root.real)?.map(|found| found.mul(&residue)).transpose()?,
                Some(_) if pole.length() == 3 => None,
                Some(imaginary) => {
                    let [weight, turning] = residue.real_and_imaginary()?;
                    let above = [((&weight * &root.real + turning * imaginary) * -2).value()?, (weight * 2).value()?];
                    let below = [(root.real.to(2) + imaginary.to(2)).value()?, (&root.real * -2).value()?, Expr::one()];
                    self.with_quadratic_pole(&Univariate::new(&above)?, &Univariate::new(&below)?)?
                }
            };
            let Some(found) = found else { return Ok(None) };
            sum = sum.add(&found)?;
        }
        Ok(Some(sum))
    }

    /// Of `1/((x - pole) y)`.
    fn with_pole_at(&self, pole: &Expr) -> Found {
        let (height, step) = (self.square.value_at(pole)?, self.search.x.sub(pole)?);
        let tangent = reduced(&(self.square.derivative()?.value_at(pole)? * &step / 2 + &height).value()?)?;
        self.search.setting.by_sign(&height, |setting, sign| {
            let root = setting.some_root(&height.scale(&sign.into())?, 2)?;
            let scaled = quotient(&tangent, &root)?;
            let found = match sign {
                1 => log_of_size(&step) - log_of_size(self.y + scaled),
                _ => Atan.at(reduced(&scaled.div(self.y)?)),
            };
            (found * inverted(&root)).value().map(Some)
        })
    }

    /// For two numbers `w`, `D - w Q` is `-k L^2` with a linear `L`. Then `t = L/y` has
    /// `t'/(w - k t^2) = (L' Q - L Q'/2)/(D y)`, whose numerator is linear.
    fn with_quadratic_pole(&self, numerator: &Univariate, pole: &Univariate) -> Found {
        let w = self.search.fresh("pencil");
        let member = |w: &Expr| pole.sub(&self.square.scale(w)?);
        let general = member(&w)?;
        let discriminant =
            (general.coefficient(1).to(2) - general.coefficient(0) * general.coefficient(2) * 4).value()?;
        let mut weights = Vec::new();
        for (factor, _) in Factors::of(&discriminant, &w.atoms()[0])?.powers {
            let Some(roots) =
                super::hyperexponential::real_roots(self.search, &Univariate::of(&factor, &w, "integrate")?)?
            else {
                return Ok(None);
            };
            weights.extend(roots);
        }
        let mut members = Vec::new();
        for weight in weights {
            let square = member(&weight)?;
            let line = if square.length() == 3 { square.derivative()?.monic()? } else { Univariate::one() };
            let above = line
                .derivative()?
                .mul(&self.square)?
                .sub(&line.mul(&self.square.derivative()?)?.scale(&Expr::ratio(1, 2))?)?;
            members.push((quotient(&square.lead().neg(), &weight)?, line, above, weight));
        }
        let [first, second] = &members[..] else { return Ok(None) };
        let cross = |a: &Univariate, b: &Univariate| {
            reduced(&(a.coefficient(0) * b.coefficient(1) - a.coefficient(1) * b.coefficient(0)).value()?)
        };
        let mut sum = Expr::zero();
        for ((k, line, above, weight), other) in [(first, second), (second, first)] {
            let share = quotient(&cross(numerator, &other.2)?, &cross(above, &other.2)?)?;
            if !share.is_zero() {
                let Some(found) = inverse_tangent(&self.search.setting, k, &line.at(&self.search.x)?, self.y)? else {
                    return Ok(None);
                };
                sum = (sum + found * quotient(&share, weight)).value()?;
            }
        }
        Ok(Some(sum))
    }
}

/// Of `rational * y` for any `Q`, if it is a sum of multiples of `t'/(1 - k t^2)`, with `t = M/y` for some simple `M`.
/// Then `Q - k M^2` vanishes at poles of the integrand, which gives `k`.
pub(super) fn by_an_arctangent(radical: &Radical, search: &Search, rational: &Expr) -> Found {
    if radical.degree != 2 {
        return Ok(None);
    }
    let (x, square) = (&search.x, radical.power.value()?);
    let of = |expr: &Expr| Univariate::of(expr, x, "integrate");
    let poles = Ratio::of(&reduced(&rational.mul(&square)?)?, search.atom())?.poles;
    let mut tops = vec![x.clone(), Expr::one(), x.powi(2)?];
    for sign in [1, -1] {
        tops.extend([(x + sign).value()?, (x.to(2) + sign).value()?, (x * (x.to(2) + sign)).value()?]);
    }
    for base in radical.power.powers.iter().map(|own| &own.0) {
        tops.extend([base.clone(), base.powi(2)?, base.mul(x)?]);
    }
    let mut guesses = Vec::<(Expr, Expr)>::new();
    for top in tops {
        for pole in &poles {
            let Some(inverse) = of(&top.powi(2)?)?.inverse_modulo(&pole.poly)? else { continue };
            let k = of(&square)?.mul(&inverse)?.divide(&pole.poly)?.1;
            let values = match k.length() {
                1 => vec![k.lead()],
                _ => values_of_quadratic_element(search, &k, &pole.poly)?,
            };
            for k in values {
                guesses.extend(Some((k, top.clone())).filter(|guess| !guesses.contains(guess)));
            }
        }
    }
    let slope = |(k, top): &(Expr, Expr)| {
        let above = search.slope(top)? * &square - top * search.slope(&square) / 2;
        (above * inverted(&(&square - k * top.to(2)).value()?)).value()
    };
    let slopes = guesses.iter().map(slope).collect::<Result<Vec<_>>>()?;
    let Some(weights) = super::ansatz::combination(search, &slopes, &rational.mul(&square)?)? else { return Ok(None) };
    let mut terms = Vec::new();
    for ((k, top), weight) in guesses.iter().zip(weights).filter(|own| !own.1.is_zero()) {
        let Some(found) = inverse_tangent(&search.setting, k, top, &radical.value)? else { return Ok(None) };
        terms.push(found * weight);
    }
    terms.into_iter().sum::<Formula>().value().map(Some)
}

/// The values that a polynomial has at the roots of another, if they are two real ones.
fn values_of_quadratic_element(search: &Search, element: &Univariate, modulus: &Univariate) -> Result<Vec<Expr>> {
    let Some(degree) = element.degree() else { return Ok(Vec::new()) };
    let square = element.mul(element)?.divide(modulus)?.1;
    let sum = quotient(&square.coefficient(degree), &element.lead())?;
    let constant = square.sub(&element.scale(&sum)?)?;
    if constant.length() != 1 {
        return Ok(Vec::new());
    }
    let equation = Univariate::new(&[constant.lead().neg(), sum.neg(), Expr::one()])?;
    Ok(super::hyperexponential::real_roots(search, &equation)?.unwrap_or_default())
}
