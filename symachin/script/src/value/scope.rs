//! What the names in an expression mean where it is evaluated.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::expr::{Array, Expr, Name};
use symachin_algebra::pattern::{Bindings, Pattern};

use super::{Binding, Declarations, Value};
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::Source;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub declarations: &'a Declarations,
    pub source: &'a Arc<Source>,
    /// The labels as they were when a rule or function was defined.
    pub labels: Option<&'a HashMap<Name, Binding>>,
    /// Innermost last.
    pub locals: &'a [Local],
    pub wildcards: Wildcards<'a>,
}

/// A parameter, or the variable of a loop.
#[derive(Clone)]
pub struct Local {
    pub name: Name,
    pub value: Value,
    /// Where it was written, in case it is the name of a function.
    pub home: Option<super::Home>,
}

#[derive(Clone, Copy)]
pub enum Wildcards<'a> {
    None,
    /// In a left side.
    Placeholders(&'a [Name]),
    Bound(&'a [Name], &'a Bindings),
}

/// What an expression that is evaluated later keeps of the place where it was written.
pub struct Closure {
    pub source: Arc<Source>,
    pub labels: HashMap<Name, Binding>,
    pub locals: Vec<Local>,
    pub home: super::Home,
}

impl Local {
    pub fn new(name: &Name, value: impl Into<Value>) -> Self {
        Self { name: name.clone(), value: value.into(), home: None }
    }
}

impl Closure {
    pub fn scope<'a>(&'a self, declarations: &'a Declarations, wildcards: Wildcards<'a>) -> Scope<'a> {
        Scope { declarations, source: &self.source, labels: Some(&self.labels), locals: &self.locals, wildcards }
    }
}

impl Scope<'_> {
    pub fn local(&self, name: &Name) -> Option<&Value> {
        self.locals.iter().rfind(|local| local.name == *name).map(|local| &local.value)
    }

    /// A local that is one expression.
    pub fn local_scalar(&self, name: &Name) -> Option<&Expr> {
        self.local(name)?.array().ok()?.as_scalar()
    }

    pub fn wildcard(&self, name: &Name) -> Result<Array> {
        let number = |names: &[Name]| names.iter().position(|own| own == name);
        let value = match self.wildcards {
            Wildcards::None => None,
            Wildcards::Placeholders(names) => number(names).map(Pattern::wildcard),
            Wildcards::Bound(names, bindings) => number(names).and_then(|number| bindings[number].clone()),
        };
        let captured = || self.local(&format!("?{name}").as_str().into())?.array().ok().cloned();
        value.map(Array::from_argument).or_else(captured).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("the wildcard `?{}` stands outside a replacement", short(name)))
        })
    }
}
