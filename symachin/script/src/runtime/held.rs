//! Holding expressions and releasing them, and keeping objects out of arithmetic.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Class, Expr, Object};
use symachin_algebra::print::{Brief, Infix, InfixKind, Powers, Text};
use symachin_algebra::shape::{self, Shaped};
use symachin_kernel::stack;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::parser::Parser;
use crate::source::Source;
use crate::syntax::{Node, NodeKind};
use crate::value::tree::{self, Form, Tree};
use crate::value::{Scope, Value, Wildcards};

fn first_object(value: &Array<Shaped>) -> Option<&Object> {
    match value {
        Array::Scalar(entry) => entry.known()?.as_object(),
        Array::List(list) => list.items().iter().find_map(first_object),
    }
}

pub(super) fn refuse_objects<'a>(values: impl IntoIterator<Item = &'a Array<Shaped>>) -> Result<()> {
    values.into_iter().find_map(first_object).map_or(Ok(()), refuse)
}

pub(super) fn without_objects(value: Array) -> Result<Array> {
    value.scalars().into_iter().find_map(Expr::as_object).map_or(Ok(()), refuse).map(|()| value)
}

fn refuse(object: &Object) -> Result<()> {
    let help = match object.class {
        Class::Tree => Some("`release(H)` gives its value"),
        Class::Text => Some("`text(A, B)` joins texts, and `parse(T)` reads one"),
        _ => None,
    };
    let message = format!(
        "`{}` is {}, so nothing can be computed with it",
        Expr::from(object.clone()).brief(),
        object.class.noun()
    );
    Err(Error::new(ErrorKind::Math, message).maybe_help(help.map(String::from)))
}

/// Whether two values are equal, if one is an object. A text equals a quoted word.
pub(super) fn equal_objects(a: &Expr, b: &Expr) -> Option<bool> {
    a.as_object().or(b.as_object())?;
    let are_same_trees = a.content::<Tree>().is_some_and(|own| Some(own) == b.content());
    Some(a == b || are_same_trees || (a.as_text().is_some() && a.as_text() == b.as_text()))
}

impl Runtime {
    /// As `shaped`, but a wildcard that holds a tree is not released, and a label may be a rule.
    pub(super) fn whole(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        match &node.kind {
            NodeKind::Wildcard(name) => {
                Ok(shape::plain(&scope.wildcard(name).map_err(|error| error.at(scope.source, node.span))?))
            }
            NodeKind::List(items) if matches!(scope.wildcards, Wildcards::Bound(..)) => Ok(Array::list(
                items.iter().map(|item| stack::deeper(|| self.whole(item, scope))).collect::<Result<_>>()?,
            )?),
            _ => self.shaped(node, scope),
        }
    }

