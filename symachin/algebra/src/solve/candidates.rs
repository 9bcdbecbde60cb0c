//! A finite list that holds every real solution of one equation.

use symachin_kernel::{meter, stack};

use crate::calculus::{Derivatives, diff_between_jumps};
use crate::expr::Builtin::{Floor, Keep, Mod};
use crate::expr::{Atom, Error, Expr, Formula, Kind, Message, Plain, Rational, Result};
use crate::fraction::{Univariate, factors_above};
use crate::linear::resultant;
use crate::setting::Setting;

const MOST_DEPTH: u32 = 24;

pub(super) type Found = Result<Option<Vec<Expr>>>;

#[derive(Clone)]
pub struct Unknown {
    pub x: Expr,
    pub setting: Setting,
    depth: u32,
    /// Whether only the solutions in the period around 0 are wanted.
    pub takes_one_period: bool,
}

pub(super) fn infinitely_many(x: &Expr) -> Error {
    Error::invalid(Message::about("there are infinitely many solutions, or facts that bound `{}` are missing", x))
}

impl Unknown {
    pub fn new(x: &Atom, setting: &Setting) -> Self {
        Self { x: Expr::from_atom(x.clone()), setting: setting.clone(), depth: 0, takes_one_period: false }
    }

    pub(super) fn atom(&self) -> &Atom {
        &self.x.atoms()[0]
    }

    pub(super) fn varies(&self, expr: &Expr) -> bool {
        expr.contains(self.atom())
    }

    /// Another unknown, of which nothing is known.
    pub(super) fn another(&self, purpose: &str) -> Self {
        Self { x: Expr::wildcard(&format!(" {purpose} {}", self.depth)), depth: self.depth + 1, ..self.clone() }
    }

    fn cannot_solve(&self, expr: &Expr) -> Error {
        Error::invalid(Message::quoting(
            "no way was found to solve `{} == 0` for `{}`",
            &[expr.clone(), self.x.clone()],
        ))
    }

    /// Some may have no value.
    pub fn candidates(&self, expr: &Expr) -> Result<Vec<Expr>> {
        meter::spend(2000)?;
        if self.depth > MOST_DEPTH {
            return Err(self.cannot_solve(expr));
        }
        let factors = factors_above(expr)?.ok_or_else(|| infinitely_many(&self.x))?;
        let inner = Self { depth: self.depth + 1, ..self.clone() };
        if let Some(found) = inner.of_equal_waves(expr)? {
            return Ok(found);
        }
        let mut all = Vec::new();
        for factor in factors {
            all.extend(stack::deeper(|| inner.of_factor(&factor))?);
        }
        Ok(all)
    }

    /// Of `expr == value`, for each value that there is.
    pub(super) fn where_equal(&self, expr: &Expr, values: impl IntoIterator<Item = Formula>) -> Result<Vec<Expr>> {
        let mut all = Vec::new();
        for value in values {
            match value.value() {
                Err(error) if error.is_undefined() => {}
                value => all.extend(self.candidates(&expr.sub(&value?)?)?),
            }
        }
        Ok(all)
    }

    fn of_factor(&self, factor: &Expr) -> Result<Vec<Expr>> {
        if !self.varies(factor) {
            self.setting.take_as_nonzero(factor);
            return if self.setting.is_zero(factor)? { Err(infinitely_many(&self.x)) } else { Ok(Vec::new()) };
        }
        if factor.constant_sign().is_some() {
            return Ok(Vec::new());
        }
        if factor.atoms_around(self.atom()).is_empty() {
            return super::polynomial::real_roots(&Univariate::of(factor, &self.x, "solve")?, &self.setting);
        }
        let ways = [
            Self::by_branches,
            Self::by_one_function,
            Self::without_a_root,
            Self::by_exponentials,
            Self::by_logarithms,
            Self::by_angles,
            Self::by_growth,
        ];
        for way in ways {
            if let Some(found) = way(self, factor)? {
                return Ok(found);
            }
        }
        Err(if self.setting.is_zero(factor)? { infinitely_many(&self.x) } else { self.cannot_solve(factor) })
    }

