//! Proof by cases on signs, in a tower of generators.
//!
//! Each function is written in few generators, as in Risch's structure theorem: the exponentials and the sines and
//! cosines of a basis of the arguments, and the roots and logarithms of irreducible polynomials. A generator is an atom
//! with its usual meaning, so every step is an identity. A step that depends on a sign splits the case in three.
//! The claim holds if in each case it comes out as zero, or the case has no point.

mod angles;
mod basis;
mod calls;
mod lemmas;
mod powers;
mod signs;
mod value;
mod zero;

use hashbrown::{HashMap, HashSet};
use symachin_kernel::region::Region;
use symachin_kernel::{error as kernel, meter};
use value::Value;

use super::Domain;
use crate::expr::{Atom, Error, Expr, Kind, Poly, Rational, Result};
use crate::facts::Facts;

/// Whole numbers are told apart by their remainders modulo one of these, as long as that makes few cases.
const MODULI: [i64; 5] = [1, 2, 4, 6, 12];
const MOST_REMAINDERS: i64 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Zero,
    /// No point meets the facts and gives it a value.
    NoPoint,
    Open,
}

/// Why a case is left before its end.
enum Stop {
    /// It has no point, or has been handed on as another case.
    Closed,
    /// A generator must be a finer one, in all cases.
    Refined,
    Error(Error),
}

type Step<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<kernel::Error> for Stop {
    fn from(error: kernel::Error) -> Self {
        Self::Error(error.into())
    }
}

#[derive(Clone, Default)]
struct Case {
    /// Of irreducible polynomials in the generators.
    signs: Vec<(Poly, i64)>,
    /// The symbols that an equation has been solved for, and the signs that were chosen before that.
    solved: Vec<(Atom, Expr)>,
    earlier: Vec<(Poly, i64)>,
}

/// What a generator is a fraction or a root of.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Divided {
    Radicand(Poly),
    Exponent(Expr),
    Angle(Expr),
}

/// What all cases share.
#[derive(Default)]
struct Memory {
    factors: HashMap<Poly, (Rational, Vec<(Poly, i32)>)>,
    divisions: HashMap<Divided, i64>,
    empty: HashMap<(Region<Atom>, u64), bool>,
    pending: Vec<Case>,
}

struct Tower<'a> {
    memory: &'a mut Memory,
    facts: &'a Facts,
    case: Case,
    values: HashMap<Atom, Value>,
    signs: HashMap<Poly, i64>,
    divisors: HashSet<Poly>,
    exponents: Vec<Value>,
    angles: Vec<Value>,
    /// The generators that are calls, with their arguments.
    calls: Vec<(Atom, Vec<Value>)>,
    /// The angles as they are written, which may be sums and multiples of those of the generators.
    turns: Vec<(Value, angles::Turn)>,
    depth: u64,
}

