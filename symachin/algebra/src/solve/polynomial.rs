//! The real roots of an irreducible polynomial: in radicals where they have such a form, and else as `root`.

use super::radicals::{numbered_root, roots};
use crate::expr::{Error, Expr, Formula, Message, Rational, Result};
use crate::fraction::{Univariate, inverted, quotient, reduced};
use crate::setting::Setting;

/// A root that is real for only some values of the parameters has no value for the others.
pub(super) fn real_roots(poly: &Univariate, setting: &Setting) -> Result<Vec<Expr>> {
    if setting.is_zero(&poly.lead())? {
        let lower = Univariate::new(&poly.coefficients()[..poly.length() - 1])?;
        return if lower.is_zero() {
            Err(Error::invalid("there are infinitely many solutions"))
        } else {
            real_roots(&lower, setting)
        };
    }
    setting.take_as_nonzero(&poly.lead());
    let stride = poly.stride();
    match poly.coefficients() {
        [_] => Ok(Vec::new()),
        [constant, slope] => Ok(vec![quotient(&constant.neg(), slope)?]),
        _ if stride > 1 => {
            let powers = real_roots(&poly.thinned(0, stride), setting)?;
            Ok(powers
                .iter()
                .map(|power| roots_of_number(power, stride as i32, setting))
                .collect::<Result<Vec<_>>>()?
                .concat())
        }
        [c, b, a] => {
            let scale = (Formula::of(inverted(a)) / 2).value()?;
            let gaps = roots_of_number(&(b.to(2) - a * c * 4).value()?, 2, setting)?;
            gaps.iter().map(|gap| reduced(&((gap - b) * &scale).value()?)).collect()
        }
        _ => of_higher_degree(poly, setting),
    }
}

fn roots_of_number(power: &Expr, degree: i32, setting: &Setting) -> Result<Vec<Expr>> {
    if degree % 2 == 1 {
        return Ok(vec![setting.some_root(power, degree)?]);
    }
    if setting.sign(power)? == Some(-1) {
        return Ok(Vec::new());
    }
    if setting.weak_sign(power)? == Some(-1) && !power.is_zero() {
        setting.take_as_nonzero(power);
        return Ok(Vec::new());
    }
    let root = setting.some_root(power, degree)?;
    Ok(vec![root.neg(), root])
}

/// All that there are, if the coefficients are numbers.
pub(super) fn numbered_roots(poly: &Univariate) -> Result<Option<Vec<Expr>>> {
    let Some(numbers) = poly.coefficients().iter().map(Expr::as_number).collect::<Option<Vec<Rational>>>() else {
        return Ok(None);
    };
    let count = symachin_kernel::dense::roots::isolate(&numbers)?.len();
    (0..count).map(|index| numbered_root(poly, index)).collect::<Result<_>>().map(Some)
}

fn of_higher_degree(poly: &Univariate, setting: &Setting) -> Result<Vec<Expr>> {
    let cases = roots(poly, setting)?;
    let real = |case: &super::Case| {
        Vec::from_iter(case.roots.iter().filter(|root| root.imaginary.is_none()).map(|root| root.real.clone()))
    };
    let in_radicals = cases.as_deref().and_then(|cases| if let [only] = cases { Some(only) } else { None });
    if let Some(numbered) = numbered_roots(poly)? {
        return Ok(in_radicals.map(real).filter(|all| !all.iter().any(Expr::has_binder)).unwrap_or(numbered));
    }
    let x = Expr::wildcard(" growing");
    if poly.length().is_multiple_of(2)
        && setting.weak_sign(&poly.derivative()?.at(&x)?)?.is_some()
        && in_radicals.is_none()
    {
        return Ok(vec![numbered_root(poly, 0)?]);
    }
    if let Some(only) = in_radicals {
        // Where two roots meet, a pair may be real.
        setting.take_as_nonzero(
            &only.roots.iter().filter_map(|root| root.imaginary.as_ref()).product::<Formula>().value()?,
        );
        return Ok(real(only));
    }
    match cases.as_ref().and_then(|cases| {
        cases[0]
            .condition
            .all_atoms()
            .into_iter()
            .find(|atom| atom.as_builtin().is_some_and(|call| call.0.is_comparison()))?
            .switch()
            .ok()?
    }) {
        Some(open) => Err(setting.open_sign(&open)?),
        None => Err(Error::invalid(Message::about(
            "the real roots of `{}` have no formula that is known",
            &poly.at(&Expr::symbol("x"))?,
        ))),
    }
}
