//! Deep recursion on any thread: when little stack may be left, work goes on on a larger one.

use std::cell::Cell;

use crate::meter::Meter;

/// What we allow ourselves on a stack whose size we do not know.
const BORROWED: usize = 384 << 10;
const FRESH: usize = 64 << 20;
const MARGIN: usize = 2 << 20;

thread_local! {
    /// The address at which the outermost call began, or 0 outside of any.
    static BASE: Cell<usize> = const { Cell::new(0) };
    static ALLOWED: Cell<usize> = const { Cell::new(BORROWED) };
}

/// Calls `work`, which may recurse through this function without overflowing the stack.
#[inline]
pub fn deeper<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let (mut work, mut result) = (Some(work), None);
    call(&mut || result = work.take().map(|work| work()));
    result.expect("the work is called once")
}

fn call(work: &mut (dyn FnMut() + Send)) {
    struct Outermost;
    impl Drop for Outermost {
        fn drop(&mut self) {
            BASE.set(0);
        }
    }
    let marker = 0u8;
    let here = std::ptr::from_ref(&marker).addr();
    match BASE.get() {
        0 => {
            BASE.set(here);
            let _outermost = Outermost;
            work();
        }
        base if base.abs_diff(here) < ALLOWED.get() => work(),
        _ => call_on_fresh_stack(work),
    }
}

#[cold]
fn call_on_fresh_stack(work: &mut (dyn FnMut() + Send)) {
    let mut meter = Meter::current();
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(FRESH);
        let running = thread.spawn_scoped(scope, || {
            ALLOWED.set(FRESH - MARGIN);
            meter.run(|| call(work));
        });
        running.map(std::thread::ScopedJoinHandle::join)
    });
    match outcome {
        Ok(Ok(())) => meter.install(),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        // Where there are no threads, the stack that we have is the best there is.
        Err(_) => work(),
    }
}
