//! Complex values. The imaginary unit stands only in the outermost terms, and only to the power 1:
//! a function of a complex value is written at once in real functions of its parts, at its principal value.

use super::Builtin::{
    self, Abs, Acos, Acosh, Asin, Asinh, Atan, Atan2, Atanh, Cos, Cosh, Equal, Exp, If, IfElse, Keep, Less, Log,
    NotEqual, Pow, Sin, Sinh, Sqrt, Tan, Tanh,
};
use super::{Atom, Call, Constant, Error, Expr, Function, Kind, Message, Rational, Result};

impl Atom {
    pub fn is_imaginary_unit(&self) -> bool {
        matches!(self.kind(), Kind::Constant(Constant::ImaginaryUnit))
    }
}

impl Expr {
    pub fn imaginary_unit() -> Self {
        Self::from_atom(Atom::named(Kind::Constant(Constant::ImaginaryUnit)))
    }

    pub fn has_imaginary_unit(&self) -> bool {
        self.atoms().iter().any(Atom::is_imaginary_unit)
    }

    pub fn complex(real: &Self, imaginary: &Self) -> Result<Self> {
        real.add(&imaginary.mul(&Self::imaginary_unit())?)
    }

    /// The unit may stand to any power here.
    pub fn real_and_imaginary(&self) -> Result<[Self; 2]> {
        let mut parts = [Self::zero(), Self::zero()];
        for (exponent, coefficient) in self.coefficients_in(&Self::imaginary_unit().atoms()[0])? {
            let part = &mut parts[exponent.rem_euclid(2) as usize];
            *part = if exponent.rem_euclid(4) < 2 { part.add(&coefficient)? } else { part.sub(&coefficient)? };
        }
        Ok(parts)
    }

    pub(super) fn with_square_of_unit(self) -> Result<Self> {
        let unit = self.atoms().iter().position(Atom::is_imaginary_unit);
        if unit.is_none_or(|unit| matches!(self.poly().exponent_ranges()[unit], (0 | 1, 1))) {
            return Ok(self);
        }
        let [real, imaginary] = self.real_and_imaginary()?;
        real.add(&Self::from_normal(imaginary.poly().mul(Self::imaginary_unit().poly())?))
    }

    pub fn conjugate(&self) -> Result<Self> {
        let [real, imaginary] = self.real_and_imaginary()?;
        Self::complex(&real, &imaginary.neg())
    }

    pub(super) fn complex_inverse(&self) -> Result<Self> {
        let conjugate = self.conjugate()?;
        conjugate.div(&self.mul(&conjugate)?)
    }

    /// Above `-pi`, and up to `pi`.
    pub fn argument(&self) -> Result<Self> {
        let [real, imaginary] = self.real_and_imaginary()?;
        if imaginary.is_zero() { is_negative(&real)?.mul(&Self::pi()) } else { Atan2.call(&[imaginary, real]) }
    }
}

fn is_negative(real: &Expr) -> Result<Expr> {
    Less.call(&[real.clone(), Expr::zero()])
}

/// For a call with an argument that is not real.
pub(super) fn call(call: &Call) -> Result<Expr> {
    match call.function {
        Function::Builtin(builtin) if call.orders.is_empty() => principal_value(builtin, &call.arguments),
        _ => Err(only_real(call.name(), &call.arguments)),
    }
}

fn only_real(name: &str, arguments: &[Expr]) -> Error {
    let found = arguments.iter().find(|own| own.has_imaginary_unit()).unwrap_or(&arguments[0]);
    Error::invalid(Message::about(format!("`{name}` needs real values, found `{{}}`"), found))
}

