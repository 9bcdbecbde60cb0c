//! Determinants and solutions of matrices in few variables, from their values on a grid modulo primes.

use dashu_int::IBig;

use super::echelon::Echelon;
use super::{Rows, fraction_free};
use crate::dense::residues::pay;
use crate::error::Result;
use crate::number::modular::{Field, NARROW_BITS, Narrow, Remainders};
use crate::number::vector::Instructions;
use crate::number::{Rational, limbs};
use crate::sparse::product::grid::Grid;
use crate::sparse::product::interpolate::{Bases, LONGEST_LINE};
use crate::sparse::{Poly, Power, TermList, Variable, binomial, unite};
use crate::{meter, parallel};

const MOST_VALUES: u64 = 1 << 24;
/// The grid may have so many times more points than the result can have terms.
const MOST_WASTE: f64 = 20.0;

/// A monomial, with its whole coefficient in the entries that have it.
type Layer = (Vec<Power>, Vec<(usize, IBig)>);

pub struct Plan<V> {
    variables: Vec<V>,
    size: usize,
    width: usize,
    layers: Vec<Layer>,
    /// What was taken out of the rows to make them whole.
    scale: Rational,
    grid: Grid,
    /// A bound on the coefficients of every minor.
    bits: usize,
}

impl<V: Variable> Plan<V> {
    pub fn if_better(matrix: &Rows<V>) -> Result<Option<Self>> {
        if fraction_free::suits_minors(matrix) {
            return Ok(None);
        }
        let fills_the_grid =
            |plan: &Self| plan.grid.len as f64 <= MOST_WASTE * binomial(plan.layers.len() as f64, plan.size);
        Ok(Self::new(matrix)?.filter(fills_the_grid))
    }

    pub(super) fn new(matrix: &Rows<V>) -> Result<Option<Self>> {
        let (size, width) = (matrix.len(), matrix[0].len());
        let (variables, renamings) = unite(&Vec::from_iter(matrix.iter().flatten()));
        let mut layers = hashbrown::HashMap::<Vec<Power>, Vec<(usize, IBig)>>::new();
        let (mut bounds, mut degree, mut bits, mut scale) = (vec![0; variables.len()], 0, 0, Rational::ONE);
        for (number, row) in matrix.iter().enumerate() {
            let content = row.iter().fold(Rational::ZERO, |common, entry| common.gcd(&entry.content()));
            let (mut highest, mut total, mut norm) = (vec![0; variables.len()], 0, IBig::ZERO);
            for (place, entry) in (number * width..).zip(row) {
                meter::spend(10 * entry.terms().weight())?;
                for term in 0..entry.len() {
                    let powers = Vec::from_iter(entry.renamed(term, &renamings[place]));
                    for power in &powers {
                        let Ok(exponent) = usize::try_from(power.exponent) else { return Ok(None) };
                        highest[power.variable as usize] = exponent.max(highest[power.variable as usize]);
                    }
                    let whole = entry.coefficient(term).divide(&content)?;
                    (total, norm) = (total.max(entry.monomial(term).degree() as usize), norm + whole.abs().numerator());
                    layers.entry(powers).or_default().push((place, whole.numerator()));
                }
            }
            bounds.iter_mut().zip(highest).for_each(|(bound, own)| *bound += own);
            (degree, bits, scale) = (degree + total, bits + limbs::bits(&norm), &scale * &content);
        }
        if bounds.iter().any(|bound| *bound >= LONGEST_LINE) {
            return Ok(None);
        }
        let grid = Grid::new(bounds, degree, MOST_VALUES / (1 + size * (width - size)) as u64);
        Ok(grid.map(|grid| Self { variables, size, width, layers: layers.into_iter().collect(), scale, grid, bits }))
    }

