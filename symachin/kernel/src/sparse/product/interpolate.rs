//! Dense products, by evaluation and interpolation modulo primes.
//!
//! A polynomial whose exponents lie in a downward closed set is fixed by its values on that set.
//! In Newton's basis x(x-1)...(x-k+1), both changes, from monomials and to values, are triangular
//! along each variable and stay in the set (van der Hoeven and Schost).

use dashu_int::IBig;

use super::grid::{Grid, Lines};
use super::operands::{Operands, Side};
use super::tasks;
use super::triangle::{Half, Instructions, Triangle};
use crate::error::Result;
use crate::number::modular::{Field, Remainders};
use crate::parallel;
use crate::sparse::{Power, TermList};

pub const LONGEST_LINE: usize = 1024;
const MOST_RESIDUES: u64 = 1 << 27;
const POINTS_PER_TASK: usize = if cfg!(test) { 50 } else { 4096 };

pub struct Plan<'a> {
    operands: &'a Operands<'a>,
    /// When both operands are homogeneous, the degree fixes the last exponent, and the grid leaves it out.
    grid: Grid,
    longest: usize,
    instructions: Instructions,
    prime_bits: u32,
    primes: usize,
}

impl<'a> Plan<'a> {
    pub fn new(operands: &'a Operands<'a>, instructions: Instructions) -> Option<Self> {
        let bits = operands.coefficients.bits?;
        let mut bounds: Vec<usize> = operands.ranges.iter().map(|range| range.1 as usize).collect();
        let longest = bounds.iter().max()? + 1;
        if operands.blocks.len() > 1 || longest > LONGEST_LINE || bounds.len() > 32 || !operands.is_polynomial {
            return None;
        }
        let is_homogeneous = |side: &Side<'_>| {
            side.operands()
                .all(|terms| (1..terms.len()).all(|index| terms.monomial(index).degree() == terms.monomial(0).degree()))
        };
        if is_homogeneous(&operands.rows) && is_homogeneous(&operands.columns) {
            bounds.pop();
        }
        let prime_bits = instructions.prime_bits(longest);
        let primes = (bits + 2).div_ceil(prime_bits as usize - 1);
        let grid = Grid::new(bounds, operands.degree as usize, operands.products.min(MOST_RESIDUES / primes as u64))?;
        Some(Self { operands, grid, longest, instructions, prime_bits, primes })
    }

    pub fn cost(&self) -> f64 {
        let (points, variables, primes) = (self.grid.len as f64, self.grid.bounds.len() as f64, self.primes as f64);
        let line = (self.grid.degree as f64 / (variables + 1.0)).min(self.longest as f64 / 2.0);
        let per_prime =
            points * variables * self.instructions.point_cost(line) + 6.0 * self.longest.pow(2) as f64 + 1e4;
        primes * per_prime + points * (primes * primes + variables * variables)
    }

    pub fn run(&self) -> Result<TermList> {
        // A residue for each prime, the lines along each variable, and what one prime needs on the way.
        crate::meter::reserve(self.grid.len * (8 * self.primes + 8 * self.grid.bounds.len() + 32) as u64)?;
        let integers = self.operands.coefficients.integers();
        let (grid, cost) = (&self.grid, self.cost());
        let lines = parallel::map(grid.bounds.len(), cost, |variable| grid.lines(variable))?;
        let mut point = vec![0; self.operands.ranges.len()];
        let mut number = |powers: &[Power]| {
            point.fill(0);
            powers.iter().for_each(|power| point[power.variable as usize] = power.exponent as usize);
            grid.number(&point)
        };
        let (rows, columns) = (self.operands.rows.map(&mut number), self.operands.columns.map(&mut number));
        let is_square = rows == columns && integers[0] == integers[1];

        let fields: Vec<Field> = Field::below(self.prime_bits).take(self.primes).collect();
        let images = parallel::map(fields.len(), cost, |prime| {
            let field = &fields[prime];
            let bases = Bases::new(field, self.longest, self.instructions);
            let values = |numbers: &[usize], coefficients: &[IBig]| {
                let mut values = vec![0; grid.len as usize + 1];
                for (&number, coefficient) in numbers.iter().zip(coefficients) {
                    values[number] = field.element_of_big(coefficient);
                }
                bases.monomials_to_newton.apply(&lines, &mut values);
                bases.newton_to_values.apply(&lines, &mut values);
                values
            };
            let mut product = values(&rows, &integers[0]);
            let other = if is_square { product.clone() } else { values(&columns, &integers[1]) };
            product.iter_mut().zip(other).for_each(|(value, other)| *value = field.mul(*value, other));
            bases.interpolate(&lines, &mut product);
            product
        })?;
        self.write(&Remainders::new(&fields), &images)
    }

    fn write(&self, remainders: &Remainders<'_>, images: &[Vec<u64>]) -> Result<TermList> {
        let (grid, len) = (&self.grid, self.grid.len as usize);
        let scratch = || (vec![0; images.len()], Vec::new());
        tasks::concatenate(len.div_ceil(POINTS_PER_TASK), self.cost(), scratch, |(elements, magnitude), task, terms| {
            let end = len - task * POINTS_PER_TASK;
            let mut point = grid.point(end - 1);
            for number in (end.saturating_sub(POINTS_PER_TASK)..end).rev() {
                elements.iter_mut().zip(images).for_each(|(element, image)| *element = image[number]);
                if elements.iter().any(|&element| element != 0) {
                    let implied = grid.degree - point.iter().sum::<usize>();
                    let exponents = point.iter().chain([&implied]).take(self.operands.ranges.len());
                    for (variable, &exponent) in (0..).zip(exponents).filter(|(_, exponent)| **exponent != 0) {
                        Power { variable, exponent: exponent as i32 }.encode(&mut terms.monomials);
                    }
                    let negative = remainders.combine(elements, magnitude);
                    self.operands.coefficients.output.limbs(negative, magnitude, terms);
                }
                if number > 0 {
                    grid.step_back(&mut point);
                }
            }
        })
    }
}

