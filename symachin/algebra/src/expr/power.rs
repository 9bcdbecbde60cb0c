//! Powers. Only what holds for all real values at which the input is defined is done here.

use symachin_kernel::sparse::checked_exponent;
use symachin_kernel::stack;

use super::{Atom, Builtin, Call, Error, Expr, Kind, Poly, Positivity, Rational, Result};

impl Atom {
    /// `x^(1/2)` as `x` and 1/2; any other atom as its own first power.
    pub fn base_and_exponent(&self) -> (Expr, Expr) {
        match self.kind() {
            Kind::Power { base, exponent } => (base.clone(), exponent.clone()),
            _ => (Expr::from_atom(self.clone()), Expr::one()),
        }
    }
}

impl Expr {
    /// An atom to a whole power, in normal form.
    pub fn atom_power(atom: &Atom, exponent: i32) -> Result<Self> {
        let count = Rational::from(i64::from(exponent));
        match (atom.kind(), atom.as_builtin()) {
            _ if exponent == 0 => Ok(Self::one()),
            _ if exponent == 1 => Ok(Self::from_atom(atom.clone())),
            (Kind::Sum(sum), _) if exponent > 0 => sum.powi(exponent.into()),
            (Kind::Ordered(_), _) => Self::from_atom(atom.clone()).ordered_power(exponent),
            // (b^e)^n = b^(e n) for a whole n, and |x|^2 = x^2.
            (Kind::Power { base, exponent }, _) => base.pow(&exponent.scale(&count)?),
            (_, Some((Builtin::Exp, [argument]))) => Builtin::Exp.of(&argument.scale(&count)?),
            (_, Some((Builtin::Abs, [argument]))) if exponent != -1 => {
                argument.powi((exponent - exponent % 2).into())?.mul(&Self::atom_power(atom, exponent % 2)?)
            }
            _ => Self::from_normal(Poly::power_of(atom.clone(), exponent)).with_square_of_unit(),
        }
    }

    /// `0^0` is 1.
    pub fn powi(&self, exponent: i64) -> Result<Self> {
        let exponent = checked_exponent(exponent)?;
        if exponent == 1 {
            return Ok(self.clone());
        }
        if let Some(number) = self.as_number() {
            return Ok(number.pow(exponent.into())?.into());
        }
        if self.has_operators() {
            return self.ordered_power(exponent);
        }

        if exponent < 0 && self.has_imaginary_unit() {
            return self.complex_inverse()?.powi(-i64::from(exponent));
        }
        if exponent >= 0 || (self.term_count() == 1 && self.is_plain()) {
            return Self::settle(self.poly().pow(exponent)?);
        }
        if self.term_count() > 1 {
            let (multiple, sum) = self.as_denominator()?;
            return multiple.powi(exponent.into())?.mul(&Self::atom_power(&sum, exponent)?);
        }
        let mut factors = vec![self.coefficient(0).pow(exponent.into())?.into()];
        for (atom, own) in self.factors(0) {
            factors.push(Self::atom_power(atom, checked_exponent(i64::from(own) * i64::from(exponent))?)?);
        }
        Self::product(&factors)
    }

    /// A sum as a term times an atom of the kind `Sum`.
    pub(crate) fn as_denominator(&self) -> Result<(Self, Atom)> {
        let merges =
            |atom: &Atom| matches!(atom.kind(), Kind::Power { base, .. } if base.as_atom().is_some_and(Atom::is_name));
        let has_powers = self.atoms().iter().any(merges);
        let multiple = self.poly().common_monomial(|atom| atom.is_name() && !has_powers, &self.poly().content())?;
        let sum = Self::from_normal(self.poly().mul(&multiple.pow(-1)?)?);
        Ok((Self::from_normal(multiple), Atom::new(Kind::Sum(sum))?))
    }

    pub fn sqrt(&self) -> Result<Self> {
        self.pow(&Self::ratio(1, 2))
    }

