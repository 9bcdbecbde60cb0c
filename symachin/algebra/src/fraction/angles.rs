//! The addition theorems, in both directions.

use symachin_kernel::{meter, stack};

use crate::expr::Builtin::{self, Cos, Cosh, Sin, Sinh, Tan, Tanh};
use crate::expr::{Atom, Expr, Rational, Result, Walk};

/// A cosine and a sine, with the sign of the product of two sines in the cosine of a sum.
#[derive(Clone, Copy)]
struct Family(Builtin, Builtin, i64);

const FAMILIES: [Family; 2] = [Family(Cos, Sin, -1), Family(Cosh, Sinh, 1)];

impl Family {
    fn composed(self, [a, b]: &[Expr; 2], [c, d]: &[Expr; 2]) -> Result<[Expr; 2]> {
        Ok([a.mul(c)?.add(&b.mul(d)?.scale(&self.2.into())?)?, a.mul(d)?.add(&b.mul(c)?)?])
    }

    /// The cosine and the sine, in those of the terms of the angle without their whole multiples.
    fn opened(self, angle: &Expr) -> Result<[Expr; 2]> {
        let mut both = [Expr::one(), Expr::zero()];
        for index in 0..angle.term_count() {
            let (term, multiple) = (angle.term(index)?, Rational::from(angle.coefficient(index).numerator()).abs());
            let count = multiple.to_i64().filter(|_| !term.is_constant()).unwrap_or(1);
            let part = term.div(&count.into())?;
            let step = [self.0.of(&part)?, self.1.of(&part)?];
            for _ in 0..count {
                both = self.composed(&both, &step)?;
            }
        }
        Ok(both)
    }

    /// The product of two of its calls, as a sum.
    fn product(self, (first, a): (Builtin, &Expr), (second, b): (Builtin, &Expr)) -> Result<Expr> {
        let (function, sum_sign, difference_sign) = match (first == self.0, second == self.0) {
            (true, true) => (self.0, 1, 1),
            (false, false) => (self.0, self.2, -self.2),
            (false, true) => (self.1, 1, 1),
            (true, false) => (self.1, 1, -1),
        };
        let half = |angle: Expr, sign| function.of(&angle)?.scale(&Rational::ratio(sign, 2));
        half(a.add(b)?, sum_sign)?.add(&half(a.sub(b)?, difference_sign)?)
    }

    fn member(self, atom: &Atom) -> Option<(Builtin, &Expr)> {
        atom.as_builtin()
            .filter(|call| [self.0, self.1].contains(&call.0))
            .map(|(function, arguments)| (function, &arguments[0]))
    }

    /// By Horner's scheme in each call, so that like terms meet early.
    fn combined(self, expr: &Expr) -> Result<Expr> {
        let mut ranges = expr.atoms().iter().zip(expr.poly().exponent_ranges());
        let Some((atom, call)) =
            ranges.find_map(|(atom, (lowest, _))| Some((atom, self.member(atom).filter(|_| lowest >= 0)?)))
        else {
            return Ok(expr.clone());
        };
        let (mut sum, parts) = (Expr::zero(), expr.coefficients_in(atom)?);
        for (index, (exponent, part)) in parts.iter().enumerate() {
            sum = sum.add(&stack::deeper(|| self.combined(part))?)?;
            for _ in parts.get(index + 1).map_or(0, |next| next.0)..*exponent {
                sum = self.times(&sum, call)?;
            }
        }
        Ok(sum)
    }

    fn times(self, sum: &Expr, call: (Builtin, &Expr)) -> Result<Expr> {
        let mut pairs = Vec::new();
        for index in 0..sum.term_count() {
            meter::spend(100)?;
            pairs.push(
                match sum
                    .factors(index)
                    .find_map(|(atom, exponent)| Some((atom, self.member(atom).filter(|_| exponent == 1)?)))
                {
                    Some((atom, own)) => {
                        (sum.term(index)?.mul(&Expr::atom_power(atom, -1)?)?, self.product(own, call)?)
                    }
                    None => (sum.term(index)?, call.0.of(call.1)?),
                },
            );
        }
        Expr::sum_of_products(&pairs)
    }
}

pub fn trig_expand(expr: &Expr) -> Result<Expr> {
    let visit = |walk: &mut Walk<'_>, atom: &Atom| {
        let Some((function @ (Cos | Sin | Tan | Cosh | Sinh | Tanh), [angle])) = atom.as_builtin() else {
            return walk.descend(atom);
        };
        let angle = walk.expr(angle)?;
        if angle.term_count() == 1 && Rational::from(angle.coefficient(0).numerator()).abs().is_one() {
            return function.of(&angle).map(Some);
        }
        let [cosine, sine] = FAMILIES[usize::from(matches!(function, Cosh | Sinh | Tanh))].opened(&angle)?;
        Ok(Some(match function {
            Cos | Cosh => cosine,
            Sin | Sinh => sine,
            _ => sine.div(&cosine)?,
        }))
    };
    Walk::new(&visit).expr(expr)
}

pub fn trig_combine(expr: &Expr) -> Result<Expr> {
    let inside = |atom: &Atom| {
        if atom.is_ordered() {
            Ok(None)
        } else {
            atom.within(|| atom.map_children(&crate::expr::Plain, &mut trig_combine))
        }
    };
    let values = expr.atoms().iter().map(inside).collect::<Result<Vec<_>>>()?;
    FAMILIES.iter().try_fold(expr.with_atoms(&values, &crate::expr::Plain)?, |expr, family| family.combined(&expr))
}
