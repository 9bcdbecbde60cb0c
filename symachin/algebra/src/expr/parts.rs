//! The parts of an expression that depend on a variable, and those that do not.

use std::collections::BTreeMap;

use symachin_kernel::sparse::{Power, TermList};

use super::{Atom, Expr, Kind, Plain, Poly, Result};

impl Expr {
    /// With `value` for `atom`, at every depth.
    pub fn with(&self, atom: &Atom, value: &Self) -> Result<Self> {
        self.replace_atoms(&Plain, |own| (own == atom).then(|| value.clone()))
    }

    /// Each product of the chosen atoms that is in it, with its coefficient.
    pub fn grouped_by(&self, is_chosen: impl Fn(&Atom) -> bool) -> Result<Vec<(Self, Self)>> {
        let chosen = Vec::from_iter(self.atoms().iter().map(is_chosen));
        let mut groups = BTreeMap::<Vec<(u32, i32)>, TermList>::new();
        for index in 0..self.term_count() {
            let part = |side: bool| {
                self.poly().monomial(index).filter(|power| chosen[power.variable as usize] == side).collect::<Vec<_>>()
            };
            let key = part(true).into_iter().map(|power| (power.variable, power.exponent));
            groups.entry(key.collect()).or_default().push_like(part(false), self.poly().terms(), index);
        }
        let expr = |terms: TermList| Ok::<_, super::Error>(Self::from_normal(Poly::from_sorted(self.atoms(), terms)?));
        let group = |(key, terms): (Vec<(u32, i32)>, TermList)| {
            let mut monomial = TermList::default();
            monomial.push(key.into_iter().map(|(variable, exponent)| Power { variable, exponent }), &1.into());
            Ok((expr(monomial)?, expr(terms)?))
        };
        groups.into_iter().map(group).collect()
    }

    /// The atoms at any depth in which this one stands, outer ones first, without itself.
    pub fn atoms_around(&self, inner: &Atom) -> Vec<&Atom> {
        let mut atoms = self.all_atoms();
        atoms.retain(|atom| *atom != inner && atom.contains(inner));
        atoms
    }

    /// The constant and the slope, if it is of the first degree in the atom or free of it.
    pub fn as_linear(&self, atom: &Atom) -> Result<Option<[Self; 2]>> {
        let mut both = [Self::zero(), Self::zero()];
        for (exponent, coefficient) in self.coefficients_in(atom)? {
            match usize::try_from(exponent).ok().and_then(|place| both.get_mut(place)) {
                Some(place) if !coefficient.contains(atom) => *place = coefficient,
                _ => return Ok(None),
            }
        }
        Ok(Some(both))
    }

    pub fn terms(&self) -> impl Iterator<Item = Result<Self>> {
        (0..self.term_count()).map(|index| self.term(index))
    }
}

impl Expr {
    /// Applies a linear operation to the coefficients of `i` and of the operators that are free of the variable.
    pub fn by_real_parts(&self, x: &Atom, operation: &dyn Fn(&Self) -> Result<Self>) -> Result<Self> {
        let is_outside = |atom: &Atom| atom.is_imaginary_unit() || (atom.is_ordered() && !atom.contains(x));
        if !self.atoms().iter().any(is_outside) {
            return operation(self);
        }
        let parts = self.grouped_by(is_outside)?.into_iter().map(|(outside, part)| outside * operation(&part));
        parts.sum::<super::Formula>().value()
    }
}

impl Atom {
    /// Whether it is a rational function of the variable.
    pub fn is_rational_in(&self, x: &Atom) -> bool {
        self == x || matches!(self.kind(), Kind::Sum(sum) if sum.is_rational_in(x)) || !self.contains(x)
    }
}

impl Expr {
    pub fn is_rational_in(&self, x: &Atom) -> bool {
        self.atoms().iter().all(|atom| atom.is_rational_in(x))
    }
}
