//! Linear algebra on lists.

mod elimination;

use std::sync::Arc;

use elimination::Elimination;
use symachin_kernel::meter;

use crate::expr::{Array, Error, Expr, IndexSet, Limit, List, Result};

type Keys = Option<Arc<IndexSet>>;

/// A vector is held as one column.
struct Matrix {
    rows: Vec<Vec<Expr>>,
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
            column_keys = List::shared_keys(column_keys.as_ref(), item.as_list().and_then(List::keys))?;
            let row: Vec<Expr> = item.scalars().into_iter().cloned().collect();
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
        matrix.rows.iter().flatten().try_for_each(|entry| entry.require_commuting(user))?;
        Ok(matrix)
    }

    fn generate(
        size: (usize, usize),
        keys: (Keys, Keys),
        entry: impl Fn(usize, usize) -> Result<Expr>,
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
        let row = |mut row: Vec<Expr>| {
            if self.is_vector {
                return Ok(row.swap_remove(0).into());
            }
            List::new(row.into_iter().map(Array::Scalar).collect(), self.column_keys.clone()).map(Array::List)
        };
        List::new(self.rows.into_iter().map(row).collect::<Result<_>>()?, self.row_keys).map(Array::List)
    }
}

/// A vector is a row on the left and a column on the right.
pub fn product(array: &Array, other: &Array) -> Result<Array> {
    let (a, b) = (Matrix::read(array, "`@`")?, Matrix::read(other, "`@`")?);
    let is_row = a.is_vector;
    let a = if is_row { a.transposed()? } else { a };
    List::shared_keys(a.column_keys.as_ref(), b.row_keys.as_ref())?;
    if a.columns != b.rows.len() {
        return Err(array.misfit(other));
    }
    let present: Vec<Vec<usize>> =
        a.rows.iter().map(|row| (0..row.len()).filter(|&k| !row[k].is_zero()).collect()).collect();
    let mut product = Matrix::generate((a.rows.len(), b.columns), (a.row_keys, b.column_keys), |row, column| {
        let inner = present[row].iter().filter(|&&k| !b.rows[k][column].is_zero());
        let pairs: Vec<_> = inner.map(|&k| (a.rows[row][k].clone(), b.rows[k][column].clone())).collect();
        if pairs.is_empty() { Ok(Expr::zero()) } else { Expr::sum_of_products(&pairs) }
    })?;
    product.is_vector = b.is_vector;
    let product = product.into_array()?;
    if is_row { product.entry(&Expr::zero()) } else { Ok(product) }
}

pub fn dot(array: &Array, other: &Array) -> Result<Array> {
    if !(Matrix::read(array, "`dot`")?.is_vector && Matrix::read(other, "`dot`")?.is_vector) {
        return Err(Error::shape(format!(
            "`dot` needs two vectors, found {} and {}; `@` multiplies matrices",
            array.shape(),
            other.shape()
        )));
    }
    product(array, other)
}

pub fn cross(array: &Array, other: &Array) -> Result<Array> {
    let (a, b) = (Matrix::read(array, "`cross`")?, Matrix::read(other, "`cross`")?);
    if [&a, &b].iter().any(|vector| !vector.is_vector || vector.rows.len() != 3) {
        return Err(Error::shape(format!(
            "`cross` needs two lists of 3, found {} and {}",
            array.shape(),
            other.shape()
        )));
    }
    let keys = List::shared_keys(a.row_keys.as_ref(), b.row_keys.as_ref())?;
    let part = |i: usize, j: usize| a.rows[i % 3][0].mul(&b.rows[j % 3][0]);
    let cross =
        Matrix::generate((3, 1), (keys, None), |axis, _| part(axis + 1, axis + 2)?.sub(&part(axis + 2, axis + 1)?))?;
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
        let entry = |row: usize, column| Ok(if row == column { matrix.rows[row][0].clone() } else { Expr::zero() });
        return Matrix::generate((size, size), (keys.clone(), keys), entry)?.into_array();
    }
    let matrix = Matrix::read_square(array, "`diagonal`")?;
    let keys = List::shared_keys(keys.as_ref(), matrix.column_keys.as_ref())?;
    Matrix { is_vector: true, ..Matrix::generate((size, 1), (keys, None), |row, _| Ok(matrix.rows[row][row].clone()))? }
        .into_array()
}

/// Index sets are paired: `Row.Column`, with keys such as `a.b`.
pub fn kron(array: &Array, other: &Array) -> Result<Array> {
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
        a.rows[row / height][column / width].mul(&b.rows[row % height][column % width])
    })?;
    let row_keys = paired((&a.row_keys, false), (&b.row_keys, false));
    let column_keys = paired((&a.column_keys, a.is_vector), (&b.column_keys, b.is_vector));
    Matrix { row_keys, column_keys, is_vector: a.is_vector && b.is_vector, ..product }.into_array()
}

pub fn determinant(array: &Array) -> Result<Expr> {
    Elimination::new(&Matrix::read_square(array, "`det`")?.rows, &[])?.determinant()
}

pub fn inverse(array: &Array) -> Result<Array> {
    let matrix = Matrix::read_square(array, "`inverse`")?;
    matrix.solve(Matrix::identity(matrix.rows.len(), matrix.row_keys.clone())?)?.into_array()
}

/// The `x` with `array @ x = right`.
pub fn solve(array: &Array, right: &Array) -> Result<Array> {
    let (matrix, known) = (Matrix::read_square(array, "`solve`")?, Matrix::read(right, "`solve`")?);
    List::shared_keys(matrix.row_keys.as_ref(), known.row_keys.as_ref())?;
    if known.rows.len() != matrix.rows.len() {
        return Err(array.misfit(right));
    }
    matrix.solve(known)?.into_array()
}

/// `M + M@M + ...`, as the solution of `(1 - M) @ X = M`.
pub fn closure(array: &Array) -> Result<Array> {
    let matrix = Matrix::read_square(array, "`closure`")?;
    let (size, keys) = (matrix.rows.len(), List::shared_keys(matrix.row_keys.as_ref(), matrix.column_keys.as_ref())?);
    let entry = |row: usize, column: usize| Expr::from(i64::from(row == column)).sub(&matrix.rows[row][column]);
    Matrix::generate((size, size), (keys.clone(), keys), entry)?.solve(matrix)?.into_array()
}

impl Matrix {
    fn identity(size: usize, keys: Keys) -> Result<Self> {
        Self::generate((size, size), (keys.clone(), keys), |row, column| {
            Ok(if row == column { Expr::one() } else { Expr::zero() })
        })
    }

    fn solve(&self, right: Self) -> Result<Self> {
        let rows = Elimination::new(&self.rows, &right.rows)?.solve(right.columns)?;
        Ok(Self { rows, row_keys: self.column_keys.clone(), ..right })
    }
}
