//! The functions, operators, units and index sets that a script has declared.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::calculus::Derivatives;
use symachin_algebra::expr::{Array, IndexSet, Name};

use super::Closure;
use crate::error::Error;
use crate::syntax::Node;

/// Shared with the rules that were defined under them, and copied when they change.
#[derive(Clone, Default)]
pub struct Declarations {
    pub functions: HashMap<Name, Definition>,
    pub derivatives: Derivatives,
    /// The names that are units or operators rather than symbols.
    pub names: HashMap<Name, Array>,
    pub has_had_operator_functions: bool,
    pub index_sets: HashMap<Name, Arc<IndexSet>>,
}

#[derive(Clone)]
pub enum Definition {
    /// With this many arguments. It may be known by its derivatives.
    Unknown(usize),
    Operator(usize),
    /// Declared by the left side of a replacement.
    OfRule,
    Defined(Arc<Defined>),
    /// Its declaration failed, or must wait for the run.
    Unavailable(Error),
}

/// A function with a body.
pub struct Defined {
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Arc<Node>,
    pub(crate) closure: Closure,
    pub(crate) is_recursive: bool,
}

impl Definition {
    pub fn arity(&self) -> Option<usize> {
        match self {
            Self::Unknown(arity) | Self::Operator(arity) => Some(*arity),
            Self::Defined(defined) => Some(defined.parameters.len()),
            Self::OfRule | Self::Unavailable(_) => None,
        }
    }
}

impl Declarations {
    pub fn declare(&mut self, name: &Name, definition: Definition) {
        self.has_had_operator_functions |= matches!(definition, Definition::Operator(_));
        self.derivatives.forget(name);
        self.functions.insert(name.clone(), definition);
    }
}
