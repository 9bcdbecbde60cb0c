//! Factors of a polynomial in one variable over the integers: modulo a small prime, lifted, and recombined by van Hoeij's method.

mod hensel;
mod lattice;
mod modular;
mod recombine;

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
