//! Functions as values, texts, held trees and the rules that are made of them.

use std::cmp::Ordering;
use std::sync::Arc;

use symachin_algebra::expr::{self as algebra, Array, Expr, IndexSet, List};
use symachin_algebra::print::term_order;
use symachin_algebra::prove::{self, Checked};
use symachin_algebra::shape::{self, Shaped};

use super::Invocation;
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::functions::{Argument, Callable};
use crate::runtime::held::equal_objects;
use crate::source::Source;
use crate::syntax::Replacement;
use crate::value::tree::{Form, Tree};
use crate::value::{Scope, Value, Wildcards};

type Item = Array<Shaped>;

impl Invocation<'_> {
    fn function(&mut self, index: usize) -> Result<Callable> {
        self.runtime.callable(&self.written[index], self.scope)
    }

    fn result_of(&mut self, function: &Callable, values: impl IntoIterator<Item = Item>) -> Result<Item> {
        let arguments =
            values.into_iter().map(|value| Argument { value, home: self.scope.declarations.home }).collect();
        let value = self.runtime.call_with(function, arguments, self.node, self.scope)?;
        self.runtime.in_context(value, self.node, self.scope)
    }

    fn holds_for(&mut self, function: &Callable, values: impl IntoIterator<Item = Item>) -> Result<bool> {
        let answer = shape::normal(&self.result_of(function, values)?)?;
        answer
            .as_scalar()
            .and_then(|own| algebra::Rebuild::truth(&Checked, own))
            .ok_or_else(|| self.needs("a condition that is decided", &answer))
    }

    fn tree(&mut self, index: usize) -> Result<Tree> {
        self.runtime.tree_of(self.shaped(index)?, self.scope)
    }

    fn held(&self, tree: &Tree) -> Result<Item> {
        Ok(Shaped::from(tree.to_expr(&self.scope.declarations.notations)?).into())
    }
}

pub fn map(call: &mut Invocation<'_>) -> Result<Value> {
    let (function, list) = (call.function(0)?, call.shaped_list(1)?);
    let items = list.items().iter().map(|item| call.result_of(&function, [item.clone()])).collect::<Result<_>>()?;
    Ok(Array::List(List::new(items, list.keys().cloned())?).into())
}

pub fn filter(call: &mut Invocation<'_>) -> Result<Value> {
    let (function, mut kept) = (call.function(0)?, Vec::new());
    for item in call.shaped_list(1)?.items() {
        kept.extend(call.holds_for(&function, [item.clone()])?.then(|| item.clone()));
    }
    Ok(Array::list(kept)?.into())
}

pub fn fold(call: &mut Invocation<'_>) -> Result<Value> {
    let (function, start) = (call.function(0)?, call.shaped(1)?.clone());
    Ok(call
        .shaped_list(2)?
        .items()
        .iter()
        .try_fold(start, |so_far, item| call.result_of(&function, [so_far, item.clone()]))?
        .into())
}

pub fn call(call: &mut Invocation<'_>) -> Result<Value> {
    let function = call.function(0)?;
    Ok(call.result_of(&function, call.shaped_list(1)?.items().to_vec())?.into())
}

/// Term by term as a sum of both would be printed, and like terms by their coefficients.
fn printed_order(a: &Expr, b: &Expr) -> Result<Ordering> {
    if a.as_object().is_some()
        || b.as_object().is_some()
        || a.is_zero() && b.atoms().is_empty()
        || b.is_zero() && a.atoms().is_empty()
    {
        return Ok(a.cmp(b));
    }
    let parts = |expr: &Expr| -> algebra::Result<Vec<_>> {
        let part =
            |index: usize| Ok((expr.term(index)?.scale(&expr.coefficient(index).inverse()?)?, expr.coefficient(index)));
        if expr.is_zero() {
            Ok(vec![(Expr::one(), 0.into())])
        } else {
            term_order(expr).into_iter().map(part).collect()
        }
    };
    let (a, b) = (parts(a)?, parts(b)?);
    for ((left, weight), (right, other)) in a.iter().zip(&b) {
        let both = left.add(right)?;
        let order = if left == right {
            weight.cmp(other)
        } else if both.term(term_order(&both)[0])? == *left {
            Ordering::Less
        } else {
            Ordering::Greater
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(a.len().cmp(&b.len()))
}

fn order(a: &Array, b: &Array, by_value: bool) -> Result<Ordering> {
    match (a, b) {
        (Array::Scalar(a), Array::Scalar(b)) => {
            match by_value.then(|| a.sub(b)).transpose()?.as_ref().and_then(prove::constant_sign) {
                Some(sign) => Ok(sign.cmp(&0)),
                None => printed_order(a, b),
            }
        }
        (Array::List(a), Array::List(b)) => {
            let mut orders = a.items().iter().zip(b.items()).map(|(a, b)| order(a, b, by_value));
            orders.find(|own| !matches!(own, Ok(Ordering::Equal))).unwrap_or(Ok(a.items().len().cmp(&b.items().len())))
        }
        _ => Ok(a.as_list().is_some().cmp(&b.as_list().is_some())),
    }
}

pub fn precedes(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Expr::from(order(call.array(0)?, call.array(1)?, false)?.is_lt()).into())
}

/// By merging, which is stable, and ends whatever the comparison says.
fn merged(items: &[Item], comes_before: &mut dyn FnMut(&Item, &Item) -> Result<bool>) -> Result<Vec<Item>> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (left, right) = items.split_at(items.len() / 2);
    let (mut later, mut sorted) = (merged(right, comes_before)?.into_iter().peekable(), Vec::new());
    for item in merged(left, comes_before)? {
        while later.peek().map_or(Ok(false), |other| comes_before(other, &item))? {
            sorted.extend(later.next());
        }
        sorted.push(item);
    }
    Ok(sorted.into_iter().chain(later).collect())
}

