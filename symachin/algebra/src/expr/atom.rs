//! The factors of terms. Atoms are interned: equal ones share an address, for as long as any is in use.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use hashbrown::{DefaultHashBuilder, HashTable};
use symachin_kernel::{meter, stack};

use super::{Builtin, Call, Constant, Expr, Function, Limit, List, Name, Ordered, Result};

#[derive(Clone)]
pub struct Atom(Arc<Interned>);

/// The order of the variants is the order of factors in a term, except that constants stand among the symbols.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Object(super::Object),
    Symbol(Name),
    Constant(Constant),
    /// `?x` in a pattern; also a placeholder that no symbol can clash with.
    Wildcard(Name),
    /// An exponent that is not a whole number. A term has one power of each base, to the exponent 1.
    Power {
        base: Expr,
        exponent: Expr,
    },
    Call(Call),
    /// A denominator: it has only negative exponents, coprime integer coefficients and a positive first term.
    Sum(Expr),
    /// A list as the argument of a function.
    List(List),
    /// A base unit, which is positive.
    Unit {
        name: Name,
        shown: Name,
    },
    /// Symbols and calls that do not commute, with their exponents. A term has at most one, to the exponent 1.
    Ordered(Vec<(Atom, i32)>),
}

struct Interned {
    kind: Kind,
    hash: u64,
    depth: u32,
    is_constant: bool,
}

struct Interner {
    table: HashTable<(u64, Weak<Interned>)>,
    /// The size at which entries of dropped atoms are next swept out.
    sweep_at: usize,
}

static HASHER: LazyLock<DefaultHashBuilder> = LazyLock::new(DefaultHashBuilder::default);
static INTERNER: Mutex<Interner> = Mutex::new(Interner { table: HashTable::new(), sweep_at: 1024 });

/// Shallow atoms need no care for the stack.
const SHALLOW: u32 = 16;

impl Atom {
    /// The symbol or constant of this name.
    pub fn symbol(name: &str) -> Self {
        Self::named(Constant::named(name).map_or_else(|| Kind::Symbol(name.into()), Kind::Constant))
    }

    /// An atom with nothing inside it.
    pub fn named(kind: Kind) -> Self {
        let is_constant = matches!(kind, Kind::Unit { .. } | Kind::Constant(_));
        Self::intern(kind, 0, is_constant)
    }

    /// The caller sees to it that `kind` is in normal form.
    pub(crate) fn new(kind: Kind) -> Result<Self> {
        let mut depth = 0;
        let mut is_constant = match &kind {
            Kind::Power { .. } | Kind::Sum(_) | Kind::Call(Call { function: Function::Builtin(_), .. }) => true,
            Kind::Call(Call { function: Function::Binder(binder), .. }) => binder.is_algebraic(),
            _ => false,
        };
        kind.for_each_child(&mut |child| {
            depth = depth.max(child.depth() + 1);
            is_constant &= child.is_constant();
        });
        meter::check(Limit::Nesting, depth.into())?;
        Ok(Self::intern(kind, depth, is_constant))
    }

