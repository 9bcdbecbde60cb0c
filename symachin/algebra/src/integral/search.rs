//! The search for an antiderivative: the methods in their order, and the check of what they find.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashSet;
use symachin_kernel::{meter, stack};

use super::{ansatz, hyperexponential, parts, piecewise, polish, prepare, substitution, trigonometric, waves};
use crate::calculus::{self, Derivatives};
use crate::expr::{Atom, Enclosure, Error, Expr, Formula, PRECISIONS, Point, Result};
use crate::prove::{self, Domain};
use crate::setting::{Setting, attempt, or_none};

/// For one method, and for all of them together, beyond what the size of the integrand takes.
const BUDGET_OF_A_METHOD: u64 = 60_000_000;
const BUDGET_OF_A_SEARCH: u64 = 150_000_000;
const MOST_DEPTH: u32 = 12;
const POINTS_WITH_A_VALUE: usize = 12;

pub(super) type Found = Result<Option<Expr>>;
type Method = fn(&Search, &Expr) -> Found;

/// Those that decide a whole class come first, and those that guess come last.
const METHODS: &[Method] = &[
    by_power_rule,
    piecewise::by_branches,
    substitution::of_a_power,
    hyperexponential::integrate,
    waves::integrate,
    trigonometric::integrate,
    substitution::of_an_exponential,
    substitution::whose_derivative_divides,
    parts::integrate,
    by_kinds_of_term,
    substitution::by_an_inverse,
    prepare::with_rational_denominators,
    ansatz::integrate,
    piecewise::by_signs,
];

#[derive(Clone)]
pub(super) struct Search {
    pub x: Expr,
    pub setting: Setting,
    pub known: Derivatives,
    pub depth: u32,
    /// The integrands that are being tried or have failed, in one variable.
    tried: Arc<Mutex<HashSet<Expr>>>,
}

impl Search {
    pub fn new(x: &Atom, setting: &Setting, known: &Derivatives) -> Self {
        Self {
            x: Expr::from_atom(x.clone()),
            setting: setting.clone(),
            known: known.clone(),
            depth: 0,
            tried: Arc::default(),
        }
    }

    pub fn atom(&self) -> &Atom {
        &self.x.atoms()[0]
    }

    pub fn varies(&self, expr: &Expr) -> bool {
        expr.contains(self.atom())
    }

    pub fn slope(&self, expr: &Expr) -> Result<Expr> {
        calculus::diff_between_jumps(expr, self.atom(), &self.known)
    }

    /// A name that no search around this one uses.
    pub fn fresh(&self, purpose: &str) -> Expr {
        Expr::wildcard(&format!(" {purpose} {}", self.depth))
    }

    pub fn in_new_variable(&self) -> Self {
        Self { x: self.fresh("variable"), depth: self.depth + 1, ..self.clone() }
    }

    pub fn in_setting(&self, setting: &Setting) -> Self {
        Self { setting: setting.clone(), ..self.clone() }
    }

    /// The part that has a checked antiderivative, as that, and the part that is left.
    pub fn verified_parts(&self, integrand: &Expr) -> Result<(Expr, Expr)> {
        let start = meter::spent();
        if let Some(whole) = self.verified(integrand, start)? {
            return Ok((whole, Expr::zero()));
        }
        let (kinds, mut closed, mut rest) = (self.kinds_of_term(integrand)?, Expr::zero(), Expr::zero());
        for kind in &kinds {
            match if kinds.len() > 1 { self.afresh().verified(kind, start + BUDGET_OF_A_METHOD)? } else { None } {
                Some(found) => closed = closed.add(&found)?,
                None => rest = rest.add(kind)?,
            }
        }
        Ok((closed, rest))
    }

    fn afresh(&self) -> Self {
        Self { tried: Arc::default(), ..self.clone() }
    }

