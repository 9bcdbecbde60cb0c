//! Loops and branches. The caller runs the statements within them.

use symachin_algebra::expr::{Array, Expr, Name, Rebuild};
use symachin_algebra::print::Brief;
use symachin_algebra::prove::Checked;
use symachin_algebra::shape::Shaped;
use symachin_kernel::meter;

use super::{Runtime, limits};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Node, Range, Sequence};
use crate::value::{Local, Scope};

/// One run through a block.
pub struct Frame {
    /// The labels that were first assigned in it, and end with it.
    pub labels: Vec<Name>,
    variables: usize,
}

/// What a `for` runs over. A range takes no memory.
pub enum Items {
    List(std::vec::IntoIter<Array<Shaped>>),
    Range(std::ops::RangeInclusive<i64>),
}

impl Default for Items {
    fn default() -> Self {
        Self::List(Default::default())
    }
}

impl Iterator for Items {
    type Item = Array<Shaped>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::List(items) => items.next(),
            Self::Range(numbers) => numbers.next().map(|number| Shaped::from(Expr::from(number)).into()),
        }
    }
}

impl Runtime {
    pub fn items(&mut self, sequence: &Sequence) -> Result<Items> {
        self.statement(|runtime, scope| runtime.sequence(sequence, scope))
    }

    /// The condition of an `if`.
    pub fn condition(&mut self, condition: &Node) -> Result<bool> {
        self.statement(|runtime, scope| runtime.decide(condition, scope))
    }

    /// The condition of a `while` that has made this many turns.
    pub fn goes_on(&mut self, condition: &Node, turns: u64) -> Result<bool> {
        self.statement(|runtime, scope| {
            Ok(runtime.decide(condition, scope)? && runtime.allow_turns(turns + 1).map(|()| true)?)
        })
    }

    /// Whether the body of a loop or a branch is running.
    pub fn is_in_block(&self) -> bool {
        !self.frames.is_empty()
    }

    pub fn enter(&mut self) {
        self.frames.push(Frame { labels: Vec::new(), variables: self.variables.len() });
    }

    pub fn enter_with(&mut self, variable: &str, value: Array<Shaped>) {
        self.enter();
        self.variables.push(Local::new(&variable.into(), value));
    }

    pub fn leave(&mut self) {
        if let Some(frame) = self.frames.pop() {
            frame.labels.iter().for_each(|label| _ = self.labels.remove(label));
            self.variables.truncate(frame.variables);
        }
    }

    pub(super) fn allow_turns(&self, turns: u64) -> Result<()> {
        if turns > self.options.limits.turns {
            return Err(limits::exceeded("this takes too many turns", "turns", self.options.limits.turns));
        }
        Ok(())
    }

    pub(super) fn sequence(&mut self, sequence: &Sequence, scope: &Scope<'_>) -> Result<Items> {
        let (from, range, to) = match sequence {
            Sequence::Range(from, range, to) => (from, range, to),
            Sequence::List(node) => {
                let list = self.value_with_shape(node, scope)?;
                let entries = list.entries("`for`").map_err(|error| Error::from(error).at(scope.source, node.span))?;
                let items = entries.items().to_vec();
                return Ok(Items::List(items.into_iter()));
            }
        };
        let mut bound = |node: &Node| {
            let value = self.scalar(node, scope, "a range")?;
            let message = || format!("a range needs whole numbers, found `{}`", value.brief());
            value.as_integer().ok_or_else(|| Error::new(ErrorKind::Math, message()).at(scope.source, node.span))
        };
        let (first, last) = (bound(from)?, bound(to)? - i64::from(*range == Range::Until));
        let turns = if last < first { 0 } else { last.abs_diff(first).saturating_add(1) };
        self.allow_turns(turns).map_err(|error| error.at(scope.source, from.span.to(to.span)))?;
        meter::spend(turns.saturating_mul(20))?;
        Ok(Items::Range(first..=last))
    }

    pub(super) fn decide(&mut self, condition: &Node, scope: &Scope<'_>) -> Result<bool> {
        let value = self.scalar(condition, scope, "a condition")?;
        Checked.truth(&value).ok_or_else(|| {
            Error::new(ErrorKind::Math, format!("the condition stays undecided: `{}`", value.brief()))
                .help("`same(a, b)` compares expressions as they stand, and `ifelse` keeps a condition for later")
                .at(scope.source, condition.span)
        })
    }
}
