//! Functions of the sine and cosine of one angle, circular or hyperbolic. The new variable is the cosine, the sine or the
//! tangent, as their symmetry allows (Bioche's rules), and else the tangent of half the angle.

use super::hermite::Growth;
use super::logarithms::log_of_size;
use super::radical::{self, Radical};
use super::search::{Found, Search};
use super::substitution::{CommonAngle, with_squares};
use crate::expr::Builtin::{self, Abs, Atan, Cos, Cosh, Exp, Log, Sin, Sinh, Tan, Tanh};
use crate::expr::{Atom, Expr, Formula, Kind, Plain, Result, Walk};
use crate::fraction::{inverted, quotient, reduced};

/// An angle that is a higher multiple is not opened.
const HIGHEST_MULTIPLE: i64 = 40;

/// With `cosine^2 = 1 + bend * sine^2`.
#[derive(Clone)]
struct Circle<'a> {
    search: &'a Search,
    functions: [Builtin; 3],
    bend: i64,
    angle: Expr,
    /// Names that stand for the two.
    cosine: Expr,
    sine: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Cosine,
    Sine,
    Tangent,
}

/// An integrand in a new variable, and perhaps still in the function that this leaves a square root for.
struct Changed {
    variable: Variable,
    integrand: Expr,
    other: Atom,
    square: Expr,
}

pub(super) fn integrate(search: &Search, integrand: &Expr) -> Found {
    for (functions, bend) in [([Cos, Sin, Tan], -1), ([Cosh, Sinh, Tanh], 1)] {
        let is_member = |atom: &&Atom| atom.as_builtin().is_some_and(|call| functions.contains(&call.0));
        let members = Vec::from_iter(integrand.atoms_around(search.atom()).into_iter().filter(is_member));
        let angles = Vec::from_iter(members.iter().filter_map(|atom| Some(atom.as_call()?.arguments[0].clone())));
        let Some(common) = CommonAngle::of(search, &angles)? else { continue };
        let (cosine, sine) = (search.fresh("cosine"), search.fresh("sine"));
        let circle = Circle { search, functions, bend, angle: common.angle.clone(), cosine, sine };
        let mut values = Vec::new();
        for (atom, (multiple, phase)) in members.iter().zip(&common.parts) {
            if multiple.abs() > HIGHEST_MULTIPLE {
                return Ok(None);
            }
            let [cosine, sine] = circle.opened(*multiple, phase)?;
            values.push(match functions.iter().position(|own| atom.argument_of(*own).is_some()) {
                Some(0) => cosine,
                Some(1) => sine,
                _ => quotient(&sine, &cosine)?,
            });
        }
        let value_of = |atom: &Atom| members.iter().position(|own| *own == atom).map(|index| values[index].clone());
        let in_names = integrand.replace_atoms(&Plain, value_of)?;
        if !search.varies(&in_names) {
            return circle.integrate(&quotient(&in_names, &search.slope(&common.angle)?)?);
        }
    }
    Ok(None)
}

