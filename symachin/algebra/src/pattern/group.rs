//! Products of powers as divisors of terms: the keys of `group`, and the left sides of plain rules.

use hashbrown::HashMap;
use symachin_kernel::sparse::{Power, TermList};

use crate::expr::{Array, Atom, Error, Expr, Ordered, Poly, Rational, Result};
use crate::print::Brief;

/// One term with the coefficient 1. It divides a term that has at least these exponents, with their signs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Divisor(Expr);

impl Divisor {
    pub fn new(term: &Expr) -> Result<Self> {
        if term.term_count() != 1 || term.atoms().is_empty() || !term.coefficient(0).is_one() {
            let message =
                format!("expected a symbol or a product of powers, such as `a*b` or `x^2`, found `{}`", term.brief());
            return Err(Error::invalid(message));
        }
        Ok(Self(term.clone()))
    }

    pub fn expr(&self) -> &Expr {
        &self.0
    }
}

/// Divisors in the variables of one expression, indexed by their first factor.
pub struct Divisors {
    powers: Vec<Vec<Power>>,
    /// Each divisor stands under one of its variables, the one with the fewest divisors so far.
    by_variable: Vec<Vec<u32>>,
    candidates: Vec<u32>,
}

impl Divisors {
    pub fn new<'a>(expr: &Expr, divisors: impl Iterator<Item = &'a Divisor>) -> Self {
        let variables: HashMap<&Atom, u32> = expr.atoms().iter().zip(0..).collect();
        let mut by_variable = vec![Vec::new(); variables.len()];
        let translate = |(number, divisor): (u32, &Divisor)| {
            let power = |(atom, exponent)| Some(Power { variable: *variables.get(atom)?, exponent });
            let powers: Vec<Power> = divisor.0.factors(0).map(power).collect::<Option<_>>().unwrap_or_default();
            let own = powers.iter().map(|power| power.variable as usize);
            if let Some(rarest) = own.min_by_key(|&variable| by_variable[variable].len()) {
                by_variable[rarest].push(number);
            }
            powers
        };
        Self { powers: (0..).zip(divisors).map(translate).collect(), by_variable, candidates: Vec::new() }
    }

    /// Divides a term by each divisor in turn, as often as it goes but at most `most` times in all,
    /// and reports the number of each divisor that went and how often.
    pub fn divide(&mut self, term: &mut [Power], mut most: i64, mut report: impl FnMut(u32, i32)) {
        self.candidates.clear();
        self.candidates.extend(term.iter().flat_map(|power| &self.by_variable[power.variable as usize]));
        self.candidates.sort_unstable();
        for &number in &self.candidates {
            let place =
                |term: &[Power], own: &Power| term.binary_search_by_key(&own.variable, |power| power.variable).ok();
            let divisor = &self.powers[number as usize];
            let fits =
                divisor.iter().map(|own| place(term, own).map_or(0, |place| term[place].exponent / own.exponent));
            let times = i64::from(fits.min().unwrap_or(0)).min(most) as i32;
            if times > 0 {
                for own in divisor {
                    term[place(term, own).unwrap_or(0)].exponent -= times * own.exponent;
                }
                most -= i64::from(times);
                report(number, times);
            }
        }
    }
}

/// A divisor with a coefficient.
pub struct Key {
    divisor: Divisor,
    over_coefficient: Rational,
}

impl Key {
    pub fn new(term: &Expr) -> Result<Self> {
        let is_term = term.term_count() == 1 && !term.atoms().is_empty();
        let over_coefficient = if is_term { term.coefficient(0).inverse()? } else { Rational::ONE };
        Ok(Self { divisor: Divisor::new(&term.scale(&over_coefficient)?)?, over_coefficient })
    }
}

/// For each key, the terms that it is the first to divide, divided by it; then the other terms. It goes entry by entry.
pub fn group(array: &Array, keys: &[Key]) -> Result<Vec<Array>> {
    let divisors: Vec<Divisor> = keys.iter().map(|key| key.divisor.clone()).collect();
    let of_entries =
        array.scalars().into_iter().map(|entry| group_entry(entry, &divisors)).collect::<Result<Vec<_>>>()?;
    let group = |number: usize| {
        let scale = keys.get(number).map_or(&Rational::ONE, |key| &key.over_coefficient).clone();
        let mut entries = of_entries.iter();
        array.map(&mut |_| entries.next().map_or_else(|| Ok(Expr::zero()), |groups| groups[number].scale(&scale)))
    };
    (0..=keys.len()).map(group).collect()
}

/// Operators divide from the left, so that a term is always its key times its part of the group.
fn group_entry(expr: &Expr, keys: &[Divisor]) -> Result<Vec<Expr>> {
    if !keys.iter().any(|key| key.0.has_operators()) {
        return group_commuting(expr, keys);
    }
    let split = keys.iter().map(|key| Ok(key.0.by_ordered()?.remove(0))).collect::<Result<Vec<_>>>()?;
    let mut groups = vec![Vec::new(); keys.len() + 1];
    for (ordered, mut rest) in expr.by_ordered()? {
        for ((start, factor), group) in split.iter().zip(&mut groups) {
            let Some(after) = without_start(ordered, start) else { continue };
            let mut parts = if factor.is_one() {
                vec![rest, Expr::zero()]
            } else {
                group_commuting(&rest, &[Divisor(factor.clone())])?
            };
            rest = parts.remove(1);
            group.push((parts.remove(0), Expr::from_ordered(&[&after])?));
        }
        groups[keys.len()].push((rest, Expr::from_ordered(&[ordered])?));
    }
    groups.iter().map(|pairs| Expr::sum_of_products(pairs)).collect()
}

fn group_commuting(expr: &Expr, keys: &[Divisor]) -> Result<Vec<Expr>> {
    let mut divisors = Divisors::new(expr, keys.iter());
    let mut groups = vec![TermList::default(); keys.len() + 1];
    let mut term = Vec::new();
    for index in 0..expr.term_count() {
        term.clear();
        term.extend(expr.poly().monomial(index));
        let mut group = keys.len();
        divisors.divide(&mut term, 1, |number, _| group = number as usize);
        groups[group].push_like(term.iter().copied().filter(|power| power.exponent != 0), expr.poly().terms(), index);
    }
    groups.into_iter().map(|terms| Ok(Expr::from_normal(Poly::from_sorted(expr.atoms(), terms)?))).collect()
}

/// What follows, if the ordered starts with these operators.
fn without_start(ordered: &Ordered, start: &Ordered) -> Option<Vec<(Atom, i32)>> {
    let Some(((last, wanted), before)) = start.split_last() else { return Some(ordered.to_vec()) };
    let mut after = ordered.strip_prefix(before)?.to_vec();
    after.first_mut().filter(|first| first.0 == *last && first.1 >= *wanted)?.1 -= wanted;
    Some(after)
}
