//! Hermite's reduction of `R H`, for a rational function `R` and an `H` whose logarithmic derivative is rational too
//! (Bostan, Chen, Chyzak, Li and Xin, "Hermite reduction and creative telescoping for hyperexponential functions").
//! It finds `S` with `R H = (S H)' + T H`, where `T` has only simple poles and a polynomial part of low degree.

use super::search::Search;
use crate::expr::{Expr, Formula, Result};
use crate::fraction::{Factors, Pole, Ratio, Univariate, inverted, quotient, reduced};

/// `H'/H`, as `above/below`.
pub(super) struct Growth {
    above: Univariate,
    pub below: Univariate,
    factors: Factors,
}

pub(super) struct Reduction {
    /// `S`.
    pub exact: Expr,
    /// `T` is this polynomial plus these fractions, over the denominator of the growth.
    pub polynomial: Univariate,
    pub fractions: Vec<(Univariate, Pole)>,
}

impl Growth {
    pub fn new(search: &Search, growth: &Expr) -> Result<Self> {
        let mut factors = Factors { constant: Expr::one(), powers: Vec::new() };
        if !growth.is_zero() {
            let poles = Factors::of(growth, search.atom())?.powers.into_iter().filter(|power| power.1 < 0);
            factors.powers.extend(poles.map(|(base, count)| (base, -count)));
        }
        let below = factors.value()?;
        let above = Ratio::of(&growth.mul(&below)?, search.atom())?.polynomial_part()?;
        Ok(Self { above, below: Univariate::of(&below, &search.x, "integrate")?, factors })
    }

    /// `(c H)'` is this times `H/below`.
    fn image(&self, c: &Univariate) -> Result<Univariate> {
        c.derivative()?.mul(&self.below)?.add(&c.mul(&self.above)?)
    }

    pub fn over_below(&self) -> Formula {
        self.factors.powers.iter().map(|(base, count)| base.to(-i64::from(*count))).product()
    }

    /// `None` if a pole cannot be lowered.
    pub fn reduce(&self, search: &Search, rational: &Expr) -> Result<Option<Reduction>> {
        let ratio = Ratio::of(&rational.mul(&self.factors.value()?)?, search.atom())?;
        let mut reduction =
            Reduction { exact: Expr::zero(), polynomial: ratio.polynomial_part()?, fractions: Vec::new() };
        for (index, pole) in ratio.poles.iter().enumerate() {
            let Some(numerators) = ratio.partial_fractions(index)? else { return Ok(None) };
            if self.lower_pole(search, pole, &numerators, &mut reduction)?.is_none() {
                return Ok(None);
            }
        }
        self.lower_degree(search, &mut reduction)?;
        Ok(Some(reduction))
    }

    fn lower_pole(
        &self,
        search: &Search,
        pole: &Pole,
        numerators: &[Univariate],
        reduction: &mut Reduction,
    ) -> Result<Option<()>> {
        let p = &pole.poly;
        let (cofactor, left) = self.below.divide(p)?;
        let is_in_growth = left.is_zero();
        let steepness = if is_in_growth { &cofactor } else { &self.below }.mul(&p.derivative()?)?;
        let mut rest = Univariate::zero();
        for (order, numerator) in (1..=numerators.len() as i64).rev().zip(numerators.iter().rev()) {
            rest = rest.add(numerator)?;
            let power = if is_in_growth { order } else { order - 1 };
            if power == 0 {
                let (whole, simple) = rest.divide(p)?;
                reduction.fractions.extend((!simple.is_zero()).then(|| (simple, pole.clone())));
                rest = whole;
                break;
            }
            // `(c H/p^power)'` is this times `H/(below p^order)`.
            let falling = steepness.scale(&(-power).into())?;
            let image = |c: &Univariate| match is_in_growth {
                true => self.image(c)?.add(&c.mul(&falling)?),
                false => self.image(c)?.mul(p)?.add(&c.mul(&falling)?),
            };
            let Some(inverse) = image(&Univariate::one())?.inverse_modulo(p)? else { return Ok(None) };
            let c = rest.divide(p)?.1.mul(&inverse)?.divide(p)?.1;
            rest = rest.sub(&image(&c)?)?.divide(p)?.0;
            reduction.exact = (&reduction.exact + c.at(&search.x)? * pole.base.to(-power)).value()?;
        }
        reduction.polynomial = reduction.polynomial.add(&rest)?;
        Ok(Some(()))
    }

    /// The image of `x^k` has its own degree for all but at most one `k`. What that one leaves is used last.
    fn lower_degree(&self, search: &Search, reduction: &mut Reduction) -> Result<()> {
        let (mut exact, rest) = self.without_images(&reduction.polynomial)?;
        reduction.polynomial = rest;
        if self.above.length() + 1 == self.below.length() && !self.above.is_zero() && !reduction.polynomial.is_zero() {
            let exception = quotient(&self.above.lead().neg(), &self.below.lead())?.as_integer();
            if let Some(power) = exception.and_then(|power| usize::try_from(power).ok()) {
                let monomial = Univariate::monomial(&Expr::one(), power);
                let (used, left) = self.without_images(&self.image(&monomial)?)?;
                if let Some(degree) = left.degree() {
                    let weight = quotient(&reduction.polynomial.coefficient(degree), &left.lead())?;
                    exact = exact.add(&monomial.sub(&used)?.scale(&weight)?)?;
                    reduction.polynomial = reduction.polynomial.sub(&left.scale(&weight)?)?;
                }
            }
        }
        reduction.exact = reduction.exact.add(&exact.at(&search.x)?)?;
        Ok(())
    }

    /// A polynomial, and what is left when its image is taken away.
    fn without_images(&self, poly: &Univariate) -> Result<(Univariate, Univariate)> {
        let rise = (self.above.length() as i64 - 1).max(self.below.length() as i64 - 2);
        let (mut exact, mut rest) = (Univariate::zero(), poly.clone());
        for degree in (rise.max(0) as usize..poly.length()).rev() {
            let power = (degree as i64 - rise) as usize;
            let image = self.image(&Univariate::monomial(&Expr::one(), power))?;
            if image.degree() == Some(degree) && !rest.coefficient(degree).is_zero() {
                let weight = reduced(&rest.coefficient(degree).mul(&inverted(&image.lead())?)?)?;
                rest = rest.sub(&image.scale(&weight)?)?;
                exact = exact.add(&Univariate::monomial(&weight, power))?;
            }
        }
        Ok((exact, rest))
    }
}

impl Reduction {
    pub fn is_complete(&self) -> bool {
        self.polynomial.is_zero() && self.fractions.is_empty()
    }

    /// The terms of `T` times the denominator of the growth.
    pub fn terms_left(&self, search: &Search) -> Result<Vec<Expr>> {
        let fraction = |(numerator, pole): &(Univariate, Pole)| numerator.at(&search.x)?.div(&pole.base);
        let terms = [self.polynomial.at(&search.x)].into_iter().chain(self.fractions.iter().map(fraction));
        terms.filter(|term| !term.as_ref().is_ok_and(Expr::is_zero)).collect()
    }
}