    /// With an exponent that is not whole, the base must not be negative.
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        if let Some(whole) = exponent.as_number().filter(Rational::is_integer) {
            return self.powi(whole.to_i64().ok_or(Error::EXPONENT_TOO_LARGE)?);
        }
        self.require_commuting("a power that is not whole")?;
        exponent.require_commuting("an exponent")?;
        if self.has_imaginary_unit() || exponent.has_imaginary_unit() {
            return super::complex::power(self, exponent);
        }
        checked_exponent(exponent.constant_term().floor().to_i64().ok_or(Error::EXPONENT_TOO_LARGE)?)?;
        if let Some(number) = self.as_number() {
            return super::roots::number_power(&number, exponent);
        }
        if exponent.as_number().is_some() && self.constant_sign() == Some(-1) {
            return Err(super::roots::negative_base(self, exponent));
        }
        if self.term_count() == 1 {
            return stack::deeper(|| self.term_power(exponent));
        }
        // (r^2)^e = |r|^(2 e), with a value at the same points.
        match self.square_root()? {
            Some(root) if exponent.as_number().is_some() => Builtin::Abs.of(&root)?.pow(&exponent.add(exponent)?),
            _ => self.opaque_power(exponent),
        }
    }

    pub(crate) fn opaque_power(&self, exponent: &Self) -> Result<Self> {
        Self::from_kind(Kind::Power { base: self.clone(), exponent: exponent.clone() })
    }

    fn term_power(&self, exponent: &Self) -> Result<Self> {
        let coefficient = self.coefficient(0);
        let (positive, others): (Vec<_>, Vec<_>) =
            self.factors(0).partition(|factor| factor.0.positivity() == Positivity::Positive);
        let is_even = |(atom, own): &(&Atom, i32)| own % 2 == 0 || atom.positivity() == Positivity::NotNegative;
        // (a*b)^e = a^e * b^e needs a > 0, or both not negative. A lone odd power has the sign of its base.
        let is_lone = |(atom, _): &(&Atom, i32)| !matches!(atom.kind(), Kind::Power { .. });
        let splits =
            coefficient.is_positive() && (others.iter().all(is_even) || (others.len() == 1 && is_lone(&others[0])));
        let takes_the_sign = matches!(others[..], [(_, own)] if own % 2 != 0);

        let mut factors = vec![Self::from(coefficient.abs()).pow(exponent)?];
        let mut inside = vec![Self::from(coefficient.signum())];
        for (atom, own) in positive.into_iter().chain(others) {
            let total = exponent.scale(&i64::from(own).into())?;
            if atom.positivity() != Positivity::Positive && !splits {
                // (-1/s)^e = (-s)^(-e), since s is not 0.
                if let (Kind::Sum(sum), true) = (atom.kind(), takes_the_sign) {
                    inside[0] = Self::one();
                    factors.push(sum.neg().pow(&total)?);
                    continue;
                }
                inside.push(Self::atom_power(atom, own)?);
                continue;
            }
            // (b^p)^e = b^(p e) needs b >= 0, or an odd p, which leaves a negative b only where e is whole.
            factors.push(match (atom.kind(), atom.argument_of(Builtin::Exp)) {
                (_, Some(argument)) => Builtin::Exp.of(&argument.mul(&total)?)?,
                (Kind::Power { base, exponent }, _) => base.pow(&exponent.mul(&total)?)?,
                _ if own % 2 == 0 && atom.positivity() == Positivity::Unknown => {
                    Builtin::Abs.of(&Self::from_atom(atom.clone()))?.pow(&total)?
                }
                _ if total.as_number().is_some_and(|total| total.is_integer()) => {
                    Self::from_atom(atom.clone()).pow(&total)?
                }
                _ => Self::from_atom(atom.clone()).opaque_power(&total)?,
            });
        }
        let inside = Self::product(&inside)?;
        factors.push(if inside.as_number().is_some() {
            inside.pow(exponent)?
        } else {
            inside.opaque_power(exponent)?
        });
        Self::product(&factors)
    }

    /// `0^e`, which is 0, 1 or undefined as `e` turns out.
    pub(super) fn zero_power(exponent: &Self) -> Result<Self> {
        match exponent.constant_sign() {
            Some(1) => Ok(Self::zero()),
            Some(-1) => Err(Error::DivisionByZero),
            _ => Self::from_kind(Kind::Call(Call::builtin(Builtin::Pow, vec![Self::zero(), exponent.clone()]))),
        }
    }
}
