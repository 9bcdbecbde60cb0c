//! All complex roots of a polynomial with real coefficients, each in real terms. Which formulas give those depends on
//! signs, so there is a case for each that the facts leave open.

use crate::expr::Builtin::{Acos, And, Cos, Greater, Sin};
use crate::expr::{Atom, BinderKind, Binding, Expr, Formula, Rational, Result};
use crate::fraction::{Factors, Univariate, inverted, quotient, reduced};
use crate::setting::Setting;

/// A real root, or with an imaginary part two conjugate ones.
#[derive(Clone)]
pub struct Root {
    pub real: Expr,
    pub imaginary: Option<Expr>,
}

#[derive(Clone)]
pub struct Case {
    /// The cases leave out only where a quantity whose sign they ask for is 0.
    pub condition: Expr,
    pub setting: Setting,
    pub roots: Vec<Root>,
}

type Cases = Option<Vec<Case>>;

impl Root {
    fn real(real: Expr) -> Self {
        Self { real, imaginary: None }
    }

    fn pair(real: Formula, imaginary: Formula) -> Result<Self> {
        Ok(Self { real: real.value()?, imaginary: Some(imaginary.value()?) })
    }

    /// One of a pair.
    pub fn value(&self) -> Result<Expr> {
        self.imaginary.as_ref().map_or_else(|| Ok(self.real.clone()), |own| Expr::complex(&self.real, own))
    }
}

/// Of a polynomial with no repeated root. `None` if no formula is known.
pub fn roots(poly: &Univariate, setting: &Setting) -> Result<Cases> {
    Case { condition: Expr::one(), setting: setting.clone(), roots: Vec::new() }.with_roots_of(poly)
}

/// For each case so far, the cases that it splits into.
fn for_each(cases: Cases, next: impl Fn(Case) -> Result<Cases>) -> Result<Cases> {
    let Some(cases) = cases else { return Ok(None) };
    Ok(cases.into_iter().map(next).collect::<Result<Option<Vec<_>>>>()?.map(|cases| cases.concat()))
}

impl Case {
    fn with(mut self, roots: impl IntoIterator<Item = Root>) -> Cases {
        self.roots.extend(roots);
        Some(vec![self])
    }

    fn by_sign(self, value: &Expr, branch: impl Fn(Self, i64) -> Result<Cases>) -> Result<Cases> {
        if let Some(sign) = self.setting.weak_sign(value)? {
            return branch(self, sign);
        }
        let (short, mut cases) = (self.setting.with_sign_of(value)?, Vec::new());
        for sign in [1, -1] {
            let condition = Greater.between(&short * sign, 0)?;
            let (setting, condition) = (self.setting.assuming(&condition), And.between(&self.condition, condition)?);
            let Some(more) = branch(Self { condition, setting, roots: self.roots.clone() }, sign)? else {
                return Ok(None);
            };
            cases.extend(more);
        }
        Ok(Some(cases))
    }

    /// The roots of another polynomial, each turned into those that it stands for.
    fn by_way_of(mut self, poly: &Univariate, turn: impl Fn(Self, &Root) -> Result<Cases>) -> Result<Cases> {
        let earlier = std::mem::take(&mut self.roots);
        for_each(self.with_roots_of(poly)?, |mut case| {
            let found = std::mem::replace(&mut case.roots, earlier.clone());
            found.iter().try_fold(Some(vec![case]), |cases, root| for_each(cases, |case| turn(case, root)))
        })
    }

    fn with_roots_of(self, poly: &Univariate) -> Result<Cases> {
        let poly = poly.monic()?;
        let (degree, stride) = (poly.length() - 1, poly.stride());
        let centre = reduced(&(poly.coefficient(degree - 1) / -(degree as i64)).value()?)?;
        if degree == 1 {
            return Ok(self.with([Root::real(centre)]));
        }
        if stride > 1 {
            return self.by_way_of(&poly.thinned(0, stride), |case, power| case.with_roots_from(power, stride as i64));
        }
        if !centre.is_zero() && (degree <= 4 || poly.shifted(&centre)?.stride() > 1) {
            let moved =
                |case: Self, root: &Root| Ok(case.with([Root { real: root.real.add(&centre)?, ..root.clone() }]));
            return self.by_way_of(&poly.shifted(&centre)?, moved);
        }
        match poly.coefficients() {
            [q, p, _, _] => self.with_cubic(p, q),
            [r, q, p, _, _] => self.with_quartic(p, q, r),
            _ => Ok(None),
        }
    }

