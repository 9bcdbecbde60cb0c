//! Gruntz's algorithm ("On computing limits in a symbolic manipulation system"). A function is expanded in the
//! exponential in it that varies most rapidly. The coefficients vary less so, and are expanded in their turn.

use hashbrown::HashMap;
use symachin_kernel::{meter, stack};

use super::Limit;
use super::expand::{Expander, Scale};
use super::expansion::{Expansion, Term};
use crate::calculus::Derivatives;
use crate::expr::Builtin::{Cos, Exp, GreaterEqual, LessEqual, Log, Sin};
use crate::expr::{Atom, Error, Expr, Plain, Result};
use crate::fraction::{reduced, simplify};
use crate::setting::Setting;

const MOST_DEPTH: u32 = 40;

/// The numbers of terms that are kept, in turn, until cancellation leaves enough.
pub(super) const LENGTHS: [usize; 7] = [2, 4, 7, 12, 20, 36, 64];

/// What is known of functions of a variable that grows without bound.
pub(super) struct Germ<'a> {
    pub x: Expr,
    pub setting: Setting,
    pub known: &'a Derivatives,
    pub prepared: HashMap<Atom, Option<Expr>>,
    /// Names that stand for what oscillates between -1 and 1. They count as constants of which nothing else is known.
    bounded: Vec<(Atom, Expr)>,
    trends: HashMap<Expr, Trend>,
    leads: HashMap<Expr, Expr>,
    depth: u32,
}

#[derive(Clone)]
pub(super) enum Trend {
    Finite(Expr),
    /// With the constant factor of its leading term.
    Unbounded(Expr),
}

/// A function, perhaps with `exp(x)` put for `x` some times, and the scale to expand it in.
struct Level {
    function: Expr,
    scale: Scale,
    moves: u32,
}

fn oscillates() -> Error {
    Error::invalid("no limit was found: a part oscillates")
}

impl<'a> Germ<'a> {
    pub fn new(setting: &Setting, known: &'a Derivatives) -> Result<Self> {
        let x = Expr::wildcard(" large");
        let (prepared, trends, leads) = Default::default();
        Ok(Self {
            setting: setting.with_positive(&x)?,
            x,
            known,
            prepared,
            bounded: Vec::new(),
            trends,
            leads,
            depth: 0,
        })
    }

    pub fn atom(&self) -> &Atom {
        &self.x.atoms()[0]
    }

    pub fn varies(&self, expr: &Expr) -> bool {
        expr.contains(self.atom())
    }

    /// A name for a function whose size is at most 1.
    pub fn bounded(&mut self, function: Expr) -> Result<Expr> {
        if let Some((name, _)) = self.bounded.iter().find(|own| own.1 == function) {
            return Ok(Expr::from_atom(name.clone()));
        }
        let name = Expr::wildcard(&format!(" bounded {}", self.bounded.len()));
        self.setting = self.setting.assuming(&GreaterEqual.between(&name, -1)?).assuming(&LessEqual.between(&name, 1)?);
        self.bounded.push((name.atoms()[0].clone(), function));
        Ok(name)
    }

    pub fn is_steady(&self, expr: &Expr) -> bool {
        !self.bounded.iter().any(|own| expr.contains(&own.0))
    }

    /// With the functions that its names stand for.
    pub fn with_oscillations(&self, expr: &Expr) -> Result<Expr> {
        self.bounded.iter().rev().try_fold(expr.clone(), |expr, (name, function)| expr.with(name, function))
    }

    /// What oscillates must keep away from 0 to be divided by.
    pub fn take_as_nonzero(&self, constant: &Expr) -> Result<()> {
        if self.is_steady(constant) {
            self.setting.take_as_nonzero(constant);
        } else if !self.setting.is_never_zero(constant)? {
            return Err(oscillates());
        }
        Ok(())
    }

    pub fn sign_of_constant(&self, constant: &Expr) -> Result<i64> {
        if self.is_steady(constant) {
            self.setting.required_sign(constant)
        } else {
            self.setting.sign(constant)?.ok_or_else(oscillates)
        }
    }

    /// The one that it keeps from some point on.
    pub fn sign(&mut self, function: &Expr) -> Result<i64> {
        let lead = self.lead(function)?;
        self.sign_of_constant(&lead)
    }

