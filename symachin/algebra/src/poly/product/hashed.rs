//! Any product, by hashing. The result is cut into intervals of monomials that each fit the cache.
//! Along a row products fall, so a row meets an interval in one run of columns (Gastineau and Laskar).

use std::ops::Range;

use super::cells::Cells;
use super::operands::Operands;
use super::packing::{Fields, Letters, Packing, Unpacked};
use super::table::Table;
use super::tasks;
use crate::error::Result;
use crate::poly::Terms;
use crate::random::Random;

const PRODUCTS_PER_INTERVAL: u64 = if cfg!(test) { 64 } else { 8192 };
/// Every interval visits every row, so it should have several products for each.
const PRODUCTS_PER_ROW: u64 = if cfg!(test) { 1 } else { 12 };
const SAMPLES_PER_INTERVAL: usize = 4;
const INTERVALS_PER_TASK: usize = 4;

pub fn run(operands: &Operands<'_>) -> Result<Terms> {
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

pub fn run_with<P: Packing>(operands: &Operands<'_>, packing: &P) -> Result<Terms> {
    let product = Product {
        packing,
        rows: operands.rows.map(|powers| packing.row(powers)),
        columns: operands.columns.map(|powers| packing.column(powers)),
        blocks: &operands.blocks,
    };
    let bounds = product.bounds(operands.products);
    let new_worker = || Worker {
        cells: operands.coefficients.cells(),
        table: Table::new(),
        remaining: Vec::new(),
        next_interval: usize::MAX,
        run: Vec::new(),
    };
    let intervals = bounds.len() + 1;
    let cost = 20.0 * operands.products as f64;
    tasks::concatenate(intervals.div_ceil(INTERVALS_PER_TASK), cost, new_worker, |worker, task, terms| {
        let own = task * INTERVALS_PER_TASK..intervals.min((task + 1) * INTERVALS_PER_TASK);
        if worker.next_interval != own.start {
            worker.remaining = product.columns_below(own.start.checked_sub(1).map(|last| &bounds[last]));
        }
        worker.next_interval = own.end;
        for interval in own {
            worker.accumulate(&product, bounds.get(interval));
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
        let per_interval = PRODUCTS_PER_INTERVAL.max(PRODUCTS_PER_ROW * self.rows.len() as u64).max(products >> 20);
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

    /// For each row, the columns whose products lie below the bound.
    fn columns_below(&self, bound: Option<&P::Key>) -> Vec<Range<usize>> {
        let of_row = |row: &P::Key, columns: &Range<usize>| {
            let is_above = |column: &P::Key| bound.is_some_and(|bound| self.packing.mul(row, column) >= *bound);
            columns.start + self.columns[columns.clone()].partition_point(is_above)..columns.end
        };
        let blocks = self.blocks.iter();
        blocks.flat_map(|(rows, columns)| self.rows[rows.clone()].iter().map(move |row| of_row(row, columns))).collect()
    }
}

struct Worker<'a, Key> {
    cells: Box<dyn Cells + 'a>,
    table: Table<Key>,
    /// For each row, the columns that `next_interval` and those after it take.
    remaining: Vec<Range<usize>>,
    next_interval: usize,
    run: Vec<u32>,
}

impl<Key: Ord + Clone> Worker<'_, Key> {
    fn accumulate<P: Packing<Key = Key>>(&mut self, product: &Product<'_, P>, bound: Option<&Key>) {
        let mut room = 0;
        for (row, (row_key, columns)) in product.rows.iter().zip(&mut self.remaining).enumerate() {
            self.run.clear();
            for column_key in &product.columns[columns.clone()] {
                let key = product.packing.mul(row_key, column_key);
                if bound.is_some_and(|bound| key < *bound) {
                    break;
                }
                self.run.push(self.table.number::<P>(key));
            }
            if !self.run.is_empty() {
                if room < self.table.keys.len() {
                    room = self.table.keys.len();
                    self.cells.grow_to(room);
                }
                self.cells.add_row(row, columns.start, 0, &self.run);
                columns.start += self.run.len();
            }
        }
    }

    fn write<P: Packing<Key = Key>>(&mut self, packing: &P, terms: &mut Terms) {
        let number_mask = self.table.sort::<P>();
        for entry in self.table.order.iter().rev() {
            let (number, start) = ((entry & number_mask) as usize, terms.monomials.len());
            packing.unpack(&self.table.keys[number], &mut terms.monomials);
            if !self.cells.drain(number, terms) {
                terms.monomials.truncate(start);
            }
        }
        self.table.clear();
    }
}
