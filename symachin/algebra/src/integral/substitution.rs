//! Changes of the variable.

use super::radical::square_of_either_root;
use super::search::{Found, Search};
use crate::expr::Builtin::{self, Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Log, Sin, Sinh, Tan, Tanh};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Rational, Result, Walk};
use crate::fraction::{Factors, inverted, quotient, reduced};
use crate::setting::or_none;

const MOST_CANDIDATES: usize = 12;

/// Linear functions of the variable, each as a whole multiple of one angle plus a constant.
pub(super) struct CommonAngle {
    pub angle: Expr,
    pub parts: Vec<(i64, Expr)>,
}

impl CommonAngle {
    pub fn of(search: &Search, angles: &[Expr]) -> Result<Option<Self>> {
        let Some(first) = angles.iter().min_by_key(|own| own.weight()) else { return Ok(None) };
        let mut shares = Vec::new();
        for angle in angles {
            let (Some([_, own]), Some([_, unit])) = (angle.as_linear(search.atom())?, first.as_linear(search.atom())?)
            else {
                return Ok(None);
            };
            let Some(share) = quotient(&own, &unit)?.as_number() else { return Ok(None) };
            shares.push(share);
        }
        let step = shares.iter().fold(Rational::ZERO, |step, share| step.gcd(share));
        let (angle, mut parts) = (first.scale(&step)?, Vec::new());
        for (own, share) in angles.iter().zip(shares) {
            let Some(multiple) = share.divide(&step)?.to_i64() else { return Ok(None) };
            parts.push((multiple, reduced(&(own - &angle * multiple).value()?)?));
        }
        Ok(Some(Self { angle, parts }))
    }
}

/// The exponent of a monomial that is a power of the variable.
pub(super) fn exponent_of(search: &Search, monomial: &Expr) -> Found {
    let mut sum = Expr::zero();
    for (atom, count) in monomial.factors(0) {
        let (base, exponent) = atom.base_and_exponent();
        if base != search.x || search.varies(&exponent) {
            return Ok(None);
        }
        sum = (sum + exponent * i64::from(count)).value()?;
    }
    Ok(Some(sum))
}

/// With `square` for the square of an atom, at every depth.
pub(super) fn with_squares(expr: &Expr, atom: &Atom, square: &Expr) -> Result<Expr> {
    let inside = |own: &Atom| own.within(|| own.map_children(&Plain, &mut |child| with_squares(child, atom, square)));
    if !expr.contains(atom) {
        return Ok(expr.clone());
    }
    let expr = expr.with_atoms(&expr.atoms().iter().map(inside).collect::<Result<Vec<_>>>()?, &Plain)?;
    let term = |(exponent, part): (i32, Expr)| {
        part * square.to(i64::from(exponent.div_euclid(2))) * Expr::atom_power(atom, exponent.rem_euclid(2))
    };
    expr.coefficients_in(atom)?.into_iter().map(term).sum::<Formula>().value()
}

/// A rational function at a value that is one too, factor by factor.
pub(super) fn rational_at(search: &Search, rational: &Expr, value: &Expr) -> Result<Expr> {
    let Factors { constant, powers } = Factors::of(rational, search.atom())?;
    let at_value = |(base, count): &(Expr, i32)| {
        let own = reduced(&base.with(search.atom(), value)?)?;
        if *count < 0 { inverted(&own)?.powi(-i64::from(*count)) } else { own.powi((*count).into()) }
    };
    (constant * powers.iter().map(at_value).product::<Formula>()).value()
}