    /// The determinant, and the solutions times it.
    pub fn run(&self) -> Result<(Poly<V>, Rows<V>)> {
        let (grid, sides, instructions) = (&self.grid, self.width - self.size, Instructions::best());
        let longest = grid.bounds.iter().max().map_or(1, |bound| bound + 1);
        let prime_bits = instructions.prime_bits(longest).min(NARROW_BITS);
        let fields = Vec::from_iter(Field::below(prime_bits).take((self.bits + 3).div_ceil(prime_bits as usize - 1)));
        let (points, results) = (grid.len as usize, 1 + self.size * sides);
        meter::reserve((8 * points * (results * (fields.len() + 1) + grid.bounds.len())) as u64)?;
        let lines = Vec::from_iter((0..grid.bounds.len()).map(|variable| grid.lines(variable)));
        let mut images = Vec::new();
        for field in &fields {
            let (values, bases) = (self.values(Narrow::new(field.prime))?, Bases::new(field, longest, instructions));
            images.push(parallel::map(results, (50 * points * results) as f64, |result| {
                let mut own = Vec::from_iter(values.iter().skip(result).step_by(results).copied().chain([0]));
                bases.interpolate(&lines, &mut own);
                own
            })?);
        }
        let remainders = Remainders::new(&fields);
        let mut polys = (0..results).map(|result| {
            let mut terms = TermList::default();
            for number in (0..points).rev().filter(|&number| images.iter().any(|image| image[result][number] != 0)) {
                let whole = remainders.number(images.iter().map(|image| image[result][number]));
                let powers = (0..)
                    .zip(grid.point(number))
                    .map(|(variable, exponent)| Power { variable, exponent: exponent as i32 });
                terms.push(powers.filter(|power| power.exponent != 0), &(&Rational::from(whole) * &self.scale));
            }
            Poly::from_sorted(&self.variables, terms)
        });
        let determinant = polys.next().transpose()?.unwrap_or_default();
        Ok((determinant, (0..self.size).map(|_| polys.by_ref().take(sides).collect()).collect::<Result<_>>()?))
    }

    /// Point by point.
    fn values(&self, field: Narrow) -> Result<Vec<u64>> {
        const POINTS_PER_TASK: usize = 64;
        let (points, area) = (self.grid.len as usize, self.size * self.width);
        let products = points * area * (self.size + self.layers.len());
        pay(products)?;
        meter::reserve((8 * area * self.layers.len()) as u64)?;
        let mut layers = vec![0; area * self.layers.len()];
        for (layer, (_, entries)) in layers.chunks_mut(area).zip(&self.layers) {
            entries.iter().for_each(|(place, whole)| layer[*place] = field.element_of_big(whole));
        }
        let at = |number: usize| {
            let point = self.grid.point(number);
            let times = |value, power: &Power| {
                field.mul(value, field.pow(field.element(point[power.variable as usize] as u64), power.exponent as u64))
            };
            let (mut entries, weights) =
                (vec![0; area], self.layers.iter().map(|(powers, _)| powers.iter().fold(field.one, times)));
            field.add_rows(&mut entries, &Vec::from_iter(weights), &layers, area);
            self.by_cramer(field, &entries)
        };
        let task = |task: usize| Vec::from_iter((task * POINTS_PER_TASK..points).take(POINTS_PER_TASK).flat_map(at));
        Ok(parallel::map(points.div_ceil(POINTS_PER_TASK), products as f64, task)?.concat())
    }

    /// The determinant, then the numerators of Cramer's rule. Where the rank is 1 short, each is a determinant of its own.
    fn by_cramer(&self, field: Narrow, entries: &[u64]) -> Vec<u64> {
        let (size, width) = (self.size, self.width);
        let echelon = Echelon::new(field, entries.to_vec(), width, size);
        let numerator = |entry: usize| {
            let (unknown, side) = (entry / (width - size), size + entry % (width - size));
            let replaced = entries
                .chunks(width)
                .flat_map(|row| (0..size).map(move |column| row[if column == unknown { side } else { column }]));
            Echelon::new(field, replaced.collect(), size, size).determinant()
        };
        let numerators = match size - echelon.rows.len() {
            _ if width == size => Vec::new(),
            0 => field.scaled(&echelon.solution(), echelon.determinant()),
            1 => (0..size * (width - size)).map(numerator).collect(),
            _ => vec![0; size * (width - size)],
        };
        [vec![echelon.determinant()], numerators].concat()
    }
}
