//! Lists as vectors and matrices.

use std::sync::Arc;

use symachin_kernel::meter;

use super::{Recipe, Shaped, Shaping};
use crate::expr::{self, Error, Expr, IndexSet, Limit, List, Result};
use crate::linear;

pub type Operation = fn(Shaping, &[Array]) -> Result<Array>;

pub type Array = expr::Array<Shaped>;
type Keys = Option<Arc<IndexSet>>;

/// A vector is held as one column.
struct Matrix {
    rows: Vec<Vec<Shaped>>,
    columns: usize,
    row_keys: Keys,
    column_keys: Keys,
    is_vector: bool,
}

impl Matrix {
    fn read(value: &Array, user: &str) -> Result<Self> {
        let list = value.entries(user)?;
        let is_vector = list.axes() == 1;
        let columns = list.items().first().and_then(Array::as_list).map_or(1, |row| row.items().len());
        let mut column_keys = None;
        let mut rows = Vec::new();
        for item in list.items() {
            column_keys = IndexSet::shared(column_keys.as_ref(), item.as_list().and_then(List::keys))?;
            let row: Vec<Shaped> = item.scalars().into_iter().cloned().collect();
            if row.len() != columns || list.axes() > 2 || item.as_list().is_none() != is_vector {
                return Err(Error::shape(format!(
                    "{user} needs a vector, or a matrix whose rows are lists of one length"
                )));
            }
            rows.push(row);
        }
        Ok(Self { rows, columns, row_keys: list.keys().cloned(), column_keys, is_vector })
    }

    fn read_square(value: &Array, user: &str) -> Result<Self> {
        let matrix = Self::read(value, user)?;
        if !matrix.rows.is_empty() && (matrix.is_vector || matrix.columns != matrix.rows.len()) {
            return Err(Error::shape(format!("{user} needs a square matrix, found {}", value.shape())));
        }
        matrix.rows.iter().flatten().filter_map(Shaped::known).try_for_each(|entry| entry.require_commuting(user))?;
        Ok(matrix)
    }

    fn generate(
        size: (usize, usize),
        keys: (Keys, Keys),
        entry: impl Fn(usize, usize) -> Result<Shaped>,
    ) -> Result<Self> {
        meter::check(Limit::Terms, (size.0 as u64).saturating_mul(size.1 as u64))?;
        meter::spend(size.0 as u64 * size.1 as u64)?;
        let rows =
            (0..size.0).map(|row| (0..size.1).map(|column| entry(row, column)).collect()).collect::<Result<_>>()?;
        Ok(Self { rows, columns: size.1, row_keys: keys.0, column_keys: keys.1, is_vector: false })
    }

    fn transposed(&self) -> Result<Self> {
        let keys = (self.column_keys.clone(), self.row_keys.clone());
        Self::generate((self.columns, self.rows.len()), keys, |row, column| Ok(self.rows[column][row].clone()))
    }

    fn into_array(self) -> Result<Array> {
        let row = |mut row: Vec<Shaped>| {
            if self.is_vector {
                return Ok(row.swap_remove(0).into());
            }
            List::new(row.into_iter().map(Array::Scalar).collect(), self.column_keys.clone()).map(Array::List)
        };
        List::new(self.rows.into_iter().map(row).collect::<Result<_>>()?, self.row_keys).map(Array::List)
    }
}

/// A vector is a row on the left and a column on the right.
pub fn product(shaping: Shaping, array: &Array, other: &Array) -> Result<Array> {
    let (a, b) = (Matrix::read(array, "`@`")?, Matrix::read(other, "`@`")?);
    let is_row = a.is_vector;
    let a = if is_row { a.transposed()? } else { a };
    IndexSet::shared(a.column_keys.as_ref(), b.row_keys.as_ref())?;
    if a.columns != b.rows.len() {
        return Err(array.misfit(other));
    }
    let present: Vec<Vec<usize>> =
        a.rows.iter().map(|row| (0..row.len()).filter(|&k| !row[k].is_zero()).collect()).collect();
    let mut product = Matrix::generate((a.rows.len(), b.columns), (a.row_keys, b.column_keys), |row, column| {
        let inner = present[row].iter().filter(|&&k| !b.rows[k][column].is_zero());
        let pairs: Vec<_> = inner.flat_map(|&k| [a.rows[row][k].clone(), b.rows[k][column].clone()]).collect();
        if pairs.is_empty() { Ok(zero()) } else { shaping.build(Recipe::SumOfProducts, &pairs) }
    })?;
    product.is_vector = b.is_vector;
    let product = product.into_array()?;
    if is_row { product.entry(&Expr::zero()) } else { Ok(product) }
}

