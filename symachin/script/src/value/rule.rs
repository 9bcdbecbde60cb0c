//! A rule: its replacements, in the order in which they are tried.

use std::fmt;
use std::sync::Arc;

use symachin_algebra::expr::{Atom, Call, Expr, Function, Kind, Name};
use symachin_algebra::pattern::{self, Divisor, Pattern, PatternIndex, Reach, Substitution};

use super::{Closure, Declarations, Heritage};
use crate::error::{Error, ErrorKind, Result};
use crate::source::Place;
use crate::syntax::Node;

pub const DEFAULT_PRIORITY: i64 = 100;

/// One or more replacements, as `define` makes them. It is cheap to clone.
///
/// ```
/// use symachin::{Rule, expr};
///
/// let swap: Rule = "a -> b; b -> a;".parse()?;
/// assert_eq!(expr!(a - 2*b).apply(&swap)?, expr!(b - 2*a));
/// # Ok::<(), symachin::Error>(())
/// ```
#[derive(Clone)]
pub struct Rule {
    pub(crate) table: Arc<Replacements>,
    pub(crate) heritage: Option<Arc<Heritage>>,
}

pub(crate) struct Replacements {
    /// In the order in which they are tried.
    pub list: Vec<Arc<CompiledReplacement>>,
    pub index: PatternIndex,
    /// The kernel's fast path, if no replacement needs more.
    pub plain: Option<Substitution>,
    /// For each, whether it matches a lone atom that no earlier replacement could want as part of a term.
    pub is_atomic: Vec<bool>,
    pub has_sums: bool,
    /// The replacements whose left side is one power, or one call of an unknown function.
    /// They reach its powers or its derivatives too.
    pub far_reaching: Vec<usize>,
}

pub struct CompiledReplacement {
    pub priority: i64,
    pub pattern: Pattern,
    pub right: Right,
    pub place: Option<Place>,
    /// The left side, for held trees.
    pub tree: Option<super::tree::Tree>,
    /// As it was written. Without it, the values of both sides are shown.
    pub text: Option<String>,
}

pub enum Right {
    Value(Expr),
    Template(Box<Template>),
}

/// A right side and a guard that are evaluated after the match.
pub struct Template {
    pub wildcards: Vec<Name>,
    pub value: Arc<Node>,
    pub guard: Option<Arc<Node>>,
    pub closure: Closure,
    pub declarations: Arc<Declarations>,
}

/// What a factor of a pattern can match: calls of one function, one atom, or anything.
#[derive(PartialEq, Eq, Hash)]
enum Head {
    Function(Name),
    Atom(Atom),
    Anything,
}

impl CompiledReplacement {
    fn heads(&self) -> Vec<Head> {
        let head = |atom: &Atom| match atom.base_and_exponent().0.as_atom().map(|base| (base, base.kind())) {
            Some((_, Kind::Call(call))) if pattern::OpenCall::of(call).is_none() => Head::Function(call.name().into()),
            Some((base, Kind::Symbol(_) | Kind::Constant(_) | Kind::Unit { .. })) => Head::Atom(base.clone()),
            _ => Head::Anything,
        };
        let of_atom = |atom: &Atom| match atom.kind() {
            Kind::Ordered(word) => word.iter().map(|letter| head(&letter.0)).collect(),
            _ => vec![head(atom)],
        };
        self.pattern.expr().atoms().iter().flat_map(of_atom).collect()
    }

    fn reaches_far(&self) -> bool {
        let Some(left) = self.pattern.expr().as_factor() else { return false };
        match left.as_call().filter(|call| pattern::OpenCall::of(call).is_none()) {
            Some(Call { function: Function::User(_) | Function::Operator(_), orders, .. }) => orders.is_empty(),
            _ => pattern::is_power(left) && !self.pattern.has_wildcards(),
        }
    }

    fn as_plain(&self) -> Option<(Divisor, Expr)> {
        let (Right::Value(right), left) = (&self.right, self.pattern.expr()) else { return None };
        Some((Divisor::new(left).ok().filter(|_| !left.has_operators())?, right.clone()))
    }

    pub fn locate(&self, error: Error) -> Error {
        self.place.iter().fold(error, |error, place| error.at(&place.source, place.span))
    }
}

