//! Visiting and replacing atoms at every depth. An atom that occurs many times is handled once.

use hashbrown::{HashMap, HashSet};

use super::{Array, Atom, Builtin, Expr, Function, Kind, Pieces, Plain, Rebuild, Result, Undefined};

/// `None` leaves an atom as it is.
type Visit<'a> = dyn Fn(&mut Walk<'_>, &Atom) -> Result<Option<Expr>> + Sync + 'a;

/// Replaces each atom by what a visit makes of it. The visit goes inside an atom with [`Walk::descend`].
pub struct Walk<'a> {
    visit: &'a Visit<'a>,
    rebuild: &'a dyn Rebuild,
    done: HashMap<Atom, Option<Expr>>,
}

impl<'a> Walk<'a> {
    pub fn new(visit: &'a Visit<'a>) -> Self {
        Self::rebuilding(&Plain, visit)
    }

    pub fn rebuilding(rebuild: &'a dyn Rebuild, visit: &'a Visit<'a>) -> Self {
        Self { visit, rebuild, done: HashMap::new() }
    }

    pub fn expr(&mut self, expr: &Expr) -> Result<Expr> {
        let values = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<Vec<_>>>()?;
        expr.with_atoms(&values, self.rebuild)
    }

    pub fn atom(&mut self, atom: &Atom) -> Result<Option<Expr>> {
        if let Some(value) = self.done.get(atom) {
            return Ok(value.clone());
        }
        let value = atom.within(|| (self.visit)(self, atom))?;
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    pub fn descend(&mut self, atom: &Atom) -> Result<Option<Expr>> {
        let Kind::Ordered(ordered) = atom.kind() else {
            return atom.map_children(self.rebuild, &mut |child| self.expr(child));
        };
        let values = ordered.iter().map(|factor| self.atom(&factor.0)).collect::<Result<Vec<_>>>()?;
        Expr::ordered_with(ordered, values)
    }
}

impl Atom {
    /// Whether the other atom is this one, or stands in it at any depth.
    pub fn contains(&self, other: &Self) -> bool {
        self == other || (!self.is_name() && Expr::from_atom(self.clone()).contains(other))
    }

