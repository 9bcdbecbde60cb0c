//! Integrals between bounds. Each closed form is held against quadrature, and withheld if they differ.

mod average;
mod mellin;
mod pieces;
mod symmetry;
mod whole_line;

use symachin_kernel::stack;

use super::search::{Found, Search};
use crate::calculus::Derivatives;
use crate::expr::Builtin::{Greater, Less};
use crate::expr::{
    Atom, BinderKind, Binding, Enclosure, Error, Expr, Formula, Message, PRECISIONS, Point, Rational, Result,
};
use crate::limit::{Approach, Side, check_bounds};
use crate::setting::{Setting, merged_logarithms, searching};
use crate::sum::with_simple_polygammas;

/// For each method, beyond what the size of the integrand takes.
const BUDGET: u64 = 400_000_000;
const MOST_DEPTH: u32 = 8;

/// A longer integrand is not looked at for points without a value.
const MOST_WEIGHT_TO_PROBE: u64 = 10_000;

type Method = fn(&Range<'_>, &Expr) -> Found;

/// Those that are quick to see that they do not apply come before the search for an antiderivative.
const METHODS: &[Method] = &[
    average::over_periods,
    pieces::by_branches,
    whole_line::integrate,
    mellin::integrate,
    symmetry::by_a_known_change,
    pieces::at_the_ends,
    pieces::by_antiderivative,
    symmetry::integrate,
    pieces::at_the_poles,
];

#[derive(Clone)]
struct Range<'a> {
    x: Expr,
    low: Expr,
    high: Expr,
    /// Whether `low` is known not to be above `high`.
    is_ordered: bool,
    /// It says nothing of the variable.
    setting: Setting,
    known: &'a Derivatives,
    depth: u32,
}

/// What has no closed form that was found stays as the call.
pub fn integral(
    integrand: &Expr,
    x: &Atom,
    [low, high]: [&Expr; 2],
    setting: &Setting,
    known: &Derivatives,
) -> Result<Expr> {
    check_bounds("integrate", integrand, x, &[low, high])?;
    if low.contains(x) || high.contains(x) {
        let mut names = (1..).map(|number| Expr::symbol(&format!("{}{number}", Expr::from_atom(x.clone()))));
        let other = names
            .find(|name| ![integrand, low, high].iter().any(|own| own.contains(&name.atoms()[0])))
            .unwrap_or_else(Expr::zero);
        return integral(&integrand.with(x, &other)?, &other.atoms()[0], [low, high], setting, known);
    }
    let free = setting.freeing(x)?;
    integrand.by_real_parts(x, &|part| {
        free.value_in_all_cases(x, &[part.clone(), low.clone(), high.clone()], &|setting, inputs| {
            let (x, low, high) = (Expr::from_atom(x.clone()), inputs[1].clone(), inputs[2].clone());
            let mut range = Range { x, low, high, is_ordered: false, setting: setting.clone(), known, depth: 0 };
            let direction = match (range.low.infinite_side(), range.high.infinite_side()) {
                (None, None) => setting.weak_sign(&range.high.sub(&range.low)?)?,
                (low, high) => Some((high.unwrap_or(0) - low.unwrap_or(0)).signum()),
            };
            range.is_ordered = direction.is_some();
            if direction == Some(-1) {
                std::mem::swap(&mut range.low, &mut range.high);
            }
            if direction == Some(0) || range.low == range.high {
                Ok(Expr::zero())
            } else {
                range.value(&inputs[0])?.scale(&direction.unwrap_or(1).into())
            }
        })
    })
}

