//! Sums and products in closed form. With symbolic bounds, a result is for a last index that is not below the first.

mod gammas;
mod gosper;
mod power_series;
mod product;
mod rational;

pub(crate) use gammas::with_simple_polygammas;
use gosper::Class;
pub use product::product;

use crate::calculus::Derivatives;
use crate::expr::Builtin::{GreaterEqual, LessEqual};
use crate::expr::{Atom, BinderKind, Binding, Error, Expr, Formula, Message, Result};
use crate::fraction::Factors;
use crate::limit::{Approach, Limit, Side, check_bounds};
use crate::setting::{Setting, or_none, searching};

const BUDGET: u64 = 200_000_000;
const POINTS: usize = 3;

/// The index of a sum or a product, whose first value is finite.
#[derive(Clone)]
struct Range<'a> {
    k: Expr,
    first: Expr,
    last: Expr,
    setting: Setting,
    known: &'a Derivatives,
}

type Found = Result<Option<Expr>>;

pub fn sum(term: &Expr, k: &Atom, bounds: [&Expr; 2], setting: &Setting, known: &Derivatives) -> Result<Expr> {
    term.by_real_parts(k, &|part| over_range(BinderKind::Sum, part, k, bounds, setting, known))
}

fn over_range(
    kind: BinderKind,
    body: &Expr,
    k: &Atom,
    [first, last]: [&Expr; 2],
    setting: &Setting,
    known: &Derivatives,
) -> Result<Expr> {
    check_bounds(kind.name(), body, k, &[first, last])?;
    if first.contains(k) || last.contains(k) {
        let other = Expr::wildcard(" index");
        return over_range(kind, &body.with(k, &other)?, &other.atoms()[0], [first, last], setting, known);
    }
    let (index, empty) = (Expr::from_atom(k.clone()), Expr::from(kind == BinderKind::Product));
    let mirrored = |bounds: [&Expr; 2]| over_range(kind, &body.with(k, &index.neg())?, k, bounds, setting, known);
    match (first.infinite_side(), last.infinite_side()) {
        (Some(1), _) | (_, Some(-1)) => return Ok(empty),
        (Some(_), None) => return mirrored([&last.neg(), &Expr::infinity()]),
        (Some(_), Some(_)) => {
            let (left, right) =
                (mirrored([&Expr::one(), last])?, over_range(kind, body, k, [&Expr::zero(), last], setting, known)?);
            return setting.shortest(&if kind == BinderKind::Sum { left.add(&right)? } else { left.mul(&right)? });
        }
        (None, None)
            if setting.sign(&last.sub(first)?)? == Some(-1)
                && last.sub(first)?.as_number().is_none_or(|own| own.is_integer()) =>
        {
            return Ok(empty);
        }
        (None, _) => {}
    }
    setting.freeing(k)?.value_in_all_cases(k, &[body.clone(), first.clone(), last.clone()], &|setting, inputs| {
        let unevaluated =
            Binding { kind, body: inputs[0].clone(), variable: k.clone(), operands: inputs[1..].to_vec() }.close()?;
        if !unevaluated.has_binder() {
            return Ok(unevaluated);
        }
        let range = Range::new(k, &inputs[1], &inputs[2], setting, known)?;
        let body = range.inside()?.refined(&inputs[0])?;
        range.require_values(&body)?;
        let find = || if kind == BinderKind::Sum { range.sum(&body) } else { range.product(&body) };
        let Some(closed) = searching(BUDGET, find)? else { return Ok(unevaluated) };
        let closed = range
            .setting
            .shortest(&gammas::with_simple_binomials(&with_simple_polygammas(&closed)?, &range.setting)?)?;
        let whole =
            range.setting.changed(|facts| facts.integers.extend(inputs[1..].iter().flat_map(Expr::symbols).cloned()));
        Ok(if whole.agrees_in_numbers(&closed, &unevaluated, POINTS)? { closed } else { unevaluated })
    })
}

impl<'a> Range<'a> {
    fn new(k: &Atom, first: &Expr, last: &Expr, setting: &Setting, known: &'a Derivatives) -> Result<Self> {
        let mut setting = setting.clone();
        if last.infinite_side().is_none() {
            setting = setting.assuming(&GreaterEqual.between(last, first)?);
        }
        Ok(Self { k: Expr::from_atom(k.clone()), first: first.clone(), last: last.clone(), setting, known })
    }

    fn atom(&self) -> &Atom {
        &self.k.atoms()[0]
    }

    fn varies(&self, expr: &Expr) -> bool {
        expr.contains(self.atom())
    }

