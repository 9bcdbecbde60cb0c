//! Work on another thread, while this one passes on what it shows and looks out for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::prelude::*;
use symachin_script::Error;

const POLL: Duration = Duration::from_millis(50);

pub enum Shown {
    Text(String),
    Latex(String),
    Svg(String),
    Warning(String),
}

impl Shown {
    fn tagged(self) -> (&'static str, String) {
        match self {
            Self::Text(text) => ("text", text),
            Self::Latex(text) => ("latex", text),
            Self::Svg(text) => ("svg", text),
            Self::Warning(text) => ("warning", text),
        }
    }
}

pub fn exception(python: Python<'_>, error: &Error) -> PyErr {
    let place = error.place().map(|place| (place.file(), place.line(), place.column()));
    let arguments = (error.to_string(), error.kind_name(), error.message(), place);
    python
        .import("symachin._error")
        .and_then(|module| module.call_method1("Error", arguments))
        .map_or_else(|own| own, PyErr::from_value)
}

/// The work must stop soon after `interrupt` is set.
pub fn run<T: Send>(
    python: Python<'_>,
    interrupt: &AtomicBool,
    show: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Sender<Shown>) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    interrupt.store(false, Ordering::Relaxed);
    let (outcome, raised) = std::thread::scope(|scope| {
        let (thread, mut raised) = (scope.spawn(move || work(&sender)), Ok(()));
        loop {
            let waiting = &mut receiver;
            match (python.detach(move || waiting.recv_timeout(POLL)), show) {
                (Err(RecvTimeoutError::Disconnected), _) => break,
                (Ok(shown), Some(show)) => raised = raised.and_then(|()| show.call1(shown.tagged()).map(drop)),
                _ => {}
            }
            raised = raised.and_then(|()| python.check_signals());
            interrupt.store(raised.is_err(), Ordering::Relaxed);
        }
        (thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), raised)
    });
    interrupt.store(false, Ordering::Relaxed);
    raised.and_then(|()| outcome.map_err(|error| exception(python, &error)))
}
