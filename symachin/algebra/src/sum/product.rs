//! Products of powers, exponentials and linear factors.

use super::gammas::with_lowest_gammas;
use super::{Found, Range, over_range};
use crate::calculus::Derivatives;
use crate::expr::Builtin::{Exp, Gamma};
use crate::expr::{Atom, BinderKind, Expr, Formula, Kind, Result};
use crate::fraction::{cancel, factored, inverted, quotient};
use crate::limit::Limit;
use crate::setting::Setting;

pub fn product(factor: &Expr, k: &Atom, bounds: [&Expr; 2], setting: &Setting, known: &Derivatives) -> Result<Expr> {
    over_range(BinderKind::Product, factor, k, bounds, setting, known)
}

impl Range<'_> {
    pub(super) fn product(&self, factor: &Expr) -> Found {
        if !self.is_infinite() {
            return self.finite_product(factor);
        }
        let end = Expr::wildcard(" end");
        let Some(partial) = (Range { last: end.clone(), ..self.clone() }).finite_product(factor)? else {
            return Ok(None);
        };
        match self.approach(&self.last).limit(&partial.with(&end.atoms()[0], &self.k)?)? {
            Limit::Finite(value) => Ok(Some(value)),
            Limit::Infinite(_) | Limit::Oscillating => Err(self.diverges("product", factor)),
        }
    }

    fn finite_product(&self, factor: &Expr) -> Found {
        let product = factored(factor)?;
        if product.term.is_zero() || factor.has_imaginary_unit() {
            return Ok(factor.is_zero().then(Expr::zero));
        }
        let atoms = product.term.factors(0).map(|(atom, count)| (Expr::from_atom(atom.clone()), count));
        let (mut constant, mut parts) = (Expr::from(product.term.coefficient(0)), Vec::new());
        for (base, count) in atoms.chain(product.powers.iter().cloned()) {
            let count = i64::from(count);
            match (base.as_linear(self.atom())?, base.as_atom().map(Atom::kind), base.as_builtin()) {
                _ if !self.varies(&base) => constant = (constant * base.to(count)).value()?,
                (Some([offset, slope]), ..) => {
                    let (offset, is_falling) = (
                        quotient(&offset, &slope)?,
                        self.inside()?.weak_sign(&base.mul(&slope)?)? == Some(-1)
                            || offset_is_negative(&offset, &slope),
                    );
                    let rising = match is_falling {
                        false => Gamma.at(&self.last + &offset + 1) / Gamma.at(&self.first + &offset),
                        true => Gamma.at(-(&self.first + &offset) + 1) / Gamma.at(-(&self.last + &offset)),
                    };
                    constant = (constant * (slope * if is_falling { -1 } else { 1 }).pow(count)).value()?;
                    parts.push(rising.pow(count));
                }
                (_, _, Some((Exp, [exponent]))) => match self.sum(exponent)? {
                    Some(total) => parts.push(Exp.at(total * count)),
                    None => return Ok(None),
                },
                (_, Some(Kind::Power { base, exponent }), _) if !self.varies(base) => match self.sum(exponent)? {
                    Some(total) => parts.push(base.to(total * count)),
                    None => return Ok(None),
                },
                _ => return Ok(None),
            }
        }
        let found = (constant.to(&self.last - &self.first + 1) * parts.into_iter().product::<Formula>()).value()?;
        let gammas = |expr: &Expr| expr.atoms().iter().filter(|atom| atom.argument_of(Gamma).is_some()).count();
        let lowest = cancel(&with_lowest_gammas(&found)?)?;
        let found = if gammas(&lowest) < gammas(&found) { lowest } else { found };
        self.is_product_of(&found, factor).map(|holds| holds.then_some(found))
    }

    /// Each step multiplies it by the factor. Where the last index is not a name, numbers alone check it.
    fn is_product_of(&self, found: &Expr, factor: &Expr) -> Result<bool> {
        let Some(last) =
            self.last.as_atom().filter(|own| own.is_name() && !factor.contains(own) && !self.first.contains(own))
        else {
            return Ok(true);
        };
        let step =
            (found * inverted(&found.with(last, &(&self.last - 1).value()?)?) - self.at(factor, &self.last)).value()?;
        self.setting.changed(|facts| facts.integers.push(last.clone())).is_zero(&with_lowest_gammas(&step)?)
    }
}

/// As in `n - k`, whose factors are usually positive.
fn offset_is_negative(offset: &Expr, slope: &Expr) -> bool {
    !offset.is_constant() && offset.looks_negative() != slope.looks_negative()
}
