//! Gosper's algorithm ("Decision procedure for indefinite hypergeometric summation"), for terms whose quotients
//! `t(k + 1)/t(k)` are rational.

use super::gammas::with_lowest_gammas;
use super::{Found, Range};
use crate::expr::Builtin::{Cos, Exp, Sin};
use crate::expr::{Atom, Expr, Formula, Result};
use crate::fraction::{Factors, Univariate, inverted, lowest_terms, quotient, reduced, simplify, trig_combine};
use crate::linear::null_space;
use crate::setting::or_none;

const MOST_DEGREE: i64 = 400;

/// Terms that are rational multiples of each other.
#[derive(Clone)]
pub(super) struct Class {
    pub rational: Expr,
    pub kernel: Expr,
    /// A sine or a cosine, or 1.
    pub wave: Expr,
}

/// The term is `polynomial * rest`, where `rest(k + 1)/rest(k)` is `above/below`. No factor of `above` is one of `below` moved on.
pub(super) struct NormalForm {
    pub polynomial: Expr,
    pub rest: Expr,
    pub above: Expr,
    pub below: Expr,
}

impl Range<'_> {
    fn rational_quotient(&self, a: &Expr, b: &Expr) -> Found {
        let quotient = or_none(a.div(b).and_then(|own| crate::fraction::cancel(&with_lowest_gammas(&own)?)).map(Some))?;
        Ok(quotient.filter(|own| own.is_rational_in(self.atom())))
    }

    fn shifted(&self, expr: &Expr, steps: i64) -> Result<Expr> {
        expr.with(self.atom(), &(&self.k + steps).value()?)
    }

    pub(super) fn polynomial(&self, expr: &Expr) -> Result<Univariate> {
        Univariate::of(expr, &self.k, "sum")
    }

    /// How many steps on `below` is a multiple of `above`.
    fn distance(&self, above: &Expr, below: &Expr) -> Result<Option<i64>> {
        let (a, b) = (self.polynomial(above)?.monic()?, self.polynomial(below)?.monic()?);
        let Some(degree) = a.degree().filter(|own| b.degree() == Some(*own)) else { return Ok(None) };
        let steps =
            reduced(&((a.coefficient(degree - 1) - b.coefficient(degree - 1)) / degree as i64).value()?)?.as_integer();
        let Some(steps) = steps.filter(|own| (0..=MOST_DEGREE).contains(own)) else { return Ok(None) };
        Ok(a.sub(&b.shifted(&steps.into())?)?.is_zero().then_some(steps))
    }
}

