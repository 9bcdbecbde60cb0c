//! The state of a running script, with one method for each statement.
//! The interpreter calls these methods, and the macro writes calls of them.

mod assertion;
mod calls;
mod complex;
mod control;
mod debugging;
mod declarations;
mod eval;
mod evaluate;
mod expectation;
mod export;
mod facts;
mod functions;
mod group;
mod held;
mod heritage;
mod import;
mod index_sets;
mod labels;
pub(crate) mod limits;
mod meeting;

mod modules;
mod operations;
mod plot;
mod printing;
mod product;
mod rules;
mod types;
mod units;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};
use operations::Operation;
use rules::Rewriter;
use symachin_algebra::code::Native;
use symachin_algebra::expr::{Array, Name};
use symachin_algebra::facts::Facts;
use symachin_algebra::print::Looks;
use symachin_algebra::prove::Domain;
use symachin_algebra::shape::Shaping;
use symachin_kernel::meter::{Deadline, Meter, Watch};
use symachin_kernel::{meter, stack};

use crate::error::{Error, Result};
use crate::source::{Place, Source, Span};
use crate::value::{Binding, Declarations, Heritage, Local, Scope, Wildcards};

pub use calls::{FunctionHelp, built_in_functions};
pub use debugging::{Debugger, Event, Stop};
pub use export::Export;
pub use import::LIBRARIES;
pub use modules::Provided;

pub use limits::Limits;
pub use printing::Output;

#[derive(Clone)]
pub struct Options {
    pub limits: Limits,
    /// `apply` and `replace` act as `linearly` does.
    pub linear_apply: bool,
    pub allows_include: bool,
    /// For imported files whose asserts have been checked before.
    pub trusts_modules: bool,
    /// Whether calls in definitions have been checked before, when the whole text was known.
    pub trusts_calls: bool,
    /// Whether plots are kept in `plots`, rather than drawn as text.
    pub keeps_plots: bool,
    /// At the prompt, where `$_` is the last result, and a second try at an `export` replaces the first.
    pub is_interactive: bool,
    /// Stops the statement that is running when it is set.
    pub interrupt: Option<Arc<AtomicBool>>,
}

pub struct Runtime {
    pub options: Options,
    pub output: Output,
    /// The work that statements may still spend; `u64::MAX` is no limit.
    pub budget: u64,
    pub warnings: Vec<Error>,
    pub exports: Vec<Export>,
    /// The paths at which files to include were looked for.
    pub files: Vec<std::path::PathBuf>,
    /// The script, and the statement in it, that errors are reported in.
    pub source: Arc<Source>,
    pub(crate) span: Span,
    /// Files that are not looked for, since they have been read already.
    pub provided: Vec<Provided>,
    pub debugger: Option<Box<dyn Debugger>>,
    pub plots: Vec<crate::picture::Plot>,
    modules: modules::Modules,

    labels: HashMap<Name, Binding>,
    /// The Rust values of a macro, which stand behind the labels.
    inputs: HashMap<Name, Binding>,
    frames: Vec<control::Frame>,
    /// The variables of the loops that are running.
    variables: Vec<Local>,
    pub(crate) declarations: Arc<Declarations>,
    pub(crate) natives: HashMap<Name, Native>,
    /// The rules that every expression is rewritten with.
    rewriter: Option<Box<Rewriter>>,
    units: Option<units::Units>,
    calls: calls::Calls,
    symbols: HashMap<Name, Array>,
    /// The libraries that have been imported.
    imported: Vec<Name>,
    /// Why no statement can be run: one that later ones may depend on was not.
    blocked: Option<Error>,
    /// Whether a statement was passed over, so that less is known of dimensions than should be.
    has_gaps: bool,
    /// What values from elsewhere have brought.
    inherited: Heritage,
    meeting: meeting::Meeting,
    /// While a side of an `assert` is evaluated: where it has a value.
    domain: Option<Domain>,
    facts: Arc<Facts>,
    shaping: Shaping,
    /// Where the labels were assigned whose normal forms have been put off.
    put_off: HashMap<Name, Place>,
    looks: Looks,
    /// The warnings that have been given, each with its place.
    warned: HashSet<String>,
    deadline: Option<Deadline>,
    watch: Watch,
}

