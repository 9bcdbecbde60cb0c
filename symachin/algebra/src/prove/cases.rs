//! Proof by cases on the sign of the quantity at which a piecewise function switches.

use super::{Checked, vanishes, vanishes_within};
use crate::expr::{Atom, Error, Expr, Kind, Poly, Result, Walk};

/// Each split triples the cases.
pub const MOST_SPLITS: u32 = 6;

/// What a case comes to.
#[derive(PartialEq, Eq)]
enum Outcome {
    Zero,
    NoValue,
    Open,
}

/// A switch that holds no other, with coprime coefficients and a positive first term.
fn first_switch(expr: &Expr) -> Result<Option<Expr>> {
    let mut atoms = expr.all_atoms();
    atoms.sort_by_key(|atom| atom.depth());
    let Some(quantity) = atoms.into_iter().find_map(|atom| atom.switch().transpose()).transpose()? else {
        return Ok(None);
    };
    if let Some((atom, _)) = lone_power(&quantity) {
        return Ok(Some(Expr::from_atom(atom.clone())));
    }
    Ok(Some(if quantity.is_zero() { quantity } else { quantity.scale(&quantity.poly().content().inverse()?)? }))
}

/// A multiple of a power of a symbol switches where the symbol does.
fn lone_power(quantity: &Expr) -> Option<(&Atom, i32)> {
    let is_lone = quantity.term_count() == 1 && quantity.atoms().len() == 1 && quantity.is_plain();
    if is_lone { quantity.factors(0).next().filter(|(_, exponent)| *exponent > 0) } else { None }
}

/// The cases come from the expression as it is given, if it has any, since its canonical form may lack some points.
pub fn vanishes_in_each(given: &Expr, canonical: &Expr, splits: u32) -> Result<bool> {
    let (expr, quantity) = match first_switch(given)? {
        Some(quantity) => (given, quantity),
        None => match first_switch(canonical)? {
            Some(quantity) => (canonical, quantity),
            None => return Ok(false),
        },
    };
    let signs: &[i64] = match quantity.weak_sign() {
        _ if vanishes(&quantity)? => &[0],
        Some(1) => &[1, 0],
        _ => &[1, -1, 0],
    };
    let mut has_a_value = false;
    for &sign in signs {
        let mut outcome = case(expr, &quantity, sign, splits)?;
        if outcome == Outcome::NoValue && expr != given {
            outcome = if sign == 0 { case(given, &quantity, sign, splits)? } else { Outcome::Open };
        }
        match outcome {
            Outcome::Zero => has_a_value = true,
            Outcome::NoValue => {}
            Outcome::Open => return Ok(false),
        }
    }
    Ok(has_a_value)
}

fn case(expr: &Expr, quantity: &Expr, sign: i64, splits: u32) -> Result<Outcome> {
    let assumed = assume(expr, quantity, sign);
    match assumed.and_then(|case| if sign == 0 { on_the_switch(&case, quantity) } else { Ok(case) }) {
        Ok(case) => Ok(if vanishes_within(&case, splits)? { Outcome::Zero } else { Outcome::Open }),
        Err(Error::DivisionByZero | Error::Domain(_)) => Ok(Outcome::NoValue),
        Err(Error::Invalid(_)) => Ok(Outcome::Open),
        Err(error) => Err(error),
    }
}

fn assume(expr: &Expr, quantity: &Expr, sign: i64) -> Result<Expr> {
    Walk::rebuilding(&Checked, &|walk, atom| {
        if let (Some(own), Some((builtin, arguments))) = (atom.switch()?, atom.as_builtin()) {
            let multiple = own.poly().content();
            let power = match lone_power(&own) {
                Some((symbol, exponent)) if quantity.as_atom() == Some(symbol) => Some(exponent.unsigned_abs()),
                _ => (own == quantity.scale(&multiple)?).then_some(1),
            };
            if let Some(power) = power {
                return walk.expr(&builtin.settled(arguments, sign.pow(power) * multiple.signum())?).map(Some);
            }
        }
        walk.descend(atom)
    })
    .expr(expr)
}

/// Uses that the quantity is zero, if that can be solved for one of its atoms.
fn on_the_switch(expr: &Expr, quantity: &Expr) -> Result<Expr> {
    for atom in quantity.atoms().iter().filter(|atom| !atom.is_constant() && !matches!(atom.kind(), Kind::Sum(_))) {
        let value = match &quantity.coefficients_in(atom)?[..] {
            [(1.., factor)] if factor.atoms().is_empty() => Expr::zero(),
            [(1, factor), (0, rest)] if factor.atoms().is_empty() && !rest.contains(atom) => rest.neg().div(factor)?,
            _ => continue,
        };
        return expr.replace_atoms(&Checked, |other| (other == atom).then(|| value.clone()));
    }
    Ok(if is_multiple(expr, quantity)? { Expr::zero() } else { expr.clone() })
}

/// The cofactor must have a value where the quantity is zero: `y + 1` is no multiple of `x*y + x`.
fn is_multiple(expr: &Expr, quantity: &Expr) -> Result<bool> {
    if quantity.is_zero() {
        return Ok(false);
    }
    let Some(cofactor) = expr.poly().divide_exactly(quantity.poly())? else { return Ok(false) };
    let allowed: Vec<&Atom> = divisors(expr.poly()).chain(divisors(quantity.poly())).collect();
    Ok(divisors(&cofactor).all(|atom| atom.is_name() && atom.is_constant() || allowed.contains(&atom)))
}

fn divisors(poly: &Poly) -> impl Iterator<Item = &Atom> {
    let ranges = poly.variables().iter().zip(poly.exponent_ranges());
    ranges.filter(|(_, (lowest, _))| *lowest < 0).map(|(atom, _)| atom)
}
