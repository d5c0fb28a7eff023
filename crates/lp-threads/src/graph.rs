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
    /// The tasks, the most urgent first. The other fields name them by their places here.
    by_urgency: Vec<u32>,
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
    /// Each task `needs` only earlier ones, and is more urgent than later ones.
    pub fn new(needs: Needs) -> Graph {
        assert!((0..).zip(needs.iter()).all(|(task, needs)| needs.iter().all(|&needed| needed < task)));
        Graph { by_urgency: (0..needs.len() as u32).collect(), needed_by: needs.reversed(), needs }
    }

    /// The same, but a task's urgency is the greatest sum of `costs` along a chain that it begins.
    pub fn longest_chain_first(needs: &Needs, costs: &[f64]) -> Graph {
        let mut urgency = vec![0.0; needs.len()];
        for task in (0..needs.len()).rev() {
            urgency[task] += costs[task];
            for &needed in needs.get(task) {
                urgency[needed as usize] = f64::max(urgency[needed as usize], urgency[task]);
            }
        }
        // The sort is stable, so each task stays behind those that it needs.
        let (mut by_urgency, mut place) = (Vec::from_iter(0..needs.len() as u32), vec![0; needs.len()]);
        by_urgency.sort_by(|&a, &b| urgency[b as usize].total_cmp(&urgency[a as usize]));
        (0..).zip(&by_urgency).for_each(|(index, &task)| place[task as usize] = index);
        let mut renamed = Needs::default();
        for &task in &by_urgency {
            renamed.push(needs.get(task as usize).iter().map(|&needed| place[needed as usize]));
        }
        Graph { by_urgency, ..Graph::new(renamed) }
    }

    /// Of the tasks that are ready, the most urgent goes first. A task must not start parallel work of its own: a
    /// thread that waited for that could be drawn into this loop again, and wait there for itself.
    pub fn run(&self, task: &(dyn Fn(usize) + Sync)) {
        let (count, task_at) = (self.needs.len(), |index: usize| task(self.by_urgency[index] as usize));
        if recording::is_on() {
            return recording::run(count, &|index| self.needs.get(index), &mut |index| task_at(index));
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
                    task_at(index as usize);
                    ended = Some(index as usize);
                } else {
                    pool::wait_until(|| has_ready.load(Relaxed) || is_over.load(Relaxed));
                }
            }
        });
    }

    /// Whether `later` starts only after `earlier` has ended.
    pub fn orders(&self, earlier: usize, later: usize) -> bool {
        let place = |task: usize| self.by_urgency.iter().take_while(|&&other| other as usize != task).count();
        let (earlier, later, mut is_after) = (place(earlier), place(later), vec![false; self.needs.len()]);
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
    fn the_longest_chain_begins_first() {
        let mut needs = Needs::default();
        [&[][..], &[], &[1], &[0, 2]].into_iter().for_each(|list| needs.push(list.iter().copied()));
        let (graph, ended) = (Graph::longest_chain_first(&needs, &[3.0, 2.0, 2.0, 0.0]), Mutex::new(Vec::new()));
        crate::record(|| graph.run(&|task| lock(&ended).push(task)));
        assert_eq!(*lock(&ended), [1, 0, 2, 3]);
        assert!(graph.orders(1, 3) && graph.orders(0, 3) && !graph.orders(0, 2) && !graph.orders(0, 1));
    }

    #[test]
    #[should_panic = "task 20"]
    fn a_panic_reaches_the_caller() {
        pool().install(|| ladder().run(&|task| assert!(task != 20, "task 20")));
    }
}
