//! The exponent vectors within a bound on each entry and on their sum, numbered lexicographically.

pub struct Grid {
    pub bounds: Vec<usize>,
    pub degree: usize,
    /// `below[v][r]`: the points in the variables after `v` with a sum of at most `s`, added up for `s < r`.
    below: Vec<Vec<u64>>,
    pub len: u64,
}

/// Lines that are worked on together.
pub const LANES: usize = 8;

/// All lines of points along one variable, in bundles of `LANES` lines of about one length, point by point.
/// Where a line is shorter than its bundle, it has the number after the last point.
pub struct Lines {
    pub points: Vec<[u32; LANES]>,
    pub lengths: Vec<usize>,
}

impl Grid {
    /// `None` if there are more than `most` points.
    pub fn new(bounds: Vec<usize>, degree: usize, most: u64) -> Option<Self> {
        let mut counts = vec![1u64; degree + 1];
        let mut below = vec![Vec::new(); bounds.len()];
        for (sums, &bound) in below.iter_mut().zip(&bounds).rev() {
            sums.push(0);
            for (room, count) in counts.iter_mut().enumerate() {
                sums.push(sums[room] + *count);
                *count = sums[room + 1] - sums[room.saturating_sub(bound)];
            }
            if counts[degree] > most {
                return None;
            }
        }
        Some(Self { bounds, degree, below, len: counts[degree] })
    }

    pub fn number(&self, point: &[usize]) -> usize {
        let (mut room, mut number) = (self.degree + 1, 0);
        for (below, &exponent) in self.below.iter().zip(point) {
            number += below[room] - below[room - exponent];
            room -= exponent;
        }
        number as usize
    }

    pub fn point(&self, number: usize) -> Vec<usize> {
        let (mut room, mut rest) = (self.degree + 1, number as u64);
        let entry = |below: &Vec<u64>| {
            let next_room = below.partition_point(|&sum| sum + rest < below[room]);
            rest -= below[room] - below[next_room];
            std::mem::replace(&mut room, next_room) - next_room
        };
        self.below.iter().map(entry).collect()
    }

    /// Moves to the point before, which must exist.
    pub fn step_back(&self, point: &mut [usize]) {
        let last = point.iter().rposition(|&exponent| exponent > 0).unwrap_or(0);
        point[last] -= 1;
        let mut room = self.degree - point.iter().sum::<usize>();
        for (exponent, &bound) in point.iter_mut().zip(&self.bounds).skip(last + 1) {
            *exponent = room.min(bound);
            room -= *exponent;
        }
    }

    pub fn lines(&self, along: usize) -> Lines {
        let by_length = self.lines_by_length(along);
        let all: Vec<&[u32]> =
            by_length.iter().enumerate().skip(2).rev().flat_map(|(length, points)| points.chunks(length)).collect();
        let mut lines = Lines { points: Vec::new(), lengths: Vec::new() };
        for bundle in all.chunks(LANES) {
            let point = |place: usize, lane: usize| {
                bundle.get(lane).and_then(|line| line.get(place)).map_or(self.len as u32, |&point| point)
            };
            lines.points.extend((0..bundle[0].len()).map(|place| std::array::from_fn(|lane| point(place, lane))));
            lines.lengths.push(bundle[0].len());
        }
        lines
    }

    /// For each length, the points of all lines that have it.
    fn lines_by_length(&self, along: usize) -> Vec<Vec<u32>> {
        let mut lines = vec![Vec::new(); self.bounds[along] + 2];
        let (mut point, mut sum) = (vec![0; self.bounds.len()], 0);
        loop {
            let length = self.bounds[along].min(self.degree - sum) + 1;
            for exponent in 0..length {
                point[along] = exponent;
                lines[length].push(self.number(&point) as u32);
            }
            point[along] = 0;
            let mut others = (0..point.len()).rev().filter(|&variable| variable != along);
            let advanced = others.any(|variable| {
                let has_room = sum < self.degree && point[variable] < self.bounds[variable];
                let next = if has_room { point[variable] + 1 } else { 0 };
                sum = sum + next - std::mem::replace(&mut point[variable], next);
                has_room
            });
            if !advanced {
                return lines;
            }
        }
    }
}