/// Calls `change` with each power of the variable at any depth, and whether it stands inside something.
fn with_powers(
    search: &Search,
    expr: &Expr,
    is_inside: bool,
    change: &mut (dyn FnMut(&Expr, bool) -> Result<Expr> + Send),
) -> Result<Expr> {
    let is_power = |atom: &Atom| matches!(atom.base_and_exponent(), (base, exponent) if base == search.x && !search.varies(&exponent));
    let mut terms = Vec::new();
    for (power, rest) in expr.grouped_by(is_power)? {
        let mut inside = |atom: &Atom| {
            atom.within(|| {
                atom.map_children(&Plain, &mut |child| match search.varies(child) {
                    true => with_powers(search, child, true, change),
                    false => Ok(child.clone()),
                })
            })
        };
        let rest = rest.with_atoms(&rest.atoms().iter().map(&mut inside).collect::<Result<Vec<_>>>()?, &Plain)?;
        terms.push(rest * change(&exponent_of(search, &power)?.unwrap_or_else(Expr::zero), is_inside));
    }
    terms.into_iter().sum::<Formula>().value()
}

/// `u = x^k`, if the powers of `x` are all whole ones of that, or if that leaves no root or symbolic power inside a function.
pub(super) fn of_a_power(search: &Search, integrand: &Expr) -> Found {
    let (scaled, mut exponents) = (integrand.mul(&search.x)?, Vec::new());
    with_powers(search, &scaled, false, &mut |exponent, is_inside| {
        exponents.extend((!exponent.is_zero()).then(|| (exponent.clone(), is_inside)));
        search.x.pow(exponent)
    })?;
    let step_of = |only_inside: bool| -> Found {
        let mut own = exponents.iter().filter(|own| own.1 || !only_inside).map(|own| &own.0).peekable();
        let Some(&first) = own.peek() else { return Ok(None) };
        let shares =
            own.map(|exponent| Ok(quotient(exponent, first)?.as_number())).collect::<Result<Option<Vec<_>>>>()?;
        let Some(step) = shares.map(|shares| shares.iter().fold(Rational::ZERO, |step, share| step.gcd(share))) else {
            return Ok(None);
        };
        let is_falling = exponents.iter().filter(|own| own.1).all(|own| own.0.looks_negative());
        let step = first.scale(&step)?;
        Ok(Some(if step.looks_negative() == is_falling { step } else { step.neg() }))
    };
    let Some(of_inside) = step_of(true)? else { return Ok(None) };
    let step = match step_of(false)? {
        Some(step) if of_inside.as_integer().is_none() || step.as_integer().is_some() => step,
        _ if of_inside.as_integer().is_none() => of_inside,
        _ => return Ok(None),
    };
    let has_only_roots = || super::hyperexponential::classes(search, integrand).is_ok_and(|own| own.is_some());
    if step.is_one()
        || (step.as_integer() == Some(-1)
            && has_only_roots()
            && integrand.all_atoms().iter().all(|own| own.as_call().is_none()))
    {
        return Ok(None);
    }
    let mut inner = search.in_new_variable();
    if step.as_integer().is_none_or(|whole| whole % 2 == 0) {
        inner.setting = inner.setting.with_positive(&inner.x)?;
    }
    let changed = with_powers(search, &scaled, false, &mut |exponent, _| inner.x.pow(&quotient(exponent, &step)?))?;
    let Some(found) = inner.integrate(&(changed / &inner.x * inverted(&step)).value()?)? else { return Ok(None) };
    found.with(inner.atom(), &search.x.pow(&step)?).map(Some)
}

