//! Polynomials that are known only by their images, as a gcd or a factor is, found one variable at a time.
//!
//! This is Zippel's sparse interpolation, on images in two variables as with Monagan and Tuncer. A term that is absent
//! at the point is taken to be absent altogether, so the result must be verified.

mod sampler;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use hashbrown::HashMap;
pub use sampler::{Columns, Sampler, Samples};

use super::{Collector, Poly, Power, ShortMonomial};
use crate::dense::residues::{Residues, pay};
use crate::error::{Limit, Result};
use crate::number::limbs;
use crate::number::modular::Narrow;
use crate::random::Random;
use crate::{meter, parallel};

/// Coefficients that are so many bits shorter than the modulus are likely complete.
const SPARE_BITS: usize = 6;

/// From the number of a sample, and the values of the unknowns where the new variable is 1:
/// for each unknown, its coefficients in that variable. `None` if a choice was unlucky.
pub type Step<'a> = Box<dyn Fn(usize, &[u64]) -> Result<Option<Vec<u64>>> + Sync + 'a>;

/// The unknowns are the coefficients in the main variable of the polynomials that are sought, one after another.
pub trait Problem {
    fn inputs(&self) -> &[Columns<'_>];

    fn main(&self) -> usize;

    /// A bound on the degree of the unknowns.
    fn degree(&self, variable: usize) -> usize;

    /// In the main variable, it is 1.
    fn point(&self, field: &Narrow, random: &mut Random) -> Vec<u64>;

    /// The polynomials that are sought, at the point.
    fn start(&self, field: &Narrow, inputs: Vec<Residues>) -> Result<Option<Vec<Residues>>>;

    fn step<'a>(&'a self, field: &'a Narrow, variable: usize, inputs: &'a [Samples], random: &mut Random) -> Step<'a>;
}

/// The terms of one unknown, in the variables that are free so far.
#[derive(Default)]
struct Unknown {
    monomials: Vec<ShortMonomial>,
    coefficients: Vec<u64>,
    /// The value of each monomial at the ratios.
    nodes: Vec<u64>,
}

/// By the number of the polynomial and the monomial.
type Image = HashMap<(usize, ShortMonomial), u64>;

pub fn random_element(field: &Narrow, random: &mut Random) -> u64 {
    1 + random.below(field.prime - 1)
}

/// Adds primes until `verify` accepts the polynomials. `None` if a choice was unlucky.
pub fn solve<T>(
    problem: &dyn Problem,
    fields: &mut dyn Iterator<Item = Narrow>,
    random: &mut Random,
    verify: impl Fn(Vec<Poly>) -> Result<Option<T>>,
) -> Result<Option<T>> {
    // Gelfond's bound on a factor, times a leading coefficient, with room to spare.
    let input = &problem.inputs()[0];
    let most_bits = 128 * (input.poly.terms.coefficient_limbs() + 2) + 2 * input.degrees.iter().sum::<usize>();
    let (mut known, mut modulus) = (HashMap::<(usize, ShortMonomial), IBig>::new(), UBig::ONE);
    while modulus.bit_len() < most_bits
        && let Some(field) = fields.next()
    {
        let Some(image) = image(problem, &field, random)? else { break };
        image.keys().for_each(|term| _ = known.entry(term.clone()).or_default());
        meter::spend((known.len() * (20 + modulus.bit_len() / 32)) as u64)?;
        let scale = field.invert(field.element_of_big(&modulus.clone().into()));
        for (term, coefficient) in &mut known {
            let error = field.sub(image.get(term).copied().unwrap_or(0), field.element_of_big(coefficient));
            *coefficient += IBig::from(field.least_residue(field.mul(error, scale))) * &modulus;
        }
        modulus *= field.prime;
        if known.values().all(|coefficient| limbs::bits(coefficient) + SPARE_BITS < modulus.bit_len()) {
            let mut collectors = Vec::new();
            for ((number, monomial), coefficient) in &known {
                collectors.resize_with(collectors.len().max(number + 1), Collector::default);
                collectors[*number].push(monomial.iter().copied(), coefficient.clone().into());
            }
            let variables = Vec::from_iter(0..input.degrees.len() as u32);
            if let Some(result) =
                verify(collectors.into_iter().map(|terms| terms.finish(&variables)).collect::<Result<_>>()?)?
            {
                return Ok(Some(result));
            }
        }
    }
    Ok(None)
}

