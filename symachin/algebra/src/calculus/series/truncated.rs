//! Laurent series that are known up to some order.

use symachin_kernel::dense::Series;
use symachin_kernel::meter;

use crate::expr::{Expr, Limit, Rational, Result};
use crate::prove::{self, Verdict};

/// The coefficients of the powers from `low` on. Those from [`Self::order`] on are not known.
#[derive(Clone)]
pub struct Truncated {
    pub low: i64,
    terms: Terms,
}

#[derive(Clone)]
enum Terms {
    Numbers(Series),
    General(Vec<Expr>),
}

/// Whether the second derivative of a function is itself or its negative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Curvature {
    Hyperbolic,
    Circular,
}

impl Truncated {
    pub fn new(low: i64, coefficients: Vec<Expr>) -> Result<Self> {
        let numbers: Option<Vec<Rational>> = coefficients.iter().map(Expr::as_number).collect();
        let terms = match numbers {
            Some(numbers) => Terms::Numbers(Series::new(&numbers)?),
            None => Terms::General(coefficients),
        };
        Ok(Self { low, terms })
    }

    fn of_numbers(low: i64, series: Series) -> Self {
        Self { low, terms: Terms::Numbers(series) }
    }

    pub fn constant(value: Expr, order: i64) -> Result<Self> {
        Ok(Self::new(0, vec![value])?.window(0, order.max(1)))
    }

    pub fn length(&self) -> usize {
        match &self.terms {
            Terms::Numbers(series) => series.length(),
            Terms::General(coefficients) => coefficients.len(),
        }
    }

    pub fn order(&self) -> i64 {
        self.low + self.length() as i64
    }

    /// `power` is below the order.
    pub fn coefficient(&self, power: i64) -> Expr {
        match (usize::try_from(power - self.low), &self.terms) {
            (Err(_), _) => Expr::zero(),
            (Ok(index), Terms::Numbers(series)) => series.coefficient(index).into(),
            (Ok(index), Terms::General(coefficients)) => coefficients[index].clone(),
        }
    }

    pub fn coefficients(&self) -> Vec<Expr> {
        (self.low..self.order()).map(|power| self.coefficient(power)).collect()
    }

    /// The terms from `low` and below `order`, with 0 for those that it lacks.
    pub fn window(&self, low: i64, order: i64) -> Self {
        let terms = match &self.terms {
            Terms::Numbers(series) => Terms::Numbers(series.window(low - self.low, (order - low).max(0) as usize)),
            Terms::General(_) => Terms::General(
                (low..order)
                    .map(|power| if power < self.order() { self.coefficient(power) } else { Expr::zero() })
                    .collect(),
            ),
        };
        Self { low, terms }
    }

    /// Without the first coefficients that are proved to be zero.
    pub fn trimmed(self) -> Result<Self> {
        let is_zero = |index: usize| match &self.terms {
            Terms::Numbers(series) => Ok(series.is_zero_at(index)),
            Terms::General(coefficients) => {
                prove::test_zero(&coefficients[index]).map(|verdict| verdict == Verdict::Zero)
            }
        };
        let mut zeros = 0;
        while zeros < self.length() && is_zero(zeros)? {
            zeros += 1;
        }
        Ok(if zeros == 0 { self } else { self.window(self.low + zeros as i64, self.order()) })
    }

    fn as_numbers(&self) -> Option<&Series> {
        if let Terms::Numbers(series) = &self.terms { Some(series) } else { None }
    }

