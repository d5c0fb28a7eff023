//! Ashcraft and Liu's search: a node leaves the separator for one side, and its neighbours on the other come in.

use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::ordering::dissection::balance::{Balance, MOST_PASSES, Place, SEPARATOR, SLOW_PASS, patience};
use crate::{Error, Stop};

/// The moves of nodes are cheaper than those of cliques, and this many times more of them may bring nothing.
const PATIENCE: usize = 3;

pub(super) struct Separator<'a> {
    graph: &'a Graph,
    pub places: Vec<Place>,
    balance: Balance,
    /// For a node of the separator: its weight, less that of the neighbours that its move would bring in.
    gain: Vec<i32>,
    /// By gain and then the latest first. Outdated entries are skipped when they come up.
    queue: BinaryHeap<(i32, u32, u32)>,
    /// The nodes whose gain a move has changed.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    /// The nodes that moved since the best state, and where from.
    moves: Vec<(u32, Place)>,
}

impl<'a> Separator<'a> {
    pub(super) fn new(graph: &'a Graph, places: Vec<Place>) -> Separator<'a> {
        Separator {
            graph,
            balance: Balance::of(&places, graph.weight.iter().copied()),
            gain: vec![0; places.len()],
            queue: BinaryHeap::new(),
            changed: Vec::new(),
            is_changed: vec![false; places.len()],
            moves: Vec::new(),
            places,
        }
    }

    /// Grows side 1 from the node `seed`, and stops where the separator was best.
    pub(super) fn grown(graph: &'a Graph, seed: u32) -> Separator<'a> {
        let mut places = vec![0; graph.weight.len()];
        places[seed as usize] = SEPARATOR;
        let mut separator = Separator::new(graph, places);
        separator.push_towards(1, |_| usize::MAX);
        separator
    }

    pub(super) fn cost(&self) -> f64 {
        self.balance.cost()
    }

    pub(super) fn improved(mut self, stop: Stop) -> Result<Separator<'a>, Error> {
        let nodes = self.places.len();
        for _ in 0..MOST_PASSES {
            let (before, smaller) = (self.cost(), Place::from(self.balance.0[1] < self.balance.0[0]));
            for side in [smaller, 1 - smaller] {
                Error::poll(stop)?;
                self.push_towards(side, |candidates| PATIENCE * patience(nodes, candidates));
            }
            if self.cost() > SLOW_PASS * before {
                break;
            }
        }
        Ok(self)
    }

    /// Moves nodes to `side`, the best gain first, until too many in a row bring nothing, and takes those back.
    fn push_towards(&mut self, side: Place, patience: impl Fn(usize) -> usize) {
        let (graph, other_side) = (self.graph, 1 - side);
        for node in 0..self.places.len() as u32 {
            if self.places[node as usize] == SEPARATOR {
                self.enter(node, other_side, 0);
            }
        }
        let (patience, mut least, mut idle, mut clock) = (patience(self.changed.len()), self.cost(), 0, 0u32);
        while idle <= patience {
            for node in self.changed.drain(..) {
                clock = clock.wrapping_add(1);
                self.is_changed[node as usize] = false;
                self.queue.push((self.gain[node as usize], clock, node));
            }
            // Gains only rise, so a node's latest entry comes up first.
            let Some((_, _, node)) = self.queue.pop() else { break };
            if self.places[node as usize] != SEPARATOR {
                continue;
            }
            self.moves.push((node, SEPARATOR));
            self.put(node, side);
            for &neighbour in graph.neighbours.get(node as usize) {
                if self.places[neighbour as usize] == other_side {
                    self.moves.push((neighbour, other_side));
                    self.put(neighbour, SEPARATOR);
                    self.enter(neighbour, other_side, graph.weight[neighbour as usize] as i32);
                }
            }
            idle += 1;
            if self.cost() < least {
                (least, idle) = (self.cost(), 0);
                self.moves.clear();
            }
        }
        while let Some((node, place)) = self.moves.pop() {
            self.put(node, place);
        }
        self.changed.drain(..).for_each(|node| self.is_changed[node as usize] = false);
        self.queue.clear();
    }

    /// Sets the gain of a node in the separator, and raises those of its neighbours there by `relief`.
    #[inline(always)]
    fn enter(&mut self, node: u32, other_side: Place, relief: i32) {
        let Separator { graph, places, gain, changed, is_changed, .. } = self;
        let mut note = |node: u32| {
            if !std::mem::replace(&mut is_changed[node as usize], true) {
                changed.push(node);
            }
        };
        let mut own = graph.weight[node as usize] as i32;
        for &neighbour in graph.neighbours.get(node as usize) {
            let place = places[neighbour as usize];
            own -= i32::from(place == other_side) * graph.weight[neighbour as usize] as i32;
            if relief > 0 && place == SEPARATOR {
                gain[neighbour as usize] += relief;
                note(neighbour);
            }
        }
        gain[node as usize] = own;
        note(node);
    }

    fn put(&mut self, node: u32, place: Place) {
        let from = std::mem::replace(&mut self.places[node as usize], place);
        self.balance.0[from as usize] -= self.graph.weight[node as usize];
        self.balance.0[place as usize] += self.graph.weight[node as usize];
    }
}
