//! Zippel's sparse interpolation of a gcd from its univariate images modulo primes.

use crate::dense;
use crate::error::{Limit, Result};
use crate::meter;
use crate::number::modular::{Field, Remainders};
use crate::number::{Rational, limbs};
use crate::random::Random;
use crate::sparse::{Collector, Poly, Power};

pub struct Problem<'a> {
    pub a: &'a Poly,
    pub b: &'a Poly,
    /// The leading coefficient, in the main variable, of the multiple of the gcd that is sought.
    pub lead: &'a Poly,
    pub main: usize,
    /// Bounds on the degrees of that multiple.
    pub degrees: Vec<usize>,
}

/// Exponent vectors that may occur, in rising order of the main variable.
type Skeleton = Vec<Vec<usize>>;

/// A polynomial in the main variable at the points `start * ratio^t`, for t = 0, 1, ...
struct Progression {
    /// The exponent of the main variable, the value now, and its ratio.
    terms: Vec<(usize, u64, u64)>,
    len: usize,
}

impl Progression {
    /// Variables are numbered as in `frame`.
    fn new(poly: &Poly, frame: &Poly, main: usize, field: &Field, start: &[u64], ratio: &[u64]) -> Result<Self> {
        meter::spend(poly.terms.weight() * 8)?;
        let renaming: Vec<u32> = poly.variables.iter().filter_map(|tag| frame.variable_of(tag)).collect();
        let term = |index| {
            let mut term = (0, field.element_of_big(&poly.terms.parts(index).0), field.one);
            for Power { variable, exponent } in poly.renamed(index, &renaming) {
                if variable as usize == main {
                    term.0 = exponent as usize;
                } else {
                    term.1 = field.mul(term.1, field.pow(start[variable as usize], exponent as u64));
                    term.2 = field.mul(term.2, field.pow(ratio[variable as usize], exponent as u64));
                }
            }
            term
        };
        let terms: Vec<_> = (0..poly.len()).map(term).collect();
        let len = terms.iter().map(|term| term.0 + 1).max().unwrap_or(0);
        meter::check(Limit::Terms, len as u64)?;
        Ok(Self { terms, len })
    }

    /// `None` where the leading coefficient vanishes.
    fn next(&mut self, field: &Field) -> Option<Vec<u64>> {
        let mut image = vec![0; self.len];
        for (exponent, value, ratio) in &mut self.terms {
            image[*exponent] = field.add(image[*exponent], *value);
            *value = field.mul(*value, *ratio);
        }
        (image.last() != Some(&0)).then_some(image)
    }
}

fn random_point(field: &Field, random: &mut Random, len: usize) -> Vec<u64> {
    (0..len).map(|_| 1 + random.below(field.prime - 1)).collect()
}

/// For each variable, a bound on the degree of the gcd, which is almost surely reached.
pub fn degree_bounds(a: &Poly, b: &Poly, field: &Field, random: &mut Random) -> Result<Option<Vec<usize>>> {
    let point = random_point(field, random, a.variables.len());
    let mut degrees = Vec::new();
    for main in 0..point.len() {
        let image = |poly| Ok(Progression::new(poly, a, main, field, &point, &point)?.next(field));
        let Some((a, b)) = image(a)?.zip(image(b)?) else { return Ok(None) };
        degrees.push(dense::gcd(field, a, b)?.len() - 1);
    }
    Ok(Some(degrees))
}

