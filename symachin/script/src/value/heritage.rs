//! What a value takes along when it leaves the context that made it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use symachin_algebra::calculus::Derivatives;
use symachin_algebra::dimension::Dimension;
use symachin_algebra::expr::{Atom, Name};

#[derive(Clone, Default)]
pub struct Heritage {
    /// The names of all units there, if the value has units or dimensions.
    pub units: Arc<BTreeSet<Name>>,
    /// The names of all operators there, if the value has one.
    pub operators: Arc<BTreeSet<Name>>,
    pub operator_functions: BTreeSet<Name>,
    /// Of its symbols and unknown functions.
    pub dimensions: BTreeMap<Atom, Dimension>,
    /// Of its functions, and of those that their derivatives call.
    pub derivatives: Derivatives,
}

impl Heritage {
    pub fn is_empty(&self) -> bool {
        !self.has_special_names() && self.dimensions.is_empty() && self.derivatives.is_empty()
    }

    /// Whether any name in it means other than a plain symbol or function.
    pub fn has_special_names(&self) -> bool {
        !self.units.is_empty() || !self.operators.is_empty() || !self.operator_functions.is_empty()
    }
}
