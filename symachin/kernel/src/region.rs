//! Whether polynomial conditions leave any real point.
//!
//! Strict inequalities are decided, by Fourier and Motzkin's elimination and by one point in each open cell of a
//! cylindrical decomposition (McCallum; Strzeboński). Equations are solved where that is easy, and else weakened.

use crate::dense::roots;
use crate::error::Result;
use crate::number::Rational;
use crate::sparse::{Poly, Variable};
use crate::{matrix, meter, stack};

/// A root is replaced by an interval that has been halved so often.
const HALVINGS: usize = 48;
/// How often an equation may be followed to its singular points.
const MOST_DERIVATIONS: u32 = 2;

/// The points at which some polynomials are positive and others are zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Region<V> {
    pub positive: Vec<Poly<V>>,
    pub zero: Vec<Poly<V>>,
}

fn one<V: Variable>() -> Poly<V> {
    Poly::constant(&Rational::ONE)
}

/// At `above/below`, times an even power of `below`.
fn substituted<V: Variable>(poly: &Poly<V>, variable: &V, above: &Poly<V>, below: &Poly<V>) -> Result<Poly<V>> {
    let coefficients = poly.dense_in(variable)?;
    let (mut sum, mut scale) = (Poly::default(), if coefficients.len() % 2 == 0 { below.clone() } else { one() });
    for own in coefficients.iter().rev() {
        (sum, scale) = (Poly::sum_of_products(&[(&sum, above), (own, &scale)])?, scale.mul(below)?);
    }
    Ok(sum)
}

fn all_at<V: Variable>(polys: &[Poly<V>], variable: &V, above: &Poly<V>, below: &Poly<V>) -> Result<Vec<Poly<V>>> {
    polys
        .iter()
        .map(|poly| {
            if poly.variable_of(variable).is_some() {
                substituted(poly, variable, above, below)
            } else {
                Ok(poly.clone())
            }
        })
        .collect()
}

fn numbers_of<V: Variable>(poly: &Poly<V>) -> Result<Vec<Rational>> {
    Ok(poly.dense_in(&poly.variables()[0])?.iter().filter_map(Poly::as_constant).collect())
}

fn factors<V: Variable>(poly: &Poly<V>) -> Result<Vec<Poly<V>>> {
    Ok(if poly.variables().is_empty() {
        Vec::new()
    } else {
        poly.irreducible_powers()?.1.into_iter().map(|power| power.0).collect()
    })
}

impl<V: Variable> Region<V> {
    /// True only if it has no point.
    pub fn is_empty(&self) -> Result<bool> {
        // The linear conditions alone cost little, and often contradict each other.
        let is_linear = |poly: &&Poly<V>| (0..poly.len()).all(|term| poly.monomial(term).degree() <= 1);
        let [positive, zero] =
            [&self.positive, &self.zero].map(|polys| polys.iter().filter(is_linear).cloned().collect());
        let linear = Self { positive, zero };
        Ok((linear != *self && linear.is_empty_within(0)?) || self.is_empty_within(MOST_DERIVATIONS)?)
    }

    fn with(&self, positive: &[Poly<V>], zero: &[Poly<V>]) -> Self {
        Self { positive: [&self.positive, positive].concat(), zero: [zero, &self.zero].concat() }
    }

