//! Points on a curve, in pieces that end at its poles, jumps and gaps.

use crate::error::Result;

const INTERVALS: u32 = 600;
const HALVINGS: u32 = 44;
/// The search in one interval ends here, as it must where a curve swings without end.
const MOST_POINTS: u32 = 400;

type Point = [f64; 2];
type Height<'a> = &'a mut dyn FnMut(f64) -> Result<f64>;

pub fn sampled([left, right]: [f64; 2], height: Height<'_>) -> Result<Vec<Vec<Point>>> {
    let at = |index: u32| match index {
        INTERVALS => right,
        _ => left + (right - left) * (f64::from(index) / f64::from(INTERVALS)),
    };
    let points = (0..=INTERVALS).map(|index| Ok([at(index), height(at(index))?])).collect::<Result<Vec<Point>>>()?;
    let mut pieces = vec![Vec::from_iter(Some(points[0]).filter(|point| point[1].is_finite()))];
    for pair in points.windows(2) {
        let mut search = Search { height, points_left: MOST_POINTS, first_change: None };
        if let Some([before, after]) = search.break_between(pair[0], pair[1], HALVINGS)? {
            pieces.last_mut().into_iter().for_each(|piece| piece.extend(before[1].is_finite().then_some(before)));
            pieces.push(Vec::from_iter(after[1].is_finite().then_some(after)));
        }
        pieces.last_mut().into_iter().for_each(|piece| piece.extend(pair[1][1].is_finite().then_some(pair[1])));
    }
    pieces.retain(|piece| piece.len() > 1);
    Ok(pieces)
}

struct Search<'a> {
    height: Height<'a>,
    points_left: u32,
    first_change: Option<f64>,
}

impl Search<'_> {
    /// Halving follows the larger change. On a continuous curve that change dies away.
    fn break_between(&mut self, a: Point, b: Point, halvings: u32) -> Result<Option<[Point; 2]>> {
        let x = a[0].midpoint(b[0]);
        if halvings == 0 || x <= a[0] || x >= b[0] || (!a[1].is_finite() && !b[1].is_finite()) {
            return Ok(Some([a, b]));
        }
        let Some(points_left) = self.points_left.checked_sub(1) else { return Ok(None) };
        self.points_left = points_left;
        let middle = [x, (self.height)(x)?];
        let mut halves = [[a, middle], [middle, b]];
        if ![a, middle, b].iter().all(|point| point[1].is_finite()) {
            let [start, end] = halves[usize::from(a[1].is_finite() == middle[1].is_finite())];
            return self.break_between(start, end, halvings - 1);
        }
        let change = |[start, end]: &[Point; 2]| (end[1] - start[1]).abs();
        halves.sort_by(|one, other| change(other).total_cmp(&change(one)));
        let (largest, noise) = (change(&halves[0]), 1e-9 * (a[1].abs() + b[1].abs()));
        if largest <= noise.max(*self.first_change.get_or_insert(largest) / 8.0) {
            return Ok(None);
        }
        // Beside a pole of one sign, the half that holds it may change less than the other.
        let is_peak = (middle[1] - a[1]) * (middle[1] - b[1]) > 0.0;
        for [start, end] in halves.into_iter().take(if is_peak { 2 } else { 1 }) {
            if let Some(found) = self.break_between(start, end, halvings - 1)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks(range: [f64; 2], curve: fn(f64) -> f64) -> Vec<f64> {
        let pieces = sampled(range, &mut |x| Ok(curve(x))).unwrap();
        pieces.iter().skip(1).map(|piece| (piece[0][0] * 1e6).round() / 1e6).collect()
    }

    #[test]
    fn a_curve_breaks_at_poles_and_jumps_only() {
        assert_eq!(breaks([4.0, 8.0], f64::tan), [4.712389, 7.853982]);
        assert_eq!(breaks([0.0, 1.0], |x| (x - 0.123456).powi(-2)), [0.123456]);
        assert_eq!(breaks([0.1, 2.7], f64::floor), [1.0, 2.0]);
        assert_eq!(breaks([-5.0, 5.1], |x| (-1000.0 * x * x).exp() + (50.0 * x).atan()), []);
    }
}
