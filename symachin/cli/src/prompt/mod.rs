//! The interactive prompt.

mod complete;
pub mod help;
mod input;
mod rows;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use complete::Completions;
use input::{Item, Typed};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};
use symachin_algebra::print::{Powers, Text};
use symachin_script::interpreter::{self, Strict};
use symachin_script::runtime::Runtime;
use symachin_script::syntax::Node;
use symachin_script::{Error, error::counted};

use crate::session::{Attended, Session};
use crate::{progress, terminal};

/// The bytes of a result that are shown.
const MOST_SHOWN: usize = 1600;

fn history_file() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = folder("XDG_STATE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".local/state")))?;
    create_private_folder(&state.join("symachin")).ok()?;
    Some(state.join("symachin/history"))
}

#[cfg(unix)]
fn create_private_folder(path: &Path) -> std::io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
    const OWNER_ONLY: u32 = 0o700;
    std::fs::DirBuilder::new().recursive(true).mode(OWNER_ONLY).create(path)?;
    std::fs::set_permissions(path, PermissionsExt::from_mode(OWNER_ONLY))
}

#[cfg(not(unix))]
fn create_private_folder(path: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(path)
}

pub fn run(session: &mut Session) -> bool {
    converse(&mut session.runtime)
        .map_err(|error| terminal::complain(&format!("cannot use the terminal: {error}")))
        .is_ok()
}

fn converse(runtime: &mut Runtime) -> rustyline::Result<()> {
    let interrupt = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone())?;
    (runtime.options.interrupt, runtime.options.is_interactive) = (Some(interrupt.clone()), true);
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(2000)?.build();
    let mut editor: Editor<Completions, DefaultHistory> = Editor::with_config(config)?;
    // A history that cannot be kept is no reason to stop.
    let history = history_file().inspect(|path| _ = editor.load_history(path));
    terminal::print(concat!("symachin ", env!("CARGO_PKG_VERSION"), ". Type `help` for help, and Ctrl-D to leave."));

    let mut text = String::new();
    loop {
        editor.set_helper(Some(Completions::of(runtime)));
        let line = match editor.readline(if text.is_empty() { ">>> " } else { "... " }) {
            Ok(line) => line,
            Err(ReadlineError::Eof) if text.is_empty() => return Ok(()),
            Err(ReadlineError::Interrupted | ReadlineError::Eof) => {
                text.clear();
                continue;
            }
            Err(error) => return Err(error),
        };
        text = if text.is_empty() { line } else { format!("{text}\n{line}") };
        let (input, source) = Typed::read(&text, runtime);
        if matches!(input, Typed::Unfinished) {
            continue;
        }
        editor.add_history_entry(std::mem::take(&mut text))?;
        history.iter().for_each(|path| _ = editor.append_history(path));
        interrupt.store(false, Ordering::Relaxed);
        runtime.start_clock().source = source;
        match input {
            Typed::Leave => return Ok(()),
            Typed::Help(topic) => _ = terminal::print(&help::text(topic.as_deref(), runtime)),
            Typed::Items(items) => _ = terminal::succeeded(items.iter().try_for_each(|item| run_item(runtime, item))),
            Typed::Unfinished => {}
        }
    }
}

fn run_item(runtime: &mut Runtime, item: &Item) -> Result<(), Error> {
    match item {
        Item::Statement(statement) => interpreter::run_statement(runtime, statement, &mut Attended::new(&mut Strict)),
        Item::Mistake(error) => Err(error.clone()),
        Item::Expression(node) => {
            progress::begin(runtime.source.place(node.span));
            let shown = shown_value(runtime, node);
            progress::end();
            shown.map(|text| _ = terminal::print(&text))
        }
    }
}

fn shown_value(runtime: &mut Runtime, node: &Node) -> Result<String, Error> {
    if let symachin_script::syntax::NodeKind::Label(name) = &node.kind
        && let Ok(rule) = runtime.labelled_rule(name)
    {
        return Ok(rule.to_string());
    }
    let result = runtime.at(node.span).expression(node)?;
    runtime.normal_form_of(&result)?;
    runtime.remember(result.clone());
    let (shown, notations) = (result.shown(), runtime.notations());
    Ok(match (Text { array: &shown, powers: Powers::Exponents }).cut_in(&notations, MOST_SHOWN) {
        (text, true) => rows::laid_out(&shown, &notations).unwrap_or(text),
        (text, false) => {
            format!("{} ...\n({}; `printf $_;` shows all)", text.trim_end(), counted(result.term_count(), "term"))
        }
    })
}
