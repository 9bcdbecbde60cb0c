//! Whether an expression is zero wherever it is defined. Algebra proves; numbers only ever refute.

mod algebraic;
mod canonical;
mod cases;
mod checked;
mod continuation;
mod domain;
mod refute;
mod tidy;
mod tower;
mod under_facts;

use canonical::canonical;
use refute::{Effort, Search};

use crate::expr::{Atom, Builtin, Error, Expr, Kind, Message, Plain, Point, Positivity, Rational, Result};
use crate::fraction::{self, Together};
use crate::numeric::{Evaluation, Reading};

pub(crate) use checked::check_divisors;
pub use checked::{Checked, constant_sign};
pub use domain::Domain;
pub use refute::Witness;
pub use tidy::tidy;
use tower::Outcome;
pub use under_facts::{are_contradictory, follows, holds_if_cheaply, refined};

use crate::facts::Facts;

/// For the search by cases: for a claim, and for a question that comes up on the way to something else.
const BUDGET_OF_A_CLAIM: u64 = 200_000_000;
const BUDGET_OF_A_QUESTION: u64 = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// There is a proof.
    Zero,
    /// There is a point at which it has another value.
    NonZero,
    /// There is neither. It had a value at this many points, and could not be told from zero at any.
    Unknown(usize),
}

/// The test for whatever divides, pivots or picks a leading term.
pub fn test_zero(expr: &Expr) -> Result<Verdict> {
    if expr.has_imaginary_unit() && !expr.has_operators() {
        let [real, imaginary] = expr.real_and_imaginary()?;
        return Ok(match (test_zero(&real)?, test_zero(&imaginary)?) {
            (Verdict::NonZero, _) | (_, Verdict::NonZero) => Verdict::NonZero,
            (Verdict::Zero, other) | (other, _) => other,
        });
    }
    if expr.is_zero() {
        return Ok(Verdict::Zero);
    }
    let is_never_zero = |atom: &Atom| {
        atom.is_name() || atom.positivity() == Positivity::Positive || matches!(atom.kind(), Kind::Sum(_))
    };
    if is_polynomial(expr) || (expr.term_count() == 1 && expr.atoms().iter().all(is_never_zero)) {
        return Ok(Verdict::NonZero);
    }
    if expr.has_operators() {
        return test_with_operators(expr);
    }
    // One point spares most expressions a long search for a proof.
    let (everywhere, no_facts) = (Domain::default(), Facts::default());
    let search = Search::new(expr, &everywhere, &no_facts);
    if search.run(Effort::Glance)?.is_ok() {
        return Ok(Verdict::NonZero);
    }
    if vanishes(expr)? {
        return Ok(Verdict::Zero);
    }
    Ok(match search.run(Effort::Thorough)? {
        Ok(_) => Verdict::NonZero,
        Err(_) if tower::decide(expr, &everywhere, &no_facts, BUDGET_OF_A_QUESTION)? == Outcome::Zero => Verdict::Zero,
        Err(tried) => Verdict::Unknown(tried),
    })
}

/// Different products of operators are independent, unless their arguments are equal in disguise.
fn test_with_operators(expr: &Expr) -> Result<Verdict> {
    if vanishes(expr)? {
        return Ok(Verdict::Zero);
    }
    let is_plain = |letter: &Atom| letter.as_call().is_none_or(|call| call.arguments.iter().all(is_polynomial));
    let mut verdict = Verdict::Zero;
    for (ordered, coefficient) in expr.by_ordered()? {
        match test_zero(&coefficient)? {
            Verdict::Zero => {}
            Verdict::NonZero if ordered.iter().all(|(letter, _)| is_plain(letter)) => return Ok(Verdict::NonZero),
            Verdict::NonZero => verdict = Verdict::Unknown(0),
            unknown @ Verdict::Unknown(_) => verdict = unknown,
        }
    }
    Ok(verdict)
}

pub enum Judgement {
    True,
    /// With a point at which it fails, if one can be named.
    False(Option<Witness>),
    /// It held at this many points.
    Unproven(usize),
}

/// Judges the claim that an expression is zero throughout a domain.
pub fn judge(expr: &Expr, domain: &Domain, facts: &Facts) -> Result<Judgement> {
    if expr.has_imaginary_unit() && !expr.has_operators() {
        let [real, imaginary] = expr.real_and_imaginary()?;
        return Ok(match (judge(&real, domain, facts)?, judge(&imaginary, domain, facts)?) {
            (refuted @ Judgement::False(_), _) | (_, refuted @ Judgement::False(_)) => refuted,
            (Judgement::True, other) | (other, _) => other,
        });
    }
    let facts = &facts.about([expr].into_iter().chain(domain.arguments()));
    match test_zero(expr)? {
        Verdict::Zero => return Ok(Judgement::True),
        _ if expr.has_operators() && !facts.is_empty() => {
            let holds = |all: bool, (_, part): &(_, Expr)| {
                Ok::<_, Error>(all && matches!(judge(part, domain, facts)?, Judgement::True))
            };
            return Ok(if expr.by_ordered()?.iter().try_fold(true, holds)? {
                Judgement::True
            } else {
                Judgement::Unproven(0)
            });
        }
        Verdict::NonZero if expr.has_operators() => return Ok(Judgement::False(None)),
        Verdict::Unknown(tried) if expr.has_operators() => return Ok(Judgement::Unproven(tried)),
        Verdict::Unknown(_) if expr.is_constant() => {
            // A condition on constants, such as `erf(30) < 1`, has an exact value once the bounds are close enough.
            let constant = Evaluation { expr, point: Point::NOWHERE, rebuild: &Plain };
            match if_possible(constant.search(0, &mut |bounds| Ok(bounds.sign())))? {
                Some(Reading::Found(0)) => return Ok(Judgement::True),
                Some(Reading::Found(_)) => return Ok(Judgement::False(None)),
                Some(Reading::Doubtful(_)) | None => {}
            }
        }
        Verdict::NonZero | Verdict::Unknown(_) => {}
    }
    Ok(match Search::new(expr, domain, facts).run(Effort::Thorough)? {
        Ok(witness) => Judgement::False(Some(witness)),
        Err(1..) if domain.is_exact() && vanishes(&domain.restrict(expr)?)? => Judgement::True,
        Err(tried)
            if (tried > 0 || !facts.is_empty())
                && tower::decide(expr, domain, facts, BUDGET_OF_A_CLAIM)? == Outcome::Zero =>
        {
            Judgement::True
        }
        Err(0) if is_polynomial(expr) && facts.is_empty() => Judgement::False(None),
        Err(tried) => Judgement::Unproven(tried),
    })
}

