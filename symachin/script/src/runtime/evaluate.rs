//! Syntax to values. One walk serves those who want the normal form and those who want the shape too.

use symachin_algebra::expr::{Array, Atom, Builtin, Expr, Limit, Name, Rational};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped, Shaping, matrix};
use symachin_kernel::{meter, stack};

use super::Runtime;
use super::held::refuse_objects;
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::{Place, Span};
use crate::syntax::{Clause, Node, NodeKind, Word};
use crate::value::{Local, Scope};

const BATCH: usize = 16_384;

impl Runtime {
    /// The value of an expression, rewritten with the rules that are on.
    pub(crate) fn value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        let value = self.evaluate(node, scope)?;
        self.rewritten(value)
            .and_then(|value| self.under_facts(value))
            .map_err(|error| error.at(scope.source, node.span))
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

    /// The normal form of an expression.
    pub(crate) fn evaluate(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        let value = match &node.kind {
            NodeKind::Name(name) => meter::spend(15).map_err(Error::from).and_then(|()| self.named(name, scope)),
            NodeKind::Label(name) => self.normal_form_of_label(name, scope),
            _ => self.with_shaping(Shaping::Dropped, |runtime| Ok(shape::normal(&runtime.shaped(node, scope)?)?)),
        };
        value.map_err(|error| error.at(scope.source, node.span))
    }

    /// The value of an expression with its shape, which it keeps unless the rules that are on rewrite it.
    pub(crate) fn value_with_shape(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        self.with_shaping(Shaping::Kept, |runtime| runtime.shaped_value(node, scope))
    }

