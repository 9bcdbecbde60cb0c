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

impl crate::value::Declarations {
    /// `A.B` pairs two sets, as `kron` does.
    pub(super) fn index_set(&self, name: &str) -> Option<Arc<IndexSet>> {
        let paired = |(at, _): (usize, &str)| {
            let (a, b) = (self.index_sets.get(&name[..at])?, self.index_set(&name[at + 1..])?);
            let pair = |x: &Name, y: &Name| Name::from(format!("{x}.{y}").as_str());
            let keys = a.keys.iter().flat_map(|x| b.keys.iter().map(move |y| pair(x, y)));
            ((a.keys.len() as u64).saturating_mul(b.keys.len() as u64) < 1 << 24)
                .then(|| Arc::new(IndexSet { name: pair(&a.name, &b.name), keys: keys.collect() }))
        };
        self.index_sets.get(name).cloned().or_else(|| name.match_indices('.').take(8).find_map(paired))
    }

    /// A key may name its set, as `Part.flour` does, which must then be the one that is wanted.
    pub(super) fn key_of(&self, written: &Name, wanted: Option<&Arc<IndexSet>>) -> Result<Name> {
        let Some(wanted) = wanted.filter(|set| !set.keys.contains(written)) else { return Ok(written.clone()) };
        let named = |(at, _): (usize, &str)| Some((self.index_set(&written[..at])?, &written[at + 1..]));
        match written.rmatch_indices('.').take(8).find_map(named) {
            Some((set, _)) if set != *wanted => Err(Error::new(
                ErrorKind::Shape,
                format!("`{}` is a key of `{}`, but one of `{}` is needed", short(written), set.name, wanted.name),
            )),
            Some((_, key)) => Ok(key.into()),
            None => Ok(written.clone()),
        }
    }
}

impl Runtime {
    pub fn index(&mut self, name: &Word, keys: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            let set = Arc::new(IndexSet {
                name: scope.declarations.prefixed(&name.name),
                keys: keys.iter().map(|key| key.name.clone()).collect(),
            });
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
            let set = |axis: &Word| {
                scope
                    .declarations
                    .index_set(&axis.name)
                    .ok_or_else(|| unknown("an index set", axis, known.keys(), scope))
            };
            let sets = axes.iter().map(set).collect::<Result<Vec<_>>>()?;
            let sets = Vec::from_iter(&sets);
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
                    let name = scope
                        .declarations
                        .key_of(name, Some(sets[axis]))
                        .map_err(|error| error.at(scope.source, key.span))?;
                    at[axis] = *positions[axis].get(&name).ok_or_else(missing)?;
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
