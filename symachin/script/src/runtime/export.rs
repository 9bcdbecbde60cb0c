//! `export fn`: a formula checked and lowered to numeric code.

use symachin_algebra::code::{Extent, Program, Routine};
use symachin_algebra::expr::{Array, Atom, Expr, Kind, Name};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::Place;
use crate::syntax::{Node, NodeKind, Word};
use crate::value::Scope;

#[derive(Clone)]
pub struct Export {
    pub routine: std::sync::Arc<Routine>,
    pub place: Place,
}

impl Runtime {
    pub fn export(&mut self, name: &Word, parameters: &[Word], value: &Node, docs: &[&str]) -> Result<()> {
        self.statement(|runtime, scope| {
            let place = runtime.place_of(name.span, scope);
            let is_again = |export: &&Export| {
                export.routine.name == name.name
                    && (export.place.span, export.place.file()) != (place.span, place.file())
            };
            if let Some(earlier) = runtime.exports.iter().find(is_again).filter(|_| !runtime.options.is_interactive) {
                let error = Error::new(ErrorKind::Name, format!("`{}` is exported twice", short(&name.name)));
                return Err(error.at(scope.source, name.span).related(earlier.place.clone(), "the first is here"));
            }
            if runtime.is_in_block() {
                return Err(Error::new(ErrorKind::Syntax, "`export` cannot stand inside a loop or a branch"));
            }
            let symbols = parameters
                .iter()
                .map(|parameter| runtime.symbol(parameter, scope, "be a parameter"))
                .collect::<Result<Vec<_>>>()?;
            let result = runtime.value(value, scope)?;
            let extent = Extent::of(&result).map_err(|error| Error::from(error).at(scope.source, value.span))?;
            let program = runtime.lower(&symbols, &result, value, scope)?;
            let mut docs: Vec<String> =
                docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line).to_owned()).collect();
            runtime.describe_units(&symbols, &result, &place, &mut docs)?;
            let parameters = parameters.iter().map(|parameter| parameter.name.clone()).collect();
            runtime.exports.retain(|export| export.routine.name != name.name);
            runtime.exports.push(Export {
                routine: Routine { name: name.name.clone(), parameters, docs, extent, program }.into(),
                place,
            });
            Ok(())
        })
    }

    /// An obstacle is reported where it is written, or else on the label that brings it in.
    fn lower(&mut self, parameters: &[Atom], value: &Array, node: &Node, scope: &Scope<'_>) -> Result<Program> {
        let outputs = value.scalars();
        let Some((atom, problem)) = Program::obstacle(parameters, &outputs, &|_| false) else {
            return Ok(Program::new(parameters, &outputs, &|_| None)?);
        };
        let first = match atom.kind() {
            Kind::Ordered(word) => &word[0].0,
            _ => atom,
        };
        let name: Option<Name> = first.as_symbol().cloned().or(first.as_call().map(|call| call.name().into()));
        let brings_it = |node: &&Node| {
            if let NodeKind::Label(label) = &node.kind {
                let value = self.referenced_value(label, scope);
                return value.is_ok_and(|value| value.scalars().iter().any(|entry| entry.contains(first)));
            }
            matches!(&node.kind, NodeKind::Name(own) | NodeKind::Call(own, _) if Some(own) == name.as_ref())
        };
        let help = atom.as_symbol().map(|_| "add it to the parameters, or give it a value with `subst`".to_owned());
        Err(Error::new(ErrorKind::Name, problem)
            .maybe_help(help)
            .at(scope.source, node.descendants().find(brings_it).unwrap_or(node).span))
    }

    fn describe_units(
        &mut self,
        parameters: &[Atom],
        result: &Array,
        place: &Place,
        docs: &mut Vec<String>,
    ) -> Result<()> {
        if !self.has_units() {
            return Ok(());
        }
        let mut text =
            |expr: &Expr| Ok::<_, Error>(self.dimension_text(expr, place)?.unwrap_or("not determined".into()));
        docs.extend((!docs.is_empty()).then(String::new));
        docs.extend(["All values are in base units.".to_owned(), String::new()]);
        for parameter in parameters.iter().cloned().map(Expr::from_atom) {
            docs.push(format!("- `{parameter}`: {}", text(&parameter)?));
        }
        let mut results = result
            .scalars()
            .into_iter()
            .map(|entry| if entry.is_zero() { Ok("zero".into()) } else { text(entry) })
            .collect::<Result<Vec<_>>>()?;
        results.truncate(if results.iter().all(|own| *own == results[0]) { 1 } else { results.len() });
        docs.push(format!("- result: {}", results.join("; ")));
        Ok(())
    }
}
