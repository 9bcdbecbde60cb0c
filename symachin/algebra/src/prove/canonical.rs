//! Rewrites an expression into few functions with arguments in one form, so that equal atoms meet.
//! Each step holds wherever both its sides are defined, and a step that loses points says which.

use symachin_kernel::number::{PrimePower, prime_factors};

use super::Checked;
use super::continuation::wild_atoms;
use crate::expr::{Atom, Builtin, Call, Expr, Function, Kind, Positivity, Rebuild, Result, Walk};
use crate::fraction::{self, Fraction};

pub(super) fn canonical(expr: &Expr) -> Result<Expr> {
    Walk::rebuilding(&Checked, &step).expr(expr)
}

fn canonical_fraction(expr: &Expr) -> Result<Fraction> {
    let Fraction { numerator, denominator } = fraction::lowest_terms(expr)?;
    let (numerator, denominator) =
        (fraction::canonical_circular_form(&numerator)?, fraction::canonical_circular_form(&denominator)?);
    fraction::lowest_terms(&Checked.div(&numerator, &denominator)?)
}

fn canonical_argument(expr: &Expr) -> Result<Expr> {
    if expr.is_plain() {
        return Ok(expr.clone());
    }
    let Fraction { numerator, denominator } = canonical_fraction(expr)?;
    numerator.div(&denominator)
}

fn step(walk: &mut Walk<'_>, atom: &Atom) -> Result<Option<Expr>> {
    match atom.kind() {
        Kind::Power { base, exponent } => {
            power(&walk.expr(base)?, &canonical_argument(&walk.expr(exponent)?)?).map(Some)
        }
        Kind::Call(call) => {
            if let Some(opened) = opened(call)? {
                return walk.expr(&opened).map(Some);
            }
            let rebuilt = atom.map_children(&Checked, &mut |argument| canonical_argument(&walk.expr(argument)?))?;
            if let Function::Binder(_) = call.function {
                let with_one_name =
                    |own: &Atom| own.as_call().map(|call| Expr::from_kind(Kind::Call(call.with_one_name())));
                let rebuilt = rebuilt.unwrap_or_else(|| Expr::from_atom(atom.clone()));
                let values =
                    rebuilt.atoms().iter().map(|own| with_one_name(own).transpose()).collect::<Result<Vec<_>>>()?;
                return rebuilt.with_atoms(&values, &Checked).map(Some);
            }
            if !matches!(call.function, Function::Builtin(_)) {
                return Ok(rebuilt);
            }
            let rebuilt = rebuilt.unwrap_or_else(|| Expr::from_atom(atom.clone()));
            match rebuilt.as_atom().and_then(Atom::as_builtin) {
                Some((Builtin::Log, [x])) => log(x),
                Some((Builtin::Exp, [x])) => exp(x),
                Some((function @ (Builtin::Sin | Builtin::Cos), [angle])) => {
                    of_inverse(function, angle)?.map_or(Ok(rebuilt), |value| walk.expr(&value))
                }
                _ => Ok(rebuilt),
            }
            .map(Some)
        }
        _ => walk.descend(atom),
    }
}

fn opened(call: &Call) -> Result<Option<Expr>> {
    let Function::Builtin(builtin) = call.function else { return Ok(None) };
    builtin.row().opened.map(|open| open(&call.arguments)).transpose()
}

/// The sine or cosine of an inverse function, whose angle gives the cosine no negative value. That of `atan2` is
/// `x` over the distance, which is not 0 where it has a value.
fn of_inverse(function: Builtin, angle: &Expr) -> Result<Option<Expr>> {
    let (sine, cosine) = match angle.as_builtin() {
        Some((Builtin::Asin, [x])) => (x.clone(), Expr::one().sub(&x.powi(2)?)?.sqrt()?),
        Some((Builtin::Atan, [x])) => on_unit_circle(x, &Expr::one())?,
        Some((Builtin::Atan2, [y, x])) => on_unit_circle(y, x)?,
        _ => return Ok(None),
    };
    Ok(Some(if function == Builtin::Sin { sine } else { cosine }))
}

fn on_unit_circle(y: &Expr, x: &Expr) -> Result<(Expr, Expr)> {
    let distance = y.powi(2)?.add(&x.powi(2)?)?.sqrt()?;
    Ok((y.div(&distance)?, x.div(&distance)?))
}

