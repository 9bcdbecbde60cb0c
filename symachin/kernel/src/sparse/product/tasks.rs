//! Independent pieces of a product, on several threads when the work is worth starting them.

use crate::error::Result;
use crate::meter;
use crate::sparse::TermList;

/// Estimated nanoseconds of work below which no thread is started.
#[cfg(feature = "rayon")]
const WORTH_THREADS: f64 = if cfg!(test) { 1e4 } else { 4e6 };

#[cfg(feature = "rayon")]
fn threads_for(cost: f64) -> usize {
    // Asking rayon for its number of threads starts them.
    static ONE_THREAD: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var("RAYON_NUM_THREADS").is_ok_and(|count| count == "1"));
    if cost < WORTH_THREADS || *ONE_THREAD || !meter::threads_are_allowed() { 1 } else { rayon::current_num_threads() }
}

/// The terms of tasks `0..count`, one after another. A worker is scratch space that tasks reuse.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn concatenate<Worker: Send>(
    count: usize,
    cost: f64,
    new_worker: impl Fn() -> Worker + Sync,
    task: impl Fn(&mut Worker, usize, &mut TermList) + Sync,
) -> Result<TermList> {
    let mut terms = TermList::default();
    #[cfg(feature = "rayon")]
    if count > 1
        && let threads @ 2.. = threads_for(cost)
    {
        let idle = std::sync::Mutex::new(Vec::new());
        let idle = || idle.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let piece = |index| {
            let (spare, mut piece) = (idle().pop(), TermList::default());
            let mut worker = spare.unwrap_or_else(&new_worker);
            task(&mut worker, index, &mut piece);
            idle().push(worker);
            piece
        };
        // In waves, so that few pieces wait in memory; one wave is appended while the next is made.
        let mut waiting: Vec<TermList> = Vec::new();
        for start in (0..count).step_by(8 * threads).chain([count]) {
            let wave = start..count.min(start + 8 * threads);
            let append = || waiting.iter().for_each(|piece| terms.append(piece));
            waiting = rayon::join(append, || in_parallel(wave, &piece)).1;
            terms.check_growth()?;
        }
        return Ok(terms);
    }
    let mut worker = new_worker();
    for index in 0..count {
        task(&mut worker, index, &mut terms);
        terms.check_growth()?;
    }
    Ok(terms)
}

/// The results of tasks `0..count`.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn map<T: Send>(count: usize, cost: f64, task: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
    let mut results = Vec::with_capacity(count);
    #[cfg(feature = "rayon")]
    if count > 1
        && let threads @ 2.. = threads_for(cost)
    {
        for start in (0..count).step_by(4 * threads) {
            results.extend(in_parallel(start..count.min(start + 4 * threads), &task));
            meter::poll()?;
        }
        return Ok(results);
    }
    for index in 0..count {
        results.push(task(index));
        meter::poll()?;
    }
    Ok(results)
}

#[cfg(feature = "rayon")]
fn in_parallel<T: Send>(indices: std::ops::Range<usize>, task: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if indices.len() <= 1 {
        return indices.map(task).collect();
    }
    let middle = indices.start + indices.len() / 2;
    let (mut first, second) =
        rayon::join(|| in_parallel(indices.start..middle, task), || in_parallel(middle..indices.end, task));
    first.extend(second);
    first
}
