//! `root(P, x, k)`: the real roots of a polynomial, counted from the lowest and each once.

use symachin_kernel::ball::{Ball, Real};
use symachin_kernel::dense::roots::{self, Isolated};
use symachin_kernel::meter;

use super::{Atom, Binding, Error, Expr, Limit, Message, Rational, Result};

impl Binding {
    /// Lowest first, if they are all numbers.
    fn numbers(&self) -> Result<Option<Vec<Rational>>> {
        let mut numbers = Vec::new();
        for (exponent, coefficient) in self.body.coefficients_in(&self.variable)? {
            let is_hidden = coefficient.contains(&self.variable);
            let power = usize::try_from(exponent).ok().filter(|_| !is_hidden).ok_or_else(|| self.is_no_polynomial())?;
            meter::check(Limit::Terms, power as u64)?;
            numbers.resize(numbers.len().max(power + 1), Some(Rational::ZERO));
            numbers[power] = coefficient.as_number();
        }
        if numbers.len() < 2 { Err(self.is_no_polynomial()) } else { Ok(numbers.into_iter().collect()) }
    }

    fn is_no_polynomial(&self) -> Error {
        let quoted = [Expr::from_atom(self.variable.clone()), self.body.clone()];
        Error::invalid(Message::quoting("`root` needs a polynomial in `{}` that is not constant, found `{}`", &quoted))
    }

    fn isolated(&self, poly: &[Rational]) -> Result<Isolated> {
        let index = self.operands[0].as_integer().and_then(|index| usize::try_from(index).ok());
        let all = roots::isolate(poly)?;
        index.and_then(|index| all.get(index)).cloned().ok_or_else(|| {
            let text = format!("`{{}}` has no real root number `{{}}`: it has {}, counted from 0", all.len());
            Error::Domain(Message::quoting(text, &[self.body.clone(), self.operands[0].clone()]))
        })
    }

    /// With numbers for coefficients, the polynomial is the irreducible one.
    pub(super) fn close_root(&self) -> Result<Expr> {
        let Some(poly) = self.numbers()?.filter(|_| self.operands[0].atoms().is_empty()) else { return self.as_call() };
        let [low, high] = self.isolated(&poly)?;
        let x = Expr::symbol("x");
        for (factor, _) in self.body_at(&x)?.poly().factorise()?.powers {
            let factor = Expr::from_normal(factor.scale(&factor.content().inverse()?)?);
            let own = Self { body: factor, variable: x.atoms()[0].clone(), ..self.clone() };
            let poly = own.numbers()?.unwrap_or_default();
            if roots::value_at(&poly, &low).signum() == roots::value_at(&poly, &high).signum() {
                continue;
            }
            if let [constant, slope] = &poly[..] {
                return Ok((-&constant.divide(slope)?).into());
            }
            let is_lower = |[start, end]: &&Isolated| {
                let has_changed = || roots::value_at(&poly, start).signum() != roots::value_at(&poly, &low).signum();
                *end <= low || (*start < low && has_changed())
            };
            let index = roots::isolate(&poly)?.iter().filter(is_lower).count();
            return Self { operands: vec![(index as i64).into()], ..own }.as_call();
        }
        Ok(Expr::zero())
    }

    pub(super) fn bounds_of_root(&self, precision: usize) -> Result<Real> {
        let Some(poly) = self.numbers()? else { return Ok(Real::UNKNOWN) };
        let mut interval = self.isolated(&poly)?;
        // At a multiple root the sign may not change.
        if roots::value_at(&poly, &interval[0]).signum() == roots::value_at(&poly, &interval[1]).signum() {
            return Ok(Real::UNKNOWN);
        }
        let slope = Vec::from_iter((0..).zip(&poly).skip(1).map(|(power, own)| own * &Rational::from(power)));
        let at = |poly: &[Rational], x: &Ball| {
            poly.iter().rev().fold(Ball::from(0), |sum, own| sum * x + Ball::of_rational(own, x.precision()))
        };
        loop {
            meter::spend(3000 * poly.len() as u64 * (1 + precision as u64 / 256).pow(2))?;
            interval = roots::narrowed(&poly, interval, 24);
            let [low, high] = interval.clone().map(|end| Ball::of_rational(&end, 2 * precision));
            let mut root = ((&low + &high) / 2).widened(&(&high - &low).most());
            // Newton's step on an interval keeps the root in it.
            for _ in 0..precision.ilog2() + 2 {
                root = root.midpoint() - at(&poly, &root.midpoint()) / at(&slope, &root);
            }
            let Some(root) = [root, low.widened(&(high - &low).most())].into_iter().find(|own| own.has_bits(precision))
            else {
                continue;
            };
            return Ok(Real::Near(root.with_precision(precision)));
        }
    }
}

impl Atom {
    /// For a `root`, its polynomial in itself.
    pub fn defining_polynomial(&self) -> Result<Option<Expr>> {
        let binding = self.as_call().map(|call| call.binding()).transpose()?.flatten();
        binding
            .filter(|own| own.kind == super::BinderKind::Root)
            .map(|own| own.body_at(&Expr::from_atom(self.clone())))
            .transpose()
    }
}

impl Expr {
    /// With no `root` to a power as high as the degree of its polynomial, if that starts with a number.
    pub fn modulo_roots(&self) -> Result<Self> {
        let mut reduced = self.clone();
        for atom in self.atoms() {
            let Some(polynomial) = atom.defining_polynomial()? else { continue };
            let (degree, lead) = polynomial.coefficients_in(atom)?.swap_remove(0);
            let constant = polynomial.with(atom, &Self::zero())?;
            while let Some((lowest, bottom)) = reduced.coefficients_in(atom)?.pop()
                && lowest < 0
                && constant.as_number().is_some_and(|own| !own.is_zero())
            {
                reduced =
                    reduced.sub(&Self::atom_power(atom, lowest)?.mul(&bottom)?.div(&constant)?.mul(&polynomial)?)?;
            }
            while let Some((highest, top)) = reduced.coefficients_in(atom)?.into_iter().next()
                && highest >= degree
                && lead.as_number().is_some()
            {
                reduced =
                    reduced.sub(&Self::atom_power(atom, highest - degree)?.mul(&top)?.div(&lead)?.mul(&polynomial)?)?;
            }
        }
        Ok(reduced)
    }
}