pub fn sort(call: &mut Invocation<'_>) -> Result<Value> {
    let (items, function) =
        (call.shaped_list(0)?.items(), (call.written.len() > 1).then(|| call.function(1)).transpose()?);
    let by_value = function.is_none() && call.array(0)?.scalars().iter().all(|entry| entry.is_constant());
    let sorted = merged(items, &mut |a, b| match &function {
        Some(function) => call.holds_for(function, [a.clone(), b.clone()]),
        None => Ok(order(&shape::normal(a)?, &shape::normal(b)?, by_value)?.is_lt()),
    });
    Ok(Array::list(sorted?)?.into())
}

pub fn reverse(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Array::list(call.shaped_list(0)?.items().iter().rev().cloned().collect())?.into())
}

pub fn concat(call: &mut Invocation<'_>) -> Result<Value> {
    let lists =
        (0..call.arguments.len()).map(|index| Ok(call.shaped_list(index)?.items())).collect::<Result<Vec<_>>>()?;
    Ok(Array::list(lists.concat())?.into())
}

pub(super) fn are_same(a: &Array, b: &Array) -> bool {
    match (a, b) {
        (Array::Scalar(a), Array::Scalar(b)) => equal_objects(a, b).unwrap_or(a == b),
        (Array::List(a), Array::List(b)) => {
            a.keys() == b.keys()
                && a.items().len() == b.items().len()
                && a.items().iter().zip(b.items()).all(|(a, b)| are_same(a, b))
        }
        _ => false,
    }
}

pub fn contains(call: &mut Invocation<'_>) -> Result<Value> {
    let wanted = call.array(1)?;
    Ok(Expr::from(call.list(0)?.items().iter().any(|item| are_same(item, wanted))).into())
}

pub fn terms(call: &mut Invocation<'_>) -> Result<Value> {
    let sum = call.scalar(0)?;
    Ok(Array::list(
        term_order(sum).into_iter().map(|index| sum.term(index).map(Array::Scalar)).collect::<algebra::Result<_>>()?,
    )?
    .into())
}

pub fn updated(call: &mut Invocation<'_>) -> Result<Value> {
    let (list, written) = (call.shaped_list(0)?, &call.written[1]);
    // A key is a key even where a unit has its name.
    let key = match &written.kind {
        crate::syntax::NodeKind::Name(name) if call.scope.local(name).is_none() => {
            Expr::symbol(&call.scope.declarations.key_of(name, list.keys())?)
        }
        _ => call.runtime.scalar(written, call.scope, "a key")?,
    };
    let (mut items, mut keys) = (list.items().to_vec(), list.keys().cloned());
    let place = match (key.as_text(), &keys) {
        (Some(name), None) if !items.is_empty() => {
            return Err(call.needs("a position, since the list has no keys", &Expr::symbol(name)));
        }
        (Some(name), set) => {
            set.as_ref().and_then(|set| set.keys.iter().position(|own| own == name)).unwrap_or_else(|| {
                let known = list.keys().map_or(&[][..], |set| &set.keys);
                items.push(Shaped::from(Expr::zero()).into());
                known.len()
            })
        }
        (None, _) => call.shaped(0)?.entry(&key).map(|_| key.as_integer().unwrap_or(0) as usize)?,
    };
    if let Some(name) = key.as_text().filter(|_| items.len() > list.items().len()) {
        keys = Some(Arc::new(IndexSet {
            name: "keys".into(),
            keys: list.keys().iter().flat_map(|set| &set.keys).chain([name]).cloned().collect(),
        }));
    }
    items[place] = call.shaped(2)?.clone();
    Ok(Array::List(List::new(items, keys)?).into())
}

