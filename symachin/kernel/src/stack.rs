//! Deep recursion on any thread: when little stack may be left, work goes on on a stack of its own.

use std::cell::Cell;

/// What we allow ourselves on a stack whose size we do not know.
const BORROWED: usize = segment::BORROWED;

/// For work that does not come through here again.
const MARGIN: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Room {
    /// The address at which the outermost call on this stack began, or 0 outside of any.
    base: usize,
    bytes: usize,
}

thread_local! {
    static ROOM: Cell<Room> = const { Cell::new(Room { base: 0, bytes: BORROWED }) };
}

/// Calls `work`, which may recurse through this function without overflowing the stack.
#[inline]
pub fn deeper<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let (mut work, mut result) = (Some(work), None);
    call(&mut || result = work.take().map(|work| work()));
    result.expect("the work is called once")
}

fn call(work: &mut (dyn FnMut() + Send)) {
    let room = ROOM.get();
    match room.base {
        0 => with_room(room.bytes, work),
        base if base.abs_diff(here()) < room.bytes => work(),
        _ => segment::run(&mut || with_room(segment::SEGMENT - MARGIN, work)),
    }
}

#[inline(always)]
fn here() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

fn with_room(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    struct Restore(Room);
    impl Drop for Restore {
        fn drop(&mut self) {
            ROOM.set(self.0);
        }
    }
    let _restore = Restore(ROOM.replace(Room { base: here(), bytes }));
    work();
}

/// Switching stacks takes a few instructions, so a loop may cross the edge of one at every turn.
#[cfg(any(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")), all(windows, target_arch = "x86_64")))]
mod segment {
    use std::cell::RefCell;

    use corosensei::stack::DefaultStack;

    pub const BORROWED: usize = 32 << 10;
    pub const SEGMENT: usize = 8 << 20;
    const MOST_SPARES: usize = 2;

    thread_local! {
        static SPARES: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
    }

    #[cold]
    pub fn run(work: &mut (dyn FnMut() + Send)) {
        // The spares are gone while a thread ends, and values may still be dropped then.
        let spare = SPARES.try_with(|spares| spares.borrow_mut().pop()).ok().flatten();
        // Where there is no memory for another, the stack that we have is the best there is.
        let Ok(mut stack) = spare.map_or_else(|| DefaultStack::new(SEGMENT), Ok) else { return work() };
        corosensei::on_stack(&mut stack, work);
        _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            spares.push(stack);
            spares.truncate(MOST_SPARES);
        });
    }
}

/// Elsewhere, only a thread has a stack of its own.
#[cfg(not(any(
    all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
    all(windows, target_arch = "x86_64")
)))]
mod segment {
    use crate::meter::Meter;

    pub const BORROWED: usize = 128 << 10;
    pub const SEGMENT: usize = 64 << 20;

    #[cold]
    pub fn run(work: &mut (dyn FnMut() + Send)) {
        let mut meter = Meter::current();
        let outcome = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(SEGMENT);
            thread.spawn_scoped(scope, || meter.run(&mut *work)).map(std::thread::ScopedJoinHandle::join)
        });
        match outcome {
            Ok(Ok(())) => meter.install(),
            Ok(Err(panic)) => std::panic::resume_unwind(panic),
            // Where there are no threads, the stack that we have is the best there is.
            Err(_) => work(),
        }
    }
}
