//! `export fn`: a formula checked and lowered to numeric code.

use hashbrown::HashSet;
use symachin_algebra::code::{Extent, Input, Obstacle, Precision, Program, Routine};
use symachin_algebra::expr::{Array, Atom, Expr, Kind, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::Place;
use crate::syntax::{Node, NodeKind, Parameter, Word};
use crate::value::Scope;

#[derive(Clone)]
pub struct Export {
    pub routine: std::sync::Arc<Routine>,
    pub place: Place,
}

impl Runtime {
    pub fn export(
        &mut self,
        name: &Word,
        precision: Precision,
        parameters: &[Parameter],
        value: &Node,
        docs: &[&str],
    ) -> Result<()> {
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
            let (inputs, symbols) = runtime.inputs_of(parameters, scope)?;
            let result = runtime.value_with_shape(value, scope)?;
            if result.scalars().into_iter().filter_map(Shaped::known).any(Expr::has_imaginary_unit) {
                let error =
                    Error::new(ErrorKind::Math, "an exported function must be real").help("export `re(E)` and `im(E)`");
                return Err(error.at(scope.source, value.span));
            }
            let extent = Extent::of(&result).map_err(|error| Error::from(error).at(scope.source, value.span))?;
            let program = runtime.lower(&symbols, precision, &result, value, scope)?;
            let mut docs: Vec<String> =
                docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line).to_owned()).collect();
            runtime.describe_units(&symbols, &shape::for_dimensions(&result), &place, &mut docs)?;
            let facts = runtime.facts.about(&Vec::from_iter(symbols.iter().cloned().map(Expr::from_atom))).texts();
            if !facts.is_empty() {
                docs.extend((!docs.is_empty()).then(String::new));
                docs.push(format!("It assumes `{}`.", facts.join("`, `")));
            }
            runtime.exports.retain(|export| export.routine.name != name.name);
            runtime.exports.push(Export {
                routine: Routine { name: name.name.clone(), inputs, docs, extent, program }.into(),
                place,
            });
            Ok(())
        })
    }

    /// The parameters as the function takes them, and all their symbols in order.
    fn inputs_of(&mut self, parameters: &[Parameter], scope: &Scope<'_>) -> Result<(Vec<Input>, Vec<Atom>)> {
        let (mut inputs, mut symbols, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for parameter in parameters {
            let Word { name, span } = parameter.word();
            let (extent, own) = match parameter {
                Parameter::Symbol(word) => (Extent::Scalar, vec![self.symbol(word, scope, "be a parameter")?]),
                Parameter::Array(_) => {
                    self.symbols_of_label(name, scope).map_err(|error| error.at(scope.source, *span))?
                }
            };
            if let Some(again) = own.iter().find(|symbol| !seen.insert((*symbol).clone())) {
                let message = format!("the parameter `{}` is given twice", again.brief());
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, *span));
            }
            inputs.push(Input { name: name.clone(), extent });
            symbols.extend(own);
        }
        Ok((inputs, symbols))
    }

    fn symbols_of_label(&mut self, label: &Name, scope: &Scope<'_>) -> Result<(Extent, Vec<Atom>)> {
        let value = self.normal_form_of_label(label, scope)?;
        let as_symbol = |entry: &Expr| entry.as_atom().filter(|atom| atom.as_symbol().is_some()).cloned();
        let symbols: Option<Vec<Atom>> = value.scalars().into_iter().map(as_symbol).collect();
        Extent::of(&value).ok().zip(symbols).ok_or_else(|| {
            let message = format!(
                "a parameter needs a list or a matrix of symbols, but `${}` is `{}`",
                short(label),
                value.brief()
            );
            Error::new(ErrorKind::Shape, message)
        })
    }

    /// An obstacle is reported where it is written, or else on the label that brings it in.
    fn lower(
        &mut self,
        parameters: &[Atom],
        precision: Precision,
        value: &Array<Shaped>,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Program> {
        let Obstacle { atom, problem } = match Program::new(parameters, &value.scalars(), precision, &|_| None)? {
            Ok(program) => return Ok(program),
            Err(obstacle) => obstacle,
        };
        let first = match atom.kind() {
            Kind::Ordered(word) => &word[0].0,
            _ => &atom,
        };
        let name: Option<Name> = first.as_symbol().cloned().or(first.as_call().map(|call| call.name().into()));
        let brings_it = |node: &&Node| {
            if let NodeKind::Label(label) = &node.kind {
                let value = self.referenced_value(label, scope);
                let holds_it = |entry: &&Shaped| entry.ingredients().iter().any(|part| part.contains(first));
                return value.is_ok_and(|value| value.shaped().scalars().iter().any(holds_it));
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