    /// The atom rebuilt from changed parts, or `None` if none changed. A branch not taken is not visited.
    /// Ordered products have no parts in this sense.
    pub fn map_children<E: Undefined>(
        &self,
        rebuild: &dyn Rebuild,
        map: &mut dyn FnMut(&Expr) -> std::result::Result<Expr, E>,
    ) -> std::result::Result<Option<Expr>, E> {
        Ok(match self.kind() {
            Kind::Object(_)
            | Kind::Symbol(_)
            | Kind::Constant(_)
            | Kind::Wildcard(_)
            | Kind::Unit { .. }
            | Kind::Ordered(_) => None,
            Kind::Sum(sum) => Some(map(sum)?).filter(|new| new != sum),
            Kind::Power { base, exponent } => {
                let (new_base, new_exponent) = (map(base)?, map(exponent)?);
                let is_unchanged = new_base == *base && new_exponent == *exponent;
                if is_unchanged { None } else { Some(rebuild.pow(&new_base, &new_exponent)?) }
            }
            Kind::List(list) => {
                let old = Array::List(list.clone());
                let new = old.map(map)?;
                if new == old { None } else { Some(new.into_argument()?) }
            }
            Kind::Call(call) if !call.hidden_calls().is_empty() => {
                let Some(binding) = call.binding_apart(self.depth())? else { return Ok(None) };
                let operands = binding.operands.iter().map(&mut *map).collect::<std::result::Result<Vec<_>, E>>()?;
                let mapped = super::Binding { body: map(&binding.body)?, operands, ..binding.clone() };
                if mapped.body == binding.body && mapped.operands == binding.operands {
                    None
                } else {
                    Some(mapped.close()?)
                }
            }
            Kind::Call(call) => {
                let arguments = match call.function {
                    Function::Builtin(builtin) if builtin.is_lazy() => {
                        map_lazily(builtin, &call.arguments, rebuild, map)?
                    }
                    _ => call.arguments.iter().map(map).collect::<std::result::Result<_, E>>()?,
                };
                if arguments == call.arguments { None } else { Some(rebuild.call(call.with_arguments(arguments))?) }
            }
        })
    }
}

/// The condition, and the branches that it leaves open.
fn map_lazily<E: Undefined>(
    builtin: Builtin,
    arguments: &[Expr],
    rebuild: &dyn Rebuild,
    map: &mut dyn FnMut(&Expr) -> std::result::Result<Expr, E>,
) -> std::result::Result<Vec<Expr>, E> {
    let mut mapped = vec![map(&arguments[0])?];
    let truth = rebuild.truth(&mapped[0]);
    for (index, branch) in arguments.iter().enumerate().skip(1) {
        mapped.push(match builtin.needs_argument(index, truth) {
            false => Expr::zero(),
            true if branch.is_undefined() => branch.clone(),
            true => match map(branch) {
                Err(error) if truth.is_none() && error.means_no_value() => Expr::undefined(),
                outcome => outcome?,
            },
        });
    }
    Ok(mapped)
}

impl Expr {
    /// Puts a value in place of each atom that has one.
    pub fn with_atoms(&self, values: &[Option<Self>], rebuild: &dyn Rebuild) -> Result<Self> {
        if values.iter().all(Option::is_none) {
            return Ok(self.clone());
        }
        if let (Some(_), [Some(value)]) = (self.as_atom(), values) {
            return Ok(value.clone());
        }
        for (value, (lowest, _)) in values.iter().zip(self.poly().exponent_ranges()) {
            if let Some(divisor) = value
                && lowest < 0
                && !divisor.has_operators()
            {
                rebuild.check_divisor(divisor)?;
            }
        }
        // The right side of a rule is often so short that there is nothing to factor out.
        let value = |(variable, exponent): (u32, i32)| match &values[variable as usize] {
            Some(value) => value.powi(exponent.into()),
            None => Self::atom_power(&self.atoms()[variable as usize], exponent),
        };
        if self.term_count() <= 2 && !self.has_operators() && !values.iter().flatten().any(Self::has_operators) {
            let term = |index| {
                let factors = self.poly().monomial(index).map(|power| value((power.variable, power.exponent)));
                Self::product(&factors.collect::<Result<Vec<_>>>()?)?.scale(&self.coefficient(index))
            };
            return Self::sum(&(0..self.term_count()).map(term).collect::<Result<Vec<_>>>()?);
        }
        let pieces = Pieces::new(self, |powers, slots| {
            for power in powers.iter_mut().filter(|power| values[power.variable as usize].is_some()) {
                slots.push((power.variable, std::mem::take(&mut power.exponent)));
            }
            true
        });
        pieces.assemble(values)
    }

    /// Replaces atoms, all at once and at every depth.
    pub fn replace_atoms(
        &self,
        rebuild: &dyn Rebuild,
        value_of: impl Fn(&Atom) -> Option<Self> + Sync,
    ) -> Result<Self> {
        let visit = |walk: &mut Walk<'_>, atom: &Atom| match value_of(atom) {
            Some(value) => Ok(Some(value)),
            None => walk.descend(atom),
        };
        Walk::rebuilding(rebuild, &visit).expr(self)
    }

    /// Opens every `keep`.
    pub fn expand(&self, rebuild: &dyn Rebuild) -> Result<Self> {
        Walk::rebuilding(rebuild, &|walk, atom| match atom.argument_of(Builtin::Keep) {
            Some(kept) => walk.expr(kept).map(Some),
            None => walk.descend(atom),
        })
        .expr(self)
    }

    /// Every atom at any depth, once, outer ones first.
    pub fn all_atoms(&self) -> Vec<&Atom> {
        let mut atoms: Vec<&Atom> = self.atoms().iter().collect();
        if self.is_plain() {
            return atoms;
        }
        let mut seen: HashSet<&Atom> = atoms.iter().copied().collect();
        let mut next = 0;
        while let Some(&atom) = atoms.get(next) {
            atom.kind().for_each_child(&mut |child| atoms.extend(seen.insert(child).then_some(child)));
            next += 1;
        }
        atoms
    }

    pub fn contains(&self, atom: &Atom) -> bool {
        self.atoms().contains(atom) || (!self.is_plain() && self.all_atoms().contains(&atom))
    }

    pub fn has_units(&self) -> bool {
        self.atoms().iter().any(Atom::is_unit) || (!self.is_plain() && self.all_atoms().into_iter().any(Atom::is_unit))
    }

    /// The symbols and constants at any depth, in order.
    pub fn symbols(&self) -> Vec<&Atom> {
        let mut symbols = self.all_atoms();
        symbols.retain(|atom| atom.as_symbol().is_some());
        symbols.sort();
        symbols
    }
}
