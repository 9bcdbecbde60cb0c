//! A function in a form that equals it from some point on, and has only exponentials, logarithms, constant powers,
//! and functions that are smooth where their arguments tend.

use super::germ::{Germ, Trend};
use super::tails::Tail;
use crate::calculus::diff_between_jumps;
use crate::expr::Builtin::{
    self, Abs, Acos, Acosh, Asin, Asinh, Atan, Atan2, Atanh, B, Binomial, Ci, Cos, Cosh, Ei, Erf, Erfc, Erfi, Exp,
    Factorial, Floor, Gamma, IfElse, InvFermi, Kahan3, Kahan4, Keep, Log, Mod, Polygamma, Sgn, Si, Sin, Sinh, Tan,
    Tanh, Zeta,
};
use crate::expr::{Atom, BinderKind, Call, Error, Expr, Formula, Function, Kind, Plain, Rational, Result};
use crate::fraction::reduced;

type Changed = Result<Option<Expr>>;

fn unknown(call: &Call) -> Error {
    Error::invalid(format!("no limit was found: it is not known how `{}` behaves there", call.name()))
}

impl Germ<'_> {
    pub fn prepare(&mut self, expr: &Expr) -> Result<Expr> {
        let values = expr.atoms().iter().map(|atom| self.prepare_atom(atom)).collect::<Result<Vec<_>>>()?;
        let changed = expr.with_atoms(&values, &Plain)?;
        // The constructors may bring in new functions, as the root of a square does.
        if changed == *expr { Ok(changed) } else { symachin_kernel::stack::deeper(|| self.prepare(&changed)) }
    }

    fn prepare_atom(&mut self, atom: &Atom) -> Changed {
        if atom.is_name() || !atom.contains(self.atom()) {
            return Ok(None);
        }
        if let Some(known) = self.prepared.get(atom) {
            return Ok(known.clone());
        }
        let changed = atom.within(|| match self.branch(atom)? {
            Some(branch) => Ok(Some(branch)),
            None => atom
                .map_children(&Plain, &mut |child| self.prepare(child))?
                .map_or_else(|| self.in_other_terms(atom), |own| Ok(Some(own))),
        })?;
        self.prepared.insert(atom.clone(), changed.clone());
        Ok(changed)
    }

    fn branch(&mut self, atom: &Atom) -> Changed {
        let (Some(switch), Some((builtin, arguments))) = (atom.switch()?, atom.as_builtin()) else { return Ok(None) };
        let switch = self.prepare(&switch)?;
        if !self.varies(&switch) && matches!(builtin, Abs | IfElse) && (builtin == Abs || self.is_steady(&switch)) {
            if builtin == Abs {
                return Abs.of(&switch).map(Some);
            }
            self.setting.take_as_nonzero(&switch);
        }
        let lead = self.lead(&switch)?;
        if matches!(builtin, Abs | Sgn) && self.setting.weak_sign(&lead)?.is_none() {
            let sign = if self.is_steady(&lead) {
                self.take_as_nonzero(&lead)?;
                Sgn.of(&lead)?
            } else {
                self.bounded(Sgn.of(&switch)?)?
            };
            return Ok(Some(if builtin == Abs { sign.mul(&switch)? } else { sign }));
        }
        let sign = match lead.as_builtin() {
            Some((test, both)) if test.is_comparison() && self.is_steady(&lead) => {
                i64::from(test.holds_for(self.sign_of_constant(&both[0].sub(&both[1])?)?) == Some(true))
            }
            _ => self.sign_of_constant(&lead)?,
        };
        builtin.settled(arguments, sign).map(Some)
    }

    /// Its arguments are prepared.
    fn in_other_terms(&mut self, atom: &Atom) -> Changed {
        match atom.kind() {
            Kind::Power { base, exponent } if self.varies(exponent) => self.exponential(base, exponent).map(Some),
            Kind::Call(call) => match call.function {
                Function::Builtin(Log) => without_exponential(&call.arguments[0]),
                Function::Builtin(Exp) => Ok(None),
                Function::Builtin(builtin) => self.builtin(builtin, call),
                _ => self.unknown_function(call),
            },
            Kind::List(_) | Kind::Ordered(_) => Err(Error::invalid("operators and lists that vary have no limit")),
            _ => Ok(None),
        }
    }

    /// A negative constant has powers at whole numbers, where they agree with this.
    fn exponential(&mut self, base: &Expr, exponent: &Expr) -> Result<Expr> {
        if self.varies(base) || self.setting.weak_sign(base)? == Some(1) {
            let lead = self.lead(base)?;
            self.take_as_nonzero(&lead)?;
            return Exp.at(Log.at(base) * exponent).value();
        }
        if self.infinite_side(exponent)?.is_none() {
            let unreal = || Err(Error::domain("a power of a negative number has no real value there"));
            return if self.sign_of_constant(base)? < 0 { unreal() } else { Exp.at(Log.at(base) * exponent).value() };
        }
        self.take_as_nonzero(base)?;
        let is_negative = self.setting.sign(base)? == Some(-1);
        let sign = self
            .bounded(if is_negative { Cos.at(Expr::pi() * exponent) } else { Sgn.at(base).pow(exponent) }.value()?)?;
        (Exp.at(Log.at(self.setting.refined(&Abs.of(base)?)) * exponent) * sign).value()
    }

    fn unknown_function(&mut self, call: &Call) -> Changed {
        // An integral is continuous in its bounds, but may not be in a parameter.
        if let Some(binding) = call.binding()?
            && (self.varies(&binding.body)
                || !matches!(binding.kind, BinderKind::Integral | BinderKind::Antiderivative))
        {
            return Err(unknown(call));
        }
        for argument in &call.arguments {
            if matches!(self.trend(argument)?, Trend::Unbounded(_)) {
                return Err(unknown(call));
            }
        }
        Ok(None)
    }

    fn builtin(&mut self, builtin: Builtin, call: &Call) -> Changed {
        match (builtin, &call.arguments[..]) {
            (Tan | Keep | Kahan3 | Kahan4 | Factorial | Mod, arguments) => {
                builtin.row().opened.map(|open| open(arguments)).transpose()
            }
            (Binomial, [n, k]) => (Factorial.at(n) / Factorial.at(k) / Factorial.at(n - k)).value().map(Some),
            (Atan2, [y, x]) => {
                let (of_x, mut of_y) = (self.sign(x)?, || self.sign(y));
                let angle = match of_x {
                    0 => Expr::pi() * of_y()? / 2,
                    1 => Atan.at(y / x),
                    _ => Atan.at(y / x) + Expr::pi() * if of_y()? < 0 { -1 } else { 1 },
                };
                angle.value().map(Some)
            }
            (Polygamma, [order, _]) if order.as_integer().is_none() => Err(unknown(call)),
            (_, [.., u]) => match self.trend(u)? {
                Trend::Finite(centre) => self.near(builtin, call, u, &reduced(&centre)?),
                Trend::Unbounded(lead) if matches!(builtin, Sin | Cos) => {
                    self.take_as_nonzero(&lead).or_else(|error| if error.is_abort() { Err(error) } else { Ok(()) })?;
                    self.bounded(builtin.of(u)?).map(Some)
                }
                Trend::Unbounded(lead) => self.far_out(builtin, call, u, &lead).map(Some),
            },
            _ => Ok(None),
        }
    }

    /// Whether a constant is 0. If not, it is taken never to be.
    fn is_at(&mut self, gap: Formula) -> Result<bool> {
        let lead = self.lead(&gap.value()?)?;
        if !lead.is_zero() {
            self.take_as_nonzero(&lead)?;
        }
        Ok(lead.is_zero())
    }

    fn near(&mut self, builtin: Builtin, call: &Call, u: &Expr, centre: &Expr) -> Changed {
        let half_angle = |side: i64| Asin.at(((-(u * side) + 1) / 2).sqrt()) * 2;
        let other = match builtin {
            Acos | Atanh | Acosh if self.is_at(centre.to(2) - 1)? => {
                return builtin.row().opened.map(|open| open(&call.arguments)).transpose();
            }
            Asin if self.is_at(centre - 1)? => Expr::pi() / 2 - half_angle(1),
            Asin if self.is_at(centre + 1)? => half_angle(-1) - Expr::pi() / 2,
            Ei if self.is_at(centre.into())? => Log.at(Abs.at(u)) + Tail::SmallExponential.at(u.into()),
            Si if self.is_at(centre.into())? => u * Tail::SmallSine.at(u.to(2)),
            Ci if self.is_at(centre.into())? => Log.at(u) + Tail::SmallCosine.at(u.to(2)),
            Zeta if self.is_at(centre - 1)? => {
                self.derived(call.order(), u, |u| (u - 1).pow(-1) + Tail::Stieltjes.at(u - 1))
            }
            InvFermi if self.is_at(centre.into())? => return Err(unknown(call)),
            Gamma | Polygamma if matches!(crate::prove::as_whole(centre)?, Some(whole) if !whole.is_positive()) => {
                match &call.arguments[..] {
                    [order, _] => {
                        Formula::of(Polygamma.between(order, u + 1))
                            + Factorial.at(order) * Formula::of(u.neg()).pow(-(order + 1))
                    }
                    _ => Gamma.at(u + 1) / u,
                }
            }
            Floor => {
                let below = self.setting.refined(&Floor.of(centre)?)?;
                if !self.is_at(centre - &below)? {
                    return Ok(Some(below));
                }
                below - i64::from(self.sign(&u.sub(centre)?)? < 0)
            }
            _ => return Ok(None),
        };
        other.value().map(Some)
    }

    /// A derivative of a formula, at `u`.
    fn derived(&self, order: u64, u: &Expr, formula: impl Fn(&Expr) -> Formula) -> Formula {
        let name = Expr::wildcard(" derived");
        let derivative = formula(&name).value().and_then(|start| {
            (0..order).try_fold(start, |own, _| diff_between_jumps(&own, &name.atoms()[0], self.known))
        });
        derivative.and_then(|own| own.with(&name.atoms()[0], u)).into()
    }

    fn far_out(&mut self, builtin: Builtin, call: &Call, u: &Expr, lead: &Expr) -> Result<Expr> {
        if builtin == Floor {
            return u.sub(&self.bounded((u - Floor.at(u)).value()?)?);
        }
        let is_odd = matches!(builtin, Atan | Si | Erf | Erfi) && self.is_steady(lead);
        if is_odd && self.setting.weak_sign(lead)?.is_none() && matches!(builtin, Atan | Si) {
            self.take_as_nonzero(lead)?;
            return (Expr::pi() * Sgn.at(lead) / 2 - what_is_missing(builtin, u)).value();
        }
        let side = self.sign_of_constant(lead)?;
        let gauss = |sign: i64| Exp.at(u.to(2) * -sign) / u / Expr::pi().sqrt() * Tail::Gauss.at(u.to(-2) * sign);
        let stirling = |u: &Expr| {
            (u - Rational::HALF) * Log.at(u) - u + Log.at(Expr::pi() * 2) / 2 + Tail::Stirling.at(u.to(-2)) / u
        };
        match (builtin, side) {
            (Asinh, -1) => -Log.at((u.to(2) + 1).sqrt() - u),
            (Sinh | Cosh | Tanh | Asinh | Acosh, _) => {
                builtin.row().opened.ok_or_else(|| unknown(call))?(&call.arguments).into()
            }
            (Atan | Si, _) => Expr::pi() * side / 2 - what_is_missing(builtin, u),
            (Erf, _) => -gauss(1) + side,
            (Erfc, _) => gauss(1) + (1 - side),
            (Erfi, _) => gauss(-1),
            (Ei, _) => Exp.at(u) / u * Tail::Exponential.at(u.to(-1)),
            (Ci, 1) => {
                Tail::FirstAuxiliary.at(u.to(-2)) / u * Sin.at(u)
                    - Tail::SecondAuxiliary.at(u.to(-2)) * u.to(-2) * Cos.at(u)
            }
            (Gamma, 1) => Exp.at(stirling(u)),
            (Polygamma, 1) => {
                self.derived(call.arguments[0].as_integer().map_or(1, |order| order as u64 + 1), u, stirling)
            }
            (B, _) => self.derived(call.order(), u, |u| u / (Exp.at(u) - 1)),
            (Zeta, 1) if call.order() == 0 => {
                let (two, three) = (Expr::from(2), Expr::from(3));
                let rest = self.bounded(((Zeta.at(u) - 1 - two.to(u.neg())) * three.to(u) / 2).value()?)?;
                two.to(u.neg()) + 1 + rest * three.to(u.neg()) * 2
            }
            (Asin | Acos | Atanh | Ci, _) => {
                return Err(Error::domain(format!("`{}` has no real value there", call.name())));
            }
            _ => return Err(unknown(call)),
        }
        .value()
    }
}

/// The logarithm of a product with an exponential in it.
fn without_exponential(product: &Expr) -> Changed {
    let exponent = product.atoms().iter().find_map(|atom| atom.argument_of(Exp)).filter(|_| product.term_count() == 1);
    exponent.map(|exponent| (Log.at(product * Exp.at(exponent.neg())) + exponent).value()).transpose()
}

/// What `atan` or `Si` lacks of a quarter turn, far out on either side.
fn what_is_missing(builtin: Builtin, u: &Expr) -> Formula {
    match builtin {
        Atan => Atan.at(u.to(-1)),
        _ => {
            Tail::FirstAuxiliary.at(u.to(-2)) / u * Cos.at(u)
                + Tail::SecondAuxiliary.at(u.to(-2)) * u.to(-2) * Sin.at(u)
        }
    }
}
