//! Threads that end with the work they were started for. There is no pool, so a forked child of
//! the process can use threads too.

use std::sync::{Arc, LazyLock, Mutex};
use std::thread::JoinHandle;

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
            let _ = std::thread::Builder::new().spawn_scoped(scope, with_callers_settings(drain));
        }
        drain();
    });
}

/// A result that another thread works out while its owner does something else.
pub struct Pending<R> {
    result: Arc<LazyLock<R, Box<dyn FnOnce() -> R + Send>>>,
    thread: Option<JoinHandle<()>>,
}

impl<R: Send + Sync + 'static> Pending<R> {
    pub(crate) fn start(work: impl FnOnce() -> R + Send + 'static) -> Self {
        let work: Box<dyn FnOnce() -> R + Send> = Box::new(work);
        let result = Arc::new(LazyLock::new(work));
        let shared = Arc::clone(&result);
        let helper = with_callers_settings(move || _ = LazyLock::force(&shared));
        Self { result, thread: std::thread::Builder::new().spawn(helper).ok() }
    }

    /// If the other thread has not begun, or the system refused it, the caller does the work.
    pub fn wait(&mut self) -> &R {
        let result = LazyLock::force(&self.result);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
        result
    }
}

/// `work`, made to compute as the calling thread does, whichever thread runs it.
///
/// On Windows a new thread does not inherit its parent's floating-point settings: R's has the x87
/// unit round to 64 bits, and a new one to 53. MinGW's `exp` and `pow` use that unit, so a result
/// would depend on which thread took the task.
fn with_callers_settings(work: impl FnOnce() + Send) -> impl FnOnce() + Send {
    #[cfg(target_arch = "x86_64")]
    let settings = x86::Settings::current();
    move || {
        #[cfg(target_arch = "x86_64")]
        settings.apply();
        work();
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::asm;

    /// The control words of a thread's two floating-point units.
    #[derive(Clone, Copy)]
    pub(super) struct Settings {
        pub(super) x87: u16,
        pub(super) sse: u32,
    }

    impl Settings {
        pub(super) fn current() -> Self {
            let mut settings = Self { x87: 0, sse: 0 };
            // SAFETY: each instruction stores one word into a field of that word's size.
            unsafe {
                asm!("fnstcw [{}]", in(reg) &mut settings.x87, options(nostack));
                asm!("stmxcsr [{}]", in(reg) &mut settings.sse, options(nostack));
            }
            settings
        }

        pub(super) fn apply(self) {
            // SAFETY: the words were read from a thread that was running this same library.
            unsafe {
                asm!("fldcw [{}]", in(reg) &self.x87, options(nostack, readonly));
                asm!("ldmxcsr [{}]", in(reg) &self.sse, options(nostack, readonly));
            }
        }
    }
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

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::x86::Settings;
    use super::*;

    #[test]
    fn pending_work_is_done_once_whichever_thread_gets_to_it() {
        for _ in 0..50 {
            let calls = Arc::new(Mutex::new(0));
            let counted = Arc::clone(&calls);
            let mut pending = Pending::start(move || *counted.lock().unwrap() += 1);
            pending.wait();
            assert_eq!((*calls.lock().unwrap(), Arc::strong_count(&pending.result)), (1, 1));
        }
    }

    /// Threads on Linux inherit their settings, so this one first takes those of a new thread on
    /// Windows.
    #[test]
    fn work_runs_with_the_settings_of_the_thread_that_made_it() {
        const ROUND_TO_64_BITS: u16 = 0x37f;
        const ROUND_TO_53_BITS: u16 = 0x27f;
        Settings { x87: ROUND_TO_64_BITS, ..Settings::current() }.apply();
        let work = with_callers_settings(|| assert_eq!(Settings::current().x87, ROUND_TO_64_BITS));
        let worker = std::thread::spawn(|| {
            Settings { x87: ROUND_TO_53_BITS, ..Settings::current() }.apply();
            assert_eq!(Settings::current().x87, ROUND_TO_53_BITS);
            work();
        });
        assert!(worker.join().is_ok());
    }
}