/// `u = exp(a x + b)`, if all is a function of that.
pub(super) fn of_an_exponential(search: &Search, integrand: &Expr) -> Found {
    let opened = Walk::new(&|walk, atom| match atom.as_builtin() {
        Some((function @ (Sinh | Cosh | Tanh), angle)) if search.varies(&angle[0]) => {
            function.row().opened.map(|open| walk.expr(&open(angle)?)).transpose()
        }
        _ => walk.descend(atom),
    })
    .expr(integrand)?;
    let exponent = |atom: &Atom| match atom.kind() {
        Kind::Power { base, exponent } if !search.varies(base) => (Log.at(base) * exponent).value().ok(),
        _ => atom.argument_of(Exp).cloned(),
    };
    let mut members = Vec::new();
    for atom in opened.atoms_around(search.atom()) {
        members.extend(
            exponent(atom).filter(|own| matches!(own.as_linear(search.atom()), Ok(Some(_)))).map(|own| (atom, own)),
        );
    }
    let Some(common) = CommonAngle::of(search, &Vec::from_iter(members.iter().map(|own| own.1.clone())))? else {
        return Ok(None);
    };
    let mut inner = search.in_new_variable();
    inner.setting = inner.setting.with_positive(&inner.x)?;
    let rate = search.slope(&common.angle)?;
    let sign = if rate.looks_negative() && common.parts.iter().any(|own| own.0 < 0) { -1 } else { 1 };
    let values = common
        .parts
        .iter()
        .map(|(multiple, phase)| (inner.x.to(multiple * sign) * Exp.at(phase)).value())
        .collect::<Result<Vec<_>>>()?;
    let changed = opened.replace_atoms(&Plain, |atom| {
        members.iter().position(|own| own.0 == atom).map(|index| values[index].clone())
    })?;
    if search.varies(&changed) {
        return Ok(None);
    }
    let Some(found) = inner.integrate(&(changed / &inner.x * inverted(&rate) * sign).value()?)? else {
        return Ok(None);
    };
    found.with(inner.atom(), &exponential(&common.angle.scale(&sign.into())?)?).map(Some)
}

/// With a power where the exponent is a multiple of a logarithm.
fn exponential(exponent: &Expr) -> Result<Expr> {
    for logarithm in exponent.atoms() {
        if let (Some(base), [(1, multiple)]) = (logarithm.argument_of(Log), &exponent.coefficients_in(logarithm)?[..]) {
            return base.pow(multiple);
        }
    }
    Exp.of(exponent)
}

/// What may be the new variable: calls and roots, and what stands inside them. Outer ones come first.
fn candidates(search: &Search, integrand: &Expr) -> Result<Vec<Expr>> {
    let mut candidates = Vec::new();
    for atom in integrand.atoms_around(search.atom()) {
        let own = match atom.kind() {
            Kind::Sum(sum) => vec![sum.clone()],
            Kind::Power { base, exponent } if search.varies(exponent) => {
                vec![Expr::from_atom(atom.clone()), exponent.clone(), base.clone()]
            }
            Kind::Power { base, .. } => vec![base.clone()],
            Kind::Call(call) if atom.switch()?.is_some() || square_of_either_root(atom).is_some() => {
                call.arguments.clone()
            }
            Kind::Call(call) => [&[Expr::from_atom(atom.clone())], &call.arguments[..]].concat(),
            _ => Vec::new(),
        };
        for candidate in own {
            let varying = candidate.select(
                (0..candidate.term_count())
                    .filter(|&term| candidate.factors(term).any(|own| own.0.contains(search.atom()))),
            )?;
            if varying.as_linear(search.atom())?.is_none() && !candidates.contains(&varying) {
                candidates.push(varying);
            }
        }
    }
    candidates.truncate(MOST_CANDIDATES);
    Ok(candidates)
}

/// With `new` for `old`, also where a multiple of that is part of a sum.
fn replaced(search: &Search, expr: &Expr, old: &Expr, new: &Expr) -> Result<Expr> {
    let in_sum = |sum: &Expr| -> Result<Expr> {
        let varying = |own: &Expr| own.grouped_by(|atom| atom.contains(search.atom()));
        let (wanted, present) = (varying(old)?, varying(sum)?);
        let Some(own) = present.iter().find(|own| own.0 == wanted[0].0) else { return Ok(sum.clone()) };
        let multiple = quotient(&own.1, &wanted[0].1)?;
        let rest = reduced(&(sum - &multiple * old).value()?)?;
        if search.varies(&rest) { Ok(sum.clone()) } else { (rest + multiple * new).value() }
    };
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match (
        atom.argument_of(Exp),
        old.as_atom().and_then(|own| own.argument_of(Exp)),
    ) {
        _ if old.as_atom() == Some(atom) => Ok(Some(new.clone())),
        _ if !atom.contains(search.atom()) => Ok(None),
        (Some(exponent), Some(unit)) => {
            // `exp(2 u + exp(u))` holds `exp(u)^2`.
            let (monomial, coefficient) =
                unit.grouped_by(|own| own.contains(search.atom()))?.pop().unwrap_or_else(|| (Expr::one(), Expr::one()));
            let own = exponent.grouped_by(|own| own.contains(search.atom()))?.into_iter().find(|own| own.0 == monomial);
            let times = own
                .map(|own| quotient(&own.1, &coefficient))
                .transpose()?
                .and_then(|own| own.as_integer())
                .unwrap_or(0);
            (new.to(times) * Exp.at(walk.expr(&(exponent - unit * times).value()?))).value().map(Some)
        }
        _ => atom.map_children(&Plain, &mut |child| walk.expr(&in_sum(child)?)),
    };
    Walk::new(&visit).expr(expr)
}

