//! Series in one symbol, through removable singularities and poles.
//!
//! A series is found from one side of the centre, where each piecewise function is one of its branches.
//! If anything depended on the side, it is found from the other too, and both must agree.

mod branches;
mod compose;
mod expander;
mod negligible;
mod truncated;

use hashbrown::HashMap;
use symachin_kernel::meter;
use truncated::Truncated;

use super::Derivatives;
use crate::expr::{Atom, Error, Expr, Limit, Result};
use crate::print::Brief;
use crate::prove::{self, Verdict};

/// For the second look at a series whose switches depend on other symbols.
const BUDGET_OF_EXCEPTIONS: u64 = 30_000_000;

/// The place of an expansion.
#[derive(Clone, Copy)]
pub(super) struct Centre<'a> {
    pub x: &'a Atom,
    pub at: &'a Expr,
    pub known: &'a Derivatives,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Above,
    Below,
}

/// How a switch is read whose first coefficient depends on other symbols, and is zero for some of their values.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exceptions {
    /// There it is taken to be zero near the centre too.
    Ignored,
    /// There its next coefficient decides.
    Followed,
}

/// The way to the centre from one side.
struct Approach<'a> {
    centre: Centre<'a>,
    side: Side,
    exceptions: Exceptions,
    has_exceptions: bool,
    /// The error, should the sides differ. It names the first function that depends on the side.
    if_sides_differ: Option<Error>,
    branches: HashMap<Atom, Option<Expr>>,
}

/// The terms below the given order in `x - centre`.
pub fn series(expr: &Expr, x: &Expr, centre: &Expr, order: i64, known: &Derivatives) -> Result<Expr> {
    let variable = x.as_variable("series")?;
    if centre.contains(variable) {
        return Err(Error::invalid(format!("the centre of a series in `{x}` must not depend on it")));
    }
    meter::check(Limit::Terms, order.unsigned_abs())?;
    let place = Centre { x: variable, at: centre, known };
    let mut approach = Approach::new(place, Side::Above, Exceptions::Ignored);
    let mut series = approach.on_both_sides(expr, order)?;
    if approach.has_exceptions {
        let closer_look = || Approach::new(place, Side::Above, Exceptions::Followed).on_both_sides(expr, order);
        // Where the sides differ in an exception, that has no series, and any result will do.
        if let Ok(exact) = meter::with_budget(BUDGET_OF_EXCEPTIONS, closer_look)
            && !agree(&exact, &series, order)?
        {
            series = exact;
        }
    }
    let (step, series) = (x.sub(centre)?, series.trimmed()?);
    let term = |power| Ok((series.coefficient(power), step.powi(power)?));
    let terms = (series.low..order).map(term).collect::<Result<Vec<(Expr, Expr)>>>()?;
    // Where no terms meet, they need no common denominator.
    if centre.is_zero() {
        return Expr::sum(
            &terms.iter().map(|(coefficient, power)| coefficient.mul(power)).collect::<Result<Vec<_>>>()?,
        );
    }
    Expr::sum_of_products(&terms)
}

/// The coefficients up to the given degree, on one side, of a polynomial that differs by less than its last power.
/// `None` at a pole.
pub(super) fn polynomial_part(expr: &Expr, centre: Centre<'_>, side: Side, degree: i64) -> Result<Option<Vec<Expr>>> {
    let mut approach = Approach::new(centre, side, Exceptions::Ignored);
    let branch = approach.branch_of(expr)?;
    let rest = approach.without_negligible_terms(&branch, degree)?;
    let series = approach.up_to(&rest, degree + 1)?.trimmed()?;
    Ok((series.low >= 0).then(|| (0..=degree).map(|power| series.coefficient(power)).collect()))
}

fn agree(a: &Truncated, b: &Truncated, order: i64) -> Result<bool> {
    for power in a.low.min(b.low)..order {
        if prove::test_zero(&a.coefficient(power).sub(&b.coefficient(power))?)? != Verdict::Zero {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Centre<'_> {
    fn singular(self, what: &Atom, reason: &str) -> Error {
        let (what, x, at) = (what.brief(), self.x.brief(), self.at.brief());
        Error::invalid(format!("`{what}` has no series in whole powers at {x} = {at}: {reason}"))
    }
}

impl<'a> Approach<'a> {
    fn new(centre: Centre<'a>, side: Side, exceptions: Exceptions) -> Self {
        Self { centre, side, exceptions, has_exceptions: false, if_sides_differ: None, branches: HashMap::new() }
    }

    fn on_both_sides(&mut self, expr: &Expr, order: i64) -> Result<Truncated> {
        let above = self.up_to(expr, order)?;
        let Some(error) = self.if_sides_differ.take() else { return Ok(above) };
        let below = Self::new(self.centre, Side::Below, self.exceptions).up_to(expr, order)?;
        if agree(&above, &below, order)? { Ok(above) } else { Err(error) }
    }

    /// The sign of `(x - centre)^power`, which `asking` depends on for the given reason.
    fn sign_of_power(&mut self, power: i64, asking: &Atom, reason: &str) -> Expr {
        if power % 2 == 0 {
            return Expr::one();
        }
        self.if_sides_differ.get_or_insert_with(|| self.centre.singular(asking, reason));
        if self.side == Side::Above { Expr::one() } else { Expr::one().neg() }
    }
}
