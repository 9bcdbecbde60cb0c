//! Equations in a complex unknown.

use super::radicals::Root;
use super::{Equations, roots};
use crate::expr::Builtin::{Exp, Log, Sqrt};
use crate::expr::{Atom, Error, Expr, Formula, Message, Plain, Result, principal_value};
use crate::fraction::{Factors, Univariate, inverted, reduced};
use crate::setting::{Problem, Rows, Setting};

/// Each unknown is a real symbol, or `re + i im` for two real unknowns that need not be symbols.
pub fn complex_solutions(equations: &Equations, unknowns: &[Expr], setting: &Setting) -> Result<Rows> {
    let parts = unknowns.iter().map(Expr::real_and_imaginary).collect::<Result<Vec<_>>>()?.concat();
    let atoms = Vec::from_iter(parts.iter().filter_map(Expr::as_atom));
    let names = Vec::from_iter((0..atoms.len()).map(|index| match atoms[index].is_name() {
        true => atoms[index].clone(),
        false => Atom::symbol(&format!("{} ", Expr::from_atom(atoms[index].clone()))),
    }));
    let renamed = |expr: &Expr| {
        expr.replace_atoms(&Plain, |atom| {
            atoms.iter().position(|own| *own == atom).map(|index| Expr::from_atom(names[index].clone()))
        })
    };
    let conditions = setting.facts().conditions.iter().map(renamed).collect::<Result<Vec<_>>>()?;
    let setting = setting.changed(|facts| facts.conditions = conditions);
    let mut equations = equations.clone();
    for value in equations.differences.iter_mut().chain(equations.edges.iter_mut().map(|edge| &mut edge.value)) {
        *value = renamed(value)?;
    }
    let rows = match (&equations.differences[..], &names[..]) {
        ([difference], [real, imaginary]) if unknowns.len() == 1 && is_analytic(difference, real, imaginary)? => {
            let solve = |setting: &Setting, inputs: &[Expr]| {
                let roots = all_roots(&inputs[0].with(imaginary, &Expr::zero())?, real, setting)?;
                let candidates =
                    roots.iter().map(|root| root.real_and_imaginary().map(Vec::from)).collect::<Result<_>>()?;
                super::check::true_ones(
                    candidates,
                    &Equations { differences: inputs.to_vec(), ..equations.clone() },
                    &names,
                    setting,
                )
            };
            setting.in_all_cases(&Problem { variables: &names, solve: &solve }, &equations.differences)?
        }
        _ => super::solutions(&equations, &names, &setting)?,
    };
    let back =
        |atom: &Atom| names.iter().position(|own| own == atom).map(|index| Expr::from_atom(atoms[index].clone()));
    let row = |values: Vec<Expr>| {
        let value_of = |atom: &Atom| atoms.iter().position(|own| *own == atom).map(|index| values[index].clone());
        unknowns.iter().map(|own| own.replace_atoms(&Plain, value_of)?.replace_atoms(&Plain, back)).collect()
    };
    rows.into_iter().map(row).collect()
}

/// Whether it is a rational function of `real + i imaginary`.
fn is_analytic(expr: &Expr, real: &Atom, imaginary: &Atom) -> Result<bool> {
    if !expr.is_rational_in(real) || !expr.is_rational_in(imaginary) {
        return Ok(false);
    }
    let z = Expr::complex(&Expr::from_atom(real.clone()), &Expr::from_atom(imaginary.clone()))?;
    let continued = expr.with(imaginary, &Expr::zero()).and_then(|own| own.with(real, &z));
    continued.map_or(Ok(false), |own| Setting::default().is_zero(&own.sub(expr)?))
}

fn all_roots(expr: &Expr, z: &Atom, setting: &Setting) -> Result<Vec<Expr>> {
    let Factors { constant, powers } = Factors::of(expr, z)?;
    setting.take_as_nonzero(&constant.mul(&constant.conjugate()?)?);
    let mut all = Vec::new();
    for (factor, _) in powers.into_iter().filter(|power| power.1 > 0) {
        all.extend(roots_of(&Univariate::of(&factor, &Expr::from_atom(z.clone()), "solve")?, setting)?);
    }
    Ok(all)
}

/// The one case that the facts leave. It is an error that names a sign if there are more.
pub(super) fn real_and_paired(poly: &Univariate, setting: &Setting) -> Result<Vec<Root>> {
    let unknown = || {
        Ok(Error::invalid(Message::about(
            "the roots of `{}` have no formula that is known",
            &poly.at(&Expr::symbol("x"))?,
        )))
    };
    if poly.length() > 3
        && let Some(real) = super::polynomial::numbered_roots(poly)?
            .filter(|real| real.len() + 1 == poly.length() && poly.stride() == 1)
    {
        return Ok(real.into_iter().map(|real| Root { real, imaginary: None }).collect());
    }
    let Some(mut cases) = roots(poly, setting)? else { return Err(unknown().unwrap_or_else(|error: Error| error)) };
    let is_test = |atom: &&Atom| atom.as_builtin().is_some_and(|call| call.0.is_comparison());
    match cases[0].condition.all_atoms().into_iter().find(is_test).map(Atom::switch).transpose()?.flatten() {
        Some(open) => Err(setting.open_sign(&open)?),
        None => Ok(cases.remove(0).roots),
    }
}

/// All, for a polynomial with no repeated one.
pub(super) fn roots_of(poly: &Univariate, setting: &Setting) -> Result<Vec<Expr>> {
    setting.take_as_nonzero(&poly.lead().mul(&poly.lead().conjugate()?)?);
    let (monic, degree) = (poly.monic()?, poly.length() as i64 - 1);
    let is_real = !monic.coefficients().iter().any(Expr::has_imaginary_unit);
    match monic.coefficients() {
        [constant, _] => Ok(vec![constant.neg()]),
        _ if is_real => {
            let both = |root: Root| {
                Ok(Vec::from_iter(
                    root.imaginary
                        .is_some()
                        .then(|| root.value()?.conjugate())
                        .transpose()?
                        .into_iter()
                        .chain([root.value()?]),
                ))
            };
            Ok(real_and_paired(&monic, setting)?.into_iter().map(both).collect::<Result<Vec<_>>>()?.concat())
        }
        [c, b, _] => {
            let gap = setting.refined(&principal_value(Sqrt, &[(b.to(2) - c * 4).value()?])?)?;
            [-1, 1].into_iter().map(|sign| reduced(&((&gap * sign - b) / 2).value()?)).collect()
        }
        [constant, ..] if monic.stride() as i64 == degree => {
            let logarithm = principal_value(Log, &[constant.neg()])?;
            (0..degree)
                .map(|turns| {
                    Exp.at((&logarithm + Expr::imaginary_unit() * Expr::pi() * 2 * turns)
                        * Formula::of(inverted(&degree.into())))
                        .value()
                })
                .collect()
        }
        _ => Err(Error::invalid(Message::about(
            "the roots of `{}` have no formula that is known",
            &poly.at(&Expr::symbol("x"))?,
        ))),
    }
}
