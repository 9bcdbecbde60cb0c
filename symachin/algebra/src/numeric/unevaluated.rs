//! The values of integrals, sums and products that stay as calls.

use symachin_kernel::ball::Real;

use super::{infinite_sum, quadrature};
use crate::expr::{Atom, BinderKind, Binding, Call, Enclosure, Error, Expr, Function, Point, Result};

/// The body of a binder, with values for its parameters.
pub(super) struct Body<'a> {
    pub binding: Binding,
    pub parameters: Vec<(Atom, Real)>,
    pub point: Point<'a>,
    /// Of the steps on the way.
    pub precision: usize,
}

/// A bound of an integral or a sum.
#[derive(Clone)]
pub(super) enum End {
    Finite(Real),
    Infinite(i64),
}

impl Body<'_> {
    pub fn enclosure(&self) -> Enclosure<'_> {
        let mut enclosure = Enclosure::new(self.point, self.precision);
        self.parameters.iter().for_each(|(name, value)| enclosure.set(name, value.clone()));
        enclosure
    }

    pub fn at(&self, x: Real) -> Result<Real> {
        let mut enclosure = self.enclosure();
        enclosure.set(&self.binding.variable, x);
        enclosure.expr(&self.binding.body)
    }

    fn end(&self, bound: &Expr) -> Result<End> {
        bound
            .infinite_side()
            .map_or_else(|| self.enclosure().expr(bound).map(End::Finite), |side| Ok(End::Infinite(side)))
    }
}

/// To about half the precision. `point` gives the unknown functions in it. `None` for any other call.
pub fn value_of_binder(call: &Call, arguments: &[Real], precision: usize, point: Point<'_>) -> Option<Result<Real>> {
    let Function::Binder(binder) = &call.function else { return None };
    let (binding, names) = binder.with_placeholders(arguments.len());
    let function = |call: &Call, arguments: &[Real], inner: usize| {
        value_of_binder(call, arguments, inner.min(precision), point)
            .or_else(|| (point.function)(call, arguments, inner))
    };
    let parameters = names.into_iter().zip(arguments.iter().cloned()).collect();
    let body =
        Body { binding, parameters, point: Point { function: &function, ..Point::NOWHERE }, precision: 2 * precision };
    Some(value(&body, precision / 2 + 4))
}

fn value(body: &Body<'_>, bits: usize) -> Result<Real> {
    let [low, high] = &body.binding.operands[..] else {
        return Err(Error::invalid(
            "an antiderivative without a closed form has no numeric value; give `integrate` two bounds",
        ));
    };
    let ends = [body.end(low)?, body.end(high)?];
    if body.binding.kind == BinderKind::Integral {
        return quadrature::integral(body, ends, bits).map(Real::Near);
    }
    let is_sum = body.binding.kind == BinderKind::Sum;
    let (first, step) = match &ends {
        [End::Finite(first), End::Finite(last)] => return finite(body, first, last, is_sum),
        [End::Finite(first), End::Infinite(1)] => (first.clone(), 1),
        [End::Infinite(-1), End::Finite(last)] => (last.clone(), -1),
        [End::Infinite(-1), End::Infinite(1)] => {
            let [left, right] =
                [(-1, -1), (0, 1)].map(|(first, step)| infinite_sum::limit(body, &first.into(), step, is_sum, bits));
            return Ok(Real::Near(if is_sum { left? + right? } else { left? * right? }));
        }
        _ => return Ok((!is_sum).into()),
    };
    infinite_sum::limit(body, &first, step, is_sum, bits).map(Real::Near)
}

fn finite(body: &Body<'_>, first: &Real, last: &Real, is_sum: bool) -> Result<Real> {
    let steps = last.sub(first).as_exact().and_then(|steps| steps.to_i64());
    let steps = steps.ok_or_else(|| Error::domain("the bounds of a sum or product must differ by a whole number"))?;
    (0..=steps).try_fold(Real::from(!is_sum), |total, step| {
        let term = body.at(first.add(&step.into()))?;
        Ok(if is_sum { total.add(&term) } else { total.mul(&term, body.precision)? })
    })
}
