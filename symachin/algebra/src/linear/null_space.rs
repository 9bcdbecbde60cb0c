//! The vectors that a matrix takes to zero.

use symachin_kernel::matrix::numbers;

use super::{LEAST_FOR_PRIMES, Rows, as_numbers, solve};
use crate::expr::{Error, Expr, Message, Rational, Result};
use crate::fraction;
use crate::prove::{self, Verdict};

/// One for each column that depends on earlier ones: it has 1 there, and 0 in the other such columns.
/// Symbols have general values.
pub fn null_space(mut rows: Rows) -> Result<Rows> {
    let width = rows.first().map_or(0, Vec::len);
    if let Some(entries) = as_numbers(&rows).filter(|_| rows.len().min(width) >= LEAST_FOR_PRIMES)
        && let Some(vectors) = of_numbers(&rows, &entries)?
    {
        return Ok(vectors);
    }
    let mut pivots = Vec::new();
    for column in 0..width {
        let rank = pivots.len();
        let Some(best) = best_pivot(&mut rows[rank..], column)? else { continue };
        rows.swap(rank, rank + best);
        let scale = rows[rank][column].powi(-1)?;
        let scaled =
            rows[rank].iter().map(|entry| fraction::cancel(&entry.mul(&scale)?)).collect::<Result<Vec<_>>>()?;
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = std::mem::replace(&mut row[column], Expr::zero());
            for (entry, above) in row.iter_mut().zip(&scaled).skip(column + 1).filter(|(_, above)| !above.is_zero()) {
                *entry = fraction::cancel(&entry.sub(&factor.mul(above)?)?)?;
            }
        }
        rows[rank] = scaled;
        pivots.push(column);
    }
    Ok(vectors(width, &pivots, |pivot, _, column| rows[pivot][column].clone()))
}

/// `reduced` gives an entry of the reduced matrix, from the number of the pivot, and the number and the place of the free column.
fn vectors(width: usize, pivots: &[usize], reduced: impl Fn(usize, usize, usize) -> Expr) -> Rows {
    let vector = |(number, free): (usize, usize)| {
        let mut vector = vec![Expr::zero(); width];
        pivots.iter().enumerate().for_each(|(pivot, &column)| vector[column] = reduced(pivot, number, free).neg());
        vector[free] = Expr::one();
        vector
    };
    (0..width).filter(|column| !pivots.contains(column)).enumerate().map(vector).collect()
}

/// The shortest entry that is surely not zero. Those that are zero in disguise become so.
fn best_pivot(rows: &mut [Vec<Expr>], column: usize) -> Result<Option<usize>> {
    let (mut order, mut doubtful) = (Vec::from_iter(0..rows.len()), None);
    order.sort_by_key(|&row| rows[row][column].weight());
    for row in order {
        match prove::test_zero(&rows[row][column])? {
            Verdict::NonZero => return Ok(Some(row)),
            Verdict::Zero => rows[row][column] = Expr::zero(),
            Verdict::Unknown(_) => doubtful = Some(row),
        }
    }
    let text = "the rank is not known: `{}` could not be told from zero";
    doubtful.map_or(Ok(None), |row| Err(Error::Shape(Message::about(text, &rows[row][column]))))
}

/// The pivots are chosen modulo a prime. `None` if that was unlucky.
fn of_numbers(rows: &Rows, entries: &[Vec<Rational>]) -> Result<Option<Rows>> {
    let width = rows[0].len();
    let columns =
        Vec::from_iter((0..width).map(|column| Vec::from_iter(entries.iter().map(|row| row[column].clone()))));
    let (pivots, chosen) = numbers::independent_rows(&columns)?;
    let free = Vec::from_iter((0..width).filter(|column| !pivots.contains(column)));
    if free.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let part = |columns: &[usize]| -> Rows {
        chosen.iter().map(|&row| columns.iter().map(|&column| rows[row][column].clone()).collect()).collect()
    };
    let reduced = solve(&part(&pivots), &part(&free))?;
    let vectors = vectors(width, &pivots, |pivot, number, _| reduced[pivot][number].clone());
    for row in (0..rows.len()).filter(|row| !chosen.contains(row)) {
        for vector in &vectors {
            if !Expr::sum_of_products(&Vec::from_iter(rows[row].iter().cloned().zip(vector.iter().cloned())))?.is_zero()
            {
                return Ok(None);
            }
        }
    }
    Ok(Some(vectors))
}
