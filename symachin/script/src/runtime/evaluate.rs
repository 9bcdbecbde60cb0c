//! Syntax to values.

use std::sync::Arc;

use hashbrown::HashMap;
use symachin_algebra::{Atom, Bindings, Builtin, Expr, Name, Pattern, Rational, Value, meter, stack};

use super::{Binding, Declarations, Runtime};
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::{Place, Source, Span};
use crate::syntax::{Clause, Node, NodeKind, Word};

const BATCH: usize = 16_384;

/// What the names in an expression mean.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub declarations: &'a Declarations,
    pub source: &'a Arc<Source>,
    /// The labels as they were when a rule or function was defined.
    pub labels: Option<&'a HashMap<Name, Binding>>,
    /// Parameters and loop variables, innermost last.
    pub locals: &'a [(Name, Value)],
    pub wildcards: Wildcards<'a>,
}

#[derive(Clone, Copy)]
pub enum Wildcards<'a> {
    None,
    /// In a left side.
    Placeholders(&'a [Name]),
    Bound(&'a [Name], &'a Bindings),
}

impl Scope<'_> {
    pub fn local(&self, name: &Name) -> Option<&Value> {
        self.locals.iter().rfind(|local| local.0 == *name).map(|local| &local.1)
    }

    fn wildcard(&self, name: &Name) -> Result<Value> {
        let number = |names: &[Name]| names.iter().position(|own| own == name);
        let value = match self.wildcards {
            Wildcards::None => None,
            Wildcards::Placeholders(names) => number(names).map(Pattern::wildcard),
            Wildcards::Bound(names, bindings) => number(names).and_then(|number| bindings[number].clone()),
        };
        value.map(Value::from_argument).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("the wildcard `?{}` stands outside a replacement", short(name)))
        })
    }
}

impl Runtime {
    /// The value of an expression, rewritten with the rules that are on.
    pub(crate) fn value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Value> {
        let value = self.evaluate(node, scope)?;
        self.rewritten(value).map_err(|error| error.at(scope.source, node.span))
    }

    pub(crate) fn scalar(&mut self, node: &Node, scope: &Scope<'_>, user: &str) -> Result<Expr> {
        self.value(node, scope)?.scalar(user).cloned().map_err(|error| Error::from(error).at(scope.source, node.span))
    }

    pub(crate) fn place(&self, node: &Node, scope: &Scope<'_>) -> Place {
        self.place_of(node.span, scope)
    }

    pub(crate) fn place_of(&self, span: Span, scope: &Scope<'_>) -> Place {
        if span.is_known() { scope.source.place(span) } else { self.source.place(self.span) }
    }

