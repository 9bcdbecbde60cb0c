//! Derivatives at a point that a condition singles out.
//!
//! The rules of differentiation take the derivative of the branch that a point lies in. That is right if the branch
//! reaches the point from one side, and says nothing if it holds at the point alone, as in `ifelse(x == 0, 1, sin(x)/x)`.
//! There the derivative is read off the series of both sides. At a kink or a jump there is none, and nothing is changed.

use super::Derivatives;
use super::series::{Centre, Side, polynomial_part};
use crate::expr::Builtin::{Abs, Equal, Factorial, IfElse, Pow, Sgn};
use crate::expr::{Atom, Builtin, Expr, Kind, Positivity, Rational, Result};
use crate::fraction;
use crate::prove::{self, Checked, Verdict};

/// A place at which functions switch.
struct Spot {
    /// The value of the variable.
    at: Expr,
    /// Other symbols that are zero there, as `y` is where `x^2 + y^2` is.
    also_zero: Vec<Atom>,
    /// Whether some function has a branch for the spot alone, which a derivative can come from.
    has_own_branch: bool,
    /// Whether the branches of several switches, or of one several times, may not belong to one side.
    is_mixed: bool,
}

/// The zeros of a switch, as far as they were found.
#[derive(Default)]
struct Zeros {
    found: Vec<Expr>,
    also_zero: Vec<Atom>,
    has_more: bool,
}

pub(super) struct Differentiation<'a> {
    pub expr: &'a Expr,
    pub x: &'a Atom,
    pub order: u64,
    pub known: &'a Derivatives,
}