impl Class {
    pub fn all(range: &Range<'_>, term: &Expr) -> Result<Vec<Self>> {
        let is_wave = |atom: &Atom| matches!(atom.as_builtin(), Some((Sin | Cos, [angle])) if range.varies(angle));
        let combined = term
            .grouped_by(is_wave)?
            .into_iter()
            .map(|(waves, rest)| rest * trig_combine(&waves))
            .sum::<Formula>()
            .value()?;
        let mut classes = Vec::<Self>::new();
        for (wave, rest) in combined.grouped_by(is_wave)? {
            'kernels: for (kernel, rational) in rest.grouped_by(|atom| !atom.is_rational_in(range.atom()))? {
                for class in classes.iter_mut().filter(|class| class.wave == wave) {
                    if let Some(multiple) = range.rational_quotient(&kernel, &class.kernel)? {
                        class.rational = (&class.rational + multiple * rational).value()?;
                        continue 'kernels;
                    }
                }
                classes.push(Self { rational, kernel, wave: wave.clone() });
            }
        }
        Ok(classes)
    }

    pub fn value(&self) -> Result<Expr> {
        (&self.rational * &self.kernel * &self.wave).value()
    }

    pub fn ratio(&self, range: &Range<'_>) -> Found {
        range.rational_quotient(&range.shifted(&self.kernel, 1)?, &self.kernel)
    }

    /// Without the wave.
    pub fn normal_form(&self, range: &Range<'_>) -> Result<Option<NormalForm>> {
        let (Some(ratio), fraction) = (self.ratio(range)?, lowest_terms(&self.rational)?) else { return Ok(None) };
        let ratio = (ratio * &fraction.denominator * inverted(&range.shifted(&fraction.denominator, 1)?)).value()?;
        let Factors { mut constant, powers } = Factors::of(&ratio, range.atom())?;
        let repeated = |sign: i32| {
            Vec::from_iter(powers.iter().flat_map(|(base, count)| vec![base.clone(); (count * sign).max(0) as usize]))
        };
        let (mut above, mut below, mut moved) = (Vec::new(), repeated(-1), Vec::new());
        'factors: for factor in repeated(1) {
            for index in 0..below.len() {
                if let Some(steps) = range.distance(&factor, &below[index])? {
                    constant = (constant * quotient(&factor, &range.shifted(&below.remove(index), steps)?)).value()?;
                    moved.extend((1..=steps).map(|step| range.shifted(&factor, -step)).collect::<Result<Vec<_>>>()?);
                    continue 'factors;
                }
            }
            above.push(factor);
        }
        let divisors = moved.iter().chain([&fraction.denominator]).map(inverted).product::<Formula>();
        Ok(Some(NormalForm {
            polynomial: (fraction.numerator * Expr::product(&moved)).value()?,
            rest: (divisors * &self.kernel).value()?,
            above: (constant * Expr::product(&above)).value()?,
            below: Expr::product(&below)?,
        }))
    }

    /// A checked `T` with `T(k + 1) - T(k)` as the term.
    pub fn antidifference(&self, range: &Range<'_>) -> Found {
        let Some(form) = self.normal_form(range)? else { return Ok(None) };
        let turn = if self.wave.is_one() { Expr::one() } else { Expr::wildcard(" turn") };
        let behind = range.shifted(&form.below, -1)?;
        let Some(solution) = solve(range, &form.above.mul(&turn)?, &behind, &form.polynomial)? else { return Ok(None) };
        let mut found = reduced(&(behind * solution * form.rest.div(&self.kernel)).value()?)?;
        if !self.wave.is_one() {
            let Some((function, [angle])) = self.wave.as_builtin() else { return Ok(None) };
            let Some([_, rate]) = angle.as_linear(range.atom())? else { return Ok(None) };
            let turned = |angle: &Expr| Exp.at(Expr::imaginary_unit() * angle).value();
            let [real, imaginary] =
                (found.with(&turn.atoms()[0], &turned(&rate)?)? * turned(angle)).value()?.real_and_imaginary()?;
            found = simplify(&if function == Cos { real } else { imaginary })?;
        }
        let found = found.mul(&self.kernel)?;
        let left = (range.shifted(&found, 1)? - &found - self.value()).value()?;
        Ok(range.setting.is_zero(&with_lowest_gammas(&left)?)?.then_some(found))
    }
}

/// The polynomial `x` with `a x(k + 1) - b x(k) = c`.
fn solve(range: &Range<'_>, a: &Expr, b: &Expr, c: &Expr) -> Found {
    let (sum, gap, wanted) = (range.polynomial(&a.add(b)?)?, range.polynomial(&a.sub(b)?)?, range.polynomial(c)?);
    let length = |poly: &Univariate| poly.length() as i64;
    let mut degree = length(&wanted) - length(&gap);
    if length(&gap) < length(&sum) {
        let exception =
            quotient(&(gap.coefficient(sum.length().wrapping_sub(2)) * -2).value()?, &sum.lead())?.as_integer();
        degree = (length(&wanted) - length(&sum) + 1).max(exception.unwrap_or(0));
    }
    if !(0..=MOST_DEGREE).contains(&degree) {
        return Ok(None);
    }
    let image = |power: i64| range.polynomial(&(a * (&range.k + 1).pow(power) - b * range.k.to(power)).value()?);
    let mut columns = (0..=degree).map(image).collect::<Result<Vec<_>>>()?;
    columns.push(wanted);
    let height = columns.iter().map(Univariate::length).max().unwrap_or(0).max(1);
    let rows = (0..height).map(|power| columns.iter().map(|column| column.coefficient(power)).collect()).collect();
    let Some(mut vector) = null_space(rows)?.into_iter().find(|vector| vector[columns.len() - 1].is_one()) else {
        return Ok(None);
    };
    vector.pop();
    Ok(Some(Univariate::new(&vector)?.at(&range.k)?.neg()))
}
