//! Independent tasks, on several threads when the work is worth starting them.

use crate::error::Result;
use crate::meter;

/// Estimated nanoseconds of work below which no thread is started.
#[cfg(feature = "rayon")]
const WORTH_THREADS: f64 = if cfg!(test) { 1e4 } else { 4e6 };

#[cfg(feature = "rayon")]
pub fn threads_for(cost: f64) -> usize {
    // Asking rayon for its number of threads starts them.
    static ONE_THREAD: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var("RAYON_NUM_THREADS").is_ok_and(|count| count == "1"));
    if cost < WORTH_THREADS || *ONE_THREAD || !meter::threads_are_allowed() { 1 } else { rayon::current_num_threads() }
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
pub fn in_parallel<T: Send>(indices: std::ops::Range<usize>, task: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if indices.len() <= 1 {
        return indices.map(task).collect();
    }
    let middle = indices.start + indices.len() / 2;
    let (mut first, second) =
        rayon::join(|| in_parallel(indices.start..middle, task), || in_parallel(middle..indices.end, task));
    first.extend(second);
    first
}
