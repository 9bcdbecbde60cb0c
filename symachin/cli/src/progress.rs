//! A line on the terminal while a statement takes long.

use std::io::IsTerminal;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use symachin_script::Place;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct Running {
    place: Place,
    since: Instant,
    line: Option<ProgressBar>,
}

static RUNNING: Mutex<Option<Running>> = Mutex::new(None);

static IS_SHOWN: LazyLock<bool> = LazyLock::new(|| {
    let tick = || loop {
        std::thread::sleep(TICK);
        if let Some(running) = running().as_mut().filter(|running| running.since.elapsed() > PATIENCE) {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let line = running.line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style));
            line.set_message(format!("running {} for {} s", running.place, running.since.elapsed().as_secs()));
            line.tick();
        }
    };
    std::io::stderr().is_terminal() && std::thread::Builder::new().spawn(tick).is_ok()
});

fn running() -> MutexGuard<'static, Option<Running>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn begin(place: Place) {
    if *IS_SHOWN {
        end();
        *running() = Some(Running { place, since: Instant::now(), line: None });
    }
}

pub fn end() {
    if let Some(line) = running().take().and_then(|running| running.line) {
        line.finish_and_clear();
    }
}

/// Takes the line away while something else is written.
pub fn hidden<T>(write: impl FnOnce() -> T) -> T {
    let mut running = running();
    if let Some(line) = running.as_mut().and_then(|running| running.line.take()) {
        line.finish_and_clear();
    }
    write()
}
