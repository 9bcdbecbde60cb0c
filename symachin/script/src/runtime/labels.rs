//! Labels, and the Rust values that stand behind them in a macro.

use hashbrown::HashMap;
use symachin_algebra::expr::{Array, Name};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, nearest, short};
use crate::syntax::{LabelKind, Node, Word};
use crate::value::{Binding, Expr, Rule, Scope, Value};

/// The label of the last result at the prompt.
const PROMPT_LABEL: &str = "_";

fn wrong_kind(name: &str, found: &Value, needed: LabelKind) -> Error {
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
            runtime.bind(label, Value::from(value))
        })
    }

    /// The value of an expression by itself.
    pub fn expression(&mut self, node: &Node) -> Result<Expr> {
        self.statement(|runtime, scope| runtime.value(node, scope).map(|value| runtime.handed_out(value)))
    }

    pub fn bind(&mut self, label: &Word, value: Value) -> Result<()> {
        self.set_binding(label, Binding::Known(value))
    }

    fn set_binding(&mut self, label: &Word, binding: Binding) -> Result<()> {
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
        if let Binding::Known(Value::Expr(result)) = &binding {
            self.remember(&result.array);
        }
        self.labels.insert(label.name.clone(), binding);
        Ok(())
    }

    /// Keeps the last result at the prompt.
    pub fn remember(&mut self, result: &Array) {
        if self.options.is_interactive {
            self.labels.insert(PROMPT_LABEL.into(), Binding::Known(result.clone().into()));
        }
    }

    /// Marks a label whose statement did not run, so that those that need it give the same reason.
    pub fn give_up(&mut self, label: &Word, kind: Option<LabelKind>, reason: &Error) {
        let kind = self.labels.get(&label.name).map_or(kind, Binding::kind);
        _ = self.set_binding(label, Binding::Unknown(kind, reason.clone().inherited()));
    }

    /// Notes that a statement did not run.
    pub fn note_gap(&mut self) {
        self.has_gaps = true;
    }

    /// Hands over a Rust value, or the reason why there is none.
    pub fn set_input(&mut self, name: &str, value: Result<Value>) {
        let binding = match value.and_then(|value| self.admit(&value).map(|()| value)) {
            Ok(value) => Binding::Known(value),
            Err(reason) => Binding::Unknown(None, reason),
        };
        self.inputs.insert(name.into(), binding);
    }

    pub fn label_names(&self) -> impl Iterator<Item = &Name> {
        self.labels.keys()
    }

    pub fn labelled(&self, name: &Name) -> Result<&Value> {
        self.value_in(&self.labels, name)
    }

    fn value_in<'a>(&'a self, labels: &'a HashMap<Name, Binding>, name: &Name) -> Result<&'a Value> {
        match labels.get(name).or_else(|| self.inputs.get(name)) {
            Some(Binding::Unknown(_, reason)) => Err(reason.clone()),
            Some(Binding::Known(value)) => Ok(value),
            None => {
                let parts = || {
                    labels
                        .keys()
                        .filter(|label| label.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with('.')))
                };
                let help = if self.variables.iter().any(|variable| variable.name == *name) {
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

    pub fn labelled_expr(&self, name: &Name) -> Result<&Expr> {
        self.expr_in(&self.labels, name)
    }

    pub(super) fn referenced_value<'a>(&'a self, name: &Name, scope: &Scope<'a>) -> Result<&'a Array> {
        self.expr_in(scope.labels.unwrap_or(&self.labels), name).map(|expr| &expr.array)
    }

    fn expr_in<'a>(&'a self, labels: &'a HashMap<Name, Binding>, name: &Name) -> Result<&'a Expr> {
        let value = self.value_in(labels, name)?;
        value.as_expr().ok_or_else(|| wrong_kind(name, value, LabelKind::Expr))
    }

    pub fn labelled_rule(&self, name: &Name) -> Result<&Rule> {
        let value = self.labelled(name)?;
        value.as_rule().ok_or_else(|| wrong_kind(name, value, LabelKind::Rule))
    }

    pub(crate) fn referenced_rule(&self, reference: &Word) -> Result<Rule> {
        self.labelled_rule(&reference.name).cloned().map_err(|error| error.at(&self.source, reference.span))
    }
}
