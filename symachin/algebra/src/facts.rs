//! What has been assumed of symbols.

use crate::expr::{Atom, Builtin, Expr, Result};

#[derive(Clone, Default)]
pub struct Facts {
    /// Each is not 0.
    pub conditions: Vec<Expr>,
    pub integers: Vec<Atom>,
}

impl Facts {
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty() && self.integers.is_empty()
    }

    /// The two sides of an `&&` are facts of their own.
    pub fn assume(&mut self, condition: &Expr) {
        match condition.as_builtin() {
            Some((Builtin::And, both)) => both.iter().for_each(|part| self.assume(part)),
            _ if condition.is_one() || self.conditions.contains(condition) => {}
            _ => self.conditions.push(condition.clone()),
        }
    }

    /// With every fact in which it stands.
    pub fn forget(&mut self, symbol: &Atom) {
        self.conditions.retain(|condition| !condition.contains(symbol));
        self.integers.retain(|own| own != symbol);
    }

    /// The same, but said of some number other than the symbol.
    pub fn freeing(&self, symbol: &Atom) -> Result<Self> {
        let mut names = (0..).map(|number| Expr::wildcard(&format!(" some number {number}")));
        let other = names.find(|name| !self.mention(&name.atoms()[0])).unwrap_or_else(Expr::zero);
        let conditions = self.conditions.iter().map(|own| own.with(symbol, &other)).collect::<Result<_>>()?;
        Ok(Self { conditions, integers: self.integers.iter().filter(|own| *own != symbol).cloned().collect() })
    }

    pub fn mention(&self, symbol: &Atom) -> bool {
        self.integers.contains(symbol) || self.conditions.iter().any(|condition| condition.contains(symbol))
    }

    /// Those that bear on the expressions, directly or through other facts.
    pub fn about<'a>(&'a self, exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        if self.is_empty() {
            return Self::default();
        }
        let unknowns = |expr: &'a Expr| expr.all_atoms().into_iter().filter(|atom| !atom.is_constant());
        let is_linked = |atom: &Atom, reached: &[&Atom]| {
            let is_same_function = |other: &&Atom| {
                atom.as_user_call().zip(other.as_user_call()).is_some_and(|(a, b)| a.function == b.function)
            };
            reached.contains(&atom) || reached.iter().any(is_same_function)
        };
        let (mut reached, mut others) =
            (Vec::from_iter(exprs.into_iter().flat_map(unknowns)), Vec::from_iter(&self.conditions));
        while let Some(index) =
            others.iter().position(|own| own.is_constant() || unknowns(own).any(|atom| is_linked(atom, &reached)))
        {
            reached.extend(unknowns(others.swap_remove(index)));
        }
        Self {
            conditions: self.conditions.iter().filter(|own| !others.contains(own)).cloned().collect(),
            integers: self.integers.iter().filter(|own| reached.contains(own)).cloned().collect(),
        }
    }

    /// Whether it is a polynomial with whole coefficients in whole numbers.
    pub fn is_whole(&self, expr: &Expr) -> bool {
        let is_whole = |(atom, exponent): (&Atom, i32)| {
            exponent > 0 && (self.integers.contains(atom) || atom.argument_of(Builtin::Floor).is_some())
        };
        (0..expr.term_count()).all(|term| expr.coefficient(term).is_integer() && expr.factors(term).all(is_whole))
    }

    /// As a script would state each.
    pub fn texts(&self) -> Vec<String> {
        let integers = self.integers.iter().map(|symbol| format!("integer {}", Expr::from_atom(symbol.clone())));
        self.conditions.iter().map(ToString::to_string).chain(integers).collect()
    }
}
