//! Expressions: polynomials in atoms, kept in normal form. Atoms hold expressions in turn, so all here is one cycle.
//!
//! Constructors do only what is cheap and needs no facts. In particular they refuse only a divisor that is plainly
//! zero; see [`Rebuild`].

mod array;
mod atom;
mod binder;
mod bounds;
mod complex;
mod constant;
mod edges;
mod error;
mod formula;
mod function;
mod name;
mod object;
mod ordered;
mod parts;
mod pieces;
mod power;
mod real_root;
mod rebuild;
mod roots;
mod settle;
mod sign;
mod walk;

use std::cmp::Ordering;
use std::sync::{Arc, LazyLock};

use symachin_kernel::sparse::{Power, TermList, checked_exponent};

pub use array::{Array, IndexSet, List, Scalar};
pub use atom::{Atom, Kind};
pub use binder::{Binder, BinderKind, Binding};
pub(crate) use bounds::{Enclosure, PRECISIONS};
pub use bounds::{Point, no_value};
pub use complex::principal_value;
pub use constant::Constant;
pub use edges::Edge;
pub use error::{Error, Limit, Message, Result, Undefined};
pub use formula::Formula;
pub use function::{Builtin, Call, Dimensions, Float, Function, Notation, Row};
pub use name::{Name, RESERVED};
pub use object::{Class, Object};
pub use ordered::Ordered;
pub(crate) use pieces::Pieces;
pub use rebuild::{Plain, Rebuild};
pub(crate) use sign::Positivity;
pub use symachin_kernel::number::Rational;
pub use walk::Walk;

pub(crate) type Poly = symachin_kernel::sparse::Poly<Atom>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expr(Arc<Poly>);

impl Expr {
    pub fn zero() -> Self {
        static ZERO: LazyLock<Expr> = LazyLock::new(|| Expr::from_normal(Poly::default()));
        ZERO.clone()
    }

    pub fn one() -> Self {
        static ONE: LazyLock<Expr> = LazyLock::new(|| Expr::from_normal(Poly::constant(&Rational::ONE)));
        ONE.clone()
    }

    pub fn symbol(name: &str) -> Self {
        Self::from_atom(Atom::symbol(name))
    }

    pub fn wildcard(name: &str) -> Self {
        Self::from_atom(Atom::named(Kind::Wildcard(name.into())))
    }

    pub fn pi() -> Self {
        Self::from_atom(Atom::named(Kind::Constant(Constant::Pi)))
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Rational::ratio(numerator, denominator).into()
    }

    /// A product of powers of names, in any order.
    pub fn monomial(coefficient: &Rational, powers: &mut [(Atom, i64)]) -> Result<Self> {
        powers.sort_by(|a, b| a.0.cmp(&b.0));
        let (mut atoms, mut own) = (smallvec::SmallVec::<[Atom; 8]>::new(), smallvec::SmallVec::<[Power; 8]>::new());
        for like in powers.chunk_by(|a, b| a.0 == b.0) {
            let exponent = checked_exponent(like.iter().map(|power| power.1).sum())?;
            own.extend((exponent != 0).then_some(Power { variable: atoms.len() as u32, exponent }));
            atoms.push(like[0].0.clone());
        }
        let mut terms = TermList::default();
        terms.push(own, coefficient);
        Self::from_normal(Poly::from_sorted(&atoms, terms)?).with_square_of_unit()
    }

    /// What an atom stands for.
    pub fn from_atom(atom: Atom) -> Self {
        match atom.kind() {
            Kind::Sum(sum) => sum.clone(),
            _ => Self::from_normal(Poly::power_of(atom, 1)),
        }
    }

    pub(crate) fn from_kind(kind: Kind) -> Result<Self> {
        Atom::new(kind).map(Self::from_atom)
    }

    /// From a polynomial in which no factors of a term are yet to be merged.
    pub(crate) fn from_normal(poly: Poly) -> Self {
        Self(Arc::new(poly))
    }

    pub(crate) fn poly(&self) -> &Poly {
        &self.0
    }

    pub fn atoms(&self) -> &[Atom] {
        self.0.variables()
    }

    pub fn term_count(&self) -> usize {
        self.0.len()
    }

    /// The size of its terms, about 8 for a short one.
    pub fn weight(&self) -> u64 {
        let letters = |atom: &Atom| {
            if let Kind::Ordered(ordered) = atom.kind() {
                ordered.iter().map(|factor| factor.1 as u64).sum()
            } else {
                0
            }
        };
        self.0.terms().weight() + 8 * self.atoms().iter().map(letters).sum::<u64>()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.atoms().is_empty() && !self.is_zero() && self.0.terms().inline_coefficient(0) == Some(1)
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.0.as_constant()
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    /// The atom, if the expression is nothing else.
    pub fn as_atom(&self) -> Option<&Atom> {
        let [atom] = self.atoms() else { return None };
        (self.term_count() == 1 && self.0.terms().is_first_variable(0)).then_some(atom)
    }

    /// The call of a built-in function, if the expression is nothing else.
    pub fn as_builtin(&self) -> Option<(Builtin, &[Self])> {
        self.as_atom()?.as_builtin()
    }

    /// The symbol that an operation varies.
    pub fn as_variable(&self, operation: &str) -> Result<&Atom> {
        let is_variable = |atom: &&Atom| atom.is_name() && !atom.is_unit() && !atom.is_imaginary_unit();
        self.as_atom().filter(is_variable).ok_or_else(|| {
            let what = if self.has_operators() { "the operator " } else { "" };
            Error::invalid(Message::about(format!("`{operation}` needs a symbol to vary, found {what}`{{}}`"), self))
        })
    }

    pub fn coefficient(&self, term: usize) -> Rational {
        self.0.coefficient(term)
    }

    /// The atoms of a term, with their whole exponents.
    pub fn factors(&self, term: usize) -> impl Iterator<Item = (&Atom, i32)> + Clone {
        self.0.monomial(term).map(|power| (&self.atoms()[power.variable as usize], power.exponent))
    }

    pub fn term(&self, index: usize) -> Result<Self> {
        if self.term_count() == 1 { Ok(self.clone()) } else { self.select([index]) }
    }

    /// The terms at the given rising indices.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        Ok(Self::from_normal(self.0.select(indices)?))
    }

