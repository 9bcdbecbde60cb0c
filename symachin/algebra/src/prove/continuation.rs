//! Identities that fail at some points: `B(u) = u/(exp(u) - 1)` at `u = 0`, `gamma(u + 1) = u gamma(u)` at the poles,
//! and `binomial` in terms of `gamma` at whole numbers.
//!
//! A claim that follows from them holds at those points too, by continuity, if the points have no interior.
//! That is so for an analytic `u`, but not for `x + abs(x)`. Such parts are first replaced by new symbols,
//! which makes the claim more general. No case is split off afterwards, since a case may lie wholly on those points.

use hashbrown::{HashMap, HashSet};

use super::{Checked, canonical};
use crate::expr::Builtin::{B, Binomial, Cos, Exp, Gamma, Log, Sin};
use crate::expr::{Atom, Call, Expr, Function, Kind, Plain, Rational, Rebuild, Result, Walk};

/// How far the argument of `gamma` is shifted, and how often `B` is differentiated in closed form.
const MOST_STEPS: i64 = 32;

/// For a canonical expression. `None` if there is nothing to open.
pub(super) fn opened(expr: &Expr) -> Result<Option<Expr>> {
    let calls: Vec<&Call> = expr.all_atoms().into_iter().filter_map(Atom::as_call).filter(|call| opens(call)).collect();
    if calls.is_empty() {
        return Ok(None);
    }
    let general = generalised(expr, calls.iter().flat_map(|call| &call.arguments))?;
    let opens_binomials = binomials_are_limits(&general);
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match (atom.as_call(), atom.as_builtin()) {
        (Some(call), Some((B, [x]))) if call.order() <= MOST_STEPS as u64 => {
            bernoulli(&walk.expr(x)?, call.order()).map(Some)
        }
        (_, Some((Gamma, [x]))) => gamma(&walk.expr(x)?).map(Some),
        (_, Some((Binomial, [n, k]))) if opens_binomials => {
            let (n, k) = (walk.expr(n)?, walk.expr(k)?);
            let factorial = |n: &Expr| gamma(&n.add(&Expr::one())?);
            factorial(&n)?.div(&factorial(&k)?)?.div(&factorial(&n.sub(&k)?)?).map(Some)
        }
        _ => walk.descend(atom),
    };
    canonical(&Walk::rebuilding(&Checked, &visit).expr(&general)?).map(Some)
}

fn opens(call: &Call) -> bool {
    matches!(call.function, Function::Builtin(B | Gamma | Binomial))
}

/// The expression with a new symbol for each atom in `parts` that could make them vanish on an open set.
pub(super) fn generalised<'a>(expr: &Expr, parts: impl Iterator<Item = &'a Expr>) -> Result<Expr> {
    let mut symbols = HashMap::new();
    for (number, atom) in parts.flat_map(wild_atoms).enumerate() {
        symbols.entry(atom).or_insert_with(|| Expr::wildcard(&format!(" free {} {number}", atom.depth())));
    }
    if symbols.is_empty() {
        return Ok(expr.clone());
    }
    // An earlier call may have left symbols of these names.
    let taken: HashSet<&Atom> = expr.all_atoms().into_iter().collect();
    for symbol in symbols.values_mut() {
        while taken.contains(&symbol.atoms()[0]) {
            *symbol = Expr::wildcard(&format!("{symbol}'"));
        }
    }
    expr.replace_atoms(&Plain, |atom| symbols.get(atom).cloned())
}

/// The outermost atoms that are not analytic on a connected set, or may satisfy equations with each other.
pub(super) fn wild_atoms(expr: &Expr) -> Vec<&Atom> {
    let is_simple = |base: &Expr| base.atoms().is_empty() || base.as_atom().is_some_and(Atom::is_name);
    let (mut pending, mut seen, mut wild) = (Vec::from_iter(expr.atoms()), HashSet::new(), Vec::new());
    while let Some(atom) = pending.pop() {
        let is_tame = match (atom.kind(), atom.as_builtin()) {
            (Kind::Power { base, .. }, _) | (_, Some((Log, [base]))) => is_simple(base),
            (_, Some((builtin, _))) => matches!(builtin, Exp | Sin | Cos | B | Gamma),
            _ => true,
        };
        match (seen.insert(atom), is_tame) {
            (true, true) => atom.kind().for_each_child(&mut |child| pending.push(child)),
            (true, false) => wild.push(atom),
            (false, _) => {}
        }
    }
    wild
}

