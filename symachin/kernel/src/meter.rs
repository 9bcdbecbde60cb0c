//! Limits on the size of results, on memory and on time; counted work, and interruption.
//!
//! The meter belongs to the calling thread, so that operations need no extra argument.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::error::{Error, Limit, Result};
use crate::memory;

/// The clock is read after so much work, where each payment counts as at least a little.
const WORK_PER_LOOK: u64 = 200_000;
const LEAST_WORK: u64 = 50;
/// The system is asked for the memory in use after so many looks at the clock, or so many bytes that were announced.
const LOOKS_PER_MEASUREMENT: u64 = 8;
const BYTES_PER_MEASUREMENT: u64 = 4 << 20;

#[derive(Clone, Debug)]
pub struct Meter {
    pub terms: u64,
    pub bits: u64,
    pub nesting: u64,
    /// Work left, in units of about 0.1 µs of an unoptimised build.
    pub budget: u64,
    /// Whether some work could not be paid from the budget.
    pub has_run_out: bool,
    /// The work done so far, with or without a budget.
    pub spent: u64,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// The bytes by which the process may grow.
    pub memory: u64,
    pub deadline: Option<Deadline>,
    pub watch: Watch,
}

#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    pub at: Instant,
    /// The limit that it comes from.
    pub seconds: u64,
}

/// When the clock and the memory are next looked at. It is carried from one meter to the next of the same work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Watch {
    work: u64,
    looks: u64,
    announced: u64,
    /// The resident memory at the first measurement.
    baseline: Option<u64>,
}

impl Default for Meter {
    fn default() -> Self {
        Self::DEFAULT
    }
}

thread_local! {
    static CURRENT: RefCell<Meter> = const { RefCell::new(Meter::DEFAULT) };
}

impl Meter {
    pub const DEFAULT: Self = Self {
        terms: 50_000_000,
        bits: 1 << 26,
        nesting: 1000,
        budget: u64::MAX,
        has_run_out: false,
        spent: 0,
        interrupt: None,
        memory: u64::MAX,
        deadline: None,
        watch: Watch { work: 0, looks: 0, announced: 0, baseline: None },
    };

    /// Runs `work` under this meter, and takes what it spent from the budget.
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        struct Restore<'a>(&'a mut Meter);
        impl Drop for Restore<'_> {
            fn drop(&mut self) {
                CURRENT.with_borrow_mut(|current| std::mem::swap(current, self.0));
            }
        }
        CURRENT.with_borrow_mut(|current| std::mem::swap(current, self));
        let _restore = Restore(self);
        work()
    }

    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    pub fn install(self) {
        CURRENT.set(self);
    }

    /// A limit that is passed stays so: the next payment looks again.
    #[cold]
    fn look(&mut self) -> Result<()> {
        if let Some(deadline) = self.deadline.filter(|deadline| Instant::now() >= deadline.at) {
            return Err(Error::Limit(Limit::Seconds, deadline.seconds));
        }
        if self.watch.looks.is_multiple_of(LOOKS_PER_MEASUREMENT) {
            self.measure(0)?;
        }
        self.watch.looks += 1;
        self.watch.work = 0;
        Ok(())
    }

    /// Fails unless there is room for so many bytes more.
    #[cold]
    fn measure(&mut self, wanted: u64) -> Result<()> {
        let usage = memory::usage();
        let growth = usage.resident.saturating_sub(*self.watch.baseline.get_or_insert(usage.resident));
        if growth.saturating_add(wanted) > self.memory {
            return Err(Error::Limit(Limit::Memory, self.memory));
        }
        // An eighth is left for what is allocated between two measurements.
        let most_mapped = memory::most_mapped() / 8 * 7;
        if usage.mapped.saturating_add(wanted) > most_mapped {
            return Err(Error::Limit(Limit::Memory, most_mapped.min(self.memory)));
        }
        self.watch.announced = 0;
        Ok(())
    }
}

static THREADS_ARE_ALLOWED: AtomicBool = AtomicBool::new(true);