    /// The term with no factors.
    pub fn constant_term(&self) -> Rational {
        let index = (0..self.term_count()).rfind(|&index| self.0.monomial(index).is_one());
        index.map_or(Rational::ZERO, |index| self.coefficient(index))
    }

    /// Whether the first term is negative: of `e` and `-e`, exactly one is, unless both are 0.
    pub fn looks_negative(&self) -> bool {
        !self.is_zero() && self.coefficient(0).is_negative()
    }

    /// Whether it has one value, in base units.
    pub fn is_constant(&self) -> bool {
        self.atoms().iter().all(Atom::is_constant)
    }

    /// Whether every factor is a symbol, wildcard or unit.
    pub fn is_plain(&self) -> bool {
        self.atoms().iter().all(Atom::is_name)
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other.clone() } else { self.clone() });
        }
        Ok(Self::from_normal(self.0.add(&other.0)?))
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn neg(&self) -> Self {
        if self.is_zero() { self.clone() } else { Self::from_normal(self.0.neg()) }
    }

    pub fn sum(parts: &[Self]) -> Result<Self> {
        match parts {
            [] => Ok(Self::zero()),
            [only] => Ok(only.clone()),
            [a, b] => a.add(b),
            _ => Ok(Self::from_normal(Poly::sum(&parts.iter().map(Self::poly).collect::<Vec<_>>())?)),
        }
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        if self.is_one() || other.is_zero() {
            return Ok(other.clone());
        }
        if other.is_one() || self.is_zero() {
            return Ok(self.clone());
        }
        if self.has_operators() && other.has_operators() {
            return Self::sum_of_products(&[(self.clone(), other.clone())]);
        }
        Self::settle(self.0.mul(&other.0)?)
    }

    pub fn scale(&self, factor: &Rational) -> Result<Self> {
        Ok(if factor.is_one() { self.clone() } else { Self::from_normal(self.0.scale(factor)?) })
    }

    pub fn div(&self, divisor: &Self) -> Result<Self> {
        self.mul(&divisor.powi(-1)?)
    }

    /// In the order given, where that matters.
    pub fn product(factors: &[Self]) -> Result<Self> {
        if factors.len() > 2 && !factors.iter().any(Self::has_operators) {
            // Single terms are multiplied together first, so that a long sum is passed over only once.
            let (terms, sums): (Vec<&Self>, Vec<&Self>) = factors.iter().partition(|factor| factor.term_count() == 1);
            let term = Self::settle(Poly::product_of_terms(&terms.into_iter().map(Self::poly).collect::<Vec<_>>())?)?;
            return sums.into_iter().try_fold(term, |product, sum| product.mul(sum));
        }
        factors.iter().try_fold(Self::one(), |product, factor| product.mul(factor))
    }

    /// `a1 * b1 + a2 * b2 + ...`.
    pub fn sum_of_products(pairs: &[(Self, Self)]) -> Result<Self> {
        if pairs.len() <= 4 && pairs.iter().all(|(a, b)| a.is_one() || b.is_one()) {
            return pairs.iter().try_fold(Self::zero(), |sum, (a, b)| sum.add(if a.is_one() { b } else { a }));
        }
        let mut commuting = Vec::new();
        let needs_order = |(a, b): &&(Self, Self)| a.has_operators() && b.has_operators();
        for (a, b) in pairs.iter().filter(needs_order) {
            a.join_operators(b, &mut commuting)?;
        }
        let all = pairs.iter().filter(|pair| !needs_order(pair)).chain(&commuting);
        Self::settle(Poly::sum_of_products(&all.map(|(a, b)| (a.poly(), b.poly())).collect::<Vec<_>>())?)
    }

    /// The coefficients of the powers of a factor, by falling exponent.
    pub fn coefficients_in(&self, atom: &Atom) -> Result<Vec<(i32, Self)>> {
        let Some(variable) = self.0.variable_of(atom) else { return Ok(vec![(0, self.clone())]) };
        let parts = self.0.coefficients_in(variable)?.into_iter();
        Ok(parts.map(|(exponent, part)| (exponent, Self::from_normal(part))).collect())
    }
}

impl From<Rational> for Expr {
    fn from(number: Rational) -> Self {
        if number.is_zero() { Self::zero() } else { Self::from_normal(Poly::constant(&number)) }
    }
}

impl From<i64> for Expr {
    fn from(whole: i64) -> Self {
        Rational::from(whole).into()
    }
}

/// An order by structure, with numbers first and by size.
impl Ord for Expr {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.as_atom(), other.as_atom()) {
            return a.cmp(b);
        }
        if let (Some(a), Some(b)) = (self.as_number(), other.as_number()) {
            return a.cmp(&b);
        }
        let by_term = |index| {
            let by_factors = self.factors(index).cmp(other.factors(index));
            by_factors.then_with(|| self.coefficient(index).cmp(&other.coefficient(index)))
        };
        let mut orders = (0..self.term_count().min(other.term_count())).map(by_term);
        (other.atoms().is_empty().cmp(&self.atoms().is_empty()))
            .then_with(|| orders.find(|order| order.is_ne()).unwrap_or(self.term_count().cmp(&other.term_count())))
    }
}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