    /// Each series times a coefficient.
    pub fn combination(parts: &[(Expr, Self)]) -> Result<Self> {
        let order = parts.iter().map(|part| part.1.order()).min().unwrap_or(0);
        let low = parts.iter().map(|part| part.1.low).fold(order, i64::min);
        meter::check(Limit::Terms, (order - low) as u64)?;
        let parts = Vec::from_iter(parts.iter().filter(|part| !part.0.is_zero()));
        let numbers = parts.iter().map(|(factor, part)| Some((factor.as_number()?, part.low, part.as_numbers()?)));
        if let Some(numbers) = numbers.collect::<Option<Vec<_>>>() {
            let length = (order - low) as usize;
            let mut scaled = numbers.iter().map(|(factor, own, series)| series.window(low - own, length).scale(factor));
            let first = scaled.next().unwrap_or_else(|| Series::new(&vec![Rational::ZERO; length]))?;
            return Ok(Self::of_numbers(low, scaled.try_fold(first, |sum, part| sum.add(&part?))?));
        }
        let coefficient = |power| {
            let pairs = parts.iter().map(|(factor, series)| (factor.clone(), series.coefficient(power)));
            Expr::sum_of_products(&Vec::from_iter(pairs.filter(|pair| !pair.1.is_zero())))
        };
        Self::new(low, (low..order).map(coefficient).collect::<Result<_>>()?)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let low = self.low + other.low;
        if let Some((a, b)) = self.as_numbers().zip(other.as_numbers()) {
            return Ok(Self::of_numbers(low, a.mul(b)?));
        }
        let (a, b) = (self.coefficients(), other.coefficients());
        let (a_terms, b_terms) = (present(&a), present(&b));
        let coefficient = |n: usize| {
            let pairs: Vec<_> = if a_terms.len() <= b_terms.len() {
                a_terms.iter().take_while(|k| **k <= n).map(|&k| (&a[k], &b[n - k])).collect()
            } else {
                b_terms.iter().take_while(|k| **k <= n).map(|&k| (&a[n - k], &b[k])).collect()
            };
            Expr::sum_of_products(&Vec::from_iter(pairs.into_iter().map(|(a, b)| (a.clone(), b.clone()))))
        };
        Self::new(low, (0..a.len().min(b.len())).map(coefficient).collect::<Result<_>>()?)
    }

    pub fn times(&self, factor: &Expr) -> Result<Self> {
        Self::combination(&[(factor.clone(), self.clone())])
    }

    /// By squaring, which divides by no coefficient.
    pub fn positive_power(&self, count: i64) -> Result<Self> {
        match count {
            1 => Ok(self.clone()),
            _ if count % 2 == 1 => self.positive_power(count - 1)?.mul(self),
            _ => self.positive_power(count / 2).and_then(|root| root.mul(&root)),
        }
    }

    /// A recurrence costs little if few terms take part in it, and else more than Newton's iteration.
    fn suits_newton(&self) -> Option<&Series> {
        self.as_numbers().filter(|series| (1..series.length()).filter(|&power| !series.is_zero_at(power)).count() > 1)
    }

    /// The power of the coefficients alone, of which the first is not zero. By J. C. P. Miller's recurrence,
    /// n a(0) b(n) is the sum of ((e + 1) k - n) a(k) b(n - k).
    pub fn unit_power(&self, exponent: &Expr, low: i64) -> Result<Self> {
        let first = self.coefficient(self.low).pow(exponent)?;
        if let Some((series, exponent)) = self.suits_newton().zip(exponent.as_number()) {
            let unit = series.scale(&series.coefficient(0).inverse()?)?;
            let power = match exponent.to_i64() {
                Some(count @ ..0) => Self::of_numbers(0, unit.inverse()?).positive_power(-count)?,
                _ => Self::of_numbers(0, unit.logarithm()?.scale(&exponent)?.exponential()?),
            };
            return Self { low, ..power }.times(&first);
        }
        let (a, mut b) = (self.coefficients(), vec![first]);
        let (over_first, successor, terms) = (a[0].powi(-1)?, exponent.add(&Expr::one())?, present(&a));
        for n in 1..a.len() {
            let mut pairs = Vec::new();
            for &k in terms[1..].iter().take_while(|k| **k <= n).filter(|&&k| !b[n - k].is_zero()) {
                let weight = successor.mul(&Expr::ratio(k as i64, n as i64))?.sub(&Expr::one())?;
                pairs.push((weight.mul(&a[k])?, b[n - k].clone()));
            }
            b.push(Expr::sum_of_products(&pairs)?.mul(&over_first)?);
        }
        Self::new(low, b)
    }