pub fn text(call: &mut Invocation<'_>) -> Result<Value> {
    let parts = (0..call.arguments.len())
        .map(|index| call.runtime.bare_text(call.shaped(index)?))
        .collect::<Result<Vec<_>>>()?;
    let length = parts.iter().map(|part| part.len() as u64).sum();
    symachin_kernel::meter::check(algebra::Limit::Terms, length)
        .and_then(|()| symachin_kernel::meter::spend(length / 4))?;
    Ok(Expr::text(&parts.concat()).into())
}

pub fn parse(call: &mut Invocation<'_>) -> Result<Value> {
    let written = call.scalar(0)?;
    let source = Arc::new(Source::new("<text>", written.as_text().ok_or_else(|| call.needs("a text", written))?));
    let place = call.place();
    let node = call.runtime.parser(&source).lone_expression();
    let value = node.and_then(|node| {
        call.runtime.shaped(&node, &Scope { source: &source, locals: &[], wildcards: Wildcards::None, ..*call.scope })
    });
    Ok(value.map_err(|error| error.related(place, "in the text that is read here"))?.into())
}

pub fn hold(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(call.runtime.hold(&call.written[0], call.scope)?.into())
}

pub fn release(call: &mut Invocation<'_>) -> Result<Value> {
    fn released(call: &mut Invocation<'_>, value: &Item) -> Result<Item> {
        match value {
            Array::List(list) => Ok(Array::List(List::new(
                list.items().iter().map(|item| released(call, item)).collect::<Result<_>>()?,
                list.keys().cloned(),
            )?)),
            Array::Scalar(entry) => entry
                .known()
                .and_then(Expr::content::<Tree>)
                .map_or_else(|| Ok(value.clone()), |tree| call.runtime.release(tree, call.scope)),
        }
    }
    Ok(released(call, call.shaped(0)?)?.into())
}

/// What has no parts is its own head.
pub fn head(call: &mut Invocation<'_>) -> Result<Value> {
    let tree = call.tree(0)?;
    Ok(match tree.form() {
        Form::Branch(head, _) | Form::Name(head) => Expr::text(head),
        _ => Expr::text(&call.runtime.bare_text(&call.held(&tree)?)?),
    }
    .into())
}

pub fn parts(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Array::list(call.tree(0)?.parts().iter().map(|part| call.held(part)).collect::<Result<_>>()?)?.into())
}

pub fn build(call: &mut Invocation<'_>) -> Result<Value> {
    let written = call.scalar(0)?;
    let name =
        written.content::<Tree>().and_then(|tree| if let Form::Name(name) = tree.form() { Some(name) } else { None });
    let head = name.or(written.as_text()).ok_or_else(|| call.needs("a text or a name as the head", written))?;
    let parts = call
        .shaped_list(1)?
        .items()
        .iter()
        .map(|part| call.runtime.tree_of(part, call.scope))
        .collect::<Result<Vec<_>>>()?;
    let is_function = call.scope.declarations.has_function(head) || head.as_str() == crate::value::tree::LIST;
    let tree = match (&parts[..], Tree::takes(head, parts.len())) {
        ([], None) if crate::lexer::number_length(head) == head.len() && !head.is_empty() => {
            Tree::new(Form::Number(head.clone()))?
        }
        ([], None) if !is_function => Tree::new(
            head.strip_prefix('?').map_or_else(|| Form::Name(head.clone()), |name| Form::Wildcard(name.into())),
        )?,
        ([first, others @ ..], Some(false)) if matches!(head.as_str(), "+" | "*") => {
            others.iter().try_fold(first.clone(), |left, right| Tree::branch(head, vec![left, right.clone()]))?
        }
        (_, Some(false)) => {
            return Err(Error::new(
                ErrorKind::Shape,
                format!("`{head}` cannot have {}", crate::error::counted(parts.len(), "part")),
            ));
        }
        _ => Tree::branch(call.scope.declarations.full_name(head), parts)?,
    };
    Ok(call.held(&tree)?.into())
}

pub fn rule(call: &mut Invocation<'_>) -> Result<Value> {
    let guard = call.has(2).then(|| call.tree(2)).transpose()?.map(|own| Arc::new(own.to_node()));
    let replacement = Replacement {
        priority: None,
        left: call.tree(0)?.to_node(),
        right: call.tree(1)?.to_node().into(),
        guard,
        span: Default::default(),
    };
    let scope = Scope { locals: &[], wildcards: Wildcards::None, ..*call.scope };
    Ok(call.runtime.compile_rule(&[replacement], &scope)?.into_expr().into())
}

pub fn approximate(call: &mut Invocation<'_>) -> Result<Value> {
    let digits = Some(call.count(1)? as usize)
        .filter(|count| *count > 0)
        .ok_or_else(|| call.needs("at least one digit", &Expr::zero()))?;
    let rounded = &mut |entry: &Expr| {
        symachin_algebra::numeric::in_decimals(entry, digits, &Checked)
            .map(|(value, terms)| Shaped::shown_as(value, terms))
    };
    Ok(call.array(0)?.converted(rounded)?.into())
}