/// True only if there is a proof that it is zero throughout a domain. Unlike `judge`, it spends little on refuting.
pub fn holds(expr: &Expr, domain: &Domain, facts: &Facts) -> Result<bool> {
    if expr.has_imaginary_unit() {
        let [real, imaginary] = expr.real_and_imaginary()?;
        return Ok(holds(&real, domain, facts)? && holds(&imaginary, domain, facts)?);
    }
    if expr.is_zero() || (!is_polynomial(expr) && numerator_vanishes(expr)?) {
        return Ok(true);
    }
    let facts = &facts.about([expr].into_iter().chain(domain.arguments()));
    if Search::new(expr, domain, facts).run(Effort::Glance)?.is_ok() {
        return Ok(false);
    }
    let by_identities = symachin_kernel::meter::if_affordable(BUDGET_OF_A_QUESTION, || vanishes_within(expr, 0));
    Ok(by_identities.transpose()? == Some(true)
        || tower::decide(expr, domain, facts, BUDGET_OF_A_CLAIM / 2)? != Outcome::Open)
}

/// Some values for the symbols of an expression that meet the facts.
pub fn general_points(expr: &Expr, facts: &Facts, count: usize) -> Vec<Witness> {
    Search::new(expr, &Domain::default(), &facts.about([expr])).general_points().take(count).collect()
}

/// The whole number that an expression is for all values of its symbols. It is an error if that cannot be told.
pub(crate) fn as_whole(expr: &Expr) -> Result<Option<Rational>> {
    if expr.is_plain() {
        return Ok(expr.as_number().filter(Rational::is_integer));
    }
    let Some(nearest) = Search::new(expr, &Domain::default(), &Facts::default()).nearest_whole() else {
        return Ok(None);
    };
    match test_zero(&expr.sub(&nearest.clone().into())?)? {
        Verdict::Zero => Ok(Some(nearest)),
        Verdict::NonZero => Ok(None),
        Verdict::Unknown(_) => Err(cannot_tell(expr, &nearest)),
    }
}

pub(crate) fn cannot_tell(expr: &Expr, number: &Rational) -> Error {
    let text = format!("`{{}}` may be {number}: it could neither be proved to be, nor be told from it at any point");
    Error::invalid(Message::about(text, expr))
}

/// Whether its atoms are all independent.
fn is_polynomial(expr: &Expr) -> bool {
    expr.atoms().iter().all(|atom| atom.is_name() || (atom.is_ordered() && atom.depth() == 1))
}

/// True only if there is a proof.
pub fn vanishes(expr: &Expr) -> Result<bool> {
    vanishes_within(expr, cases::MOST_SPLITS)
}

fn vanishes_within(expr: &Expr, splits: u32) -> Result<bool> {
    if is_polynomial(expr) {
        return Ok(expr.is_zero());
    }
    if numerator_vanishes(expr)? || cancels_as_keeps_open(expr)? {
        return Ok(true);
    }
    let canonical = if_possible(canonical(expr))?.unwrap_or_else(|| expr.clone());
    if canonical != *expr && numerator_vanishes(&canonical)? {
        return Ok(true);
    }
    if let Some(opened) = if_possible(continuation::opened(&canonical))?.flatten()
        && numerator_vanishes(&opened)?
    {
        return Ok(true);
    }
    if splits == 0 { Ok(false) } else { cases::vanishes_in_each(expr, &canonical, splits - 1) }
}

/// A step of a proof that has no result is not taken.
fn if_possible<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Domain(_) | Error::Invalid(_) | Error::DivisionByZero) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Outermost first, since the sides often meet long before everything is multiplied out.
fn cancels_as_keeps_open(expr: &Expr) -> Result<bool> {
    let mut rest = expr.clone();
    while let Some(outermost) =
        rest.atoms().iter().filter(|atom| atom.argument_of(Builtin::Keep).is_some()).max_by_key(|atom| atom.depth())
    {
        let values: Vec<_> = rest
            .atoms()
            .iter()
            .map(|atom| atom.argument_of(Builtin::Keep).filter(|_| atom == outermost).cloned())
            .collect();
        rest = rest.with_atoms(&values, &Plain)?;
    }
    Ok(rest.is_zero())
}

/// A denominator is not zero where the expression has a value. But the `b` of `b^(a + 1) = b * b^a` may be.
fn numerator_vanishes(expr: &Expr) -> Result<bool> {
    let bases = expr.atoms().iter().filter_map(|atom| match atom.kind() {
        Kind::Power { base, exponent }
            if !exponent.atoms().is_empty() && !exponent.constant_term().floor().is_zero() =>
        {
            Some(base)
        }
        _ => None,
    });
    let (numerator, _) = Together::clear_denominators(&continuation::generalised(expr, bases)?)?;
    Ok(fraction::circular_residue(&numerator)?.modulo_roots()?.is_zero())
}
