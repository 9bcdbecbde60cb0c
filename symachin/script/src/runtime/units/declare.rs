//! `unit` and `declare`.

use symachin_algebra::expr::{Array, Atom, Call, Expr, Kind};
use symachin_algebra::print::Brief;

use crate::error::{Error, ErrorKind, Result, short};
use crate::runtime::Runtime;
use crate::syntax::{Node, Word};
use crate::value::Definition;

/// Products of these alone keep their plain names in messages: a squared speed is seldom a gray.
const KINEMATIC: [&str; 4] = ["metre", "second", "mole", "candela"];

impl Runtime {
    pub fn unit(&mut self, name: &Word, shown: Option<&Word>, value: Option<&Node>) -> Result<()> {
        self.statement(|runtime, scope| {
            runtime.start_units(&runtime.place_of(name.span, scope))?;
            let unit = match value {
                Some(node) => runtime.scalar(node, scope, "a unit")?,
                None => Expr::from_atom(Atom::named(Kind::Unit {
                    name: name.name.clone(),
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
            runtime.declarations_mut().names.insert(name.name.clone(), Array::Scalar(unit));
            Ok(())
        })
    }

    pub fn declare(&mut self, symbols: &[Word], unit: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            let place = runtime.source.place(runtime.span);
            runtime.start_units(&place)?;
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
                let result = is_function.then(|| Call::user(word.name.clone(), Vec::new()).evaluate()).transpose()?;
                for subject in std::iter::once(symbol).chain(&result) {
                    let origins = runtime.units.as_ref().map_or(0, |units| units.origins.len());
                    runtime.check_agreement(&[value.clone(), subject.clone()], place.clone())?;
                    runtime
                        .units
                        .iter_mut()
                        .flat_map(|units| &mut units.origins[origins..])
                        .for_each(|origin| origin.1 = true);
                }
            }
            Ok(())
        })
    }
}
