//! Types as they are written.

use symachin_algebra::expr::Name;

use super::{Node, Word};

/// A type for all units and index sets of some names.
pub struct Scheme {
    /// One such as `P!u` is a unit for each key of `P`.
    pub units: Vec<Word>,
    pub indices: Vec<Word>,
    pub body: Type,
    pub text: Name,
}

#[derive(Clone)]
pub enum Type {
    /// Each side is a unit, a vector of units, or an index set, or a product of these.
    Quantity {
        rows: Node,
        per_columns: Option<Node>,
    },
    List(Box<Type>),
    Function(Vec<Type>, Box<Type>),
}

/// What a type is declared for.
#[derive(Clone)]
pub enum Subject {
    /// A symbol or a function.
    Name(Word),
    Label(Word),
}

impl Type {
    pub fn nodes(&self) -> Vec<&Node> {
        match self {
            Self::Quantity { rows, per_columns } => [rows].into_iter().chain(per_columns).collect(),
            Self::List(item) => item.nodes(),
            Self::Function(parameters, result) => parameters.iter().chain([&**result]).flat_map(Self::nodes).collect(),
        }
    }
}

impl Subject {
    pub fn word(&self) -> &Word {
        match self {
            Self::Name(word) | Self::Label(word) => word,
        }
    }
}
