//! Labels, and the Rust values that stand behind them in a macro.

use hashbrown::HashMap;
use symachin_algebra::{Name, Value};

use super::{Runtime, Scope};
use crate::error::{Error, ErrorKind, Result, nearest, short};
use crate::rule::Rule;
use crate::syntax::{LabelKind, Node, Word};

/// The label of the last result at the prompt.
const PROMPT_LABEL: &str = "_";

#[derive(Clone)]
pub enum Binding {
    Expr(crate::Expr),
    Rule(Rule),
    /// The statement that binds it failed, or must wait for the run.
    Unknown(Option<LabelKind>, Error),
}

impl From<Value> for Binding {
    fn from(value: Value) -> Self {
        Self::Expr(crate::Expr(value))
    }
}

impl Binding {
    fn kind(&self) -> Option<LabelKind> {
        match self {
            Self::Expr(_) => Some(LabelKind::Expr),
            Self::Rule(_) => Some(LabelKind::Rule),
            Self::Unknown(kind, _) => *kind,
        }
    }
}

impl LabelKind {
    fn noun(self) -> &'static str {
        if self == Self::Expr { "an expression" } else { "a rule" }
    }
}

fn wrong_kind(name: &str, found: LabelKind, needed: LabelKind) -> Error {
    let (name, found) = (short(name), found.noun());
    let error =
        Error::new(ErrorKind::Name, format!("the label `{name}` is {found}, but {} is needed here", needed.noun()));
    error
        .maybe_help((needed == LabelKind::Expr).then(|| format!("a rule is used as in `[result] apply ${name} to x;`")))
}

impl Runtime {
    pub fn assign(&mut self, label: &Word, value: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            let value = runtime.value(value, scope)?;
            runtime.bind(label, Binding::from(value))
        })
    }

    /// The value of an expression by itself.
    pub fn expression(&mut self, node: &Node) -> Result<crate::Expr> {
        self.statement(|runtime, scope| runtime.value(node, scope).map(crate::Expr))
    }

    pub fn bind(&mut self, label: &Word, binding: Binding) -> Result<()> {
        match (self.labels.get(&label.name).map(Binding::kind), binding.kind()) {
            (Some(Some(old)), Some(new)) if old != new => {
                let message = format!(
                    "the label `{}` is already {}, so it cannot name {}",
                    short(&label.name),
                    old.noun(),
                    new.noun()
                );
                return Err(Error::new(ErrorKind::Name, message)
                    .help("choose another name")
                    .at(&self.source, label.span));
            }
            (None, _) => self.frames.last_mut().into_iter().for_each(|frame| frame.labels.push(label.name.clone())),
            _ => {}
        }
        if let Binding::Expr(result) = &binding {
            self.remember(&result.0);
        }
        self.labels.insert(label.name.clone(), binding);
        Ok(())
    }

    /// Keeps the last result at the prompt.
    pub fn remember(&mut self, result: &Value) {
        if self.options.is_interactive {
            self.labels.insert(PROMPT_LABEL.into(), result.clone().into());
        }
    }

    /// Marks a label whose statement did not run, so that those that need it give the same reason.
    pub fn give_up(&mut self, label: &Word, kind: Option<LabelKind>, reason: &Error) {
        let kind = self.labels.get(&label.name).map_or(kind, Binding::kind);
        _ = self.bind(label, Binding::Unknown(kind, reason.clone().inherited()));
    }

    /// Notes that a statement did not run.
    pub fn note_gap(&mut self) {
        self.has_gaps = true;
    }

    pub fn set_input(&mut self, name: &str, binding: Binding) {
        let admitted = self.admit(&binding).map_or_else(|error| Binding::Unknown(None, error), |()| binding);
        self.inputs.insert(name.into(), admitted);
    }

    /// Takes on what a value from another context needs: a check of its units, or the functions of its rule.
    pub(crate) fn admit(&mut self, binding: &Binding) -> Result<()> {
        match binding {
            Binding::Expr(crate::Expr(value)) => {
                self.statement(|runtime, scope| runtime.admit_units(value, scope.source.place(runtime.span)))
            }
            Binding::Rule(rule) => {
                self.adopt(rule);
                Ok(())
            }
            Binding::Unknown(..) => Ok(()),
        }
    }

    pub fn label_names(&self) -> impl Iterator<Item = &Name> {
        self.labels.keys()
    }

    pub fn binding(&self, name: &Name) -> Result<&Binding> {
        self.binding_in(&self.labels, name)
    }

    fn binding_in<'a>(&'a self, labels: &'a HashMap<Name, Binding>, name: &Name) -> Result<&'a Binding> {
        match labels.get(name).or_else(|| self.inputs.get(name)) {
            Some(Binding::Unknown(_, reason)) => Err(reason.clone()),
            Some(binding) => Ok(binding),
            None => {
                let parts = || {
                    labels
                        .keys()
                        .filter(|label| label.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with('.')))
                };
                let help = if self.variables.iter().any(|variable| variable.0 == *name) {
                    Some(format!("the variable of a loop is a plain name: `{}`", short(name)))
                } else {
                    let meant =
                        parts().min().map(Name::as_str).or_else(|| nearest(name, labels.keys().map(Name::as_str)));
                    meant.map(|meant| format!("did you mean `${}`?", short(meant)))
                };
                Err(Error::new(ErrorKind::Name, format!("unknown label `{}`", short(name))).maybe_help(help))
            }
        }
    }

    pub fn labelled_expr(&self, name: &Name) -> Result<&crate::Expr> {
        self.expr_in(&self.labels, name)
    }

    pub(super) fn referenced_value<'a>(&'a self, name: &Name, scope: &Scope<'a>) -> Result<&'a Value> {
        self.expr_in(scope.labels.unwrap_or(&self.labels), name).map(|expr| &expr.0)
    }

    fn expr_in<'a>(&'a self, labels: &'a HashMap<Name, Binding>, name: &Name) -> Result<&'a crate::Expr> {
        match self.binding_in(labels, name)? {
            Binding::Expr(expr) => Ok(expr),
            _ => Err(wrong_kind(name, LabelKind::Rule, LabelKind::Expr)),
        }
    }

    pub fn labelled_rule(&self, name: &Name) -> Result<&Rule> {
        match self.binding(name)? {
            Binding::Rule(rule) => Ok(rule),
            _ => Err(wrong_kind(name, LabelKind::Expr, LabelKind::Rule)),
        }
    }

    pub(crate) fn referenced_rule(&self, reference: &Word) -> Result<Rule> {
        self.labelled_rule(&reference.name).cloned().map_err(|error| error.at(&self.source, reference.span))
    }
}
