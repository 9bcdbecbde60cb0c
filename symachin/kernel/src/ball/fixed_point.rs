//! Elementary functions of rational numbers to any precision, by their Taylor series in fixed point.

use dashu_int::IBig;

use super::Ball;
use crate::number::Rational;

/// More than the rounding errors of all terms of a series can reach.
const GUARD_BITS: usize = 32;

/// Numbers are integers in units of `2^-bits`.
pub struct FixedPoint {
    bits: usize,
    precision: usize,
}

impl FixedPoint {
    /// For results good to `2^-precision`, from an argument of this size.
    pub fn new(precision: usize, argument: &Rational) -> Self {
        Self { bits: precision + GUARD_BITS + argument.magnitude().clamp(0, 1 << 16) as usize, precision }
    }

    fn one(&self) -> IBig {
        IBig::ONE << self.bits
    }

    fn fix(&self, number: &Rational) -> IBig {
        (number.numerator() << self.bits) / number.denominator()
    }

    fn mul(&self, a: &IBig, b: &IBig) -> IBig {
        (a * b) >> self.bits
    }

    fn ball(&self, fixed: IBig, exponent: i64) -> Ball {
        let value = Rational::from(fixed).times_two_to(exponent - self.bits as i64);
        Ball { value, radius: Rational::ONE.times_two_to(exponent - self.precision as i64) }
    }

    /// `z + s z^3/3 + s^2 z^5/5 + ...`: atanh for the sign 1, and atan for -1. `z` is at most 1/2 in size.
    fn arc_series(&self, z: &Rational, sign: i8) -> IBig {
        let mut power = self.fix(z);
        let (ratio, mut sum) = (self.mul(&power, &power) * sign, IBig::ZERO);
        for divisor in (1u32..).step_by(2) {
            let term = &power / divisor;
            if term.is_zero() {
                break;
            }
            sum += term;
            power = self.mul(&power, &ratio);
        }
        sum
    }

    /// The terms `x^n / n!`, summed by `n` modulo 4.
    fn exp_series(&self, x: &IBig) -> [IBig; 4] {
        let (mut sums, mut term, mut n) = ([IBig::ZERO; 4], self.one(), 0);
        while !term.is_zero() {
            sums[n % 4] += &term;
            n += 1;
            term = self.mul(&term, x) / n;
        }
        sums
    }

    fn log_two(&self) -> IBig {
        self.arc_series(&Rational::ratio(1, 3), 1) * 2
    }

    /// Machin's formula.
    fn quarter_pi(&self) -> IBig {
        self.arc_series(&Rational::ratio(1, 5), -1) * 4 - self.arc_series(&Rational::ratio(1, 239), -1)
    }

    pub fn pi(&self) -> Ball {
        self.ball(self.quarter_pi() * 4, 0)
    }

    /// `x` is below 2^31 in size.
    pub fn exp(&self, x: &Rational) -> Ball {
        let twos = (x.to_f64() / std::f64::consts::LN_2).round() as i64;
        let rest = if twos == 0 { self.fix(x) } else { self.fix(x) - self.log_two() * twos };
        self.ball(self.exp_series(&rest).into_iter().sum(), twos)
    }

    /// `x` is positive.
    pub fn log(&self, x: &Rational) -> Ball {
        let twos = x.magnitude();
        let rest = x.times_two_to(-twos);
        let z = (&rest - &Rational::ONE).divide(&(&rest + &Rational::ONE)).unwrap_or(Rational::ZERO);
        self.ball(self.arc_series(&z, 1) * 2 + self.log_two() * twos, 0)
    }

    pub fn sin_and_cos(&self, x: &Rational) -> [Ball; 2] {
        let [zeroth, first, second, third] = self.exp_series(&(self.fix(x) % (self.quarter_pi() * 8)));
        [self.ball(first - third, 0), self.ball(zeroth - second, 0)]
    }

    pub fn atan(&self, x: &Rational) -> Ball {
        let size = x.abs();
        let over = |a: Rational, b: Rational| a.divide(&b).unwrap_or(Rational::ZERO);
        let (eighths, z) = match size.to_f64() {
            ..0.45 => (0, size),
            ..2.2 => (1, over(&size - &Rational::ONE, &size + &Rational::ONE)),
            _ => (2, over((-1).into(), size)),
        };
        self.ball((self.quarter_pi() * eighths + self.arc_series(&z, -1)) * x.signum(), 0)
    }
}
