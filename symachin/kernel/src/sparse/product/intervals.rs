//! Any product. The result is cut into intervals of monomials that each fit the cache.
//! Along a row products fall, so a row meets an interval in one run of columns (Gastineau and Laskar).

use std::ops::Range;

use super::cells::Cells;
use super::numbering::Numbering;
use super::operands::Operands;
use super::packing::{BATCH, Fields, Letters, Packing, Unpacked};
use super::tasks;
use crate::error::Result;
use crate::random::Random;
use crate::sparse::TermList;

const PRODUCTS_PER_INTERVAL: u64 = if cfg!(test) { 64 } else { 8192 };
/// Every interval visits every row, so it should have several products for each.
const PRODUCTS_PER_ROW: u64 = if cfg!(test) { 1 } else { 4 };
const SAMPLES_PER_INTERVAL: usize = 16;
const INTERVALS_PER_TASK: usize = if cfg!(test) { 2 } else { 16 };

pub fn run(operands: &Operands<'_>) -> Result<TermList> {
    if let Some(packing) = Fields::<1>::new(operands) {
        run_with(operands, &packing)
    } else if let Some(packing) = Letters::<u64>::new(operands) {
        run_with(operands, &packing)
    } else if let Some(packing) = Fields::<2>::new(operands) {
        run_with(operands, &packing)
    } else if let Some(packing) = Letters::<u128>::new(operands) {
        run_with(operands, &packing)
    } else if let Some(packing) = Fields::<4>::new(operands) {
        run_with(operands, &packing)
    } else {
        run_with(operands, &Unpacked)
    }
}

pub fn run_with<P: Packing>(operands: &Operands<'_>, packing: &P) -> Result<TermList> {
    let mut columns = operands.columns.map(|powers| packing.column(powers));
    // A batch may reach past the last column.
    columns.extend(vec![packing.column(&[]); BATCH]);
    let product =
        Product { packing, rows: operands.rows.map(|powers| packing.row(powers)), columns, blocks: &operands.blocks };
    let bounds = product.bounds(operands.products);
    let new_worker = || Worker {
        cells: operands.coefficients.cells(),
        numbering: Numbering::new(),
        remaining: Vec::new(),
        next_interval: usize::MAX,
        keys: Vec::new(),
        runs: Vec::new(),
    };
    let intervals = bounds.len() + 1;
    let cost = 20.0 * operands.products as f64;
    tasks::concatenate(intervals.div_ceil(INTERVALS_PER_TASK), cost, new_worker, |worker, task, terms| {
        let own = task * INTERVALS_PER_TASK..intervals.min((task + 1) * INTERVALS_PER_TASK);
        if worker.next_interval != own.start {
            worker.remaining = product.rows_below(own.start.checked_sub(1).map(|last| &bounds[last]));
        }
        worker.next_interval = own.end;
        for interval in own {
            worker.collect(&product, bounds.get(interval));
            worker.write(packing, terms);
        }
    })
}

struct Product<'a, P: Packing> {
    packing: &'a P,
    rows: Vec<P::Key>,
    columns: Vec<P::Key>,
    blocks: &'a [(Range<usize>, Range<usize>)],
}

impl<P: Packing> Product<'_, P> {
    /// The least monomial of each interval but the last, from an even sample of the products.
    fn bounds(&self, products: u64) -> Vec<P::Key> {
        let per_interval = PRODUCTS_PER_INTERVAL.max(PRODUCTS_PER_ROW * self.rows.len() as u64).max(products >> 18);
        let step = per_interval / SAMPLES_PER_INTERVAL as u64;
        let (mut random, mut samples, mut passed) = (Random(0), Vec::new(), 0);
        for (rows, columns) in self.blocks {
            passed += rows.len() as u64 * columns.len() as u64;
            while (samples.len() as u64) < passed / step {
                let mut pick = |range: &Range<usize>| range.start + random.below(range.len() as u64) as usize;
                samples.push(self.packing.mul(&self.rows[pick(rows)], &self.columns[pick(columns)]));
            }
        }
        samples.sort_unstable();
        samples.into_iter().rev().skip(SAMPLES_PER_INTERVAL - 1).step_by(SAMPLES_PER_INTERVAL).collect()
    }

    /// The rows that have products below the bound, with the columns of those.
    fn rows_below(&self, bound: Option<&P::Key>) -> Vec<RowCursor<P::Key>> {
        let row = |index: usize, columns: &Range<usize>| {
            let product = |column: &P::Key| self.packing.mul(&self.rows[index], column);
            let is_above = |column: &P::Key| bound.is_some_and(|bound| product(column) >= *bound);
            let columns = columns.start + self.columns[columns.clone()].partition_point(is_above)..columns.end;
            Some(RowCursor { next: product(self.columns[columns.clone()].first()?), index, columns })
        };
        self.blocks
            .iter()
            .flat_map(|(rows, columns)| rows.clone().filter_map(move |index| row(index, columns)))
            .collect()
    }
}

struct RowCursor<Key> {
    /// The product with the first of the columns.
    next: Key,
    index: usize,
    columns: Range<usize>,
}

struct Worker<'a, Key> {
    cells: Box<dyn Cells + 'a>,
    numbering: Numbering<Key>,
    /// The rows that have products left for `next_interval` and those after it.
    remaining: Vec<RowCursor<Key>>,
    next_interval: usize,
    /// The products in the interval, and the row and columns of each run of them.
    keys: Vec<Key>,
    runs: Vec<(usize, Range<usize>)>,
}

impl<Key: Ord + Clone> Worker<'_, Key> {
    fn collect<P: Packing<Key = Key>>(&mut self, product: &Product<'_, P>, bound: Option<&Key>) {
        let is_inside = |key: &Key| bound.is_none_or(|bound| key >= bound);
        self.keys.clear();
        self.runs.clear();
        for row in self.remaining.iter_mut().filter(|row| is_inside(&row.next)) {
            let first = row.columns.start;
            while !row.columns.is_empty() {
                let (start, length) = (self.keys.len(), row.columns.len().min(BATCH));
                product.packing.mul_batch(
                    &product.rows[row.index],
                    &product.columns[row.columns.start..],
                    length,
                    &mut self.keys,
                );
                let batch = &self.keys[start..start + length];
                let inside = if is_inside(&batch[length - 1]) {
                    length
                } else {
                    batch.iter().filter(|key| is_inside(key)).count()
                };
                row.columns.start += inside;
                if let Some(outside) = batch.get(inside) {
                    row.next = outside.clone();
                }
                self.keys.truncate(start + inside);
                if inside < length {
                    break;
                }
            }
            self.runs.push((row.index, first..row.columns.start));
        }
        self.remaining.retain(|row| !row.columns.is_empty());
    }

    fn write<P: Packing<Key = Key>>(&mut self, packing: &P, terms: &mut TermList) {
        self.numbering.number::<P>(&self.keys);
        self.cells.grow_to(self.numbering.distinct.len());
        let mut numbers = &self.numbering.numbers[..];
        for (row, columns) in &self.runs {
            let own;
            (own, numbers) = numbers.split_at(columns.len());
            self.cells.add_row(*row, columns.start, 0, own);
        }
        for (number, key) in self.numbering.distinct.iter().enumerate().rev() {
            let start = terms.monomials.len();
            packing.unpack(key, &mut terms.monomials);
            if !self.cells.drain(number, terms) {
                terms.monomials.truncate(start);
            }
        }
    }
}
