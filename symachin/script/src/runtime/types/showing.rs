//! `type NAME;`

use symachin_algebra::expr::{Array, Atom, Expr, Kind};
use symachin_algebra::shape::{self};

use crate::error::{ErrorKind, Result, counted};
use crate::runtime::Runtime;
use crate::runtime::functions::Callable;
use crate::source::Place;
use crate::syntax::Subject;
use crate::value::{Defined, Definition, Scope};

impl Runtime {
    pub fn show_type(&mut self, subject: &Subject) -> Result<()> {
        self.statement(|runtime, scope| {
            let (had_units, place) = (runtime.has_units(), runtime.source.place(runtime.span));
            runtime.start_units(&place)?;
            let known_dimensions = runtime.dimension_mark();
            let text = runtime.type_text(subject, &place, scope);
            runtime.forget_dimensions(known_dimensions);
            runtime.units = runtime.units.take().filter(|_| had_units);
            runtime.emit(&text?)
        })
    }

    fn type_text(&mut self, subject: &Subject, place: &Place, scope: &Scope<'_>) -> Result<String> {
        let name = &subject.word().name;
        let (title, value) = match subject {
            Subject::Label(_) if self.labelled_rule(name).is_ok() => return Ok(format!("${name} :: a rule")),
            Subject::Label(_) => (format!("${name}"), self.labelled_expr(name)?.for_dimensions()),
            Subject::Name(_) => (name.to_string(), self.named(name, scope)?),
        };
        if let Some(declared) = scope.declarations.types.get(title.as_str()).or(scope.declarations.type_names.get(name))
        {
            return Ok(format!("{title} :: {}", declared.scheme.text));
        }
        let of_value = value.as_scalar().and_then(Expr::content::<Defined>).map(|own| own.parameters.len());
        let of_name = scope
            .declarations
            .functions
            .get(name)
            .filter(|_| matches!(subject, Subject::Name(_)))
            .and_then(Definition::arity);
        let mut names = Vec::new();
        let text = match of_value.or(of_name) {
            None => self.dimensions_text(&value, &mut names, place)?,
            Some(arity) => {
                let function =
                    if of_value.is_some() { self.as_callable(&value, scope.declarations.home, scope) } else { None };
                let specimens = Vec::from_iter((0..arity).map(|_| Array::Scalar(self.made_up("an argument"))));
                let result = self.trial_call(
                    &function.unwrap_or(Callable::Named(name.clone(), scope.declarations.home)),
                    &specimens,
                    scope,
                );
                let Some(result) =
                    result.or_else(|error| if error.kind() == ErrorKind::Shape { Ok(None) } else { Err(error) })?
                else {
                    return Ok(format!(
                        "{title} :: a function of {}; a type is inferred only where these can be any numbers",
                        counted(arity, "argument")
                    ));
                };
                let parameters = specimens
                    .iter()
                    .map(|own| self.dimensions_text(own, &mut names, place))
                    .collect::<Result<Vec<_>>>()?;
                format!(
                    "({}) -> {}",
                    parameters.join(", "),
                    self.dimensions_text(&shape::for_dimensions(&result), &mut names, place)?
                )
            }
        };
        let variables = Vec::from_iter((0..names.len()).map(variable_name)).join(", ");
        Ok(if names.is_empty() {
            format!("{title} :: {text}")
        } else {
            format!("{title} :: for_unit {variables}: {text}")
        })
    }

    /// `free` gathers the dimensions that are open, which get names.
    fn dimensions_text(&mut self, value: &Array, free: &mut Vec<Atom>, place: &Place) -> Result<String> {
        let entry = match value {
            Array::Scalar(entry) => entry,
            Array::List(list) => {
                let mut items = list
                    .items()
                    .iter()
                    .map(|item| self.dimensions_text(item, free, place))
                    .collect::<Result<Vec<_>>>()?;
                let is_uniform = !items.is_empty() && items.iter().all(|own| *own == items[0]);
                return Ok(if is_uniform {
                    format!("List({})", items.remove(0))
                } else {
                    format!("[{}]", items.join(", "))
                });
            }
        };
        if let Some(object) = entry.as_object() {
            return Ok(object.class.noun().into());
        }
        if let Some(named) = self.dimension_text(entry, place)?.filter(|text| !text.starts_with("a pure")) {
            return Ok(named);
        }
        let dimension = self.known_dimension(entry, place)?;
        let mut product = dimension.units()?;
        for (unknown, exponent) in dimension.powers_of_unknowns() {
            free.extend((!free.contains(unknown)).then(|| unknown.clone()));
            let name = variable_name(free.iter().position(|own| own == unknown).unwrap_or(0));
            product = product.mul(&Expr::symbol(&name).pow(&exponent.clone().into())?)?;
        }
        Ok(product.to_string())
    }
}

fn variable_name(number: usize) -> String {
    ["u", "v", "w"].get(number).map_or_else(|| format!("u{number}"), |name| (*name).into())
}

pub(super) fn is_made_up(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Symbol(name) | Kind::Unit { name, .. } if name.ends_with(')'))
}
