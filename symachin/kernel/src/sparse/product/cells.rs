//! Where products of coefficients are added up.

use dashu_base::Sign;
use dashu_int::IBig;

use super::coefficients::{Magnitudes, SumWriter};
use crate::number::{Rational, limbs};
use crate::sparse::TermList;

/// An array of sums, all zero at first.
pub trait Cells: Send {
    fn grow_to(&mut self, len: usize);
    /// Adds `row` times each column from `first` on, to the cells at `base` plus each offset (wrapping).
    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]);
    /// Ends the term being written with a cell's sum, and zeroes the cell. Returns false if the sum is zero.
    fn drain(&mut self, cell: usize, terms: &mut TermList) -> bool;
}

trait Sum<Factor>: Clone + Send {
    const ZERO: Self;
    fn add_product(&mut self, a: &Factor, b: &Factor);
    fn write(self, output: &SumWriter, terms: &mut TermList) -> bool;
}

impl Sum<i64> for i64 {
    const ZERO: Self = 0;

    fn add_product(&mut self, a: &i64, b: &i64) {
        *self += a * b;
    }

    fn write(self, output: &SumWriter, terms: &mut TermList) -> bool {
        output.integer(self.into(), terms)
    }
}

impl Sum<i64> for i128 {
    const ZERO: Self = 0;

    fn add_product(&mut self, a: &i64, b: &i64) {
        *self += Self::from(*a) * Self::from(*b);
    }

    fn write(self, output: &SumWriter, terms: &mut TermList) -> bool {
        output.integer(self, terms)
    }
}

/// In two's complement.
impl Sum<i64> for [u64; 3] {
    const ZERO: Self = [0; 3];

    fn add_product(&mut self, a: &i64, b: &i64) {
        let product = i128::from(*a) * i128::from(*b);
        let (low, carry) = (u128::from(self[1]) << 64 | u128::from(self[0])).overflowing_add(product as u128);
        let top = self[2].wrapping_add((product >> 127) as u64).wrapping_add(carry.into());
        *self = [low as u64, (low >> 64) as u64, top];
    }

    fn write(mut self, output: &SumWriter, terms: &mut TermList) -> bool {
        let negative = self[2] >> 63 == 1;
        if negative {
            limbs::negate(&mut self);
        }
        output.limbs(negative, &self, terms)
    }
}

impl Sum<Self> for IBig {
    const ZERO: Self = Self::ZERO;

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn write(self, output: &SumWriter, terms: &mut TermList) -> bool {
        output.limbs(self.sign() == Sign::Negative, &limbs::of(&self).collect::<Vec<_>>(), terms)
    }
}

impl Sum<Self> for Rational {
    const ZERO: Self = Self::ZERO;

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = &*self + &(a * b);
    }

    fn write(self, _: &SumWriter, terms: &mut TermList) -> bool {
        terms.push([], &self);
        !self.is_zero()
    }
}

pub struct Sums<'a, Factor, S> {
    rows: &'a [Factor],
    columns: &'a [Factor],
    sums: Vec<S>,
    output: SumWriter,
}

impl<'a, Factor, S> Sums<'a, Factor, S> {
    pub fn new(rows: &'a [Factor], columns: &'a [Factor], output: SumWriter) -> Self {
        Self { rows, columns, sums: Vec::new(), output }
    }
}

impl<Factor: Sync + Clone, S: Sum<Factor>> Cells for Sums<'_, Factor, S> {
    fn grow_to(&mut self, len: usize) {
        self.sums.resize(len.max(self.sums.len()), S::ZERO);
    }

    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]) {
        let (factor, sums) = (self.rows[row].clone(), &mut self.sums[..]);
        for (offset, other) in offsets.iter().zip(&self.columns[first..]) {
            sums[base.wrapping_add(*offset) as usize].add_product(&factor, other);
        }
    }

    fn drain(&mut self, cell: usize, terms: &mut TermList) -> bool {
        std::mem::replace(&mut self.sums[cell], S::ZERO).write(&self.output, terms)
    }
}

/// Each cell holds the sum of its positive products, then that of its negative ones.
pub struct LimbSums<'a> {
    pub rows: &'a Magnitudes,
    pub columns: &'a Magnitudes,
    pub width: usize,
    pub sums: Vec<u64>,
    pub output: SumWriter,
}

impl Cells for LimbSums<'_> {
    fn grow_to(&mut self, len: usize) {
        self.sums.resize((2 * self.width * len).max(self.sums.len()), 0);
    }

    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]) {
        let (start, end, negative) = self.rows.places[row];
        let factor = &self.rows.limbs[start..end];
        for (offset, &(start, end, other_negative)) in offsets.iter().zip(&self.columns.places[first..]) {
            let half = 2 * base.wrapping_add(*offset) as usize + usize::from(negative != other_negative);
            let sum = &mut self.sums[half * self.width..][..self.width];
            limbs::add_product(sum, factor, &self.columns.limbs[start..end]);
        }
    }

    fn drain(&mut self, cell: usize, terms: &mut TermList) -> bool {
        let both = &mut self.sums[2 * cell * self.width..][..2 * self.width];
        let (positive, negative) = both.split_at_mut(self.width);
        let written = self.output.limbs(limbs::subtract(positive, negative), positive, terms);
        both.fill(0);
        written
    }
}
