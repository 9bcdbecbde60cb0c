//! The order of terms, and what stands above and below the line in each.

use std::cmp::Ordering;

use hashbrown::HashMap;
use smallvec::SmallVec;
use symachin_kernel::meter::Meter;

use super::{Printed, Product};
use crate::expr::{Atom, Expr, Kind, Rational, Result};

/// Roots of numbers below this are written as one, `sqrt(6)`; reading them back factors them again.
const SMALL_NUMBER: i64 = 1 << 16;

/// `2^(2*x)` is written `4^x`, up to this multiple.
const LARGEST_MULTIPLE: i64 = 8;
/// After every factor, so that a term comes before one that has only its first factors.
const LAST: (bool, u32, i32) = (true, u32::MAX, 0);

pub struct Summand {
    pub coefficient: Rational,
    pub above: Vec<Factor>,
    pub below: Vec<Factor>,
}

pub struct Factor {
    pub base: Base,
    pub exponent: Exponent,
}

pub enum Base {
    /// A name, a call or a list.
    Atom(Atom),
    /// To be put in brackets, unless it is a whole number.
    Group(Expr),
}

pub enum Exponent {
    Whole(u32),
    Half,
    Other(Expr),
}

impl Factor {
    fn whole(base: Base, exponent: i32) -> Self {
        Self { base, exponent: Exponent::Whole(exponent.unsigned_abs()) }
    }
}

fn degree(atom: &Atom) -> f64 {
    match atom.kind() {
        _ if atom.is_constant() && atom.as_constant().is_none() => 0.0,
        Kind::Object(_) => 0.0,
        Kind::Power { exponent, .. } => exponent.as_number().map_or(1.0, |number| number.to_f64()),
        Kind::Ordered(ordered) => ordered.iter().map(|factor| f64::from(factor.1)).sum(),
        _ => 1.0,
    }
}

/// The indices of the terms by falling total degree, then by the names of their factors.
pub fn term_order(expr: &Expr) -> Vec<usize> {
    let degrees: Vec<f64> = expr.atoms().iter().map(degree).collect();
    let of_term = |index| {
        expr.poly()
            .monomial(index)
            .map(|power| degrees[power.variable as usize] * f64::from(power.exponent))
            .fold(0.0, |a, b| a + b)
    };
    let mut order: Vec<(f64, usize)> = (0..expr.term_count()).map(|index| (of_term(index), index)).collect();
    // The stored order is that of the names, except that it has 1/y before 1/x.
    let has_denominators = expr.poly().exponent_ranges().iter().any(|range| range.0 < 0);
    let names =
        |index| expr.poly().monomial(index).map(|power| (power.exponent < 0, power.variable, -power.exponent.abs()));
    let by_names =
        |a, b| if has_denominators { names(a).chain([LAST]).cmp(names(b).chain([LAST])) } else { Ordering::Equal };
    order.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| by_names(a.1, b.1)));
    order.into_iter().map(|term| term.1).collect()
}

pub fn summands(entry: &impl Printed) -> Box<dyn Iterator<Item = Summand> + '_> {
    match entry.arrangement() {
        Some(products) => Box::new(products.iter().flat_map(summands_of_product)),
        None => summands_of_normal_form(entry.expr()),
    }
}

fn summands_of_product(Product { term, powers }: &Product) -> Vec<Summand> {
    if powers.is_empty() {
        return summands_of_normal_form(term).collect();
    }
    let mut whole = summand(term, 0);
    for (base, exponent) in powers {
        if base.term_count() == 1 && !base.atoms().is_empty() {
            let Summand { coefficient, above, below } = summand(base, 0);
            whole.coefficient = &whole.coefficient * &coefficient;
            whole.above.extend(above);
            whole.below.extend(below);
        } else {
            let side = if *exponent < 0 { &mut whole.below } else { &mut whole.above };
            side.push(Factor::whole(Base::Group(base.clone()), *exponent));
        }
    }
    vec![whole]
}

