//! The kernel: Laurent polynomials over the rationals, in atoms whose meaning it does not know.

mod collector;
mod divide;
mod gcd;
mod monomial;
mod power;
mod product;
mod sum;
mod terms;
#[cfg(test)]
mod testing;

pub use collector::Collector;
pub use monomial::{Monomial, Power, checked_exponent};
pub(crate) use power::binomial;
pub use terms::Terms;

use smallvec::SmallVec;

use crate::atom::Atom;
use crate::error::Result;
use crate::meter;
use crate::number::Rational;

/// Atoms are in their own order and all occur; terms fall lexicographically.
/// So the stored form depends on the value alone.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly {
    atoms: Vec<Atom>,
    terms: Terms,
}

/// For each variable of an operand, its number among the atoms of a result.
type Renaming = SmallVec<[u32; 8]>;

impl Poly {
    pub fn constant(number: &Rational) -> Self {
        let mut terms = Terms::default();
        terms.push([], number);
        Self { atoms: Vec::new(), terms }
    }

    /// The exponent must not be 0.
    pub fn atom_power(atom: Atom, exponent: i32) -> Self {
        let mut terms = Terms::default();
        terms.push([Power { variable: 0, exponent }], &Rational::ONE);
        Self { atoms: vec![atom], terms }
    }

    /// From sorted atoms, of which some may not occur, and terms already in order.
    pub fn from_sorted(atoms: &[Atom], terms: Terms) -> Result<Self> {
        terms.check()?;
        meter::spend(30 + terms.weight())?;
        // With far more atoms than terms, as in one part of a large sum, a flag per atom costs too much.
        let used: Vec<u32> = if atoms.len() > 8 * terms.monomials.len() {
            let mut used: Vec<u32> = Monomial(&terms.monomials).map(|power| power.variable).collect();
            used.sort_unstable();
            used.dedup();
            used
        } else {
            let mut seen: SmallVec<[bool; 32]> = smallvec::smallvec![false; atoms.len()];
            let mut missing = atoms.len();
            let mut powers = Monomial(&terms.monomials);
            while missing > 0
                && let Some(power) = powers.next()
            {
                missing -= usize::from(!std::mem::replace(&mut seen[power.variable as usize], true));
            }
            if missing == 0 {
                return Ok(Self { atoms: atoms.to_vec(), terms });
            }
            (0..atoms.len() as u32).filter(|&variable| seen[variable as usize]).collect()
        };
        let mut renumbered = Terms::default();
        for index in 0..terms.len() {
            let renumber = |power: Power| Power {
                variable: used.partition_point(|&variable| variable < power.variable) as u32,
                ..power
            };
            renumbered.push_like(terms.monomial(index).map(renumber), &terms, index);
        }
        let atoms = used.iter().map(|&variable| atoms[variable as usize].clone()).collect();
        Ok(Self { atoms, terms: renumbered })
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.len() == 0
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn monomial(&self, index: usize) -> Monomial<'_> {
        self.terms.monomial(index)
    }

    pub fn coefficient(&self, index: usize) -> Rational {
        self.terms.coefficient(index)
    }

    pub fn variable_of(&self, atom: &Atom) -> Option<u32> {
        let found = if self.atoms.len() < 32 {
            self.atoms.iter().position(|other| other == atom)
        } else {
            self.atoms.binary_search(atom).ok()
        };
        found.map(|variable| variable as u32)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.atoms.is_empty().then(|| if self.is_zero() { Rational::ZERO } else { self.coefficient(0) })
    }

    /// The lowest and highest exponent of each variable, over all terms.
    pub fn exponent_ranges(&self) -> Vec<(i32, i32)> {
        let mut ranges = vec![(i32::MAX, i32::MIN, 0); self.atoms.len()];
        for power in Monomial(&self.terms.monomials) {
            let (low, high, count) = &mut ranges[power.variable as usize];
            (*low, *high) = (power.exponent.min(*low), power.exponent.max(*high));
            *count += 1;
        }
        let with_absences = |(low, high, count): (i32, i32, usize)| {
            if count < self.len() { (low.min(0), high.max(0)) } else { (low, high) }
        };
        ranges.into_iter().map(with_absences).collect()
    }

    /// The terms at the given rising indices.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        let mut terms = Terms::default();
        let mut run = 0..0;
        for index in indices {
            if index != run.end {
                terms.copy(&self.terms, std::mem::replace(&mut run, index..index));
            }
            run.end += 1;
        }
        terms.copy(&self.terms, run);
        Self::from_sorted(&self.atoms, terms)
    }

    pub fn scale(&self, factor: &Rational) -> Result<Self> {
        self.mul(&Self::constant(factor))
    }

    /// The number, with the sign of the first term, that leaves coprime integer coefficients.
    pub fn content(&self) -> Rational {
        let size = (0..self.len()).fold(Rational::ZERO, |gcd, index| gcd.gcd(&self.coefficient(index)));
        if !self.is_zero() && self.coefficient(0).is_negative() { -&size } else { size }
    }

    /// The coefficients of the powers of one variable, by falling exponent.
    pub fn coefficients_in(&self, variable: u32) -> Result<Vec<(i32, Self)>> {
        let mut parts = std::collections::BTreeMap::<i32, Terms>::new();
        for index in 0..self.len() {
            let monomial = self.monomial(index);
            let others = monomial.filter(|power| power.variable != variable);
            parts.entry(monomial.exponent_of(variable)).or_default().push_like(others, &self.terms, index);
        }
        let finish = |(exponent, terms)| Ok((exponent, Self::from_sorted(&self.atoms, terms)?));
        parts.into_iter().rev().map(finish).collect()
    }

    fn renamed<'a>(&'a self, index: usize, renaming: &'a [u32]) -> impl Iterator<Item = Power> + 'a {
        self.monomial(index).map(|power| Power { variable: renaming[power.variable as usize], ..power })
    }
}

/// The sorted atoms of all the polynomials, and where the variables of each lie among them.
fn unite(polys: &[&Poly]) -> (Vec<Atom>, Vec<Renaming>) {
    let all = polys.iter().flat_map(|poly| &poly.atoms);
    if polys.iter().map(|poly| poly.atoms.len()).sum::<usize>() <= 24 {
        let mut atoms: Vec<Atom> = Vec::new();
        for atom in all {
            if !atoms.contains(atom) {
                atoms.push(atom.clone());
            }
        }
        atoms.sort();
        let place = |atom| atoms.iter().take_while(|other| *other != atom).count() as u32;
        let renamings = polys.iter().map(|poly| poly.atoms.iter().map(place).collect()).collect();
        return (atoms, renamings);
    }
    let mut places = hashbrown::HashMap::new();
    let mut atoms: Vec<Atom> = all.filter(|atom| places.insert(*atom, 0).is_none()).cloned().collect();
    atoms.sort();
    for (place, atom) in atoms.iter().enumerate() {
        if let Some(entry) = places.get_mut(atom) {
            *entry = place as u32;
        }
    }
    let renaming = |poly: &&Poly| poly.atoms.iter().map(|atom| places[atom]).collect();
    (atoms, polys.iter().map(renaming).collect())
}
