//! Threads that end with the call that starts them. No pool outlives it, so a forked child of
//! the process can use threads too.

use std::sync::Mutex;

/// Applies `work` to every task on up to `threads` threads, the caller's included.
pub(crate) fn for_each<T: Send>(
    tasks: impl ExactSizeIterator<Item = T> + Send,
    threads: usize,
    work: impl Fn(T) + Sync,
) {
    let helpers = threads.min(tasks.len()).saturating_sub(1);
    let queue = Mutex::new(tasks);
    let next = || queue.lock().ok().and_then(|mut tasks| tasks.next());
    let drain = || std::iter::from_fn(next).for_each(&work);
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system refuses a thread, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}

/// The results of `work` for `0..count`, in order.
pub(crate) fn map<R: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = (0..count).map(|_| None).collect();
    for_each(results.iter_mut().enumerate(), threads, |(i, slot)| {
        *slot = Some(work(i));
    });
    results.into_iter().flatten().collect()
}
