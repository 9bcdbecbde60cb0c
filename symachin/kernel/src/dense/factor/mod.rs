//! Factors of a polynomial in one variable over the integers: modulo a small prime, lifted, and recombined by van Hoeij's method.

mod hensel;
mod lattice;
mod modular;
mod recombine;

use dashu_int::IBig;
use hensel::Lifted;
use modular::Splitting;

use super::integers::{self, Integers};
use crate::error::Result;
use crate::number::modular::Narrow;

/// So many primes are compared, unless one gives few factors.
const PRIMES: usize = 3;

/// The irreducible factors of a primitive polynomial that has no repeated root, and none at 0.
pub fn irreducible_factors(poly: Integers) -> Result<Vec<Integers>> {
    let degree = poly.len() - 1;
    if degree == 1 {
        return Ok(vec![poly]);
    }
    if poly[degree] == IBig::ONE && poly[0].sqr().is_one() && poly[1..degree].iter().all(IBig::is_zero) {
        return cyclotomic_factors(degree, poly[0] == IBig::ONE);
    }
    let mut splittings: Vec<Splitting> = Vec::new();
    for field in (3..).step_by(2).map(Narrow::new).filter(Narrow::is_prime) {
        let image = integers::modulo(&field, &poly);
        if image.len() < poly.len() || !field.is_square_free(&image)? {
            continue;
        }
        let splitting = Splitting::by_degrees(field, field.monic(&image))?;
        let is_good_enough = splitting.count() <= 3.max(degree / 12).min(48);
        splittings.push(splitting);
        if is_good_enough || splittings.len() == PRIMES {
            break;
        }
    }
    match splittings.into_iter().min_by_key(Splitting::count).filter(|best| best.count() > 1) {
        Some(best) => recombine::recombine(Lifted::new(&poly, &best.field, &best.factors()?)?),
        None => Ok(vec![poly]),
    }
}

/// Of `x^degree + 1` or `x^degree - 1`, which have very many factors modulo every prime.
fn cyclotomic_factors(degree: usize, is_sum: bool) -> Result<Vec<Integers>> {
    let (period, mut known) = (if is_sum { 2 * degree } else { degree }, Vec::<(usize, Integers)>::new());
    for order in (1..=period).filter(|order| period % order == 0) {
        let mut poly = vec![IBig::ZERO; order + 1];
        (poly[0], poly[order]) = (IBig::NEG_ONE, IBig::ONE);
        for (_, lower) in known.iter().rev().filter(|(own, _)| order % own == 0) {
            poly = integers::divide_exactly(&poly, lower)?.unwrap_or(poly);
        }
        known.push((order, poly));
    }
    Ok(known.into_iter().filter(|(order, _)| !is_sum || !degree.is_multiple_of(*order)).map(|(_, poly)| poly).collect())
}
