//! Bounds on the value of an expression at a point, by ball arithmetic at one precision.

mod functions;

use hashbrown::HashMap;
use symachin_kernel::ball::Ball;
use symachin_kernel::meter;

use super::{Atom, Call, Constant, Error, Expr, Kind, Message, Rational, Result};

/// Bits of precision, tried in turn until cancellation leaves a float's worth.
pub const PRECISIONS: [usize; 3] = [128, 640, 4096];

/// The values of symbols and of unknown functions.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    /// A constant expression. A constant needs none.
    pub symbol: &'a (dyn Fn(&Atom) -> Option<Expr> + Sync),
    pub function: &'a (dyn Fn(&Call, &[f64]) -> Option<f64> + Sync),
}

impl Point<'_> {
    pub const NOWHERE: Point<'static> = Point { symbol: &|_| None, function: &|_, _| None };
}

pub struct Enclosure<'a> {
    pub(super) point: Point<'a>,
    pub(super) precision: usize,
    /// Whether a number was too near zero, or a whole number, to tell, and was taken to be it.
    pub guessed: bool,
    done: HashMap<Atom, Ball>,
}

impl<'a> Enclosure<'a> {
    pub fn new(point: Point<'a>, precision: usize) -> Self {
        Self { point, precision, guessed: false, done: HashMap::new() }
    }

    pub fn expr(&mut self, expr: &Expr) -> Result<Ball> {
        let atoms = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<Vec<_>>>()?;
        let mut powers = HashMap::new();
        // Partial sums of 1, 2, 4, ... terms, so that long fractions meet seldom.
        let mut sums: Vec<Ball> = Vec::new();
        for index in 0..expr.term_count() {
            let mut term = Ball::from(expr.coefficient(index));
            for power in expr.poly().monomial(index) {
                let factor = match powers.entry(power) {
                    hashbrown::hash_map::Entry::Occupied(known) => known.into_mut(),
                    hashbrown::hash_map::Entry::Vacant(new) => {
                        new.insert(self.powi(&atoms[power.variable as usize], power.exponent.into())?)
                    }
                };
                let bits = term.value.bits() + factor.value.bits();
                if bits > 64 {
                    meter::afford_bits(bits as f64)?;
                }
                term = term.mul(factor).rounded(self.precision);
            }
            meter::spend(if term.is_exact() { 40 } else { 1000 })?;
            for _ in 0..index.trailing_ones() {
                term = sums.pop().unwrap_or(Ball::ZERO).add(&term);
            }
            sums.push(term);
        }
        Ok(sums.iter().rev().fold(Ball::ZERO, |sum, part| sum.add(part)))
    }

    fn atom(&mut self, atom: &Atom) -> Result<Ball> {
        if let Some(value) = self.done.get(atom) {
            return Ok(value.clone());
        }
        let value = atom.within(|| match atom.kind() {
            Kind::Unit { .. } => Ok(1.into()),
            Kind::Symbol(_) | Kind::Constant(_) | Kind::Wildcard(_) => match (self.point.symbol)(atom) {
                Some(value) => {
                    let mut constants = Enclosure::new(Point::NOWHERE, self.precision);
                    let value = constants.expr(&value);
                    self.guessed |= constants.guessed;
                    value
                }
                None if atom.as_constant() == Some(Constant::Pi) => Ok(self.pi()),
                None => Err(Error::invalid(Message::about("`{}` has no value", &Expr::from_atom(atom.clone())))),
            },
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } => {
                let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
                self.pow(&base, &exponent)
            }
            Kind::Call(call) => self.call(call),
            Kind::List(_) => Err(Error::invalid("a function of a list has no numeric value")),
            Kind::Ordered(_) => Err(Error::invalid(Message::about(
                "the operator `{}` has no numeric value",
                &Expr::from_atom(atom.clone()),
            ))),
        })?;
        let value = value.rounded(self.precision);
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    pub(super) fn sign(&mut self, ball: &Ball) -> i64 {
        self.guessed |= ball.sign().is_none();
        ball.sign().unwrap_or(0)
    }

    pub fn floor(&mut self, ball: &Ball) -> Rational {
        let nearest = (&ball.value + &Rational::HALF).floor();
        let is_below = self.sign(&ball.sub(&nearest.clone().into())) < 0;
        &nearest - &i64::from(is_below).into()
    }

    pub(super) fn powi(&mut self, base: &Ball, exponent: i64) -> Result<Ball> {
        if exponent < 0 && self.sign(base) == 0 {
            return Err(Error::DivisionByZero);
        }
        Ok(base.powi(exponent, self.precision)?)
    }

    pub(super) fn div(&mut self, a: &Ball, b: &Ball) -> Result<Ball> {
        Ok(a.mul(&self.powi(b, -1)?))
    }
}
