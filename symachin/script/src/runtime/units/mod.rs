//! Checks of dimensions. Until a script has a unit, each of them is one test of an `Option`.

mod declare;
mod explain;
mod foreign;

use hashbrown::HashMap;
use symachin_algebra::dimension::{Dimension, EquationId, Fault, Inference};
use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Expr, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::matrix;
use symachin_algebra::shape::{self, Shaped, Shaping};
use symachin_kernel::stack;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::source::Place;
use crate::syntax::{Node, NodeKind};
use crate::value::{Binding, Definition, Scope, Value};

#[derive(Default)]
pub struct Units {
    inference: Inference,
    /// The place of each equation that fixed a dimension, and whether it is a `declare`.
    origins: Vec<(Place, bool)>,
    /// The names that messages use for products of base units.
    names: HashMap<Expr, Name>,
    /// What `declare` has said of functions whose calls are checked one by one.
    results: HashMap<Name, (Expr, Place)>,
}

impl Runtime {
    /// Starts checking, with the labels that there are.
    pub(super) fn start_units(&mut self, place: &Place) -> Result<&mut Units> {
        if self.units.is_none() {
            let mut units = Units::default();
            let unknown =
                self.declarations.functions.iter().filter(|function| matches!(function.1, Definition::Unknown(_)));
            units.inference.fixed_functions = unknown
                .map(|function| function.0.clone())
                .filter(|name| !self.declarations.derivatives.knows(name))
                .collect();
            self.units = Some(units);
            let mut labels: Vec<_> =
                self.labels.iter().map(|(name, binding)| (name.clone(), binding.clone())).collect();
            labels.sort_by(|a, b| a.0.cmp(&b.0));
            for (name, binding) in labels {
                if let Binding::Known(Value::Expr(expr)) = binding {
                    self.check_value(&expr.for_dimensions(), place.clone()).map_err(|error| {
                        error.note(format!("in the label `{name}`, which is from before the first unit"))
                    })?;
                }
            }
        }
        Ok(self.units.get_or_insert_default())
    }

    /// A value from elsewhere may bring the first unit.
    pub(super) fn admit_units(&mut self, value: &Array, place: Place) -> Result<()> {
        if self.units.is_none() && value.scalars().into_iter().any(Expr::has_units) {
            self.start_units(&place)?;
        }
        self.check_value(value, place)
    }

    pub(super) fn fix_dimensions_of(&mut self, function: &Name, is_fixed: bool) {
        if let Some(units) = &mut self.units {
            units.results.remove(function);
            let fixed = &mut units.inference.fixed_functions;
            _ = if is_fixed { fixed.insert(function.clone()) } else { fixed.remove(function) };
        }
    }

    pub(crate) fn dimension_mark(&self) -> usize {
        self.units.as_ref().map_or(0, |units| units.inference.mark())
    }

    pub(crate) fn forget_dimensions(&mut self, mark: usize) {
        self.units.iter_mut().for_each(|units| units.inference.roll_back(mark));
    }

    /// `None` without units.
    pub(super) fn infer<T>(
        &mut self,
        place: Place,
        work: impl FnOnce(&mut Inference, EquationId) -> std::result::Result<T, Fault>,
    ) -> Result<Option<T>> {
        let Some(units) = &mut self.units else { return Ok(None) };
        let (mark, origin) = (units.inference.mark(), EquationId(units.origins.len()));
        units.origins.push((place, false));
        match work(&mut units.inference, origin) {
            Ok(result) => {
                units.origins.truncate(origin.0 + usize::from(units.inference.mark() > mark));
                Ok(Some(result))
            }
            Err(Fault::Error(error)) => Err(error.into()),
            Err(Fault::Conflict(conflict)) => Err(units.explain(&conflict, origin)?),
        }
    }

    /// Makes the terms of each entry agree.
    pub(crate) fn check_value(&mut self, value: &Array, place: Place) -> Result<()> {
        let needs_check = |entry: &&Expr| entry.term_count() > 1 || !entry.is_plain();
        self.infer(place, |inference, origin| {
            value
                .scalars()
                .into_iter()
                .filter(needs_check)
                .try_for_each(|entry| inference.check(entry, origin).map(drop))
        })
        .map(drop)
    }

    pub(crate) fn check_agreement(&mut self, exprs: &[Expr], place: Place) -> Result<()> {
        self.infer(place, |inference, origin| inference.agree(exprs, origin)).map(drop)
    }

    pub(super) fn has_dimension(&self, symbol: &algebra::Atom) -> bool {
        symbol.is_constant() || self.units.as_ref().is_some_and(|units| units.inference.is_solved(symbol))
    }

    pub fn has_units(&self) -> bool {
        self.units.is_some()
    }

    /// The terms of a sum or the sides of a comparison, each against those before it.
    pub(super) fn check_as_written(&mut self, nodes: &[Node], values: &[Array], scope: &Scope<'_>) -> Result<()> {
        if let Some(first) = nodes.first().filter(|_| self.checks_sums()) {
            let place = self.place(first, scope);
            self.check_with_inherited(&place, |runtime| runtime.check_each_as_written(nodes, values, scope))?;
        }
        if self.units.is_some() { self.check_each_as_written(nodes, values, scope) } else { Ok(()) }
    }