/// For a macro, which must leave no pool of threads behind in the compiler or the editor that loaded it.
pub fn forbid_threads() {
    THREADS_ARE_ALLOWED.store(false, Ordering::Relaxed);
}

#[cfg(feature = "rayon")]
pub fn threads_are_allowed() -> bool {
    THREADS_ARE_ALLOWED.load(Ordering::Relaxed)
}

/// Pays for work before it is done. What cannot be paid in full costs nothing.
pub fn spend(work: u64) -> Result<()> {
    CURRENT.with_borrow_mut(|meter| {
        if let Some(flag) = &meter.interrupt
            && flag.load(Ordering::Relaxed)
        {
            return Err(Error::Interrupted);
        }
        if meter.budget != u64::MAX {
            meter.has_run_out |= work > meter.budget;
            meter.budget = meter.budget.checked_sub(work).ok_or(Error::OutOfBudget)?;
        }
        meter.spent = meter.spent.wrapping_add(work);
        meter.watch.work = meter.watch.work.saturating_add(work.max(LEAST_WORK));
        if meter.watch.work >= WORK_PER_LOOK { meter.look() } else { Ok(()) }
    })
}

/// Looks at the clock and for an interruption, in long work that was paid for as a whole.
pub fn poll() -> Result<()> {
    CURRENT.with_borrow_mut(|meter| meter.watch.work = meter.watch.work.saturating_add(WORK_PER_LOOK / 2));
    spend(0)
}

/// Announces memory before it is taken.
#[inline]
pub fn reserve(bytes: u64) -> Result<()> {
    if bytes < 1 << 16 {
        return Ok(());
    }
    CURRENT.with_borrow_mut(|meter| {
        meter.watch.announced = meter.watch.announced.saturating_add(bytes);
        if meter.watch.announced >= BYTES_PER_MEASUREMENT.min(meter.memory) { meter.measure(bytes) } else { Ok(()) }
    })
}

/// Runs an attempt that has a budget of its own, so that it ends at the same point under any meter.
/// The current budget pays what it can afterwards.
pub fn with_budget<T>(budget: u64, attempt: impl FnOnce() -> T) -> T {
    run_with_budget(budget, attempt).0
}

/// As [`with_budget`], but `None` if the budget ran out, even where the attempt made do without that step.
pub fn if_affordable<T>(budget: u64, attempt: impl FnOnce() -> T) -> Option<T> {
    let (outcome, has_run_out) = run_with_budget(budget, attempt);
    (!has_run_out).then_some(outcome)
}

fn run_with_budget<T>(budget: u64, attempt: impl FnOnce() -> T) -> (T, bool) {
    use std::mem::replace;
    let (outer, had_run_out) =
        CURRENT.with_borrow_mut(|meter| (replace(&mut meter.budget, budget), replace(&mut meter.has_run_out, false)));
    let outcome = attempt();
    CURRENT.with_borrow_mut(|meter| {
        meter.budget = if outer == u64::MAX { outer } else { outer.saturating_sub(budget - meter.budget) };
        (outcome, replace(&mut meter.has_run_out, had_run_out))
    })
}

pub fn spent() -> u64 {
    CURRENT.with_borrow(|meter| meter.spent)
}

pub fn check(limit: Limit, size: u64) -> Result<()> {
    let most = CURRENT.with_borrow(|meter| match limit {
        Limit::Terms => meter.terms,
        Limit::Bits => meter.bits,
        Limit::Nesting => meter.nesting,
        Limit::Memory => meter.memory,
        Limit::Seconds => meter.deadline.map_or(u64::MAX, |deadline| deadline.seconds),
    });
    if size > most {
        return Err(Error::Limit(limit, most));
    }
    Ok(())
}

/// Checks and pays for a number of about `bits` bits that takes multiplications to make.
pub fn afford_bits(bits: f64) -> Result<()> {
    check(Limit::Bits, bits as u64)?;
    // The result, and the room that multiplying takes.
    reserve(bits as u64 / 2)?;
    spend((bits / 64.0).powf(1.6) as u64)
}
