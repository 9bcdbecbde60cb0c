//! Sparse Gaussian elimination on the pivots that make no fractions of polynomials: numbers, with or without units.
//! The rest of the system goes to the kernel's dense methods.

use std::collections::{BTreeMap, BTreeSet};

use symachin_kernel::matrix::{self as dense, numbers};

use super::{Rows, as_numbers, singular, solve_numbers, with_sign_of};
use crate::expr::{Atom, Error, Expr, Message, Poly, Result};
use crate::prove::{self, Verdict};

/// Where every pivot would fill so many entries, a matrix of numbers counts as dense.
const MOST_FILL: usize = 100;

/// The entries that are not zero. Right sides follow the columns of the matrix.
type SparseRow = BTreeMap<usize, Expr>;

pub struct Solution {
    pub numerators: Rows,
    pub denominator: Expr,
}

pub struct Elimination {
    rows: Vec<SparseRow>,
    /// For each column, the rows not yet used as pivots that have an entry in it.
    columns: Vec<BTreeSet<usize>>,
    /// Row and column, in the order of use.
    pivots: Vec<(usize, usize)>,
    /// The rows and columns that are left.
    core: [Vec<usize>; 2],
}

impl Elimination {
    pub fn new(matrix: &[Vec<Expr>], right: &[Vec<Expr>]) -> Result<Self> {
        let size = matrix.len();
        let sparse = |row: usize| {
            let entries = matrix[row].iter().chain(right.get(row).into_iter().flatten());
            entries
                .enumerate()
                .filter(|entry| !entry.1.is_zero())
                .map(|(column, entry)| (column, entry.clone()))
                .collect()
        };
        let rows: Vec<SparseRow> = (0..size).map(sparse).collect();
        let mut columns = vec![BTreeSet::new(); size];
        for (index, row) in rows.iter().enumerate() {
            row.range(..size).for_each(|(&column, _)| _ = columns[column].insert(index));
        }
        let mut elimination =
            Self { rows, columns, pivots: Vec::new(), core: [(0..size).collect(), (0..size).collect()] };
        while let Some(pivot) = elimination.best_pivot() {
            elimination.eliminate(pivot)?;
        }
        Ok(elimination)
    }

    /// Markowitz's choice: the pivot that can fill the fewest entries.
    fn best_pivot(&self) -> Option<(usize, usize)> {
        let is_number = |entry: &Expr| entry.term_count() == 1 && entry.atoms().iter().all(Atom::is_unit);
        let mut best = None;
        for &row in &self.core[0] {
            let entries = || self.rows[row].range(..self.rows.len());
            let others = entries().count().saturating_sub(1);
            for (&column, _) in entries().filter(|entry| is_number(entry.1)) {
                let fill = others * (self.columns[column].len() - 1);
                if fill == 0 {
                    return Some((row, column));
                }
                best =
                    Some(best.map_or((fill, row, column), |best: (usize, usize, usize)| best.min((fill, row, column))));
            }
        }
        let has_only_numbers =
            |row: &usize| self.rows[*row].range(..self.rows.len()).all(|entry| entry.1.atoms().is_empty());
        best.filter(|best| best.0 < MOST_FILL || !self.core[0].iter().all(has_only_numbers))
            .map(|(_, row, column)| (row, column))
    }

    fn eliminate(&mut self, (row, column): (usize, usize)) -> Result<()> {
        let (size, pivot_row) = (self.rows.len(), std::mem::take(&mut self.rows[row]));
        let scale = pivot_row[&column].powi(-1)?.neg();
        pivot_row.range(..size).for_each(|(&own, _)| _ = self.columns[own].remove(&row));
        for target in std::mem::take(&mut self.columns[column]) {
            let factor = self.rows[target].remove(&column).unwrap_or_else(Expr::zero).mul(&scale)?;
            for (&own, entry) in pivot_row.iter().filter(|entry| *entry.0 != column) {
                let is_present = add_to(&mut self.rows[target], own, &factor.mul(entry)?)?;
                if let Some(rows) = self.columns.get_mut(own) {
                    _ = if is_present { rows.insert(target) } else { rows.remove(&target) };
                }
            }
        }
        self.rows[row] = pivot_row;
        self.pivots.push((row, column));
        self.core[0].retain(|&other| other != row);
        self.core[1].retain(|&other| other != column);
        Ok(())
    }