pub(super) fn whose_derivative_divides(search: &Search, integrand: &Expr) -> Found {
    for candidate in candidates(search, integrand)? {
        let mut inner = search.in_new_variable();
        if candidate.as_atom().is_some_and(|atom| atom.argument_of(Exp).is_some()) {
            inner.setting = inner.setting.with_positive(&inner.x)?;
        }
        let change = || {
            let [above, below] = [integrand.clone(), search.slope(&candidate)?]
                .map(|part| replaced(search, &part, &candidate, &inner.x));
            let (above, below) = (above?, below?);
            let mut changed = quotient(&above, &below)?;
            if search.varies(&changed)
                && changed.weight() < 1000
                && changed.all_atoms().iter().any(|atom| matches!(atom.as_builtin(), Some((Sin | Cos | Tan, _))))
            {
                changed = crate::fraction::simplify(&changed)?;
            }
            if search.varies(&changed) { Ok(None) } else { inner.integrate(&changed) }
        };
        if let Some(found) = or_none(change())? {
            return found.with(inner.atom(), &candidate).map(Some);
        }
    }
    Ok(None)
}

/// A root, logarithm or inverse function that can be solved for the variable is the new one. Inner ones come first.
pub(super) fn by_an_inverse(search: &Search, integrand: &Expr) -> Found {
    let atoms = integrand.atoms_around(search.atom());
    for atom in atoms.iter().rev().take(MOST_CANDIDATES) {
        let found = or_none(match atom.kind() {
            Kind::Power { base, exponent } if exponent.as_number().is_some() => {
                of_a_root(search, integrand, base, &atoms)
            }
            _ => of_an_inverse_function(search, integrand, atom),
        })?;
        if found.is_some() {
            return Ok(found);
        }
    }
    of_a_fraction(search, integrand)
}

/// The variable at which a linear function of it, or a quotient of two, has this value.
fn solved(search: &Search, expr: &Expr, value: &Expr) -> Found {
    if !expr.is_rational_in(search.atom()) {
        return Ok(None);
    }
    let fraction = crate::fraction::lowest_terms(expr)?;
    let Some([constant, slope]) =
        (fraction.numerator - fraction.denominator * value).value()?.as_linear(search.atom())?
    else {
        return Ok(None);
    };
    quotient(&constant.neg(), &slope).map(Some)
}

/// `values` are those of some atoms in the new variable.
fn changed_to(
    search: &Search,
    inner: &Search,
    integrand: &Expr,
    x: &Expr,
    values: &[(Atom, Expr)],
    new: &Expr,
) -> Found {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| match values.iter().find(|own| own.0 == *atom) {
        Some((_, value)) => Ok(Some(value.clone())),
        None if atom == search.atom() => Ok(Some(x.clone())),
        None => atom.map_children(&Plain, &mut |child| reduced(&walk.expr(child)?)),
    };
    let changed = Walk::new(&visit).expr(integrand)?.mul(&reduced(&inner.slope(x)?)?)?;
    let Some(found) = inner.integrate(&changed)? else { return Ok(None) };
    found.with(inner.atom(), new).map(Some)
}