    pub(crate) fn evaluate(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Value> {
        let value = if node.is_leaf() { self.leaf(node, scope) } else { stack::deeper(|| self.compound(node, scope)) };
        value.map_err(|error| error.at(scope.source, node.span))
    }

    pub(super) fn evaluate_all(&mut self, nodes: &[Node], scope: &Scope<'_>) -> Result<Vec<Value>> {
        nodes.iter().map(|node| self.evaluate(node, scope)).collect()
    }

    fn leaf(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Value> {
        meter::spend(15)?;
        match &node.kind {
            NodeKind::Integer(value) => Ok(Expr::from(*value).into()),
            NodeKind::Decimal(digits) => Ok(Expr::from(Rational::from_decimal(digits)?).into()),
            NodeKind::Name(name) => Ok(self.named(name, scope)),
            NodeKind::Label(name) => self.referenced_value(name, scope).cloned(),
            NodeKind::Wildcard(name) => scope.wildcard(name),
            NodeKind::Value(value) => self.admit_units(value, self.place(node, scope)).map(|()| value.clone()),
            _ => self.compound(node, scope),
        }
    }

    pub(super) fn named(&mut self, name: &Name, scope: &Scope<'_>) -> Value {
        if let Some(value) =
            scope.local(name).or_else(|| scope.declarations.names.get(name)).or_else(|| self.symbols.get(name))
        {
            return value.clone();
        }
        self.symbols.entry(name.clone()).or_insert(Expr::symbol(name).into()).clone()
    }

    /// The symbol that a word names, which it must in order to serve this `purpose`.
    pub(super) fn symbol(&mut self, word: &Word, scope: &Scope<'_>, purpose: &str) -> Result<Atom> {
        let named = self.named(&word.name, scope);
        named.as_scalar().and_then(Expr::as_atom).filter(|atom| atom.as_symbol().is_some()).cloned().ok_or_else(|| {
            let message = format!("`{}` is not a symbol here, so it cannot {purpose}", short(&word.name));
            Error::new(ErrorKind::Name, message).at(scope.source, word.span)
        })
    }

    fn compound(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Value> {
        meter::spend(40)?;
        match &node.kind {
            // In batches, so that few terms are alive as expressions of their own.
            NodeKind::Sum(terms) if terms.len() > BATCH && self.units.is_none() => {
                let batches =
                    terms.chunks(BATCH).map(|batch| Ok(Value::zip(&self.evaluate_all(batch, scope)?, &mut Expr::sum)?));
                Ok(Value::zip(&batches.collect::<Result<Vec<_>>>()?, &mut Expr::sum)?)
            }
            NodeKind::Sum(terms) => {
                let values = self.evaluate_all(terms, scope)?;
                self.check_as_written(terms, &values, scope)?;
                Ok(Value::zip(&values, &mut Expr::sum)?)
            }
            NodeKind::Negative(operand) => self.evaluate(operand, scope)?.map(&mut |expr| Ok(expr.neg())),
            NodeKind::Product(_) | NodeKind::Reciprocal(_) => self.product(node, scope),
            NodeKind::Power(pair) => {
                let operands = [self.evaluate(&pair[0], scope)?, self.evaluate(&pair[1], scope)?];
                self.builtin(Builtin::Pow, &operands, node, scope)
            }
            NodeKind::MatrixProduct(pair) => {
                let operands = self.evaluate_all(&pair[..], scope)?;
                self.check_sums_of(
                    &operands,
                    |operands| Ok(operands[0].matrix_product(&operands[1])?),
                    self.place(node, scope),
                )?;
                Ok(operands[0].matrix_product(&operands[1])?)
            }
            NodeKind::Index(pair) => self.entry(&pair[0], &pair[1], scope),
            NodeKind::Condition(operator, operands) => self.call_builtin(*operator, operands, node, scope),
            NodeKind::Call(name, arguments) => self.call(name, arguments, node, scope),
            NodeKind::List(items) => Ok(Value::list(self.evaluate_all(items, scope)?)?),
            NodeKind::Comprehension(item, clauses) => {
                let mut items = Vec::new();
                self.comprehend(item, clauses, scope, &mut items)?;
                Ok(Value::list(items)?)
            }
            _ => self.leaf(node, scope),
        }
    }

    fn entry(&mut self, list: &Node, index: &Node, scope: &Scope<'_>) -> Result<Value> {
        let list = self.value(list, scope)?;
        let keys = list.as_list().and_then(|list| list.keys());
        // A key is a key even where a unit has its name.
        let position = match (&index.kind, keys) {
            (NodeKind::Name(name), Some(_)) if scope.local(name).is_none() => Expr::symbol(name),
            _ => self.scalar(index, scope, "an index")?,
        };
        list.entry(&position).map_err(|error| {
            let meant =
                keys.and_then(|keys| crate::error::nearest(&position.brief(), keys.keys.iter().map(Name::as_str)));
            Error::from(error).maybe_help(meant.map(|key| format!("did you mean `{key}`?")))
        })
    }

    fn comprehend(&mut self, item: &Node, clauses: &[Clause], scope: &Scope<'_>, items: &mut Vec<Value>) -> Result<()> {
        match clauses {
            [] => {
                items.push(self.evaluate(item, scope)?);
                meter::check(symachin_algebra::Limit::Terms, items.len() as u64)?;
            }
            [Clause::If(condition), others @ ..] => {
                if self.decide(condition, scope)? {
                    stack::deeper(|| self.comprehend(item, others, scope, items))?;
                }
            }
            [Clause::For(variable, sequence), others @ ..] => {
                let mut locals = scope.locals.to_vec();
                for value in self.sequence(sequence, scope)? {
                    locals.push((variable.name.clone(), value));
                    stack::deeper(|| self.comprehend(item, others, &Scope { locals: &locals, ..*scope }, items))?;
                    locals.pop();
                }
            }
        }
        Ok(())
    }
}
