//! Sparse Laurent polynomials over the rationals, in numbered variables.
//!
//! A polynomial keeps one opaque tag for each of its variables, by which two polynomials are numbered alike before
//! they meet. The algorithms see only the numbers.

mod collector;
mod divide;
mod factor;
mod gcd;
mod lifting;
mod monomial;
mod power;
pub(crate) mod product;
mod square_root;
mod sum;
mod terms;
#[cfg(test)]
pub(crate) mod testing;

pub use collector::Collector;
pub use factor::Factorisation;
pub use monomial::{Monomial, Power, checked_exponent};
pub use power::binomial;
pub use terms::TermList;

use smallvec::SmallVec;

use crate::error::Result;
use crate::meter;
use crate::number::Rational;

/// The tag of a variable. Its order is the order of the variables.
pub trait Variable: Clone + Ord + std::hash::Hash + Send + Sync {}

impl<T: Clone + Ord + std::hash::Hash + Send + Sync> Variable for T {}

/// The variables are in their own order and all occur; terms fall lexicographically.
/// So the stored form depends on the value alone.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Poly<V = u32> {
    variables: Vec<V>,
    terms: TermList,
}

/// For each variable of an operand, its number among the variables of a result.
pub(crate) type Renaming = SmallVec<[u32; 8]>;

/// The factors of one term, of which there are seldom many.
type ShortMonomial = SmallVec<[Power; 8]>;

/// Zero.
impl<V> Default for Poly<V> {
    fn default() -> Self {
        Self { variables: Vec::new(), terms: TermList::default() }
    }
}

impl<V: Variable> Poly<V> {
    pub fn constant(number: &Rational) -> Self {
        let mut terms = TermList::default();
        terms.push([], number);
        Self { variables: Vec::new(), terms }
    }

    /// The exponent must not be 0.
    pub fn power_of(variable: V, exponent: i32) -> Self {
        let mut terms = TermList::default();
        terms.push([Power { variable: 0, exponent }], &Rational::ONE);
        Self { variables: vec![variable], terms }
    }

    /// From sorted variables, of which some may not occur, and terms already in order.
    pub fn from_sorted(variables: &[V], terms: TermList) -> Result<Self> {
        terms.check()?;
        meter::spend(30 + terms.weight())?;
        // With far more variables than terms, as in one part of a large sum, a flag per variable costs too much.
        let used: Vec<u32> = if variables.len() > 8 * terms.monomials.len() {
            let mut used: Vec<u32> = Monomial(&terms.monomials).map(|power| power.variable).collect();
            used.sort_unstable();
            used.dedup();
            used
        } else {
            let mut seen: SmallVec<[bool; 32]> = smallvec::smallvec![false; variables.len()];
            let mut missing = variables.len();
            let mut powers = Monomial(&terms.monomials);
            while missing > 0
                && let Some(power) = powers.next()
            {
                missing -= usize::from(!std::mem::replace(&mut seen[power.variable as usize], true));
            }
            if missing == 0 {
                return Ok(Self { variables: variables.to_vec(), terms });
            }
            (0..variables.len() as u32).filter(|&variable| seen[variable as usize]).collect()
        };
        let mut renumbered = TermList::default();
        for index in 0..terms.len() {
            let renumber = |power: Power| Power {
                variable: used.partition_point(|&variable| variable < power.variable) as u32,
                ..power
            };
            renumbered.push_like(terms.monomial(index).map(renumber), &terms, index);
        }
        let variables = used.iter().map(|&variable| variables[variable as usize].clone()).collect();
        Ok(Self { variables, terms: renumbered })
    }