    /// The numbers that have this power.
    fn with_roots_from(self, power: &Root, degree: i64) -> Result<Cases> {
        let polar = |size: &Expr, angle: Formula| {
            let angle = angle.value()?;
            Root::pair(size * Cos.at(&angle), size * Sin.at(&angle))
        };
        let Some(imaginary) = &power.imaginary else {
            let of_sign = |case: Self, sign: i64| {
                let size = case.setting.some_root(&power.real.scale(&sign.into())?, degree as i32)?;
                let root = |half_turns: i64| match half_turns {
                    0 => Ok(Root::real(size.clone())),
                    _ if half_turns == degree => Ok(Root::real(size.neg())),
                    _ => polar(&size, Expr::pi() * half_turns / degree),
                };
                Ok(case.with((i64::from(sign < 0)..=degree).step_by(2).map(root).collect::<Result<Vec<_>>>()?))
            };
            return if degree % 2 == 1 { of_sign(self, 1) } else { self.by_sign(&power.real, of_sign) };
        };
        let norm = reduced(&(power.real.to(2) + imaginary.to(2)).value()?)?;
        let modulus = self.setting.some_root(&norm, 2)?;
        let modulus = self.setting.refined(&crate::expr::Builtin::Abs.of(&modulus)?)?;
        let angle = Acos.of(&quotient(&power.real, &modulus)?)?;
        if degree == 2 && !angle.is_plain() {
            let part = |sign: i64| self.setting.some_root(&((&modulus + &power.real * sign) / 2).value()?, 2);
            let (real, imaginary) = (part(1)?, part(-1)?);
            return Ok(self.with([real.neg(), real].map(|real| Root { real, imaginary: Some(imaginary.clone()) })));
        }
        let size = self.setting.some_root(&modulus, degree as i32)?;
        let root = |turns: i64| polar(&size, (&angle + Expr::pi() * 2 * turns) / degree);
        Ok(self.with((0..degree).map(root).collect::<Result<Vec<_>>>()?))
    }

    /// `x^3 + p x + q`, by Cardano's formula if just one root is real.
    fn with_cubic(self, p: &Expr, q: &Expr) -> Result<Cases> {
        let discriminant = reduced(&(q.to(2) / 4 + p.to(3) / 27).value()?)?;
        self.by_sign(&discriminant, |case, sign| {
            if sign > 0 {
                let gap = case.setting.some_root(&discriminant, 2)?;
                let side = -case.setting.weak_sign(q)?.unwrap_or(-1);
                let u = case.setting.some_root(&(gap * side - q / 2).value()?, 3)?;
                let v = (p * inverted(&u)? / -3).value()?;
                let pair = Root::pair((&u + &v) / -2, (&u - &v) * Formula::of(3).sqrt() / 2)?;
                return Ok(case.with([Root::real(u.add(&v)?), pair]));
            }
            // The others in terms of the first, so that a proof knows how they are related.
            let first = numbered_root(&Univariate::new(&[q.clone(), p.clone(), Expr::zero(), Expr::one()])?, 0)?;
            let gap = (first.to(2) * -3 - p * 4).sqrt().value()?;
            let others = [-1, 1].map(|sign| ((&gap * sign - &first) / 2).value().map(Root::real));
            Ok(case.with([Ok(Root::real(first))].into_iter().chain(others).collect::<Result<Vec<_>>>()?))
        })
    }

    /// `x^4 + p x^2 + q x + r` is two real quadratics, by a positive root of Descartes's resolvent.
    fn with_quartic(self, p: &Expr, q: &Expr, r: &Expr) -> Result<Cases> {
        let z = Expr::wildcard(" resolvent");
        let resolvent = (z.to(3) + p * 2 * z.to(2) + (p.to(2) - r * 4) * &z - q.to(2)).value()?;
        let Some(square) = self.positive_root(&resolvent, &z.atoms()[0])? else { return Ok(None) };
        let slope = self.setting.some_root(&square, 2)?;
        let quadratic = |sign: i64| {
            let constant = (p + &square - q * inverted(&slope)? * sign) / 2;
            Univariate::new(&[constant.value()?, slope.scale(&Rational::from(sign))?, Expr::one()])
        };
        for_each(self.with_roots_of(&quadratic(1)?)?, |case| case.with_roots_of(&quadratic(-1)?))
    }

    fn positive_root(&self, poly: &Expr, z: &Atom) -> Result<Option<Expr>> {
        for (factor, _) in Factors::of(poly, z)?.powers {
            let factor = Univariate::of(&factor, &Expr::from_atom(z.clone()), "a root")?;
            let candidates = match (factor.length(), factor.coefficients().iter().all(|own| own.atoms().is_empty())) {
                (4, true) => Vec::from_iter((0..3).filter_map(|index| numbered_root(&factor, index).ok())),
                (4, false) => continue,
                _ => match roots(&factor, &self.setting)?.as_deref() {
                    Some([only]) => Vec::from_iter(
                        only.roots.iter().filter(|own| own.imaginary.is_none()).map(|own| own.real.clone()),
                    ),
                    _ => continue,
                },
            };
            for candidate in candidates {
                if self.setting.compares(Greater, &candidate)? {
                    return Ok(Some(candidate));
                }
            }
        }
        Ok(None)
    }
}

/// `root(P, x, index)`.
pub fn numbered_root(poly: &Univariate, index: usize) -> Result<Expr> {
    let x = Expr::wildcard(" root");
    let (body, variable) = (poly.at(&x)?, x.atoms()[0].clone());
    Binding { kind: BinderKind::Root, body, variable, operands: vec![(index as i64).into()] }.close()
}
