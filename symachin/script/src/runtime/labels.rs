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
            let assigned = Expr::with_shape(runtime.value_with_shape(value, scope)?);
            let place = (!assigned.is_known()).then(|| runtime.place(value, scope));
            runtime.bind(label, Value::Expr(assigned))?;
            runtime.put_off.extend(place.map(|place| (label.name.clone(), place)));
            Ok(())
        })
    }

    /// The value of an expression by itself.
    pub fn expression(&mut self, node: &Node) -> Result<Expr> {
        self.statement(|runtime, scope| {
            runtime.value_with_shape(node, scope).map(|value| runtime.handed_out(&Expr::with_shape(value)))
        })
    }

    /// Computes the normal form of a value under the limits, if that has been put off.
    pub fn normal_form_of<'a>(&mut self, value: &'a Expr) -> Result<&'a Array> {
        if value.is_known() { Ok(value.array()?) } else { self.statement(|_, _| Ok(value.array()?)) }
    }

    /// For showing a value that may well be too large to multiply out.
    pub fn normal_form_if_affordable<'a>(&mut self, value: &'a Expr) -> Option<&'a Array> {
        const BUDGET: u64 = 200_000_000;
        if value.is_known() {
            return value.array().ok();
        }
        self.statement(|_, _| {
            Ok(symachin_kernel::meter::if_affordable(BUDGET, || value.array()).and_then(|array| array.ok()))
        })
        .ok()?
    }

    /// Computes all normal forms that have been put off, for the errors that they may hold.
    /// Where they may feed an export, they are left as they are.
    pub fn finish_labels(&mut self) -> Result<()> {
        if !self.exports.is_empty() {
            return Ok(());
        }
        let mut labels: Vec<_> = self.put_off.iter().map(|(name, place)| (name.clone(), place.clone())).collect();
        labels.sort_by_key(|(_, place)| (place.file().to_owned(), place.span.start));
        for (name, place) in labels {
            if let Ok(value) = self.labelled_expr(&name).cloned() {
                self.at(Default::default()).normal_form_of(&value).map_err(|error| error.at_place(&place))?;
            }
        }
        Ok(())
    }

    pub(super) fn normal_form_of_label(&mut self, name: &Name, scope: &Scope<'_>) -> Result<Array> {
        symachin_kernel::meter::spend(15)?;
        let value =
            self.referenced_value(name, scope)?.array().cloned().map_err(|error| match self.put_off.get(name) {
                Some(place) => Error::from(error).related(place.clone(), "while multiplying out this value"),
                None => error.into(),
            })?;
        self.meet(&value).map(|()| value)
    }

    pub fn bind(&mut self, label: &Word, value: Value) -> Result<()> {
        if let Some(expr) = value.as_expr().filter(|_| !self.declarations.types.is_empty()) {
            self.check_assignment(&label.name, expr.shaped())?;
        }
        self.adopt_made_rule(&value);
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
            self.remember(result.clone());
        }
        self.put_off.remove(&label.name);
        self.labels.insert(label.name.clone(), binding);
        Ok(())
    }

    /// Keeps the last result at the prompt.
    pub fn remember(&mut self, result: Expr) {
        if self.options.is_interactive {
            self.labels.insert(PROMPT_LABEL.into(), Binding::Known(Value::Expr(result)));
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

    pub(super) fn value_in<'a>(&'a self, labels: &'a HashMap<Name, Binding>, name: &Name) -> Result<&'a Value> {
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

    pub(super) fn referenced_value<'a>(&'a self, name: &Name, scope: &Scope<'a>) -> Result<&'a Expr> {
        self.expr_in(scope.labels.unwrap_or(&self.labels), name)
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