impl Rule {
    fn of(mut list: Vec<Arc<CompiledReplacement>>) -> Self {
        list.sort_by_key(|replacement| replacement.priority);
        let (mut index, mut plain) = (PatternIndex::default(), Some(Substitution::default()));
        let (mut wanted, mut is_atomic) = (hashbrown::HashSet::new(), Vec::new());
        for replacement in &list {
            index.push(&replacement.pattern);
            plain = plain.zip(replacement.as_plain()).map(|(mut plain, (left, right))| {
                plain.push(left, right);
                plain
            });
            let heads = replacement.heads();
            let is_wanted = |head: &Head| {
                wanted.contains(head)
                    || wanted.contains(&Head::Anything)
                    || (*head == Head::Anything && !wanted.is_empty())
            };
            is_atomic.push(replacement.pattern.reach() == Reach::Atom && !heads.iter().any(is_wanted));
            if is_atomic.last() == Some(&false) {
                wanted.extend(heads);
            }
        }
        let has_sums = list.iter().any(|replacement| replacement.pattern.reach() == Reach::Sum);
        let far_reaching = (0..list.len()).filter(|&number| list[number].reaches_far()).collect();
        Self { table: Arc::new(Replacements { list, index, plain, is_atomic, has_sums, far_reaching }), heritage: None }
    }

    /// The replacements of all, by their precedence and then in the order given.
    pub(crate) fn merged<'a>(rules: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of(rules.into_iter().flat_map(|rule| rule.table.list.iter().cloned()).collect())
    }

    /// `None` if no replacement is left.
    pub(crate) fn without(&self, is_dropped: impl Fn(&Arc<CompiledReplacement>) -> bool) -> Option<Self> {
        let left = Vec::from_iter(self.table.list.iter().filter(|own| !is_dropped(own)).cloned());
        (!left.is_empty()).then(|| Self::of(left))
    }

    /// As a value among expressions.
    pub(crate) fn into_expr(self) -> Expr {
        use symachin_algebra::expr::{Class, Object};
        Object {
            class: Class::Rule,
            text: self.to_string().as_str().into(),
            identity: super::declarations::new_identity(),
            content: Arc::new(self),
        }
        .into()
    }

    /// Refuses two replacements without guards for one left side.
    pub(crate) fn checked(list: Vec<CompiledReplacement>) -> Result<Self> {
        let mut seen = std::collections::HashMap::new();
        for replacement in
            list.iter().filter(|own| !matches!(&own.right, Right::Template(template) if template.guard.is_some()))
        {
            if let Some(first) = seen.insert(replacement.pattern.expr(), &replacement.place) {
                let text = replacement.to_string();
                let left = crate::error::short(text.split(" -> ").next().unwrap_or_default());
                let error =
                    replacement.locate(Error::new(ErrorKind::Name, format!("the left side `{left}` is given twice")));
                let is_elsewhere =
                    |place: &&Place| replacement.place.as_ref().is_some_and(|own| own.span != place.span);
                return Err(first
                    .iter()
                    .filter(is_elsewhere)
                    .fold(error, |error, place| error.related(place.clone(), "the first is here")));
            }
        }
        Ok(Self::of(list.into_iter().map(Arc::new).collect()))
    }

    pub(crate) fn of_values(pairs: impl Iterator<Item = (Expr, Expr)>, place: Option<&Place>) -> Result<Self> {
        let replacement = |(left, right)| {
            Ok(CompiledReplacement {
                priority: DEFAULT_PRIORITY,
                pattern: Pattern::new(left, 0)?,
                right: Right::Value(right),
                place: place.cloned(),
                tree: None,
                text: None,
            })
        };
        Self::checked(pairs.map(replacement).collect::<Result<_>>()?)
    }

    /// The sides that are known before a match.
    pub(crate) fn sides(&self) -> impl Iterator<Item = &Expr> {
        self.table.list.iter().flat_map(|replacement| {
            let right = if let Right::Value(value) = &replacement.right { Some(value) } else { None };
            [replacement.pattern.expr()].into_iter().chain(right)
        })
    }

    pub(crate) fn is_all_atomic(&self) -> bool {
        !self.table.is_atomic.contains(&false)
    }
}

impl fmt::Display for CompiledReplacement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.text, &self.right) {
            (None, Right::Value(right)) => write!(f, "{} -> {right}", self.pattern.expr()),
            (text, _) => f.write_str(text.as_deref().unwrap_or_default()),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("define ")?;
        self.table.list.iter().try_for_each(|replacement| write!(f, "{replacement}; "))?;
        f.write_str("end")
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
