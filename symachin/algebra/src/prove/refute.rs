//! Looking for a point at which an expression is certainly not zero.

use symachin_kernel::ball::Real;
use symachin_kernel::random::Random;
use symachin_kernel::{error as kernel, meter};

use super::Domain;
use crate::expr::{Atom, Call, Enclosure, Error, Expr, Kind, PRECISIONS, Point, Rational, Result};
use crate::facts::Facts;

/// Simple points come first, since they make the clearest messages.
const FIXED_POINTS: u64 = 40;
const GENERAL_POINT: u64 = 5;
/// Up to this point, unknown functions are positive, so that their roots and logarithms have a value.
const LAST_POSITIVE_POINT: u64 = 9;
const MOST_EDGES: usize = 12;
const MOST_REPAIRS: usize = 60;

/// The search has a budget of its own: it must end soon, and find the same point in a macro as in a script.
const BUDGET: u64 = 30_000_000;

/// The symbols with their values.
pub type Witness = Vec<(Atom, Rational)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// One point at which it has a value.
    Glance,
    Thorough,
}

pub struct Search<'a> {
    expr: &'a Expr,
    domain: &'a Domain,
    facts: &'a Facts,
    /// In order.
    symbols: Vec<&'a Atom>,
}

/// Values for the symbols, and a number that picks the unknown functions.
#[derive(Clone)]
struct Trial {
    values: Vec<Rational>,
    seed: u64,
}

enum Finding {
    NonZero,
    MaybeZero,
    MaybeNoValue,
}

fn coordinate(point: u64, index: usize, random: &mut Random) -> Rational {
    let (sign, small) = (if random.below(2) == 0 { 1 } else { -1 }, 1 + random.below(96) as i64);
    match point {
        0 => 1.into(),
        1 => (index as i64 + 2).into(),
        2 => (-1).into(),
        3 => 0.into(),
        4 => if index.is_multiple_of(2) { 2 } else { -3 }.into(),
        5..10 => Rational::ratio(small, 97),
        10..16 => Rational::ratio(sign * small, 97),
        16..26 => Rational::ratio(sign * small, 13),
        26..32 => Rational::ratio(sign * small * small, 7),
        32..38 => (small % 5 - 3).into(),
        38 => Rational::ratio(small, 1_000_003),
        _ => Rational::ratio(small * 1_000_003, 11),
    }
}

/// An unknown function stands for any, and at a few points its derivatives can be anything too.
/// So each gets a rational function of its own: a constant and a product of bumps `1 + h/(w + (x - c)^2)`.
fn some_function(seed: u64, call: &Call, arguments: &[Real], precision: usize) -> Result<Real> {
    if matches!(call.function, crate::expr::Function::Binder(_)) {
        return Ok(Real::UNKNOWN);
    }
    let identity = call.name().bytes().map(u64::from).chain(call.orders.iter().copied().map(u64::from));
    let mut random = Random(identity.fold(seed, |seed, part| Random(seed ^ part).word()));
    let mut number = || Real::Exact(Rational::ratio(1 + random.below(96) as i64, 53));
    let mut value = number();
    for argument in arguments {
        let distance = argument.sub(&number());
        let bump = number().div(&distance.mul(&distance, precision)?.add(&number()), precision)?;
        value = value.mul(&bump.add(&1.into()), precision)?;
    }
    Ok(if seed > LAST_POSITIVE_POINT { value.sub(&number()).sub(&number()) } else { value.add(&number()) })
}

impl<'a> Search<'a> {
    pub fn new(expr: &'a Expr, domain: &'a Domain, facts: &'a Facts) -> Self {
        let mut symbols: Vec<&Atom> =
            [expr].into_iter().chain(domain.arguments()).chain(&facts.conditions).flat_map(Expr::all_atoms).collect();
        symbols.retain(|atom| atom.is_name() && !atom.is_constant());
        symbols.sort();
        symbols.dedup();
        Self { expr, domain, facts, symbols }
    }

