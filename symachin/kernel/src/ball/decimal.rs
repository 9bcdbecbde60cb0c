//! Numbers rounded to so many decimal digits.

use std::fmt;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::elementary::log;
use super::{Ball, Real, gap};
use crate::error::Result;
use crate::meter;
use crate::number::{Rational, limbs};

/// `digits * 10^place`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: IBig,
    place: IBig,
}

impl Real {
    /// The power of ten of the first digit, or one beside it. The number must not be zero.
    pub fn leading_place(&self) -> Result<IBig> {
        let rough = self.to_ball(64).midpoint().abs();
        let precision = 64 + limbs::bits(&rough.top());
        let logarithm = |ball: Ball| log(&ball.with_precision(precision));
        (logarithm(rough)? / logarithm(10.into())? - Ball::from(1) / 2).nearest_whole()
    }

    /// An exact number stays exact.
    pub fn times_ten_to(&self, exponent: &IBig, precision: usize) -> Result<Self> {
        if let (Self::Exact(number), Ok(exponent)) = (self, i64::try_from(exponent)) {
            return Ok(Self::Exact(number * &Rational::from(10).pow(exponent)?));
        }
        Ok(Self::Near(self.to_ball(precision) * Ball::from(10).with_precision(precision).powi(exponent)?))
    }

    /// As [`Rational::to_float_text`], if all of the ball has the same nearest float.
    pub fn to_float_text(&self) -> Result<Option<String>> {
        let ball = match self {
            Self::Exact(number) => return Ok(Some(number.to_float_text())),
            Self::Near(ball) if ball.sign().is_none() => return Ok(None),
            Self::Near(ball) => ball,
        };
        if ball.sign() == Some(0) || ball.to_f64().is_normal() {
            return Ok(ball.nearest_f64().and_then(Rational::from_f64).map(|nearest| nearest.to_float_text()));
        }
        let place = self.leading_place()?;
        let scaled = self.times_ten_to(&-&place, ball.precision + 64)?.to_ball(ball.precision);
        Ok(scaled.nearest_f64().map(|nearest| {
            let text = format!("{nearest:e}");
            let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{digits}e{}", place + exponent.parse::<i64>().unwrap_or(0))
        }))
    }

    /// The midpoint, for a message.
    pub fn to_rough_text(&self) -> String {
        let midpoint = match self {
            Self::Exact(_) => self.clone(),
            Self::Near(ball) => Self::Near(ball.midpoint()),
        };
        midpoint.to_float_text().ok().flatten().unwrap_or_else(|| "...".into())
    }

    /// The nearest number of so many digits, if all of the ball has the same one. Ties go away from zero.
    pub fn to_decimal(&self, count: usize) -> Result<Option<Decimal>> {
        let sign = match self.sign() {
            Some(0) => return Ok(Some(Decimal { digits: IBig::ZERO, place: IBig::ZERO })),
            Some(sign) => sign,
            None => return Ok(None),
        };
        meter::afford_bits(4.0 * count as f64)?;
        let precision = if let Self::Near(ball) = self { ball.precision + 64 } else { 64 };
        let too_many = Rational::from(IBig::from(10).pow(count));
        // From a place that is surely low enough, up to the first at which the digits fit.
        let mut place = self.leading_place()? - count;
        loop {
            let scaled = self.abs().times_ten_to(&-&place, precision)?;
            let rounded = scaled.add(&Self::Exact(Rational::HALF)).floor()?;
            match (rounded.sub(&Self::Exact(too_many.clone())).sign(), rounded) {
                (Some(0..), _) => place += 1,
                (Some(_), Self::Exact(digits)) => {
                    return Ok(Some(Decimal { digits: digits.numerator() * sign, place }));
                }
                // Around the next power of ten, both neighbours give the same digits one place further up.
                (None, _) if scaled.to_ball(precision).radius.is_below(&super::Bound::two_to(-2)) => place += 1,
                _ => return Ok(None),
            }
        }
    }
}

/// With a point where that needs no zeros that are not digits of its own, and otherwise with an exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.digits < IBig::ZERO {
            f.write_str("-")?;
        }
        let digits = (&self.digits).unsigned_abs().to_string();
        let leading_place = &self.place + (digits.len() - 1);
        let with_point_after = |count: usize| match digits.split_at(count) {
            (whole, "") => whole.to_owned(),
            (whole, fraction) => format!("{whole}.{fraction}"),
        };
        match gap(&leading_place, &IBig::ZERO) {
            leading @ -5..0 => write!(f, "0.{}{digits}", "0".repeat((-1 - leading) as usize)),
            leading @ 0.. if self.place <= IBig::ZERO => f.write_str(&with_point_after(leading as usize + 1)),
            _ => write!(f, "{}e{leading_place}", with_point_after(1)),
        }
    }
}
