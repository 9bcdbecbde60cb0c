//! Gaussian elimination modulo a prime.

use crate::number::modular::Narrow;

/// So many rows of pivots are kept reduced against each other, and so are subtracted from a new row in one pass.
const BLOCK: usize = 16;

pub struct Echelon {
    field: Narrow,
    width: usize,
    /// The rows of the pivots, each with its pivot on the diagonal.
    entries: Vec<u64>,
    /// The rows that do not depend on those before them.
    pub rows: Vec<usize>,
    /// Those of the pivots come first.
    pub columns: Vec<usize>,
    /// Of the rows and columns of the pivots, if these are all.
    product: u64,
}

impl Echelon {
    /// Pivots are sought in the first `searched` columns of each row.
    pub fn new(field: Narrow, mut entries: Vec<u64>, width: usize, searched: usize) -> Self {
        let (mut rows, mut columns, mut product) = (Vec::new(), Vec::from_iter(0..searched), field.one);
        for row in 0..entries.len() / width {
            let rank = rows.len();
            entries.copy_within(row * width..(row + 1) * width, rank * width);
            let (above, rest) = entries.split_at_mut(rank * width);
            for start in (0..rank).step_by(BLOCK) {
                let end = rank.min(start + BLOCK);
                let weights: smallvec::SmallVec<[u64; BLOCK]> =
                    rest[start..end].iter().map(|&own| field.neg(own)).collect();
                field.add_rows(&mut rest[end..width], &weights, &above[start * width + end..], width);
            }
            let Some(column) = (rank..searched).find(|&column| rest[column] != 0) else { continue };
            if column != rank {
                entries.chunks_mut(width).for_each(|row| row.swap(rank, column));
                columns.swap(rank, column);
                product = field.neg(product);
            }
            let (above, rest) = entries.split_at_mut(rank * width);
            let scaled = field.scaled(&rest[rank + 1..width], field.invert(rest[rank]));
            product = field.mul(product, rest[rank]);
            rest[rank + 1..width].copy_from_slice(&scaled);
            for earlier in above.chunks_mut(width).skip(rank / BLOCK * BLOCK) {
                let weight = field.neg(earlier[rank]);
                field.add_multiple(&mut earlier[rank + 1..], weight, &scaled);
            }
            rows.push(row);
        }
        Self { field, width, entries, rows, columns, product }
    }

    /// Of a square matrix.
    pub fn determinant(&self) -> u64 {
        if self.rows.len() == self.columns.len() { self.product } else { 0 }
    }

    /// Row by row, for a square matrix that is not singular and is followed by right sides.
    pub fn solution(&self) -> Vec<u64> {
        let (size, sides) = (self.rows.len(), self.width - self.rows.len());
        let (mut in_order, mut solution) = (vec![0; size * sides], vec![0; size * sides]);
        for (row, entries) in self.entries.chunks(self.width).enumerate().rev() {
            let end = size.min((row / BLOCK + 1) * BLOCK);
            let (unknown, known) = in_order.split_at_mut(end * sides);
            let own = &mut unknown[row * sides..][..sides];
            own.copy_from_slice(&entries[size..]);
            self.field.add_rows(
                own,
                &Vec::from_iter(entries[end..size].iter().map(|&entry| self.field.neg(entry))),
                known,
                sides,
            );
            solution[self.columns[row] * sides..][..sides].copy_from_slice(own);
        }
        solution
    }
}