    /// 1 or -1 if it tends to an infinity.
    pub fn infinite_side(&mut self, function: &Expr) -> Result<Option<i64>> {
        match self.trend(function)? {
            Trend::Finite(_) => Ok(None),
            Trend::Unbounded(lead) => self.sign_of_constant(&lead).map(Some),
        }
    }

    pub fn outcome(&mut self, function: &Expr) -> Result<Limit> {
        let trend = self.trend(function)?;
        let (Trend::Finite(constant) | Trend::Unbounded(constant)) = &trend;
        if self.is_steady(constant) {
            return Ok(match trend {
                Trend::Finite(value) => Limit::Finite(reduced(&value)?),
                Trend::Unbounded(lead) => Limit::Infinite(lead),
            });
        }
        if let (Trend::Unbounded(lead), Some(sign)) = (&trend, self.setting.sign(constant)?)
            && !lead.is_zero()
        {
            return Ok(Limit::Infinite(sign.into()));
        }
        let is_sign = |own: &&(Atom, Expr)| {
            own.1.as_atom().is_some_and(|atom| matches!(atom.kind(), crate::expr::Kind::Power { .. }))
        };
        let is_signed = constant.term_count() == 1
            && self.bounded.iter().filter(|own| constant.contains(&own.0)).all(|own| is_sign(&own));
        if is_signed && matches!(trend, Trend::Unbounded(_)) {
            return Ok(Limit::Oscillating);
        }
        let written = simplify(&self.with_oscillations(constant)?)?;
        if !self.varies(&written) && matches!(trend, Trend::Finite(_)) {
            return Ok(Limit::Finite(written));
        }
        // Waves of different angles may cancel in the limit.
        let mut angles = Vec::new();
        for (_, function) in self.bounded.iter().filter(|own| constant.contains(&own.0)) {
            let wave = function.atoms().first().and_then(|own| own.argument_of(Sin).or(own.argument_of(Cos)));
            angles.push(wave.ok_or_else(oscillates)?);
        }
        let is_linear = |angle: &&Expr| matches!(angle.as_linear(self.atom()), Ok(Some(_)));
        let are_related = angles.windows(2).all(|pair| pair[0] == pair[1]) || angles.iter().all(is_linear);
        let slope = crate::calculus::diff_between_jumps(&written, self.atom(), self.known)?;
        let is_moving = || Ok::<_, Error>(crate::prove::test_zero(&slope)? == crate::prove::Verdict::NonZero);
        if are_related && is_moving()? { Ok(Limit::Oscillating) } else { Err(oscillates()) }
    }

