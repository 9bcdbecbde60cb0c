//! Independent pieces of a product, on several threads when the work is worth starting them.

use crate::error::Result;
#[cfg(feature = "rayon")]
use crate::parallel::{in_parallel, threads_for};
use crate::sparse::TermList;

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
