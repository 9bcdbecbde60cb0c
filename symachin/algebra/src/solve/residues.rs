//! The poles of a rational function in the complex plane, and the sums of exponentials that they stand for.

use super::complex::{real_and_paired, roots_of};
use crate::expr::Builtin::{Exp, Factorial};
use crate::expr::{Atom, Expr, Formula, Result};
use crate::fraction::{Factors, Univariate, inverted, reduced};
use crate::setting::Setting;

/// A pole of fractions that share a denominator.
pub struct PrincipalPart {
    pub pole: Expr,
    /// Whether it stands for its conjugate too.
    pub is_paired: bool,
    /// For each numerator, the coefficients of the powers -1, -2 and so on.
    pub coefficients: Vec<Vec<Expr>>,
}

/// With real coefficients, one of each pair of conjugate poles is given. Different factors must share no root.
pub fn principal_parts(
    numerators: &[Univariate],
    denominator: &Expr,
    s: &Atom,
    setting: &Setting,
) -> Result<Vec<PrincipalPart>> {
    let variable = Expr::from_atom(s.clone());
    let of = |expr: &Expr| Univariate::of(expr, &variable, "a fraction");
    let is_real =
        !numerators.iter().flat_map(Univariate::coefficients).chain([denominator]).any(Expr::has_imaginary_unit);
    let (whole, mut parts) = (of(denominator)?, Vec::new());
    for (factor, order) in Factors::of(denominator, s)?.powers.into_iter().filter(|power| power.1 > 0) {
        let poles = match is_real {
            true => real_and_paired(&of(&factor)?, setting)?
                .iter()
                .map(|root| Ok((root.value()?, root.imaginary.is_some())))
                .collect::<Result<_>>()?,
            false => Vec::from_iter(roots_of(&of(&factor)?, setting)?.into_iter().map(|root| (root, false))),
        };
        for (pole, is_paired) in poles {
            let below = taylor(&whole, &pole, 2 * order as usize)?.split_off(order as usize);
            let scale = inverted(&below[0])?;
            let of_numerator = |numerator: &Univariate| {
                let mut quotient = Vec::<Expr>::new();
                for above in taylor(numerator, &pole, order as usize)? {
                    let taken = quotient.iter().rev().zip(&below[1..]).map(|(own, other)| own * other).sum::<Formula>();
                    quotient.push(reduced(&((above - taken) * &scale).value()?)?.modulo_roots()?);
                }
                quotient.reverse();
                Ok(quotient)
            };
            parts.push(PrincipalPart {
                coefficients: numerators.iter().map(of_numerator).collect::<Result<_>>()?,
                pole,
                is_paired,
            });
        }
    }
    Ok(parts)
}

fn taylor(poly: &Univariate, centre: &Expr, count: usize) -> Result<Vec<Expr>> {
    let (mut derivative, mut coefficients) = (poly.clone(), Vec::new());
    for order in 1..=count as i64 {
        coefficients.push(derivative.value_at(centre)?.modulo_roots()?);
        derivative = derivative.derivative()?.scale(&Expr::ratio(1, order))?;
    }
    Ok(coefficients)
}

impl PrincipalPart {
    /// The residue of one fraction times `exp(s t)`, without that at the conjugate.
    pub fn residue(&self, numerator: usize, t: &Expr) -> Result<Expr> {
        let terms =
            (0..).zip(&self.coefficients[numerator]).map(|(power, own)| own * t.to(power) / Factorial.at(power));
        (terms.sum::<Formula>() * Exp.at(&self.pole * t)).value()
    }
}

/// The functions of `t` that have these proper fractions as their Laplace transforms.
pub fn inverse_laplace(
    numerators: &[Univariate],
    denominator: &Expr,
    s: &Atom,
    t: &Expr,
    setting: &Setting,
) -> Result<Vec<Expr>> {
    let parts = principal_parts(numerators, denominator, s, setting)?;
    let of_part = |part: &PrincipalPart, index: usize| {
        let residue = part.residue(index, t)?;
        if part.is_paired { residue.real_and_imaginary()?[0].scale(&2.into()) } else { Ok(residue) }
    };
    (0..numerators.len()).map(|index| parts.iter().map(|part| of_part(part, index)).sum::<Formula>().value()).collect()
}
