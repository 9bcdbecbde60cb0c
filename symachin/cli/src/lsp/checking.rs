//! Runs a text on a thread of its own, under a budget, past its errors.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams};
use symachin_algebra::print::{self, Powers};
use symachin_script::analysis;
use symachin_script::interpreter::{self, Supervisor};
use symachin_script::runtime::{Options, Output, Runtime};
use symachin_script::source::Span;
use symachin_script::syntax::{Statement, Subject, Word};
use symachin_script::{Error, ErrorKind, Place};

use super::script::Script;
use super::text::Text;

/// The work that one statement may spend: a few seconds.
const BUDGET: u64 = 400_000_000;
const MOST_SECONDS: u64 = 60;
/// A text is run once the typing has paused for so long.
const PAUSE: Duration = Duration::from_millis(120);
const MOST_SHOWN: usize = 1200;

/// What the latest run that came to its end has left.
#[derive(Default)]
pub struct Findings {
    pub runtime: Runtime,
    /// The value of a label, by the file and the span of an assignment.
    values: HashMap<(String, Span), String>,
}

pub struct Check {
    is_stale: Arc<AtomicBool>,
    findings: Arc<Mutex<Findings>>,
}

impl Drop for Check {
    fn drop(&mut self) {
        // Under the lock, so that nothing is published for this text once the next one has come.
        let _findings = self.findings();
        self.is_stale.store(true, Ordering::Relaxed);
    }
}

impl Check {
    /// Until it ends, the functions and units of the check before it are offered.
    pub fn start(
        script: &Arc<Script>,
        (text, version): (Text, i32),
        options: &Options,
        before: Option<Self>,
        publish: impl FnOnce(PublishDiagnosticsParams) + Send + 'static,
    ) -> Self {
        let runtime = before.map(|own| std::mem::take(&mut own.findings().runtime)).unwrap_or_default();
        let findings = Arc::new(Mutex::new(Findings { runtime, values: HashMap::new() }));
        let check = Self { is_stale: Arc::default(), findings: findings.clone() };
        let (script, is_stale, mut options) = (script.clone(), check.is_stale.clone(), options.clone());
        (options.interrupt, options.limits.seconds) =
            (Some(is_stale.clone()), options.limits.seconds.min(MOST_SECONDS));
        _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PAUSE);
            let (found, errors) = run(&script, options);
            let diagnostics = errors.iter().map(|error| diagnostic(error, &script, &text)).collect();
            let mut findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
            if !is_stale.load(Ordering::Relaxed) {
                *findings = found;
                publish(PublishDiagnosticsParams::new(text.uri, diagnostics, Some(version)));
            }
        });
        check
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Findings {
    pub fn value(&self, assignment: &Place) -> Option<&String> {
        self.values.get(&(assignment.file().into(), assignment.span()))
    }
}

struct Checker<'a> {
    script: &'a Script,
    errors: Vec<Error>,
    values: HashMap<(String, Span), String>,
}

fn run(script: &Script, options: Options) -> (Findings, Vec<Error>) {
    let mut runtime = Runtime::default();
    (runtime.options, runtime.output) = (options, Output::Silent);
    (runtime.source, runtime.provided) = (script.source.clone(), script.files.clone());
    runtime.start_clock();
    let mut checker = Checker { script, errors: Vec::new(), values: HashMap::new() };
    let outcome =
        script.statements.iter().try_for_each(|own| interpreter::run_statement(&mut runtime, own, &mut checker));
    runtime.budget = BUDGET;
    if outcome.is_ok()
        && let Err(error) = runtime.finish_labels()
    {
        checker.note(error);
    }
    checker.errors.append(&mut runtime.warnings);
    (Findings { runtime, values: checker.values }, checker.errors)
}

impl Checker<'_> {
    fn note(&mut self, error: Error) {
        let place = |error: &Error| error.place().map(|place| (place.file().to_owned(), place.span()));
        if !error.is_inherited() && !self.errors.iter().any(|known| place(known) == place(&error)) {
            self.errors.push(error);
        }
    }

    fn keep_values(&mut self, runtime: &mut Runtime, statement: &Statement) {
        for assignment in statement.descendants().flat_map(Statement::assignments) {
            if let Some(text) = described(runtime, &assignment.label) {
                self.values.insert((runtime.source.name.clone(), assignment.label.span), text);
            }
        }
    }
}

impl Supervisor for Checker<'_> {
    fn before(&mut self, runtime: &mut Runtime, _: &Statement) {
        if !runtime.is_in_block() {
            runtime.budget = BUDGET;
        }
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        let Err(error) = outcome else {
            if !runtime.is_in_block() && statement.included().is_none() {
                self.keep_values(runtime, statement);
            }
            return Ok(());
        };
        let is_stopped = matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Limit);
        if error.kind() == ErrorKind::Interrupted
            || (runtime.is_in_block() && (is_stopped || !statement.is_assertion()))
        {
            return Err(error);
        }
        if !statement.is_assertion() {
            analysis::pass_over(runtime, &self.script.names, statement, &error);
        }
        self.note(error);
        Ok(())
    }
}

/// The value of a label, and its dimension where there are units.
pub fn described(runtime: &mut Runtime, label: &Word) -> Option<String> {
    if let Ok(rule) = runtime.labelled_rule(&label.name) {
        return Some(rule.to_string());
    }
    let value = runtime.labelled_expr(&label.name).ok()?.clone();
    runtime.budget = BUDGET / 40;
    if runtime.normal_form_of(&value).is_err() {
        return Some(format!("${} is not multiplied out", label.name));
    }
    let (text, is_whole) =
        print::Text { array: &value.shown(), powers: Powers::Exponents }.cut_in(&runtime.notations(), MOST_SHOWN);
    let rest = if is_whole { String::new() } else { format!(" ... ({} terms)", value.term_count()) };
    runtime.output = Output::Buffer(format!("${} = {text}{rest}\n", label.name));
    if runtime.has_units() {
        _ = runtime.show_type(&Subject::Label(label.clone()));
    }
    if let Output::Buffer(text) = std::mem::replace(&mut runtime.output, Output::Silent) { Some(text) } else { None }
}

fn diagnostic(error: &Error, script: &Script, text: &Text) -> Diagnostic {
    let here = |place: &Place| script.source.span_of(place);
    let elsewhere = error.place().filter(|place| here(place).is_none());
    let caller = || error.related_places().iter().find_map(|own| here(&own.0));
    let span =
        error.place().and_then(here).or_else(caller).or_else(|| error.place().map(|place| script.span_here(place)));
    let (severity, headline) = match (error.is_pending(), error.is_warning()) {
        (true, _) => (
            DiagnosticSeverity::INFORMATION,
            "not checked, nor what depends on it: it takes too long; run `symachin check`",
        ),
        (_, true) => (DiagnosticSeverity::WARNING, error.message()),
        _ => (DiagnosticSeverity::ERROR, error.message()),
    };
    let related = error.related_places().iter().filter_map(|(place, message)| {
        Some(DiagnosticRelatedInformation { location: text.location(here(place)?), message: message.clone() })
    });
    let headline = elsewhere.map_or(headline.into(), |place| format!("{place}: {headline}"));
    Diagnostic {
        range: text.range(span.unwrap_or(Span::new([1; 4]))),
        severity: Some(severity),
        source: Some("symachin".into()),
        message: error.remarks().fold(headline, |lines, remark| format!("{lines}\n{remark}")),
        related_information: Some(related.collect()),
        ..Diagnostic::default()
    }
}