/// The attempt has a budget of its own, so that it ends at the same point in a macro as in a script.
pub fn decide(expr: &Expr, domain: &Domain, facts: &Facts, budget: u64) -> Result<Outcome> {
    if expr.has_operators() {
        return Ok(Outcome::Open);
    }
    let attempt = || {
        let most = |modulus: &&i64| {
            modulus.checked_pow(facts.integers.len() as u32).is_some_and(|count| count <= MOST_REMAINDERS)
        };
        for &modulus in MODULI.iter().take(if facts.integers.is_empty() { 1 } else { MODULI.len() }).filter(most) {
            let outcome = by_remainders(expr, domain, facts, modulus)?;
            if outcome != Outcome::Open {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Open)
    };
    match meter::if_affordable(budget, attempt) {
        Some(Err::<_, Error>(
            error @ Error::Stopped(kernel::Error::Interrupted | kernel::Error::Limit(kernel::Limit::Seconds, _)),
        )) => Err(error),
        Some(Ok(outcome)) => Ok(outcome),
        Some(Err(_)) | None => Ok(Outcome::Open),
    }
}

fn by_remainders(expr: &Expr, domain: &Domain, facts: &Facts, modulus: i64) -> Result<Outcome> {
    let (mut starts, mut whole) = (vec![Case::default()], facts.clone());
    for (number, symbol) in facts.integers.iter().enumerate().filter(|_| modulus > 1) {
        let quotient = Expr::wildcard(&format!(" quotient {number}"));
        whole.integers.extend(quotient.atoms().iter().cloned());
        let values =
            (0..modulus).map(|rest| quotient.mul(&modulus.into())?.add(&rest.into())).collect::<Result<Vec<_>>>()?;
        let with = |case: &Case, value: &Expr| Case {
            solved: [&case.solved[..], &[(symbol.clone(), value.clone())]].concat(),
            ..Case::default()
        };
        starts = starts.iter().flat_map(|case| values.iter().map(move |value| with(case, value))).collect();
    }
    let (mut memory, mut outcome) = (Memory { pending: starts.clone(), ..Memory::default() }, Outcome::NoPoint);
    while let Some(case) = memory.pending.pop() {
        match Tower::new(&mut memory, &whole, case).examine(expr, domain) {
            Ok(true) => outcome = Outcome::Zero,
            Ok(false) => return Ok(Outcome::Open),
            Err(Stop::Closed) => {}
            Err(Stop::Refined) => (memory.pending, outcome) = (starts.clone(), Outcome::NoPoint),
            Err(Stop::Error(error)) => return Err(error),
        }
    }
    Ok(outcome)
}

fn require(holds: bool) -> Step<()> {
    if holds { Ok(()) } else { Err(Stop::Closed) }
}

impl<'a> Tower<'a> {
    fn new(memory: &'a mut Memory, facts: &'a Facts, case: Case) -> Self {
        let signs = case.signs.iter().cloned().collect();
        let (values, divisors) = (HashMap::new(), HashSet::new());
        Self {
            memory,
            facts,
            case,
            values,
            signs,
            divisors,
            exponents: Vec::new(),
            angles: Vec::new(),
            calls: Vec::new(),
            turns: Vec::new(),
            depth: 0,
        }
    }

    /// What narrows the case is brought in only while the claim is open, since each part may split it.
    fn examine(&mut self, expr: &Expr, domain: &Domain) -> Step<bool> {
        for (poly, sign) in self.case.earlier.clone() {
            let value = self.expr(&Expr::from_normal(poly))?;
            require(self.sign(&value)? == sign)?;
        }
        for condition in &self.facts.conditions {
            let value = self.expr(condition)?;
            require(self.sign(&value)? != 0)?;
        }
        let value = self.expr(expr)?;
        if self.is_zero(&value)? {
            return Ok(true);
        }
        domain.sure_calls().iter().try_for_each(|call| self.require_value(call))?;
        self.require_point()?;
        if self.is_zero(&value)? {
            return Ok(true);
        }
        self.apply_lemmas()?;
        if self.is_zero(&value)? || self.sign(&value)? == 0 {
            return Ok(true);
        }
        self.require_point().map(|()| false)
    }

    fn expr(&mut self, expr: &Expr) -> Step<Value> {
        let mut bases = Vec::new();
        for (atom, (lowest, _)) in expr.atoms().iter().zip(expr.poly().exponent_ranges()) {
            let value = self.atom(atom)?;
            let inverse = if lowest < 0 { self.inverse(&value)? } else { Value::zero() };
            bases.push([self.factored_if_short(&value)?, inverse]);
        }
        let mut terms = Vec::new();
        for term in 0..expr.term_count() {
            let mut product = Value::number(&expr.coefficient(term));
            for power in expr.poly().monomial(term) {
                product = product
                    .mul(&bases[power.variable as usize][usize::from(power.exponent < 0)].pow(power.exponent.abs())?)?;
            }
            terms.push(product);
        }
        Ok(Value::sum(&terms)?)
    }

    fn atom(&mut self, atom: &Atom) -> Step<Value> {
        if let Some(value) = self.values.get(atom) {
            return Ok(value.clone());
        }
        // Should generators ever be made of each other, the attempt ends.
        self.depth += 1;
        meter::check(kernel::Limit::Nesting, self.depth)?;
        let solved = self.case.solved.iter().find(|(symbol, _)| symbol == atom).map(|(_, value)| value.clone());
        let value = symachin_kernel::stack::deeper(|| match (atom.kind(), solved) {
            (_, Some(value)) => self.expr(&value),
            (Kind::Sum(sum), _) => self.expr(sum),
            (Kind::Power { base, exponent }, _) => {
                let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
                self.power(&base, &exponent)
            }
            (Kind::Call(call), _) => self.call(call),
            (
                Kind::Symbol(_)
                | Kind::Object(_)
                | Kind::Constant(_)
                | Kind::Wildcard(_)
                | Kind::Unit { .. }
                | Kind::List(_)
                | Kind::Ordered(_),
                _,
            ) => Ok(Value::generator(atom)),
        })?;
        self.depth -= 1;
        self.values.insert(atom.clone(), value.clone());
        Ok(value)
    }

    /// The number of parts that something is divided into, which must be a multiple of this denominator.
    fn division(&mut self, divided: Divided, share: &Rational) -> Step<i64> {
        let parts = self.memory.divisions.entry(divided).or_insert(0);
        let needed =
            Rational::ratio(1, (*parts).max(1)).gcd(share).inverse()?.to_i64().filter(|parts| *parts < 1 << 20);
        let needed = needed.ok_or(Error::EXPONENT_TOO_LARGE)?;
        if [0, needed].contains(&std::mem::replace(parts, needed)) { Ok(needed) } else { Err(Stop::Refined) }
    }
}
