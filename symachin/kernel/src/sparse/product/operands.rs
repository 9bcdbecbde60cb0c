//! What the fast algorithms need to know of their operands, found once.

use std::ops::Range;

use super::coefficients::Coefficients;
use crate::error::Result;
use crate::sparse::{Poly, Power, Renaming, TermList, Variable, checked_exponent, unite};

/// The terms of all left factors are numbered together as rows, those of the right ones as columns.
pub struct Operands<'a> {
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

/// All left factors, or all right ones.
pub struct Side<'a>(Vec<Renamed<'a>>);

struct Renamed<'a> {
    terms: &'a TermList,
    renaming: Renaming,
}

impl Side<'_> {
    /// One value for each term, from its factors.
    pub fn map<T>(&self, mut of_term: impl FnMut(&[Power]) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.len());
        let mut powers = Vec::new();
        for Renamed { terms, renaming } in &self.0 {
            for index in 0..terms.len() {
                powers.clear();
                terms.renamed(index, renaming).for_each(|power| powers.push(power));
                values.push(of_term(&powers));
            }
        }
        values
    }

    pub fn len(&self) -> usize {
        self.operands().map(TermList::len).sum()
    }

    pub fn operands(&self) -> impl Iterator<Item = &TermList> + Clone {
        self.0.iter().map(|operand| operand.terms)
    }
}

impl<'a> Operands<'a> {
    /// The variables of the result, and the operands in their numbers.
    pub fn number<V: Variable>(pairs: &[(&'a Poly<V>, &'a Poly<V>)]) -> Result<(Vec<V>, Self)> {
        let (lefts, rights): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let polys = [lefts, rights].concat();
        let (variables, renamings) = unite(&polys);
        let renamed = |(poly, renaming): (&'a Poly<V>, Renaming)| Renamed { terms: &poly.terms, renaming };
        let mut rows: Vec<_> = polys.into_iter().zip(renamings).map(renamed).collect();
        let columns = rows.split_off(pairs.len());
        let operands = Self::new(rows, columns, variables.len())?;
        Ok((variables, operands))
    }

    fn new(rows: Vec<Renamed<'a>>, columns: Vec<Renamed<'a>>, variables: usize) -> Result<Self> {
        let mut ranges = vec![(0, 0); variables];
        let mut in_pair = vec![(0i64, 0i64); variables];
        let (mut blocks, mut degree, mut products) = (Vec::new(), 0, 0);
        let (mut row, mut column, mut is_polynomial) = (0, 0, true);
        for (left, right) in rows.iter().zip(&columns) {
            let mut pair_degree = 0;
            for Renamed { terms, renaming } in [left, right] {
                for (&variable, (low, high)) in renaming.iter().zip(terms.exponent_ranges(renaming.len())) {
                    in_pair[variable as usize].0 += i64::from(low);
                    in_pair[variable as usize].1 += i64::from(high);
                    is_polynomial &= low >= 0;
                }
                pair_degree += (0..terms.len()).map(|index| terms.monomial(index).degree()).max().unwrap_or(0);
            }
            for &variable in left.renaming.iter().chain(&right.renaming) {
                let (low, high) = std::mem::take(&mut in_pair[variable as usize]);
                let range = &mut ranges[variable as usize];
                *range = (checked_exponent(low)?.min(range.0), checked_exponent(high)?.max(range.1));
            }
            degree = pair_degree.max(degree);
            let (height, width) = (left.terms.len(), right.terms.len());
            products += height as u64 * width as u64;
            blocks.push((row..row + height, column..column + width));
            row += height;
            column += width;
        }
        let (rows, columns) = (Side(rows), Side(columns));
        let coefficients = Coefficients::new(&rows, &columns);
        Ok(Self { rows, columns, blocks, ranges, degree, products, is_polynomial, coefficients })
    }

    /// For each variable, how many exponents it can have in the result.
    pub fn radices(&self) -> Vec<u64> {
        self.ranges.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).collect()
    }
}
