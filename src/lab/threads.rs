//! Shares numbered pieces of work among threads.

use std::sync::Mutex;

/// `work` for each number below `count`, in that order, done on `jobs` threads.
pub(super) fn in_parallel<T: Send>(count: usize, jobs: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut results: Vec<Option<T>> = (0..count).map(|_| None).collect();
    let queue = Mutex::new(results.iter_mut().enumerate());
    let work_on = || {
        while let Some((number, result)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            *result = Some(work(number));
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, those that there are do all the work.
        (1..jobs.min(count)).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work_on)));
        work_on();
    });
    results.into_iter().flatten().collect()
}
