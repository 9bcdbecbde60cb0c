//! The blocks on the diagonal when a matrix is brought to triangular form by exchanges (Dulmage and Mendelsohn).

use symachin_kernel::{meter, stack};

use crate::expr::{Expr, Result};

pub struct Block {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Block {
    pub fn entries(&self, matrix: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
        self.rows.iter().map(|&row| self.columns.iter().map(|&column| matrix[row][column].clone()).collect()).collect()
    }
}

struct Structure {
    /// For each row, the columns in which it has an entry.
    present: Vec<Vec<usize>>,
    /// For each column, the row that is solved for it.
    owners: Vec<Option<usize>>,
}

/// Tarjan's search for the strongly connected components, among the columns.
struct Search<'a> {
    structure: &'a Structure,
    /// The place in `open` of the columns that have been entered, and `usize::MAX` once they are in a block.
    places: Vec<Option<usize>>,
    open: Vec<usize>,
    blocks: Vec<Block>,
}

/// Each has entries only in its own columns and those of earlier ones. `None` if the zeros alone make the matrix singular.
pub fn of(matrix: &[Vec<Expr>], is_split: bool) -> Result<Option<Vec<Block>>> {
    let size = matrix.len();
    if !is_split {
        return Ok(Some(vec![Block { rows: (0..size).collect(), columns: (0..size).collect() }]));
    }
    let present = matrix.iter().map(|row| (0..size).filter(|&column| !row[column].is_zero()).collect()).collect();
    let mut structure = Structure { present, owners: vec![None; size] };
    for row in 0..size {
        meter::spend(size as u64)?;
        if !structure.assign(row, &mut vec![false; size]) {
            return Ok(None);
        }
    }
    let mut search = Search { structure: &structure, places: vec![None; size], open: Vec::new(), blocks: Vec::new() };
    (0..size).for_each(|column| _ = search.lowest_reached(column));
    Ok(Some(search.blocks))
}

impl Structure {
    /// Gives a row a column, if need be by moving others on.
    fn assign(&mut self, row: usize, is_tried: &mut [bool]) -> bool {
        let columns = self.present[row].clone();
        let free = columns.iter().copied().find(|&column| self.owners[column].is_none());
        let mut can_be_freed = |column: &usize| {
            !std::mem::replace(&mut is_tried[*column], true)
                && self.owners[*column].is_some_and(|owner| stack::deeper(|| self.assign(owner, is_tried)))
        };
        let chosen = free.or_else(|| columns.into_iter().find(&mut can_be_freed));
        chosen.map(|column| self.owners[column] = Some(row)).is_some()
    }
}

impl Search<'_> {
    fn lowest_reached(&mut self, column: usize) -> usize {
        if let Some(place) = self.places[column] {
            return place;
        }
        let (place, structure) = (self.open.len(), self.structure);
        self.places[column] = Some(place);
        self.open.push(column);
        let needed = structure.owners[column].iter().flat_map(|&row| &structure.present[row]);
        let lowest = needed.fold(place, |lowest, &other| lowest.min(stack::deeper(|| self.lowest_reached(other))));
        if lowest == place {
            let mut columns = self.open.split_off(place);
            columns.sort_unstable();
            columns.iter().for_each(|&own| self.places[own] = Some(usize::MAX));
            self.blocks
                .push(Block { rows: columns.iter().filter_map(|&own| structure.owners[own]).collect(), columns });
        }
        lowest
    }
}