pub fn dot(shaping: Shaping, array: &Array, other: &Array) -> Result<Array> {
    if !(Matrix::read(array, "`dot`")?.is_vector && Matrix::read(other, "`dot`")?.is_vector) {
        return Err(Error::shape(format!(
            "`dot` needs two vectors, found {} and {}; `@` multiplies matrices",
            array.shape(),
            other.shape()
        )));
    }
    product(shaping, array, other)
}

pub fn cross(shaping: Shaping, array: &Array, other: &Array) -> Result<Array> {
    let (a, b) = (Matrix::read(array, "`cross`")?, Matrix::read(other, "`cross`")?);
    if [&a, &b].iter().any(|vector| !vector.is_vector || vector.rows.len() != 3) {
        return Err(Error::shape(format!(
            "`cross` needs two lists of 3, found {} and {}",
            array.shape(),
            other.shape()
        )));
    }
    let keys = IndexSet::shared(a.row_keys.as_ref(), b.row_keys.as_ref())?;
    let part = |i: usize, j: usize| shaping.product(&[a.rows[i % 3][0].clone(), b.rows[j % 3][0].clone()]);
    let cross = Matrix::generate((3, 1), (keys, None), |axis, _| {
        shaping.difference(&part(axis + 1, axis + 2)?, &part(axis + 2, axis + 1)?)
    })?;
    Matrix { is_vector: true, ..cross }.into_array()
}

/// A vector is its own transpose.
pub fn transpose(array: &Array) -> Result<Array> {
    let matrix = Matrix::read(array, "`transpose`")?;
    if matrix.is_vector { Ok(array.clone()) } else { matrix.transposed()?.into_array() }
}

pub fn identity(size: usize) -> Result<Array> {
    Matrix::identity(size, None)?.into_array()
}

/// The matrix with a vector on its diagonal, or the diagonal of a square matrix.
pub fn diagonal(array: &Array) -> Result<Array> {
    let matrix = Matrix::read(array, "`diagonal`")?;
    let (size, keys) = (matrix.rows.len(), matrix.row_keys.clone());
    if matrix.is_vector {
        let entry = |row: usize, column| Ok(if row == column { matrix.rows[row][0].clone() } else { zero() });
        return Matrix::generate((size, size), (keys.clone(), keys), entry)?.into_array();
    }
    let matrix = Matrix::read_square(array, "`diagonal`")?;
    let keys = IndexSet::shared(keys.as_ref(), matrix.column_keys.as_ref())?;
    Matrix { is_vector: true, ..Matrix::generate((size, 1), (keys, None), |row, _| Ok(matrix.rows[row][row].clone()))? }
        .into_array()
}

/// Index sets are paired: `Row.Column`, with keys such as `a.b`.
pub fn kron(shaping: Shaping, array: &Array, other: &Array) -> Result<Array> {
    let (a, b) = (Matrix::read(array, "`kron`")?, Matrix::read(other, "`kron`")?);
    let paired = |(a, a_is_single): (&Keys, bool), (b, b_is_single): (&Keys, bool)| match (a, b) {
        (Some(a), Some(b)) => {
            let pair = |x: &str, y: &str| format!("{x}.{y}").as_str().into();
            let keys = a.keys.iter().flat_map(|x| b.keys.iter().map(move |y| pair(x, y))).collect();
            Some(Arc::new(IndexSet { name: pair(&a.name, &b.name), keys }))
        }
        _ if a_is_single || b_is_single => {
            if a_is_single {
                b.clone()
            } else {
                a.clone()
            }
        }
        _ => None,
    };
    let (height, width) = (b.rows.len(), b.columns);
    let size = (a.rows.len() * height, a.columns * width);
    let product = Matrix::generate(size, (None, None), |row, column| {
        shaping.product(&[a.rows[row / height][column / width].clone(), b.rows[row % height][column % width].clone()])
    })?;
    let row_keys = paired((&a.row_keys, false), (&b.row_keys, false));
    let column_keys = paired((&a.column_keys, a.is_vector), (&b.column_keys, b.is_vector));
    Matrix { row_keys, column_keys, is_vector: a.is_vector && b.is_vector, ..product }.into_array()
}

pub fn determinant(shaping: Shaping, array: &Array) -> Result<Shaped> {
    let rows = Matrix::read_square(array, "`det`")?.rows;
    shaping.build(Recipe::Determinant(rows.len()), &rows.concat())
}

