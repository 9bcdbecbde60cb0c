//! Runs a block while compiling, past its errors and around what must wait for the run.

use std::collections::{BTreeSet, HashSet};

use symachin_algebra::expr::Name;
use symachin_kernel::meter;
use symachin_script::analysis::{Names, StatementId, pass_over};
use symachin_script::interpreter::{self, Supervisor};
use symachin_script::runtime::{Export, Output, Runtime};
use symachin_script::syntax::{Statement, StatementKind};
use symachin_script::{Error, ErrorKind};

use crate::block::ParsedBlock;

/// The work that one block may spend: about a second in the unoptimised build that Cargo gives macros.
pub const BUDGET: u64 = 12_000_000;
/// What a statement may spend when the budget is gone, so that small steps are still checked.
const LEAST_BUDGET: u64 = 20_000;

#[derive(Default)]
pub struct Findings {
    pub errors: Vec<Error>,
    /// The statements that are first checked when they run.
    pub pending: HashSet<StatementId>,
    /// With the statement that made each.
    pub exports: Vec<(StatementId, Export)>,
}

struct Checker<'a> {
    names: &'a Names,
    findings: Findings,
    unbudgeted: HashSet<StatementId>,
    budget: u64,
}

pub fn runtime(script_source: &std::sync::Arc<symachin_script::source::Source>) -> Runtime {
    meter::forbid_threads();
    let mut runtime = Runtime::default();
    (runtime.output, runtime.source, runtime.budget) = (Output::Silent, script_source.clone(), BUDGET);
    runtime
}

pub fn mark_rust_value(runtime: &mut Runtime, name: &str) {
    let what = if name.starts_with('{') { "a Rust expression".to_owned() } else { format!("the Rust value `{name}`") };
    runtime.set_input(name, Err(Error::pending(format!("it depends on {what}"))));
}

pub fn check(block: &ParsedBlock) -> Findings {
    let mut runtime = runtime(&block.page.source);
    runtime.provided = block.files.clone();
    block.names.inputs().for_each(|input| mark_rust_value(&mut runtime, &input.label.name));
    let findings = Findings { errors: block.errors.clone(), ..Findings::default() };
    let mut checker =
        Checker { names: &block.names, findings, unbudgeted: unbudgeted(&block.statements), budget: BUDGET };
    for statement in &block.statements {
        _ = interpreter::run_statement(&mut runtime, statement, &mut checker);
    }
    checker.findings
}

fn must_be_settled(statement: &Statement) -> bool {
    statement.is_const || matches!(statement.kind, StatementKind::Export { .. })
}

/// `const assert` and `export`, and all that they depend on.
fn unbudgeted(statements: &[Statement]) -> HashSet<StatementId> {
    fn visit(statements: &[Statement], needed: &mut BTreeSet<Name>, found: &mut HashSet<StatementId>) {
        for statement in statements.iter().rev() {
            if let Some(included) = statement.included() {
                visit(&included.statements, needed, found);
                continue;
            }
            let is_needed = |inner: &Statement| {
                let declares = inner.is_declaration() || matches!(inner.kind, StatementKind::Define { .. });
                must_be_settled(inner)
                    || (declares && !found.is_empty())
                    || inner.assignments().iter().any(|assignment| needed.contains(&assignment.label.name))
            };
            if statement.descendants().any(is_needed) {
                found.insert(StatementId::of(statement));
                needed.extend(
                    statement.descendants().flat_map(Statement::references).map(|reference| reference.label.name),
                );
            }
        }
    }
    let mut found = HashSet::new();
    visit(statements, &mut BTreeSet::new(), &mut found);
    found
}

impl Supervisor for Checker<'_> {
    fn before(&mut self, runtime: &mut Runtime, statement: &Statement) {
        if !runtime.is_in_block() {
            runtime.budget = if self.unbudgeted.contains(&StatementId::of(statement)) {
                u64::MAX
            } else {
                self.budget.max(LEAST_BUDGET)
            };
        }
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        self.budget = self.budget.min(runtime.budget);
        let Err(error) = outcome else {
            if let StatementKind::Export { .. } = statement.kind
                && let Some(export) = runtime.exports.last()
            {
                self.findings.exports.push((StatementId::of(statement), export.clone()));
            }
            return Ok(());
        };
        self.note(runtime, statement, &error);
        pass_over(runtime, self.names, statement, &error);
        // A loop stops when none of its statements can run any more.
        if runtime.is_in_block()
            && (runtime.budget < LEAST_BUDGET / 10
                || runtime.is_blocked()
                || error.kind() == ErrorKind::Limit && !error.is_pending())
        {
            return Err(error);
        }
        Ok(())
    }
}

impl Checker<'_> {
    fn note(&mut self, runtime: &Runtime, statement: &Statement, error: &Error) {
        let error = if error.is_pending() {
            self.findings.pending.extend(statement.descendants().map(StatementId::of));
            let Some(strict) = statement.descendants().find(|inner| must_be_settled(inner)) else { return };
            let what = if strict.is_const { "`const assert` must be checked" } else { "`export` must be computed" };
            let help = if strict.is_const {
                "without `const`, it is checked when it runs"
            } else {
                "make the value a parameter, or use `Expr::compile`"
            };
            Error::new(ErrorKind::Name, format!("{what} while compiling, but {}", error.message()))
                .help(help)
                .at(&runtime.source, strict.span)
        } else if error.is_inherited() {
            return;
        } else {
            error.clone()
        };
        let place = |error: &Error| error.place().map(|place| (place.file().to_owned(), place.span()));
        if !self.findings.errors.iter().any(|known| place(known) == place(&error)) {
            self.findings.errors.push(error);
        }
    }
}