fn of_a_root(search: &Search, integrand: &Expr, radicand: &Expr, atoms: &[&Atom]) -> Found {
    let exponent_in = |atom: &Atom| {
        Some(atom.base_and_exponent())
            .filter(|own| own.0 == *radicand && matches!(atom.kind(), Kind::Power { .. }))?
            .1
            .as_number()
    };
    let powers = Vec::from_iter(atoms.iter().filter_map(|atom| Some(((*atom).clone(), exponent_in(atom)?))));
    let step = powers.iter().fold(Rational::ONE, |step, own| step.gcd(&own.1));
    let (mut inner, root) = (search.in_new_variable(), radicand.pow(&step.clone().into())?);
    let values = |root: &Expr| {
        powers
            .iter()
            .map(|(atom, exponent)| Ok((atom.clone(), root.pow(&exponent.divide(&step)?.into())?)))
            .collect::<Result<Vec<_>>>()
    };
    if let Some(x) = solved(search, radicand, &inner.x.pow(&step.inverse()?.into())?)? {
        inner.setting = inner.setting.with_positive(&inner.x)?;
        return changed_to(search, &inner, integrand, &x, &values(&inner.x)?, &root);
    }
    // Euler's substitution, `t = root + slope x`.
    let parts = radicand.coefficients_in(search.atom())?;
    let is_quadratic =
        radicand.atoms_around(search.atom()).is_empty() && parts[0].0 == 2 && parts.iter().all(|own| own.0 >= 0);
    let is_nested = atoms.iter().any(|outer| {
        powers.iter().any(|own| **outer != own.0 && outer.contains(&own.0) && !matches!(outer.kind(), Kind::Sum(_)))
    });
    if !is_quadratic || !is_nested || step != Rational::HALF || search.setting.weak_sign(&parts[0].1)? != Some(1) {
        return Ok(None);
    }
    let slope = search.setting.some_root(&parts[0].1, 2)?;
    let Some([constant, rate]) =
        (radicand - (&inner.x - &slope * &search.x).pow(2)).value()?.as_linear(search.atom())?
    else {
        return Ok(None);
    };
    let (x, new) = (quotient(&constant.neg(), &rate)?, (root + &slope * &search.x).value()?);
    if search.setting.weak_sign(&new)? == Some(1) {
        inner.setting = inner.setting.with_positive(&inner.x)?;
    }
    changed_to(search, &inner, integrand, &x, &values(&reduced(&(&inner.x - slope * &x).value()?)?)?, &new)
}

fn of_an_inverse_function(search: &Search, integrand: &Expr, atom: &Atom) -> Found {
    const INVERSES: [(Builtin, Builtin); 7] =
        [(Log, Exp), (Asin, Sin), (Acos, Cos), (Atan, Tan), (Asinh, Sinh), (Acosh, Cosh), (Atanh, Tanh)];
    let Some((function, [argument])) = atom.as_builtin() else { return Ok(None) };
    let Some((_, inverse)) = INVERSES.into_iter().find(|pair| pair.0 == function) else { return Ok(None) };
    let inner = search.in_new_variable();
    let value = inverse.of(&inner.x)?;
    let x = match (solved(search, argument, &value)?, &argument.grouped_by(|own| own.contains(search.atom()))?[..]) {
        (Some(x), _) => x,
        (None, [(power, scale)]) if function == Log => match exponent_of(search, power)? {
            Some(exponent) => (Exp.at(&inner.x / &exponent) * scale.to(exponent.to(-1) * -1)).value()?,
            None => return Ok(None),
        },
        _ => return Ok(None),
    };
    changed_to(search, &inner, integrand, &x, &[(atom.clone(), inner.x.clone())], &Expr::from_atom(atom.clone()))
}

/// For the argument of a function that is a quotient of linear ones.
fn of_a_fraction(search: &Search, integrand: &Expr) -> Found {
    let inner = search.in_new_variable();
    for atom in integrand.atoms_around(search.atom()) {
        if let Some((Exp | Sin | Cos | Sinh | Cosh, [argument])) = atom.as_builtin()
            && argument.as_linear(search.atom())?.is_none()
            && let Some(x) = solved(search, argument, &inner.x)?
        {
            return changed_to(search, &inner, integrand, &x, &[], argument);
        }
    }
    Ok(None)
}