    fn by_branches(&self, expr: &Expr) -> Found {
        for atom in expr.atoms_around(self.atom()).into_iter().rev() {
            let Some((builtin, arguments)) = atom.as_builtin() else { continue };
            if let (Keep, Some(kept)) = (builtin, arguments.first()) {
                return self.candidates(&expr.with(atom, kept)?).map(Some);
            }
            let Some(switch) = atom.switch()?.filter(|_| !matches!(builtin, Floor | Mod)) else { continue };
            let mut all = if self.varies(&switch) { self.candidates(&switch)? } else { Vec::new() };
            for sign in [1, if self.varies(&switch) { -1 } else { 0 }] {
                let side = switch.scale(&sign.into())?;
                if sign != 0 && self.setting.weak_sign(&side)? == Some(-1) {
                    continue;
                }
                // Knowing the branch spares those within it that cannot be reached.
                let setting =
                    if self.varies(&switch) { self.setting.with_positive(&side)? } else { self.setting.clone() };
                match builtin.settled(arguments, sign).and_then(|value| expr.with(atom, &value)) {
                    Err(error) if error.is_undefined() => {}
                    branch => all.extend(Self { setting, ..self.clone() }.candidates(&branch?)?),
                }
            }
            return Ok(Some(all));
        }
        Ok(None)
    }

    /// The resultant is 0 wherever the expression is, for any of the values that the root has among complex numbers.
    fn without_a_root(&self, expr: &Expr) -> Found {
        let as_root = |atom: &Atom| match atom.kind() {
            Kind::Power { base, exponent } if self.varies(base) => Some((base.clone(), exponent.as_number()?)),
            _ => None,
        };
        let Some((base, _)) = expr
            .atoms()
            .iter()
            .filter(|atom| as_root(atom).is_some())
            .max_by_key(|atom| atom.depth())
            .and_then(as_root)
        else {
            return Ok(None);
        };
        let exponent_of = |atom: &Atom| as_root(atom).filter(|own| own.0 == base).map(|own| own.1);
        let step = expr.atoms().iter().filter_map(exponent_of).fold(Rational::ONE, |step, own| step.gcd(&own));
        let (root, degree) = (self.another("root"), step.inverse()?);
        let values = expr
            .atoms()
            .iter()
            .map(|atom| exponent_of(atom).map(|own| root.x.pow(&(&own * &degree).into())).transpose());
        let mut changed = expr.with_atoms(&values.collect::<Result<Vec<_>>>()?, &Plain)?;
        // A linear radicand gives the unknown itself.
        if let Some([constant, slope]) = base.as_linear(self.atom())?
            && changed.atoms_around(self.atom()).is_empty()
        {
            let x = ((root.x.to(degree) - constant) / &slope).value()?;
            changed = changed.with(self.atom(), &x)?;
            self.setting.take_as_nonzero(&slope);
            let mut all = Vec::new();
            for value in root.candidates(&changed)? {
                if self.setting.sign(&value)? != Some(-1) {
                    all.push(crate::fraction::reduced(&x.with(root.atom(), &value)?)?);
                }
            }
            return Ok(Some(all));
        }
        let lowest = changed.coefficients_in(root.atom())?.last().map_or(0, |part| part.0);
        let norm = resultant(
            &(changed * root.x.to(-i64::from(lowest))).value()?,
            &(root.x.to(degree) - &base).value()?,
            &root.x,
        )?;
        if norm.is_zero() {
            return Ok(None);
        }
        Ok(Some([self.candidates(&norm)?, if lowest > 0 { self.candidates(&base)? } else { Vec::new() }].concat()))
    }

    /// A function that is analytic and never falls, or never rises, has at most one zero.
    fn by_growth(&self, expr: &Expr) -> Found {
        if self.setting.is_never_zero(expr)? {
            return Ok(Some(Vec::new()));
        }
        let is_linear = |own: &Expr| matches!(own.as_linear(self.atom()), Ok(Some(_)));
        let has_one_piece = expr
            .edges()?
            .iter()
            .all(|edge| edge.comparison != crate::expr::Builtin::NotEqual && is_linear(&edge.value));
        let is_analytic =
            |atom: &&Atom| atom.as_call().is_none() || atom.as_builtin().is_some_and(|call| !call.0.may_jump());
        if !has_one_piece || !expr.atoms_around(self.atom()).iter().all(is_analytic) {
            return Ok(None);
        }
        let slope = diff_between_jumps(expr, self.atom(), &Derivatives::default())?;
        let anywhere = self.setting.freeing(self.atom())?.within(&expr.edges()?)?;
        if anywhere.weak_sign(&slope)?.is_none() || anywhere.is_zero(&slope)? {
            return Ok(None);
        }
        let is_zero_at = |guess: &Expr| expr.with(self.atom(), guess).is_ok_and(|value| value.is_zero());
        let found = [0, 1, -1, 2, -2].into_iter().map(Expr::from).find(is_zero_at);
        if found.is_some() {
            // With parameters it may be 0 throughout.
            self.setting.take_as_nonzero(
                &expr
                    .grouped_by(|atom| atom.contains(self.atom()))?
                    .iter()
                    .map(|own| own.1.to(2))
                    .sum::<Formula>()
                    .value()?,
            );
        }
        Ok(found.map(|only| vec![only]))
    }
}