impl Default for Runtime {
    fn default() -> Self {
        Self {
            options: Options {
                limits: Limits::default(),
                linear_apply: false,
                allows_include: true,
                trusts_modules: false,
                trusts_calls: false,
                keeps_plots: false,
                is_interactive: false,
                interrupt: None,
            },
            output: Output::Print,
            budget: u64::MAX,
            warnings: Vec::new(),
            exports: Vec::new(),
            files: Vec::new(),
            source: Arc::new(Source::new("", "")),
            span: Span::default(),
            provided: Vec::new(),
            debugger: None,
            plots: Vec::new(),
            modules: modules::Modules::default(),
            labels: HashMap::new(),
            inputs: HashMap::new(),
            frames: Vec::new(),
            variables: Vec::new(),
            declarations: Arc::default(),
            natives: HashMap::new(),
            rewriter: None,
            units: None,
            calls: calls::Calls::default(),
            symbols: HashMap::new(),
            imported: Vec::new(),
            blocked: None,
            has_gaps: false,
            inherited: Heritage::default(),
            meeting: meeting::Meeting::default(),
            domain: None,
            facts: Arc::default(),
            shaping: Shaping::Dropped,
            put_off: HashMap::new(),
            looks: Looks::default(),
            warned: HashSet::new(),
            deadline: None,
            watch: Watch::default(),
        }
    }
}

impl Runtime {
    /// Says where the next statement stands.
    pub fn at(&mut self, span: Span) -> &mut Self {
        self.span = span;
        self
    }

    /// Begins a run, from which the limits on time and memory count.
    pub fn start_clock(&mut self) -> &mut Self {
        let seconds = self.options.limits.seconds;
        self.deadline = Instant::now().checked_add(Duration::from_secs(seconds)).map(|at| Deadline { at, seconds });
        self.watch = Watch::default();
        self.warned.clear();
        self
    }

    /// Runs the work of one statement under the limits, and gives any error a place.
    pub(crate) fn statement<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Self, &Scope<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        let (mut work, mut result) = (Some(work), None);
        self.supervise(&mut |runtime, scope| {
            result = work.take().map(|work| work(runtime, scope)).transpose()?;
            Ok(())
        })?;
        Ok(result.expect("the work is called once"))
    }

    fn supervise(&mut self, work: &mut (dyn FnMut(&mut Self, &Scope<'_>) -> Result<()> + Send)) -> Result<()> {
        if let Some(reason) = &self.blocked {
            return Err(reason.clone());
        }
        let (declarations, source, variables, span) =
            (self.declarations.clone(), self.source.clone(), self.variables.clone(), self.span);
        let scope = Scope {
            declarations: &declarations,
            source: &source,
            labels: None,
            locals: &variables,
            wildcards: Wildcards::None,
        };
        // A statement in a function is a part of the one that called it.
        if self.calls.procedures > 0 {
            let known_dimensions = self.dimension_mark();
            let outcome = meter::spend(100).map_err(Error::from).and_then(|()| work(self, &scope));
            return outcome.map_err(|error| {
                self.forget_dimensions(known_dimensions);
                error.at(&source, span)
            });
        }
        let Limits { terms, bits, nesting, memory, .. } = self.options.limits;
        let (budget, interrupt, deadline, watch) =
            (self.budget, self.options.interrupt.clone(), self.deadline, self.watch);
        let mut meter = Meter { terms, bits, nesting, budget, interrupt, memory, deadline, watch, ..Meter::DEFAULT };
        self.meeting = meeting::Meeting::default();
        let known_dimensions = self.dimension_mark();
        self.rewriter.iter_mut().for_each(|rewriter| rewriter.restart());

        let outcome =
            meter.run(|| stack::deeper(|| meter::spend(100).map_err(Error::from).and_then(|()| work(self, &scope))));
        (self.budget, self.watch, self.calls) = (meter.budget, meter.watch, calls::Calls::default());
        outcome.map_err(|error| {
            self.forget_dimensions(known_dimensions);
            let error = error.at(&source, span);
            let is_here = error.place().is_none_or(|place| source.span_of(place).is_some_and(|own| span.contains(own)));
            let is_called_here = || {
                error.related_places().iter().any(|own| {
                    own.1.starts_with(functions::CALL_NOTE)
                        && source.span_of(&own.0).is_some_and(|own| span.contains(own))
                })
            };
            if is_here || error.is_inherited() || is_called_here() {
                error
            } else {
                error.related(source.place(span), "while running this statement")
            }
        })
    }

    pub fn is_blocked(&self) -> bool {
        self.blocked.is_some()
    }

    /// Makes every later statement fail with this reason.
    pub fn block(&mut self, reason: &Error) {
        self.blocked.get_or_insert_with(|| reason.clone().inherited());
    }
}
