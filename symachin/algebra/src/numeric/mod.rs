//! Numeric values of expressions: exact where they are rational, and otherwise with only correct digits.
//!
//! The precision rises until the bounds settle the question. Bounds never show that a part is exactly zero or whole,
//! so on the way the values are put into the expression once, and algebra is asked.

mod decimals;
mod discs;
mod infinite_sum;
mod quadrature;
mod unevaluated;

use std::fmt;

pub use decimals::in_decimals;
pub use unevaluated::value_of_binder;

use symachin_kernel::ball::{Ball, Real};
use symachin_kernel::{error as kernel, meter};

use crate::expr::{Atom, Enclosure, Error, Expr, PRECISIONS, Point, Rational, Rebuild, Result, Walk};

/// Beyond the usual precisions, each next one is four times as high, up to this.
const MOST_PRECISION: usize = 1 << 16;
/// No higher precision is tried after one that took more work.
const MOST_WORK_TO_GO_ON: u64 = 20_000_000;
const BUDGET_OF_ALGEBRA: u64 = 30_000_000;
/// What cannot be told from zero is shown as zero if it is below this power of two.
const NEGLIGIBLE: i64 = -2048;

/// An expression at a point. Units count as 1.
#[derive(Clone, Copy)]
pub struct Evaluation<'a> {
    pub expr: &'a Expr,
    pub point: Point<'a>,
    pub rebuild: &'a dyn Rebuild,
}

#[derive(Clone, Copy)]
pub enum Accuracy {
    /// The shortest decimal that reads as the nearest float.
    Float,
    Digits(usize),
}

#[derive(Clone)]
pub enum Number {
    /// No step on the way left the rational numbers.
    Exact(Rational),
    Rounded {
        bounds: Real,
        text: String,
    },
    /// It is not proved to be zero, and no precision told it from zero.
    NearZero(Ball),
}

pub enum Reading<T> {
    Found(T),
    /// The best bounds that were reached.
    Doubtful(Real),
}

impl Number {
    pub fn bounds(&self) -> Real {
        match self {
            Self::Exact(number) => Real::Exact(number.clone()),
            Self::Rounded { bounds, .. } => bounds.clone(),
            Self::NearZero(ball) => Real::Near(ball.clone()),
        }
    }

    /// The number itself if it is exact, or else as it is printed.
    pub fn to_rational(&self) -> Result<Rational> {
        match self {
            Self::Exact(number) => Ok(number.clone()),
            Self::Rounded { text, .. } => Ok(match text.strip_prefix('-') {
                Some(size) => -&Rational::from_decimal(size)?,
                None => Rational::from_decimal(text)?,
            }),
            Self::NearZero(_) => Ok(Rational::ZERO),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self.bounds() {
            Real::Exact(number) => number.to_f64(),
            Real::Near(ball) => ball.to_f64(),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(number) if number.is_integer() => number.fmt(f),
            Self::Exact(number) => f.write_str(&number.to_float_text()),
            Self::Rounded { text, .. } => f.write_str(text),
            Self::NearZero(_) => f.write_str("0"),
        }
    }
}

impl Accuracy {
    fn bits(self) -> usize {
        match self {
            Self::Float => 0,
            Self::Digits(count) => count.saturating_mul(10) / 3,
        }
    }

    fn rounded(self, bounds: &Real) -> Result<Option<Number>> {
        let text = match self {
            Self::Float => bounds.to_float_text()?,
            Self::Digits(count) => bounds.to_decimal(count)?.map(|decimal| decimal.to_string()),
        };
        Ok(text.map(|text| Number::Rounded { bounds: bounds.clone(), text }))
    }
}

impl Evaluation<'_> {
    /// At the lowest precision, which is enough for all that stays rational.
    pub fn first_bounds(self) -> Result<Real> {
        Enclosure::new(self.point, PRECISIONS[0]).expr(self.expr)
    }