    fn deeper<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> Result<T> + Send) -> Result<T> {
        if self.depth >= MOST_DEPTH {
            return Err(Error::invalid("no limit was found: too many scales of growth are nested"));
        }
        meter::spend(500)?;
        self.depth += 1;
        let outcome = stack::deeper(|| work(self));
        self.depth -= 1;
        outcome
    }

    pub fn trend(&mut self, function: &Expr) -> Result<Trend> {
        let function = self.prepare(function)?;
        if !self.varies(&function) {
            return Ok(Trend::Finite(function));
        }
        if function == self.x {
            return Ok(Trend::Unbounded(Expr::one()));
        }
        if let Some(known) = self.trends.get(&function) {
            return Ok(known.clone());
        }
        let trend = self.deeper(|germ| {
            let level = germ.level(&function)?;
            Ok(match germ.first_term(&level, true)? {
                None => Trend::Finite(Expr::zero()),
                Some(term) if germ.sign_of_constant(&term.exponent)? < 0 => {
                    Trend::Unbounded(germ.lead(&term.coefficient)?)
                }
                Some(term) => germ.trend(&term.coefficient)?,
            })
        })?;
        self.trends.insert(function, trend.clone());
        Ok(trend)
    }

    /// The constant factor of its leading term. It is 0 only if the function is proved to be.
    pub fn lead(&mut self, function: &Expr) -> Result<Expr> {
        if function.atoms().is_empty() {
            return Ok(function.clone());
        }
        if let Some(known) = self.leads.get(function) {
            return Ok(known.clone());
        }
        let prepared = self.prepare(function)?;
        let lead = match self.varies(&prepared) {
            _ if prepared.constant_sign().is_none() && self.setting.is_zero(&prepared)? => Expr::zero(),
            false => prepared,
            true if prepared == self.x => Expr::one(),
            true => self.deeper(|germ| {
                let level = germ.level(&prepared)?;
                germ.first_term(&level, false)?.map_or(Ok(Expr::zero()), |term| germ.lead(&term.coefficient))
            })?,
        };
        self.leads.insert(function.clone(), lead.clone());
        Ok(lead)
    }

    pub fn is_below_a_falling_power(&mut self, function: &Expr) -> Result<bool> {
        let function = self.prepare(function)?;
        if !self.varies(&function) {
            return Ok(function.is_zero());
        }
        let level = self.level(&function)?;
        Ok(match self.first_term(&level, true)? {
            None => level.moves <= 1,
            Some(term) if level.moves > 0 || self.sign_of_constant(&term.exponent)? < 0 => false,
            Some(term) => self.deeper(|germ| germ.is_below_a_falling_power(&term.coefficient))?,
        })
    }

    /// The first that is not 0. Terms that tend to 0 may be of no interest.
    fn first_term(&mut self, level: &Level, ends_at_zero: bool) -> Result<Option<Term>> {
        for length in LENGTHS {
            let Some(Expansion { terms, order }) =
                Expander::new(self, &level.scale, length).expansion(&level.function)?
            else {
                continue;
            };
            for term in terms {
                if ends_at_zero && self.sign_of_constant(&term.exponent)? > 0 {
                    return Ok(None);
                }
                if !self.lead(&term.coefficient)?.is_zero() {
                    return Ok(Some(term));
                }
            }
            if order.map_or(Ok(true), |order| Ok::<_, Error>(ends_at_zero && self.sign_of_constant(&order)? > 0))? {
                return Ok(None);
            }
        }
        Err(Error::invalid("no limit was found: too many terms cancel"))
    }

    fn level(&mut self, function: &Expr) -> Result<Level> {
        let mut function = function.clone();
        for moves in 0..MOST_DEPTH {
            if let Some(scale) = self.fastest(&function)? {
                return Ok(Level { function, scale, moves });
            }
            let higher = Exp.of(&self.x)?;
            function = function.replace_atoms(&Plain, |atom| (atom == self.atom()).then(|| higher.clone()))?;
            function = self.prepare(&function)?;
            if !self.varies(&function) {
                return Ok(Level {
                    function,
                    scale: Scale { logarithm: self.x.neg(), members: Some(Vec::new()) },
                    moves,
                });
            }
        }
        Err(Error::invalid("no limit was found: too many logarithms are nested"))
    }

    /// `None` if no exponential outruns all powers of the variable.
    fn fastest(&mut self, function: &Expr) -> Result<Option<Scale>> {
        let mut exponentials =
            Vec::from_iter(function.atoms_around(self.atom()).into_iter().filter(|own| own.argument_of(Exp).is_some()));
        exponentials.sort_by_key(|atom| atom.depth());
        let mut best = Scale { logarithm: Log.of(&self.x)?.neg(), members: None };
        for atom in exponentials {
            let Some(exponent) = atom.argument_of(Exp) else { continue };
            if matches!(self.trend(exponent)?, Trend::Finite(_)) {
                continue;
            }
            // That a polynomial outgrows the logarithm is where the recursion ends.
            let is_polynomial = best.members.is_none() && exponent.atoms_around(self.atom()).is_empty();
            match if is_polynomial { self.trend(exponent)? } else { self.trend(&exponent.div(&best.logarithm)?)? } {
                Trend::Unbounded(lead) => {
                    self.take_as_nonzero(&lead)?;
                    best = Scale {
                        logarithm: (exponent * -self.sign(exponent)?).value()?,
                        members: Some(vec![atom.clone()]),
                    };
                }
                Trend::Finite(ratio) if !self.lead(&ratio)?.is_zero() => {
                    best.members.iter_mut().for_each(|all| all.push(atom.clone()))
                }
                Trend::Finite(_) => {}
            }
        }
        Ok(best.members.is_some().then_some(best))
    }
}
