//! Integrals, limits, sums and products.

use std::sync::Arc;

use symachin_algebra::expr::{self as algebra, Array, Atom, BinderKind, Binding, Expr};
use symachin_algebra::limit::{self, Side};
use symachin_algebra::setting::{Setting, merged_logarithms};
use symachin_algebra::shape::Shaped;
use symachin_algebra::{integral, sum};

use super::{Invocation, lists};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::held::without_objects;
use crate::syntax::NodeKind;
use crate::value::{Local, Scope, Value};

/// With no more terms, a sum is written out.
const MOST_TERMS_WRITTEN_OUT: i64 = 10_000;

impl Invocation<'_> {
    pub(super) fn setting(&self) -> Setting {
        Setting::new(self.runtime.facts.clone())
    }

    /// The first argument, to which facts about the variable do not apply. A whole number may stay one.
    fn body(&mut self, x: &Atom, stays_whole: bool) -> Result<Array> {
        let mut facts = self.runtime.facts.freeing(x)?;
        facts.integers.extend((stays_whole && self.runtime.facts.integers.contains(x)).then(|| x.clone()));
        let outer = std::mem::replace(&mut self.runtime.facts, Arc::new(facts));
        let body = self.runtime.value(&self.written[0], self.scope);
        self.runtime.facts = outer;
        without_objects(body?)
    }

    /// The index is a symbol, so it also runs in what a parameter brings. Where the term names it too, that may not be meant.
    fn warn_of_a_shared_index(&mut self, index: &Atom) {
        let NodeKind::Name(name) = &self.written[1].kind else { return };
        let names = Vec::from_iter(self.written[0].descendants().filter_map(|node| match &node.kind {
            NodeKind::Name(name) => Some(name),
            _ => None,
        }));
        let brings_it = |own: &&&algebra::Name| {
            let value = self.scope.local(own).and_then(|value| value.array().ok());
            value.is_some_and(|value| value.scalars().iter().any(|entry| entry.contains(index)))
        };
        if self.scope.local(name).is_none()
            && names.contains(&name)
            && let Some(parameter) = names.iter().find(brings_it)
        {
            let warning = Error::new(
                ErrorKind::Name,
                format!("the value of `{parameter}` holds `{name}`, so the index runs there too"),
            )
            .help(format!("if that is not meant, give the index another name; if it is, pass `{name}` as a parameter"));
            self.runtime.warn(warning.at(self.scope.source, self.node.span));
        }
    }

    /// The variable has the dimension of each finite bound.
    pub(super) fn check_bounds(&mut self, x: &Expr, bounds: &[&Expr]) -> Result<()> {
        let finite = bounds.iter().copied().filter(|bound| bound.infinite_side().is_none());
        self.check_agreement(&Vec::from_iter([x].into_iter().chain(finite).cloned()))
    }

    /// Units cancel only inside one logarithm.
    pub(super) fn fit_for_units(&self, result: Expr) -> algebra::Result<Expr> {
        if self.runtime.has_units() { merged_logarithms(&result) } else { Ok(result) }
    }
}

fn arranged(result: Expr, x: &Atom) -> Result<Shaped> {
    Ok(match integral::arrangement(&result, x)? {
        Some(products) => Shaped::arranged(result, products),
        None => result.into(),
    })
}

pub fn integrate(call: &mut Invocation<'_>) -> Result<Value> {
    let (x, setting, known) = (call.scalar(1)?.as_variable("integrate")?, call.setting(), call.derivatives());
    if !call.has(2) {
        let integrand = without_objects(call.runtime.value(&call.written[0], call.scope)?)?;
        let of_entry =
            &mut |entry: &Expr| arranged(call.fit_for_units(integral::antiderivative(entry, x, &setting, known)?)?, x);
        return Ok(integrand.converted(of_entry)?.into());
    }
    let (bounds, integrand) = ([call.scalar(2)?, call.scalar(3)?], call.body(x, false)?);
    call.check_bounds(call.scalar(1)?, &bounds)?;
    Ok(integrand.map(&mut |entry| integral::integral(entry, x, bounds, &setting, known))?.into())
}