    fn core_entries(&self, columns: impl Iterator<Item = usize> + Clone) -> Rows {
        let entry = |row: usize, column| self.rows[row].get(&column).cloned().unwrap_or_else(Expr::zero);
        self.core[0].iter().map(|&row| columns.clone().map(|column| entry(row, column)).collect()).collect()
    }

    /// It is not in lowest terms.
    pub fn determinant(&self) -> Result<Expr> {
        let core = self.core_entries(self.core[1].iter().copied());
        let mut determinant = match as_numbers(&core).filter(|rows| !rows.is_empty()) {
            Some(rows) => numbers::determinant(&rows)?.into(),
            None => Expr::settle(dense::determinant(as_polys(&core))?)?,
        };
        let mut permutation = vec![0; self.rows.len()];
        for (&row, &column) in self.core[0].iter().zip(&self.core[1]) {
            permutation[row] = column;
        }
        for &(row, column) in &self.pivots {
            permutation[row] = column;
            determinant = determinant.mul(&self.rows[row][&column])?;
        }
        Ok(with_sign_of(permutation, determinant))
    }

    fn solve_core(&self, sides: std::ops::Range<usize>) -> Result<Solution> {
        let columns = self.core[1].iter().copied();
        if let Some(rows) = as_numbers(&self.core_entries(columns.clone())).filter(|rows| !rows.is_empty()) {
            return Ok(Solution {
                numerators: solve_numbers(rows, &self.core_entries(sides))?,
                denominator: Expr::one(),
            });
        }
        let (determinant, numerators) =
            dense::solve(as_polys(&self.core_entries(columns.chain(sides))))?.ok_or_else(singular)?;
        let numerators =
            numerators.into_iter().map(|row| row.into_iter().map(Expr::settle).collect()).collect::<Result<_>>()?;
        Ok(Solution { numerators, denominator: Expr::settle(determinant)? })
    }

    pub fn solve(&self, width: usize) -> Result<Solution> {
        let size = self.rows.len();
        let Solution { numerators, denominator: determinant } = self.solve_core(size..size + width)?;
        match prove::test_zero(&determinant)? {
            Verdict::NonZero => {}
            Verdict::Zero => return Err(singular()),
            Verdict::Unknown(_) => {
                let text = "the matrix may be singular: `{}`, a factor of its determinant, could not be told from zero";
                return Err(Error::Shape(Message::about(text, &determinant)));
            }
        }

        // Every unknown is held times the determinant of the core, so fractions arise only at the end.
        let mut unknowns = vec![SparseRow::new(); size];
        for (&column, numerators) in self.core[1].iter().zip(numerators) {
            for (side, numerator) in numerators.into_iter().enumerate() {
                add_to(&mut unknowns[column], side, &numerator)?;
            }
        }
        for &(row, column) in self.pivots.iter().rev() {
            let scale = self.rows[row][&column].powi(-1)?;
            let mut unknown = SparseRow::new();
            for (&own, entry) in self.rows[row].iter().filter(|entry| *entry.0 != column) {
                let factor = entry.mul(&scale)?;
                if own >= size {
                    add_to(&mut unknown, own - size, &factor.mul(&determinant)?)?;
                    continue;
                }
                let factor = factor.neg();
                for (&side, known) in &unknowns[own] {
                    add_to(&mut unknown, side, &factor.mul(known)?)?;
                }
            }
            unknowns[column] = unknown;
        }
        let entry = |unknown: &SparseRow, side| unknown.get(&side).cloned().unwrap_or_else(Expr::zero);
        let numerators = unknowns.iter().map(|unknown| (0..width).map(|side| entry(unknown, side)).collect()).collect();
        Ok(Solution { numerators, denominator: determinant })
    }
}

fn as_polys(rows: &Rows) -> Vec<Vec<Poly>> {
    rows.iter().map(|row| row.iter().map(|entry| entry.poly().clone()).collect()).collect()
}

/// Returns whether the entry is still there.
fn add_to(row: &mut SparseRow, column: usize, addend: &Expr) -> Result<bool> {
    let entry = row.entry(column).or_insert_with(Expr::zero);
    *entry = entry.add(addend)?;
    Ok(!entry.is_zero() || row.remove(&column).is_none())
}