impl Range<'_> {
    fn atom(&self) -> &Atom {
        &self.x.atoms()[0]
    }

    fn varies(&self, expr: &Expr) -> bool {
        expr.contains(self.atom())
    }

    fn is_finite(&self) -> bool {
        self.low.infinite_side().is_none() && self.high.infinite_side().is_none()
    }

    /// The bounds are in order.
    fn between(&self, low: &Expr, high: &Expr) -> Self {
        Self { low: low.clone(), high: high.clone(), is_ordered: true, depth: self.depth + 1, ..self.clone() }
    }

    /// With what is known of the variable.
    fn inside(&self) -> Result<Setting> {
        let mut setting = self.setting.clone();
        for (comparison, bound) in [(Greater, &self.low), (Less, &self.high)] {
            if self.is_ordered && bound.infinite_side().is_none() {
                setting = setting.assuming(&comparison.between(&self.x, bound)?);
            }
        }
        Ok(setting)
    }

    /// A point between the bounds, for a share between 0 and 1.
    fn point(&self, share: Rational) -> Result<Expr> {
        let far = || Formula::of(share.clone()) / (&Rational::ONE - &share);
        match (self.low.infinite_side(), self.high.infinite_side()) {
            (None, None) => &self.low + (&self.high - &self.low) * share.clone(),
            (None, Some(_)) => &self.low + far(),
            (Some(_), None) => &self.high - far(),
            (Some(_), Some(_)) => far() - far().pow(-1),
        }
        .value()
    }

    fn at(&self, expr: &Expr, value: impl Into<Formula>) -> Result<Expr> {
        expr.with(self.atom(), &Formula::of(value).value()?)
    }

    fn approach<'b>(&'b self, at: &'b Expr, side: Side) -> Approach<'b> {
        Approach { x: self.atom(), at, side, setting: &self.setting, known: self.known }
    }

    fn search(&self) -> Result<Search> {
        Ok(Search::new(self.atom(), &self.inside()?.apart(), self.known))
    }

    fn diverges(&self, integrand: &Expr, at: &Expr) -> Error {
        Error::Diverges(Message::quoting(
            "the integral of `{}` diverges at `{} = {}`",
            &[integrand.clone(), self.x.clone(), at.clone()],
        ))
    }

    fn unevaluated(&self, integrand: &Expr) -> Result<Expr> {
        let operands = vec![self.low.clone(), self.high.clone()];
        Binding { kind: BinderKind::Integral, body: integrand.clone(), variable: self.atom().clone(), operands }.close()
    }

    fn value(&self, integrand: &Expr) -> Result<Expr> {
        self.require_real(integrand)?;
        if let Some(whole) = self.checked(integrand)? {
            return Ok(whole);
        }
        let kinds = self.search()?.kinds_of_term(integrand)?;
        let (mut closed, mut rest) = (Expr::zero(), Expr::zero());
        for kind in &kinds {
            match (kinds.len() > 1).then(|| self.checked(kind)) {
                Some(Ok(Some(own))) => closed = closed.add(&own)?,
                Some(Err(error)) if error.is_abort() => return Err(error),
                _ => rest = rest.add(kind)?,
            }
        }
        closed.add(&self.unevaluated(&rest)?)
    }

    fn require_real(&self, integrand: &Expr) -> Result<()> {
        if !self.is_ordered || integrand.weight() > MOST_WEIGHT_TO_PROBE {
            return Ok(());
        }
        for edge in integrand
            .edges()?
            .iter()
            .filter(|edge| self.varies(&edge.value) && edge.comparison != crate::expr::Builtin::NotEqual)
        {
            for share in [1, 101, 331, 509, 757, 907, 1008] {
                let point = self.point(Rational::ratio(share, 1009))?;
                let Ok(value) = self.at(&edge.value, &point) else { continue };
                if value.is_constant()
                    && Enclosure::new(Point::NOWHERE, PRECISIONS[0])
                        .expr(&value)
                        .is_ok_and(|own| own.sign() == Some(-1))
                {
                    return Err(Error::Domain(Message::about(
                        "`{}` has no real value in a part of the range",
                        integrand,
                    )));
                }
            }
        }
        Ok(())
    }

    fn checked(&self, integrand: &Expr) -> Found {
        let Some(found) = self.integrate(integrand)? else { return Ok(None) };
        let found = merged_logarithms(&self.setting.shortest(&with_simple_polygammas(&found)?)?)?;
        let is_sure = integrand.is_plain() || integrand.has_operators() || integrand.weight() > MOST_WEIGHT_TO_PROBE;
        Ok((is_sure || self.setting.agrees_in_numbers(&found, &self.unevaluated(integrand)?, 1)?).then_some(found))
    }

    /// Unchecked by numbers.
    fn integrate(&self, integrand: &Expr) -> Found {
        if integrand.is_zero() || (self.is_finite() && !self.varies(integrand)) {
            return if integrand.is_zero() {
                Ok(Some(Expr::zero()))
            } else {
                (integrand * (&self.high - &self.low)).value().map(Some)
            };
        }
        for method in METHODS.iter().filter(|_| self.depth < MOST_DEPTH) {
            if let Some(found) =
                searching(BUDGET + 2000 * integrand.weight(), || stack::deeper(|| method(self, integrand)))?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
