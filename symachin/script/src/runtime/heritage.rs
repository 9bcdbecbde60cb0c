//! Values that come from another context or go to one, with the declarations that they need.

use std::collections::BTreeSet;
use std::sync::Arc;

use symachin_algebra::expr::{self as algebra, Array, Atom, Function, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::Shaped;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::value::{Binding, Expr, Heritage, Rule, Value};

fn unite(names: &mut Arc<BTreeSet<Name>>, others: &Arc<BTreeSet<Name>>) {
    if names.is_empty() {
        *names = others.clone();
    } else if !Arc::ptr_eq(names, others) && !others.is_subset(names) {
        Arc::make_mut(names).extend(others.iter().cloned());
    }
}

fn function_names(atom: &Atom) -> impl Iterator<Item = &Name> {
    let calls = atom.as_call().into_iter().flat_map(|call| call.hidden_calls().into_iter().chain([call]));
    calls.filter_map(|call| if let Function::User(name) = &call.function { Some(name) } else { None })
}

impl Runtime {
    /// Takes on what a value from another context needs.
    pub(crate) fn admit(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Expr(expr) => {
                self.inherit(expr.heritage.as_deref())?;
                self.statement(|runtime, scope| {
                    runtime.admit_units(&expr.for_dimensions(), scope.source.place(runtime.span))
                })?;
            }
            Value::Rule(rule) => {
                self.inherit(rule.heritage.as_deref())?;
                self.adopt(rule);
            }
        }
        Ok(())
    }

    /// Derivatives that are declared here stay as they are.
    pub(crate) fn inherit(&mut self, heritage: Option<&Heritage>) -> Result<()> {
        let Some(heritage) = heritage else { return Ok(()) };
        self.statement(|runtime, scope| {
            unite(&mut runtime.inherited.units, &heritage.units);
            unite(&mut runtime.inherited.operators, &heritage.operators);
            runtime.inherited.operator_functions.extend(heritage.operator_functions.iter().cloned());
            if !heritage.derivatives.is_empty() {
                runtime.declarations_mut().derivatives.adopt_all(&heritage.derivatives);
            }
            for (unknown, dimension) in &heritage.dimensions {
                let known = runtime.inherited.dimensions.entry(unknown.clone()).or_insert_with(|| dimension.clone());
                if known != dimension {
                    let (name, first, second) = (unknown.brief(), known.units()?, dimension.units()?);
                    let message = format!("`{name}` has the dimension {first} in one value, and {second} in another");
                    return Err(Error::new(ErrorKind::Dimension, message));
                }
            }
            if runtime.declares_units() { runtime.adopt_dimensions(&scope.source.place(runtime.span)) } else { Ok(()) }
        })
    }

    pub fn handed_out(&self, value: &Expr) -> Expr {
        let mut value = value.clone();
        if self.has_anything_to_hand_on() {
            let parts: Vec<_> = value.shaped().scalars().into_iter().flat_map(Shaped::ingredients).collect();
            value.heritage = self.heritage_of(&Vec::from_iter(&parts));
        }
        value
    }

    pub fn rule_handed_out(&self, rule: &Rule) -> Rule {
        Rule { heritage: self.heritage_of(&Vec::from_iter(rule.sides())), ..rule.clone() }
    }

    /// Readies the values of all labels to be read from outside.
    pub fn hand_out_labels(&mut self) {
        if !self.has_anything_to_hand_on() {
            return;
        }
        let mut labels = std::mem::take(&mut self.labels);
        for binding in labels.values_mut() {
            match binding {
                Binding::Known(Value::Expr(expr)) => *expr = self.handed_out(expr),
                Binding::Known(Value::Rule(rule)) => *rule = self.rule_handed_out(rule),
                Binding::Unknown(..) => {}
            }
        }
        self.labels = labels;
    }

    fn has_anything_to_hand_on(&self) -> bool {
        self.names_may_clash()
            || self.has_units()
            || !self.inherited.is_empty()
            || !self.declarations.derivatives.is_empty()
    }

    fn heritage_of(&self, exprs: &[&algebra::Expr]) -> Option<Arc<Heritage>> {
        if !self.has_anything_to_hand_on() {
            return None;
        }
        let mut heritage = Heritage::default();
        let mut atoms: Vec<&Atom> = exprs.iter().flat_map(|expr| expr.all_atoms()).collect();
        let (known, mut next) = (&self.declarations.derivatives, 0);
        while let Some(&atom) = atoms.get(next) {
            for function in Vec::from_iter(function_names(atom).filter(|name| !heritage.derivatives.knows(name))) {
                heritage.derivatives.adopt(function, known);
                atoms.extend(known.of(function).iter().flat_map(algebra::Expr::all_atoms));
            }
            next += 1;
        }
        heritage.dimensions = self.dimensions_to_hand_on(&atoms);
        if !heritage.dimensions.is_empty() || atoms.iter().any(|atom| atom.is_unit()) {
            heritage.units = self.names_of(&self.inherited.units, false);
        }
        if atoms.iter().any(|atom| atom.is_ordered()) {
            heritage.operators = self.names_of(&self.inherited.operators, true);
            let called = atoms.iter().filter_map(|atom| match &atom.as_call()?.function {
                Function::Operator(name) => Some(name.clone()),
                _ => None,
            });
            heritage.operator_functions = called.collect();
        }
        (!heritage.is_empty()).then(|| Arc::new(heritage))
    }

    /// Those that are inherited, and the operators or else the units that are declared here.
    fn names_of(&self, inherited: &Arc<BTreeSet<Name>>, of_operators: bool) -> Arc<BTreeSet<Name>> {
        let is_operator = |value: &Array| value.as_scalar().is_some_and(algebra::Expr::has_operators);
        let declared = self.declarations.names.iter().filter(|(_, value)| is_operator(value) == of_operators);
        let mut names = inherited.clone();
        unite(&mut names, &Arc::new(declared.map(|(name, _)| name.clone()).collect()));
        names
    }
}