fn image(problem: &dyn Problem, field: &Narrow, random: &mut Random) -> Result<Option<Image>> {
    let (main, point) = (problem.main(), problem.point(field, random));
    let mut samplers =
        problem.inputs().iter().map(|input| Sampler::new(input, *field, &point)).collect::<Result<Vec<_>>>()?;
    let inputs: Vec<Residues> = samplers.iter().map(|sampler| sampler.image_in(main)).collect();
    if point.contains(&0) || inputs.iter().any(|input| input.last() == Some(&0)) {
        return Ok(None);
    }
    let Some(start) = problem.start(field, inputs)? else { return Ok(None) };
    let constant = |&value: &u64| match value {
        0 => Unknown::default(),
        _ => Unknown { monomials: vec![ShortMonomial::new()], coefficients: vec![value], nodes: vec![field.one] },
    };
    let mut unknowns: Vec<Unknown> = start.iter().flatten().map(constant).collect();
    for variable in (0..point.len()).filter(|&variable| variable != main && problem.degree(variable) > 0) {
        let (count, length) =
            (unknowns.iter().map(|own| own.nodes.len()).max().unwrap_or(0), problem.degree(variable) + 1);
        meter::reserve(16 * (count * length * unknowns.len()) as u64)?;
        let inputs =
            samplers.iter().map(|sampler| sampler.samples(main, variable, count)).collect::<Result<Vec<_>>>()?;
        let before = Vec::from_iter(unknowns.iter().map(|own| field.power_sums(&own.coefficients, &own.nodes, count)));
        let step = problem.step(field, variable, &inputs, random);
        let cost = (count * length * inputs[0].width * 200) as f64;
        let samples = parallel::map(count, cost, |sample| {
            step(sample, &Vec::from_iter(before.iter().map(|values| values[sample])))
        })?;
        let Some(samples) = samples.into_iter().collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let (samples, stride, ratio) = (samples.concat(), length * unknowns.len(), random_element(field, random));
        for (index, unknown) in unknowns.iter_mut().enumerate() {
            *unknown = unknown.extended(
                field,
                variable as u32,
                &field.powers(ratio, length),
                &samples[index * length..],
                stride,
            )?;
        }
        samplers.iter_mut().for_each(|sampler| sampler.free(variable, ratio));
    }
    let places =
        start.iter().enumerate().flat_map(|(number, poly)| (0..poly.len()).map(move |power| (number, power as i32)));
    let (inverses, mut image) = (Vec::from_iter(point.iter().map(|&value| field.invert(value))), Image::new());
    for ((number, exponent), unknown) in places.zip(unknowns) {
        for (mut monomial, scaled) in unknown.monomials.into_iter().zip(unknown.coefficients) {
            let unscale = |value, power: &Power| {
                field.mul(value, field.pow(inverses[power.variable as usize], power.exponent as u64))
            };
            let (coefficient, place) =
                (monomial.iter().fold(scaled, unscale), monomial.partition_point(|power| power.variable < main as u32));
            monomial.insert_many(place, (exponent != 0).then_some(Power { variable: main as u32, exponent }));
            image.insert((number, monomial), coefficient);
        }
    }
    // Two equal nodes make coefficients vanish, and that must not leave a polynomial without terms.
    Ok((0..start.len()).all(|number| image.keys().any(|term| term.0 == number)).then_some(image))
}

impl Unknown {
    /// With one more variable, of which the powers of the ratio are given. The samples make a transposed Vandermonde system.
    fn extended(&self, field: &Narrow, variable: u32, powers: &[u64], samples: &[u64], stride: usize) -> Result<Self> {
        let mut extended = Self::default();
        for ((basis, monomial), &node) in field.lagrange_basis(&self.nodes).zip(&self.monomials).zip(&self.nodes) {
            pay(basis.len() * (4 + powers.len()))?;
            let mut coefficients = vec![0; powers.len()];
            field.add_rows(&mut coefficients, &basis, samples, stride);
            for (exponent, coefficient) in (0..).zip(coefficients).filter(|term| term.1 != 0) {
                extended.monomials.push(
                    monomial.iter().copied().chain((exponent != 0).then_some(Power { variable, exponent })).collect(),
                );
                extended.coefficients.push(coefficient);
                extended.nodes.push(field.mul(node, powers[exponent as usize]));
            }
        }
        meter::check(Limit::Terms, extended.nodes.len() as u64)?;
        Ok(extended)
    }
}