    pub fn number(self, accuracy: Accuracy) -> Result<Number> {
        meter::afford_bits(accuracy.bits() as f64)?;
        let mut is_first = true;
        let mut read = |bounds: &Real| match (bounds, accuracy, std::mem::take(&mut is_first)) {
            (Real::Exact(number), Accuracy::Float, true) => Ok(Some(Number::Exact(number.clone()))),
            _ => accuracy.rounded(bounds),
        };
        let best = match self.search(accuracy.bits(), &mut read)? {
            Reading::Found(number) => return Ok(number),
            Reading::Doubtful(best) => best.to_ball(accuracy.bits() + PRECISIONS[1]),
        };
        // Halfway between two roundings, either is right.
        if best.has_bits(accuracy.bits() + PRECISIONS[0]) {
            let lowest = Real::Near(best.widened(&best.most().times_two_to(-100 - accuracy.bits() as i64)).end(-1));
            if let Some(number) = accuracy.rounded(&lowest)? {
                return Ok(number);
            }
        }
        if best.sign().is_none() && best.is_smaller_than_two_to(NEGLIGIBLE) {
            return Ok(Number::NearZero(best));
        }
        Err(Self::in_doubt(&Real::Near(best)))
    }

    /// The error for bounds that never became close enough.
    pub fn in_doubt(best: &Real) -> Error {
        Error::invalid(if best.is_known() {
            "the value cannot be found: its terms cancel in too many digits, or it is too near a jump to tell the side"
        } else {
            "the value cannot be found: a divisor cannot be told from zero, or an argument from the edge of its domain"
        })
    }

    /// Offers ever closer bounds until `read` takes them. Each precision is raised by the bits that are `wanted`.
    pub fn search<T>(self, wanted: usize, read: &mut dyn FnMut(&Real) -> Result<Option<T>>) -> Result<Reading<T>> {
        let higher = std::iter::successors(Some(4 * PRECISIONS[2]), |precision| Some(4 * precision));
        let (mut expr, mut point, mut best) = (self.expr.clone(), self.point, Real::UNKNOWN);
        for precision in PRECISIONS.into_iter().chain(higher.take_while(|precision| *precision <= MOST_PRECISION)) {
            if precision == PRECISIONS[2]
                && let Some(exact) = self.substituted()?
            {
                (expr, point) = (exact, Point { function: point.function, ..Point::NOWHERE });
            }
            let spent_before = meter::spent();
            best = Enclosure::new(point, precision + wanted).expr(&expr)?;
            if let Some(found) = read(&best)? {
                return Ok(Reading::Found(found));
            }
            if precision >= PRECISIONS[1] && meter::spent().wrapping_sub(spent_before) > MOST_WORK_TO_GO_ON {
                break;
            }
        }
        Ok(Reading::Doubtful(best))
    }

    /// With the values in place of the symbols, and whole numbers for the parts that are proved to be such.
    /// `None` if that takes too much work.
    fn substituted(self) -> Result<Option<Expr>> {
        let visit = |walk: &mut Walk<'_>, atom: &Atom| match atom.is_name() {
            true => Ok((self.point.symbol)(atom)),
            false => atom.map_children(self.rebuild, &mut |part| self.as_plain(walk.expr(part)?)),
        };
        let attempt = || self.as_plain(Walk::rebuilding(self.rebuild, &visit).expr(self.expr)?);
        match meter::with_budget(BUDGET_OF_ALGEBRA, attempt) {
            Ok(exact) => Ok(Some(exact)),
            Err(Error::Stopped(kernel::Error::OutOfBudget)) => Ok(None),
            Err(error) if error.is_undefined() || error.is_abort() => Err(error),
            Err(_) => Ok(None),
        }
    }

    fn as_plain(self, constant: Expr) -> Result<Expr> {
        if constant.is_plain() || !constant.is_constant() {
            return Ok(constant);
        }
        let bounds = Enclosure::new(Point::NOWHERE, PRECISIONS[0]).expr(&constant)?.to_ball(PRECISIONS[0]);
        let nearest = Expr::from(Rational::from(bounds.nearest_whole()?));
        Ok(if self.rebuild.truth(&constant.sub(&nearest)?) == Some(false) { nearest } else { constant })
    }
}