    /// Of a series from the power 0 on.
    pub fn derivative(&self) -> Result<Self> {
        match self.as_numbers() {
            Some(series) => Ok(Self::of_numbers(0, series.derivative())),
            None => Self::new(
                0,
                (1..self.order()).map(|power| self.coefficient(power).mul(&power.into())).collect::<Result<_>>()?,
            ),
        }
    }

    /// Of a series with no pole. It starts with 0.
    pub fn integral(&self) -> Result<Self> {
        let whole = self.window(0, self.order());
        match whole.as_numbers() {
            Some(series) => Ok(Self::of_numbers(0, series.integral()?)),
            None => {
                let terms = (0..whole.order()).map(|power| whole.coefficient(power).div(&(power + 1).into()));
                Self::new(0, [Ok(Expr::zero())].into_iter().chain(terms).collect::<Result<_>>()?)
            }
        }
    }

    /// Of a series whose first coefficient is a 0 at the power 0.
    pub fn exponential(&self) -> Result<Self> {
        if let Some(series) = self.suits_newton() {
            return Ok(Self::of_numbers(0, series.exponential()?));
        }
        let (slope, mut values) = (Slope::of(self)?, vec![Expr::one()]);
        while values.len() < self.length() {
            values.push(slope.next_coefficient(&values)?);
        }
        Self::new(0, values)
    }

    /// Of such a series too.
    pub fn cosine_and_sine(&self, curvature: Curvature) -> Result<[Self; 2]> {
        match (self.suits_newton(), curvature) {
            (Some(series), Curvature::Circular) => {
                return Ok(series.cosine_and_sine()?.map(|part| Self::of_numbers(0, part)));
            }
            (Some(series), Curvature::Hyperbolic) => {
                let rising = series.exponential()?.scale(&Rational::HALF)?;
                let falling = rising.inverse()?.scale(&Rational::ratio(1, 4))?;
                return Ok([rising.add(&falling)?, rising.sub(&falling)?].map(|part| Self::of_numbers(0, part)));
            }
            (None, _) => {}
        }
        let (slope, mut cosine, mut sine) = (Slope::of(self)?, vec![Expr::one()], vec![Expr::zero()]);
        while sine.len() < self.length() {
            let next = slope.next_coefficient(&sine)?;
            sine.push(slope.next_coefficient(&cosine)?);
            cosine.push(if curvature == Curvature::Circular { next.neg() } else { next });
        }
        Ok([Self::new(0, cosine)?, Self::new(0, sine)?])
    }
}

/// The places of the coefficients that are not 0.
fn present(coefficients: &[Expr]) -> Vec<usize> {
    (0..coefficients.len()).filter(|&index| !coefficients[index].is_zero()).collect()
}

/// The terms of a derivative `u'`, with their powers.
struct Slope(Vec<(usize, Expr)>);

impl Slope {
    fn of(series: &Truncated) -> Result<Self> {
        Ok(Self(series.derivative()?.coefficients().into_iter().enumerate().filter(|term| !term.1.is_zero()).collect()))
    }

    /// Of the integral of `u' y`, from all earlier ones of `y`.
    fn next_coefficient(&self, y: &[Expr]) -> Result<Expr> {
        let terms = self.0.iter().take_while(|(power, _)| *power < y.len());
        let pairs = terms.map(|(power, own)| (own.clone(), y[y.len() - 1 - power].clone()));
        Expr::sum_of_products(&Vec::from_iter(pairs))?.scale(&Rational::ratio(1, y.len() as i64))
    }
}
