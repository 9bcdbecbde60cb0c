//! `unit` and `declare`.

use symachin_algebra::expr::{Array, Atom, Call, Expr, Kind, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::Shaped;

use crate::error::{Error, ErrorKind, Result, short};
use crate::runtime::Runtime;
use crate::runtime::functions::Argument;
use crate::source::Place;
use crate::syntax::{Node, Word};
use crate::value::{Definition, Scope};

/// Products of these alone keep their plain names in messages: a squared speed is seldom a gray.
const KINEMATIC: [&str; 4] = ["metre", "second", "mole", "candela"];

impl Runtime {
    pub fn unit(&mut self, name: &Word, shown: Option<&Word>, value: Option<&Node>) -> Result<()> {
        self.statement(|runtime, scope| {
            runtime.start_units(&runtime.place_of(name.span, scope))?;
            let unit = match value {
                Some(node) => runtime.scalar(node, scope, "a unit")?,
                None => Expr::from_atom(Atom::named(Kind::Unit {
                    name: scope.declarations.prefixed(&name.name),
                    shown: shown.unwrap_or(name).name.clone(),
                })),
            };
            if unit.term_count() != 1 || !unit.is_constant() || unit.constant_sign() != Some(1) {
                let message = format!("a unit must be a positive number times other units, found `{}`", unit.brief());
                return Err(Error::new(ErrorKind::Dimension, message)
                    .at(scope.source, value.map_or(name.span, |node| node.span)));
            }
            if scope.declarations.names.get(&name.name).is_some_and(|old| old.as_scalar() != Some(&unit)) {
                let message = format!("`{}` is already declared as something else", short(&name.name));
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, name.span));
            }
            let units = runtime.units.get_or_insert_default();
            let is_kinematic = unit
                .atoms()
                .iter()
                .all(|atom| matches!(atom.kind(), Kind::Unit { name, .. } if KINEMATIC.contains(&name.as_str())));
            if !(is_kinematic && scope.source.name == "si.sm") {
                units.names.entry(unit.clone()).or_insert(name.name.clone());
            }
            let is_first = !runtime.declares_units();
            runtime.declarations_mut().unit_texts.extend(shown.map(|shown| (name.name.clone(), shown.name.clone())));
            runtime.declarations_mut().names.insert(name.name.clone(), Array::Scalar(unit));
            if is_first { runtime.adopt_dimensions(&runtime.place_of(name.span, scope)) } else { Ok(()) }
        })
    }

    pub fn declare(&mut self, symbols: &[Word], unit: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            let place = runtime.source.place(runtime.span);
            runtime.start_units(&place)?;
            if let crate::syntax::NodeKind::Name(name) = &unit.kind
                && let Some(named) = scope.declarations.type_names.get(name)
            {
                return runtime.give_type(
                    &Vec::from_iter(symbols.iter().cloned().map(crate::syntax::Subject::Name)),
                    named,
                    scope,
                );
            }
            let value = runtime.scalar(unit, scope, "`declare`")?;
            if let Some(free) = value.symbols().into_iter().find(|symbol| {
                !runtime.units.as_ref().is_some_and(|units| units.inference.is_solved(symbol)) && !symbol.is_constant()
            }) {
                let name = free.brief();
                let meant = crate::error::nearest(&name, scope.declarations.names.keys().map(|name| name.as_str()))
                    .map(|meant| format!("did you mean `{meant}`?"));
                let error =
                    Error::new(ErrorKind::Name, format!("`{name}` is not a unit, nor a symbol of known dimension"));
                return Err(error
                    .help(meant.unwrap_or("units come from `import si;` or `unit name;`".into()))
                    .at(scope.source, unit.span));
            }
            for word in symbols {
                let named = runtime.named(&word.name, scope)?;
                let is_function = matches!(scope.declarations.functions.get(&word.name), Some(Definition::Unknown(_)));
                let symbol = named.as_scalar().filter(|symbol| symbol.as_atom().is_some() && !symbol.is_constant());
                let message =
                    || format!("`{}` is not a symbol here, so it cannot be given a dimension", short(&word.name));
                let symbol =
                    symbol.ok_or_else(|| Error::new(ErrorKind::Name, message()).at(scope.source, word.span))?;
                let result = is_function
                    .then(|| Call::user(scope.declarations.full_name(&word.name).clone(), Vec::new()).evaluate())
                    .transpose()?;
                for subject in std::iter::once(symbol).chain(&result) {
                    let origins = runtime.units.as_ref().map_or(0, |units| units.origins.len());
                    runtime.check_agreement(&[value.clone(), subject.clone()], place.clone())?;
                    runtime
                        .units
                        .iter_mut()
                        .flat_map(|units| &mut units.origins[origins..])
                        .for_each(|origin| origin.1 = true);
                }
                runtime.declare_result(word, &value, &place, scope)?;
            }
            Ok(())
        })
    }

    /// A definition is checked at once, with arguments of any dimension, and then each call is.
    fn declare_result(&mut self, function: &Word, unit: &Expr, place: &Place, scope: &Scope<'_>) -> Result<()> {
        let Some(definition) = scope.declarations.functions.get(&function.name) else { return Ok(()) };
        if let Definition::Defined(defined) = definition
            && !defined.is_recursive
        {
            let known_dimensions = self.dimension_mark();
            let argument = |name: &Name| Argument {
                value: Shaped::from(Expr::wildcard(name)).into(),
                home: scope.declarations.home,
            };
            let arguments = defined.parameters.iter().map(argument).collect();
            let output = std::mem::replace(&mut self.output, crate::runtime::Output::Silent);
            // It may need a list, or a number.
            let outcome = match self.call_defined(&function.name, defined, arguments, &Node::integer(0), scope) {
                Ok(result) => self.check_result(&result, unit, place),
                Err(_) => Ok(()),
            };
            self.output = output;
            self.forget_dimensions(known_dimensions);
            outcome.map_err(|error| {
                error.note(format!("the right side is the definition of `{}`", short(&function.name)))
            })?;
        }
        self.units
            .get_or_insert_default()
            .results
            .insert(scope.declarations.full_name(&function.name).clone(), (unit.clone(), place.clone()));
        Ok(())
    }

    pub(in crate::runtime) fn check_declared_result(
        &mut self,
        function: &Name,
        result: &Array<Shaped>,
        call: &Node,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let Some((unit, declaration)) = self.units.as_ref().and_then(|units| units.results.get(function)).cloned()
        else {
            return Ok(());
        };
        self.check_result(result, &unit, &self.place(call, scope))
            .map_err(|error| error.related(declaration, format!("the declaration of `{}`", short(function))))
    }

    fn check_result(&mut self, result: &Array<Shaped>, unit: &Expr, place: &Place) -> Result<()> {
        result
            .scalars()
            .into_iter()
            .try_for_each(|entry| self.check_agreement(&[unit.clone(), entry.for_dimensions().clone()], place.clone()))
    }
}