    fn is_infinite(&self) -> bool {
        self.last.infinite_side().is_some()
    }

    /// With what is known of the index.
    fn inside(&self) -> Result<Setting> {
        let mut setting = self.setting.assuming(&GreaterEqual.between(&self.k, &self.first)?);
        if !self.is_infinite() {
            setting = setting.assuming(&LessEqual.between(&self.k, &self.last)?);
        }
        let is_whole = self.setting.facts().is_whole(&self.first);
        Ok(setting.changed(|facts| facts.integers.extend(is_whole.then(|| self.atom().clone()))))
    }

    fn at(&self, expr: &Expr, index: impl Into<Formula>) -> Result<Expr> {
        let index = Formula::of(index).value()?;
        expr.replace_atoms(&crate::prove::Checked, |atom| (atom == self.atom()).then(|| index.clone()))
    }

    /// It is an error if a divisor is surely 0 at one of the indices.
    fn require_values(&self, body: &Expr) -> Result<()> {
        for edge in body
            .edges()?
            .iter()
            .filter(|edge| edge.is_strict() && edge.value.is_rational_in(self.atom()) && self.varies(&edge.value))
        {
            for (factor, _) in Factors::of(&edge.value, self.atom())?.powers.iter().filter(|power| power.1 > 0) {
                let Some([constant, slope]) = factor.as_linear(self.atom())? else { continue };
                let pole = crate::fraction::quotient(&constant.neg(), &slope)?;
                let is_reached = self.is_infinite() || self.setting.weak_sign(&self.last.sub(&pole)?)? == Some(1);
                if is_reached && pole.sub(&self.first)?.as_integer().is_some_and(|steps| steps >= 0) {
                    return Err(Error::Domain(Message::quoting(
                        "`{}` has no value at `{} = {}`",
                        &[body.clone(), self.k.clone(), pole],
                    )));
                }
            }
        }
        Ok(())
    }

    fn approach<'b>(&'b self, infinity: &'b Expr) -> Approach<'b> {
        Approach { x: self.atom(), at: infinity, side: Side::Below, setting: &self.setting, known: self.known }
    }

    fn diverges(&self, what: &str, body: &Expr) -> Error {
        Error::Diverges(Message::about(format!("the {what} of `{{}}` diverges"), body))
    }

    fn sum(&self, term: &Expr) -> Found {
        // With a power of 0 in it, only the first term may be left.
        let later = Self { first: (&self.first + 1).value()?, ..self.clone() };
        if later.inside()?.refined(term)?.is_zero() {
            return self.at(term, &self.first).map(Some);
        }
        let (mut antidifference, mut closed, mut failed) = (Expr::zero(), Expr::zero(), Expr::zero());
        for class in Class::all(self, term)? {
            if let Some(own) = or_none(class.antidifference(self))? {
                antidifference = antidifference.add(&own)?;
            } else if let Some(own) = class.as_rational(self)? {
                antidifference = antidifference.add(&own.antidifference)?;
                closed = closed.add(&own.closed)?;
                failed = failed.add(&own.left)?;
            } else {
                match searching(BUDGET, || power_series::sum(self, &class))? {
                    Some(own) => closed = closed.add(&own)?,
                    None => failed = failed.add(&class.value()?)?,
                }
            }
        }
        if !failed.is_zero() {
            let is_divergent = self.is_infinite() && self.surely_diverges(term)?;
            return if is_divergent { Err(self.diverges("sum", term)) } else { Ok(None) };
        }
        antidifference
            .edges()?
            .iter()
            .filter(|edge| edge.is_strict() && !self.varies(&edge.value))
            .for_each(|edge| self.setting.take_as_nonzero(&edge.value));
        let end = match self.is_infinite() {
            false => self.at(&antidifference, &self.last + 1)?,
            true => match self.approach(&self.last).limit(&antidifference)? {
                Limit::Finite(end) => end,
                Limit::Infinite(_) | Limit::Oscillating => return Err(self.diverges("sum", term)),
            },
        };
        (end - self.at(&antidifference, &self.first) + closed).value().map(Some)
    }

    /// Its terms do not tend to 0, or fall no faster than those of the harmonic series.
    fn surely_diverges(&self, term: &Expr) -> Result<bool> {
        let approach = self.approach(&self.last);
        let is_oscillating = matches!(or_none(approach.limit(term).map(Some))?, Some(Limit::Oscillating));
        Ok((is_oscillating && term.term_count() == 1) || approach.is_surely_divergent(term)?)
    }
}