/// Squares leave the base, and of a fraction and its inverse always the same one stays.
/// Both lose points at which the base is 0, so a numerator that may be 0 on an open set stays above the line.
fn power(base: &Expr, exponent: &Expr) -> Result<Expr> {
    if base.atoms().is_empty() || base.as_atom().is_some() {
        return base.pow(exponent);
    }
    let Fraction { numerator, denominator } = canonical_fraction(base)?;
    if numerator.is_zero() {
        return numerator.pow(exponent);
    }
    let ((outside_above, above), (outside_below, below)) =
        (without_squares(&numerator, exponent)?, without_squares(&denominator, exponent)?);
    let size = |expr: &Expr| if expr.looks_negative() { expr.neg() } else { expr.clone() };
    let is_inverted = match (wild_atoms(&above).is_empty(), wild_atoms(&below).is_empty()) {
        (true, false) => true,
        (false, true) => false,
        (true, true) => size(&above) < size(&below),
        (false, false) => exponent.constant_sign() == Some(-1),
    };
    let inside =
        if is_inverted { below.div(&above)?.pow(&exponent.neg())? } else { above.div(&below)?.pow(exponent)? };
    outside_above.div(&outside_below)?.mul(&inside)
}

/// The power of the part that is not negative, and the rest.
fn without_squares(base: &Expr, exponent: &Expr) -> Result<(Expr, Expr)> {
    let (term, rest) = base.poly().split_common_term()?;
    let (term, rest) = (Expr::from_normal(term), Expr::from_normal(rest));
    let mut outside = vec![Expr::from(term.coefficient(0).abs()).pow(exponent)?];
    let mut inside = vec![term.coefficient(0).signum().into()];
    for (atom, own) in term.factors(0) {
        let odd = if atom.positivity() == Positivity::Unknown { own % 2 } else { 0 };
        outside.push(Expr::atom_power(atom, own - odd)?.pow(exponent)?);
        inside.push(Expr::atom_power(atom, odd)?);
    }
    match rest.square_root()? {
        Some(root) => {
            outside.push(Builtin::Abs.of(&Expr::settle(root.poly().clone())?)?.pow(&exponent.add(exponent)?)?)
        }
        None => inside.push(rest),
    }
    Ok((Expr::product(&outside)?, Expr::product(&inside)?))
}

/// Positive factors leave the logarithm, and so does the exponent of a lone factor. No factor is 0 where it has a value.
fn log(x: &Expr) -> Result<Expr> {
    let content = x.poly().content().abs();
    let mut parts = Vec::new();
    for PrimePower { prime, multiplicity } in prime_factors(&content)? {
        parts.push(Builtin::Log.of(&prime.into())?.scale(&multiplicity.into())?);
    }
    let x = x.scale(&content.inverse()?)?;
    if x.term_count() > 1 {
        parts.push(Builtin::Log.of(&x)?);
        return Expr::sum(&parts);
    }
    let unknown = x.factors(0).filter(|(atom, own)| atom.positivity() == Positivity::Unknown && own % 2 != 0).count();
    let mut inside = vec![x.coefficient(0).into()];
    for (atom, own) in x.factors(0) {
        let (base, exponent) = atom.base_and_exponent();
        let is_lone = unknown == 1 && !x.looks_negative() && exponent.is_one();
        let logarithm = match atom.positivity() {
            Positivity::Unknown if own % 2 == 0 => Builtin::Log.of(&Builtin::Abs.of(&base)?)?,
            Positivity::Unknown if !is_lone => {
                inside.push(Expr::atom_power(atom, own)?);
                continue;
            }
            _ if exponent.is_one() => Builtin::Log.of(&base)?,
            _ => log(&base)?,
        };
        parts.push(logarithm.mul(&exponent)?.scale(&i64::from(own).into())?);
    }
    parts.push(Builtin::Log.of(&Expr::product(&inside)?)?);
    Expr::sum(&parts)
}

/// `exp(a * log(x))` is `x^a`, since the left side needs `x > 0`.
fn exp(x: &Expr) -> Result<Expr> {
    let mut rest = x.clone();
    let mut factors = Vec::new();
    for (atom, base) in x.atoms().iter().filter_map(|atom| Some((atom, atom.argument_of(Builtin::Log)?))) {
        if let Some((_, exponent)) = rest.coefficients_in(atom)?.into_iter().find(|part| part.0 == 1) {
            rest = rest.sub(&exponent.mul(&Expr::from_atom(atom.clone()))?)?;
            factors.push(power(base, &exponent)?);
        }
    }
    factors.push(Builtin::Exp.of(&rest)?);
    Expr::product(&factors)
}