/// Terms over the same sums make one summand.
fn summands_of_normal_form(expr: &Expr) -> Box<dyn Iterator<Item = Summand> + '_> {
    let order = term_order(expr);
    if !expr.atoms().iter().any(|atom| matches!(atom.kind(), Kind::Sum(_))) {
        return Box::new(order.into_iter().map(|index| summand(expr, index)));
    }
    let mut numbers = HashMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for index in order {
        let sums: SmallVec<[_; 2]> =
            expr.factors(index).filter(|factor| matches!(factor.0.kind(), Kind::Sum(_))).collect();
        let number = if sums.is_empty() { groups.len() } else { *numbers.entry(sums).or_insert(groups.len()) };
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push(index);
    }
    Box::new(groups.into_iter().flat_map(|group| match unlimited(|| fraction_of(expr, &group)) {
        Ok(Some(fraction)) => vec![fraction],
        _ => group.into_iter().map(|index| summand(expr, index)).collect(),
    }))
}

fn fraction_of(expr: &Expr, group: &[usize]) -> Result<Option<Summand>> {
    if group.len() == 1 {
        return Ok(None);
    }
    let mut indices = group.to_vec();
    indices.sort_unstable();
    let terms = expr.poly().select(indices)?;
    let is_below = |atom: &Atom| atom.is_name() || matches!(atom.kind(), Kind::Sum(_));
    let common = terms.common_monomial(is_below, &terms.content())?.gcd(&terms.pow(0)?)?;
    let numerator = Expr::from_normal(terms.mul(&common.pow(-1)?)?);
    let mut fraction = summand(&Expr::from_normal(common), 0);
    // Such a quotient would be read back as 1.
    if fraction.below.iter().any(|factor| matches!(&factor.base, Base::Group(sum) if *sum == numerator)) {
        return Ok(None);
    }
    fraction.above.push(Factor::whole(Base::Group(numerator), 1));
    Ok(Some(fraction))
}

fn summand(expr: &Expr, index: usize) -> Summand {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    let mut numbers: Vec<(Rational, Expr)> = Vec::new();
    for (atom, own) in expr.factors(index) {
        let side = if own < 0 { &mut below } else { &mut above };
        match atom.kind() {
            Kind::Sum(sum) => side.push(Factor::whole(Base::Group(sum.clone()), own)),
            Kind::Ordered(ordered) => {
                side.extend(ordered.iter().map(|(atom, own)| Factor::whole(Base::Atom(atom.clone()), *own)))
            }
            Kind::Power { base, exponent } => match base.as_integer().filter(|&number| number < SMALL_NUMBER) {
                Some(number) => {
                    let (number, exponent) = unlimited(|| with_whole_multiple(number, exponent))
                        .unwrap_or((number.into(), exponent.clone()));
                    match numbers.iter_mut().find(|known| known.1 == exponent) {
                        Some(known) => known.0 = &known.0 * &number,
                        None => numbers.push((number, exponent)),
                    }
                }
                None if exponent.as_number().is_some_and(|number| number.is_negative()) => {
                    below.push(power(base, &exponent.neg()))
                }
                None => above.push(power(base, exponent)),
            },
            _ => side.push(Factor::whole(Base::Atom(atom.clone()), own)),
        }
    }
    above.splice(..0, numbers.into_iter().map(|(base, exponent)| power(&base.into(), &exponent)));
    Summand { coefficient: expr.coefficient(index), above, below }
}

/// A small whole multiple in the exponent, moved into the base.
fn with_whole_multiple(base: i64, exponent: &Expr) -> Option<(Rational, Expr)> {
    let multiple =
        exponent.poly().content().to_i64().filter(|multiple| base > 0 && multiple.abs() <= LARGEST_MULTIPLE)?;
    let rest = exponent.scale(&Rational::from(multiple).inverse().ok()?).ok()?;
    Some((Rational::from(base).pow(multiple).ok()?, rest))
}

fn power(base: &Expr, exponent: &Expr) -> Factor {
    let base = match base.as_atom() {
        Some(atom) if !matches!(atom.kind(), Kind::Power { .. }) => Base::Atom(atom.clone()),
        _ => Base::Group(base.clone()),
    };
    let is_half = exponent.as_number() == Some(Rational::HALF);
    Factor { base, exponent: if is_half { Exponent::Half } else { Exponent::Other(exponent.clone()) } }
}

/// How something prints must not depend on the work that is left.
pub(super) fn unlimited<T>(work: impl FnOnce() -> T) -> T {
    Meter { terms: u64::MAX, bits: u64::MAX, ..Meter::default() }.run(work)
}