    pub(super) fn check_shaped_as_written(
        &mut self,
        nodes: &[Node],
        values: &[Array<Shaped>],
        scope: &Scope<'_>,
    ) -> Result<()> {
        if !self.checks_sums() {
            return Ok(());
        }
        self.check_as_written(nodes, &Vec::from_iter(values.iter().map(shape::for_dimensions)), scope)
    }

    fn check_each_as_written(&mut self, nodes: &[Node], values: &[Array], scope: &Scope<'_>) -> Result<()> {
        let mut so_far: Array = Expr::zero().into();
        for (node, value) in nodes.iter().zip(values) {
            let value = match value.as_scalar() {
                Some(expr) if expr.is_zero() => self.before_cancelling(node, scope)?,
                _ => value.clone(),
            };
            let place = self.place_of(nodes[0].span.to(node.span), scope);
            so_far = Array::zip(&[so_far, value], &mut |both| {
                if both.iter().all(|side| !side.is_zero()) {
                    self.check_agreement(both, place.clone())?;
                }
                Ok::<_, Error>(both[usize::from(both[0].is_zero())].clone())
            })?;
        }
        Ok(())
    }

    /// For an expression whose value is 0: something with the dimension that it has as written, or 0 if it has none.
    fn before_cancelling(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        let mut each = |nodes: &[Node]| {
            nodes.iter().map(|node| stack::deeper(|| self.before_cancelling(node, scope))).collect::<Result<Vec<_>>>()
        };
        match &node.kind {
            NodeKind::Sum(terms) => Array::zip(&each(terms)?, &mut |terms| {
                Ok(terms.iter().find(|term| !term.is_zero()).map_or_else(Expr::zero, Expr::clone))
            }),
            NodeKind::Product(factors) => Ok(Array::zip(&each(factors)?, &mut Expr::product)?),
            NodeKind::Negative(operand) => Ok(each(std::slice::from_ref(operand))?.remove(0)),
            NodeKind::Power(pair) => {
                let operands = [each(&pair[..1])?.remove(0), self.evaluate(&pair[1], scope)?];
                let power = self.builtin(Builtin::Pow, &operands.each_ref().map(shape::plain), node, scope);
                Ok(shape::for_dimensions(&power.or_else(|_| self.shaped(node, scope))?))
            }
            NodeKind::Integer(_)
            | NodeKind::Decimal(_)
            | NodeKind::Name(_)
            | NodeKind::Label(_)
            | NodeKind::Wildcard(_)
            | NodeKind::Value(_)
            | NodeKind::Reciprocal(_)
            | NodeKind::MatrixProduct(_)
            | NodeKind::Index(_)
            | NodeKind::Condition(..)
            | NodeKind::Call(..)
            | NodeKind::List(_)
            | NodeKind::Apply(..)
            | NodeKind::Lambda(..)
            | NodeKind::Let(..)
            | NodeKind::Comprehension(..) => Ok(shape::for_dimensions(&self.shaped(node, scope)?)),
        }
    }

    /// Runs an operation that adds up entries or their products. Its sums are checked on one positive term of each entry,
    /// where nothing can cancel.
    pub(super) fn summing(
        &mut self,
        operands: &[Array<Shaped>],
        operation: matrix::Operation,
        place: Place,
    ) -> Result<Array<Shaped>> {
        super::held::refuse_objects(operands)?;
        if self.units.is_some() {
            let positive_term = &mut |entry: &Shaped| match entry.for_dimensions() {
                zero if zero.is_zero() => Ok(Shaped::from(zero.clone())),
                entry => entry.term(0)?.scale(&entry.coefficient(0).inverse()?).map(Shaped::from),
            };
            let terms =
                operands.iter().map(|operand| operand.map(positive_term)).collect::<algebra::Result<Vec<_>>>()?;
            self.check_value(&shape::normal(&operation(Shaping::Dropped, &terms)?)?, place)?;
        }
        Ok(operation(self.shaping, operands)?)
    }

    /// As far as it is known. 0, and everything in a script without units, is a pure number.
    pub(crate) fn known_dimension(&mut self, expr: &Expr, place: &Place) -> Result<Dimension> {
        let dimension = self.infer(place.clone(), |inference, origin| {
            inference.of(expr, origin).map(|own| inference.resolve(&own.unwrap_or_default()))
        })?;
        Ok(dimension.unwrap_or_default())
    }

    pub(super) fn dimension(&mut self, expr: &Expr, place: &Place) -> Result<Expr> {
        let dimension = self.known_dimension(expr, place)?;
        if dimension.unknowns().next().is_none() {
            return Ok(dimension.units()?);
        }
        if self.has_gaps {
            return Err(Error::pending("a dimension may depend on a statement that must wait for the run"));
        }
        let free: Vec<String> = dimension.unknowns().take(8).map(explain::unknown_name).collect();
        let message = format!(
            "the dimension of `{}` is not yet determined: {} {} free",
            expr.brief(),
            free.join(", "),
            if free.len() == 1 { "is" } else { "are" }
        );
        Err(Error::new(ErrorKind::Dimension, message).help("give a symbol its dimension with `declare x :: metre;`"))
    }

    /// By the name of a unit, if one fits. `None` without units, or if it is not determined.
    pub(super) fn dimension_text(&mut self, expr: &Expr, place: &Place) -> Result<Option<String>> {
        let dimension = self.known_dimension(expr, place)?;
        self.units
            .as_ref()
            .filter(|_| dimension.unknowns().next().is_none())
            .map(|units| units.named(&dimension))
            .transpose()
    }
}