impl Differentiation<'_> {
    /// Corrects the derivative that the rules give.
    pub fn mend(&self, by_rules: &Expr) -> Result<Expr> {
        let (mut spots, mut mended) = (Vec::<Spot>::new(), by_rules.clone());
        for atom in self.expr.all_atoms() {
            let (Some(switch), Some((builtin, _))) = (atom.switch()?, atom.as_builtin()) else { continue };
            let is_condition = |own: &Atom| own.as_builtin().is_some_and(|(own, _)| own.is_condition());
            if switch.atoms().iter().all(|own| is_condition(own) || !own.contains(self.x)) {
                continue;
            }
            let has_own_branch = !builtin.sees_the_sign() || (builtin != Abs && touches_zero(&switch)?);
            let Zeros { found, also_zero, has_more } = self.zeros(&switch)?;
            // A switch whose zeros are not all known may touch zero without crossing it, as `cos(x) - 1` does.
            let is_mixed = matches!(builtin, Sgn | Pow) || (builtin == Abs && self.order > 1) || has_more;
            if has_more && has_own_branch && by_rules.all_atoms().iter().any(|own| is_same_switch(own, &switch)) {
                mended = IfElse.call(&[Equal.call(&[switch, Expr::zero()])?, Expr::undefined(), mended])?;
            }
            for at in found {
                match spots.iter_mut().find(|spot| spot.at == at && spot.also_zero == also_zero) {
                    Some(spot) => (spot.is_mixed, spot.has_own_branch) = (true, spot.has_own_branch || has_own_branch),
                    None => spots.push(Spot { at, also_zero: also_zero.clone(), has_own_branch, is_mixed }),
                }
            }
        }
        for spot in spots.iter().filter(|spot| spot.has_own_branch || spot.is_mixed) {
            let correction = match self.correction(spot, &mended, mended != *by_rules) {
                Err(error) if error.is_abort() => return Err(error),
                Err(_) => spot.has_own_branch.then(Expr::undefined),
                Ok(correction) => correction,
            };
            if let Some(value) = correction {
                mended = IfElse.call(&[self.condition(spot)?, value, mended])?;
            }
        }
        Ok(mended)
    }

    fn condition(&self, spot: &Spot) -> Result<Expr> {
        let is_at = Equal.call(&[Expr::from_atom(self.x.clone()), spot.at.clone()])?;
        spot.also_zero.iter().try_fold(is_at, |condition, symbol| {
            Builtin::And.call(&[condition, Equal.call(&[Expr::from_atom(symbol.clone()), Expr::zero()])?])
        })
    }

    /// The derivative at the spot, if there is one and `derivative` has another value.
    fn correction(&self, spot: &Spot, derivative: &Expr, may_have_gaps: bool) -> Result<Option<Expr>> {
        let on_the_line =
            |expr: &Expr| expr.replace_atoms(&Checked, |atom| spot.also_zero.contains(atom).then(Expr::zero));
        let at_the_spot =
            |expr: &Expr| on_the_line(expr)?.replace_atoms(&Checked, |atom| (atom == self.x).then(|| spot.at.clone()));
        let (value, claimed) = match (at_the_spot(self.expr), at_the_spot(derivative)) {
            (Ok(value), Ok(claimed)) => (value, Some(claimed)),
            (Ok(value), Err(error)) if error.is_undefined() && may_have_gaps => (value, None),
            (Err(error), _) | (_, Err(error)) => return if error.is_undefined() { Ok(None) } else { Err(error) },
        };
        let (expr, centre) = (on_the_line(self.expr)?, Centre { x: self.x, at: &spot.at, known: self.known });
        let mut sides = Vec::new();
        for side in [Side::Above, Side::Below] {
            match polynomial_part(&expr, centre, side, self.order as i64) {
                Ok(Some(coefficients)) => sides.push(coefficients),
                Ok(None) => return Ok(None),
                // The domain ends at the spot.
                Err(error) if error.is_undefined() => {}
                Err(error) => return Err(error),
            }
        }
        let (Some(above), Some(below)) = (sides.first(), sides.last()) else { return Ok(None) };
        let jumps = above[0].sub(&value)?.constant_sign().is_some_and(|sign| sign != 0);
        for (a, b) in above.iter().zip(below) {
            if jumps || differ(a, b)? {
                return Ok(None);
            }
        }
        let derivative = above[self.order as usize].mul(&Factorial.of(&(self.order as i64).into())?)?;
        let is_right = match claimed {
            Some(claimed) => prove::test_zero(&claimed.sub(&derivative)?)? == Verdict::Zero,
            None => false,
        };
        Ok((!is_right).then_some(derivative))
    }

    fn zeros(&self, switch: &Expr) -> Result<Zeros> {
        let varying: Vec<&Atom> = switch.atoms().iter().filter(|atom| atom.contains(self.x)).collect();
        if switch.term_count() == 1 {
            return self.zeros_of_factors(switch);
        }
        if let Some(also_zero) = self.other_squares(switch) {
            return Ok(Zeros { found: vec![Expr::zero()], also_zero, has_more: false });
        }
        if switch.constant_sign().is_some() {
            return Ok(Zeros::default());
        }
        if varying != [self.x] {
            return self.zeros_by_trial(switch);
        }
        let parts = switch.coefficients_in(self.x)?;
        let (highest, lowest) = (parts[0].0, parts[parts.len() - 1].0);
        let coefficient = |power: i32| {
            parts.iter().find(|(own, _)| *own == lowest + power).map_or_else(Expr::zero, |(_, part)| part.clone())
        };
        let (c, b, a) = (coefficient(0), coefficient(1), coefficient(2));
        let mut found = Vec::from_iter((lowest > 0).then(Expr::zero));
        match highest - lowest {
            0 => {}
            1 => found.push(fraction::cancel(&c.neg().div(&b)?)?),
            2 => {
                let discriminant = b.powi(2)?.sub(&a.mul(&c)?.scale(&4.into())?)?;
                let root = match (discriminant.square_root()?, discriminant.constant_sign()) {
                    (_, Some(-1)) => return Ok(Zeros { found, ..Zeros::default() }),
                    (_, Some(_)) => discriminant.sqrt()?,
                    (Some(root), None) => root,
                    (None, None) => return Ok(Zeros { found, has_more: true, ..Zeros::default() }),
                };
                for root in [root.clone(), root.neg()] {
                    found.push(fraction::cancel(&root.sub(&b)?.div(&a.scale(&Rational::from(2))?)?)?);
                }
                found.dedup();
            }
            _ => return self.zeros_by_trial(switch),
        }
        Ok(Zeros { found, ..Zeros::default() })
    }

    fn zeros_of_factors(&self, term: &Expr) -> Result<Zeros> {
        let mut zeros = Zeros::default();
        for (atom, _) in term.factors(0).filter(|(atom, exponent)| *exponent > 0 && atom.contains(self.x)) {
            let own = match (atom.kind(), atom.argument_of(Abs)) {
                _ if atom == self.x => Zeros { found: vec![Expr::zero()], ..Zeros::default() },
                _ if atom.positivity() == Positivity::Positive => continue,
                (Kind::Power { base, .. }, _) | (_, Some(base)) => atom.within(|| self.zeros(base))?,
                _ => self.zeros_by_trial(&Expr::from_atom(atom.clone()))?,
            };
            if term.atoms().len() == 1 {
                return Ok(own);
            }
            zeros.has_more |= own.has_more || !own.also_zero.is_empty();
            zeros.found.extend(own.found.into_iter().filter(|_| own.also_zero.is_empty()));
        }
        Ok(zeros)
    }

    fn zeros_by_trial(&self, switch: &Expr) -> Result<Zeros> {
        let is_zero_at = |value: &Expr| {
            switch
                .replace_atoms(&Checked, |atom| (atom == self.x).then(|| value.clone()))
                .is_ok_and(|own| own.is_zero())
        };
        let found = [0, 1, -1].map(Expr::from).into_iter().filter(is_zero_at).collect();
        Ok(Zeros { found, has_more: true, ..Zeros::default() })
    }

    /// For a sum of even powers of the variable and other symbols, with one sign: those others.
    fn other_squares(&self, switch: &Expr) -> Option<Vec<Atom>> {
        let is_power = |term| matches!(Vec::from_iter(switch.factors(term))[..], [(atom, 1..)] if !atom.is_constant());
        let is_such = switch.is_plain() && switch.weak_sign().is_some() && (0..switch.term_count()).all(is_power);
        is_such.then(|| switch.atoms().iter().filter(|atom| *atom != self.x).cloned().collect())
    }
}

/// Whether it is seen to keep its sign where it is zero.
fn touches_zero(switch: &Expr) -> Result<bool> {
    Ok(switch.weak_sign().is_some() || switch.square_root()?.or(switch.neg().square_root()?).is_some())
}

fn is_same_switch(atom: &Atom, switch: &Expr) -> bool {
    matches!(atom.switch(), Ok(Some(own)) if own == *switch)
}

/// It is an error if that cannot be told.
fn differ(a: &Expr, b: &Expr) -> Result<bool> {
    let difference = a.sub(b)?;
    match prove::test_zero(&difference)? {
        Verdict::Unknown(_) => Err(prove::cannot_tell(&difference, &Rational::ZERO)),
        verdict => Ok(verdict == Verdict::NonZero),
    }
}
