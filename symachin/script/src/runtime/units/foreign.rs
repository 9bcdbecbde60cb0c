//! The dimensions that values bring from another context.
//!
//! A context with units of its own takes them on for good. One without checks sums against them, and nothing else,
//! so that a plain number can be given to a symbol there, as it can to an exported function.

use std::collections::BTreeMap;

use symachin_algebra::dimension::Dimension;
use symachin_algebra::expr::{Atom, Expr};

use super::Units;
use crate::error::Result;
use crate::runtime::Runtime;
use crate::source::Place;

impl Runtime {
    pub(in crate::runtime) fn declares_units(&self) -> bool {
        self.declarations.names.values().any(|value| !value.as_scalar().is_some_and(Expr::has_operators))
    }

    pub(in crate::runtime) fn checks_sums(&self) -> bool {
        self.units.is_some() || !self.inherited.dimensions.is_empty()
    }

    pub(in crate::runtime) fn adopt_dimensions(&mut self, place: &Place) -> Result<()> {
        for (unknown, dimension) in self.inherited.dimensions.clone() {
            self.start_units(place)?;
            self.infer(place.clone(), |inference, origin| inference.adopt(&unknown, &dimension, origin))?;
        }
        Ok(())
    }

    /// Runs a check against the inherited dimensions, if they have not been taken on.
    pub(super) fn check_with_inherited(
        &mut self,
        place: &Place,
        check: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.inherited.dimensions.is_empty() || self.declares_units() {
            return Ok(());
        }
        let own = self.units.replace(Units::default());
        let outcome = self.adopt_dimensions(place).and_then(|()| check(self));
        self.units = own;
        outcome
    }

    pub(in crate::runtime) fn dimensions_to_hand_on(&self, atoms: &[&Atom]) -> BTreeMap<Atom, Dimension> {
        // That of a function is filed under another atom than its call, so all go on as soon as there is a call.
        let has_calls = atoms.iter().any(|atom| atom.as_call().is_some());
        let is_needed = |unknown: &Atom| atoms.contains(&unknown) || (has_calls && unknown.as_call().is_some());
        let inherited = self.inherited.dimensions.iter().filter(|(unknown, _)| is_needed(unknown));
        let mut dimensions: BTreeMap<_, _> = inherited.map(|(unknown, own)| (unknown.clone(), own.clone())).collect();
        if let Some(units) = self.units.as_ref().filter(|_| self.declares_units()) {
            dimensions.extend(atoms.iter().flat_map(|atom| units.inference.units_of(atom).unwrap_or_default()));
        }
        dimensions
    }
}
