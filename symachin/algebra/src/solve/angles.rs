//! Equations in the sines and cosines of multiples of one angle.

use super::candidates::{Found, Unknown, infinitely_many};
use super::transcendental::common_measure;
use crate::expr::Builtin::{self, Acos, Asin, Atan, Atan2, Cos, GreaterEqual, Sin, Tan};
use crate::expr::{Atom, Enclosure, Error, Expr, Formula, PRECISIONS, Plain, Point, Rational, Result};
use crate::fraction::{factors_above, quotient, reduced};

/// The facts must bound an angle within so many periods of 0.
const MOST_PERIODS: i64 = 1 << 40;
const MOST_SOLUTIONS: i64 = 10_000;
const HIGHEST_MULTIPLE: i64 = 40;

/// The angles that are tried for a short form are multiples of pi over this.
const PARTS_OF_PI: i64 = 2520;

/// Names for the cosine and the sine of the angle.
struct Circle {
    cosine: Unknown,
    sine: Unknown,
}

fn turn() -> Result<Expr> {
    Expr::pi().scale(&2.into())
}

impl Unknown {
    /// `cos(u) == cos(v)` holds where `u - v` or `u + v` is a whole number of turns.
    pub(super) fn of_equal_waves(&self, expr: &Expr) -> Found {
        let groups = expr.grouped_by(|atom| atom.contains(self.atom()))?;
        let [(first, weight), (second, other)] = &groups[..] else { return Ok(None) };
        let phase = |wave: &Expr| match wave.as_builtin()? {
            (Cos, [angle]) => Some(Formula::of(angle)),
            (Sin, [angle]) => Some(angle - Expr::pi() / 2),
            _ => None,
        };
        let (Some(u), Some(v), true) = (phase(first), phase(second), weight == other || *weight == other.neg()) else {
            return Ok(None);
        };
        let (u, v) = (u.value()?, (v + Expr::pi() * i64::from(weight == other)).value()?);
        self.setting.take_as_nonzero(weight);
        let mut all = Vec::new();
        for both in [u.sub(&v)?, u.add(&v)?] {
            all.extend(match self.varies(&both) {
                true => self.up_to_turns(&both, &[Expr::zero()])?,
                false => self.candidates(&Sin.at(both / 2).value()?)?,
            });
        }
        Ok(Some(all))
    }

    pub(super) fn by_angles(&self, expr: &Expr) -> Found {
        let waves = Vec::from_iter(expr.atoms().iter().filter(|atom| atom.contains(self.atom())));
        let angle_of = |atom: &&Atom| {
            atom.as_builtin().filter(|call| matches!(call.0, Sin | Cos | Tan)).map(|call| call.1[0].clone())
        };
        let Some(angles) = waves.iter().map(angle_of).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let varying = angles.iter().map(|own| Ok(self.split(own)?[0].clone())).collect::<Result<Vec<_>>>()?;
        let Some((mut angle, multiples)) = common_measure(&varying)? else { return Ok(None) };
        if multiples.iter().any(|multiple| multiple.abs() > HIGHEST_MULTIPLE) {
            return Ok(None);
        }
        if angles.iter().all(|own| *own == angles[0]) {
            angle = angles[0].clone();
        }
        let circle = Circle { cosine: self.another("cosine"), sine: self.another("sine") };
        let mut values = Vec::new();
        for ((wave, own), multiple) in waves.iter().zip(&angles).zip(multiples) {
            let [cosine, sine] = circle.opened(multiple, &(own - &angle * multiple).value()?)?;
            values.push(match wave.as_builtin() {
                Some((Cos, _)) => cosine,
                Some((Sin, _)) => sine,
                _ => sine.div(&cosine)?,
            });
        }
        let changed = expr.replace_atoms(&Plain, |atom| {
            waves.iter().position(|own| *own == atom).map(|index| values[index].clone())
        })?;
        let mut within_a_turn = Vec::new();
        for factor in factors_above(&changed)?.ok_or_else(|| infinitely_many(&self.x))? {
            for found in circle.angles(&factor)? {
                match found.value().and_then(|found| circle.checked(&factor, found)) {
                    Err(error) if error.is_undefined() => {}
                    found => within_a_turn.extend(found?),
                }
            }
        }
        self.up_to_turns(&angle, &within_a_turn).map(Some)
    }

    /// Where the angle is one of these, plus any whole number of turns that the facts allow.
    fn up_to_turns(&self, angle: &Expr, starts: &[Expr]) -> Result<Vec<Expr>> {
        let [varying, shift] = self.split(angle)?;
        let is_near = shift.is_constant() && (-shift.to(2) + 36).value()?.constant_sign() == Some(1);
        let turns = if is_near { &varying } else { angle }.div(&turn()?)?;
        // Each start is within a turn of 0, and so is a shift that is left out.
        let range = match self.takes_one_period || starts.is_empty() {
            true => 0..=0,
            false => -self.most(&turns.neg())? - 2..=self.most(&turns)? + 2,
        };
        if range.end() - range.start() > MOST_SOLUTIONS {
            return Err(Error::invalid(format!("there are more than {MOST_SOLUTIONS} solutions")));
        }
        self.where_equal(
            angle,
            starts.iter().flat_map(|start| range.clone().map(move |count| start + Formula::of(turn()) * count)),
        )
    }

