//! Dimensions, inferred by solving linear equations in their exponents (Kennedy's method).

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use symachin_kernel::meter;

use crate::expr::{
    Atom, BinderKind, Binding, Builtin, Call, Dimensions, Error, Expr, Function, Kind, Name, Rational, Result,
};

/// A product of powers of base units, and of unknowns: any other atom stands for its own dimension.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Dimension(BTreeMap<Atom, Rational>);

/// The caller's number for the place that an equation came from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EquationId(pub usize);

pub struct Conflict {
    pub left: Dimension,
    pub right: Dimension,
    /// The function or operator that needs `left` to be a pure number, if that is the conflict.
    pub needs_pure: Option<&'static str>,
    /// The earlier equations involved, each with the unknowns in it.
    pub reasons: Vec<(EquationId, Vec<Atom>)>,
}

pub enum Fault {
    Conflict(Box<Conflict>),
    Error(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Inferred<T> = std::result::Result<T, Fault>;

impl From<symachin_kernel::error::Error> for Fault {
    fn from(error: symachin_kernel::error::Error) -> Self {
        Self::Error(error.into())
    }
}

impl Dimension {
    fn of_unknown(atom: &Atom) -> Self {
        Self(BTreeMap::from([(atom.clone(), Rational::ONE)]))
    }

    /// Multiplies by `other^exponent`.
    pub fn times(mut self, other: &Self, exponent: &Rational) -> Self {
        for (atom, own) in &other.0 {
            let entry = self.0.entry(atom.clone()).or_insert(Rational::ZERO);
            *entry = &*entry + &(own * exponent);
            if entry.is_zero() {
                self.0.remove(atom);
            }
        }
        self
    }

    pub fn over(self, other: &Self) -> Self {
        self.times(other, &(-1).into())
    }

    pub fn is_pure(&self) -> bool {
        self.0.is_empty()
    }

    pub fn unknowns(&self) -> impl Iterator<Item = &Atom> {
        self.0.keys().filter(|atom| !atom.is_unit())
    }

    pub fn powers_of_unknowns(&self) -> impl Iterator<Item = (&Atom, &Rational)> {
        self.0.iter().filter(|(atom, _)| !atom.is_unit())
    }

    /// The product of its base units.
    pub fn units(&self) -> Result<Expr> {
        let units = self.0.iter().filter(|(atom, _)| atom.is_unit());
        Expr::product(
            &units
                .map(|(unit, exponent)| Expr::from_atom(unit.clone()).pow(&exponent.clone().into()))
                .collect::<Result<Vec<_>>>()?,
        )
    }
}

struct Solution {
    unknown: Atom,
    /// In terms of the unknowns that were unsolved at the time.
    value: Dimension,
    origin: EquationId,
    /// The unknowns of the equation as it was given.
    written: Vec<Atom>,
    /// The solutions that went into this one.
    sources: BTreeSet<usize>,
}

#[derive(Default)]
pub struct Inference {
    solutions: Vec<Solution>,
    solved: HashMap<Atom, usize>,
    /// Atoms whose insides are checked.
    checked: HashMap<Atom, Dimension>,
    /// The unknown functions that have one dimension for each argument, and one for the result.
    pub fixed_functions: HashSet<Name>,
}

impl Inference {
    /// A point to go back to.
    pub fn mark(&self) -> usize {
        self.solutions.len()
    }

    pub fn roll_back(&mut self, mark: usize) {
        if mark < self.solutions.len() {
            self.solutions.drain(mark..).for_each(|solution| _ = self.solved.remove(&solution.unknown));
            self.checked.clear();
        }
    }

    pub fn is_solved(&self, unknown: &Atom) -> bool {
        self.solved.contains_key(unknown)
    }

    pub fn resolve(&self, dimension: &Dimension) -> Dimension {
        self.resolve_noting(dimension.clone(), &mut BTreeSet::new())
    }

    /// The unknowns that stand for an atom's own dimension, each with its units, if those are determined.
    pub fn units_of(&self, atom: &Atom) -> Result<Vec<(Atom, Dimension)>> {
        let unknowns = match atom.as_call() {
            Some(call) if self.fixed_functions.contains(call.name()) => {
                let parameters = (0..call.arguments.len()).map(|index| parameter_of(call, index));
                parameters.chain([result_of(call, Vec::new())?]).collect()
            }
            _ => vec![atom.clone()],
        };
        let resolved = |unknown: Atom| (unknown.clone(), self.resolve(&Dimension::of_unknown(&unknown)));
        let has_units = |dimension: &Dimension| !dimension.is_pure() && dimension.unknowns().next().is_none();
        let solved = unknowns.into_iter().filter(|unknown| self.is_solved(unknown));
        Ok(solved.map(resolved).filter(|(_, dimension)| has_units(dimension)).collect())
    }

    /// Takes on what [`units_of`](Self::units_of) gave elsewhere.
    pub fn adopt(&mut self, unknown: &Atom, dimension: &Dimension, origin: EquationId) -> Inferred<()> {
        if let Some(call) = unknown.as_call().filter(|call| call.arguments.is_empty()) {
            self.fixed_functions.insert(call.name().into());
        }
        self.equate(dimension, &Dimension::of_unknown(unknown), origin)
    }

    /// Earlier solutions are put in first, so each is needed once.
    fn resolve_noting(&self, mut dimension: Dimension, used: &mut BTreeSet<usize>) -> Dimension {
        while let Some(&index) = dimension.0.keys().filter_map(|atom| self.solved.get(atom)).min() {
            let solution = &self.solutions[index];
            let exponent = dimension.0.remove(&solution.unknown).unwrap_or(Rational::ZERO);
            dimension = dimension.times(&solution.value, &exponent);
            used.insert(index);
        }
        dimension
    }

    pub fn equate(&mut self, left: &Dimension, right: &Dimension, origin: EquationId) -> Inferred<()> {
        if left == right {
            return Ok(());
        }
        meter::spend(100)?;
        let mut sources = BTreeSet::new();
        let mut ratio = self.resolve_noting(left.clone().over(right), &mut sources);
        // Solving for an unknown of the right side keeps the chains short along a long sum.
        let unknown = ratio.unknowns().find(|atom| right.0.contains_key(*atom)).or(ratio.unknowns().next()).cloned();
        let Some(unknown) = unknown else {
            if ratio.is_pure() {
                return Ok(());
            }
            let [left, right] = [left, right].map(|side| self.resolve_noting(side.clone(), &mut sources));
            let conflict = Conflict { left, right, needs_pure: None, reasons: self.reasons(sources) };
            return Err(Fault::Conflict(Box::new(conflict)));
        };
        let exponent = ratio.0.remove(&unknown).unwrap_or(Rational::ONE);
        let value = Dimension::default().times(&ratio, &-&exponent.inverse()?);
        self.solved.insert(unknown.clone(), self.solutions.len());
        let written = left.clone().over(right).unknowns().cloned().collect();
        self.solutions.push(Solution { unknown, value, origin, written, sources });
        Ok(())
    }

    fn reasons(&self, mut pending: BTreeSet<usize>) -> Vec<(EquationId, Vec<Atom>)> {
        let mut reasons = Vec::new();
        while let Some(index) = pending.pop_last() {
            let solution = &self.solutions[index];
            pending.extend(&solution.sources);
            reasons.push((solution.origin, solution.written.clone()));
        }
        reasons.reverse();
        reasons
    }

    /// The dimension of an expression whose terms are known to agree. 0 has none.
    pub fn of(&mut self, expr: &Expr, origin: EquationId) -> Inferred<Option<Dimension>> {
        (!expr.is_zero() && !expr.is_undefined()).then(|| self.of_term(expr, 0, origin)).transpose()
    }

    /// As `of`, and makes the terms agree.
    pub fn check(&mut self, expr: &Expr, origin: EquationId) -> Inferred<Option<Dimension>> {
        let Some(first) = self.of(expr, origin)? else { return Ok(None) };
        for term in 1..expr.term_count() {
            let own = self.of_term(expr, term, origin)?;
            self.equate(&first, &own, origin)?;
        }
        Ok(Some(first))
    }

    /// Makes all have one dimension, and returns it.
    pub fn agree(&mut self, exprs: &[Expr], origin: EquationId) -> Inferred<Option<Dimension>> {
        let mut shared: Option<Dimension> = None;
        for expr in exprs {
            match (&shared, self.of(expr, origin)?) {
                (Some(first), Some(own)) => self.equate(first, &own, origin)?,
                (None, own) => shared = own,
                (_, None) => {}
            }
        }
        Ok(shared)
    }

    pub fn require_pure(&mut self, expr: &Expr, user: &'static str, origin: EquationId) -> Inferred<()> {
        let own = self.of(expr, origin)?.unwrap_or_default();
        self.equate(&own, &Dimension::default(), origin).map_err(|fault| match fault {
            Fault::Conflict(conflict) => Fault::Conflict(Box::new(Conflict { needs_pure: Some(user), ..*conflict })),
            other => other,
        })
    }

    fn of_term(&mut self, expr: &Expr, term: usize, origin: EquationId) -> Inferred<Dimension> {
        let mut product = Dimension::default();
        for (atom, exponent) in expr.factors(term) {
            product = product.times(&self.of_atom(atom, origin)?, &i64::from(exponent).into());
        }
        Ok(product)
    }

    fn of_atom(&mut self, atom: &Atom, origin: EquationId) -> Inferred<Dimension> {
        if atom.is_name() {
            return Ok(if atom.as_constant().is_some() { Dimension::default() } else { Dimension::of_unknown(atom) });
        }
        if let Some(known) = self.checked.get(atom) {
            return Ok(known.clone());
        }
        let dimension = atom.within(|| match atom.kind() {
            Kind::Sum(sum) => self.check(sum, origin).map(Option::unwrap_or_default),
            Kind::Power { base, exponent } => {
                self.check(base, origin)?;
                self.check(exponent, origin)?;
                self.of_power(base, exponent, origin)
            }
            Kind::Call(call) => {
                call.arguments.iter().try_for_each(|argument| self.check(argument, origin).map(drop))?;
                self.of_call(call, origin)
            }
            Kind::Ordered(ordered) => ordered.iter().try_fold(Dimension::default(), |product, (atom, exponent)| {
                Ok(product.times(&self.of_atom(atom, origin)?, &i64::from(*exponent).into()))
            }),
            _ => Ok(Dimension::of_unknown(atom)),
        })?;
        self.checked.insert(atom.clone(), dimension.clone());
        Ok(dimension)
    }

    pub fn of_power(&mut self, base: &Expr, exponent: &Expr, origin: EquationId) -> Inferred<Dimension> {
        if let Some(number) = exponent.as_number() {
            return Ok(Dimension::default().times(&self.of(base, origin)?.unwrap_or_default(), &number));
        }
        self.require_pure(exponent, "an exponent", origin)?;
        self.require_pure(base, "a power with a symbolic exponent", origin)?;
        Ok(Dimension::default())
    }

    /// Checks the arguments of a call as they are written.
    pub fn of_call(&mut self, call: &Call, origin: EquationId) -> Inferred<Dimension> {
        if let Some(binding) = call.binding()? {
            return self.of_binding(&binding, call, origin);
        }
        let Function::Builtin(builtin) = call.function else { return self.of_unknown_function(call, origin) };
        let (row, arguments) = (builtin.row(), &call.arguments[..]);
        let shared = match (row.dimensions, builtin) {
            (Dimensions::Pure, _) => arguments
                .iter()
                .try_for_each(|argument| self.require_pure(argument, row.name, origin))
                .map(|()| None)?,
            (Dimensions::Shared, _) => self.agree(arguments, origin)?,
            (Dimensions::Chosen, _) => self.agree(&arguments[1..], origin)?,
            (Dimensions::Compared, _) => self.agree(arguments, origin).map(|_| None)?,
            (_, Builtin::Pow) => Some(self.of_power(&arguments[0], &arguments[1], origin)?),
            (_, Builtin::Dot2d) => {
                self.agree(&[arguments[0].mul(&arguments[2])?, arguments[1].mul(&arguments[3])?], origin)?
            }
            (Dimensions::Tested | Dimensions::Rewritten, _) => None,
        };
        Ok(shared.unwrap_or_default())
    }

    /// The variable is an unknown of this call alone.
    fn of_binding(&mut self, binding: &Binding, call: &Call, origin: EquationId) -> Inferred<Dimension> {
        let whole = Expr::from_kind(Kind::Call(call.clone()))?;
        let variable = Expr::symbol(&format!("the variable of {whole}"));
        let body = binding.body_at(&variable)?;
        let of_body = self.check(&body, origin)?.unwrap_or_default();
        let bounds =
            binding.operands.iter().filter(|own| own.infinite_side().is_none() && binding.kind != BinderKind::Root);
        let of_variable =
            self.agree(&Vec::from_iter([&variable].into_iter().chain(bounds).cloned()), origin)?.unwrap_or_default();
        Ok(match binding.kind {
            BinderKind::Antiderivative | BinderKind::Integral => of_body.times(&of_variable, &Rational::ONE),
            BinderKind::Sum => of_body,
            BinderKind::Product => self.require_pure(&body, "product", origin).map(|()| Dimension::default())?,
            BinderKind::Root => of_variable,
        })
    }

    fn of_unknown_function(&mut self, call: &Call, origin: EquationId) -> Inferred<Dimension> {
        let is_fixed = self.fixed_functions.contains(&Name::from(call.name()));
        let arguments = if is_fixed { Vec::new() } else { call.arguments.clone() };
        let mut dimension = Dimension::of_unknown(&result_of(call, arguments)?);
        for (index, argument) in call.arguments.iter().enumerate() {
            let mut own = self.of(argument, origin)?;
            if is_fixed {
                let parameter = Dimension::of_unknown(&parameter_of(call, index));
                own.replace(parameter.clone()).map_or(Ok(()), |own| self.equate(&own, &parameter, origin))?;
            }
            let order = call.orders.get(index).copied().unwrap_or(0);
            dimension = dimension.times(&own.unwrap_or_default(), &(-i64::from(order)).into());
        }
        Ok(dimension)
    }
}

/// The unknown for the result of a function at these arguments.
fn result_of(call: &Call, arguments: Vec<Expr>) -> Result<Atom> {
    Atom::new(Kind::Call(Call { function: call.function.clone(), arguments, orders: Default::default() }))
}

fn parameter_of(call: &Call, index: usize) -> Atom {
    Atom::symbol(&format!("argument {} of {}", index + 1, call.name()))
}
