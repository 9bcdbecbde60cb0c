//! The lattice of the choices of modular factors that may still be a true factor, narrowed by one constraint at a time.
//!
//! A vector is a choice, followed by how far it misses each constraint. Its entries are exact, and only the
//! orthogonalisation for the LLL algorithm is in floats, which the few bits of each constraint keep accurate.

use crate::error::Result;
use crate::meter;

/// The bits that one constraint brings.
pub const BITS: usize = 24;
/// The misses are held in units of 1 over this.
const UNIT: f64 = (1u64 << (64 - BITS)) as f64;
const LOVASZ: f64 = 0.9;

pub struct Lattice {
    factors: usize,
    basis: Vec<Vec<i128>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that none waits for another.
    let mut sums = [0.0; 4];
    for (a, b) in a.chunks(4).zip(b.chunks(4)) {
        sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b);
    }
    sums.iter().sum()
}

impl Lattice {
    pub fn new(factors: usize) -> Self {
        let unit_vector = |own| (0..factors).map(|other| i128::from(own == other)).collect();
        Self { factors, basis: (0..factors).map(unit_vector).collect() }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The factors that every choice takes or leaves together.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes = std::collections::BTreeMap::<Vec<i128>, Vec<usize>>::new();
        for factor in 0..self.factors {
            classes.entry(self.basis.iter().map(|vector| vector[factor]).collect()).or_default().push(factor);
        }
        classes.into_values().collect()
    }

    /// Each factor has a fraction of 2^64, and those of a true factor add up to a whole number within `2^-BITS`.
    /// Returns whether that was news.
    pub fn constrain(&mut self, fractions: &[u64]) -> Result<bool> {
        let miss = |vector: &Vec<i128>| {
            vector
                .iter()
                .zip(fractions)
                .fold(0u64, |sum, (&count, &own)| sum.wrapping_add((count as u64).wrapping_mul(own))) as i64
        };
        let misses: Vec<i64> = self.basis.iter().map(miss).collect();
        if misses.iter().all(|miss| (miss.unsigned_abs() as f64) < 16.0 * UNIT) {
            return Ok(false);
        }
        self.basis.iter_mut().zip(misses).for_each(|(vector, miss)| vector.push(miss.into()));
        let mut whole = vec![0; self.basis[0].len() - 1];
        whole.push(1 << 64);
        // A true factor has entries of at most 1. The factor 1.5 is for the rounding.
        let longest = 1.5 * whole.len() as f64;
        self.basis.insert(0, whole);
        let squares = self.reduce()?;
        self.basis.truncate(squares.iter().rposition(|square| *square <= longest).map_or(1, |last| last + 1));
        Ok(true)
    }

    fn in_floats(&self, index: usize) -> Vec<f64> {
        let float = |own: &i128| i64::try_from(*own).map_or_else(|_| *own as f64, |short| short as f64);
        let (choice, misses) = self.basis[index].split_at(self.factors);
        choice.iter().map(float).chain(misses.iter().map(|own| float(own) / UNIT)).collect()
    }

    /// Returns the squared lengths of the orthogonalised vectors. They are computed anew until a whole pass changes nothing.
    fn reduce(&mut self) -> Result<Vec<f64>> {
        loop {
            let (mut weights, mut squares) = self.orthogonalised()?;
            let (mut index, mut swaps) = (1, 0);
            // Rounding errors grow with the updates, so there are only so many between two fresh starts.
            while index < self.dimension() && swaps < 40 * self.dimension() {
                meter::spend(self.basis[0].len() as u64)?;
                self.shorten(index, &mut weights);
                let weight = weights[index][index - 1];
                if squares[index] >= (LOVASZ - weight * weight) * squares[index - 1] {
                    index += 1;
                    continue;
                }
                self.basis.swap(index - 1, index);
                exchange(index, &mut weights, &mut squares);
                (index, swaps) = ((index - 1).max(1), swaps + 1);
            }
            if swaps == 0 {
                return Ok(squares);
            }
        }
    }

    /// Gram and Schmidt's weights and squared lengths.
    fn orthogonalised(&self) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
        let (mut weights, mut squares, mut orthogonal) = (Vec::new(), Vec::new(), Vec::<Vec<f64>>::new());
        for index in 0..self.dimension() {
            let (mut vector, mut own) = (self.in_floats(index), vec![0.0; self.dimension()]);
            meter::spend((index * vector.len()) as u64)?;
            for ((earlier, square), weight) in orthogonal.iter().zip(&squares).zip(&mut own) {
                *weight = dot(&vector, earlier) / square;
                vector.iter_mut().zip(earlier).for_each(|(entry, part)| *entry -= *weight * part);
            }
            squares.push(dot(&vector, &vector));
            orthogonal.push(vector);
            weights.push(own);
        }
        Ok((weights, squares))
    }

    fn shorten(&mut self, index: usize, weights: &mut [Vec<f64>]) {
        let ((earlier, own), (earlier_weights, own_weights)) =
            (self.basis.split_at_mut(index), weights.split_at_mut(index));
        for other in (0..index).rev() {
            if own_weights[0][other].abs() > 0.51 {
                let count = own_weights[0][other].round();
                let whole = i128::from(count as i64);
                own[0].iter_mut().zip(&earlier[other]).for_each(|(entry, part)| *entry -= whole * part);
                own_weights[0]
                    .iter_mut()
                    .zip(&earlier_weights[other][..other])
                    .for_each(|(weight, part)| *weight -= count * part);
                own_weights[0][other] -= count;
            }
        }
    }
}

/// Brings the orthogonalisation up to date when a vector has changed places with the one before it.
fn exchange(index: usize, weights: &mut [Vec<f64>], squares: &mut [f64]) {
    let old = weights[index][index - 1];
    let square = squares[index] + old * old * squares[index - 1];
    let new = old * squares[index - 1] / square;
    (squares[index - 1], squares[index]) = (square, squares[index - 1] * squares[index] / square);
    weights.swap(index - 1, index);
    weights[index][index - 1] = new;
    for later in &mut weights[index + 1..] {
        let rest = later[index - 1] - old * later[index];
        (later[index - 1], later[index]) = (later[index] + new * rest, rest);
    }
}
