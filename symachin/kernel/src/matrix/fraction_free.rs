//! Determinants and solutions of dense polynomial matrices, with no fractions on the way.
//! Both methods are polynomial identities, so they may take all variables to be independent.

use hashbrown::HashMap;

use super::Rows;
use crate::error::Result;
use crate::sparse::{Poly, Variable};

/// Expansion by minors takes 2^n products but never swells; Bareiss takes n^3, of minors with each other.
/// With many variables minors have so many terms that the first wins (Gentleman and Johnson).
pub fn suits_minors<V: Variable>(matrix: &Rows<V>) -> bool {
    let size = matrix.len();
    let variables: hashbrown::HashSet<_> =
        matrix.iter().flat_map(|row| &row[..size]).flat_map(Poly::variables).collect();
    size <= 4 || (size <= 12 && 2 * variables.len() > size)
}

pub fn determinant<V: Variable>(mut matrix: Rows<V>) -> Result<Poly<V>> {
    if suits_minors(&matrix) {
        return Ok(minors(&matrix.iter().collect::<Vec<_>>(), matrix.len())?.into_values().next().unwrap_or_default());
    }
    Ok(bareiss(&mut matrix, false)?.unwrap_or_default())
}

/// For a matrix followed by right sides: the determinant, and the solutions times it. `None` if it is singular.
pub fn solve<V: Variable>(mut matrix: Rows<V>) -> Result<Option<(Poly<V>, Rows<V>)>> {
    let size = matrix.len();
    if !suits_minors(&matrix) {
        let determinant = bareiss(&mut matrix, true)?;
        return Ok(determinant
            .map(|determinant| (determinant, matrix.into_iter().map(|mut row| row.split_off(size)).collect())));
    }
    let mut adjugate = vec![Vec::new(); size];
    for row in 0..size {
        let others: Vec<_> = matrix[..row].iter().chain(&matrix[row + 1..]).collect();
        let mut minors = minors(&others, size)?;
        for (column, cofactors) in adjugate.iter_mut().enumerate() {
            let minor = minors.remove(&((1 << size) - 1 - (1 << column))).unwrap_or_default();
            cofactors.push(if (row + column) % 2 == 0 { minor } else { minor.neg() });
        }
    }
    let times_column = |cofactors: &Vec<Poly<V>>, column: usize| {
        Poly::sum_of_products(
            &cofactors.iter().zip(&matrix).map(|(cofactor, row)| (cofactor, &row[column])).collect::<Vec<_>>(),
        )
    };
    let determinant =
        adjugate.first().map_or_else(|| Ok(Poly::constant(&1.into())), |cofactors| times_column(cofactors, 0))?;
    let solutions = adjugate
        .iter()
        .map(|cofactors| (size..matrix[0].len()).map(|column| times_column(cofactors, column)).collect());
    let solutions = solutions.collect::<Result<_>>()?;
    Ok((!determinant.is_zero()).then_some((determinant, solutions)))
}

/// The minors of all the rows that are not zero, by the set of their columns.
fn minors<V: Variable>(rows: &[&Vec<Poly<V>>], columns: usize) -> Result<HashMap<u32, Poly<V>>> {
    let mut minors = HashMap::from([(0u32, Poly::constant(&1.into()))]);
    for row in rows {
        let negated: Vec<Poly<V>> = row[..columns].iter().map(Poly::neg).collect();
        let mut products = HashMap::<u32, Vec<(&Poly<V>, &Poly<V>)>>::new();
        for (&set, minor) in minors.iter().filter(|minor| !minor.1.is_zero()) {
            for column in (0..columns).filter(|&column| set >> column & 1 == 0 && !row[column].is_zero()) {
                let entry = if (set >> column).count_ones() % 2 == 0 { &row[column] } else { &negated[column] };
                products.entry(set | 1 << column).or_default().push((entry, minor));
            }
        }
        minors = products
            .into_iter()
            .map(|(set, pairs)| Ok((set, Poly::sum_of_products(&pairs)?)))
            .collect::<Result<_>>()?;
    }
    Ok(minors)
}

/// Bareiss's elimination, in which every division is exact. Returns the determinant.
fn bareiss<V: Variable>(matrix: &mut Rows<V>, clears_above: bool) -> Result<Option<Poly<V>>> {
    let (size, mut previous) = (matrix.len(), Poly::constant(&1.into()));
    for step in 0..size {
        let Some(shortest) =
            (step..size).filter(|&row| !matrix[row][step].is_zero()).min_by_key(|&row| matrix[row][step].len())
        else {
            return Ok(None);
        };
        if shortest != step {
            // Swapping two rows and negating one keeps the determinant.
            matrix.swap(step, shortest);
            matrix[shortest].iter_mut().for_each(|entry| *entry = entry.neg());
        }
        let pivot_row = std::mem::take(&mut matrix[step]);
        for row in matrix[if clears_above { 0 } else { step }..].iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[step].neg();
            for (entry, above) in row.iter_mut().zip(&pivot_row).skip(step + 1) {
                let crossed = Poly::sum_of_products(&[(&pivot_row[step], entry), (&factor, above)])?;
                *entry = crossed.exact_quotient(&previous)?;
            }
        }
        previous = pivot_row[step].clone();
        matrix[step] = pivot_row;
    }
    Ok(Some(previous))
}