pub fn limit(call: &mut Invocation<'_>) -> Result<Value> {
    let (x, at, setting) = (call.scalar(1)?.as_variable("limit")?, call.scalar(2)?, call.setting());
    let side = match call.has(3).then(|| call.scalar(3)).transpose()? {
        None => None,
        Some(side) if side.is_one() => Some(Side::Above),
        Some(side) if side.neg().is_one() => Some(Side::Below),
        Some(other) => return Err(call.needs("a side, 1 from above or -1 from below", other)),
    };
    let body = call.body(x, at.infinite_side().is_some())?;
    call.check_bounds(call.scalar(1)?, &[at])?;
    Ok(body
        .map(&mut |entry| call.fit_for_units(limit::limit(entry, x, at, side, &setting, call.derivatives())?))?
        .into())
}

pub fn sum(call: &mut Invocation<'_>) -> Result<Value> {
    if call.has(1) { over_range(call, BinderKind::Sum) } else { of_list(call, lists::sum) }
}

pub fn product(call: &mut Invocation<'_>) -> Result<Value> {
    if call.has(1) { over_range(call, BinderKind::Product) } else { of_list(call, lists::product) }
}

fn of_list(call: &mut Invocation<'_>, run: fn(&mut Invocation<'_>) -> Result<Value>) -> Result<Value> {
    let list = call.runtime.shaped_value(&call.written[0], call.scope)?;
    call.with_first(list.into(), run)
}

fn over_range(call: &mut Invocation<'_>, kind: BinderKind) -> Result<Value> {
    let (k, bounds, setting) =
        (call.scalar(1)?.as_variable(call.name)?, [call.scalar(2)?, call.scalar(3)?], call.setting());
    call.warn_of_a_shared_index(k);
    let steps = bounds[1]
        .sub(bounds[0])?
        .as_integer()
        .filter(|steps| *steps < MOST_TERMS_WRITTEN_OUT && bounds[0].infinite_side().is_none());
    if let Some(steps) = steps {
        let terms = written_out(call, k, bounds[0], steps)?;
        let combine = &mut |terms: &[Expr]| {
            if kind == BinderKind::Product {
                return Ok::<_, Error>(Expr::product(terms)?);
            }
            call.check_agreement(terms)?;
            Ok(Expr::sum(terms)?)
        };
        return Ok(Array::zip(&terms, combine)?.into());
    }
    let body = call.body(k, false)?;
    call.check_bounds(&Expr::one(), &[call.scalar(1)?, bounds[0], bounds[1]])?;
    let closed = if kind == BinderKind::Sum { sum::sum } else { sum::product };
    Ok(body.map(&mut |entry| closed(entry, k, bounds, &setting, call.derivatives()))?.into())
}

/// The index has its value while a term is evaluated, so it may pick an entry of a list. Where it must be a symbol
/// for that, as in a derivative by it, it gets its value afterwards.
fn written_out(call: &mut Invocation<'_>, k: &Atom, first: &Expr, steps: i64) -> Result<Vec<Array>> {
    let indices = (0..=steps).map(|step| first.add(&step.into())).collect::<algebra::Result<Vec<_>>>()?;
    let at = |term: &Array, index: &Expr| {
        term.map(&mut |entry| {
            Ok::<_, Error>(
                entry.replace_atoms(&symachin_algebra::prove::Checked, |atom| (atom == k).then(|| index.clone()))?,
            )
        })
    };
    let with_value = |call: &mut Invocation<'_>, index: &Expr| {
        let mut locals = call.scope.locals.to_vec();
        if let NodeKind::Name(name) = &call.written[1].kind {
            locals.push(Local::new(name, index.clone()));
        }
        let scope = Scope { locals: &locals, ..*call.scope };
        let term = Invocation { scope: &scope, runtime: call.runtime, ..*call }.body(k, false)?;
        // A first index that holds the symbol itself must not be replaced twice.
        if index.contains(k) { Err(call.needs("another index", index)) } else { at(&term, index) }
    };
    match indices.iter().map(|index| with_value(call, index)).collect::<Result<Vec<_>>>() {
        Err(error) if error.can_be_caught() => match call.body(k, false) {
            Ok(general) => indices.iter().map(|index| at(&general, index)).collect(),
            Err(_) => Err(error),
        },
        terms => terms,
    }
}

pub fn root(call: &mut Invocation<'_>) -> Result<Value> {
    let (variable, operands) = (call.scalar(1)?.as_variable("root")?.clone(), vec![(call.count(2)? as i64).into()]);
    let body = call.body(&variable, false)?.scalar("`root`")?.clone();
    if body.has_imaginary_unit() {
        return Err(call.needs("a real polynomial", &body));
    }
    Ok(Binding { kind: BinderKind::Root, body, variable, operands }.close()?.into())
}