    fn intern(kind: Kind, depth: u32, is_constant: bool) -> Self {
        let hash = HASHER.hash_one(&kind);
        let mut interner = INTERNER.lock().unwrap_or_else(PoisonError::into_inner);
        let mut alike =
            interner.table.iter_hash(hash).filter(|entry| entry.0 == hash).filter_map(|entry| entry.1.upgrade());
        if let Some(node) = alike.find(|node| node.kind == kind) {
            return Self(node);
        }
        if interner.table.len() >= interner.sweep_at {
            interner.table.retain(|entry| entry.1.strong_count() > 0);
            interner.sweep_at = 1024 + 2 * interner.table.len();
        }
        let node = Arc::new(Interned { kind, hash, depth, is_constant });
        interner.table.insert_unique(hash, (hash, Arc::downgrade(&node)), |entry| entry.0);
        Self(node)
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The levels of atoms inside this one.
    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Whether it is made of numbers, units, constants and built-in functions alone.
    pub fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    /// A constant counts, since a script may vary it or give it another value, as it may a symbol.
    pub fn as_symbol(&self) -> Option<&Name> {
        match self.kind() {
            Kind::Symbol(name) => Some(name),
            Kind::Constant(constant) => Some(constant.name()),
            _ => None,
        }
    }

    pub fn as_call(&self) -> Option<&Call> {
        match self.kind() {
            Kind::Call(call) => Some(call),
            _ => None,
        }
    }

    pub fn as_builtin(&self) -> Option<(Builtin, &[Expr])> {
        match self.as_call()? {
            Call { function: Function::Builtin(builtin), arguments, .. } => Some((*builtin, arguments)),
            _ => None,
        }
    }

    /// The first argument, if this is a call of `builtin`.
    pub fn argument_of(&self, builtin: Builtin) -> Option<&Expr> {
        let (own, arguments) = self.as_builtin()?;
        (own == builtin).then(|| &arguments[0])
    }

    pub fn as_user_call(&self) -> Option<&Call> {
        self.as_call().filter(|call| matches!(call.function, Function::User(_)))
    }

    pub fn as_constant(&self) -> Option<Constant> {
        match self.kind() {
            Kind::Constant(constant) => Some(*constant),
            _ => None,
        }
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.kind(), Kind::Unit { .. })
    }

    pub fn is_ordered(&self) -> bool {
        matches!(self.kind(), Kind::Ordered(_))
    }

    /// Whether this is a symbol, constant, wildcard or unit.
    pub fn is_name(&self) -> bool {
        matches!(self.kind(), Kind::Symbol(_) | Kind::Constant(_) | Kind::Wildcard(_) | Kind::Unit { .. })
    }

    /// Calls `work`, which recurses into this atom.
    pub fn within<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        if self.depth() < SHALLOW { work() } else { stack::deeper(work) }
    }
}

impl Kind {
    pub(crate) fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom)) {
        let mut visit_expr = |expr: &'a Expr| expr.atoms().iter().for_each(&mut *visit);
        match self {
            Self::Object(_) | Self::Symbol(_) | Self::Constant(_) | Self::Wildcard(_) | Self::Unit { .. } => {}
            Self::Power { base, exponent } => [base, exponent].into_iter().for_each(visit_expr),
            Self::Call(call) => call.arguments.iter().for_each(visit_expr),
            Self::Sum(sum) => visit_expr(sum),
            Self::List(list) => list.scalars().into_iter().for_each(visit_expr),
            Self::Ordered(factors) => factors.iter().for_each(|factor| visit(&factor.0)),
        }
    }
}

impl Drop for Interned {
    fn drop(&mut self) {
        if self.depth >= 16 * SHALLOW {
            let kind = std::mem::replace(&mut self.kind, Kind::Ordered(Vec::new()));
            stack::deeper(|| drop(kind));
        }
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// By structure, never by when an atom was first seen.
impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.kind(), other.kind()) {
            _ if self == other => Ordering::Equal,
            (Kind::Ordered(a), Kind::Ordered(b)) => compare_ordered(a, b),
            (Kind::Constant(a), Kind::Symbol(b)) => a.name().cmp(b),
            (Kind::Symbol(a), Kind::Constant(b)) => a.cmp(b.name()),
            (a, b) => self.within(|| a.cmp(b)),
        }
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Letter by letter, as in a dictionary: `p*p`, `p*q`, `q*p`, `q*q`.
fn compare_ordered(a: &Ordered, b: &Ordered) -> Ordering {
    let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[shared..], &b[shared..]);
    // Where both go on with one operator, the shorter run of it is shared too.
    let shared_run = match (a.first(), b.first()) {
        (Some((x, x_count)), Some((y, y_count))) if x == y => *x_count.min(y_count),
        _ => 0,
    };
    letter_after(a, shared_run).cmp(&letter_after(b, shared_run))
}

/// The operator that follows so many of the first.
fn letter_after(ordered: &Ordered, skipped: i32) -> Option<&Atom> {
    match ordered {
        [(first, count), ..] if *count > skipped => Some(first),
        [_, (second, _), ..] => Some(second),
        _ => None,
    }
}
