//! A rational function of one symbol, with its denominator in irreducible factors.

use super::factor::factored;
use super::{Together, Univariate, inverted};
use crate::expr::{Atom, Expr, Formula, Result};

pub struct Ratio {
    pub numerator: Univariate,
    pub poles: Vec<Pole>,
}

#[derive(Clone)]
pub struct Pole {
    pub base: Expr,
    pub poly: Univariate,
    pub order: i32,
}

/// A product of powers of irreducible polynomials in one symbol.
#[derive(Clone)]
pub struct Factors {
    pub constant: Expr,
    pub powers: Vec<(Expr, i32)>,
}

impl Factors {
    /// Of a rational function that is not 0.
    pub fn of(expr: &Expr, x: &Atom) -> Result<Self> {
        let product = factored(expr)?;
        let (exponent, mut constant) = product.term.coefficients_in(x)?.swap_remove(0);
        let mut powers = Vec::from_iter((exponent != 0).then(|| (Expr::from_atom(x.clone()), exponent)));
        for (base, count) in product.powers {
            if base.contains(x) {
                powers.push((base, count));
            } else {
                constant = constant.mul(&base.powi(count.into())?)?;
            }
        }
        Ok(Self { constant, powers })
    }

    pub fn value(&self) -> Result<Expr> {
        (&self.constant * self.powers.iter().map(|(base, count)| base.to(i64::from(*count))).product::<Formula>())
            .value()
    }
}

impl Ratio {
    /// A factor of the denominator may divide the numerator too.
    pub fn of(expr: &Expr, x: &Atom) -> Result<Self> {
        let variable = Expr::from_atom(x.clone());
        let (mut numerator, mut poles) = (Vec::new(), Vec::<(Expr, i32)>::new());
        // Denominators that are free of the symbol stay in the coefficients.
        let parts = expr.grouped_by(|atom| atom.contains(x))?;
        let stand_ins = Vec::from_iter((0..parts.len()).map(|index| Expr::wildcard(&format!(" coefficient {index}"))));
        let is_plain = parts.iter().all(|(_, coefficient)| coefficient.is_plain());
        let skeleton = parts.iter().zip(&stand_ins).map(|((part, _), stand_in)| part * stand_in).sum::<Formula>();
        let whole = if is_plain { expr.clone() } else { skeleton.value()? };
        let (above, below) = Together::default().fraction(&super::factor::with_factored_denominators(&whole)?)?;
        let value_of = |atom: &Atom| {
            stand_ins.iter().position(|own| own.as_atom() == Some(atom)).map(|index| parts[index].1.clone())
        };
        numerator.push(above.replace_atoms(&crate::expr::Plain, value_of)?);
        for (base, exponent) in below {
            let Factors { constant, powers } = Factors::of(&base, x)?;
            numerator.push(inverted(&constant)?.powi(exponent.into())?);
            for (factor, count) in powers {
                match poles.iter_mut().find(|pole| pole.0 == factor) {
                    Some(pole) => pole.1 += count * exponent,
                    None => poles.push((factor, count * exponent)),
                }
            }
        }
        let at_zero = poles.iter().position(|pole| pole.0 == variable).map_or(0, |place| poles.remove(place).1);
        let numerator = (Formula::of(Expr::product(&numerator)) * variable.to(-i64::from(at_zero))).value()?;
        let order = -numerator.coefficients_in(x)?.last().map_or(0, |part| part.0.min(0));
        poles.extend((order > 0).then(|| (variable.clone(), order)));
        let pole = |(base, order): (Expr, i32)| {
            Ok(Pole { poly: Univariate::of(&base, &variable, "a fraction")?, base, order })
        };
        Ok(Self {
            numerator: Univariate::of(&(numerator * variable.to(i64::from(order))).value()?, &variable, "a fraction")?,
            poles: poles.into_iter().map(pole).collect::<Result<_>>()?,
        })
    }

    pub fn polynomial_part(&self) -> Result<Univariate> {
        let mut part = self.numerator.clone();
        let degree: usize =
            self.poles.iter().map(|pole| pole.order as usize * pole.poly.length().saturating_sub(1)).sum();
        if part.length() <= degree {
            return Ok(Univariate::zero());
        }
        for pole in &self.poles {
            part = (0..pole.order).try_fold(part, |part, _| part.divide(&pole.poly).map(|both| both.0))?;
        }
        Ok(part)
    }

    /// The numerators of the partial fractions at one pole, from the first power up. `None` if it shares a root with another.
    pub fn partial_fractions(&self, index: usize) -> Result<Option<Vec<Univariate>>> {
        let Pole { poly, order, .. } = &self.poles[index];
        let mut digits = self.numerator.digits(poly, *order as usize)?;
        for other in self.poles.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1) {
            let Some(inverse) = other.poly.inverse_modulo(poly)? else { return Ok(None) };
            let divisor = other.poly.digits(poly, digits.len())?;
            for _ in 0..other.order {
                divide_digits(&mut digits, &divisor, &inverse, poly)?;
            }
        }
        digits.reverse();
        Ok(Some(digits))
    }
}

/// Long division from the lowest digit up. `inverse` is that of the divisor modulo the base.
fn divide_digits(
    digits: &mut [Univariate],
    divisor: &[Univariate],
    inverse: &Univariate,
    base: &Univariate,
) -> Result<()> {
    for place in 0..digits.len() {
        let quotient = digits[place].mul(inverse)?.divide(base)?.1;
        let carry = digits[place].sub(&quotient.mul(&divisor[0])?)?.divide(base)?.0;
        if let Some(next) = digits.get_mut(place + 1) {
            *next = next.add(&carry)?;
        }
        for (later, own) in digits[place..].iter_mut().zip(divisor).skip(1).filter(|pair| !pair.1.is_zero()) {
            *later = later.sub(&quotient.mul(own)?)?;
        }
        digits[place] = quotient;
    }
    Ok(())
}