    fn is_empty_within(&self, derivations: u32) -> Result<bool> {
        let mut rest = self.clone();
        rest.zero.retain(|poly| !poly.is_zero());
        rest.zero
            .sort_by_key(|poly| (std::cmp::Reverse(poly.variables().len()), std::cmp::Reverse(poly.terms().weight())));
        let Some(equation) = rest.zero.pop() else { return has_no_solution(rest.positive) };
        let is_empty = |region: Self| stack::deeper(|| region.is_empty_within(derivations));
        let parts = factors(&equation)?;
        let [equation] = &parts[..] else {
            return parts.into_iter().try_fold(true, |all, part| Ok(all && is_empty(rest.with(&[], &[part]))?));
        };
        let linear = equation.variables().iter().filter(|variable| equation.degree_in(variable) == 1);
        let linear = linear.map(|variable| Ok((variable, equation.dense_in(variable)?))).collect::<Result<Vec<_>>>()?;
        if let Some((variable, both)) = linear.into_iter().min_by_key(|(_, both)| both[1].terms().weight()) {
            let at_root = |polys: &[Poly<V>]| all_at(polys, variable, &both[0].neg(), &both[1]);
            let solved =
                Self { positive: at_root(&rest.positive)?, zero: at_root(&rest.zero)? }.with(&[both[1].pow(2)?], &[]);
            return Ok(is_empty(solved)? && is_empty(rest.with(&[], &both))?);
        }
        if let [variable] = equation.variables() {
            for (poly, must_divide) in
                rest.positive.iter().map(|own| (own, false)).chain(rest.zero.iter().map(|own| (own, true)))
            {
                if poly.variables() == equation.variables() && poly.divide_exactly(equation)?.is_some() != must_divide {
                    return Ok(true);
                }
            }
            let (numbers, x) = (numbers_of(equation)?, Poly::power_of(variable.clone(), 1));
            return roots::isolate(&numbers)?.into_iter().try_fold(true, |all, root| {
                let [low, high] = roots::narrowed(&numbers, root, HALVINGS).map(|end| Poly::constant(&end));
                Ok(all && is_empty(rest.with(&[x.sub(&low)?, high.sub(&x)?], &[]))?)
            });
        }
        if is_empty(rest.clone())? {
            return Ok(true);
        }
        // Where it keeps one sign, its zeros are extremes.
        let lacks = |side: Poly<V>| has_no_solution([&rest.positive[..], &[side]].concat());
        if derivations == 0 || !(lacks(equation.clone())? || lacks(equation.neg())?) {
            return Ok(false);
        }
        let slopes = (0..equation.variables().len() as u32).map(|variable| equation.derivative(variable));
        rest.with(&[], &slopes.chain([Ok(equation.clone())]).collect::<Result<Vec<_>>>()?)
            .is_empty_within(derivations - 1)
    }
}

