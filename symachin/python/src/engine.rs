//! A context whose work can be interrupted.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::Sender;

use pyo3::prelude::*;
use symachin_algebra::print::{Looks, Math, Typesetter};
use symachin_script::interpreter::Supervisor;
use symachin_script::runtime::{Output, Runtime};
use symachin_script::source::Source;
use symachin_script::syntax::{Statement, StatementKind};
use symachin_script::{Context, Error, Expr};

use crate::expression::{Expression, Kernel};
use crate::worker::{self, Shown};

/// A browser takes long to typeset more.
const MOST_FACTORS: usize = 600;

#[pyclass(module = "symachin._native")]
pub struct Engine {
    /// Python's own check of borrowing is the lock; this only lets other threads hold the object.
    context: std::sync::Mutex<Context>,
    interrupt: Arc<AtomicBool>,
}

/// Passes on what each statement prints and, in a notebook, what it assigns.
struct Presenter<'a> {
    sender: &'a Sender<Shown>,
    typesets: bool,
}

/// Cut short with dots if it is long.
pub fn latex(value: &Expr) -> String {
    let shown = value.shown();
    Typesetter::new(&shown, MOST_FACTORS, &mut Looks::default()).value(&shown).to_latex()
}

impl Presenter<'_> {
    fn typeset(runtime: &mut Runtime, label: &str) -> Option<String> {
        let value = runtime.labelled_expr(&label.into()).ok()?.clone();
        runtime.normal_form_if_affordable(&value).map(|_| latex(&value))
    }
}

impl Supervisor for Presenter<'_> {
    fn after(&mut self, runtime: &mut Runtime, statement: &Statement, outcome: Result<(), Error>) -> Result<(), Error> {
        let mut shown = Vec::from_iter(runtime.warnings.drain(..).map(|warning| Shown::Warning(warning.to_string())));
        let printed =
            if let Output::Buffer(buffer) = &mut runtime.output { std::mem::take(buffer) } else { String::new() };
        let typesets = self.typesets && outcome.is_ok();
        match statement.kind {
            StatementKind::Printf { .. } if typesets => {
                shown.push(Self::typeset(runtime, "_").map_or(Shown::Text(printed), Shown::Latex))
            }
            StatementKind::Latex { .. } if typesets => shown.push(Shown::Latex(printed.trim_end().into())),
            _ => shown.extend((!printed.is_empty()).then_some(Shown::Text(printed))),
        }
        if typesets && !runtime.is_in_block() && runtime.source.inclusions() == 0 {
            for name in statement.assignments().into_iter().map(|own| own.label.name) {
                let label = if name.starts_with(|first: char| first.is_ascii_digit()) {
                    Math::Upright(format!("[{name}]"))
                } else {
                    Math::name(&name)
                };
                shown.extend(
                    Self::typeset(runtime, &name).map(|value| Shown::Latex(format!("{} = {value}", label.to_latex()))),
                );
            }
        }
        shown.extend(runtime.plots.drain(..).map(|plot| Shown::Svg(plot.to_svg())));
        shown.into_iter().for_each(|own| _ = self.sender.send(own));
        outcome
    }
}

impl Engine {
    fn context(&mut self) -> &mut Context {
        self.context.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn work<T: Send>(
        &mut self,
        python: Python<'_>,
        show: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&mut Context, &Sender<Shown>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (interrupt, context) = (self.interrupt.clone(), self.context());
        worker::run(python, &interrupt, show, |sender| work(context, sender))
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new() -> Self {
        let (mut context, interrupt) = (Context::new(), Arc::<AtomicBool>::default());
        context.capture_output();
        context.runtime().options.interrupt = Some(interrupt.clone());
        Self { context: context.into(), interrupt }
    }

    fn run(&mut self, python: Python<'_>, text: &str, show: &Bound<'_, PyAny>, typesets: bool) -> PyResult<()> {
        let options = &mut self.context().runtime().options;
        (options.keeps_plots, options.is_interactive) = (typesets, typesets);
        let source = Source::new(if typesets { "<cell>" } else { "<text>" }, text);
        self.work(python, Some(show), |context, sender| {
            context.run_supervised(source, &mut Presenter { sender, typesets })
        })
    }

    fn run_file(&mut self, python: Python<'_>, path: PathBuf, show: &Bound<'_, PyAny>) -> PyResult<()> {
        self.work(python, Some(show), |context, sender| {
            let (source, warning) = Source::open(&path, context.limits().file_bytes)?;
            let runtime = context.runtime();
            (runtime.options.keeps_plots, runtime.options.is_interactive) = (false, false);
            runtime.warnings.extend(warning);
            context.run_supervised(source, &mut Presenter { sender, typesets: false })
        })
    }

    fn labels(&mut self) -> Vec<String> {
        self.context().labels().into_iter().map(String::from).collect()
    }

    fn get(&mut self, python: Python<'_>, label: &str) -> PyResult<Expression> {
        self.context().expr(label).cloned().map(Expression).map_err(|error| worker::exception(python, &error))
    }

    fn set(&mut self, python: Python<'_>, label: &str, value: &Expression) -> PyResult<()> {
        self.context().set(label, value.0.clone()).map_err(|error| worker::exception(python, &error))
    }

    fn parse(&mut self, python: Python<'_>, text: &str) -> PyResult<Expression> {
        self.work(python, None, |context, _| context.parse(text)).map(Expression)
    }

    /// Does any work that the value has put off, so that reading it cannot fail or take long.
    fn settle(&mut self, python: Python<'_>, value: &Expression) -> PyResult<()> {
        if value.0.is_settled() {
            return Ok(());
        }
        self.work(python, None, |context, _| context.runtime().start_clock().normal_form_of(&value.0).map(drop))
    }

    fn compile(&mut self, python: Python<'_>, value: &Expression, parameters: Vec<String>) -> PyResult<Kernel> {
        let names = Vec::from_iter(parameters.iter().map(String::as_str));
        let compiled = self.work(python, None, |context, _| context.compile(&value.0, &names))?;
        Ok(Kernel { compiled, shape: value.shape() })
    }
}
