//! Images of a polynomial modulo a prime, in one or two variables.

use std::ops::Range;

use crate::dense::residues::{Residues, pay};
use crate::error::{Limit, Result};
use crate::number::modular::Narrow;
use crate::sparse::Poly;
use crate::{meter, parallel};

/// A polynomial with whole coefficients and no negative exponent, by variable. The tags are the numbers of its variables.
pub struct Columns<'a> {
    pub poly: &'a Poly,
    /// For each variable, the terms that have it, with the exponent.
    columns: Vec<Vec<(u32, u32)>>,
    pub degrees: Vec<usize>,
}

/// Each variable is scaled by its value at a point, which so becomes (1, ..., 1).
/// In sample number `j`, a variable that has been freed stands at the power `j` of its ratio.
pub struct Sampler<'a> {
    field: Narrow,
    columns: &'a Columns<'a>,
    values: Vec<u64>,
    ratios: Vec<u64>,
}

/// The samples of a polynomial in the main variable and one other.
pub struct Samples {
    /// The exponents of the other variable that occur, rising.
    pub exponents: Vec<u32>,
    /// The coefficients in the main variable.
    pub width: usize,
    /// A place in the rows, and what each sample has there.
    cells: Vec<(usize, Vec<u64>)>,
}

impl<'a> Columns<'a> {
    pub fn new(poly: &'a Poly, variables: usize) -> Result<Self> {
        meter::spend(poly.terms.weight())?;
        let mut columns = vec![Vec::new(); variables];
        for term in 0..poly.len() {
            for power in poly.renamed(term, &poly.variables) {
                columns[power.variable as usize].push((term as u32, power.exponent as u32));
            }
        }
        let degree = |column: &Vec<(u32, u32)>| column.iter().map(|entry| entry.1 as usize).max().unwrap_or(0);
        let degrees: Vec<usize> = columns.iter().map(degree).collect();
        let highest = degrees.iter().copied().max().unwrap_or(0) as u64;
        meter::check(Limit::Terms, highest)?;
        meter::reserve(32 * highest)?;
        Ok(Self { poly, columns, degrees })
    }

    /// The terms of the leading coefficient in a variable that occurs.
    pub fn leading_terms(&self, variable: usize) -> usize {
        self.columns[variable].iter().filter(|entry| entry.1 as usize == self.degrees[variable]).count()
    }

    fn exponents(&self, variable: usize) -> Vec<u32> {
        let mut exponents = vec![0; self.poly.len()];
        self.columns[variable].iter().for_each(|&(term, exponent)| exponents[term as usize] = exponent);
        exponents
    }

    fn multiply(&self, field: &Narrow, products: &mut [u64], variable: usize, base: u64) {
        let powers = field.powers(base, self.degrees[variable] + 1);
        for &(term, exponent) in &self.columns[variable] {
            products[term as usize] = field.mul(products[term as usize], powers[exponent as usize]);
        }
    }
}

/// By counting, which keeps the order of equal keys.
fn sorted_by(order: &[u32], keys: &[u32], highest: usize) -> Vec<u32> {
    let (mut places, mut sorted) = (vec![0; highest + 2], vec![0; order.len()]);
    keys.iter().for_each(|&key| places[key as usize + 1] += 1);
    (1..places.len()).for_each(|key| places[key] += places[key - 1]);
    for &term in order {
        let place = &mut places[keys[term as usize] as usize];
        sorted[*place] = term;
        *place += 1;
    }
    sorted
}

impl<'a> Sampler<'a> {
    pub fn new(columns: &'a Columns<'a>, field: Narrow, point: &[u64]) -> Result<Self> {
        let terms = &columns.poly.terms;
        meter::spend(terms.weight())?;
        let element = |term| {
            terms
                .inline_coefficient(term)
                .map_or_else(|| field.element_of_big(&terms.parts(term).0), |short| field.element_of_signed(short))
        };
        let mut values: Vec<u64> = (0..terms.len()).map(element).collect();
        point.iter().enumerate().for_each(|(variable, &value)| columns.multiply(&field, &mut values, variable, value));
        Ok(Self { field, columns, ratios: vec![field.one; values.len()], values })
    }

    /// With all others at the point. The last coefficient is that of the degree, even if it is 0.
    pub fn image_in(&self, variable: usize) -> Residues {
        let mut image = vec![0; self.columns.degrees[variable] + 1];
        for (exponent, &value) in self.columns.exponents(variable).into_iter().zip(&self.values) {
            image[exponent as usize] = self.field.add(image[exponent as usize], value);
        }
        image
    }

    pub fn free(&mut self, variable: usize, ratio: u64) {
        self.columns.multiply(&self.field, &mut self.ratios, variable, ratio);
    }

    pub fn samples(&self, main: usize, other: usize, count: usize) -> Result<Samples> {
        pay(self.values.len() * (20 + count))?;
        let (degrees, [in_main, in_other]) =
            (&self.columns.degrees, [main, other].map(|variable| self.columns.exponents(variable)));
        let order = sorted_by(&Vec::from_iter(0..self.values.len() as u32), &in_main, degrees[main]);
        let order = sorted_by(&order, &in_other, degrees[other]);
        let [values, ratios] =
            [&self.values, &self.ratios].map(|all| Vec::from_iter(order.iter().map(|&term| all[term as usize])));
        let (width, mut exponents, mut cells) = (degrees[main] + 1, Vec::new(), Vec::<(usize, Range<usize>)>::new());
        let key = |term: &u32| (in_other[*term as usize], in_main[*term as usize]);
        for like in order.chunk_by(|a, b| key(a) == key(b)) {
            let ((exponent, power), start) = (key(&like[0]), cells.last().map_or(0, |cell| cell.1.end));
            exponents.extend((exponents.last() != Some(&exponent)).then_some(exponent));
            cells.push(((exponents.len() - 1) * width + power as usize, start..start + like.len()));
        }
        meter::reserve(8 * (cells.len() * count + exponents.len() * width) as u64)?;
        let sums = |(place, terms): &(usize, Range<usize>)| {
            (*place, self.field.power_sums(&values[terms.clone()], &ratios[terms.clone()], count))
        };
        let tasks = Vec::from_iter(cells.chunks(cells.len().div_ceil(16).max(1)));
        let cells = parallel::map(tasks.len(), 0.3 * (values.len() * count) as f64, |task| {
            Vec::from_iter(tasks[task].iter().map(sums))
        })?;
        Ok(Samples { exponents, width, cells: cells.into_iter().flatten().collect() })
    }
}

impl Samples {
    /// For each of the exponents, its coefficient as a polynomial in the main variable.
    pub fn rows(&self, sample: usize) -> Vec<u64> {
        let mut rows = vec![0; self.exponents.len() * self.width];
        self.cells.iter().for_each(|(place, values)| rows[*place] = values[sample]);
        rows
    }
}