/// Whether the polynomials are nowhere all positive.
fn has_no_solution<V: Variable>(given: Vec<Poly<V>>) -> Result<bool> {
    let mut positive = Vec::new();
    for poly in given {
        meter::spend(20 * (1 + positive.len() as u64))?;
        match poly.as_constant() {
            Some(number) if number.is_positive() => {}
            Some(_) => return Ok(true),
            None => {
                let plain = poly.scale(&poly.content().abs().inverse()?)?;
                positive.extend((!positive.contains(&plain)).then_some(plain));
            }
        }
    }
    if let Some(fewer) = without_a_linear_variable(&positive)? {
        return stack::deeper(|| has_no_solution(fewer));
    }
    while let Some(first) = positive.pop() {
        let mut connected = vec![first];
        let touches = |poly: &Poly<V>, others: &[Poly<V>]| {
            others.iter().any(|other| poly.variables().iter().any(|own| other.variable_of(own).is_some()))
        };
        while let Some(index) = positive.iter().position(|poly| touches(poly, &connected)) {
            connected.push(positive.swap_remove(index));
        }
        if !has_open_cell(&projections(&connected)?, &connected)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn variables_of<V: Variable>(polys: &[Poly<V>]) -> std::collections::BTreeSet<&V> {
    polys.iter().flat_map(Poly::variables).collect()
}

/// A variable that stands only with numbers as its factors has a value if each lower bound is below each upper one.
fn without_a_linear_variable<V: Variable>(positive: &[Poly<V>]) -> Result<Option<Vec<Poly<V>>>> {
    let mut best = None::<(usize, Vec<Rational>)>;
    for variable in variables_of(positive) {
        let slope = |poly: &Poly<V>| match poly.degree_in(variable) {
            0 => Ok(Some(Rational::ZERO)),
            1 => Ok(poly.dense_in(variable)?[1].as_constant()),
            _ => Ok(None),
        };
        if let Some(slopes) = positive.iter().map(slope).collect::<Result<Option<Vec<_>>>>()? {
            let pairs = slopes.iter().filter(|own| own.is_positive()).count()
                * slopes.iter().filter(|own| own.is_negative()).count();
            best = best.filter(|(fewest, _)| *fewest <= pairs).or(Some((pairs, slopes)));
        }
    }
    let Some((_, slopes)) = best else { return Ok(None) };
    let with_sign = |sign| positive.iter().zip(&slopes).filter(move |(_, slope)| slope.signum() == sign);
    let mut fewer = Vec::from_iter(with_sign(0).map(|(poly, _)| poly.clone()));
    for (lower, rise) in with_sign(1) {
        for (upper, fall) in with_sign(-1) {
            fewer.push(lower.scale(&-fall)?.add(&upper.scale(rise)?)?);
        }
    }
    Ok(Some(fewer))
}

/// For each variable, the polynomials whose roots in it bound the cells. Those of the last have no other variable.
fn projections<V: Variable>(polys: &[Poly<V>]) -> Result<Vec<(V, Vec<Poly<V>>)>> {
    let (mut levels, mut pending, mut remaining) = (Vec::new(), polys.to_vec(), variables_of(polys));
    loop {
        let mut distinct = Vec::new();
        for factor in pending.iter().map(factors).collect::<Result<Vec<_>>>()?.concat() {
            distinct.extend((!distinct.contains(&factor)).then_some(factor));
        }
        let weight = |variable: &&V| distinct.iter().map(|poly| poly.degree_in(variable).pow(2)).sum::<usize>();
        let Some(variable) = remaining.iter().copied().min_by_key(weight) else { return Ok(levels) };
        remaining.remove(variable);
        let own: Vec<Poly<V>>;
        (own, pending) = distinct.into_iter().partition(|poly| poly.variable_of(variable).is_some());
        for (index, poly) in own.iter().enumerate().filter(|_| !remaining.is_empty()) {
            let slope = poly.derivative(poly.variable_of(variable).unwrap_or(0))?;
            // The resultant with the derivative has the leading coefficient as a factor.
            for other in own[..index].iter().chain([&slope]) {
                pending.push(resultant(&poly.dense_in(variable)?, &other.dense_in(variable)?)?);
            }
        }
        levels.push((variable.clone(), own));
    }
}

fn resultant<V: Variable>(a: &[Poly<V>], b: &[Poly<V>]) -> Result<Poly<V>> {
    let size = a.len() + b.len() - 2;
    meter::spend(20 * (size * size) as u64)?;
    let shifted = |poly: &[Poly<V>], shift: usize| {
        Vec::from_iter(
            (0..size)
                .map(|column| column.checked_sub(shift).and_then(|power| poly.get(power)).cloned().unwrap_or_default()),
        )
    };
    matrix::determinant(
        (0..b.len() - 1)
            .map(|shift| shifted(a, shift))
            .chain((0..a.len() - 1).map(|shift| shifted(b, shift)))
            .collect(),
    )
}

fn has_open_cell<V: Variable>(levels: &[(V, Vec<Poly<V>>)], positive: &[Poly<V>]) -> Result<bool> {
    if positive.iter().filter_map(Poly::as_constant).any(|number| !number.is_positive()) {
        return Ok(false);
    }
    let Some(((variable, bounds), later)) = levels.split_last() else { return Ok(true) };
    let product = bounds.iter().try_fold(one(), |product, poly| product.mul(poly))?;
    if product.is_zero() {
        return Ok(true);
    }
    let isolated = if product.variables().is_empty() { Vec::new() } else { roots::isolate(&numbers_of(&product)?)? };
    let first = isolated.first().map_or(Rational::ONE, |root| root[0].clone());
    for point in [first].into_iter().chain(isolated.into_iter().map(|[_, high]| high)) {
        let at_point = |polys: &[Poly<V>]| all_at(polys, variable, &Poly::constant(&point), &one());
        let later = later.iter().map(|(own, polys)| Ok((own.clone(), at_point(polys)?))).collect::<Result<Vec<_>>>()?;
        if has_open_cell(&later, &at_point(positive)?)? {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::sparse::testing::Recipe;

    fn at_point(poly: &Poly, point: &[Rational]) -> Rational {
        let at = |poly: Poly, (variable, value): (u32, &Rational)| {
            substituted(&poly, &variable, &Poly::constant(value), &one()).unwrap()
        };
        (0..).zip(point).fold(poly.clone(), at).as_constant().unwrap()
    }

    #[test]
    fn a_region_with_a_point_is_not_empty_and_a_contradiction_is() {
        let mut random = Random(41);
        for round in 0..60 {
            let recipe = Recipe { variables: 2, factors: 1 + round % 2, terms: 3, exponents: &[1] };
            let point = [(); 2].map(|()| Rational::ratio(random.below(7) as i64 - 3, 2));
            let mut through_point = || {
                let poly = recipe.poly(&mut random, 2, 0);
                poly.sub(&Poly::constant(&at_point(&poly, &point))).unwrap()
            };
            let margin = Poly::constant(&Rational::ratio(1, 1_000_000));
            let positive = Vec::from_iter((0..3).map(|_| through_point().add(&margin).unwrap()));
            let region = Region { positive, zero: (0..round % 3).map(|_| through_point()).collect() };
            assert!(!region.is_empty().unwrap(), "round {round}");
            let denial = region.positive[0].mul(&region.positive[1]).unwrap().neg();
            assert!(Region { zero: Vec::new(), ..region.with(&[denial], &[]) }.is_empty().unwrap(), "round {round}");
        }
    }
}
