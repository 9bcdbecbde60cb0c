//! Products in few variables, by direct addressing. The last variables index a window of cells,
//! which is filled and read out once for each monomial in the first variables.

use std::ops::Range;

use super::cells::Cells;
use super::operands::{Operands, Side};
use super::tasks;
use crate::error::Result;
use crate::sparse::{Power, TermList};

const WINDOW_BYTES: u64 = if cfg!(test) { 4096 } else { 4 << 20 };
const PRODUCTS_PER_TASK: usize = if cfg!(test) { 100 } else { 200_000 };

pub struct Plan<'a> {
    operands: &'a Operands<'a>,
    radices: Vec<u64>,
    /// The first variable that lies in the window.
    split: usize,
    window: usize,
    /// The places of terms in the window. Rows carry the offset that makes sums positive.
    row_cells: Vec<u32>,
    column_cells: Vec<u32>,
    /// By falling prefix.
    tiles: Vec<Tile>,
}

/// Rows and columns whose products all have the same exponents in the first variables.
struct Tile {
    prefix: u64,
    rows: Range<usize>,
    columns: Range<usize>,
}

impl<'a> Plan<'a> {
    pub fn new(operands: &'a Operands<'a>) -> Option<Self> {
        let radices = operands.radices();
        radices.iter().try_fold(1u64, |cells, &radix| cells.checked_mul(radix))?;
        let most_cells = (WINDOW_BYTES / operands.coefficients.bytes_per_cell() as u64).min(operands.products / 4);
        let (mut split, mut window) = (radices.len(), 1);
        while split > 0 && window * radices[split - 1] <= most_cells {
            split -= 1;
            window *= radices[split];
        }
        if split == radices.len() {
            return None;
        }

        let mut strides = vec![1u64; radices.len()];
        for variable in (1..radices.len()).rev().filter(|&variable| variable != split) {
            strides[variable - 1] = strides[variable] * radices[variable];
        }
        let advance = |mut place: [u64; 2], variable: usize, exponent: i32| {
            let part = &mut place[usize::from(variable >= split)];
            *part = part.wrapping_add(strides[variable].wrapping_mul(i64::from(exponent) as u64));
            place
        };
        let places = |side: &Side<'_>, origin| {
            side.map(|powers| {
                powers.iter().fold(origin, |place, power| advance(place, power.variable as usize, power.exponent))
            })
        };
        let ranges = operands.ranges.iter().enumerate();
        let origin = ranges.fold([0; 2], |place, (variable, range)| advance(place, variable, -range.0));
        let (rows, columns) = (places(&operands.rows, origin), places(&operands.columns, [0; 2]));

