//! Work spread over the caller's rayon pool, if the caller is inside one.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use rayon::Yield;

/// rayon lets an idle thread sleep after a few microseconds, and waking it takes longer than most tasks here. So a
/// thread keeps looking for work for this long, and after that looks again at this interval.
const AWAKE: Duration = Duration::from_millis(2);
const DOZE: Duration = Duration::from_micros(300);

thread_local! {
    /// Whether this thread is inside work that another one waits for.
    static IS_HELPING: Cell<bool> = const { Cell::new(false) };
}

/// Outside a pool, a call to rayon would build the global one, which is the application's to decide.
pub(crate) fn has_threads() -> bool {
    rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1
}

/// Runs `task` on each item, side by side if that is `worthwhile`. Idle threads take the next item in order, so
/// heavy items belong first.
pub fn for_each<T: Send>(worthwhile: bool, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
    let most = items.size_hint().1.unwrap_or(usize::MAX);
    if worthwhile && most > 1 && has_threads() {
        let (queue, working) = (Mutex::new(items), AtomicUsize::new(0));
        let work = || {
            working.fetch_add(1, Relaxed);
            std::iter::from_fn(|| queue.lock().unwrap_or_else(PoisonError::into_inner).next()).for_each(&task);
            working.fetch_sub(1, Relaxed);
        };
        share(rayon::current_num_threads().min(most), &work, &working);
    } else {
        items.for_each(task);
    }
}

/// Runs both, side by side if that is `worthwhile`.
pub(crate) fn join<A: Send, B: Send>(
    worthwhile: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if worthwhile && has_threads() { rayon::join(|| helping(first), || helping(second)) } else { (first(), second()) }
}

fn helping<R>(work: impl FnOnce() -> R) -> R {
    let was_helping = IS_HELPING.replace(true);
    let result = work();
    IS_HELPING.set(was_helping);
    result
}

/// Runs `work` on this thread and on `count − 1` others.
fn share(count: usize, work: &(dyn Fn() + Sync), working: &AtomicUsize) {
    fn on_threads(count: usize, work: &(dyn Fn() + Sync)) {
        let was_helping = IS_HELPING.replace(true);
        if count > 1 {
            rayon::join(|| on_threads(count / 2, work), || on_threads(count - count / 2, work));
        } else {
            work();
        }
        IS_HELPING.set(was_helping);
    }
    let lead = || {
        work();
        stay_awake(|| working.load(Relaxed) == 0);
    };
    rayon::join(lead, || on_threads(count - 1, work));
}

/// Helps with the pool's jobs until `is_over`, or until there have been none for a while.
fn stay_awake(is_over: impl Fn() -> bool) {
    let mut last_job = Instant::now();
    while !is_over() && last_job.elapsed() < AWAKE {
        match rayon::yield_now() {
            Some(Yield::Executed) => last_job = Instant::now(),
            _ => thread::yield_now(),
        }
    }
}

/// Runs `work` inside a pool that nothing else uses, while its other threads keep looking for the parallel parts.
pub fn with_threads_awake<R>(work: impl FnOnce() -> R) -> R {
    struct Over<'a>(&'a AtomicBool, &'a Mutex<Vec<Thread>>);
    impl Drop for Over<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
            self.1.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(Thread::unpark);
        }
    }
    let (is_over, dozing, own) = (AtomicBool::new(false), Mutex::new(Vec::new()), rayon::current_thread_index());
    rayon::in_place_scope(|scope| {
        scope.spawn_broadcast(|_, context| {
            // A thread that gets here in the middle of a task would never return to it.
            if Some(context.index()) == own || IS_HELPING.get() {
                return;
            }
            dozing.lock().unwrap_or_else(PoisonError::into_inner).push(thread::current());
            while !is_over.load(Relaxed) {
                stay_awake(|| is_over.load(Relaxed));
                while !is_over.load(Relaxed) && rayon::yield_now() != Some(Yield::Executed) {
                    thread::park_timeout(DOZE);
                }
            }
        });
        let _over = Over(&is_over, &dozing);
        work()
    })
}

/// Scratch space that tasks borrow and give back, so that it is allocated once for each thread.
#[derive(Debug, Default)]
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    pub(crate) fn with<R>(&self, task: impl FnOnce(&mut T) -> R) -> R {
        let spare = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = spare().pop().unwrap_or_default();
        let result = task(&mut scratch);
        spare().push(scratch);
        result
    }
}

/// Cuts `slice` into consecutive pieces of the given lengths.
pub(crate) fn pieces<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.map(move |length| {
        let (piece, rest) = std::mem::take(&mut slice).split_at_mut(length);
        slice = rest;
        piece
    })
}