/// At a negative whole `n`, `binomial(n, k)` is the limit of its quotient of `gamma`s in `n` with `k` fixed,
/// and not along other paths: `binomial(n, k)` and `binomial(n, n - k)` differ there.
/// So there must be symbols that move each `n` in turn, and no `k` that is still to be dealt with.
fn binomials_are_limits(expr: &Expr) -> bool {
    let mut pending: Vec<(&Expr, &Expr)> = Vec::new();
    for atom in expr.all_atoms() {
        if let Some((Binomial, [n, k])) = atom.as_builtin()
            && !is_continuous(n, k, expr)
        {
            pending.push((n, k));
        }
    }
    loop {
        let is_free = |atom: &Atom| !atom.is_constant() && !pending.iter().any(|(_, k)| k.contains(atom));
        let moves = |n: &Expr| (0..n.term_count()).any(|term| lone_factor(n, term).is_some_and(is_free));
        match pending.iter().position(|(n, _)| moves(n)) {
            Some(index) => _ = pending.swap_remove(index),
            None => return pending.is_empty(),
        }
    }
}

/// The atom that a term is a multiple of, if it is nowhere else in the sum.
fn lone_factor(sum: &Expr, term: usize) -> Option<&Atom> {
    let mut factors = sum.factors(term);
    let (Some((atom, 1)), None) = (factors.next(), factors.next()) else { return None };
    let holds_it = |other: usize| sum.factors(other).any(|(own, _)| own.contains(atom));
    let is_variable = atom.is_name() || atom.as_call().is_some_and(|call| matches!(call.function, Function::User(_)));
    (is_variable && (0..sum.term_count()).filter(|&other| holds_it(other)).count() == 1).then_some(atom)
}

/// Whether `binomial(n, k)` is the limit of its quotient along every path, wherever `expr` has a value.
fn is_continuous(n: &Expr, k: &Expr, expr: &Expr) -> bool {
    let has_no_value_at_the_poles = expr
        .atoms()
        .iter()
        .filter_map(|atom| atom.argument_of(Gamma))
        .any(|argument| argument.sub(n).ok().and_then(|shift| shift.as_integer()).is_some_and(|shift| shift <= 1));
    n.is_constant() || n.weak_sign() == Some(1) || has_no_value_at_the_poles || is_central(n, k).unwrap_or(false)
}

/// Whether `k = a n + b` leaves both `k` and `n - k` negative at `n <= -1`, where two poles below then outweigh one above.
fn is_central(n: &Expr, k: &Expr) -> Result<bool> {
    let varying = |expr: &Expr| expr.sub(&expr.constant_term().into());
    let slope = varying(k)?.poly().content().divide(&varying(n)?.poly().content())?;
    let Some(offset) = k.sub(&n.scale(&slope)?)?.as_number() else { return Ok(false) };
    Ok(slope.is_positive() && slope < Rational::ONE && offset < slope && offset > &slope - &Rational::ONE)
}

/// With `g = 1/(exp(x) - 1)`, derivative number n of `x g` is `x g^(n) + n g^(n - 1)`, and `g' = -g - g^2`.
fn bernoulli(x: &Expr, order: u64) -> Result<Expr> {
    let g = Checked.powi(&Exp.of(x)?.sub(&Expr::one())?, -1)?;
    // The coefficients of the powers of g, in the derivative before the last and in the last.
    let (mut before, mut last) = (Vec::new(), vec![Rational::ZERO, Rational::ONE]);
    for _ in 0..order {
        let mut next = vec![Rational::ZERO; last.len() + 1];
        for (power, coefficient) in last.iter().enumerate() {
            let slope = coefficient * &(power as i64).into();
            next[power] = &next[power] - &slope;
            next[power + 1] = -&slope;
        }
        before = std::mem::replace(&mut last, next);
    }
    let in_g = |coefficients: &[Rational]| {
        coefficients
            .iter()
            .rev()
            .try_fold(Expr::zero(), |sum, coefficient| sum.mul(&g)?.add(&coefficient.clone().into()))
    };
    x.mul(&in_g(&last)?)?.add(&in_g(&before)?.scale(&(order as i64).into())?)
}

/// `gamma(x + 1)` is `x * gamma(x)`.
fn gamma(x: &Expr) -> Result<Expr> {
    let shift =
        x.constant_term().floor().to_i64().filter(|shift| shift.abs() <= MOST_STEPS && x.as_integer().is_none());
    let shift = shift.unwrap_or(0);
    let start = x.sub(&shift.into())?;
    let mut value = Gamma.of(&start)?;
    for step in shift.min(0)..shift.max(0) {
        value = value.mul(&start.add(&step.into())?.powi(shift.signum())?)?;
    }
    Ok(value)
}
