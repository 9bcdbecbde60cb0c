//! Which modular factors make a true one (van Hoeij; Belabas, van Hoeij, Klüners and Steel).
//!
//! For a true factor `g` of `f`, the polynomial `f g'/g` has small whole coefficients, and it is the sum of those of
//! its modular factors. Each stretch of digits of each coefficient is a constraint on the choice.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};

use super::hensel::{Lifted, least_residue};
use super::lattice::{BITS, Lattice};
use crate::dense::integers::{self, Integers};
use crate::error::Result;
use crate::meter;
use crate::number::limbs;

pub fn recombine(mut lifted: Lifted<'_>) -> Result<Vec<Integers>> {
    let (poly, count) = (lifted.poly, lifted.factors.len());
    let mut lattice = Lattice::new(count);
    let (mut bits, mut patience) = (coefficient_bits(poly, 1) + 60 + 2 * count, 6);
    loop {
        lifted.lift_to(bits)?;
        if let Some(factors) = true_factors(&lifted, &lattice)? {
            return Ok(factors);
        }
        let (mut power_sums, mut idle) = (vec![Vec::new(); count], 0);
        for place in 0..poly.len() - 1 {
            let coefficients = next_coefficients(&lifted, &mut power_sums)?;
            let (mut modulus, least_bits) = (lifted.modulus.clone(), coefficient_bits(poly, place) + BITS + 2);
            idle += 1;
            while modulus.bit_len() > least_bits {
                let signed = IBig::from(modulus.clone());
                let fraction = |own: &IBig| u64::try_from((own.rem_euclid(&signed) << 64) / &modulus).unwrap_or(0);
                if lattice.constrain(&Vec::from_iter(coefficients.iter().map(fraction)))? {
                    idle = 0;
                    if let Some(factors) = true_factors(&lifted, &lattice)? {
                        return Ok(factors);
                    }
                }
                modulus /= lifted.prime.pow((1u64 << BITS).ilog(lifted.prime).max(1));
            }
            if idle > patience {
                break;
            }
        }
        (bits, patience) = (2 * bits, 2 * patience);
    }
}

/// For each modular factor, the next coefficient of `f g'/g` from the top. `g'/g` is the series of the power sums of its roots.
fn next_coefficients(lifted: &Lifted<'_>, power_sums: &mut [Integers]) -> Result<Integers> {
    let mut coefficients = Vec::new();
    for (factor, sums) in lifted.factors.iter().zip(power_sums) {
        let (place, degree) = (sums.len(), factor.len() - 1);
        meter::spend((place * (10 + lifted.modulus.bit_len() / 16)) as u64)?;
        let from_top =
            |poly: &[IBig], sums: &[IBig]| poly.iter().rev().zip(sums.iter().rev()).map(|(a, b)| a * b).sum::<IBig>();
        // Newton's identities.
        let of_slope = degree.checked_sub(place).map_or(IBig::ZERO, |power| &factor[power] * power);
        sums.push((of_slope - from_top(&factor[..degree], sums)) % &lifted.modulus);
        coefficients.push(from_top(lifted.poly, sums));
    }
    Ok(coefficients)
}

/// A bound on the bits of a coefficient of `f g'/g`, counted from the top.
///
/// That is a sum over roots of coefficients of `f/(x - root)`. Dividing from the top bounds one for a root
/// inside any circle, and dividing from the bottom for a root outside.
fn coefficient_bits(poly: &[IBig], place: usize) -> usize {
    let split = poly.len() - 1 - place;
    let largest = |powers: std::ops::Range<usize>, radius: f64| {
        let bits = |power: usize| limbs::bits(&poly[power]) as f64 + radius * (power as f64 - split as f64);
        powers.filter(|power| !poly[*power].is_zero()).map(bits).fold(0.0, f64::max)
    };
    let height = integers::height(poly) as f64;
    let (mut small, mut large, mut best) = (-height, height, height);
    for _ in 0..24 {
        let radius = 0.5 * (small + large);
        let (inside, outside) = (largest(split..poly.len(), radius), largest(0..split, radius));
        best = best.min(inside.max(outside));
        *(if inside > outside { &mut large } else { &mut small }) = radius;
    }
    (best + 2.0 * (poly.len() as f64).log2()).ceil() as usize
}

/// If each class gives a divisor then these are irreducible, since every true factor is made of whole classes.
fn true_factors(lifted: &Lifted<'_>, lattice: &Lattice) -> Result<Option<Vec<Integers>>> {
    let mut classes = lattice.classes();
    if classes.len() > lattice.dimension() {
        return Ok(None);
    }
    // The largest is what the others leave.
    classes.sort_by_key(|class| class.iter().map(|&index| lifted.factors[index].len() - 1).sum::<usize>());
    classes.pop();
    if !classes.iter().all(|class| has_fitting_end(lifted, class, &lifted.modulus)) {
        return Ok(None);
    }
    let (mut rest, mut factors) = (lifted.poly.to_vec(), Vec::new());
    for class in classes {
        let factor = integers::primitive(lifted.product(&class, &lifted.modulus)?);
        let Some(quotient) = integers::divide_exactly(&rest, &factor)? else { return Ok(None) };
        rest = quotient;
        factors.push(factor);
    }
    factors.push(rest);
    Ok(Some(factors))
}

/// The constant term of a factor divides that of the polynomial.
fn has_fitting_end(lifted: &Lifted<'_>, class: &[usize], modulus: &UBig) -> bool {
    let lead = &lifted.poly[lifted.poly.len() - 1];
    let end =
        class.iter().fold(lead.clone(), |product, &index| least_residue(product * &lifted.factors[index][0], modulus));
    !end.is_zero() && (lead * &lifted.poly[0] % end).is_zero()
}
