//! Limits on the size of results, counted work, and interruption.
//!
//! The meter belongs to the calling thread, so that operations need no extra argument.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Limit, Result};

#[derive(Clone, Debug)]
pub struct Meter {
    pub terms: u64,
    pub bits: u64,
    pub nesting: u64,
    /// Work left, in units of about 0.1 µs of an unoptimised build.
    pub budget: u64,
    /// The work done so far, with or without a budget.
    pub spent: u64,
    pub interrupt: Option<Arc<AtomicBool>>,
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
    pub const DEFAULT: Self =
        Self { terms: 50_000_000, bits: 1 << 26, nesting: 1000, budget: u64::MAX, spent: 0, interrupt: None };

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
            meter.budget = meter.budget.checked_sub(work).ok_or(Error::OutOfBudget)?;
        }
        meter.spent = meter.spent.wrapping_add(work);
        Ok(())
    })
}

/// Pays what it can for work that was done under another meter.
pub fn repay(work: u64) {
    CURRENT.with_borrow_mut(|meter| {
        if meter.budget != u64::MAX {
            meter.budget = meter.budget.saturating_sub(work);
        }
    });
}

pub fn spent() -> u64 {
    CURRENT.with_borrow(|meter| meter.spent)
}

pub fn check(limit: Limit, size: u64) -> Result<()> {
    let most = CURRENT.with_borrow(|meter| match limit {
        Limit::Terms => meter.terms,
        Limit::Bits => meter.bits,
        Limit::Nesting => meter.nesting,
    });
    if size > most {
        return Err(Error::Limit(limit, most));
    }
    Ok(())
}

/// Checks and pays for a number of about `bits` bits that takes multiplications to make.
pub fn afford_bits(bits: f64) -> Result<()> {
    check(Limit::Bits, bits as u64)?;
    spend((bits / 64.0).powf(1.6) as u64)
}
