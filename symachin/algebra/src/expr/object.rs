//! What is no number, but may stand where one does: in a list, as an argument, or as the value of a wildcard.

use std::any::Any;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Atom, Expr, Kind, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// How a number is shown. It is in no value.
    Decimal,
    Text,
    Tree,
    Function,
    Rule,
}

/// Objects of one class, text and identity are the same, whatever their contents.
#[derive(Clone)]
pub struct Object {
    pub class: Class,
    pub text: Name,
    pub identity: u64,
    pub content: Arc<dyn Any + Send + Sync>,
}

impl Class {
    /// As a message names it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Decimal => "a number",
            Self::Text => "a text",
            Self::Tree => "a held expression",
            Self::Function => "a function",
            Self::Rule => "a rule",
        }
    }
}

impl Object {
    /// One that is nothing but its text.
    pub fn plain(class: Class, text: &str) -> Self {
        Self { class, text: text.into(), identity: 0, content: Arc::new(()) }
    }

    fn key(&self) -> (Class, &Name, u64) {
        (self.class, &self.text, self.identity)
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Object {}

impl Hash for Object {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Ord for Object {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Object {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Object> for Expr {
    fn from(object: Object) -> Self {
        Self::from_atom(Atom::named(Kind::Object(object)))
    }
}

impl Atom {
    pub fn as_object(&self) -> Option<&Object> {
        if let Kind::Object(object) = self.kind() { Some(object) } else { None }
    }
}

impl Expr {
    /// Objects come first among atoms, and arithmetic refuses them, so one that is there is all there is.
    pub fn as_object(&self) -> Option<&Object> {
        self.atoms().first()?.as_object()
    }

    /// What an object of this type holds.
    pub fn content<T: Any>(&self) -> Option<&T> {
        self.as_object()?.content.downcast_ref()
    }

    /// A text, or the name of a symbol, which is how a quoted word is read.
    pub fn as_text(&self) -> Option<&Name> {
        let of_object = self.as_object().filter(|own| own.class == Class::Text).map(|own| &own.text);
        of_object.or_else(|| self.as_factor()?.as_symbol())
    }

    pub fn text(text: &str) -> Self {
        Object::plain(Class::Text, text).into()
    }
}
