//! Polynomials with whole coefficients.

use dashu_base::{DivRem, Gcd, Sign};
use dashu_int::{IBig, UBig};

use super::residues::{Residues, trimmed};
use crate::error::{Limit, Result};
use crate::meter;
use crate::number::modular::Narrow;
use crate::number::{limbs, long};

pub type Integers = Vec<IBig>;

/// With so few terms in a factor, packing does not pay.
const FEW_TERMS: usize = 6;

/// The bits of the longest coefficient.
pub fn height(poly: &[IBig]) -> usize {
    poly.iter().map(limbs::bits).max().unwrap_or(0)
}

pub fn modulo(field: &Narrow, poly: &[IBig]) -> Residues {
    trimmed(poly.iter().map(|own| field.element_of_big(own)).collect())
}

/// The first `length` coefficients of the product, by Kronecker's substitution.
pub fn low_product(a: &[IBig], b: &[IBig], length: usize) -> Result<Integers> {
    let mut product = vec![IBig::ZERO; length];
    let [a_low, b_low] = [a, b].map(|poly| poly.iter().position(|own| !own.is_zero()).unwrap_or(length));
    let Some(wanted) = product.get_mut(a_low + b_low..).filter(|wanted| !wanted.is_empty()) else { return Ok(product) };
    let [a, b] = [&a[a_low..], &b[b_low..]].map(|poly| {
        let needed = &poly[..poly.len().min(wanted.len())];
        &needed[..needed.iter().rposition(|own| !own.is_zero()).map_or(0, |top| top + 1)]
    });
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let bits = height(a) + height(b) + short.len().ilog2() as usize + 1;
    let (width, fields) = (bits / 64 + 1, wanted.len().min(a.len() + b.len() - 1));
    meter::check(Limit::Bits, bits as u64)?;
    meter::reserve((32 * width * fields) as u64)?;
    meter::spend(((5 + width) * fields * short.len().min(40)) as u64)?;
    if short.len() <= FEW_TERMS {
        for (shift, factor) in short.iter().enumerate() {
            wanted[shift..].iter_mut().zip(long).for_each(|(sum, own)| *sum += factor * own);
        }
        return Ok(product);
    }
    // An even or odd factor meets the even and the odd terms of the other apart, in half the length.
    let is_alternating = |poly: &[IBig]| poly.iter().skip(1).step_by(2).all(IBig::is_zero);
    if let Some((gapped, other)) = [(a, b), (b, a)].into_iter().find(|(own, _)| is_alternating(own)) {
        let every_other = |poly: &[IBig]| Vec::from_iter(poly.iter().step_by(2).cloned());
        for parity in 0..2 {
            let half =
                low_product(&every_other(gapped), &every_other(&other[parity..]), (wanted.len() + 1 - parity) / 2)?;
            wanted[parity..].iter_mut().step_by(2).zip(half).for_each(|(own, found)| *own = found);
        }
        return Ok(product);
    }
    let [a, b] = [a, b].map(|poly| long::pack(poly.iter().enumerate(), poly.len(), width));
    let (digits, signs) = long::unpack(&long::product(&a, &b)?, fields, width);
    for ((own, magnitude), is_negative) in wanted.iter_mut().zip(digits.chunks(width)).zip(signs) {
        *own = limbs::to_signed(is_negative, magnitude);
    }
    Ok(product)
}

pub fn product(a: &[IBig], b: &[IBig]) -> Result<Integers> {
    low_product(a, b, a.len() + b.len() - 1)
}

/// The greatest divisor of `start` that divides all coefficients.
pub fn common_divisor(poly: &[IBig], start: UBig) -> UBig {
    let mut common = start;
    for own in poly.iter().rev().filter(|own| !own.is_zero()) {
        if common.is_one() {
            break;
        }
        common = if common.is_zero() { own.gcd(own) } else { (own % &common).gcd(&common) };
    }
    common
}

/// With coprime coefficients, of which the last is positive.
pub fn primitive(poly: Integers) -> Integers {
    let content = IBig::from_parts(poly.last().map_or(Sign::Positive, IBig::sign), common_divisor(&poly, UBig::ZERO));
    poly.into_iter().map(|own| own / &content).collect()
}

pub fn divide_exactly(dividend: &[IBig], divisor: &[IBig]) -> Result<Option<Integers>> {
    let (mut rest, degree) = (dividend.to_vec(), divisor.len() - 1);
    // Mignotte's bound on a factor.
    let most_bits = height(dividend) + 2 * dividend.len();
    let mut quotient = vec![IBig::ZERO; dividend.len().saturating_sub(degree)];
    for (place, own) in quotient.iter_mut().enumerate().rev() {
        let (digit, left) = (&rest[place + degree]).div_rem(&divisor[degree]);
        if !left.is_zero() || limbs::bits(&digit) > most_bits {
            return Ok(None);
        }
        meter::spend((divisor.len() * (5 + limbs::bits(&digit) / 64)) as u64)?;
        rest[place..].iter_mut().zip(divisor).for_each(|(entry, factor)| *entry -= &digit * factor);
        *own = digit;
    }
    Ok(rest.iter().all(IBig::is_zero).then_some(quotient))
}
