//! Between exact numbers, decimal text and `f64`.

use std::fmt;

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Rational, Repr};
use crate::error::{Error, Limit, Result};
use crate::meter;

impl Rational {
    /// Reads `12`, `0.1` or `3.4E-4` exactly.
    pub fn from_decimal(text: &str) -> Result<Self> {
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(whole.into());
        }
        let malformed = || Error::invalid(format!("`{text}` is not a number"));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        meter::afford_bits(mantissa.len() as f64 * std::f64::consts::LOG2_10)?;
        let digits: UBig = format!("{whole}{fraction}").parse().map_err(|_| malformed())?;
        if digits.is_zero() {
            return Ok(Self::ZERO);
        }
        let exponent: f64 = exponent.parse().map_err(|_| malformed())?;
        meter::check(Limit::Bits, (exponent.abs() * std::f64::consts::LOG2_10) as u64)?;
        let scale = Self::from(10).pow(exponent as i64 - fraction.len() as i64)?;
        Ok(&Self::from(digits) * &scale)
    }

    /// The exact value of a finite float.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (fraction, exponent) = libm::frexp(value);
        let mantissa = libm::ldexp(fraction, 53) as i64;
        value.is_finite().then(|| Self::from(mantissa).times_two_to(i64::from(exponent) - 53))
    }

    pub fn times_two_to(&self, exponent: i64) -> Self {
        let power = UBig::ONE << exponent.unsigned_abs() as usize;
        self * &if exponent < 0 { Self::reduced(IBig::ONE, power) } else { power.into() }
    }

    /// The whole part of the logarithm to base 2 of the size, give or take one.
    pub fn magnitude(&self) -> i64 {
        super::limbs::bits(&self.numerator()) as i64 - self.denominator().bit_len() as i64
    }

    /// The nearest float, ties to even; infinite beyond the largest.
    pub fn to_f64(&self) -> f64 {
        if let Repr::Small(n, d) = self.0
            && n.abs().max(d) <= 1 << 53
        {
            return n as f64 / d as f64;
        }
        let (numerator, denominator) = (self.numerator().unsigned_abs(), self.denominator());
        let quotient_at = |last_place: i64| {
            let shift = last_place.unsigned_abs() as usize;
            let (n, d) = if last_place < 0 {
                (&numerator << shift, denominator.clone())
            } else {
                (numerator.clone(), &denominator << shift)
            };
            let (quotient, remainder) = n.div_rem(&d);
            (u64::try_from(quotient).unwrap_or(u64::MAX), (remainder << 1).cmp(&d))
        };
        let mut last_place = (self.magnitude() - 53).max(-1074);
        let (mut mantissa, mut half) = quotient_at(last_place);
        if mantissa >> 53 != 0 {
            last_place += 1;
            (mantissa, half) = quotient_at(last_place);
        }
        mantissa += u64::from(half.is_gt() || (half.is_eq() && mantissa % 2 == 1));
        libm::ldexp(mantissa as f64, last_place.min(2000) as i32) * self.signum() as f64
    }

    /// The shortest text that reads back as the nearest float. Beyond the range of full floats, as many digits.
    pub fn to_float_text(&self) -> String {
        let nearest = self.to_f64();
        if self.is_zero() || (1e-5..1e16).contains(&nearest.abs()) {
            return nearest.to_string();
        }
        if nearest.is_normal() {
            return format!("{nearest:e}");
        }
        let tens = (self.magnitude() as f64 * std::f64::consts::LOG10_2) as i64;
        let power = UBig::from(10u8).pow(tens.unsigned_abs() as usize);
        let scale = if tens < 0 { power.into() } else { Self::reduced(IBig::ONE, power) };
        let text = format!("{:e}", (self * &scale).to_f64());
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        format!("{digits}e{}", tens + exponent.parse::<i64>().unwrap_or(0))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, 1) => write!(f, "{n}"),
            Repr::Small(n, d) => write!(f, "{n}/{d}"),
            Repr::Big(parts) if parts.1.is_one() => write!(f, "{}", parts.0),
            Repr::Big(parts) => write!(f, "{}/{}", parts.0, parts.1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn decimals_round_as_the_standard_library_reads_them() {
        let mut random = Random(1);
        let edges = ["9007199254740993", "2.4703282292062328e-324", "1.7976931348623159e308"];
        let random_texts =
            (0..2000).map(|_| format!("{}.{}e{}", random.below(99), random.word(), random.below(660) as i64 - 340));
        for text in edges.map(String::from).into_iter().chain(random_texts) {
            let exact = Rational::from_decimal(&text).unwrap();
            assert_eq!(exact.to_f64(), text.parse::<f64>().unwrap(), "{text}");
        }
    }

    #[test]
    fn fractions_beyond_floats_keep_their_digits() {
        assert_eq!(Rational::from_decimal("2.5e-400").unwrap().to_float_text(), "2.5e-400");
    }
}
