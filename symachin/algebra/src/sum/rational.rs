//! Sums of rational functions, times at most a geometric factor, by partial fractions.

use super::Range;
use super::gosper::Class;
use crate::calculus::diff;
use crate::expr::Builtin::{Atan, Atanh, Cos, Cosh, Factorial, Log, Polygamma, Sin, Sinh};
use crate::expr::{Expr, Formula, Rational, Result};
use crate::fraction::{Pole, Ratio, Univariate, inverted, quotient};
use crate::setting::or_none;

/// A known series is entered or left by no more terms.
pub(super) const MOST_SHIFT: i64 = 1000;

/// A sum in three parts.
pub(super) struct Parts {
    pub antidifference: Expr,
    pub closed: Expr,
    /// The terms that have neither.
    pub left: Expr,
}

impl Range<'_> {
    /// What a series that starts at the index `start` has too much, or too little.
    pub(super) fn before_first(&self, term: &Expr, start: &Expr) -> Result<Option<Expr>> {
        let Some(steps) = self.first.sub(start)?.as_integer().filter(|own| own.abs() <= MOST_SHIFT) else {
            return Ok(None);
        };
        let terms = (steps.min(0)..steps.max(0)).map(|step| self.at(term, start + step));
        (terms.sum::<Formula>() * steps.signum()).value().map(Some)
    }
}

impl Class {
    pub(super) fn as_rational(&self, range: &Range<'_>) -> Result<Option<Parts>> {
        let Some(z) = self.ratio(range)?.filter(|own| !range.varies(own) && self.wave.is_one()) else {
            return Ok(None);
        };
        let ratio = Ratio::of(&self.rational, range.atom())?;
        let whole = Self { rational: ratio.polynomial_part()?.at(&range.k)?, ..self.clone() };
        let antidifference =
            if whole.rational.is_zero() { Some(Expr::zero()) } else { or_none(whole.antidifference(range))? };
        let Some(antidifference) = antidifference else { return Ok(None) };
        let mut parts = Parts { antidifference, closed: Expr::zero(), left: Expr::zero() };
        for (index, pole) in ratio.poles.iter().enumerate() {
            let Some(numerators) = ratio.partial_fractions(index)? else { return Ok(None) };
            for (order, numerator) in (1..).zip(&numerators).filter(|own| !own.1.is_zero()) {
                let fraction = Fraction { range, class: self, z: &z, pole, order, numerator };
                if z.is_one() && pole.poly.length() == 2 {
                    parts.antidifference = parts.antidifference.add(&fraction.antidifference()?)?;
                } else if let Some(closed) = crate::setting::searching(super::BUDGET, || fraction.infinite_sum())? {
                    parts.closed = parts.closed.add(&closed)?;
                } else {
                    parts.left = parts.left.add(&fraction.term()?)?;
                }
            }
        }
        Ok(Some(parts))
    }
}

/// `numerator/pole^order`, times a kernel that grows by the factor `z`.
struct Fraction<'a> {
    range: &'a Range<'a>,
    class: &'a Class,
    z: &'a Expr,
    pole: &'a Pole,
    order: i64,
    numerator: &'a Univariate,
}

impl Fraction<'_> {
    fn term(&self) -> Result<Expr> {
        (self.numerator.at(&self.range.k)? * self.pole.base.to(-self.order) * &self.class.kernel).value()
    }

    /// For the pole made monic, and the kernel at this index.
    fn weight(&self, index: &Expr) -> Formula {
        self.numerator.lead()
            * Formula::of(inverted(&self.pole.poly.lead())).pow(self.order)
            * self.range.at(&self.class.kernel, index)
    }

    /// Its difference is `1/at^order`.
    fn polygamma(&self, at: Formula) -> Formula {
        Formula::of(Polygamma.between(self.order - 1, at)) * (self.order % 2 * 2 - 1) / Factorial.at(self.order - 1)
    }

    fn offset(&self) -> Result<Expr> {
        quotient(&self.pole.poly.coefficient(0), &self.pole.poly.lead())
    }

    fn antidifference(&self) -> Result<Expr> {
        (self.weight(&self.range.first) * self.polygamma(&self.range.k + self.offset()?)).value()
    }

    fn infinite_sum(&self) -> Result<Option<Expr>> {
        let (range, offset) = (self.range, self.offset()?);
        match (self.pole.poly.coefficients(), self.z.as_integer()) {
            _ if !range.is_infinite() => Ok(None),
            ([_, _], Some(-1)) => {
                let [even, odd] = [0, 1].map(|step| self.polygamma((&range.first + &offset + step) / 2));
                (self.weight(&range.first) * (odd - even) / Formula::of(2).pow(self.order)).value().map(Some)
            }
            ([_, _], _) if self.order == 1 => self.by_logarithms(&offset),
            ([_, middle, _], Some(z @ (1 | -1))) if middle.is_zero() && self.numerator.length() == 1 => {
                self.by_residues(&offset, z)
            }
            _ => Ok(None),
        }
    }

    /// The series of `log` and of `atanh`.
    fn by_logarithms(&self, offset: &Expr) -> Result<Option<Expr>> {
        let (setting, z) = (&self.range.setting, self.z);
        let Some(halves) = offset.scale(&2.into())?.as_integer() else { return Ok(None) };
        if setting.required_sign(&(-z.to(2) + 1).value()?)? <= 0 {
            return Ok(None);
        }
        let (start, series) = if halves % 2 == 0 {
            (Rational::ONE, -Log.at(-Formula::of(z) + 1) / z)
        } else {
            let sign = setting.required_sign(z)?;
            let root = setting.some_root(&z.scale(&sign.into())?, 2)?;
            (Rational::HALF, if sign > 0 { Atanh } else { Atan }.at(&root) * 2 / root)
        };
        self.from(&Expr::from(start).sub(offset)?, series)
    }

    /// From 0 on, `1/(k^2 + c)` sums to `1/(2 c) + pi coth(pi r)/(2 r)` with `r^2 = c`; with signs, `1/sinh` takes the place of `coth`.
    fn by_residues(&self, offset: &Expr, z: i64) -> Result<Option<Expr>> {
        let (setting, r) = (&self.range.setting, Expr::wildcard(" radius"));
        let sign = setting.required_sign(offset)?;
        let [cosine, sine] =
            if sign > 0 { [Cosh, Sinh] } else { [Cos, Sin] }.map(|function| function.at(Expr::pi() * &r));
        let mut series =
            ((r.to(-2) + Expr::pi() * if z > 0 { cosine } else { 1.into() } / sine / &r) / 2 * sign).value()?;
        for order in 1..self.order {
            series = (diff(&series, &r, 1, self.range.known)? / &r / (-2 * sign * order)).value()?;
        }
        self.from(
            &Expr::zero(),
            series.with(&r.atoms()[0], &setting.some_root(&offset.scale(&sign.into())?, 2)?).into(),
        )
    }

    fn from(&self, start: &Expr, series: Formula) -> Result<Option<Expr>> {
        self.range
            .before_first(&self.term()?, start)?
            .map(|extra| (self.weight(start) * series - extra).value())
            .transpose()
    }
}
