//! What the fast algorithms need to know of their operands, found once.

use std::ops::Range;

use super::coefficients::Coefficients;
use crate::atom::Atom;
use crate::error::Result;
use crate::poly::{Poly, Power, Renaming, checked_exponent, unite};

/// The terms of all left factors are numbered together as rows, those of the right ones as columns.
pub struct Operands<'a> {
    pub atoms: Vec<Atom>,
    pub rows: Side<'a>,
    pub columns: Side<'a>,
    /// For each product, its rows and its columns.
    pub blocks: Vec<(Range<usize>, Range<usize>)>,
    /// For each variable, bounds on its exponent in the result, with 0 between them.
    pub ranges: Vec<(i32, i32)>,
    /// A bound on the total degree of the result.
    pub degree: i64,
    pub products: u64,
    /// Whether no operand has a negative exponent.
    pub is_polynomial: bool,
    pub coefficients: Coefficients,
}

pub struct Side<'a>(Vec<(&'a Poly, Renaming)>);

impl Side<'_> {
    /// One value for each term, from its factors.
    pub fn map<T>(&self, mut of_term: impl FnMut(&[Power]) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.len());
        let mut powers = Vec::new();
        for (poly, renaming) in &self.0 {
            for index in 0..poly.len() {
                powers.clear();
                poly.renamed(index, renaming).for_each(|power| powers.push(power));
                values.push(of_term(&powers));
            }
        }
        values
    }

    pub fn len(&self) -> usize {
        self.polys().map(Poly::len).sum()
    }

    pub fn polys(&self) -> impl Iterator<Item = &Poly> + Clone {
        self.0.iter().map(|(poly, _)| *poly)
    }
}

impl<'a> Operands<'a> {
    pub fn new(pairs: &[(&'a Poly, &'a Poly)]) -> Result<Self> {
        let polys: Vec<&Poly> = pairs.iter().map(|pair| pair.0).chain(pairs.iter().map(|pair| pair.1)).collect();
        let (atoms, renamings) = unite(&polys);
        let mut rows: Vec<_> = polys.into_iter().zip(renamings).collect();
        let columns = rows.split_off(pairs.len());

        let mut ranges = vec![(0, 0); atoms.len()];
        let mut in_pair = vec![(0i64, 0i64); atoms.len()];
        let (mut blocks, mut degree, mut products) = (Vec::new(), 0, 0);
        let (mut row, mut column, mut is_polynomial) = (0, 0, true);
        for (left, right) in rows.iter().zip(&columns) {
            let mut pair_degree = 0;
            for (poly, renaming) in [left, right] {
                for (&variable, (low, high)) in renaming.iter().zip(poly.exponent_ranges()) {
                    in_pair[variable as usize].0 += i64::from(low);
                    in_pair[variable as usize].1 += i64::from(high);
                    is_polynomial &= low >= 0;
                }
                pair_degree += (0..poly.len()).map(|index| poly.monomial(index).degree()).max().unwrap_or(0);
            }
            for &variable in left.1.iter().chain(&right.1) {
                let (low, high) = std::mem::take(&mut in_pair[variable as usize]);
                let range = &mut ranges[variable as usize];
                *range = (checked_exponent(low)?.min(range.0), checked_exponent(high)?.max(range.1));
            }
            degree = pair_degree.max(degree);
            products += left.0.len() as u64 * right.0.len() as u64;
            blocks.push((row..row + left.0.len(), column..column + right.0.len()));
            (row, column) = (row + left.0.len(), column + right.0.len());
        }
        let (rows, columns) = (Side(rows), Side(columns));
        let coefficients = Coefficients::new(&rows, &columns);
        Ok(Self { atoms, rows, columns, blocks, ranges, degree, products, is_polynomial, coefficients })
    }

    /// For each variable, how many exponents it can have in the result.
    pub fn radices(&self) -> Vec<u64> {
        self.ranges.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).collect()
    }
}
