//! The recurrences and the known values of the gamma function and its kin.

use crate::calculus::{Derivatives, diff};
use crate::expr::Builtin::{Binomial, Cos, Factorial, Gamma, Log, Polygamma, Sin, Zeta};
use crate::expr::{Atom, Expr, Formula, Rational, Result, Walk};
use crate::setting::{Setting, with_prime_logarithms};

/// An argument is moved by no more.
const MOST_STEPS: i64 = 200;

/// The whole number in its constant term, and the rest.
fn whole_part(argument: &Expr) -> Result<(i64, Expr)> {
    let whole = argument.constant_term().floor().to_i64().filter(|own| own.abs() <= MOST_STEPS).unwrap_or(0);
    Ok((whole, argument.sub(&whole.into())?))
}

/// In gamma functions whose arguments differ by no whole number. It may have fewer values.
pub(super) fn with_lowest_gammas(expr: &Expr) -> Result<Expr> {
    let gamma = |argument: Formula| {
        let argument = argument.value()?;
        let (whole, rest) = if argument.atoms().is_empty() { (0, argument) } else { whole_part(&argument)? };
        let steps = (whole.min(0)..whole.max(0)).map(|step| (&rest + step).pow(whole.signum()));
        (Gamma.at(&rest) * steps.product::<Formula>()).value()
    };
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match atom.as_builtin() {
        Some((Gamma, [u])) => gamma(u.into()).map(Some),
        Some((Factorial, [u])) => gamma(u + 1).map(Some),
        Some((Binomial, [n, k])) => {
            let below = [gamma(k + 1)?, gamma(n - k + 1)?].map(|own| crate::fraction::inverted(&own));
            (gamma(n + 1)? * below.into_iter().product::<Formula>()).value().map(Some)
        }
        _ => walk.descend(atom),
    };
    Walk::new(&visit).expr(expr)
}

/// For a whole `n` from 0 up, `binomial(n, k)` is `binomial(n, n - k)`. The gamma function is written as a factorial.
pub(super) fn with_simple_binomials(expr: &Expr, setting: &Setting) -> Result<Expr> {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match atom.as_builtin() {
        Some((Binomial, [n, k])) if n.sub(k)?.as_integer().is_some() && setting.weak_sign(n)? == Some(1) => {
            Binomial.between(n, n - k).map(Some)
        }
        Some((Gamma, [u])) if !u.is_constant() && u.constant_term().is_integer() && u.constant_term().is_positive() => {
            Factorial.at(u - 1).value().map(Some)
        }
        _ => walk.descend(atom),
    };
    Walk::new(&visit).expr(expr)
}

/// At rational numbers, in terms of `zeta`, `pi`, logarithms and Euler's constant, as far as that goes.
pub fn with_simple_polygammas(expr: &Expr) -> Result<Expr> {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match atom.as_builtin() {
        Some((Polygamma, [order, at])) => {
            order.as_integer().zip(at.as_number()).map(|(order, at)| polygamma(order, &at)).transpose()
        }
        _ => walk.descend(atom),
    };
    Walk::new(&visit).expr(expr)
}

fn polygamma(order: i64, at: &Rational) -> Result<Expr> {
    let sign = 1 - order % 2 * 2;
    let steps = -(&Rational::ONE - at).floor().to_i64().filter(|own| own.abs() <= MOST_STEPS).unwrap_or(0);
    let start = at - &steps.into();
    let rise = (steps.min(0)..steps.max(0)).map(|step| (Formula::of(start.clone()) + step).pow(-order - 1));
    let rise = rise.sum::<Formula>() * Factorial.at(order) * sign * steps.signum();
    let parts = Rational::from(start.denominator()).to_i64().filter(|_| start <= Rational::ONE && start.is_positive());
    let value = match (order, parts) {
        (0, Some(parts @ (2 | 3 | 4 | 6))) => by_gauss(&start, parts),
        (1.., Some(parts @ (1 | 2))) => {
            Zeta.at(order + 1) * Factorial.at(order) * -sign * (Formula::of(parts).pow(order + 1) - (parts - 1))
        }
        (_, Some(2..)) if start > Rational::HALF => {
            let x = Expr::wildcard(" reflected");
            let cotangent = (Cos.at(Expr::pi() * &x) / Sin.at(Expr::pi() * &x)).value()?;
            let slope = diff(&cotangent, &x, order as u64, &Derivatives::default())?
                .with(&x.atoms()[0], &start.clone().into())?;
            Formula::of(Polygamma.between(order, &Rational::ONE - &start)) * sign - Expr::pi() * slope
        }
        _ => Polygamma.between(order, start.clone()).into(),
    };
    (value + rise).value()
}

/// Gauss's theorem on the digamma function.
fn by_gauss(at: &Rational, parts: i64) -> Formula {
    let angle = || Expr::pi() * at.clone();
    let waves = (1..=(parts - 1) / 2).map(|n| Cos.at(angle() * 2 * n) * Log.at(Sin.at(Expr::pi() * n / parts).pow(2)));
    let value =
        Formula::of(Polygamma.between(0, 1)) - Log.at(2 * parts) - Expr::pi() / 2 * Cos.at(angle()) / Sin.at(angle())
            + waves.sum::<Formula>();
    value.value().and_then(|own| with_prime_logarithms(&own)).into()
}
