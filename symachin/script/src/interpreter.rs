//! Runs statements by calling the runtime's method for each.

use std::sync::Arc;

use symachin_kernel::stack;

use crate::error::Result;
use crate::runtime::{Event, Runtime};
use crate::source::Source;
use crate::syntax::{Included, Statement, StatementKind};
use crate::token::Comment;

/// Watches a run, and decides what becomes of errors. It sees statements at every depth.
pub trait Supervisor: Send {
    fn before(&mut self, _runtime: &mut Runtime, _statement: &Statement) {}

    fn after(&mut self, _runtime: &mut Runtime, _statement: &Statement, outcome: Result<()>) -> Result<()> {
        outcome
    }

    /// The comments after the last statement of a script.
    fn closing_comments(&mut self, _runtime: &Runtime, _comments: Vec<(Comment, crate::source::Span)>) {}
}

/// Stops at the first error.
pub struct Strict;

impl Supervisor for Strict {}

/// Each statement runs as soon as it is read, so what a script prints before a mistake is kept.
pub fn run(runtime: &mut Runtime, source: &Arc<Source>, supervisor: &mut dyn Supervisor) -> Result<()> {
    within(runtime, source, |runtime| {
        let mut parser = runtime.parser(source);
        while let Some(statement) = parser.next_statement()? {
            run_statement(runtime, &statement, supervisor)?;
            parser.notations.adopt(&runtime.notations(), "");
        }
        supervisor.closing_comments(runtime, parser.take_comments());
        Ok(())
    })
}

fn within(
    runtime: &mut Runtime,
    source: &Arc<Source>,
    work: impl FnOnce(&mut Runtime) -> Result<()> + Send,
) -> Result<()> {
    let outer = std::mem::replace(&mut runtime.source, source.clone());
    let outcome = stack::deeper(|| work(runtime));
    runtime.source = outer;
    outcome
}

pub fn run_statement(runtime: &mut Runtime, statement: &Statement, supervisor: &mut dyn Supervisor) -> Result<()> {
    if statement.is_assertion() && runtime.skips_asserts() {
        return Ok(());
    }
    if runtime.debugger.is_some() {
        let event =
            if matches!(statement.kind, StatementKind::Breakpoint) { Event::Breakpoint } else { Event::Statement };
        let place = runtime.source.place(statement.span);
        runtime.at(statement.span).reached(event, place, None)?;
    }
    supervisor.before(runtime, statement);
    let outcome = execute(runtime.at(statement.span), statement, supervisor);
    supervisor.after(runtime, statement, outcome)
}

