//! Within one statement, a name means one thing. A value from before a declaration, or from another context,
//! may hold a plain symbol with the name of a unit or an operator, and the two would be printed alike.

use hashbrown::{HashMap, HashSet};
use symachin_algebra::expr::{Array, Atom, Expr, Function, Kind, Name};
use symachin_algebra::shape::Shaped;

use super::Runtime;
use super::complex::PARTS;
use crate::error::{Error, ErrorKind, Result, short};
use crate::value::Rule;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Symbol,
    Unit,
    Complex,
    Operator,
    Function,
    OperatorFunction,
}

/// The names that the running statement has come across.
#[derive(Default)]
pub struct Meeting {
    /// With whether it is the name of a function.
    meanings: HashMap<(Name, bool), Meaning>,
    /// Whether the inherited names of units, and of operators, are among them.
    has_foreign_units: bool,
    has_foreign_operators: bool,
}

impl Meaning {
    fn noun(self) -> &'static str {
        match self {
            Self::Symbol => "a plain symbol",
            Self::Unit => "a unit",
            Self::Complex => "a complex number",
            Self::Operator | Self::OperatorFunction => "an operator",
            Self::Function => "a function that commutes",
        }
    }
}

impl Runtime {
    pub(super) fn names_may_clash(&self) -> bool {
        !self.declarations.names.is_empty()
            || self.inherited.has_special_names()
            || self.declarations.has_had_operator_functions
    }

    pub(super) fn meet(&mut self, value: &Array) -> Result<()> {
        if self.names_may_clash() {
            value.scalars().into_iter().try_for_each(|entry| self.meet_atoms(entry))
        } else {
            Ok(())
        }
    }

    pub(super) fn meet_shaped(&mut self, value: &Array<Shaped>) -> Result<()> {
        if self.names_may_clash() { self.meet(&symachin_algebra::shape::for_dimensions(value)) } else { Ok(()) }
    }

    pub(super) fn meet_rule(&mut self, rule: &Rule) -> Result<()> {
        if self.names_may_clash() { rule.sides().try_for_each(|side| self.meet_atoms(side)) } else { Ok(()) }
    }

    /// A name as it is written, with what it stands for here.
    pub(super) fn meet_name(&mut self, name: &Name, value: &Array) -> Result<()> {
        let Some(expr) = value.as_scalar().filter(|_| self.names_may_clash()) else { return Ok(()) };
        if expr.as_factor().and_then(Atom::as_symbol) != Some(name) {
            self.note(name, if expr.has_imaginary_unit() { Meaning::Complex } else { Meaning::Unit })?;
        }
        self.meet_atoms(expr)
    }

    pub(super) fn meet_function(&mut self, function: &Function) -> Result<()> {
        match function {
            _ if !self.names_may_clash() => Ok(()),
            Function::User(name) => self.note(name, Meaning::Function),
            Function::Operator(name) => self.note(name, Meaning::OperatorFunction),
            Function::Builtin(_) | Function::Binder(_) => Ok(()),
        }
    }

    fn meet_atoms(&mut self, expr: &Expr) -> Result<()> {
        let atoms = expr.all_atoms();
        let mut operators = HashSet::new();
        for atom in &atoms {
            if let Kind::Ordered(letters) = atom.kind() {
                operators.extend(letters.iter().map(|(letter, _)| letter));
                self.meet_foreign_names(Meaning::Operator)?;
            }
        }
        let parts = atoms
            .iter()
            .filter_map(|atom| atom.as_user_call())
            .filter(|call| self.is_complex() && PARTS.contains(&call.name()));
        let complex: HashSet<&Atom> = parts.filter_map(|call| call.arguments.first()?.as_atom()).collect();
        for atom in atoms {
            match atom.kind() {
                Kind::Symbol(name) if complex.contains(atom) => self.note(name, Meaning::Complex)?,
                Kind::Constant(constant) if atom.is_imaginary_unit() => self.note(constant.name(), Meaning::Complex)?,
                Kind::Symbol(name) if operators.contains(atom) => self.note(name, Meaning::Operator)?,
                Kind::Symbol(name) => self.note(name, Meaning::Symbol)?,
                Kind::Unit { name, .. } => self.note(name, Meaning::Unit)?,
                Kind::Call(call) => self.meet_function(&call.function)?,
                _ => {}
            }
            if atom.is_unit() || self.inherited.dimensions.contains_key(atom) {
                self.meet_foreign_names(Meaning::Unit)?;
            }
        }
        Ok(())
    }

    /// Beside one unit from elsewhere, a plain `kilogram` is surely meant to be another.
    fn meet_foreign_names(&mut self, meaning: Meaning) -> Result<()> {
        let (is_done, names) = match meaning {
            Meaning::Unit => (&mut self.meeting.has_foreign_units, self.inherited.units.clone()),
            _ => (&mut self.meeting.has_foreign_operators, self.inherited.operators.clone()),
        };
        if std::mem::replace(is_done, true) {
            Ok(())
        } else {
            names.iter().try_for_each(|name| self.note(name, meaning))
        }
    }

    fn note(&mut self, name: &Name, meaning: Meaning) -> Result<()> {
        let is_function = matches!(meaning, Meaning::Function | Meaning::OperatorFunction);
        let earlier = *self.meeting.meanings.entry((name.clone(), is_function)).or_insert(meaning);
        // A key is a key even where a unit has its name.
        if earlier == meaning || self.declarations.index_sets.values().any(|set| set.keys.contains(name)) {
            return Ok(());
        }
        let message = format!("`{}` means two things here: {} and {}", short(name), earlier.noun(), meaning.noun());
        let declaration = match (earlier, meaning) {
            (Meaning::Unit, _) | (_, Meaning::Unit) => "`import si;` or `unit`",
            (Meaning::Complex, _) | (_, Meaning::Complex) => "`import complex;` or `complex`",
            _ => "`operator`",
        };
        Err(Error::new(ErrorKind::Name, message)
            .help(format!("a block or context needs its own {declaration}, before the name is first used")))
    }
}
