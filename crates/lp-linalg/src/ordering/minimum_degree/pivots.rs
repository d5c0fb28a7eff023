//! What both forms of the graph share: the queue of candidates, their supervariables, and the order so far.

use super::Halt;
use crate::cliques::Cliques;
use crate::lists::NONE;
use crate::ordering::SCRAMBLE;
use crate::symbolic::column_cycles;
use crate::{Error, Stop};

/// Scores share a bucket if they agree in their exponent and this many bits more.
const SCORE_BITS: u32 = 6;
/// `stop` is polled after about this many list entries or words, a few milliseconds' worth.
const WORK_BETWEEN_POLLS: usize = 2_000_000;

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    bucket: u32,
}

/// Nodes with the same neighbours form a supervariable, which one of them stands for.
pub(super) struct Pivots {
    pub order: Vec<u32>,
    /// Nodes from this one on are never eliminated.
    pub free: u32,
    /// The size of each node's supervariable; 0 if another stands for it, or it is eliminated.
    pub weight: Vec<u32>,
    /// The size of the largest clique that each node began in.
    pub first_clique: Vec<u32>,
    /// The members of each supervariable, as a ring.
    next_member: Vec<u32>,
    links: Vec<Link>,
    heads: Vec<u32>,
    occupied: Vec<u64>,
    /// The latest node with each hash, and the pivot at which it was entered.
    twins: Vec<(u32, u32)>,
}

impl Pivots {
    pub(super) fn new(cliques: &Cliques, free: usize) -> Pivots {
        let n = cliques.nodes;
        let mut first_clique = vec![1; n];
        for members in cliques.members.iter() {
            for &node in members {
                first_clique[node as usize] = first_clique[node as usize].max(members.len() as u32);
            }
        }
        let buckets = bucket_of(n as f32 * n as f32) as usize + 1;
        Pivots {
            order: Vec::with_capacity(free),
            free: free as u32,
            weight: vec![1; n],
            first_clique,
            next_member: (0..n as u32).collect(),
            links: vec![Link { previous: NONE, next: NONE, bucket: NONE }; n],
            heads: vec![NONE; buckets],
            occupied: vec![0; buckets.div_ceil(64)],
            twins: vec![(NONE, NONE); (4 * n).next_power_of_two().min(1 << 15)],
        }
    }

    /// Queues a node with `degree` neighbours outside its supervariable, `adjacent` of which form a clique already.
    #[inline(always)]
    pub(super) fn enqueue(&mut self, node: u32, degree: u32, adjacent: u32) {
        if node >= self.free {
            return;
        }
        let pairs = |count: u32| u64::from(count) * u64::from(count.saturating_sub(1));
        let fill = (pairs(degree) - pairs(adjacent.min(degree))) as f32;
        // Dividing by the root of the weight gave the cheapest factors on Netlib, between the fill and its mean.
        let bucket = bucket_of(fill / (self.weight[node as usize] as f32).sqrt());
        self.dequeue(node);
        let next = std::mem::replace(&mut self.heads[bucket as usize], node);
        if next != NONE {
            self.links[next as usize].previous = node;
        }
        self.links[node as usize] = Link { previous: NONE, next, bucket };
        self.occupied[bucket as usize / 64] |= 1 << (bucket % 64);
    }

    #[inline(always)]
    fn dequeue(&mut self, node: u32) {
        let Link { previous, next, bucket } = self.links[node as usize];
        if bucket == NONE {
            return;
        }
        self.links[node as usize].bucket = NONE;
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
        if previous != NONE {
            self.links[previous as usize].next = next;
        } else {
            self.heads[bucket as usize] = next;
            self.occupied[bucket as usize / 64] &= !(u64::from(next == NONE) << (bucket % 64));
        }
    }

    pub(super) fn cheapest(&self) -> Option<u32> {
        let word = self.occupied.iter().position(|&bits| bits != 0)?;
        Some(self.heads[word * 64 + self.occupied[word].trailing_zeros() as usize])
    }

    /// Appends a supervariable to the order, and gives its size.
    pub(super) fn eliminate(&mut self, node: u32) -> u32 {
        self.dequeue(node);
        let mut member = node;
        for _ in 0..self.weight[node as usize] {
            self.order.push(member);
            member = self.next_member[member as usize];
        }
        std::mem::take(&mut self.weight[node as usize])
    }

    /// Merges `node` into an earlier neighbour of the same `pivot` with its `hash`, if that `is_twin`.
    #[inline(always)]
    pub(super) fn merge_twin(&mut self, node: u32, hash: u64, pivot: u32, is_twin: impl FnOnce(u32) -> bool) {
        let slot = (hash.wrapping_mul(SCRAMBLE) >> 40) as usize & (self.twins.len() - 1);
        let (other, entered_at) = self.twins[slot];
        if entered_at == pivot && (other < self.free) == (node < self.free) && is_twin(other) {
            self.dequeue(node);
            self.weight[other as usize] += std::mem::take(&mut self.weight[node as usize]);
            self.next_member.swap(node as usize, other as usize);
        } else {
            self.twins[slot] = (node, pivot);
        }
    }
}

fn bucket_of(score: f32) -> u32 {
    ((1.0 + score).to_bits() - 1f32.to_bits()) >> (f32::MANTISSA_DIGITS - 1 - SCORE_BITS)
}

/// The cost of the factorization so far against its budget, and the polling of the caller.
pub(super) struct Tally<'a> {
    pub cycles: f64,
    budget: f64,
    pub stop: Stop<'a>,
    unpolled: usize,
}

impl<'a> Tally<'a> {
    pub(super) fn new(budget: f64, stop: Stop<'a>) -> Tally<'a> {
        Tally { cycles: 0.0, budget, stop, unpolled: 0 }
    }

    /// Counts `width` columns with `below` rows under them, whose elimination took `work`.
    pub(super) fn add(&mut self, width: u32, below: u32, work: usize) -> Result<(), Halt> {
        self.cycles += (1..=width).map(|k| column_cycles(below + k)).sum::<f64>();
        self.unpolled += work;
        if self.unpolled > WORK_BETWEEN_POLLS {
            self.unpolled = 0;
            if (self.stop)() {
                return Err(Halt::Failed(Error::Stopped));
            }
        }
        // The rows below form a clique, which is yet to be paid for.
        let owed = f64::from(below) * column_cycles(below / 2);
        if self.budget < self.cycles + owed { Err(Halt::OverBudget) } else { Ok(()) }
    }
}