    /// As `whole`, and rewritten with the rules that are on.
    pub(super) fn whole_value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let value = self.whole(node, scope)?;
        self.in_context(value, node, scope)
    }

    pub(super) fn wildcard_value(
        &mut self,
        name: &symachin_algebra::expr::Name,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let value = scope.wildcard(name)?;
        match value.as_scalar().and_then(Expr::content::<Tree>) {
            Some(tree) => self.release(tree, scope),
            None => Ok(shape::plain(&value)),
        }
    }

    /// Its names are those of the whole script, so no parameter around the call captures one.
    pub(super) fn release(&mut self, tree: &Tree, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        self.shaped(&tree.to_node(), &Scope { locals: &[], wildcards: Wildcards::None, ..*scope })
    }

    pub(super) fn hold(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Expr> {
        self.quote(node, scope)?.to_expr(&scope.declarations.notations)
    }

    /// As it is printed, unless it is held already.
    pub(super) fn tree_of(&mut self, value: &Array<Shaped>, scope: &Scope<'_>) -> Result<Tree> {
        let entry = match value {
            Array::List(list) if list.keys().is_none() => {
                return Tree::branch(
                    tree::LIST,
                    list.items().iter().map(|item| self.tree_of(item, scope)).collect::<Result<_>>()?,
                );
            }
            Array::List(_) => return Tree::new(Form::Value(shape::normal(value)?)),
            Array::Scalar(entry) => entry.normal()?,
        };
        if let Some(tree) = entry.content::<Tree>() {
            return Ok(tree.clone());
        }
        // Objects are printed bare, so names stand in for them on the way.
        let objects = Vec::from_iter(entry.all_atoms().into_iter().filter(|atom| atom.as_object().is_some()));
        let name = |index: usize| format!("object.{index}");
        let named = entry.replace_atoms(&symachin_algebra::expr::Plain, |atom| {
            objects.iter().position(|own| *own == atom).map(|index| Expr::wildcard(&name(index)))
        })?;
        if entry.as_object().is_some() {
            return Tree::new(Form::Value(entry.clone().into()));
        }
        let shown = if objects.is_empty() { shape::shown(value)? } else { shape::shown(&Shaped::from(named).into())? };
        let text = Text { array: &shown, powers: Powers::Exponents }
            .metered(&Default::default(), usize::MAX)?
            .unwrap_or_default();
        let source = Arc::new(Source::new("<value>", &text));
        let node = Parser::new(&source, self.options.limits.nesting).lone_expression()?;
        let locals = Vec::from_iter((0..).zip(objects).map(|(index, atom)| {
            crate::value::Local::new(&format!("?{}", name(index)).as_str().into(), Expr::from_atom(atom.clone()))
        }));
        self.quote(&node, &Scope { locals: &locals, wildcards: Wildcards::None, ..*scope })
    }

    /// Parameters, labels and wildcards that have values are filled in.
    pub(super) fn quote(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Tree> {
        let mut all = |nodes: &[Node]| {
            nodes.iter().map(|node| stack::deeper(|| self.quote(node, scope))).collect::<Result<Vec<_>>>()
        };
        match &node.kind {
            NodeKind::Integer(value) => Tree::new(Form::Number(value.to_string().as_str().into())),
            NodeKind::Decimal(digits) => Tree::new(Form::Number(digits.clone())),
            NodeKind::Name(name) if scope.local(name).is_none() => Tree::new(Form::Name(name.clone())),
            NodeKind::Wildcard(name)
                if scope.wildcard(name).is_err() || matches!(scope.wildcards, Wildcards::Placeholders(_)) =>
            {
                Tree::new(Form::Wildcard(name.clone()))
            }
            NodeKind::Name(_) | NodeKind::Wildcard(_) | NodeKind::Label(_) | NodeKind::Value(_) => {
                self.whole(node, scope).and_then(|value| self.tree_of(&value, scope))
            }
            NodeKind::Sum(nodes) | NodeKind::Product(nodes) => {
                let (is_sum, mut tree) = (matches!(node.kind, NodeKind::Sum(_)), all(&nodes[..1])?.remove(0));
                for next in &nodes[1..] {
                    let (head, operand) = match &next.kind {
                        NodeKind::Negative(operand) if is_sum => ("-", &**operand),
                        NodeKind::Reciprocal(operand) if !is_sum => ("/", &**operand),
                        _ => (if is_sum { "+" } else { "*" }, next),
                    };
                    tree = Tree::branch(head, [vec![tree], all(std::slice::from_ref(operand))?].concat())?;
                }
                Ok(tree)
            }
            NodeKind::Negative(operand) => Tree::branch("-", all(std::slice::from_ref(operand))?),
            NodeKind::Reciprocal(operand) => Tree::branch("/", all(&[Node::integer(1), Node::clone(operand)])?),
            NodeKind::Power(pair) => Tree::branch("^", all(&pair[..])?),
            NodeKind::MatrixProduct(pair) => Tree::branch("@", all(&pair[..])?),
            NodeKind::Index(pair) => Tree::branch(tree::INDEX, all(&pair[..])?),
            NodeKind::Condition(operator, operands) => {
                Tree::branch(Infix::of(InfixKind::Condition(*operator)).map_or("!", |infix| infix.text), all(operands)?)
            }
            NodeKind::List(items) => Tree::branch(tree::LIST, all(items)?),
            NodeKind::Call(name, arguments) if scope.local(name).is_none() => {
                Tree::branch(scope.declarations.full_name(name), all(arguments)?)
            }
            NodeKind::Call(name, arguments) => applied([all(&[Node::name(name)])?, all(arguments)?].concat()),
            NodeKind::Apply(function, arguments) => {
                applied([all(std::slice::from_ref(function))?, all(arguments)?].concat())
            }
            NodeKind::Comprehension(..) | NodeKind::Lambda(..) | NodeKind::Let(..) => {
                Tree::new(Form::Closed(self.lambda(&[], &node.clone().into(), scope)?))
            }
        }
    }

    /// Declares the functions of a rule that a program has made.
    pub(super) fn adopt_made_rule(&mut self, value: &Value) {
        if let (Value::Expr(_), Some(rule)) = (value, value.as_rule()) {
            self.adopt(rule);
        }
    }
}

/// The first part is the function.
fn applied(parts: Vec<Tree>) -> Result<Tree> {
    match parts[0].form() {
        Form::Name(name) => Tree::branch(name, parts[1..].to_vec()),
        _ => Tree::branch(tree::APPLY, parts),
    }
}