    /// A whole number such that no larger one is among the values.
    fn most(&self, value: &Expr) -> Result<i64> {
        let may_reach = |count: i64| Ok::<_, Error>(!self.setting.follows(&Builtin::Less.between(value, count)?)?);
        if may_reach(MOST_PERIODS)?
            && self.setting.follows(&GreaterEqual.between(MOST_PERIODS, value)?).is_ok_and(|own| !own)
        {
            return Err(infinitely_many(&self.x));
        }
        let side: i64 = if may_reach(0)? { 1 } else { -1 };
        let (mut near, mut far) = (0, side);
        while far.abs() < MOST_PERIODS && may_reach(far)? == (side > 0) {
            (near, far) = (far, 2 * far);
        }
        let (mut reached, mut beyond) = (near.min(far), near.max(far));
        while beyond - reached > 1 {
            let middle = reached.midpoint(beyond);
            *if may_reach(middle)? { &mut reached } else { &mut beyond } = middle;
        }
        Ok(reached)
    }
}

impl Circle {
    /// The cosine and the sine of a multiple of the angle, plus a phase.
    fn opened(&self, multiple: i64, phase: &Expr) -> Result<[Expr; 2]> {
        let step = Expr::complex(&self.cosine.x, &self.sine.x.scale(&multiple.signum().into())?)?;
        (step.to(multiple.abs()) * Expr::complex(&Cos.of(phase)?, &Sin.of(phase)?)).value()?.real_and_imaginary()
    }

    /// The parts that are even and odd in one of the two, in terms of the other. The odd one is without its factor.
    fn without(expr: &Expr, one: &Unknown, other: &Unknown) -> Result<[Expr; 2]> {
        let mut parts = [Expr::zero(), Expr::zero()];
        for (exponent, part) in expr.coefficients_in(one.atom())? {
            let place = exponent.rem_euclid(2) as usize;
            parts[place] =
                (&parts[place] + part * (-other.x.to(2) + 1).pow(i64::from(exponent.div_euclid(2)))).value()?;
        }
        Ok(parts)
    }

    /// All within one turn at which a polynomial in the two is 0, and perhaps others.
    fn angles(&self, expr: &Expr) -> Result<Vec<Formula>> {
        let (cosine, sine) = (&self.cosine, &self.sine);
        let by_sine = |expr: &Expr| {
            Ok(Vec::from_iter(sine.candidates(expr)?.iter().flat_map(|own| [Asin.at(own), Expr::pi() - Asin.at(own)])))
        };
        let by_cosine = |expr: &Expr| {
            Ok(Vec::from_iter(cosine.candidates(expr)?.iter().flat_map(|own| [Acos.at(own), -Acos.at(own)])))
        };
        let ([even, odd], [other_even, other_odd]) =
            (Self::without(expr, cosine, sine)?, Self::without(expr, sine, cosine)?);
        if odd.is_zero() {
            return by_sine(&even);
        }
        if other_odd.is_zero() {
            return by_cosine(&other_even);
        }
        let degree = |term: usize| {
            expr.factors(term).filter(|own| [cosine.atom(), sine.atom()].contains(&own.0)).map(|own| own.1).sum::<i32>()
        };
        let highest = (0..expr.term_count()).map(degree).max().unwrap_or(0);
        if (0..expr.term_count()).all(|term| (highest - degree(term)) % 2 == 0) {
            let lifted = |term: usize| {
                (cosine.x.to(2) + sine.x.to(2)).pow(i64::from(highest - degree(term)) / 2) * expr.term(term)
            };
            let in_tangent =
                (0..expr.term_count()).map(lifted).sum::<Formula>().value()?.with(cosine.atom(), &Expr::one())?;
            let tangents = sine.candidates(&in_tangent)?.into_iter().map(|own| Atan.at(own).value());
            let angles = tangents.chain([(Expr::pi() / 2).value()]).collect::<Result<Vec<_>>>()?;
            return Ok(Vec::from_iter(angles.iter().flat_map(|own| [Formula::of(own), own + Expr::pi()])));
        }
        if let (Some([constant, height]), false) = (even.as_linear(sine.atom())?, sine.varies(&odd)) {
            let size = (odd.to(2) + height.to(2)).sqrt().value()?;
            let (middle, spread) = (Atan2.between(&height, &odd)?, || Acos.at(quotient(&constant.neg(), &size)));
            return Ok(vec![&middle + spread(), &middle - spread()]);
        }
        by_sine(&(even.to(2) - odd.to(2) * (-sine.x.to(2) + 1)).value()?)
    }

    /// `None` if it is surely false. A constant that is a simple part of pi is written so.
    fn checked(&self, expr: &Expr, angle: Expr) -> Result<Option<Expr>> {
        let at = |angle: &Expr| {
            reduced(&expr.with(self.cosine.atom(), &Cos.of(angle)?)?.with(self.sine.atom(), &Sin.of(angle)?)?)
        };
        if !angle.is_constant() {
            return Ok((!self.sine.setting.is_never_zero(&at(&angle)?)?).then_some(angle));
        }
        let parts = Enclosure::new(Point::NOWHERE, PRECISIONS[0])
            .expr(&(&angle * PARTS_OF_PI / Expr::pi()).value()?)?
            .to_ball(PRECISIONS[0]);
        if at(&angle)?.constant_sign().is_some_and(|sign| sign != 0) {
            return Ok(None);
        }
        if !parts.is_known() {
            return Ok(Some(angle));
        }
        let simple = (Expr::pi() * Rational::from(parts.nearest_whole()?) / PARTS_OF_PI).value()?;
        let is_near = simple != angle && simple.sub(&angle)?.constant_sign().is_none();
        let is_same =
            |function: Builtin| self.sine.setting.is_zero(&(function.at(&simple) - function.at(&angle)).value()?);
        Ok(Some(if is_near && is_same(Sin)? && is_same(Cos)? { simple } else { angle }))
    }
}