/// Also of real arguments at which the real function has no value.
pub fn principal_value(builtin: Builtin, arguments: &[Expr]) -> Result<Expr> {
    let (z, i, one) = (&arguments[0], Expr::imaginary_unit(), Expr::one());
    let [x, y] = z.real_and_imaginary()?;
    let (log, root) = (|z: Expr| principal_value(Log, &[z]), |z: Expr| square_root(&z));
    let product = |first: Builtin, a: &Expr, second: Builtin, b: &Expr| first.of(a)?.mul(&second.of(b)?);
    match builtin {
        Exp => Expr::complex(&product(Exp, &x, Cos, &y)?, &product(Exp, &x, Sin, &y)?),
        Sin => Expr::complex(&product(Sin, &x, Cosh, &y)?, &product(Cos, &x, Sinh, &y)?),
        Cos => Expr::complex(&product(Cos, &x, Cosh, &y)?, &product(Sin, &x, Sinh, &y)?.neg()),
        Sinh => Expr::complex(&product(Sinh, &x, Cos, &y)?, &product(Cosh, &x, Sin, &y)?),
        Cosh => Expr::complex(&product(Cosh, &x, Cos, &y)?, &product(Sinh, &x, Sin, &y)?),
        Tan => Sin.of(z)?.div(&Cos.of(z)?),
        Tanh => Sinh.of(z)?.div(&Cosh.of(z)?),
        Abs => z.mul(&z.conjugate()?)?.sqrt(),
        Log => Expr::complex(&Log.of(&Abs.of(z)?)?, &z.argument()?),
        Sqrt => square_root(z),
        Pow => power(z, &arguments[1]),
        Asin => log(i.mul(z)?.add(&root(one.sub(&z.powi(2)?)?)?)?)?.mul(&i.neg()),
        Acos => Expr::pi().scale(&Rational::HALF)?.sub(&principal_value(Asin, arguments)?),
        Atan => principal_value(Atanh, &[i.mul(z)?])?.mul(&i.neg()),
        Asinh => log(z.add(&root(one.add(&z.powi(2)?)?)?)?),
        Acosh => log(z.add(&root(z.add(&one)?)?.mul(&root(z.sub(&one)?)?)?)?),
        Atanh => log(one.add(z)?)?.sub(&log(one.sub(z)?)?)?.scale(&Rational::HALF),
        Keep => Expr::complex(&Keep.of(&x)?, &Keep.of(&y)?),
        Equal | NotEqual => {
            let gap = z.sub(&arguments[1])?;
            builtin.call(&[gap.mul(&gap.conjugate()?)?, Expr::zero()])
        }
        IfElse | If if y.is_zero() => {
            let part = |index: usize| {
                let of_branch = |branch: &Expr| {
                    if branch.is_undefined() {
                        Ok(branch.clone())
                    } else {
                        Ok(branch.real_and_imaginary()?[index].clone())
                    }
                };
                builtin.call(
                    &[Ok(x.clone())]
                        .into_iter()
                        .chain(arguments[1..].iter().map(of_branch))
                        .collect::<Result<Vec<_>>>()?,
                )
            };
            Expr::complex(&part(0)?, &part(1)?)
        }
        _ => Err(only_real(builtin.row().name, arguments)),
    }
}

fn square_root(z: &Expr) -> Result<Expr> {
    let [x, y] = z.real_and_imaginary()?;
    if y.is_zero() {
        return power(z, &Expr::ratio(1, 2));
    }
    let (size, side) = (Abs.of(z)?, IfElse.call(&[is_negative(&y)?, (-1).into(), Expr::one()])?);
    let half = |sum: Expr| sum.scale(&Rational::HALF)?.sqrt();
    Expr::complex(&half(size.add(&x)?)?, &half(size.sub(&x)?)?.mul(&side)?)
}

pub(super) fn power(base: &Expr, exponent: &Expr) -> Result<Expr> {
    if exponent.as_integer().is_some() {
        return base.pow(exponent);
    }
    if exponent.has_imaginary_unit() {
        return Exp.of(&exponent.mul(&principal_value(Log, std::slice::from_ref(base))?)?);
    }
    if let (true, Some(halves)) = (base.has_imaginary_unit(), exponent.scale(&2.into())?.as_integer()) {
        return square_root(base)?.powi(halves);
    }
    let turned_by = |angle: &Expr| Exp.of(&Expr::complex(&Expr::zero(), &angle.mul(exponent)?)?);
    let phase = match base.has_imaginary_unit() {
        true => turned_by(&base.argument()?)?,
        false => IfElse.call(&[is_negative(base)?, turned_by(&Expr::pi())?, Expr::one()])?,
    };
    Abs.of(base)?.pow(exponent)?.mul(&phase)
}