    /// No method is begun once the work since `start` has passed the budget.
    pub fn verified(&self, integrand: &Expr, start: u64) -> Found {
        let for_size = 2000 * integrand.weight();
        let Some(prepared) = attempt(BUDGET_OF_A_METHOD + for_size, || prepare::prepared(self, integrand).map(Some))?
        else {
            return Ok(None);
        };
        self.is_new(&prepared)?;
        for method in METHODS {
            if meter::spent().saturating_sub(start) > BUDGET_OF_A_SEARCH + for_size {
                break;
            }
            let find = || method(&self.deeper(), &prepared)?.map(|found| polish::polished(self, &found)).transpose();
            let Some(found) = attempt(BUDGET_OF_A_METHOD + for_size, find)? else { continue };
            let check = || Ok(self.is_antiderivative(&found, integrand)?.then_some(()));
            if attempt(BUDGET_OF_A_SEARCH + for_size, check)?.is_some() {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn is_antiderivative(&self, found: &Expr, integrand: &Expr) -> Result<bool> {
        if !found.is_plain() && !self.has_values_with(found, integrand)? {
            return Ok(false);
        }
        let mut domain = Domain::default();
        domain.require_value(integrand);
        domain.require_value(found);
        prove::holds(&self.slope(found)?.sub(integrand)?, &domain, self.setting.facts())
    }

    /// The proof says nothing of points at which only the integrand is real. The methods see to it that there are none.
    fn has_values_with(&self, found: &Expr, integrand: &Expr) -> Result<bool> {
        let both = (integrand + &self.x * self.fresh("weight") * found).value()?;
        for values in prove::general_points(&both, self.setting.facts(), POINTS_WITH_A_VALUE) {
            let symbol = |atom: &Atom| values.iter().find(|own| own.0 == *atom).map(|own| own.1.clone().into());
            let mut enclosure = Enclosure::new(Point { symbol: &symbol, ..Point::NOWHERE }, PRECISIONS[0] / 2);
            if enclosure.expr(integrand).is_ok_and(|value| value.sign().is_some_and(|sign| sign != 0))
                && matches!(enclosure.expr(found), Err(Error::Domain(_)))
                && is_real_nearby(found, &values, self.atom()) == Some(false)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn deeper(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    fn in_one_variable(&self, integrand: &Expr) -> Result<Expr> {
        integrand.with(self.atom(), &Expr::wildcard(" any variable"))
    }

    fn is_new(&self, integrand: &Expr) -> Result<bool> {
        let key = self.in_one_variable(integrand)?;
        Ok(self.tried.lock().unwrap_or_else(PoisonError::into_inner).insert(key))
    }

    /// Unchecked, for a problem that a method has reduced its own to.
    pub fn integrate(&self, integrand: &Expr) -> Found {
        if !self.varies(integrand) {
            return integrand.mul(&self.x).map(Some);
        }
        let prepared = prepare::prepared(self, integrand)?;
        if self.depth >= MOST_DEPTH || !self.is_new(&prepared)? {
            return Ok(None);
        }
        for method in METHODS {
            if let Some(found) = or_none(stack::deeper(|| method(&self.deeper(), &prepared)))? {
                let key = self.in_one_variable(&prepared)?;
                self.tried.lock().unwrap_or_else(PoisonError::into_inner).remove(&key);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The terms that have the same factors, apart from rational ones, stay together.
    pub fn kinds_of_term(&self, integrand: &Expr) -> Result<Vec<Expr>> {
        let kinds = integrand.grouped_by(|atom| !atom.is_rational_in(self.atom()))?;
        kinds.into_iter().map(|(kind, coefficient)| kind.mul(&coefficient)).collect()
    }
}

/// Whether it has a value when the point is moved a little, so that it is on no pole or edge.
fn is_real_nearby(expr: &Expr, values: &prove::Witness, x: &Atom) -> Option<bool> {
    let symbol = |atom: &Atom| {
        let (place, own) = values.iter().enumerate().find(|own| own.1.0 == *atom)?;
        let step = if own.1.is_integer() && atom != x { 0 } else { place as i64 + 1 };
        Some((&own.1 + &crate::expr::Rational::ratio(step * step, 1_000_000_007)).into())
    };
    match Enclosure::new(Point { symbol: &symbol, ..Point::NOWHERE }, PRECISIONS[0]).expr(expr) {
        Ok(_) => Some(true),
        Err(error) => matches!(error, Error::Domain(_)).then_some(false),
    }
}

fn by_power_rule(search: &Search, integrand: &Expr) -> Found {
    let mut terms = Vec::new();
    for (monomial, coefficient) in integrand.grouped_by(|atom| atom.contains(search.atom()))? {
        let Some(exponent) = substitution::exponent_of(search, &monomial)? else { return Ok(None) };
        let raised = crate::fraction::reduced(&(exponent + 1).value()?)?;
        terms.push(match raised.is_zero() {
            true => coefficient * super::logarithms::log_of_size(&search.x),
            false => coefficient * monomial * &search.x * crate::fraction::inverted(&raised),
        });
    }
    terms.into_iter().sum::<Formula>().value().map(Some)
}

/// The kinds that fail alone may yet have an antiderivative together.
fn by_kinds_of_term(search: &Search, integrand: &Expr) -> Found {
    let (kinds, mut closed, mut failed) = (search.kinds_of_term(integrand)?, Expr::zero(), Vec::new());
    if kinds.len() < 2 {
        return Ok(None);
    }
    for kind in &kinds {
        match search.integrate(kind)? {
            Some(found) => closed = closed.add(&found)?,
            None => failed.push(kind.clone()),
        }
    }
    if failed.len() == 1 || failed.len() == kinds.len() {
        return Ok(None);
    }
    search.integrate(&Expr::sum(&failed)?)?.map(|rest| closed.add(&rest)).transpose()
}
