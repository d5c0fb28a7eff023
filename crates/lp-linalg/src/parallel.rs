//! Work spread over the caller's rayon pool, if the caller is inside one.

use std::sync::{Mutex, PoisonError};

/// Outside a pool, a call to rayon would build the global one, which is the application's to decide.
fn has_threads() -> bool {
    rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1
}

/// Runs `task` on each item, side by side if that is `worthwhile`. Idle threads take the next item in order, so
/// heavy items belong first.
pub fn for_each<T: Send>(worthwhile: bool, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
    let most = items.size_hint().1.unwrap_or(usize::MAX);
    if worthwhile && most > 1 && has_threads() {
        let queue = Mutex::new(items);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        on_threads(rayon::current_num_threads().min(most), &|| std::iter::from_fn(next).for_each(&task));
    } else {
        items.for_each(task);
    }
}

fn on_threads(count: usize, work: &(dyn Fn() + Sync)) {
    if count > 1 {
        rayon::join(|| on_threads(count / 2, work), || on_threads(count - count / 2, work));
    } else {
        work();
    }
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
