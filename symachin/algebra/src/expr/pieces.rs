//! Terms from which factors were taken, to be put together again with values in their place.
//! Substitution, rules and the merging of powers are all this.

use hashbrown::HashMap;
use symachin_kernel::sparse::{Power, TermList, binomial};
use symachin_kernel::stack;

use super::{Error, Expr, Poly, Result};

/// What was taken from a term: the number of a value, and the power to which it is put back.
pub type Slot = (u32, i32);

pub struct Pieces<'a> {
    source: &'a Expr,
    slots: Vec<Slot>,
    kept: Vec<Power>,
    terms: Vec<Piece>,
    /// The terms from which nothing was taken.
    untouched: Vec<usize>,
}

struct Piece {
    /// The first two slots, so that sorting seldom leaves this array.
    hint: [Slot; 2],
    slots: std::ops::Range<usize>,
    kept: std::ops::Range<usize>,
    index: usize,
}

struct Values<'a> {
    values: &'a [Option<Expr>],
    powers: HashMap<Slot, Expr>,
}

impl<'a> Pieces<'a> {
    /// `take` lowers the exponents of a term and says what it took, or returns false to drop the term.
    /// Equal slots must stand for equal factors, so that what is kept stays in order.
    pub fn new(source: &'a Expr, mut take: impl FnMut(&mut [Power], &mut Vec<Slot>) -> bool) -> Self {
        let (mut slots, mut kept, mut terms, mut untouched) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut powers = Vec::new();
        for index in 0..source.term_count() {
            powers.clear();
            source.poly().monomial(index).for_each(|power| powers.push(power));
            let starts = (slots.len(), kept.len());
            if !take(&mut powers, &mut slots) {
                continue;
            }
            if slots.len() == starts.0 && powers.iter().copied().eq(source.poly().monomial(index)) {
                untouched.push(index);
                continue;
            }
            kept.extend(powers.iter().filter(|power| power.exponent != 0));
            let hint = [0, 1].map(|place| slots.get(starts.0 + place).copied().unwrap_or((0, i32::MIN)));
            terms.push(Piece { hint, slots: starts.0..slots.len(), kept: starts.1..kept.len(), index });
        }
        terms.sort_by(|a, b| a.hint.cmp(&b.hint).then_with(|| slots[a.slots.clone()].cmp(&slots[b.slots.clone()])));
        Self { source, slots, kept, terms, untouched }
    }

    /// Every slot that was taken must have a value.
    pub fn assemble(&self, values: &[Option<Expr>]) -> Result<Expr> {
        if self.untouched.len() == self.source.term_count() {
            return Ok(self.source.clone());
        }
        let untouched = self.source.select(self.untouched.iter().copied())?;
        self.sum(&self.terms, 0, vec![(Expr::one(), untouched)], &mut Values { values, powers: HashMap::new() })
    }

    /// Terms that agree in their first `depth` slots, without those. Like slots are factored out,
    /// so each power of a value is multiplied in once, and all products are summed in one operation.
    fn sum(
        &self,
        terms: &[Piece],
        depth: usize,
        mut pairs: Vec<(Expr, Expr)>,
        values: &mut Values<'_>,
    ) -> Result<Expr> {
        let next_slot = |piece: &Piece| self.slots[piece.slots.clone()].get(depth).copied();
        let (finished, rest) = terms.split_at(terms.partition_point(|piece| next_slot(piece).is_none()));
        let mut kept = TermList::default();
        for piece in finished {
            kept.push_like(self.kept[piece.kept.clone()].iter().copied(), self.source.poly().terms(), piece.index);
        }
        let kept = Expr::from_normal(Poly::from_sorted(self.source.atoms(), kept)?);
        if rest.is_empty() && pairs.is_empty() {
            return Ok(kept);
        }

        pairs.push((Expr::one(), kept));
        for of_value in rest.chunk_by(|a, b| next_slot(a).map(|slot| slot.0) == next_slot(b).map(|slot| slot.0)) {
            let mut parts = Vec::new();
            for like in of_value.chunk_by(|a, b| next_slot(a) == next_slot(b)) {
                let slot = self.slots[like[0].slots.start + depth];
                let cofactor = stack::deeper(|| self.sum(like, depth + 1, Vec::new(), values))?;
                if cofactor.has_operators() && values.value(slot.0).has_operators() {
                    return Err(Error::invalid(
                        "an operator replaces a factor that commutes, so its place among the other operators is unknown",
                    ));
                }
                parts.push((slot, cofactor));
            }
            values.multiply_in(parts, &mut pairs)?;
        }
        Expr::sum_of_products(&pairs)
    }
}

impl Values<'_> {
    fn value(&self, number: u32) -> &Expr {
        self.values[number as usize].as_ref().expect("a slot that is taken has a value")
    }

    fn power(&mut self, (number, exponent): Slot) -> Result<Expr> {
        if exponent == 1 {
            return Ok(self.value(number).clone());
        }
        if let Some(power) = self.powers.get(&(number, exponent)) {
            return Ok(power.clone());
        }
        let power = match self.powers.get(&(number, exponent - 1)) {
            Some(previous) if exponent > 1 => previous.mul(self.value(number))?,
            _ => self.value(number).powi(exponent.into())?,
        };
        self.powers.insert((number, exponent), power.clone());
        Ok(power)
    }

    /// Adds pairs whose products sum to the polynomial in one value with these coefficients, by rising exponent.
    fn multiply_in(&mut self, parts: Vec<(Slot, Expr)>, pairs: &mut Vec<(Expr, Expr)>) -> Result<()> {
        let number = parts[0].0.0;
        if !self.suits_horner(&parts) {
            for (slot, cofactor) in parts {
                pairs.push((self.power(slot)?, cofactor));
            }
            return Ok(());
        }
        let mut pending = (Expr::zero(), parts[parts.len() - 1].0.1 + 1);
        for ((_, exponent), cofactor) in parts.into_iter().rev() {
            let step = self.power((number, pending.1 - exponent))?;
            pending = (Expr::sum_of_products(&[(step, pending.0), (Expr::one(), cofactor)])?, exponent);
        }
        pairs.push((self.power((number, pending.1))?, pending.0));
        Ok(())
    }

    /// Horner's scheme rewrites the whole result at each step, which pays only if most products are like terms.
    fn suits_horner(&self, parts: &[(Slot, Expr)]) -> bool {
        let ((number, lowest), _) = parts[0];
        let value = self.value(number);
        if parts.len() < 4 || lowest < 0 || value.term_count() < 2 || !value.is_plain() {
            return false;
        }
        let degree = |expr: &Expr| {
            (0..expr.term_count()).map(|term| expr.poly().monomial(term).degree()).max().unwrap_or(0) as f64
        };
        let mut atoms: hashbrown::HashSet<_> = value.atoms().iter().collect();
        let (mut products, mut highest) = (0.0, 0f64);
        for ((_, exponent), cofactor) in parts {
            atoms.extend(cofactor.atoms());
            products += binomial((*exponent).into(), (value.term_count() - 1).min(value.atoms().len()))
                * cofactor.term_count() as f64;
            highest = highest.max(f64::from(*exponent) * degree(value) + degree(cofactor));
        }
        let rewritten = binomial(highest, atoms.len()) * parts.len() as f64 / (atoms.len() + 1) as f64;
        products > rewritten * (value.term_count() + 10) as f64
    }
}
