//! The functions, operators, units and index sets that a script has declared.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::calculus::Derivatives;
use symachin_algebra::expr::{Array, Class, Expr, IndexSet, Name, Object};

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
    pub notations: symachin_algebra::print::Notations,
    /// How `eval ... in` shows the units that have a text.
    pub unit_texts: HashMap<Name, Name>,
    /// Of functions, and of labels, which are known here by `$` and their names.
    pub types: HashMap<Name, Arc<DeclaredType>>,
    pub type_names: HashMap<Name, Arc<DeclaredType>>,
    pub home: Home,
    /// In a module, what stands before the names of its unknown functions, operators, base units and index sets.
    pub prefix: String,
    /// The names that unknown functions have in expressions, where these differ.
    pub full_names: HashMap<Name, Name>,
}

/// The script or the module whose declarations give names their meaning.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Home(u64);

impl Home {
    /// Of a module.
    pub fn new() -> Self {
        Self(new_identity())
    }
}

pub(super) fn new_identity() -> u64 {
    static LAST: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
    LAST.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1
}

pub struct DeclaredType {
    pub scheme: Arc<crate::syntax::Scheme>,
    pub closure: Closure,
    pub place: crate::source::Place,
}

#[derive(Clone)]
pub enum Code {
    Expression(Arc<Node>),
    Statements(Arc<[crate::syntax::Statement]>),
}

#[derive(Clone)]
pub enum Definition {
    /// With this many arguments. It may be known by its derivatives.
    Unknown(usize),
    Operator(usize),
    /// Declared by the left side of a replacement.
    OfRule,
    /// It stands for any function of its declared type, while another type is checked.
    Specimen(usize),
    Defined(Arc<Defined>),
    /// Its declaration failed, or must wait for the run.
    Unavailable(Error),
}

/// A function with a body.
pub struct Defined {
    pub(crate) parameters: Vec<Name>,
    pub(crate) held: Vec<usize>,
    pub(crate) body: Code,
    /// From its `///` comments.
    pub(crate) summary: String,
    pub(crate) closure: Closure,
    pub(crate) is_recursive: bool,
}

impl Defined {
    pub(crate) fn body_text(&self) -> String {
        if let Code::Expression(body) = &self.body { body.to_string() } else { "do ... end".into() }
    }

    /// As a value, which equals only itself.
    pub(crate) fn into_expr(self) -> Expr {
        let text =
            format!("|{}| {}", Vec::from_iter(self.parameters.iter().map(Name::written)).join(", "), self.body_text());
        Object { class: Class::Function, text: text.as_str().into(), identity: new_identity(), content: Arc::new(self) }
            .into()
    }
}

impl Definition {
    pub fn arity(&self) -> Option<usize> {
        match self {
            Self::Unknown(arity) | Self::Operator(arity) | Self::Specimen(arity) => Some(*arity),
            Self::Defined(defined) => Some(defined.parameters.len()),
            Self::OfRule | Self::Unavailable(_) => None,
        }
    }
}

impl Declarations {
    pub fn declare(&mut self, name: &Name, definition: Definition) {
        self.has_had_operator_functions |= matches!(definition, Definition::Operator(_));
        let full = self.prefixed(name);
        self.derivatives.forget(&full);
        self.full_names.remove(name);
        if full != *name {
            self.full_names.insert(name.clone(), full.clone());
            self.functions.insert(full, definition.clone());
        }
        self.functions.insert(name.clone(), definition);
    }

    /// For something that is declared here.
    pub fn prefixed(&self, name: &Name) -> Name {
        if name.starts_with(&self.prefix) { name.clone() } else { format!("{}{name}", self.prefix).as_str().into() }
    }

    /// The name that a function has in expressions.
    pub fn full_name<'a>(&'a self, name: &'a Name) -> &'a Name {
        if self.full_names.is_empty() { name } else { self.full_names.get(name).unwrap_or(name) }
    }
}
