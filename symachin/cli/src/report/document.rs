//! What a run leaves to be typeset.

use symachin_algebra::print::{Looks, Math};
use symachin_script::Error;
use symachin_script::interpreter::Supervisor;
use symachin_script::picture::Plot;
use symachin_script::runtime::{Output, Runtime};
use symachin_script::source::{Source, Span};
use symachin_script::syntax::{Statement, StatementKind};
use symachin_script::token::Comment;

use super::equation::{self, Equation};
use super::written::Writer;
use crate::check::Tally;

const MOST_LINES: usize = 40;
const MOST_COLUMNS: usize = 1000;
/// In characters. A longer claim is shown as code.
const LONGEST_CLAIM: usize = 400;

pub struct Document {
    pub title: String,
    pub parts: Vec<Part>,
    pub tally: Tally,
}

pub enum Part {
    /// In Markdown.
    Prose(String),
    /// An assert or an assumption as it was written, in pieces between which a line may break.
    Claim(Vec<Math>, Standing),
    Plot(Plot),
    Code(String),
    Equation(Equation),
    Output(String),
    /// The statement, and the asserts that it made.
    Assertion(String, Tally),
    Failure(String),
}

#[derive(Clone, Copy)]
pub enum Standing {
    Assumed,
    Checked(Tally),
}

/// A loop or a branch is one step of the document.
pub struct Recorder {
    document: Document,
    tally_before: Tally,
    failure: Option<String>,
    looks: Looks,
}

fn clipped(text: &str) -> String {
    let clip = |line: &str| {
        line.chars().take(MOST_COLUMNS).chain(line.chars().nth(MOST_COLUMNS).map(|_| '…')).collect::<String>()
    };
    let more = text.lines().nth(MOST_LINES).map(|_| "…".to_owned());
    text.lines().take(MOST_LINES).map(clip).chain(more).collect::<Vec<_>>().join("\n")
}

fn explanation(error: &Error) -> String {
    error.remarks().fold(error.message().to_owned(), |text, remark| format!("{text}\n{remark}"))
}

fn claim(statement: &Statement, looks: &mut Looks) -> Option<Vec<Math>> {
    let mut writer = Writer::new(looks);
    let pieces = match &statement.kind {
        StatementKind::Assume { conditions } => writer.chain(conditions, ",")?,
        StatementKind::Integers { symbols } => {
            vec![
                Math::separated(symbols.iter().map(|symbol| Math::name(&symbol.name))),
                Math::Upright("\u{a0}whole".into()),
            ]
        }
        StatementKind::Assert { sides, facts, .. } => {
            let when = (!facts.is_empty()).then(|| Math::Upright("\u{a0}\u{a0}when\u{a0}\u{a0}".into()));
            writer.chain(sides, "=")?.into_iter().chain(when).chain(writer.chain(facts, ",")?).collect()
        }
        _ => return None,
    };
    (pieces.iter().map(Math::width).sum::<usize>() <= LONGEST_CLAIM)
        .then(|| pieces.into_iter().flat_map(equation::opened).collect())
}

/// The lines of neighbouring comments, without the margin that they share.
fn markdown(comments: &[(Comment, Span)], source: &Source) -> String {
    // In `## Title`, the first sign starts the comment and the others make the heading.
    let with_heading = |(comment, span): &(Comment, Span)| match source.excerpt(*span).strip_prefix('#') {
        Some(heading) if heading.starts_with('#') && !comment.text.trim().is_empty() => format!(" {heading}"),
        _ => comment.text.clone(),
    };
    let (texts, mut lines) = (Vec::from_iter(comments.iter().map(with_heading)), Vec::new());
    for text in &texts {
        let has_stars = text.lines().skip(1).all(|line| line.trim().is_empty() || line.trim_start().starts_with('*'));
        let own = text.split('\n').enumerate();
        lines.extend(own.map(|(index, line)| {
            line.trim_start().strip_prefix('*').filter(|_| has_stars && index > 0).unwrap_or(line)
        }));
    }
    let indent = |line: &str| line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let margin = lines.iter().filter(|line| !line.trim().is_empty()).map(|line| indent(line)).min().unwrap_or(0);
    lines.iter().map(|line| &line[margin.min(indent(line))..]).collect::<Vec<_>>().join("\n")
}

