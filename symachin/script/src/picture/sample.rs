//! Points on a curve, in pieces that end at its poles, jumps and gaps.

use crate::error::Result;

const INTERVALS: u32 = 600;
const HALVINGS: u32 = 44;

type Point = [f64; 2];
type Height<'a> = &'a mut dyn FnMut(f64) -> Result<f64>;

pub fn sampled([left, right]: [f64; 2], height: Height<'_>) -> Result<Vec<Vec<Point>>> {
    let at = |index: u32| left + (right - left) * f64::from(index) / f64::from(INTERVALS);
    let points = (0..=INTERVALS).map(|index| Ok([at(index), height(at(index))?])).collect::<Result<Vec<Point>>>()?;
    let mut pieces = vec![Vec::from_iter(Some(points[0]).filter(|point| point[1].is_finite()))];
    for pair in points.windows(2) {
        if let Some([before, after]) = break_between(pair[0], pair[1], height)? {
            pieces.last_mut().into_iter().for_each(|piece| piece.extend(before[1].is_finite().then_some(before)));
            pieces.push(Vec::from_iter(after[1].is_finite().then_some(after)));
        }
        pieces.last_mut().into_iter().for_each(|piece| piece.extend(pair[1][1].is_finite().then_some(pair[1])));
    }
    pieces.retain(|piece| piece.len() > 1);
    Ok(pieces)
}

/// Halving follows the larger change. On a continuous curve that change dies away.
fn break_between(mut a: Point, mut b: Point, height: Height<'_>) -> Result<Option<[Point; 2]>> {
    let noise = 1e-9 * (a[1].abs() + b[1].abs());
    let mut first_change = None;
    for _ in 0..HALVINGS {
        let x = a[0].midpoint(b[0]);
        if x <= a[0] || x >= b[0] || (!a[1].is_finite() && !b[1].is_finite()) {
            break;
        }
        let middle = [x, height(x)?];
        let goes_left = match [a, middle, b].map(|point| point[1].is_finite()) {
            [true, true, true] => {
                let changes = [(middle[1] - a[1]).abs(), (b[1] - middle[1]).abs()];
                let change = changes[0].max(changes[1]);
                if change <= noise.max(*first_change.get_or_insert(change) / 8.0) {
                    return Ok(None);
                }
                // Beside a pole of one sign the ends may be level, and the pole is on the side of the higher.
                let is_peak = (middle[1] - a[1]) * (middle[1] - b[1]) > 0.0;
                (changes[0] >= changes[1]) != is_peak
            }
            [start, middle, _] => start != middle,
        };
        *if goes_left { &mut b } else { &mut a } = middle;
    }
    Ok(Some([a, b]))
}