pub fn trace(shaping: Shaping, array: &Array) -> Result<Array> {
    let matrix = Matrix::read(array, "`trace`")?;
    if !matrix.rows.is_empty() && (matrix.is_vector || matrix.columns != matrix.rows.len()) {
        return Err(Error::shape(format!("`trace` needs a square matrix, found {}", array.shape())));
    }
    IndexSet::shared(matrix.row_keys.as_ref(), matrix.column_keys.as_ref())?;
    shaping
        .sum(&Vec::from_iter(matrix.rows.iter().enumerate().map(|(index, row)| row[index].clone())))
        .map(Array::Scalar)
}

/// The power 0 of a square matrix.
pub fn identity_like(array: &Array, user: &str) -> Result<Array> {
    let matrix = Matrix::read(array, user)?;
    if matrix.is_vector || matrix.columns != matrix.rows.len() {
        return Err(Error::shape(format!("{user} needs a square matrix, found {}", array.shape())));
    }
    Matrix::identity(matrix.columns, IndexSet::shared(matrix.row_keys.as_ref(), matrix.column_keys.as_ref())?)?
        .into_array()
}

pub fn rank(array: &Array) -> Result<usize> {
    let matrix = Matrix::read(array, "`rank`")?;
    Ok(if matrix.rows.is_empty() { 0 } else { matrix.columns - matrix.null_space("`rank`")?.len() })
}

/// Its vectors have the keys of the columns.
pub fn null_space(array: &Array) -> Result<Array> {
    let matrix = Matrix::read(array, "`nullspace`")?;
    let rows = matrix
        .null_space("`nullspace`")?
        .into_iter()
        .map(|vector| vector.into_iter().map(Shaped::from).collect())
        .collect();
    Matrix { rows, row_keys: None, is_vector: false, ..matrix }.into_array()
}

pub fn inverse(shaping: Shaping, array: &Array) -> Result<Array> {
    let matrix = Matrix::read_square(array, "`inverse`")?;
    matrix.solve(shaping, Matrix::identity(matrix.rows.len(), matrix.row_keys.clone())?)?.into_array()
}

/// The `x` with `array @ x = right`.
pub fn solve(shaping: Shaping, array: &Array, right: &Array) -> Result<Array> {
    let (matrix, known) = (Matrix::read_square(array, "`solve`")?, Matrix::read(right, "`solve`")?);
    IndexSet::shared(matrix.row_keys.as_ref(), known.row_keys.as_ref())?;
    if known.rows.len() != matrix.rows.len() {
        return Err(array.misfit(right));
    }
    matrix.solve(shaping, known)?.into_array()
}

/// `M + M@M + ...`, as the solution of `(1 - M) @ X = M`.
pub fn closure(shaping: Shaping, array: &Array) -> Result<Array> {
    let matrix = Matrix::read_square(array, "`closure`")?;
    let (size, keys) = (matrix.rows.len(), IndexSet::shared(matrix.row_keys.as_ref(), matrix.column_keys.as_ref())?);
    let entry =
        |row: usize, column: usize| shaping.difference(&Expr::from(row == column).into(), &matrix.rows[row][column]);
    Matrix::generate((size, size), (keys.clone(), keys), entry)?.solve(shaping, matrix)?.into_array()
}

impl Matrix {
    fn identity(size: usize, keys: Keys) -> Result<Self> {
        Self::generate((size, size), (keys.clone(), keys), |row, column| Ok(Expr::from(row == column).into()))
    }

    fn null_space(&self, user: &str) -> Result<Vec<Vec<Expr>>> {
        let entry = |entry: &Shaped| entry.normal()?.require_commuting(user).and(entry.normal().cloned());
        linear::null_space(self.rows.iter().map(|row| row.iter().map(entry).collect()).collect::<Result<_>>()?)
    }

    fn solve(&self, shaping: Shaping, right: Self) -> Result<Self> {
        let (size, width) = (self.rows.len(), right.columns);
        let solution = shaping.build(Recipe::Solution(size), &[self.rows.concat(), right.rows.concat()].concat())?;
        let shaping = if solution.depth() == 0 { Shaping::Dropped } else { shaping };
        let entry = |row, column| shaping.build(Recipe::Entry(row * width + column), std::slice::from_ref(&solution));
        let rows = Self::generate((size, width), (None, None), entry)?.rows;
        Ok(Self { rows, row_keys: self.column_keys.clone(), ..right })
    }
}

fn zero() -> Shaped {
    Expr::zero().into()
}