    /// A point, or else the number of points at which the expression had a value.
    pub fn run(&self, effort: Effort) -> Result<std::result::Result<Witness, usize>> {
        let mut tried = 0;
        let budget = BUDGET + 400 * self.expr.term_count() as u64;
        match meter::with_budget(budget, || self.try_points(effort, &mut tried)) {
            Ok(Some(trial)) => Ok(Ok(self.witness(trial))),
            Ok(None) | Err(Error::Stopped(kernel::Error::OutOfBudget)) => Ok(Err(tried)),
            Err(error) => Err(error),
        }
    }

    /// Points that meet the facts, at which no symbol has a simple value unless it must.
    pub fn general_points(&self) -> impl Iterator<Item = Witness> {
        const MIXED: [u64; 21] = [5, 16, 10, 17, 18, 6, 11, 19, 20, 26, 12, 21, 22, 7, 13, 23, 24, 27, 14, 25, 28];
        MIXED.into_iter().filter_map(|point| self.meeting_the_facts(self.trial(point))).map(|trial| self.witness(trial))
    }

    /// The whole number that is nearest to its value at some point.
    pub fn nearest_whole(&self) -> Option<Rational> {
        let value = (GENERAL_POINT..FIXED_POINTS).find_map(|point| self.rough_value(self.expr, &self.trial(point)))?;
        Some((&value + &Rational::HALF).floor())
    }

    fn witness(&self, trial: Trial) -> Witness {
        self.symbols.iter().copied().cloned().zip(trial.values).collect()
    }

    fn trial(&self, point: u64) -> Trial {
        let mut random = Random(point);
        Trial {
            values: (0..self.symbols.len()).map(|index| coordinate(point, index, &mut random)).collect(),
            seed: point,
        }
    }

    fn broken_fact(&self, trial: &Trial) -> Option<&Expr> {
        let holds = |fact: &Expr| {
            self.at(trial, PRECISIONS[0], |enclosure| enclosure.expr(fact))
                .is_ok_and(|value| value.sign().is_some_and(|sign| sign != 0))
        };
        self.facts.conditions.iter().find(|fact| !holds(fact))
    }

    /// Moves one symbol of a broken fact at a time: across the edge of the fact, or anywhere.
    fn meeting_the_facts(&self, mut trial: Trial) -> Option<Trial> {
        let mut random = Random(trial.seed);
        for _ in 0..MOST_REPAIRS {
            for (value, _) in
                trial.values.iter_mut().zip(&self.symbols).filter(|(_, symbol)| self.facts.integers.contains(symbol))
            {
                *value = value.floor();
            }
            let Some(fact) = self.broken_fact(&trial) else { return Some(trial) };
            let movable = Vec::from_iter((0..self.symbols.len()).filter(|&index| fact.contains(self.symbols[index])));
            let index = *movable.get(random.below(movable.len() as u64) as usize)?;
            let (value, edge) = (
                coordinate(random.below(FIXED_POINTS), index, &mut random),
                fact.as_atom().and_then(|atom| atom.switch().ok()?),
            );
            match edge.filter(|_| random.below(2) == 0).and_then(|edge| self.moved_in(index, &trial, &edge, &value)) {
                Some(moved) => trial = moved,
                None => trial.values[index] = value,
            }
        }
        None
    }

    fn try_points(&self, effort: Effort, tried: &mut usize) -> Result<Option<Trial>> {
        let first = if effort == Effort::Glance { GENERAL_POINT } else { 0 };
        let count = if self.expr.is_constant() && self.symbols.is_empty() { 1 } else { usize::MAX };
        let fixed = (first..FIXED_POINTS).chain(0..first).take(count).map(|point| self.trial(point));
        let at_edges = std::iter::once_with(|| self.trials_at_edges()).flatten();
        let mut last_with_value = None;
        for trial in fixed.chain(at_edges.take(if effort == Effort::Glance { 0 } else { usize::MAX })) {
            let Some(trial) = self.meeting_the_facts(trial) else { continue };
            match self.examine(&trial, &PRECISIONS[..2])? {
                Finding::NonZero => return Ok(Some(trial)),
                Finding::MaybeZero if effort == Effort::Glance => return Ok(None),
                Finding::MaybeZero => *tried += 1,
                Finding::MaybeNoValue => continue,
            }
            if trial.seed <= GENERAL_POINT || last_with_value.is_none() {
                last_with_value = Some(trial);
            }
        }
        // A difference that is very small everywhere shows at any general point.
        let Some(trial) = last_with_value else { return Ok(None) };
        Ok(matches!(self.examine(&trial, &PRECISIONS[2..])?, Finding::NonZero).then_some(trial))
    }

