//! Bringing terms over a common denominator.

use hashbrown::HashMap;
use symachin_kernel::sparse::{Power, checked_exponent};
use symachin_kernel::stack;

use crate::expr::{Atom, Expr, Kind, Pieces, Result};

/// A numerator, and the factors of the denominator with their exponents.
type Quotient = (Expr, Vec<(Expr, i32)>);

#[derive(Default)]
pub struct Together {
    done: HashMap<Expr, Quotient>,
}

/// The base of a denominator, or of a power of a sum or product, and the whole part of its exponent.
fn whole_power(atom: &Atom) -> Option<(&Expr, i64)> {
    match atom.kind() {
        Kind::Sum(sum) => Some((sum, 1)),
        Kind::Power { base, exponent } if base.as_atom().is_none() && !base.atoms().is_empty() => {
            Some((base, exponent.constant_term().floor().to_i64()?))
        }
        _ => None,
    }
}

impl Together {
    /// Multiplies by one base after another, outermost first, until no whole power of a sum is left.
    /// The bases may hold fractions themselves.
    pub fn clear_denominators(expr: &Expr) -> Result<Quotient> {
        let (mut numerator, mut factors) = (expr.clone(), Vec::new());
        loop {
            let pending = numerator.atoms().iter().filter(|atom| whole_power(atom).is_some_and(|power| power.1 != 0));
            let Some((base, _)) = pending.max_by_key(|atom| atom.depth()).and_then(whole_power) else {
                return Ok((numerator, factors));
            };
            let base = base.clone();
            let wholes: Vec<Option<i64>> = numerator
                .atoms()
                .iter()
                .map(|atom| whole_power(atom).filter(|power| *power.0 == base).map(|power| power.1))
                .collect();
            let whole_in = |powers: &mut dyn Iterator<Item = Power>| -> i64 {
                powers.filter_map(|power| Some(wholes[power.variable as usize]? * i64::from(power.exponent))).sum()
            };
            let in_terms = || (0..numerator.term_count()).map(|term| whole_in(&mut numerator.poly().monomial(term)));
            let lowest = in_terms().fold(0, i64::min);
            checked_exponent(in_terms().fold(0, i64::max) - lowest)?;

            let mut values = vec![Some(base.clone())];
            for (atom, whole) in numerator.atoms().iter().zip(&wholes) {
                values.push(match (atom.kind(), whole) {
                    (Kind::Power { exponent, .. }, Some(whole)) => {
                        Some(base.opaque_power(&exponent.sub(&(*whole).into())?)?)
                    }
                    _ => None,
                });
            }
            let pieces = Pieces::new(&numerator, |powers, slots| {
                let whole = (whole_in(&mut powers.iter().copied()) - lowest) as i32;
                slots.extend((whole != 0).then_some((0, whole)));
                for power in powers.iter_mut().filter(|power| wholes[power.variable as usize].is_some()) {
                    power.exponent = 0;
                    slots.extend(values[power.variable as usize + 1].as_ref().map(|_| (power.variable + 1, 1)));
                }
                true
            });
            numerator = pieces.assemble(&values)?;
            if lowest < 0 {
                factors.push((base, checked_exponent(-lowest)?));
            }
        }
    }

    /// As `clear_denominators`, with no fractions in the bases either.
    pub fn fraction(&mut self, expr: &Expr) -> Result<Quotient> {
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        let (mut numerator, bases) = Self::clear_denominators(expr)?;
        let mut factors = Vec::new();
        for (base, exponent) in bases {
            let (above, below) = stack::deeper(|| self.fraction(&base))?;
            for (factor, own) in below {
                numerator = numerator.mul(&factor.powi(i64::from(own) * i64::from(exponent))?)?;
            }
            factors.push((above, exponent));
        }
        self.done.insert(expr.clone(), (numerator.clone(), factors.clone()));
        Ok((numerator, factors))
    }
}
