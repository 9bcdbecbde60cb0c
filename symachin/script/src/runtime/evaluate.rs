//! Syntax to values.

use symachin_algebra::expr::{Array, Atom, Builtin, Expr, Limit, Name, Rational};
use symachin_algebra::linear;
use symachin_algebra::print::Brief;
use symachin_kernel::{meter, stack};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, short};
use crate::source::{Place, Span};
use crate::syntax::{Clause, Node, NodeKind, Word};
use crate::value::{Local, Scope};

const BATCH: usize = 16_384;

impl Runtime {
    /// The value of an expression, rewritten with the rules that are on.
    pub(crate) fn value(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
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

    pub(crate) fn evaluate(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        let value = if node.is_leaf() {
            meter::spend(15).map_err(Error::from).and_then(|()| self.evaluate_kind(node, scope))
        } else {
            meter::spend(40).map_err(Error::from).and_then(|()| stack::deeper(|| self.evaluate_kind(node, scope)))
        };
        value.map_err(|error| error.at(scope.source, node.span))
    }

    pub(super) fn evaluate_all(&mut self, nodes: &[Node], scope: &Scope<'_>) -> Result<Vec<Array>> {
        nodes.iter().map(|node| self.evaluate(node, scope)).collect()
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

    fn evaluate_kind(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        match &node.kind {
            NodeKind::Integer(value) => Ok(Expr::from(*value).into()),
            NodeKind::Decimal(digits) => Ok(Expr::from(Rational::from_decimal(digits)?).into()),
            NodeKind::Name(name) => self.named(name, scope),
            NodeKind::Label(name) => {
                let value = self.referenced_value(name, scope)?.clone();
                self.meet(&value).map(|()| value)
            }
            NodeKind::Wildcard(name) => scope.wildcard(name),
            NodeKind::Value(value) => {
                self.meet(value)?;
                self.admit_units(value, self.place(node, scope)).map(|()| value.clone())
            }
            // In batches, so that few terms are alive as expressions of their own.
            NodeKind::Sum(terms) if terms.len() > BATCH && !self.checks_sums() => {
                let batches =
                    terms.chunks(BATCH).map(|batch| Ok(Array::zip(&self.evaluate_all(batch, scope)?, &mut Expr::sum)?));
                Ok(Array::zip(&batches.collect::<Result<Vec<_>>>()?, &mut Expr::sum)?)
            }
            NodeKind::Sum(terms) => {
                let values = self.evaluate_all(terms, scope)?;
                self.check_as_written(terms, &values, scope)?;
                Ok(Array::zip(&values, &mut Expr::sum)?)
            }
            NodeKind::Negative(operand) => self.evaluate(operand, scope)?.map(&mut |expr| Ok(expr.neg())),
            NodeKind::Product(_) | NodeKind::Reciprocal(_) => self.product(node, scope),
            NodeKind::Power(pair) => {
                let operands = [self.evaluate(&pair[0], scope)?, self.evaluate(&pair[1], scope)?];
                self.builtin(Builtin::Pow, &operands, node, scope)
            }
            NodeKind::MatrixProduct(pair) => {
                let operands = self.evaluate_all(&pair[..], scope)?;
                let product = |both: &[Array]| linear::product(&both[0], &both[1]);
                self.check_sums_of(&operands, product, self.place(node, scope))?;
                Ok(product(&operands)?)
            }
            NodeKind::Index(pair) => self.apart_from_domain(|runtime| runtime.entry(&pair[0], &pair[1], scope)),
            NodeKind::Condition(operator, operands) => self.condition_value(*operator, operands, node, scope),
            NodeKind::Call(name, arguments) => self.call(name, arguments, node, scope)?.array().cloned(),
            NodeKind::List(items) => Ok(Array::list(self.evaluate_all(items, scope)?)?),
            NodeKind::Comprehension(item, clauses) => {
                let mut items = Vec::new();
                self.comprehend(item, clauses, scope, &mut items)?;
                Ok(Array::list(items)?)
            }
        }
    }

    fn entry(&mut self, list: &Node, index: &Node, scope: &Scope<'_>) -> Result<Array> {
        let list = self.value(list, scope)?;
        let keys = list.as_list().and_then(|list| list.keys());
        // A key is a key even where a unit has its name.
        let position = if let NodeKind::Name(name) = &index.kind
            && keys.is_some()
            && scope.local(name).is_none()
        {
            Expr::symbol(name)
        } else {
            self.scalar(index, scope, "an index")?
        };
        list.entry(&position).map_err(|error| {
            let meant =
                keys.and_then(|keys| crate::error::nearest(&position.brief(), keys.keys.iter().map(Name::as_str)));
            Error::from(error).maybe_help(meant.map(|key| format!("did you mean `{key}`?")))
        })
    }

    fn comprehend(&mut self, item: &Node, clauses: &[Clause], scope: &Scope<'_>, items: &mut Vec<Array>) -> Result<()> {
        match clauses {
            [] => {
                items.push(self.evaluate(item, scope)?);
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
