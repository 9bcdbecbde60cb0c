//! On one side of the centre and near it, each piecewise function is one of its branches.

use super::{Approach, Exceptions};
use crate::expr::Builtin::{Abs, Atan, Atan2, Equal, Floor, Greater, Less, Mod, Sgn};
use crate::expr::{Atom, Expr, Rational, Rebuild, Result};
use crate::prove::{self, Checked, Verdict};

/// How far a switch is followed where its first coefficients are zero for some values of other symbols.
const MOST_LEADS: usize = 3;
const ORDERS_FOR_LEADS: i64 = 10;

const DIFFERS: &str = "it differs on the two sides";
const JUMPS: &str = "it jumps there";

/// The sign of a switch is that of the first of these that is not zero.
struct Leads(Vec<Expr>);

impl Leads {
    /// A function of the sign, with conditions for what is not decided.
    fn choose(leads: &[Expr], value: &mut dyn FnMut(i64) -> Result<Expr>) -> Result<Expr> {
        let [lead, others @ ..] = leads else { return value(0) };
        if let Some(sign) = prove::constant_sign(lead) {
            return value(sign);
        }
        let cases = [(Greater, value(1)?), (Less, value(-1)?), (Equal, Self::choose(others, value)?)];
        let weighted = cases.map(|(comparison, case)| Ok((comparison.call(&[lead.clone(), Expr::zero()])?, case)));
        Expr::sum_of_products(&weighted.into_iter().collect::<Result<Vec<_>>>()?)
    }

    fn sign(&self) -> Result<Expr> {
        self.0.iter().rev().try_fold(Expr::zero(), |of_others, lead| {
            Sgn.of(lead)?.add(&Equal.call(&[lead.clone(), Expr::zero()])?.mul(&of_others)?)
        })
    }
}

impl Approach<'_> {
    /// The same expression near the centre, with no function that switches or jumps there.
    pub(super) fn branch_of(&mut self, expr: &Expr) -> Result<Expr> {
        let values = expr.atoms().iter().map(|atom| self.branch_of_atom(atom)).collect::<Result<Vec<_>>>()?;
        expr.with_atoms(&values, &Checked)
    }

    fn branch_of_atom(&mut self, atom: &Atom) -> Result<Option<Expr>> {
        if atom.is_name() || !atom.contains(self.centre.x) {
            return Ok(None);
        }
        if let Some(known) = self.branches.get(atom) {
            return Ok(known.clone());
        }
        let branch = atom.within(|| match self.own_branch(atom)? {
            Some(branch) => Ok(Some(branch)),
            // A root of a square may bring in a new `abs`.
            None => match atom.map_children(&Checked, &mut |child| self.branch_of(child))? {
                Some(rebuilt) => self.branch_of(&rebuilt).map(Some),
                None => Ok(None),
            },
        })?;
        self.branches.insert(atom.clone(), branch.clone());
        Ok(branch)
    }

    /// `None` if the function itself neither switches nor jumps.
    pub(super) fn own_branch(&mut self, atom: &Atom) -> Result<Option<Expr>> {
        let Some((builtin, arguments)) = atom.as_builtin() else { return Ok(None) };
        if let Some(switch) = atom.switch()? {
            let leads = self.leads(&switch, builtin.sees_the_sign().then_some((atom, DIFFERS)))?;
            return Ok(Some(match builtin {
                Abs => leads.sign()?.mul(&self.branch_of(&switch)?)?,
                _ => Leads::choose(&leads.0, &mut |sign| self.branch_of(&builtin.settled(arguments, sign)?))?,
            }));
        }
        match (builtin, arguments) {
            (Floor, [x]) => self.floor(atom, x).map(Some),
            (Mod, [a, b]) => self.branch_of(&a.sub(&b.mul(&Floor.of(&Checked.div(a, b)?)?)?)?).map(Some),
            (Atan2, [y, x]) => self.across_the_cut(atom, y, x),
            _ => Ok(None),
        }
    }

    /// `asking` is the function that tells the sides apart, and how. Without it, only zero or not matters.
    fn leads(&mut self, switch: &Expr, asking: Option<(&Atom, &str)>) -> Result<Leads> {
        let switch = self.branch_of(switch)?;
        if prove::test_zero(&switch)? == Verdict::Zero {
            return Ok(Leads(Vec::new()));
        }
        if !switch.contains(self.centre.x) {
            return Ok(Leads(vec![switch]));
        }
        let mut series = self.first_terms(&switch)?;
        let is_decided = |lead: &Expr| lead.constant_sign().is_some();
        self.has_exceptions |= !is_decided(&series.coefficient(series.low));
        let wanted = if self.exceptions == Exceptions::Followed { MOST_LEADS } else { 1 };
        if wanted > 1 && !is_decided(&series.coefficient(series.low)) {
            series = self.up_to(&switch, series.low + ORDERS_FOR_LEADS)?.trimmed()?;
        }
        let mut leads = Vec::new();
        let terms = (series.low..).zip(series.coefficients()).filter(|(_, coefficient)| !coefficient.is_zero());
        for (power, coefficient) in terms.take(wanted) {
            let side = asking.map_or_else(Expr::one, |(atom, reason)| self.sign_of_power(power, atom, reason));
            leads.push(coefficient.mul(&side)?);
            if is_decided(&coefficient) {
                break;
            }
        }
        Ok(Leads(leads))
    }

    fn floor(&mut self, atom: &Atom, argument: &Expr) -> Result<Expr> {
        let limit = self.limit_of_argument(atom, argument)?;
        let change = argument.sub(&limit)?;
        if let Some(whole) = prove::as_whole(&limit)? {
            let leads = self.leads(&change, Some((atom, JUMPS)))?;
            return Leads::choose(&leads.0, &mut |sign| Expr::from(whole.clone()).sub(&(sign < 0).into()));
        }
        if limit.is_constant() || self.exceptions == Exceptions::Ignored {
            self.has_exceptions |= !limit.is_constant();
            return Floor.of(&limit);
        }
        // From below, it is one less than the ceiling.
        let leads = self.leads(&change, Some((atom, JUMPS)))?;
        Leads::choose(&leads.0, &mut |sign| match sign {
            ..0 => Floor.of(&limit.neg())?.neg().sub(&Expr::one()),
            _ => Floor.of(&limit),
        })
    }

    /// Where `y` passes through zero, `atan2` is `atan(y/x)`, and half a turn from that if `x` is negative.
    fn across_the_cut(&mut self, atom: &Atom, y: &Expr, x: &Expr) -> Result<Option<Expr>> {
        let limit = self.limit_of_argument(atom, y)?;
        match prove::test_zero(&limit)? {
            Verdict::Zero => {}
            Verdict::NonZero => return Ok(None),
            Verdict::Unknown(_) => return Err(prove::cannot_tell(&limit, &Rational::ZERO)),
        }
        let of_x = self.leads(x, Some((atom, JUMPS)))?;
        if self.exceptions == Exceptions::Ignored && !of_x.sign()?.atoms().is_empty() {
            return Ok(None);
        }
        let (y, x) = (self.branch_of(y)?, self.branch_of(x)?);
        let half_turn = Leads::choose(&of_x.0, &mut |sign| {
            if sign >= 0 {
                return Ok(Expr::zero());
            }
            let of_y = self.leads(&y, Some((atom, JUMPS)))?;
            Leads::choose(&of_y.0, &mut |sign| Ok(if sign < 0 { Expr::pi().neg() } else { Expr::pi() }))
        })?;
        Atan.of(&Checked.div(&y, &x)?)?.add(&half_turn).map(Some)
    }
}
