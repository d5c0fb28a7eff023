//! Tasks that each start as soon as the ones that they need have ended.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{lock, pool, recording};
use crate::Needs;

/// The order among some tasks, which can be run any number of times.
#[derive(Debug, Default)]
pub struct Graph {
    needs: Needs,
    needed_by: Needs,
}

struct Queue {
    ready: BinaryHeap<Reverse<u32>>,
    /// For each task, how many of those that it needs have not ended.
    missing: Vec<u32>,
    unstarted: usize,
}

/// Sets its flag when a thread leaves, by a panic too, so that no other waits for ever.
struct Leaving<'a>(&'a AtomicBool);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl Graph {
    /// Each task `needs` only earlier ones.
    pub fn new(needs: Needs) -> Graph {
        assert!((0..).zip(needs.iter()).all(|(task, needs)| needs.iter().all(|&needed| needed < task)));
        Graph { needed_by: needs.reversed(), needs }
    }

    /// Of the tasks that are ready, the earliest goes first. A task must not start parallel work of its own: a thread
    /// that waited for that could be drawn into this loop again, and wait there for itself.
    pub fn run(&self, task: &(dyn Fn(usize) + Sync)) {
        let count = self.needs.len();
        if recording::is_on() {
            return recording::run(count, &|index| self.needs.get(index), &mut |index| task(index));
        }
        let threads = pool::count().min(count);
        if threads < 2 {
            return (0..count).for_each(task);
        }
        let missing: Vec<u32> = self.needs.iter().map(|needs| needs.len() as u32).collect();
        let ready = (0..count as u32).filter(|&index| missing[index as usize] == 0).map(Reverse).collect();
        let queue = Mutex::new(Queue { ready, missing, unstarted: count });
        let (has_ready, is_over) = (AtomicBool::new(true), AtomicBool::new(false));
        pool::share(threads, &|| {
            let (_leaving, mut ended) = (Leaving(&is_over), None);
            while !is_over.load(Relaxed) {
                let mut queue = lock(&queue);
                ended.take().into_iter().for_each(|index| queue.release(self.needed_by.get(index)));
                let next = queue.ready.pop();
                has_ready.store(!queue.ready.is_empty(), Relaxed);
                queue.unstarted -= usize::from(next.is_some());
                is_over.fetch_or(queue.unstarted == 0, Relaxed);
                drop(queue);
                if let Some(Reverse(index)) = next {
                    task(index as usize);
                    ended = Some(index as usize);
                } else {
                    pool::wait_until(|| has_ready.load(Relaxed) || is_over.load(Relaxed));
                }
            }
        });
    }

    /// Whether `later` starts only after `earlier` has ended.
    pub fn orders(&self, earlier: usize, later: usize) -> bool {
        let mut is_after = vec![false; later + 1];
        is_after[earlier] = true;
        (earlier + 1..=later).for_each(|k| is_after[k] = self.needs.get(k).iter().any(|&l| is_after[l as usize]));
        is_after[later]
    }
}

impl Queue {
    fn release(&mut self, waiting: &[u32]) {
        for &task in waiting {
            self.missing[task as usize] -= 1;
            if self.missing[task as usize] == 0 {
                self.ready.push(Reverse(task));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ladder() -> Graph {
        let mut needs = Needs::default();
        (0..500u32).for_each(|task| needs.push([task.checked_sub(7), task.checked_sub(10)].into_iter().flatten()));
        Graph::new(needs)
    }

    fn pool() -> rayon::ThreadPool {
        rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap()
    }

    #[test]
    fn every_task_runs_once_and_after_those_that_it_needs() {
        let (graph, ended) = (ladder(), Mutex::new(Vec::new()));
        pool().install(|| {
            graph.run(&|task| {
                assert!(graph.needs.get(task).iter().all(|needed| lock(&ended).contains(needed)));
                lock(&ended).push(task as u32);
            });
        });
        lock(&ended).sort_unstable();
        assert!(lock(&ended).iter().copied().eq(0..500));
    }

    #[test]
    #[should_panic = "task 20"]
    fn a_panic_reaches_the_caller() {
        pool().install(|| ladder().run(&|task| assert!(task != 20, "task 20")));
    }
}
