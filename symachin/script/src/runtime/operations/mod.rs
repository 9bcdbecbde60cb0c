//! The built-ins that act on whole expressions and lists, rather than on numbers.
//! Each is an ordinary function in the file of its subject, and one line of `table`.

mod algebra;
mod analysis;
mod calculus;
mod conditionals;
mod elementary;
mod equations;
mod invocation;
mod lists;
mod matrices;
mod polynomials;
mod predicates;
mod programs;
mod table;
mod units;

use std::ops::RangeInclusive;

use invocation::Invocation;
use symachin_algebra::expr::Builtin;

use super::Runtime;
use crate::error::Result;
use crate::syntax::Node;
use crate::value::{Scope, Value};

pub struct Operation {
    pub name: &'static str,
    parameters: &'static [Parameter],
    pub summary: &'static str,
    run: fn(&mut Invocation<'_>) -> Result<Value>,
}

struct Parameter {
    name: &'static str,
    passing: Passing,
    count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passing {
    /// Before the operation begins, and rewritten with the rules that are on.
    Evaluated,
    /// The same, but it keeps its shape, and need not have been multiplied out.
    Shaped,
    /// As `Shaped`, but a wildcard that holds a tree is not released.
    Whole,
    /// The operation evaluates it if and when it likes.
    Held,
}

/// How many arguments a parameter takes. Only the last ones may take other than one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    One,
    AtMostOne,
    /// One if the parameter before it has one, and else none.
    AsBefore,
    AtLeastOne,
}

impl Operation {
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|operation| operation.name == name)
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        table::OPERATIONS.iter().chain(table::LATER_OPERATIONS)
    }

    pub fn is_of_first_release(name: &str) -> bool {
        table::OPERATIONS.iter().any(|operation| operation.name == name)
    }

    /// For a built-in function that does not always need all its arguments, the operation that evaluates it.
    pub fn lazy_form_of(builtin: Builtin) -> Option<&'static Self> {
        table::LAZY_FORMS.iter().find(|operation| operation.name == builtin.row().name)
    }

    pub fn arity(&self) -> RangeInclusive<usize> {
        let all = self.parameters.len();
        match self.parameters.last().map_or(Count::One, |last| last.count) {
            Count::One => all..=all,
            Count::AtMostOne | Count::AsBefore => {
                self.parameters.iter().filter(|own| own.count == Count::One).count()..=all
            }
            Count::AtLeastOne => all..=usize::MAX,
        }
    }

    /// Whether so many arguments would leave a group of them unfinished.
    pub fn stops_short_at(&self, arguments: usize) -> bool {
        self.parameters.get(arguments).is_some_and(|next| next.count == Count::AsBefore)
    }

    /// As the manual writes it: `E, x, [n]`.
    pub fn parameter_list(&self) -> String {
        let written = |Parameter { name, count, .. }: &Parameter| match count {
            Count::One => (*name).to_owned(),
            Count::AtMostOne => format!("[{name}]"),
            Count::AsBefore => format!("+{name}]"),
            Count::AtLeastOne => format!("{name}, ..."),
        };
        self.parameters.iter().map(written).collect::<Vec<_>>().join(", ").replace("], +", ", ")
    }

    fn passing(&self, argument: usize) -> Passing {
        self.parameters[argument.min(self.parameters.len() - 1)].passing
    }
}

impl Runtime {
    /// The number of arguments must be right.
    pub(super) fn invoke(
        &mut self,
        operation: &Operation,
        written: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        self.apart_from_domain(|runtime| runtime.run_operation(operation, written, node, scope))
    }

    fn run_operation(
        &mut self,
        operation: &Operation,
        written: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        let mut arguments = Vec::with_capacity(written.len());
        for (index, argument) in written.iter().enumerate() {
            arguments.push(match operation.passing(index) {
                Passing::Evaluated => Some(self.value(argument, scope)?.into()),
                Passing::Shaped => Some(self.shaped_value(argument, scope)?.into()),
                Passing::Whole => Some(self.whole_value(argument, scope)?.into()),
                Passing::Held => None,
            });
            if let (Passing::Evaluated | Passing::Shaped, Some(Some(Value::Expr(value)))) =
                (operation.passing(index), arguments.last())
                && let Err(error) = super::held::refuse_objects([value.shaped()])
                && !table::TAKE_OBJECTS.contains(&operation.name)
            {
                return Err(error.at(scope.source, argument.span));
            }
        }
        let mut call = Invocation { runtime: self, scope, node, name: operation.name, written, arguments: &arguments };
        let result = (operation.run)(&mut call)?;
        if let Some(expr) = result.as_expr().filter(|_| self.has_units()) {
            self.check_value(&expr.for_dimensions(), self.place(node, scope))?;
        }
        Ok(result)
    }
}
