//! A monomial is stored as its factors alone: for each, a variable and an exponent in LEB128.

use std::cmp::Ordering;

use crate::error::{Error, Result};

/// A variable, numbered within one polynomial, to a power other than 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power {
    pub variable: u32,
    pub exponent: i32,
}

impl Power {
    /// Appends the stored form. Exponents from 1 to 127 take one byte; negative ones take five.
    #[inline]
    pub fn encode(self, bytes: &mut Vec<u8>) {
        if (self.variable | self.exponent as u32) < 0x80 {
            bytes.extend_from_slice(&[self.variable as u8, self.exponent as u8]);
            return;
        }
        for mut number in [self.variable, self.exponent as u32] {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
    }
}

/// The factors of a stored monomial, by rising variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Monomial<'a>(pub(super) &'a [u8]);

impl Monomial<'_> {
    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(self) -> i64 {
        self.map(|power| i64::from(power.exponent)).sum()
    }

    pub fn exponent_of(mut self, variable: u32) -> i32 {
        self.find(|power| power.variable == variable).map_or(0, |power| power.exponent)
    }

    fn number(&mut self) -> u32 {
        let (mut number, mut shift) = (0, 0);
        while let [byte, rest @ ..] = self.0 {
            self.0 = rest;
            number |= u32::from(byte & 0x7f) << shift;
            if *byte < 0x80 {
                break;
            }
            shift += 7;
        }
        number
    }
}

impl Iterator for Monomial<'_> {
    type Item = Power;

    #[inline]
    fn next(&mut self) -> Option<Power> {
        match *self.0 {
            [] => None,
            [variable, exponent, ref rest @ ..] if (variable | exponent) < 0x80 => {
                self.0 = rest;
                Some(Power { variable: variable.into(), exponent: exponent.into() })
            }
            _ => Some(Power { variable: self.number(), exponent: self.number() as i32 }),
        }
    }
}

/// The lexicographic order of exponent vectors, which multiplication preserves.
pub fn compare(a: &[Power], b: &[Power]) -> Ordering {
    let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    match (a.get(shared), b.get(shared)) {
        (None, None) => Ordering::Equal,
        (Some(x), Some(y)) if x.variable == y.variable => x.exponent.cmp(&y.exponent),
        (Some(x), Some(y)) if x.variable > y.variable => 0.cmp(&y.exponent),
        (None, Some(y)) => 0.cmp(&y.exponent),
        (Some(x), _) => x.exponent.cmp(&0),
    }
}

pub fn checked_exponent(exponent: i64) -> Result<i32> {
    match i32::try_from(exponent) {
        Ok(exponent) if exponent != i32::MIN => Ok(exponent),
        _ => Err(Error::ExponentTooLarge),
    }
}

/// Appends the factors of `a * b` to `product`.
pub fn multiply(mut a: &[Power], mut b: &[Power], product: &mut impl Extend<Power>) -> Result<()> {
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        match x.variable.cmp(&y.variable) {
            Ordering::Less => {
                product.extend([*x]);
                a = a_rest;
            }
            Ordering::Greater => {
                product.extend([*y]);
                b = b_rest;
            }
            Ordering::Equal => {
                let exponent = checked_exponent(i64::from(x.exponent) + i64::from(y.exponent))?;
                product.extend((exponent != 0).then_some(Power { exponent, ..*x }));
                (a, b) = (a_rest, b_rest);
            }
        }
    }
    product.extend(a.iter().chain(b).copied());
    Ok(())
}