        let mut tiles = Vec::new();
        for (own_rows, own_columns) in &operands.blocks {
            let (row_runs, column_runs) = (runs(&rows, own_rows), runs(&columns, own_columns));
            if (tiles.len() + row_runs.len() * column_runs.len()) as u64 > (operands.products / 16).min(1 << 22) {
                return None;
            }
            for (row_prefix, rows) in &row_runs {
                tiles.extend(column_runs.iter().map(|(prefix, columns)| Tile {
                    prefix: row_prefix.wrapping_add(*prefix),
                    rows: rows.clone(),
                    columns: columns.clone(),
                }));
            }
        }
        tiles.sort_unstable_by_key(|tile| !tile.prefix);
        let cells = |places: Vec<[u64; 2]>| places.iter().map(|place| place[1] as u32).collect();
        let (row_cells, column_cells) = (cells(rows), cells(columns));
        Some(Self { operands, radices, split, window: window as usize, row_cells, column_cells, tiles })
    }

    fn groups(&self) -> impl Iterator<Item = &[Tile]> {
        self.tiles.chunk_by(|a, b| a.prefix == b.prefix)
    }

    pub fn cost(&self, per_product: f64) -> f64 {
        let row_visits: usize = self.tiles.iter().map(|tile| tile.rows.len()).sum();
        let scanned = self.groups().count() as f64 * self.window as f64 / 64.0;
        self.operands.products as f64 * (per_product + 0.5) + 3.0 * row_visits as f64 + 0.3 * scanned
    }

    pub fn run(&self) -> Result<TermList> {
        let (mut batches, mut products) = (vec![Vec::new()], 0);
        for group in self.groups() {
            if products > PRODUCTS_PER_TASK {
                batches.push(Vec::new());
                products = 0;
            }
            products += group.iter().map(|tile| tile.rows.len() * tile.columns.len()).sum::<usize>();
            batches.last_mut().expect("there is a batch").push(group);
        }
        let new_window = || {
            let mut cells = self.operands.coefficients.cells();
            cells.grow_to(self.window);
            Window { cells, touched: vec![0; self.window.div_ceil(64)] }
        };
        let cost = self.cost(self.operands.coefficients.product_cost());
        tasks::concatenate(batches.len(), cost, new_window, |window, batch, terms| {
            for group in &batches[batch] {
                group.iter().for_each(|tile| self.fill(window, tile));
                self.read_out(window, group[0].prefix, terms);
            }
        })
    }

    fn fill(&self, window: &mut Window<'_>, tile: &Tile) {
        let offsets = &self.column_cells[tile.columns.clone()];
        // Neighbouring columns mark their cells together, as the bits of one word.
        let mut stencil: smallvec::SmallVec<[(u32, u64); 64]> = Default::default();
        for &offset in offsets.iter().rev() {
            match stencil.last_mut() {
                Some((start, bits)) if offset.wrapping_sub(*start) < 64 => *bits |= 1 << offset.wrapping_sub(*start),
                _ => stencil.push((offset, 1)),
            }
        }
        for row in tile.rows.clone() {
            let base = self.row_cells[row];
            window.cells.add_row(row, tile.columns.start, base, offsets);
            for &(offset, bits) in &stencil {
                let cell = base.wrapping_add(offset) as usize;
                let shifted = u128::from(bits) << (cell % 64);
                window.touched[cell / 64] |= shifted as u64;
                if let Some(next) = window.touched.get_mut(cell / 64 + 1) {
                    *next |= (shifted >> 64) as u64;
                }
            }
        }
    }

    fn read_out(&self, window: &mut Window<'_>, prefix: u64, terms: &mut TermList) {
        let last = self.radices.len() - 1;
        let (line_length, lowest) = (self.radices[last] as usize, self.operands.ranges[last].0);
        // Along a line of cells only the last variable changes, so the other factors are encoded once.
        let mut shared = Vec::new();
        self.encode(0..self.split, prefix, &mut shared);
        let (prefix_length, mut line_start) = (shared.len(), usize::MAX);
        for (word, bits) in window.touched.iter_mut().enumerate().rev() {
            while *bits != 0 {
                let cell = 64 * word + bits.ilog2() as usize;
                *bits ^= 1 << (cell % 64);
                if cell < line_start {
                    let line = cell as u32 / line_length as u32;
                    line_start = line as usize * line_length;
                    shared.truncate(prefix_length);
                    self.encode(self.split..last, line.into(), &mut shared);
                }
                let (start, exponent) = (terms.monomials.len(), (cell - line_start) as i32 + lowest);
                terms.monomials.extend_from_slice(&shared);
                if exponent != 0 {
                    Power { variable: last as u32, exponent }.encode(&mut terms.monomials);
                }
                if !window.cells.drain(cell, terms) {
                    terms.monomials.truncate(start);
                }
            }
        }
    }

    /// Appends the factors whose exponents are the digits of `place`.
    fn encode(&self, variables: Range<usize>, place: u64, bytes: &mut Vec<u8>) {
        let Some(variable) = variables.clone().next_back() else { return };
        let radix = self.radices[variable];
        self.encode(variables.start..variable, place / radix, bytes);
        let exponent = ((place % radix) as i32).wrapping_add(self.operands.ranges[variable].0);
        if exponent != 0 {
            Power { variable: variable as u32, exponent }.encode(bytes);
        }
    }
}

struct Window<'a> {
    cells: Box<dyn Cells + 'a>,
    touched: Vec<u64>,
}

/// The runs of terms that share a prefix.
fn runs(places: &[[u64; 2]], range: &Range<usize>) -> Vec<(u64, Range<usize>)> {
    let mut end = range.start;
    let run = |run: &[[u64; 2]]| {
        end += run.len();
        (run[0][0], end - run.len()..end)
    };
    places[range.clone()].chunk_by(|a, b| a[0] == b[0]).map(run).collect()
}
