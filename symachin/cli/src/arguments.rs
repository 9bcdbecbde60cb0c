use std::path::PathBuf;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use symachin_script::Limits;

use crate::export::Request;
use crate::report::ReportFile;

/// Exact computer algebra for long derivations.
///
/// Runs the scripts in one context, in the order given. With none, it runs standard input, or opens the prompt
/// if that is a terminal. The exit code is 0, 1 after an error in a script, or 2 for bad usage.
#[derive(Parser)]
#[command(name = "symachin", version, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Scripts to run; `-` is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A script given as text
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run scripts past failed asserts, and count them
    Check {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Run again whenever one of the files, or one that they include, is saved
        #[arg(long)]
        watch: bool,

        /// Print each diagnostic and the counts as JSON, one object in a line, and nothing else
        #[arg(long)]
        json: bool,
    },
    /// Run a script step by step
    Debug { file: PathBuf },
    /// Print the source code of the functions that scripts export
    Export(Request),
    /// Serve an editor over standard input and output, by the Language Server Protocol
    Lsp {
        /// Accepted because some editors add it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Typeset a derivation
    Report {
        file: PathBuf,
        /// The file to write, ending in .html or .tex
        #[arg(short, long, value_name = "OUT", value_parser = ReportFile::parse)]
        output: ReportFile,
    },
}

#[derive(Args)]
pub struct Flags {
    /// Make `apply` and `replace` act as `linearly` does, as isymachin has them
    #[arg(long, global = true)]
    pub linear_apply: bool,
    /// Refuse `include` and the `import` of files, so that a script can read none
    #[arg(long, global = true)]
    pub no_include: bool,
    /// Terms in one expression, or entries in one list
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().terms)]
    max_terms: u64,
    /// Bits in one number
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().bits)]
    max_bits: u64,
    /// Levels of brackets, blocks or calls
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().nesting)]
    max_nesting: u64,
    /// Levels of recursion in rules and defined functions
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().depth)]
    max_depth: u64,
    /// Steps of rewriting in one statement
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// Turns of one loop
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().turns)]
    max_turns: u64,
    /// Bytes in one file
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().file_bytes)]
    max_file_bytes: u64,
    /// Bytes of memory [default: three quarters of what the process may use]
    #[arg(long, global = true, value_name = "BYTES", help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Seconds for the whole run, or for each input at the prompt [default: no limit]
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    pub max_seconds: Option<u64>,
}

pub enum Script {
    File(PathBuf),
    Stdin,
    Text(String),
}

impl From<&PathBuf> for Script {
    fn from(path: &PathBuf) -> Self {
        if path.as_os_str() == "-" { Self::Stdin } else { Self::File(path.clone()) }
    }
}

impl Arguments {
    /// With the scripts in the order in which they were given. Exits on bad usage.
    pub fn read() -> (Self, Vec<Script>) {
        let matches = Self::command().get_matches();
        let arguments = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let texts = places("texts").zip(arguments.texts.iter().cloned().map(Script::Text));
        let mut scripts: Vec<_> = places("files").zip(arguments.files.iter().map(Script::from)).chain(texts).collect();
        scripts.sort_by_key(|script| script.0);
        let conflict = match &arguments.command {
            Some(_) if !scripts.is_empty() => Some("scripts go after the name of the command"),
            Some(Command::Export(request)) => request.conflict(),
            _ => None,
        };
        if let Some(conflict) = conflict {
            Self::command().error(clap::error::ErrorKind::ArgumentConflict, conflict).exit();
        }
        (arguments, scripts.into_iter().map(|script| script.1).collect())
    }
}

impl Flags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.terms, limits.bits, limits.nesting, limits.file_bytes) =
            (self.max_terms, self.max_bits, self.max_nesting, self.max_file_bytes);
        (limits.depth, limits.steps, limits.turns) = (self.max_depth, self.max_steps, self.max_turns);
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits.seconds = self.max_seconds.unwrap_or(limits.seconds);
        limits
    }
}
