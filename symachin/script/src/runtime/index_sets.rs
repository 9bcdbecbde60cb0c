//! Index sets, and the matrices over them.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Expr, IndexSet, Limit, List, Name, Rebuild};
use symachin_algebra::prove::Checked;
use symachin_kernel::meter;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::{Entry, MatrixUnits, Node, Word};
use crate::value::{Scope, Value};

fn unknown<'a>(what: &str, word: &Word, known: impl Iterator<Item = &'a Name>, scope: &Scope<'_>) -> Error {
    let help = nearest(&word.name, known.map(Name::as_str)).map(|meant| format!("did you mean `{meant}`?"));
    Error::new(ErrorKind::Name, format!("`{}` is not {what}", short(&word.name)))
        .maybe_help(help)
        .at(scope.source, word.span)
}

impl Runtime {
    pub fn index(&mut self, name: &Word, keys: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            let set =
                Arc::new(IndexSet { name: name.name.clone(), keys: keys.iter().map(|key| key.name.clone()).collect() });
            if scope.declarations.index_sets.get(&name.name).is_some_and(|old| *old != set) {
                let message = format!("the index set `{}` is already declared with other keys", short(&name.name));
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, name.span));
            }
            runtime.declarations_mut().index_sets.insert(name.name.clone(), set);
            Ok(())
        })
    }

    pub fn matrix(
        &mut self,
        label: &Word,
        axes: &[Word],
        units: Option<&MatrixUnits>,
        entries: &[Entry],
    ) -> Result<()> {
        self.statement(|runtime, scope| {
            let known = &scope.declarations.index_sets;
            let set =
                |axis: &Word| known.get(&axis.name).ok_or_else(|| unknown("an index set", axis, known.keys(), scope));
            let sets = axes.iter().map(set).collect::<Result<Vec<_>>>()?;
            let (height, width) = (sets[0].keys.len(), sets.get(1).map_or(1, |set| set.keys.len()));
            meter::check(Limit::Terms, height as u64 * width as u64)?;
            let row_units = runtime.axis_units(units.map(|units| &units.rows), Some(sets[0]), scope)?;
            let column_units =
                runtime.axis_units(units.and_then(|units| units.per_columns.as_ref()), sets.get(1).copied(), scope)?;

            let positions: Vec<HashMap<&Name, usize>> =
                sets.iter().map(|set| set.keys.iter().zip(0..).collect()).collect();
            let mut cells: Vec<Option<Expr>> = vec![None; height * width];
            for Entry { keys, value } in entries {
                let complain = |message: String| {
                    Error::new(ErrorKind::Shape, message).at(scope.source, keys[0].span.to(keys[keys.len() - 1].span))
                };
                if keys.len() != sets.len() {
                    return Err(complain(format!(
                        "an entry here needs {}, but is given {}",
                        counted(sets.len(), "key"),
                        keys.len()
                    )));
                }
                let mut at = [0; 2];
                for (axis, key) in keys.iter().enumerate() {
                    let name = scope
                        .local_scalar(&key.name)
                        .and_then(|local| local.as_atom()?.as_symbol())
                        .unwrap_or(&key.name);
                    let missing =
                        || unknown(&format!("a key of `{}`", sets[axis].name), key, sets[axis].keys.iter(), scope);
                    at[axis] = *positions[axis].get(name).ok_or_else(missing)?;
                }
                let number = runtime.scalar(value, scope, "an entry")?;
                let entry = Checked.div(&number.mul(&row_units[at[0]])?, &column_units[at[1]]);
                if cells[at[0] * width + at[1]]
                    .replace(entry.map_err(|error| Error::from(error).at(scope.source, value.span))?)
                    .is_some()
                {
                    return Err(complain("this entry is given twice".into()));
                }
            }
            let list = |items: Vec<Array>, set: &Arc<IndexSet>| List::new(items, Some(set.clone())).map(Array::List);
            let values = |cells: &[Option<Expr>]| {
                cells.iter().map(|cell| cell.clone().unwrap_or_else(Expr::zero).into()).collect()
            };
            let rows = match sets.get(1) {
                Some(columns) => {
                    cells.chunks(width).map(|row| list(values(row), columns)).collect::<algebra::Result<_>>()?
                }
                None => values(&cells),
            };
            runtime.bind(label, Value::from(list(rows, sets[0])?))
        })
    }

    /// A unit for each key.
    fn axis_units(&mut self, node: Option<&Node>, set: Option<&Arc<IndexSet>>, scope: &Scope<'_>) -> Result<Vec<Expr>> {
        let ones = match set {
            Some(set) => Array::List(List::new(vec![Expr::one().into(); set.keys.len()], Some(set.clone()))?),
            None => Expr::one().into(),
        };
        let Some(node) = node else { return Ok(ones.scalars().into_iter().cloned().collect()) };
        let (count, units) = (ones.scalars().len(), self.value(node, scope)?);
        let spread = if set.is_some() {
            Array::zip(&[units, ones], &mut Expr::product)
        } else {
            units.scalar("`per` of a vector").cloned().map(Array::from)
        };
        Ok(spread
            .map_err(|error| Error::from(error).at(scope.source, node.span))?
            .scalars()
            .into_iter()
            .take(count)
            .cloned()
            .collect())
    }
}
