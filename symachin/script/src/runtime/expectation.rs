//! `eval ... assert`. The difference is bounded as closely as the tolerance calls for, so no rounding decides.

use symachin_algebra::expr::{Array, Expr, Rational};
use symachin_algebra::numeric::{Accuracy, Evaluation, Number, Reading};
use symachin_algebra::print::Brief;
use symachin_kernel::ball::Real;

use super::Runtime;
use super::eval::{Quantity, Valuation};
use crate::error::{Error, ErrorKind, Result, short};
use crate::syntax::{Expectation, Node};
use crate::value::Scope;

const DEFAULT_TOLERANCE: (i64, i64) = (1, 1_000_000_000_000);
/// For the tolerance and the size that it is relative to.
const PRECISION: usize = 128;

struct Comparison<'a> {
    found: &'a Expr,
    wanted: &'a Expr,
    valuation: &'a Valuation,
    accuracy: Accuracy,
    tolerance: Option<&'a Real>,
}

/// How far the value is from the expected one.
struct Miss {
    wanted: Number,
    difference: Real,
    tolerance: Real,
    /// Both are rational, and were to be equal.
    is_exact: bool,
}

impl Runtime {
    pub(super) fn expect_numbers(
        &mut self,
        subject: &Array,
        node: &Node,
        valuation: &Valuation,
        accuracy: Accuracy,
        expectation: &Expectation,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let place = |error: Error| error.at(scope.source, expectation.value.span);
        let tolerance = match (&expectation.tolerance, accuracy) {
            (Some(node), _) => {
                Some(self.tolerance(node, valuation, scope).map_err(|error| error.at(scope.source, node.span))?)
            }
            (None, Accuracy::Digits(count)) => Some(Real::Exact(Rational::from(10).pow(1 - count as i64)?)),
            (None, Accuracy::Float) => None,
        };
        let both = [subject.clone(), self.value(&expectation.value, scope)?];
        if subject.as_scalar().is_some() {
            both[1].scalar("the expected value of a scalar").map_err(Error::from).map_err(place)?;
        }
        let compare = &mut |pair: &[Expr]| {
            let (found, wanted) = (&pair[0], &pair[1]);
            let constant = self.constant(wanted, valuation)?;
            self.check_agreement(&[found.clone(), constant], self.place(&expectation.value, scope))?;
            let comparison = Comparison { found, wanted, valuation, accuracy, tolerance: tolerance.as_ref() };
            let wanted = self.number(wanted, valuation, Accuracy::Float)?;
            let Some(miss) = self.miss(&comparison, wanted).map_err(|error| error.at(scope.source, node.span))? else {
                return Ok(Expr::zero());
            };
            let units = if found.is_zero() { Expr::one() } else { self.dimension(found, &self.place(node, scope))? };
            Err(self.explain(&comparison, miss, units)?)
        };
        Array::zip(&both, compare).map(drop).map_err(place)
    }

    fn tolerance(&mut self, node: &Node, valuation: &Valuation, scope: &Scope<'_>) -> Result<Real> {
        let written = self.scalar(node, scope, "a tolerance")?;
        let tolerance = self.number(&self.constant(&written, valuation)?, valuation, Accuracy::Float)?.bounds();
        if tolerance.sign() == Some(-1) {
            return Err(Error::new(ErrorKind::Math, "a tolerance cannot be negative"));
        }
        Ok(tolerance)
    }

    /// `None` if the value is close enough.
    fn miss(&self, comparison: &Comparison<'_>, wanted: Number) -> Result<Option<Miss>> {
        let found = self.evaluating(comparison.found, comparison.valuation, |found| found.first_bounds())?;
        let is_exact =
            found.as_exact().is_some() && matches!(wanted, Number::Exact(_)) && comparison.tolerance.is_none();
        let default = if is_exact { Rational::ZERO } else { Rational::ratio(DEFAULT_TOLERANCE.0, DEFAULT_TOLERANCE.1) };
        let tolerance = comparison.tolerance.cloned().unwrap_or(Real::Exact(default));
        let allowed = tolerance.mul(&size_to_compare_with(&wanted).unwrap_or(1.into()), PRECISION)?;
        let mut read = |difference: &Real| {
            Ok(allowed.sub(&difference.abs()).sign().map(|margin| (margin < 0).then(|| difference.abs())))
        };
        let too_far = match read(&found.sub(&wanted.bounds()))? {
            Some(too_far) => too_far,
            None => {
                let difference = comparison.found.sub(comparison.wanted)?;
                let bits = -tolerance.to_ball(PRECISION).whole_bits().min(0);
                let bits = if tolerance.sign() == Some(1) { bits as usize } else { 0 };
                match self.evaluating(&difference, comparison.valuation, |own| own.search(bits, &mut read))? {
                    Reading::Found(too_far) => too_far,
                    Reading::Doubtful(best) if best.is_known() => {
                        let message = "the value could not be proved to be within the tolerance";
                        return Err(Error::new(ErrorKind::Assertion, message).help("allow a larger one with `within`"));
                    }
                    Reading::Doubtful(best) => return Err(Evaluation::in_doubt(&best).into()),
                }
            }
        };
        Ok(too_far.map(|difference| Miss { wanted, difference, tolerance, is_exact }))
    }

    fn explain(&self, comparison: &Comparison<'_>, miss: Miss, units: Expr) -> Result<Error> {
        let (kind, off) = match size_to_compare_with(&miss.wanted) {
            Some(size) => ("relative", miss.difference.div(&size, PRECISION)?),
            None => ("absolute", miss.difference),
        };
        let rough = off.to_ball(PRECISION).to_f64();
        let off = if rough.is_normal() { format!("{rough:.1e}") } else { off.to_rough_text() };
        let quantity = |expr| {
            Ok::<_, Error>(Quantity {
                imaginary: None,
                units_text: None,
                number: self.number(expr, comparison.valuation, comparison.accuracy)?,
                units: units.clone(),
            })
        };
        let (found, wanted) = (quantity(comparison.found)?, quantity(comparison.wanted)?);
        let wrong = |shown: &str| {
            Error::new(ErrorKind::Assertion, format!("the value is {}, not {}", short(shown), short(&wanted.text())))
        };
        let (Number::Exact(value), Number::Exact(expected), true) = (&found.number, &wanted.number, miss.is_exact)
        else {
            let tolerance = miss.tolerance.to_rough_text();
            return Ok(
                wrong(&found.text()).note(format!("the {kind} difference is {off}, and the tolerance is {tolerance}"))
            );
        };
        let exactly = Expr::from(value.clone()).brief();
        let error = wrong(&if found.text() == wanted.text() { exactly.clone() } else { found.text() });
        if value.is_integer() && expected.is_integer() {
            return Ok(error);
        }
        Ok(error
            .note(format!("it is exactly {exactly}"))
            .help(format!("rational values are compared exactly; `within` would allow the {kind} difference of {off}")))
    }
}

/// `None` for zero, beside which a tolerance is absolute.
fn size_to_compare_with(wanted: &Number) -> Option<Real> {
    Some(wanted.bounds().abs()).filter(|size| size.sign() == Some(1))
}
