use symachin_kernel::meter::Meter;

use crate::error::{Error, ErrorKind};

/// The sizes at which a script is stopped with an error, rather than left to run out of time or memory.
///
/// ```
/// use symachin::{Context, ErrorKind, Limits};
///
/// let mut limits = Limits::default();
/// limits.terms = 100;
/// let mut cx = Context::new();
/// cx.set_limits(limits);
/// assert_eq!(cx.run_str("[1]: (a + b + c)^20;").unwrap_err().kind(), ErrorKind::Limit);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Terms in one expression, or entries in one list. 50 million by default.
    pub terms: u64,
    /// Bits in one number. 2^26 by default.
    pub bits: u64,
    /// Levels of brackets, blocks or function calls, as written or in a result. 1,000 by default.
    pub nesting: u64,
    /// Levels of rules or defined functions that wait for each other's results. 20,000 by default.
    pub depth: u64,
    /// Steps of rewriting in one statement, beyond 20 for each term that it starts with.
    /// A step on a large expression counts as several. 300,000 by default.
    pub steps: u64,
    /// Turns of one loop. A million by default.
    pub turns: u64,
    /// Bytes in one file. 256 MB by default.
    pub file_bytes: u64,
    /// Bytes by which the process may grow in one run. By default three quarters of the machine's memory, or of a cap
    /// on the process or its container. Only on Linux is it measured; elsewhere each large allocation is held against it.
    pub memory: u64,
    /// Seconds for one run: a call of a method of [`Context`](crate::Context). No limit by default.
    pub seconds: u64,
}

impl Default for Limits {
    fn default() -> Self {
        let kernel = Meter::DEFAULT;
        Self {
            terms: kernel.terms,
            bits: kernel.bits,
            nesting: kernel.nesting,
            depth: 20_000,
            steps: 300_000,
            turns: 1_000_000,
            file_bytes: 256 << 20,
            memory: symachin_kernel::memory::default_limit(),
            seconds: u64::MAX,
        }
    }
}

/// The error for a limit that an option of this name raises.
pub fn exceeded(what: &str, name: &str, most: u64) -> Error {
    Error::new(ErrorKind::Limit, format!("{what}: the {name} limit is {most}"))
        .help(format!("if this is meant, raise the limit with `--max-{name}` or `Limits::{name}`"))
}