    fn at<T>(&self, trial: &Trial, precision: usize, work: impl FnOnce(&mut Enclosure<'_>) -> T) -> T {
        let symbol =
            |atom: &Atom| self.symbols.binary_search(&atom).ok().map(|index| trial.values[index].clone().into());
        let function =
            |call: &Call, arguments: &[Real], precision| Some(some_function(trial.seed, call, arguments, precision));
        work(&mut Enclosure::new(Point { symbol: &symbol, function: &function }, precision))
    }

    fn examine(&self, trial: &Trial, precisions: &[usize]) -> Result<Finding> {
        let mut finding = Finding::MaybeNoValue;
        for &precision in precisions {
            let bounds = self.at(trial, precision, |enclosure| {
                if self.domain.holds(enclosure)? { enclosure.expr(self.expr) } else { Ok(Real::UNKNOWN) }
            });
            match bounds.map(|bounds| (bounds.sign(), bounds.is_known())) {
                Ok((Some(0), _)) => return Ok(Finding::MaybeZero),
                Ok((Some(_), _)) => return Ok(Finding::NonZero),
                Ok((None, true)) => finding = Finding::MaybeZero,
                Ok((None, false)) => {}
                Err(error) if error.is_abort() => return Err(error),
                Err(_) => return Ok(Finding::MaybeNoValue),
            }
        }
        Ok(finding)
    }

    fn rough_value(&self, expr: &Expr, trial: &Trial) -> Option<Rational> {
        match self.at(trial, PRECISIONS[0], |enclosure| enclosure.expr(expr)).ok()? {
            Real::Exact(value) => Some(value),
            Real::Near(ball) => Rational::from_f64(ball.to_f64()).filter(|_| ball.is_known()),
        }
    }

    /// The quantities at whose zeros a piecewise function switches, or the domain of a root or a logarithm ends.
    fn edges(&self) -> Vec<Expr> {
        let mut edges: Vec<Expr> = Vec::new();
        let of_atoms = self.expr.all_atoms().into_iter().filter_map(|atom| match atom.kind() {
            Kind::Power { base, .. } => Some(base.clone()),
            Kind::Call(call) => atom.switch().ok().flatten().or_else(|| call.arguments.first().cloned()),
            _ => None,
        });
        for edge in of_atoms.chain(self.domain.arguments().cloned()) {
            if edges.len() < MOST_EDGES && !edge.is_constant() && !edges.contains(&edge) {
                edges.push(edge);
            }
        }
        edges
    }

    /// On each edge and to both sides of it, and then beyond all of them at once.
    fn trials_at_edges(&self) -> Vec<Trial> {
        let (edges, general) = (self.edges(), self.trial(GENERAL_POINT));
        let mut trials = Vec::new();
        for target in [Rational::ZERO, Rational::ratio(3, 7), Rational::ratio(-3, 7), Rational::ratio(13, 7)] {
            let mut beyond_all = general.clone();
            for edge in &edges {
                trials.extend(self.moved(&general, edge, &target));
                beyond_all = self.moved(&beyond_all, edge, &target).unwrap_or(beyond_all);
            }
            trials.extend((edges.len() > 1).then_some(beyond_all));
        }
        trials
    }

    /// With one symbol changed so that the edge, if it is linear in that, has the target value.
    fn moved(&self, trial: &Trial, edge: &Expr, target: &Rational) -> Option<Trial> {
        (0..self.symbols.len())
            .filter(|&index| edge.contains(self.symbols[index]))
            .find_map(|index| self.moved_in(index, trial, edge, target))
    }

    fn moved_in(&self, index: usize, trial: &Trial, edge: &Expr, target: &Rational) -> Option<Trial> {
        let mut moved = trial.clone();
        moved.values[index] = &trial.values[index] + &Rational::ONE;
        let here = self.rough_value(edge, trial)?;
        let slope = &self.rough_value(edge, &moved)? - &here;
        moved.values[index] = &trial.values[index] + &(target - &here).divide(&slope).ok()?;
        Some(moved)
    }
}