    /// For printing it. Only an arrangement that it has been given as a whole, or entry by entry, is left of its shape.
    pub(super) fn shown_value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        if matches!(node.kind, NodeKind::Label(_)) {
            self.evaluate(node, scope)?;
        }
        self.with_shaping(Shaping::Dropped, |runtime| runtime.shaped_value(node, scope))
    }

    fn with_shaping<T>(&mut self, shaping: Shaping, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.shaping, shaping);
        let result = work(self);
        self.shaping = outer;
        result
    }

    /// As `value`, with a shape if the expression around it keeps one.
    pub(super) fn shaped_value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let value = self.shaped(node, scope)?;
        self.in_context(value, node, scope)
    }

    /// With the rules that are on, and under the facts.
    pub(super) fn in_context(&mut self, value: Array<Shaped>, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        // Facts are no reason to multiply a value out.
        if self.rewriter.is_none() && (self.facts.is_empty() || shape::known(&value).is_none()) {
            return Ok(value);
        }
        let rewrite = |runtime: &mut Self| {
            let normal = shape::normal(&value)?;
            let rewritten = runtime.rewritten(normal.clone()).and_then(|value| runtime.under_facts(value))?;
            Ok::<_, Error>(if rewritten == normal { value } else { shape::plain(&rewritten) })
        };
        rewrite(self).map_err(|error| error.at(scope.source, node.span))
    }

    /// As `evaluate`, with a shape if the expression around it keeps one.
    pub(super) fn shaped(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let value = if node.is_leaf() {
            meter::spend(15).map_err(Error::from).and_then(|()| self.evaluate_kind(node, scope))
        } else {
            meter::spend(40).map_err(Error::from).and_then(|()| stack::deeper(|| self.evaluate_kind(node, scope)))
        };
        value.map_err(|error| error.at(scope.source, node.span))
    }

    pub(super) fn all_shaped(&mut self, nodes: &[Node], scope: &Scope<'_>) -> Result<Vec<Array<Shaped>>> {
        nodes.iter().map(|node| self.shaped(node, scope)).collect()
    }

    pub(super) fn named(&mut self, name: &Name, scope: &Scope<'_>) -> Result<Array> {
        if let Some(local) = scope.local(name) {
            return local.array().cloned();
        }
        let value = match scope.declarations.names.get(name).or_else(|| self.symbols.get(name)) {
            Some(known) => known.clone(),
            None => self.symbols.entry(name.clone()).or_insert(Expr::symbol(name).into()).clone(),
        };
        self.meet_name(name, &value)?;
        Ok(value)
    }

    /// The symbol that a word names, which it must in order to serve this `purpose`.
    pub(super) fn symbol(&mut self, word: &Word, scope: &Scope<'_>, purpose: &str) -> Result<Atom> {
        let named = self.named(&word.name, scope)?;
        named.as_scalar().and_then(Expr::as_atom).filter(|atom| atom.as_symbol().is_some()).cloned().ok_or_else(|| {
            let message = format!("`{}` is not a symbol here, so it cannot {purpose}", short(&word.name));
            Error::new(ErrorKind::Name, message).at(scope.source, word.span)
        })
    }

    fn evaluate_kind(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let (shaping, scalar) = (self.shaping, |expr: Expr| Array::Scalar(Shaped::from(expr)));
        match &node.kind {
            NodeKind::Integer(value) => Ok(scalar(Expr::from(*value))),
            NodeKind::Decimal(digits) => Ok(scalar(Rational::from_decimal(digits)?.into())),
            NodeKind::Name(name) => match scope.local(name) {
                Some(local) => Ok(local.expr()?.shaped().clone()),
                None => Ok(shape::plain(&self.named(name, scope)?)),
            },
            NodeKind::Label(name) => {
                let value = self.referenced_value(name, scope)?.shaped().clone();
                self.meet_shaped(&value).map(|()| value)
            }
            NodeKind::Wildcard(name) => self.wildcard_value(name, scope),
            NodeKind::Apply(function, arguments) => self.apply_node(function, arguments, node, scope),
            NodeKind::Lambda(parameters, body) => self.lambda(parameters, body, scope).map(scalar),
            NodeKind::Let(names, body) => self.with_names(names, body, scope),
            NodeKind::Value(value) => {
                self.meet_shaped(value)?;
                self.admit_units(&shape::for_dimensions(value), self.place(node, scope)).map(|()| value.clone())
            }
            NodeKind::Sum(terms) => self.sum(terms, scope),
            NodeKind::Negative(operand) => match operand.kind {
                NodeKind::Integer(size @ 0..) => Ok(scalar(Expr::from(-size))),
                _ => {
                    let value = self.shaped(operand, scope)?;
                    refuse_objects([&value])?;
                    Ok(value.map(&mut |entry| shaping.negative(entry))?)
                }
            },
            NodeKind::Product(_) | NodeKind::Reciprocal(_) => self.product(node, scope),
            NodeKind::Power(pair) => {
                let operands = [self.shaped(&pair[0], scope)?, self.shaped(&pair[1], scope)?];
                self.builtin(Builtin::Pow, &operands, node, scope)
            }
            NodeKind::MatrixProduct(pair) => {
                let operands = self.all_shaped(&pair[..], scope)?;
                self.summing(
                    &operands,
                    |shaping, both| matrix::product(shaping, &both[0], &both[1]),
                    self.place(node, scope),
                )
            }
            NodeKind::Index(pair) => self.apart_from_domain(|runtime| runtime.entry(&pair[0], &pair[1], scope)),
            NodeKind::Condition(operator, operands) => self.condition_value(*operator, operands, node, scope),
            NodeKind::Call(name, arguments) => Ok(self.call(name, arguments, node, scope)?.expr()?.shaped().clone()),
            NodeKind::List(items) => Ok(Array::list(self.all_shaped(items, scope)?)?),
            NodeKind::Comprehension(item, clauses) => {
                let mut items = Vec::new();
                self.comprehend(item, clauses, scope, &mut items)?;
                Ok(Array::list(items)?)
            }
        }
    }

    fn sum(&mut self, terms: &[Node], scope: &Scope<'_>) -> Result<Array<Shaped>> {
        // In batches, so that few terms are alive as expressions of their own.
        if terms.len() > BATCH && !self.checks_sums() {
            let add = |terms: &[Array<Shaped>]| Ok(Array::zip(terms, &mut |terms| Shaping::Dropped.sum(terms))?);
            let batches = terms
                .chunks(BATCH)
                .map(|batch| self.with_shaping(Shaping::Dropped, |runtime| add(&runtime.all_shaped(batch, scope)?)));
            return add(&batches.collect::<Result<Vec<_>>>()?);
        }
        let values = self.all_shaped(terms, scope)?;
        refuse_objects(&values)?;
        self.check_shaped_as_written(terms, &values, scope)?;
        Ok(Array::zip(&values, &mut |terms| self.shaping.sum(terms))?)
    }

    fn entry(&mut self, list: &Node, index: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let list = self.shaped_value(list, scope)?;
        let keys = list.as_list().and_then(|list| list.keys());
        // A key is a key even where a unit has its name.
        let position = if let NodeKind::Name(name) = &index.kind
            && keys.is_some()
            && scope.local(name).is_none()
        {
            Expr::symbol(&scope.declarations.key_of(name, keys).map_err(|error| error.at(scope.source, index.span))?)
        } else {
            self.scalar(index, scope, "an index")?
        };
        let position = position.as_object().and(position.as_text()).map_or(position.clone(), |key| Expr::symbol(key));
        list.entry(&position).map_err(|error| {
            let meant =
                keys.and_then(|keys| crate::error::nearest(&position.brief(), keys.keys.iter().map(Name::as_str)));
            Error::from(error).maybe_help(meant.map(|key| format!("did you mean `{key}`?")))
        })
    }

    fn comprehend(
        &mut self,
        item: &Node,
        clauses: &[Clause],
        scope: &Scope<'_>,
        items: &mut Vec<Array<Shaped>>,
    ) -> Result<()> {
        match clauses {
            [] => {
                items.push(self.shaped(item, scope)?);
                meter::check(Limit::Terms, items.len() as u64)?;
            }
            [Clause::If(condition), others @ ..] => {
                if self.apart_from_domain(|runtime| runtime.decide(condition, scope))? {
                    stack::deeper(|| self.comprehend(item, others, scope, items))?;
                }
            }
            [Clause::For(variable, sequence), others @ ..] => {
                let mut locals = scope.locals.to_vec();
                for value in self.apart_from_domain(|runtime| runtime.sequence(sequence, scope))? {
                    locals.push(Local::new(&variable.name, value));
                    stack::deeper(|| self.comprehend(item, others, &Scope { locals: &locals, ..*scope }, items))?;
                    locals.pop();
                }
            }
        }
        Ok(())
    }
}
