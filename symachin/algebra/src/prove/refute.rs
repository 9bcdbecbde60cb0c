//! Looking for a point at which an expression is certainly not zero.

use std::ops::Range;

use meter::Meter;
use symachin_kernel::meter;
use symachin_kernel::random::Random;

use crate::expr::{Atom, Call, Expr, Point, Rational};

/// Simple points come first, since they make the clearest messages.
pub const ALL_POINTS: Range<u64> = 0..32;
pub const GENERAL_POINT: Range<u64> = 5..6;

/// The search has a budget of its own: it must end soon, and find the same point in a macro as in a script.
const BUDGET: u64 = 30_000_000;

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
        _ => Rational::ratio(sign * small * small, 7),
    }
}

/// An unknown function stands for any, so one will do: a sum of two exponentials that its name picks.
fn some_function(call: &Call, arguments: &[f64]) -> Option<f64> {
    let mut random = Random(call.name().bytes().fold(0, |seed, byte| Random(seed ^ u64::from(byte)).word()));
    let mut wave = || {
        let factor = |(index, argument): (usize, &f64)| {
            let rate = (1 + random.below(64)) as f64 / 67.0;
            (rate * argument).exp() * rate.powf(call.orders.get(index).copied().unwrap_or(0).into())
        };
        arguments.iter().enumerate().map(factor).product::<f64>() * (64 + random.below(64)) as f64 / 64.0
    };
    Some(wave() + wave())
}

/// A point, or else the number of points at which the expression had a value.
pub fn search(expr: &Expr, points: Range<u64>) -> Result<Vec<(Atom, Rational)>, usize> {
    let mut symbols = expr.all_atoms();
    symbols.retain(|atom| atom.is_name() && !atom.is_constant());
    symbols.sort();
    let mut meter = Meter { budget: BUDGET + 400 * expr.term_count() as u64, ..Meter::current() };
    let mut tried = 0;
    for point in points.take(if symbols.is_empty() { 1 } else { usize::MAX }) {
        let mut random = Random(point);
        let values: Vec<_> = (0..symbols.len()).map(|index| coordinate(point, index, &mut random)).collect();
        let symbol = |atom: &Atom| symbols.binary_search(&atom).ok().map(|index| values[index].clone().into());
        let before = meter.budget;
        let sign = meter.run(|| expr.sign_at(Point { symbol: &symbol, function: &some_function }));
        meter::repay(before - meter.budget);
        match sign {
            Ok(Some(1 | -1)) => return Ok(symbols.into_iter().cloned().zip(values).collect()),
            Ok(_) => tried += 1,
            Err(_) => {}
        }
    }
    Err(tried)
}
