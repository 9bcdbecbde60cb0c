//! Definite integrals with bounds on their errors, after Petras, "Self-validating integration and approximation of
//! piecewise analytic functions". A piece on which the integrand is analytic in a disc gets Clenshaw and Curtis's rule,
//! whose error is bounded in Trefethen, "Approximation Theory and Approximation Practice", theorem 19.3. Others are halved.
//!
//! Two errors are only estimated: what is left at an end that is infinite or singular, and that of the rule for
//! a function that discs cannot bound.

use symachin_kernel::ball::{Ball, Bound, Real, elementary, pi};

use super::discs::{self, Discs};
use super::unevaluated::{Body, End};
use crate::expr::{Error, Result};

const MOST_PIECES: usize = 6000;
/// A range that is infinite is searched at least so many octaves out.
const LEAST_OCTAVES: i64 = 40;

/// A part of the range, as `origin + scale * t` or `origin + scale / t` for `t` from 0 to 1.
struct Arm {
    origin: Ball,
    scale: Ball,
    is_infinite: bool,
}

struct Quadrature<'a> {
    body: &'a Body<'a>,
    bits: usize,
    /// The nodes on the range from -1 to 1, with their weights.
    rule: Vec<[Ball; 2]>,
    has_discs: bool,
    /// Of the largest piece so far.
    size: Bound,
    pieces: usize,
}

pub(super) fn integral(body: &Body<'_>, ends: [End; 2], bits: usize) -> Result<Ball> {
    let ball = |value: &Real| value.to_ball(body.precision);
    let arm = |origin: &Ball, scale: Ball, is_infinite| Arm { origin: origin.clone(), scale, is_infinite };
    let outward = |from: &Ball, side: i64| [arm(from, side.into(), false), arm(from, side.into(), true)];
    // The integral is that along the first arms, less that along the others.
    let (added, taken): (Vec<Arm>, Vec<Arm>) = match &ends {
        [End::Finite(low), End::Finite(high)] => {
            let half = (ball(high) - ball(low)) / 2;
            (vec![arm(&ball(low), half.clone(), false)], vec![arm(&ball(high), -half, false)])
        }
        [End::Finite(low), End::Infinite(side)] => (outward(&ball(low), *side).into(), Vec::new()),
        [End::Infinite(side), End::Finite(high)] => (Vec::new(), outward(&ball(high), *side).into()),
        [End::Infinite(low), End::Infinite(high)] => {
            (outward(&0.into(), *high).into(), outward(&0.into(), *low).into())
        }
    };
    let has_discs = discs::can_bound(&body.binding.body, &body.binding.variable);
    let rule = clenshaw_curtis(bits / 4 * 2 + 6, body.precision)?;
    let mut quadrature = Quadrature { body, bits, rule, has_discs, size: Bound::ZERO, pieces: 0 };
    for arm in added.iter().chain(&taken) {
        let rough = quadrature.by_rule(&arm.octave(0, body.precision))?;
        quadrature.note(&rough);
    }
    let mut sum =
        |arms: &[Arm]| arms.iter().try_fold(Ball::from(0), |sum, arm| Ok::<_, Error>(sum + quadrature.along(arm)?));
    Ok(sum(&added)? - sum(&taken)?)
}

/// With an even number of intervals.
fn clenshaw_curtis(count: usize, precision: usize) -> Result<Vec<[Ball; 2]>> {
    let step = pi(precision)? / count as i64;
    let cosines = (0..2 * count as i64).map(|k| Ok(elementary::cos(&(&step * k))?)).collect::<Result<Vec<_>>>()?;
    let node = |k: usize| {
        let wave =
            |j: usize| &cosines[2 * j * k % (2 * count)] * if 2 * j == count { 1 } else { 2 } / (4 * j * j - 1) as i64;
        let weight = (1..=count / 2).fold(Ball::from(1), |sum, j| sum - wave(j));
        [cosines[k].clone(), weight * if k.is_multiple_of(count) { 1 } else { 2 } / count as i64]
    };
    Ok((0..=count).map(node).collect())
}

impl Arm {
    /// The ends of the piece with `t` between `2^-number` and half that, in the direction of the scale.
    fn octave(&self, number: i64, precision: usize) -> [Ball; 2] {
        let exponents = if self.is_infinite { [number, number + 1] } else { [-number - 1, -number] };
        exponents.map(|exponent| {
            (&self.origin + self.scale.with_precision(precision).times_two_to(exponent)).with_precision(precision)
        })
    }
}

fn not_found(reason: &str) -> Error {
    Error::invalid(format!("the value of an integral cannot be found: {reason}"))
}

/// What is tried on a whole piece may fail where its halves do not.
fn or_unknown(bounds: Result<Ball>) -> Result<Ball> {
    bounds.or_else(|error| if error.is_abort() { Err(error) } else { Ok(Ball::UNKNOWN) })
}

