//! Replacing products of powers, all at once and in one pass.

use hashbrown::HashMap;

use super::{Divisor, Divisors};
use crate::expr::{Atom, Expr, Kind, Pieces, Rebuild, Result, Walk};
use crate::prove::Checked;

/// Replacements without wildcards or guards.
#[derive(Clone, Default)]
pub struct Substitution {
    replacements: Vec<(Divisor, Expr)>,
    /// The atoms that are a whole left side. These are replaced in denominators too.
    lone: HashMap<Atom, u32>,
}

type Done = HashMap<Atom, Option<Expr>>;

impl Substitution {
    pub fn push(&mut self, left: Divisor, right: Expr) {
        if let Some(atom) = left.expr().as_atom() {
            self.lone.entry(atom.clone()).or_insert(self.replacements.len() as u32);
        }
        self.replacements.push((left, right));
    }

    fn divisors(&self, expr: &Expr) -> Divisors {
        Divisors::new(expr, self.replacements.iter().map(|replacement| &replacement.0))
    }

    fn values(&self) -> Vec<Option<Expr>> {
        self.replacements.iter().map(|replacement| Some(replacement.1.clone())).collect()
    }

    /// Replaces every occurrence, at every depth. Where two left sides compete, the earlier takes all it can.
    pub fn apply(&self, expr: &Expr) -> Result<Expr> {
        if self.lone.len() == self.replacements.len() {
            return expr.replace_atoms(&Checked, |atom| {
                self.lone.get(atom).map(|&number| self.replacements[number as usize].1.clone())
            });
        }
        self.apply_products(expr, &mut Done::new())
    }

    fn apply_products(&self, expr: &Expr, done: &mut Done) -> Result<Expr> {
        let (mut divisors, mut values) = (self.divisors(expr), self.values());
        let first_atom = values.len() as u32;
        for (atom, (lowest, _)) in expr.atoms().iter().zip(expr.poly().exponent_ranges()) {
            let value = self.atom(atom, done)?;
            if let Some(divisor) = &value
                && lowest < 0
                && !divisor.has_operators()
            {
                Checked.check_divisor(divisor)?;
            }
            values.push(value);
        }
        let pieces = Pieces::new(expr, |term, slots| {
            divisors.divide(term, i64::MAX, |number, times| slots.push((number, times)));
            for power in term.iter_mut().filter(|power| power.exponent != 0) {
                if values[(first_atom + power.variable) as usize].is_some() {
                    slots.push((first_atom + power.variable, std::mem::take(&mut power.exponent)));
                }
            }
            true
        });
        pieces.assemble(&values)
    }

    fn atom(&self, atom: &Atom, done: &mut Done) -> Result<Option<Expr>> {
        if let Some(&number) = self.lone.get(atom) {
            return Ok(Some(self.replacements[number as usize].1.clone()));
        }
        if atom.is_name() {
            return Ok(None);
        }
        if let Some(value) = done.get(atom) {
            return Ok(value.clone());
        }
        let value = match atom.kind() {
            Kind::Ordered(_) => {
                let in_arguments = |_: &mut Walk<'_>, factor: &Atom| {
                    factor.map_children(&Checked, &mut |argument| self.apply(argument))
                };
                Walk::new(&in_arguments).descend(atom)?
            }
            _ => atom.within(|| atom.map_children(&Checked, &mut |child| self.apply_products(child, done)))?,
        };
        done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    /// In each term, makes the first replacement that divides it, once. Other terms vanish.
    pub fn apply_linearly(&self, expr: &Expr) -> Result<Expr> {
        let mut divisors = self.divisors(expr);
        let pieces = Pieces::new(expr, |term, slots| {
            let before = slots.len();
            divisors.divide(term, 1, |number, times| slots.push((number, times)));
            slots.len() > before
        });
        pieces.assemble(&self.values())
    }
}