    #[expect(clippy::len_without_is_empty, reason = "a polynomial without terms `is_zero`")]
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.len() == 0
    }

    pub fn variables(&self) -> &[V] {
        &self.variables
    }

    pub fn terms(&self) -> &TermList {
        &self.terms
    }

    pub fn monomial(&self, index: usize) -> Monomial<'_> {
        self.terms.monomial(index)
    }

    pub fn coefficient(&self, index: usize) -> Rational {
        self.terms.coefficient(index)
    }

    pub fn variable_of(&self, variable: &V) -> Option<u32> {
        let found = if self.variables.len() < 32 {
            self.variables.iter().position(|other| other == variable)
        } else {
            self.variables.binary_search(variable).ok()
        };
        found.map(|variable| variable as u32)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.variables.is_empty().then(|| if self.is_zero() { Rational::ZERO } else { self.coefficient(0) })
    }

    /// The lowest and highest exponent of each variable, over all terms.
    pub fn exponent_ranges(&self) -> Vec<(i32, i32)> {
        self.terms.exponent_ranges(self.variables.len())
    }

    /// The terms at the given rising indices.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        let mut terms = TermList::default();
        let mut run = 0..0;
        for index in indices {
            if index != run.end {
                terms.copy(&self.terms, std::mem::replace(&mut run, index..index));
            }
            run.end += 1;
        }
        terms.copy(&self.terms, run);
        Self::from_sorted(&self.variables, terms)
    }

    pub fn scale(&self, factor: &Rational) -> Result<Self> {
        self.mul(&Self::constant(factor))
    }

    /// The number, with the sign of the first term, that leaves coprime integer coefficients.
    pub fn content(&self) -> Rational {
        let (mut of_short, mut of_others) = (0u64, Rational::ZERO);
        for index in 0..self.len() {
            match self.terms.inline_coefficient(index) {
                Some(_) if of_short == 1 => {}
                Some(short) => of_short = dashu_base::Gcd::gcd(of_short, short.unsigned_abs()),
                None => {
                    let own = self.coefficient(index);
                    if !own.is_integer() || (of_short != 1 && !of_others.is_one()) {
                        of_others = of_others.gcd(&own);
                    }
                }
            }
        }
        let size = of_others.gcd(&(of_short as i64).into());
        if !self.is_zero() && self.coefficient(0).is_negative() { -&size } else { size }
    }

    /// The coefficients of the powers of one variable, by falling exponent.
    pub fn coefficients_in(&self, variable: u32) -> Result<Vec<(i32, Self)>> {
        let mut parts = std::collections::BTreeMap::<i32, TermList>::new();
        for index in 0..self.len() {
            let monomial = self.monomial(index);
            let others = monomial.filter(|power| power.variable != variable);
            parts.entry(monomial.exponent_of(variable)).or_default().push_like(others, &self.terms, index);
        }
        let finish = |(exponent, terms)| Ok((exponent, Self::from_sorted(&self.variables, terms)?));
        parts.into_iter().rev().map(finish).collect()
    }

    /// The coefficient of the highest power of one variable.
    fn leading_coefficient(&self, variable: u32) -> Result<Self> {
        let (degree, mut terms) = (self.exponent_ranges()[variable as usize].1, TermList::default());
        for index in (0..self.len()).filter(|&index| self.monomial(index).exponent_of(variable) == degree) {
            terms.push_like(self.monomial(index).filter(|power| power.variable != variable), &self.terms, index);
        }
        Self::from_sorted(&self.variables, terms)
    }

    pub fn degree_in(&self, tag: &V) -> usize {
        self.variable_of(tag).map_or(0, |variable| self.exponent_ranges()[variable as usize].1 as usize)
    }

    pub(crate) fn renamed<'a>(&'a self, index: usize, renaming: &'a [u32]) -> impl Iterator<Item = Power> + 'a {
        self.terms.renamed(index, renaming)
    }

    /// The same terms under other tags, which must be in the same order.
    fn retagged<W>(&self, variables: Vec<W>) -> Poly<W> {
        Poly { variables, terms: self.terms.clone() }
    }
}

impl Poly {
    /// With the tags that its own are the numbers of.
    fn tagged_from<W: Clone>(&self, tags: &[W]) -> Poly<W> {
        self.retagged(self.variables.iter().map(|&number| tags[number as usize].clone()).collect())
    }
}

/// The sorted variables of all the polynomials, and where the variables of each lie among them.
pub(crate) fn unite<V: Variable>(polys: &[&Poly<V>]) -> (Vec<V>, Vec<Renaming>) {
    let all = polys.iter().flat_map(|poly| &poly.variables);
    if polys.iter().map(|poly| poly.variables.len()).sum::<usize>() <= 24 {
        let mut variables: Vec<V> = Vec::new();
        for variable in all {
            if !variables.contains(variable) {
                variables.push(variable.clone());
            }
        }
        variables.sort();
        let place = |variable| variables.iter().take_while(|other| *other != variable).count() as u32;
        let renamings = polys.iter().map(|poly| poly.variables.iter().map(place).collect()).collect();
        return (variables, renamings);
    }
    let mut places = hashbrown::HashMap::new();
    let mut variables: Vec<V> = all.filter(|variable| places.insert(*variable, 0).is_none()).cloned().collect();
    variables.sort();
    for (place, variable) in variables.iter().enumerate() {
        if let Some(entry) = places.get_mut(variable) {
            *entry = place as u32;
        }
    }
    let renaming = |poly: &&Poly<V>| poly.variables.iter().map(|variable| places[variable]).collect();
    (variables, polys.iter().map(renaming).collect())
}