impl Circle<'_> {
    /// The cosine and the sine of `multiple * angle + phase`.
    fn opened(&self, multiple: i64, phase: &Expr) -> Result<[Expr; 2]> {
        let (mut cosine, mut sine) = (self.functions[0].of(phase)?, self.functions[1].of(phase)?);
        let step = self.sine.scale(&multiple.signum().into())?;
        for _ in 0..multiple.abs() {
            (cosine, sine) = (
                (&cosine * &self.cosine + &sine * &step * self.bend).value()?,
                (sine * &self.cosine + cosine * &step).value()?,
            );
        }
        Ok([cosine, sine])
    }

    fn function(&self, index: usize) -> Result<Expr> {
        self.functions[index].of(&self.angle)
    }

    /// By the angle.
    fn integrate(&self, integrand: &Expr) -> Found {
        let inner = self.search.in_new_variable();
        let mut changes = Vec::new();
        for variable in [Variable::Sine, Variable::Cosine, Variable::Tangent] {
            changes.push(self.changed(&inner, integrand, variable)?);
        }
        changes.sort_by_key(|change| (change.integrand.contains(&change.other), change.cost(&inner)));
        let is_rational = self.is_rational(integrand);
        let is_in_a_sum = |change: &Changed| !change.integrand.atoms_around(&change.other).is_empty();
        for change in &changes {
            let found = match (change.integrand.contains(&change.other), is_rational) {
                (true, true) if is_in_a_sum(change) || change.variable == Variable::Tangent => continue,
                (true, true) => self.by_reduction(&inner, change)?,
                _ => self.in_variable(&inner, change)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        self.by_half_angle(integrand)
    }

    fn is_rational(&self, expr: &Expr) -> bool {
        [&self.cosine, &self.sine].iter().all(|name| expr.is_rational_in(&name.atoms()[0]))
    }

    fn changed(&self, inner: &Search, integrand: &Expr, variable: Variable) -> Result<Changed> {
        let (u, cosine, sine) = (&inner.x, &self.cosine, &self.sine);
        let (replaced, value, other, square, slope) = match variable {
            Variable::Cosine => (cosine, u.clone(), sine, (u.to(2) - 1) * self.bend, sine * self.bend),
            Variable::Sine => (sine, u.clone(), cosine, u.to(2) * self.bend + 1, Formula::of(cosine)),
            Variable::Tangent => (sine, u.mul(cosine)?, cosine, (u.to(2) * -self.bend + 1).pow(-1), cosine.to(-2)),
        };
        let (other, square) = (other.atoms()[0].clone(), square.value()?);
        let integrand =
            with_squares(&(integrand / slope).value()?.with(&replaced.atoms()[0], &value)?, &other, &square)?;
        Ok(Changed { variable, integrand, other, square })
    }

    fn in_variable(&self, inner: &Search, change: &Changed) -> Found {
        let (inner, name) = radical::with_either_root(inner)?;
        let integrand = change.integrand.with(&change.other, &radical::either_root(&name, &change.square)?)?;
        let Some(found) = inner.integrate(&integrand)? else { return Ok(None) };
        let other = Expr::from_atom(change.other.clone());
        let is_the_root = |atom: &Atom| atom.as_user_call().is_some_and(|call| call.name() == name.as_str());
        self.changed_back(
            &inner,
            &found.replace_atoms(&Plain, |atom| is_the_root(atom).then(|| other.clone()))?,
            change,
        )
        .map(Some)
    }

    /// The terms that are odd in the other function lose their higher poles first. What is left is short.
    fn by_reduction(&self, inner: &Search, change: &Changed) -> Found {
        let other = Expr::from_atom(change.other.clone());
        let (mut even, mut odd) = (Expr::zero(), Expr::zero());
        for (exponent, part) in change.integrand.coefficients_in(&change.other)? {
            let part = (part * change.square.to(i64::from(exponent.div_euclid(2)))).value()?;
            (even, odd) = if exponent % 2 == 0 { (even.add(&part)?, odd) } else { (even, odd.add(&part)?) };
        }
        let power = crate::fraction::Factors::of(&change.square, inner.atom())?;
        let growth = Growth::new(inner, &Radical { value: other.clone(), degree: 2, power }.growth(inner)?)?;
        let (Some(of_even), Some(reduction)) = (inner.integrate(&even)?, growth.reduce(inner, &odd)?) else {
            return Ok(None);
        };
        let mut sum = self.changed_back(inner, &(of_even + &reduction.exact * other).value()?, change)?;
        // The other function times the derivative of the variable is a multiple of the denominator of the growth.
        let (name, sign) =
            if change.variable == Variable::Cosine { (&self.cosine, self.bend) } else { (&self.sine, 1) };
        let scale = reduced(&(&change.square * growth.over_below() * sign).value()?)?;
        for term in reduction.terms_left(inner)? {
            let term = term.mul(&scale)?.with(inner.atom(), name)?;
            let by_symmetry = || {
                let changes =
                    [Variable::Sine, Variable::Cosine, Variable::Tangent].map(|own| self.changed(inner, &term, own));
                let simple = changes.into_iter().flatten().find(|own| !own.integrand.contains(&own.other));
                simple.map_or_else(|| self.by_half_angle(&term), |own| self.in_variable(inner, &own))
            };
            let found = if term.contains(&name.atoms()[0]) { by_symmetry()? } else { Some(term.mul(&self.angle)?) };
            let Some(found) = found else { return Ok(None) };
            sum = sum.add(&found)?;
        }
        Ok(Some(sum))
    }

    fn by_half_angle(&self, integrand: &Expr) -> Found {
        let (half, inner) = (Self { angle: (&self.angle / 2).value()?, ..self.clone() }, self.search.in_new_variable());
        let [cosine, sine] = self.opened(2, &Expr::zero())?;
        let doubled = |atom: &Atom| {
            [(&self.cosine, &cosine), (&self.sine, &sine)]
                .into_iter()
                .find(|own| own.0.as_atom() == Some(atom))
                .map(|own| own.1.clone())
        };
        let integrand = (integrand.replace_atoms(&Plain, doubled)? * 2).value()?;
        half.in_variable(&inner, &half.changed(&inner, &integrand, Variable::Tangent)?)
    }

    fn changed_back(&self, inner: &Search, found: &Expr, change: &Changed) -> Result<Expr> {
        let in_names = match change.variable {
            Variable::Tangent => self.without_tangents(inner, found)?,
            Variable::Cosine => self.without_square(inner, found, change)?.with(inner.atom(), &self.cosine)?,
            Variable::Sine => self.without_square(inner, found, change)?.with(inner.atom(), &self.sine)?,
        };
        let names = [&self.cosine, &self.sine].map(|name| name.atoms()[0].clone());
        let values = [self.function(0)?, self.function(1)?];
        let value_of = |atom: &Atom| names.iter().position(|own| own == atom).map(|index| values[index].clone());
        self.with_tangents(&in_names)?.replace_atoms(&Plain, value_of)?.with(inner.atom(), &self.function(2)?)
    }

    /// Denominators and logarithms of the square of the other function are written in that.
    fn without_square(&self, inner: &Search, found: &Expr, change: &Changed) -> Result<Expr> {
        let other = Expr::from_atom(change.other.clone());
        let as_multiple = |sum: &Expr| {
            Ok::<_, crate::expr::Error>(Some(quotient(sum, &change.square)?).filter(|own| !inner.varies(own)))
        };
        found.replace_atoms(&Plain, |atom| match atom.kind() {
            Kind::Sum(sum) if inner.varies(sum) => (as_multiple(sum).ok()?? * other.to(2)).value().ok(),
            _ => None,
        })
    }

    /// Sums in the tangent are multiplied out with the cosine, so that they have a value where that is 0.
    fn without_tangents(&self, inner: &Search, found: &Expr) -> Result<Expr> {
        let tangent = self.sine.div(&self.cosine)?;
        let homogeneous = |sum: &Expr| -> Result<(Expr, i64)> {
            let degree = i64::from(sum.coefficients_in(inner.atom())?[0].0);
            let whole = (sum.with(inner.atom(), &tangent)? * self.cosine.to(degree)).value()?;
            let shorter = with_squares(&whole, &self.cosine.atoms()[0], &(self.sine.to(2) * self.bend + 1).value()?)?;
            Ok((if shorter.term_count() < whole.term_count() { shorter } else { whole }, degree))
        };
        let is_polynomial = |sum: &Expr| inner.varies(sum) && sum.atoms_around(inner.atom()).is_empty();
        let visit = |walk: &mut Walk<'_>, atom: &Atom| match (atom.kind(), atom.as_builtin()) {
            (Kind::Sum(sum), _) if is_polynomial(sum) => {
                homogeneous(sum).and_then(|(whole, degree)| (whole * self.cosine.to(-degree)).value().map(Some))
            }
            (_, Some((Log, [size]))) => {
                let sum = size.as_atom().and_then(|own| own.argument_of(Abs)).unwrap_or(size);
                if !is_polynomial(sum) || sum.term_count() < 2 {
                    return walk.descend(atom);
                }
                let (whole, degree) = homogeneous(sum)?;
                (self.logarithm(&whole) - log_of_size(&self.cosine) * degree).value().map(Some)
            }
            (_, Some((Atan, [argument]))) if self.bend < 0 && inner.varies(argument) => {
                match argument.as_linear(inner.atom())? {
                    Some([offset, slope]) => self.continuous_angle(&slope, &offset).map(Some),
                    None => walk.descend(atom),
                }
            }
            _ => walk.descend(atom),
        };
        let found = Walk::new(&visit).expr(found)?;
        let inside = |atom: &Atom| Ok((atom == inner.atom()).then(|| tangent.clone()));
        found.with_atoms(&found.atoms().iter().map(inside).collect::<Result<Vec<_>>>()?, &Plain)
    }

    fn logarithm(&self, sum: &Expr) -> Formula {
        let is_exponential = |sign: &i64| {
            self.bend > 0
                && (&self.cosine + &self.sine * *sign).value().is_ok_and(|own| own == *sum || own == sum.neg())
        };
        [1, -1]
            .into_iter()
            .find(is_exponential)
            .map_or_else(|| log_of_size(sum), |sign| Log.at(Exp.at(&self.angle * sign)))
    }

    /// `atan(slope * tan + offset)` without its jumps, up to a constant. For a positive slope it is the argument of
    /// `A e^(i angle) + B e^(-i angle)` with `|A| > |B|`, and so the angle plus the argument of `1 + B/A e^(-2 i angle)`.
    fn continuous_angle(&self, slope: &Expr, offset: &Expr) -> Result<Expr> {
        let setting = &self.search.setting;
        let side = setting.weak_sign(slope)?.map_or_else(|| Builtin::Sgn.of(slope), |sign| Ok(sign.into()))?;
        let size = setting.weak_sign(slope)?.map_or_else(|| Abs.of(slope), |sign| slope.scale(&sign.into()))?;
        let offset = offset.mul(&side)?;
        let [a, b] = [1, -1].map(|sign| Expr::complex(&(&size * sign + 1).value()?, &offset));
        let turned = Exp.of(&Expr::complex(&Expr::zero(), &self.angle.scale(&(-2).into())?)?)?;
        let (a, b) = (a?, b?);
        let [real, imaginary] = (a.conjugate()? * (a + b * turned)).value()?.real_and_imaginary()?;

        ((&self.angle + Atan.at(reduced(&reduced(&imaginary)?.mul(&inverted(&real)?)?))) * side).value()
    }

    /// A power of the sine over at least that of the cosine is one of the tangent.
    fn with_tangents(&self, expr: &Expr) -> Result<Expr> {
        let mut terms = Vec::new();
        for (of_sine, part) in expr.coefficients_in(&self.sine.atoms()[0])? {
            for (of_cosine, part) in part.coefficients_in(&self.cosine.atoms()[0])? {
                let shared = i64::from(if of_sine == -of_cosine { of_sine.max(0) } else { 0 });
                terms.push(
                    part * self.sine.to(i64::from(of_sine) - shared)
                        * self.cosine.to(i64::from(of_cosine) + shared)
                        * Formula::of(self.function(2)).pow(shared),
                );
            }
        }
        terms.into_iter().sum::<Formula>().value()
    }
}

impl Changed {
    /// Poles cost most.
    fn cost(&self, inner: &Search) -> i64 {
        let ranges = self.integrand.atoms().iter().zip(self.integrand.poly().exponent_ranges());
        let poles = ranges.filter(|own| matches!(own.0.kind(), Kind::Sum(_)) && own.0.contains(inner.atom()));
        poles.map(|(_, (lowest, _))| -100 * i64::from(lowest)).sum::<i64>() + self.integrand.term_count() as i64
    }
}