impl Quadrature<'_> {
    fn note(&mut self, value: &Ball) {
        if self.size.is_below(&value.least()) {
            self.size = value.least();
        }
    }

    fn is_negligible(&self, error: &Bound) -> bool {
        error.is_zero() || error.times_two_to(self.bits).is_below(&self.size)
    }

    fn along(&mut self, arm: &Arm) -> Result<Ball> {
        let (mut sum, mut sizes) = (Ball::from(0), Vec::<Bound>::new());
        let mut rest = None;
        for number in 0.. {
            let ends = arm.octave(number, self.body.precision);
            if !arm.is_infinite
                && let Some(last) = self.in_one_step(&[arm.origin.clone(), ends[1].clone()])?
            {
                return Ok(sum + last);
            }
            match &rest {
                Some(rest) if !arm.is_infinite || number > LEAST_OCTAVES => return Ok(sum.widened(rest)),
                Some(_) if self.seems_negligible(&ends)? => continue,
                _ => {}
            }
            let octave = self.between(ends)?;
            sizes.push(octave.most());
            sum = sum + octave;
            rest = geometric_rest(&sizes).filter(|rest| self.is_negligible(&rest.times_two_to(-8)));
        }
        Ok(Ball::UNKNOWN)
    }

    fn seems_negligible(&self, ends: &[Ball; 2]) -> Result<bool> {
        let bound = self.by_extremes(ends)?;
        Ok(self.is_negligible(&if bound.is_known() { bound.most() } else { self.by_rule(ends)?.most() }))
    }

    fn between(&mut self, ends: [Ball; 2]) -> Result<Ball> {
        let (mut pending, mut sum) = (vec![ends], Ball::from(0));
        while let Some(ends) = pending.pop() {
            let middle = (&ends[0] + &ends[1]) / 2;
            match self.in_one_step(&ends)? {
                Some(value) => sum = sum + value,
                None if pending.len() > 2 * self.bits => {
                    return Err(not_found("the integrand is singular or has no real value between the bounds"));
                }
                None => {
                    self.body
                        .at(Real::Near(middle.clone()))
                        .or_else(|error| if matches!(error, Error::Domain(_)) { Err(error) } else { Ok(Real::ZERO) })?;
                    let [low, high] = ends;
                    pending.extend([[middle.clone(), high], [low, middle]]);
                }
            }
        }
        Ok(sum)
    }

    fn in_one_step(&mut self, ends: &[Ball; 2]) -> Result<Option<Ball>> {
        self.pieces += 1;
        if self.pieces > MOST_PIECES {
            return Err(not_found("it diverges, or converges too slowly"));
        }
        let crude = self.by_extremes(ends)?;
        if self.is_negligible(&crude.radius().times_two_to(12)) {
            return Ok(Some(crude));
        }
        let (middle, half) = ((&ends[0] + &ends[1]) / 2, (&ends[1] - &ends[0]) / 2);
        let value = if self.has_discs {
            // The ellipse whose axes sum to 4 lies within 17/8 of its centre.
            let largest = or_unknown(Discs::of_body(self.body, &middle.widened(&(&half * 17 / 8).most())))?.most();
            let error = largest.mul(&half.most()).times_two_to(3 - 2 * self.rule.len() as i64);
            let most = crude.most();
            if !error.is_finite() || !(self.is_negligible(&error) || error.times_two_to(self.bits).is_below(&most)) {
                return Ok(None);
            }
            self.by_rule(ends)?.widened(&error)
        } else {
            let finer = self.by_rule(&[ends[0].clone(), middle.clone()])? + self.by_rule(&[middle, ends[1].clone()])?;
            finer.widened(&(self.by_rule(ends)? - &finer).most())
        };
        self.note(&value);
        Ok(self.is_negligible(value.radius()).then_some(value))
    }

    /// The width times bounds on the integrand.
    fn by_extremes(&self, [low, high]: &[Ball; 2]) -> Result<Ball> {
        let all = ((low + high) / 2).widened(&((high - low) / 2).most());
        let by_discs = if self.has_discs { or_unknown(Discs::of_body(self.body, &all))? } else { Ball::UNKNOWN };
        let bounds = match by_discs.is_known() {
            true => by_discs,
            false => or_unknown(self.body.at(Real::Near(all)).map(|own| own.to_ball(self.body.precision)))?,
        };
        Ok(bounds * (high - low))
    }

    fn by_rule(&self, [low, high]: &[Ball; 2]) -> Result<Ball> {
        let (middle, half, mut sum) = ((low + high) / 2, (high - low) / 2, Ball::from(0));
        for [node, weight] in &self.rule {
            let value = self.body.at(Real::Near(&middle + &half * node)).map(|own| own.to_ball(self.body.precision));
            sum = sum + or_unknown(value)? * weight;
        }
        Ok(sum * half)
    }
}

/// What further octaves add, if they go on falling by at least a ninth in four, as the last ones did.
fn geometric_rest(sizes: &[Bound]) -> Option<Bound> {
    let total = |sizes: &[Bound]| sizes.iter().fold(Bound::ZERO, |sum, own| sum.add(own));
    let [earlier, later] = [8, 4].map(|back| Some(total(&sizes[sizes.len().checked_sub(back)?..][..4])));
    let (earlier, later) = (earlier?, later?);
    (later.is_zero() || later.add(&later.times_two_to(-3)).is_below(&earlier))
        .then(|| sizes[sizes.len() - 2].add(&sizes[sizes.len() - 1]).times_two_to(5))
}