pub struct Bases {
    monomials_to_newton: Triangle,
    newton_to_values: Triangle,
    values_to_newton: Triangle,
    newton_to_monomials: Triangle,
}

impl Bases {
    /// From the values on a grid to the coefficients. The last value is padding.
    pub fn interpolate(&self, lines: &[Lines], values: &mut [u64]) {
        self.values_to_newton.apply(lines, values);
        self.newton_to_monomials.apply(lines, values);
    }

    pub fn new(field: &Field, size: usize, instructions: Instructions) -> Self {
        let whole: Vec<u64> = (0..size as u64).map(|n| field.element(n)).collect();
        let mut over_factorial =
            vec![field.invert(whole[1..].iter().fold(field.one, |product, &n| field.mul(product, n))); size];
        for n in (1..size).rev() {
            over_factorial[n - 1] = field.mul(over_factorial[n], whole[n]);
        }
        // Entry (k, n) of an upper triangle, from entries (k - 1, n - 1) and (k, n - 1).
        let stirling = |weight: &dyn Fn(usize, usize) -> u64| {
            let mut entries = vec![0; size * size];
            entries[0] = field.one;
            for k in 1..size {
                for n in k..size {
                    let carried = field.mul(weight(k, n), entries[k * size + n - 1]);
                    entries[k * size + n] = field.add(entries[(k - 1) * size + n - 1], carried);
                }
            }
            Triangle::new(field, instructions, entries, Half::Upper)
        };
        let (mut falling, mut differences) = (vec![0; size * size], vec![0; size * size]);
        for n in 0..size {
            let mut product = field.one;
            for k in 0..=n {
                falling[n * size + k] = product;
                product = field.mul(product, whole[n - k]);
                let weight = field.mul(over_factorial[k], over_factorial[n - k]);
                differences[n * size + k] = if (n - k) % 2 == 0 { weight } else { field.neg(weight) };
            }
        }
        Self {
            monomials_to_newton: stirling(&|k, _| whole[k]),
            newton_to_values: Triangle::new(field, instructions, falling, Half::Lower),
            values_to_newton: Triangle::new(field, instructions, differences, Half::Lower),
            newton_to_monomials: stirling(&|_, n| field.neg(whole[n - 1])),
        }
    }
}
