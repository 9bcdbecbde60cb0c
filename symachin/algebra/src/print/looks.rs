//! Keeps different names from being typeset alike, as `x1` and `x_1` or `alpha` and `α` would be.

use hashbrown::{HashMap, HashSet};

use super::{Math, Printed};
use crate::expr::{Array, Atom, Function, Name};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Named {
    Symbol(Name),
    Function(Function),
}

/// The first name to be set in some way keeps that look, and a later one is shown as it is spelt.
#[derive(Default)]
pub struct Looks {
    /// By the LaTeX of the look, and whether it is a function's.
    owners: HashMap<(String, bool), Named>,
    functions: HashSet<Name>,
}

impl Looks {
    /// Notes a name that a reader may take for a function if a bracket follows it.
    pub fn note_function(&mut self, name: &Name) {
        self.functions.insert(name.clone());
    }

    pub(super) fn note_functions_of<T: Printed>(&mut self, value: &Array<T>) {
        for call in value.scalars().into_iter().flat_map(|entry| entry.expr().all_atoms()).filter_map(Atom::as_call) {
            self.note_function(&call.name().into());
        }
    }

    pub(super) fn is_function(&self, name: &Name) -> bool {
        self.functions.contains(name)
    }

    pub(super) fn claim(&mut self, named: Named, spelling: &str, usual: Math) -> Math {
        let is_function = matches!(named, Named::Function(_));
        let mut is_free =
            |look: &Math| *self.owners.entry((look.to_latex(), is_function)).or_insert_with(|| named.clone()) == named;
        [usual, Math::Italic(spelling.into())]
            .into_iter()
            .find(&mut is_free)
            .unwrap_or(Math::Upright(format!("“{spelling}”")))
    }
}