fn execute(runtime: &mut Runtime, statement: &Statement, supervisor: &mut dyn Supervisor) -> Result<()> {
    use StatementKind as Kind;
    match &statement.kind {
        Kind::Assign { label, value } => runtime.assign(label, value),
        Kind::Define { label, replacements } => runtime.define(label, replacements),
        Kind::Apply { label, rule, manner, to } => runtime.apply(label, rule, *manner, to),
        Kind::Replace { label, replacement, within } => runtime.replace(label, replacement, within),
        Kind::Rewrite { label, value, stages, reports } => {
            runtime.rewrite(label, value, &stages.iter().map(Vec::as_slice).collect::<Vec<_>>(), reports)
        }
        Kind::Group { label, value, cases } => runtime.group(label.as_ref(), value, cases),
        Kind::Assert { sides, facts, message } => runtime.assert_or_say(sides, facts, message.as_ref()),
        Kind::Return { value } => runtime.return_value(value),
        Kind::Breakpoint => Ok(()),
        Kind::Notation { name, fixity } => runtime.notation(name, *fixity),
        Kind::ImportFile { path, alias, .. } => runtime.import_file(path, alias),
        Kind::DeclareType { subjects, scheme } => runtime.declare_type(subjects, scheme),
        Kind::NameType { name, scheme } => runtime.name_type(name, scheme),
        Kind::ShowType { subject } => runtime.show_type(subject),
        Kind::Plot { curves, variable, from, to } => runtime.plot(curves, variable, from, to),
        Kind::Try { body, handler } => {
            runtime.enter();
            match finish_block(runtime, body, &mut Trying(supervisor)) {
                Err(error) if error.can_be_caught() => runtime.handling(&error, |runtime| {
                    runtime.enter();
                    finish_block(runtime, handler, supervisor)
                }),
                outcome => outcome,
            }
        }
        Kind::Assume { conditions } => runtime.assume(conditions),
        Kind::Integers { symbols } => runtime.assume_integers(symbols),
        Kind::Complex { symbols } => runtime.declare_complex(symbols),
        Kind::Forget { symbols } => runtime.forget(symbols),
        Kind::Eval { label, value, digits, unit, settings, expectation } => {
            runtime.eval(label.as_ref(), value, [digits.as_ref(), unit.as_ref()], settings, expectation.as_ref())
        }
        Kind::Print { items } => runtime.print(items),
        Kind::Printf { value } => runtime.printf(value),
        Kind::Printn { value } => runtime.printn(value),
        Kind::Latex { value } => runtime.latex(value),
        Kind::Function { name, parameters, held, body } => {
            runtime.function(name, parameters, held, body, &statement.docs())
        }
        Kind::Clear { names, rules } => runtime.clear(names, rules),
        Kind::Export { name, precision, parameters, value } => {
            runtime.export(name, *precision, parameters, value, &statement.docs())
        }
        Kind::Use { rules } => runtime.use_rules(rules),
        Kind::Operators { operators } => runtime.operators(operators),
        Kind::Import { library } => runtime.import(library),
        Kind::Unit { name, shown, value } => runtime.unit(name, shown.as_ref(), value.as_ref()),
        Kind::Declare { symbols, unit } => runtime.declare(symbols, unit),
        Kind::Index { name, keys } => runtime.index(name, keys),
        Kind::Matrix { label, axes, units, entries } => runtime.matrix(label, axes, units.as_ref(), entries),
        Kind::Broken { error, .. } => Err(error.clone()),
        Kind::Include { loaded: Some(Included { source, statements }), .. } => within(runtime, source, |runtime| {
            statements.iter().try_for_each(|statement| run_statement(runtime, statement, supervisor))
        }),
        Kind::Include { path, loaded: None } => {
            runtime.load(path, "`include`").and_then(|source| run(runtime, &source, supervisor))
        }
        Kind::For { variable, sequence, body } => runtime.items(sequence)?.try_for_each(|item| {
            runtime.enter_with(&variable.name, item);
            finish_block(runtime, body, supervisor)
        }),
        Kind::While { condition, body } => {
            let mut turns = 0;
            while runtime.at(statement.span).goes_on(condition, turns)? {
                runtime.enter();
                finish_block(runtime, body, supervisor)?;
                turns += 1;
            }
            Ok(())
        }
        Kind::If { condition, then, otherwise } => {
            let body = if runtime.condition(condition)? { then } else { otherwise };
            runtime.enter();
            finish_block(runtime, body, supervisor)
        }
    }
}

/// Within a `try`, a failure is no one else's concern.
struct Trying<'a>(&'a mut dyn Supervisor);

impl Supervisor for Trying<'_> {
    fn before(&mut self, runtime: &mut Runtime, statement: &Statement) {
        self.0.before(runtime, statement);
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<()>) -> Result<()> {
        outcome.and_then(|()| self.0.after(runtime, statement, Ok(())))
    }
}

fn finish_block(runtime: &mut Runtime, body: &[Statement], supervisor: &mut dyn Supervisor) -> Result<()> {
    let outcome = stack::deeper(|| body.iter().try_for_each(|statement| run_statement(runtime, statement, supervisor)));
    runtime.leave();
    outcome
}
