//! The real roots of a polynomial, by Sturm's theorem.

use crate::error::Result;
use crate::meter;
use crate::number::Rational;

/// An interval with one root inside, and none at its ends.
pub type Isolated = [Rational; 2];

pub fn value_at(poly: &[Rational], x: &Rational) -> Rational {
    poly.iter().rev().fold(Rational::ZERO, |sum, own| &(&sum * x) + own)
}

fn sturm_sequence(poly: &[Rational]) -> Result<Vec<Vec<Rational>>> {
    let slope = (0..).zip(poly).skip(1).map(|(power, own)| own * &Rational::from(power)).collect();
    let mut sequence: Vec<Vec<Rational>> = vec![poly.to_vec(), slope];
    while let [.., dividend, divisor] = &sequence[..]
        && divisor.len() > 1
    {
        let mut rest = dividend.clone();
        while rest.len() >= divisor.len() {
            let (factor, shift) =
                (rest[rest.len() - 1].divide(&divisor[divisor.len() - 1])?, rest.len() - divisor.len());
            meter::spend(divisor.len() as u64 * (40 + (factor.bits() / 32).pow(2)))?;
            rest[shift..].iter_mut().zip(divisor).for_each(|(own, part)| *own = &*own - &(&factor * part));
            rest.truncate(rest.iter().rposition(|own| !own.is_zero()).map_or(0, |top| top + 1));
        }
        let content = -&rest.iter().fold(Rational::ZERO, |common, own| common.gcd(own));
        sequence.push(rest.iter().map(|own| own.divide(&content)).collect::<Result<_>>()?);
    }
    Ok(sequence)
}

/// Rising. The polynomial has no zeros at the top, and is not constant.
pub fn isolate(poly: &[Rational]) -> Result<Vec<Isolated>> {
    let sequence = sturm_sequence(poly)?;
    let changes = |x: &Rational| -> Result<usize> {
        meter::spend(sequence.iter().map(|own| own.len() as u64 * (10 + (x.bits() * own.len() as u64) / 32)).sum())?;
        let signs = Vec::from_iter(sequence.iter().map(|own| value_at(own, x).signum()).filter(|sign| *sign != 0));
        Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    };
    // Cauchy's bound, as a power of two.
    let largest = poly.iter().map(Rational::abs).max().unwrap_or(Rational::ONE).divide(&poly[poly.len() - 1].abs())?;
    let bound = Rational::from(2).pow(largest.floor().bits() as i64 + 1)?;
    let (mut pending, mut found) = (vec![((changes(&-&bound)?, -&bound), (changes(&bound)?, bound))], Vec::new());
    while let Some((low, high)) = pending.pop() {
        match low.0 - high.0 {
            0 => {}
            1 => found.push([low.1, high.1]),
            _ => {
                let point = between(poly, &low.1, &high.1);
                let middle = (changes(&point)?, point);
                pending.extend([(middle.clone(), high), (low, middle)]);
            }
        }
    }
    Ok(found)
}

/// A point that is no root.
fn between(poly: &[Rational], low: &Rational, high: &Rational) -> Rational {
    let mut point = &(low + high) * &Rational::HALF;
    while value_at(poly, &point).is_zero() {
        point = &(&point + high) * &Rational::HALF;
    }
    point
}

/// By halving so often, around a simple root.
pub fn narrowed(poly: &[Rational], [mut low, mut high]: Isolated, halvings: usize) -> Isolated {
    let sign_below = value_at(poly, &low).signum();
    for _ in 0..halvings {
        let point = between(poly, &low, &high);
        let end = if value_at(poly, &point).signum() == sign_below { &mut low } else { &mut high };
        *end = point;
    }
    [low, high]
}
