//! Bounds on a real function throughout a disc of the complex plane that has its centre on the real line.
//! A ball stands for the disc around it, since sums and products of both obey the same bounds.

use hashbrown::HashMap;
use symachin_kernel::ball::{Ball, Real, elementary};

use super::unevaluated::Body;
use crate::expr::Builtin::{Cos, Cosh, Exp, Floor, Gamma, Log, Polygamma, Sin, Sinh};
use crate::expr::{Atom, Builtin, Enclosure, Expr, Function, Kind, Point, Result};

pub(super) struct Discs<'a> {
    variable: &'a Atom,
    constants: Enclosure<'a>,
    done: HashMap<Atom, Ball>,
    precision: usize,
}

/// Whether discs can bound each function of the variable in it.
pub(super) fn can_bound(expr: &Expr, variable: &Atom) -> bool {
    let is_known = |atom: &Atom| match atom.as_call().map(|call| &call.function) {
        Some(Function::Builtin(
            Gamma | Polygamma | Builtin::Factorial | Builtin::Binomial | Builtin::Atan2 | Builtin::InvFermi,
        )) => false,
        Some(Function::Builtin(builtin)) => builtin.row().derivative.is_some() || matches!(atom.switch(), Ok(Some(_))),
        Some(_) => false,
        None => true,
    };
    expr.all_atoms().into_iter().all(|atom| is_known(atom) || !atom.contains(variable))
}

fn inverse(disc: &Ball) -> Ball {
    let centre = disc.midpoint();
    centre.inverse().widened(&disc.radius().div(&centre.least()).div(&disc.least()))
}

impl<'a> Discs<'a> {
    /// It is not known unless the body is analytic throughout the disc.
    pub fn of_body(body: &'a Body<'a>, x: &Ball) -> Result<Ball> {
        Self::at(&body.binding.variable, x, body.enclosure(), body.precision).expr(&body.binding.body)
    }

    fn at(variable: &'a Atom, x: &Ball, constants: Enclosure<'a>, precision: usize) -> Self {
        Self { variable, constants, done: HashMap::from([(variable.clone(), x.clone())]), precision }
    }

    fn expr(&mut self, expr: &Expr) -> Result<Ball> {
        let mut sum = Ball::from(0);
        for index in 0..expr.term_count() {
            let mut term = Ball::of_rational(&expr.coefficient(index), self.precision);
            for (atom, exponent) in expr.factors(index) {
                let base = self.atom(atom)?;
                let base = if exponent < 0 { inverse(&base) } else { base };
                symachin_kernel::meter::spend(60 * u64::from(exponent.unsigned_abs()))?;
                term = (0..exponent.unsigned_abs()).fold(term, |product, _| product * &base);
            }
            sum = sum + term;
        }
        Ok(sum)
    }

    fn atom(&mut self, atom: &Atom) -> Result<Ball> {
        if let Some(known) = self.done.get(atom) {
            return Ok(known.clone());
        }
        let value = atom.within(|| match (atom.kind(), atom.as_builtin()) {
            _ if !atom.contains(self.variable) => {
                Ok(self.constants.expr(&Expr::from_atom(atom.clone()))?.to_ball(self.precision))
            }
            (Kind::Sum(sum), _) => self.expr(sum),
            (Kind::Power { base, exponent }, _) => {
                let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
                self.function(Exp, &(self.function(Log, &base)? * exponent))
            }
            (_, Some((builtin, arguments))) => self.call(atom, builtin, arguments),
            _ => Ok(Ball::UNKNOWN),
        })?;
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    fn call(&mut self, atom: &Atom, builtin: Builtin, arguments: &[Expr]) -> Result<Ball> {
        if let Some(switch) = atom.switch()? {
            let Some(sign) = self.expr(&switch)?.sign() else { return Ok(Ball::UNKNOWN) };
            return self.expr(&builtin.settled(arguments, sign)?);
        }
        if let Some(open) = builtin.row().opened.filter(|_| !matches!(builtin, Sinh | Cosh)) {
            return self.expr(&open(arguments)?);
        }
        let argument = self.expr(&arguments[0])?;
        self.function(builtin, &argument)
    }

    fn function(&self, builtin: Builtin, disc: &Ball) -> Result<Ball> {
        if !disc.is_known() || (builtin == Log && disc.sign() != Some(1)) {
            return Ok(Ball::UNKNOWN);
        }
        if builtin == Floor {
            return Ok(Real::Near(disc.clone())
                .floor()?
                .as_exact()
                .map_or(Ball::UNKNOWN, |own| Ball::of_rational(own, self.precision)));
        }
        let (x, centre) = (Expr::wildcard(" centre"), disc.midpoint());
        let at_centre = |function: Builtin| {
            let mut enclosure = Enclosure::new(Point::NOWHERE, self.precision);
            enclosure.set(&x.atoms()[0], Real::Near(centre.clone()));
            Ok::<_, crate::expr::Error>(enclosure.expr(&function.of(&x)?)?.to_ball(self.precision))
        };
        let radius = (disc.end(1) - &centre).end(1).with_precision(self.precision);
        let growth = || elementary::exp_minus_one(&radius).map(|own| own.most());
        let value = at_centre(builtin)?;
        Ok(value.widened(&match (builtin, builtin.row().derivative) {
            (Exp, _) => value.most().mul(&growth()?),
            (Sin | Cos, _) => growth()?,
            (Sinh | Cosh, _) => at_centre(Cosh)?.most().mul(&growth()?),
            (Log, _) => elementary::log_one_plus(&(-&radius / &centre))?.most(),
            (_, Some(derivative)) => {
                let mut inner =
                    Discs::at(&x.atoms()[0], disc, Enclosure::new(Point::NOWHERE, self.precision), self.precision);
                inner.expr(&derivative(std::slice::from_ref(&x), 0)?)?.most().mul(disc.radius())
            }
            (_, None) => return Ok(Ball::UNKNOWN),
        }))
    }
}