impl Recorder {
    pub fn new(title: String) -> Self {
        Self {
            document: Document { title, parts: Vec::new(), tally: Tally::default() },
            tally_before: Tally::default(),
            failure: None,
            looks: Looks::default(),
        }
    }

    pub fn finish(mut self, stop: Option<&Error>) -> Document {
        let place = |error: &Error| error.place().map_or(String::new(), |place| format!(" at {place}"));
        self.document.parts.extend(
            stop.map(|error| Part::Failure(format!("The derivation stops{}: {}", place(error), explanation(error)))),
        );
        self.document
    }

    fn prose(&mut self, comments: &[(Comment, Span)], source: &Source) {
        let runs = comments.chunk_by(|a, b| a.1.end.line + 1 == b.1.start.line);
        self.document.parts.extend(runs.map(|run| Part::Prose(markdown(run, source))));
    }

    fn step(&mut self, runtime: &mut Runtime, statement: &Statement) {
        let (parts, now) = (&mut self.document.parts, self.document.tally);
        let tally =
            Tally { passed: now.passed - self.tally_before.passed, failed: now.failed - self.tally_before.failed };
        let code = clipped(&runtime.source.excerpt(statement.span));
        let is_checked = tally.passed + tally.failed > 0;
        parts.push(match claim(statement, &mut self.looks) {
            Some(pieces) => Part::Claim(pieces, if is_checked { Standing::Checked(tally) } else { Standing::Assumed }),
            None if is_checked => Part::Assertion(code, tally),
            None => Part::Code(code),
        });
        parts.extend(self.failure.take().map(Part::Failure));
        if matches!(statement.kind, StatementKind::Forget { .. }) {
            let facts = runtime.facts_in_force();
            parts.push(Part::Output(clipped(&if facts.is_empty() {
                "No facts are in force.".into()
            } else {
                format!("In force: {}", facts.join(", "))
            })));
        }
        let mut seen = std::collections::BTreeSet::new();
        let labels = statement.descendants().flat_map(Statement::assignments).map(|assignment| assignment.label);
        for label in labels.filter(|label| seen.insert(label.name.clone())) {
            let Ok(expr) = runtime.labelled_expr(&label.name).cloned() else { continue };
            if runtime.normal_form_if_affordable(&expr).is_some() {
                parts.extend(equation::of(&label.name, &expr.shown(), &mut self.looks).into_iter().map(Part::Equation));
            }
        }
        if let Output::Buffer(output) = &mut runtime.output
            && !output.trim().is_empty()
        {
            parts.push(Part::Output(clipped(&std::mem::take(output))));
        }
        parts.extend(runtime.plots.drain(..).map(Part::Plot));
    }
}

impl Supervisor for Recorder {
    fn before(&mut self, runtime: &mut Runtime, statement: &Statement) {
        if !runtime.is_in_block() {
            self.prose(&statement.comments, &runtime.source);
            self.tally_before = self.document.tally;
        }
    }

    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        let failure = outcome.as_ref().err().map(explanation);
        self.document.tally.after(runtime, statement, outcome)?;
        self.failure = self.failure.take().or(failure);
        if !runtime.is_in_block() && !matches!(statement.kind, StatementKind::Include { .. }) {
            self.step(runtime, statement);
        }
        Ok(())
    }

    fn closing_comments(&mut self, runtime: &Runtime, comments: Vec<(Comment, Span)>) {
        if !runtime.is_in_block() {
            self.prose(&comments, &runtime.source);
        }
    }
}

/// The word for the asserts of one step.
pub fn verdict(tally: Tally) -> String {
    match (tally.passed, tally.failed) {
        (1, 0) => "passed".into(),
        (0, 1) => "failed".into(),
        _ => tally.to_string(),
    }
}