impl Problem<'_> {
    /// Adds primes until `verify` accepts the multiple. `None` if a choice was unlucky.
    pub fn solve(
        &self,
        first: &Field,
        random: &mut Random,
        verify: impl Fn(&Poly) -> Result<Option<Poly>>,
    ) -> Result<Option<Poly>> {
        let Some((skeleton, image)) = self.first_image(first, random)? else { return Ok(None) };
        let (mut fields, mut images) = (vec![*first], vec![image]);
        // Mignotte's bound on the coefficients of a factor, with room to spare.
        let height = |poly: &Poly| 64 * poly.terms.coefficient_limbs() + 128;
        let most_bits = height(self.a) + height(self.lead) + self.degrees.iter().sum::<usize>();
        for field in Field::below(62).filter(|field| field.prime < first.prime) {
            if let Some(multiple) = self.lift(&skeleton, &fields, &images)?
                && let Some(gcd) = verify(&multiple)?
            {
                return Ok(Some(gcd));
            }
            let free = vec![true; self.degrees.len()];
            let point = random_point(&field, random, free.len());
            match self.image_on(&skeleton, &field, &point, &free)? {
                Some(image) if 61 * fields.len() < most_bits => images.push(image),
                _ => break,
            }
            fields.push(field);
        }
        Ok(None)
    }

    /// Frees one variable after another. A term that is absent at a random value is taken to be absent at all.
    fn first_image(&self, field: &Field, random: &mut Random) -> Result<Option<(Skeleton, Vec<u64>)>> {
        let count = self.degrees.len();
        let (mut point, mut free) = (random_point(field, random, count), vec![false; count]);
        let with = |exponents: &[usize], variable: usize, exponent| {
            let mut exponents = exponents.to_vec();
            exponents[variable] = exponent;
            exponents
        };
        let mut skeleton: Skeleton =
            (0..=self.degrees[self.main]).map(|power| with(&vec![0; count], self.main, power)).collect();
        let Some(mut image) = self.image_on(&skeleton, field, &point, &free)? else { return Ok(None) };
        for variable in (0..count).filter(|&variable| variable != self.main) {
            let nodes = random_point(field, random, self.degrees[variable] + 1);
            let mut coefficients = vec![vec![0; nodes.len()]; skeleton.len()];
            for (&node, basis) in nodes.iter().zip(dense::lagrange_basis(field, &nodes)) {
                point[variable] = node;
                let Some(values) = self.image_on(&skeleton, field, &point, &free)? else { return Ok(None) };
                for (sums, value) in coefficients.iter_mut().zip(values) {
                    sums.iter_mut()
                        .zip(&basis)
                        .for_each(|(sum, &weight)| *sum = field.add(*sum, field.mul(value, weight)));
                }
            }
            let terms = skeleton.iter().zip(coefficients).flat_map(|(exponents, sums)| {
                sums.into_iter()
                    .enumerate()
                    .filter(|term| term.1 != 0)
                    .map(|(power, sum)| (with(exponents, variable, power), sum))
            });
            (skeleton, image) = terms.unzip();
            free[variable] = true;
        }
        Ok(Some((skeleton, image)))
    }

    /// The coefficients on `skeleton`, with the variables that are not free set to `point`.
    /// Free variables run through the powers of `point`, which gives transposed Vandermonde systems.
    fn image_on(&self, skeleton: &Skeleton, field: &Field, point: &[u64], free: &[bool]) -> Result<Option<Vec<u64>>> {
        let ratio: Vec<u64> =
            point.iter().zip(free).map(|(&value, &free)| if free { value } else { field.one }).collect();
        let [a, b, lead] =
            [self.a, self.b, self.lead].map(|poly| Progression::new(poly, self.a, self.main, field, point, &ratio));
        let (mut a, mut b, mut lead) = (a?, b?, lead?);
        let groups = || skeleton.chunk_by(|x, y| x[self.main] == y[self.main]);
        let mut samples = Vec::new();
        for _ in 0..groups().map(<[_]>::len).max().unwrap_or(0) {
            meter::spend((self.a.len() + self.b.len() + skeleton.len()) as u64)?;
            let (Some(a), Some(b), Some(lead)) = (a.next(field), b.next(field), lead.next(field)) else {
                return Ok(None);
            };
            let gcd = dense::gcd(field, a, b)?;
            if gcd.len() != self.degrees[self.main] + 1 {
                return Ok(None);
            }
            samples.push(gcd.iter().map(|&coefficient| field.mul(coefficient, lead[0])).collect::<Vec<_>>());
        }
        let node = |exponents: &Vec<usize>| {
            let powers = exponents.iter().zip(&ratio).enumerate().filter(|(variable, _)| *variable != self.main);
            powers.fold(field.one, |node, (_, (&exponent, &value))| field.mul(node, field.pow(value, exponent as u64)))
        };
        let mut image = Vec::new();
        for group in groups() {
            let nodes: Vec<u64> = group.iter().map(node).collect();
            for (basis, &node) in dense::lagrange_basis(field, &nodes).zip(&nodes) {
                let values = samples.iter().map(|sample| sample[group[0][self.main]]);
                image.push(field.mul(dense::dot(field, &basis, values), field.invert(node)));
            }
        }
        Ok(Some(image))
    }

    /// The polynomial with these images, if its coefficients are so short that they are likely complete.
    fn lift(&self, skeleton: &Skeleton, fields: &[Field], images: &[Vec<u64>]) -> Result<Option<Poly>> {
        let (remainders, mut magnitude) = (Remainders::new(fields), Vec::new());
        let mut collector = Collector::default();
        for (index, exponents) in skeleton.iter().enumerate() {
            let mut elements: Vec<u64> = images.iter().map(|image| image[index]).collect();
            let negative = remainders.combine(&mut elements, &mut magnitude);
            let coefficient = Rational::from(limbs::to_signed(negative, &magnitude));
            if coefficient.bits() + 12 > 62 * fields.len() as u64 {
                return Ok(None);
            }
            let powers =
                (0..).zip(exponents).map(|(variable, &exponent)| Power { variable, exponent: exponent as i32 });
            collector.push(powers.filter(|power| power.exponent != 0), coefficient);
        }
        Ok(Some(collector.finish(&self.a.variables)?).filter(|multiple| !multiple.is_zero()))
    }
}
