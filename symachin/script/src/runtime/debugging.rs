//! Where a debugger may stop, and what it can ask there.

use std::sync::Arc;

use symachin_algebra::expr::Name;
use symachin_algebra::print::Powers;
use symachin_algebra::shape;

use super::Runtime;
use crate::error::Result;
use crate::parser::Parser;
use crate::source::{Place, Source};
use crate::value::Scope;

pub trait Debugger: Send {
    /// Before the work that is there. An error ends the run.
    fn reached(&mut self, runtime: &mut Runtime, stop: &Stop<'_>) -> Result<()>;
}

pub enum Event {
    Statement,
    Breakpoint,
    /// The body of a function that is one expression.
    Function,
    /// What a replacement is about to be made for.
    Step(String),
}

pub struct Stop<'a> {
    pub event: Event,
    pub place: Place,
    scope: Option<&'a Scope<'a>>,
}

impl Runtime {
    /// The functions that are running, from the outermost, each with where it was called. It is kept only for a debugger.
    pub fn call_stack(&self) -> &[(Name, Place)] {
        &self.calls.stack
    }

    pub(crate) fn reached(&mut self, event: Event, place: Place, scope: Option<&Scope<'_>>) -> Result<()> {
        // While it is out, what it evaluates makes no stops.
        let Some(mut debugger) = self.debugger.take() else { return Ok(()) };
        let outcome = debugger.reached(self, &Stop { event, place, scope });
        self.debugger = Some(debugger);
        outcome
    }

    /// The value of an expression at a stop, with the parameters and wildcards that are there.
    pub fn inspect(&mut self, text: &str, stop: &Stop<'_>) -> Result<String> {
        let source = Arc::new(Source::new("<debugger>", text));
        let node = self.parser(&source).lone_expression()?;
        let shown = |runtime: &mut Self, scope: &Scope<'_>| {
            let mut labels = runtime.labels.clone();
            labels.extend(scope.labels.into_iter().flatten().map(|(name, binding)| (name.clone(), binding.clone())));
            let value = runtime.whole(&node, &Scope { source: &source, labels: Some(&labels), ..*scope })?;
            Ok(symachin_algebra::print::Text { array: &shape::shown(&value)?, powers: Powers::Exponents }
                .cut_in(&scope.declarations.notations, 4000)
                .0)
        };
        let (known_dimensions, domain) = (self.dimension_mark(), self.domain.take());
        let outcome = match stop.scope {
            Some(scope) => shown(self, scope),
            None => self.statement(shown),
        };
        self.forget_dimensions(known_dimensions);
        self.domain = domain;
        outcome
    }

    /// For a text that may use the operators that have been declared.
    pub fn parser<'a>(&self, source: &'a Arc<Source>) -> Parser<'a> {
        let mut parser = Parser::new(source, self.options.limits.nesting);
        parser.notations = self.notations();
        parser
    }

    pub fn notations(&self) -> symachin_algebra::print::Notations {
        self.declarations.notations.clone()
    }
}
