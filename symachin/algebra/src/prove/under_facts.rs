//! What follows from facts, and the simpler forms that they allow.

use super::tower::{self, Outcome};
use super::{BUDGET_OF_A_QUESTION, Checked, Domain};
use crate::expr::Builtin::{self, Abs, Cos, Floor, Greater, GreaterEqual, Max, Min, Not, NotEqual, Sin};
use crate::expr::{Atom, Expr, Kind, Rational, Result, Walk};
use crate::facts::Facts;

pub fn are_contradictory(facts: &Facts) -> Result<bool> {
    Ok(tower::decide(&Expr::one(), &Domain::default(), facts, BUDGET_OF_A_QUESTION)? == Outcome::NoPoint)
}

/// True only if the condition holds wherever the facts do and it has a value.
pub fn follows(condition: &Expr, facts: &Facts) -> Result<bool> {
    match condition.truth() {
        Some(holds) => Ok(holds),
        None => {
            Ok(tower::decide(&Not.of(condition)?, &Domain::default(), &facts.about([condition]), BUDGET_OF_A_QUESTION)?
                == Outcome::Zero)
        }
    }
}

/// Whether a short search proves that the expression is zero throughout a domain.
pub fn holds_if_cheaply(expr: &Expr, domain: &Domain, facts: &Facts) -> Result<bool> {
    let holds = |part: &Expr| {
        Ok::<_, crate::expr::Error>(tower::decide(part, domain, facts, BUDGET_OF_A_QUESTION / 10)? == Outcome::Zero)
    };
    let [real, imaginary] = expr.real_and_imaginary()?;
    Ok(holds(&real)? && (imaginary.is_zero() || holds(&imaginary)?))
}

/// The same value wherever the facts hold, with the branches taken that they decide.
pub fn refined(expr: &Expr, facts: &Facts) -> Result<Expr> {
    if facts.is_empty() || expr.is_plain() {
        return Ok(expr.clone());
    }
    let visit = |walk: &mut Walk<'_>, atom: &Atom| {
        let own = Expr::from_atom(atom.clone());
        if atom.is_name() || !own.symbols().into_iter().any(|symbol| facts.mention(symbol)) {
            return Ok(None);
        }
        match walk.descend(atom)? {
            Some(changed) => symachin_kernel::stack::deeper(|| refined(&changed, facts)).map(Some),
            None => refined_atom(atom, facts),
        }
    };
    Walk::rebuilding(&Checked, &visit).expr(expr)
}

fn compares(comparison: Builtin, value: &Expr, facts: &Facts) -> Result<bool> {
    follows(&comparison.call(&[value.clone(), Expr::zero()])?, facts)
}

fn refined_atom(atom: &Atom, facts: &Facts) -> Result<Option<Expr>> {
    if let (Some(switch), Some((builtin, arguments))) = (atom.switch()?, atom.as_builtin()) {
        if builtin.is_comparison() {
            let own = Expr::from_atom(atom.clone());
            return Ok(if follows(&own, facts)? {
                Some(Expr::one())
            } else {
                follows(&Not.of(&own)?, facts)?.then(Expr::zero)
            });
        }
        for sign in [1, -1] {
            let is_continuous = matches!(builtin, Abs | Min | Max) || (builtin == Builtin::Step && sign > 0);
            if compares(if is_continuous { GreaterEqual } else { Greater }, &switch.scale(&sign.into())?, facts)? {
                return builtin.settled(arguments, sign).map(Some);
            }
        }
        return (!builtin.sees_the_sign() && compares(NotEqual, &switch, facts)?)
            .then(|| builtin.settled(arguments, 1))
            .transpose();
    }
    match (atom.kind(), atom.as_builtin()) {
        (Kind::Power { base, exponent }, _) => refined_power(base, exponent, facts),
        (_, Some((Floor, [x]))) => {
            let whole = whole_terms(x, facts)?;
            (!whole.is_zero()).then(|| Floor.of(&x.sub(&whole)?)?.add(&whole)).transpose()
        }
        (_, Some((function @ (Sin | Cos), [angle]))) => {
            let half_turns = whole_terms(&angle.div(&Expr::pi())?, facts)?;
            let turned = || {
                function
                    .of(&angle.sub(&half_turns.mul(&Expr::pi())?)?)?
                    .mul(&refined(&Expr::from(-1).pow(&half_turns)?, facts)?)
            };
            (!half_turns.is_zero()).then(turned).transpose()
        }
        _ => Ok(None),
    }
}

fn whole_terms(expr: &Expr, facts: &Facts) -> Result<Expr> {
    expr.select((0..expr.term_count()).filter(|&term| expr.term(term).is_ok_and(|term| facts.is_whole(&term))))
}

/// Even multiples leave a power of -1, and positive factors leave a root.
fn refined_power(base: &Expr, exponent: &Expr, facts: &Facts) -> Result<Option<Expr>> {
    if base.as_integer() == Some(-1) {
        let pairs = whole_terms(&exponent.scale(&Rational::HALF)?, facts)?;
        return (!pairs.is_zero()).then(|| base.pow(&exponent.sub(&pairs.add(&pairs)?)?)).transpose();
    }
    if base.as_atom().is_some() || base.is_constant() {
        return Ok(None);
    }
    let common = Expr::from_normal(base.poly().common_monomial(Atom::is_name, &Rational::ONE)?);
    let (mut outside, mut inside) = (Vec::new(), base.clone());
    for (symbol, count) in common.factors(0) {
        let own = Expr::from_atom(symbol.clone());
        if compares(Greater, &own, facts)? {
            outside.push(own.pow(&exponent.scale(&i64::from(count).into())?)?);
            inside = inside.mul(&own.powi(-i64::from(count))?)?;
        }
    }
    (!outside.is_empty()).then(|| Expr::product(&outside)?.mul(&refined(&inside.pow(exponent)?, facts)?)).transpose()
}
