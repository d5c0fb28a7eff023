//! Nested dissection: a separator is eliminated after the two parts that it leaves, which are ordered side by side.
//!
//! Minimum degree orders the smallest parts and the inside of each separator. It sees the separators around them as
//! a *halo* of nodes that count in its degrees but stay.

mod balance;
mod by_cliques;
mod by_nodes;
mod clusters;
mod components;
mod random;

use lp_threads::join;

use super::minimum_degree::{self, Ordered};
use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::{Error, Stop};
use balance::{Balance, Place, SEPARATOR};

/// A part is not cut if it has at most this many nodes, or this share of all.
const FEWEST_NODES: usize = 100;
const SMALLEST_SHARE: f64 = 1.0 / 64.0;
/// Parts of this many list entries are worth another thread.
const PARALLEL_ENTRIES: usize = 2000;
/// The measured cost of one separator in processor cycles: for each entry of the cliques, or of the graph.
const CYCLES_BY_CLIQUES: f64 = 600.0;
const CYCLES_BY_NODES: f64 = 150.0;
/// Cliques shorter than this on average are cut better, and sooner, by their nodes.
const SHORT_CLIQUES: f64 = 2.9;
/// These are multiples of what a part's columns cost one factorization under minimum degree. A barrier method factors
/// about 25 times and dissection saves a quarter of that, over some four levels of separators. Once begun it goes on
/// for less, since large uncut parts undo the gain.
const WORTH_BEGINNING: f64 = 1.5;
const WORTH_GOING_ON: f64 = 6.0;
/// The better of both kinds of separator saves a little more, and this share of that with each level down.
const WORTH_BOTH: f64 = 0.5;
const WORTH_BELOW: f64 = 0.6;

/// Whether a dissection is likely to repay its time, where minimum degree leaves `cycles` for each factorization.
pub(super) fn may_repay(cliques: &Cliques, cycles: f64) -> bool {
    WORTH_BEGINNING * cycles > Search::both(cliques)[0].1
}

#[derive(Clone, Copy, PartialEq)]
enum Search {
    ByCliques,
    ByNodes,
}

impl Search {
    /// Both with their predicted cycles, the more promising first.
    fn both(cliques: &Cliques) -> [(Search, f64); 2] {
        let (entries, pairs) = (cliques.members.items.len() as f64, cliques.pairs());
        let mut both = [(Search::ByCliques, CYCLES_BY_CLIQUES * entries), (Search::ByNodes, CYCLES_BY_NODES * pairs)];
        both.rotate_left(usize::from(pairs < SHORT_CLIQUES * entries));
        both
    }
}

pub(super) struct Dissection<'a> {
    /// Whether parts are cut even where that is not expected to repay.
    pub is_forced: bool,
    pub with_metis: bool,
    pub stop: Stop<'a>,
}

/// Some nodes, and after them their halo.
struct Part<'a> {
    cliques: &'a Cliques,
    /// What the column of each of its own nodes costs under minimum degree.
    stakes: &'a [f32],
    /// It is not cut if it has no more nodes of its own.
    smallest: usize,
    worth_both: f64,
}

/// A part in its order: first the nodes of its uncut parts, then its separators.
#[derive(Default)]
struct Nested {
    domains: Vec<u32>,
    separators: Vec<u32>,
    separator_cycles: f64,
    /// The cliques that this leaves in the halo.
    rest: Lists,
}

impl Dissection<'_> {
    /// The elimination order, or None if some part is too dense to write down. `stakes` tell, by node, the cycles
    /// that minimum degree leaves.
    pub(super) fn order(&self, cliques: &Cliques, stakes: &[f32]) -> Result<Option<Vec<u32>>, Error> {
        let smallest = FEWEST_NODES.max((SMALLEST_SHARE * cliques.nodes as f64) as usize);
        let Nested { mut domains, mut separators, separator_cycles, .. } =
            match self.nest(Part { cliques, stakes, smallest, worth_both: WORTH_BOTH }) {
                Err(Error::TooLarge) => return Ok(None),
                nested => nested?,
            };
        // Ashcraft and Liu's multisection: where the parts are long and thin, the separators have a better order.
        let (rest, names) = cliques.without(&domains);
        if let Some(Ordered { order, .. }) = minimum_degree::order(&rest, rest.nodes, separator_cycles, self.stop)? {
            separators = order;
            rename(&mut separators, &names);
        }
        domains.append(&mut separators);
        Ok(Some(domains))
    }

    /// The places of a part's own nodes. None if no separator is worth the search, or none is found.
    fn separate(&self, part: &Part) -> Result<Option<Vec<Place>>, Error> {
        Error::poll(self.stop)?;
        let nodes = part.stakes.len();
        if nodes <= part.smallest {
            return Ok(None);
        }
        let inside = (nodes < part.cliques.nodes).then(|| part.cliques.leading(nodes));
        let inside = inside.as_ref().unwrap_or(part.cliques);
        let (stake, [first, second]) = (part.stakes.iter().copied().map(f64::from).sum::<f64>(), Search::both(inside));
        if !self.is_forced && WORTH_GOING_ON * stake < first.1 {
            return Ok(None);
        }
        if let Some(places) = components::share_out(inside) {
            return Ok(Some(places));
        }
        let search = |search: Search| match search {
            Search::ByCliques => by_cliques::separate(inside, self.stop).map(Some),
            Search::ByNodes => by_nodes::separate(inside, self.with_metis, self.stop),
        };
        let (first, second) = if self.with_metis {
            (search(Search::ByNodes), Ok(None))
        } else if part.worth_both * stake > second.1 {
            join(inside.members.items.len() >= PARALLEL_ENTRIES, || search(first.0), || search(second.0))
        } else {
            (search(first.0), Ok(None))
        };
        let found = [first?, second?].into_iter().flatten();
        let weighed = found.map(|places| (Balance::of(&places, std::iter::repeat(1)), places));
        let best =
            weighed.filter(|(balance, _)| !balance.is_lopsided()).min_by(|a, b| a.0.cost().total_cmp(&b.0.cost()));
        Ok(best.map(|(_, places)| places))
    }

    /// Orders a part's own nodes.
    fn nest(&self, part: Part) -> Result<Nested, Error> {
        let (cliques, free) = (part.cliques, part.stakes.len());
        let Some(places) = self.separate(&part)? else {
            let (Ordered { order, .. }, rest) = self.eliminate(cliques, free)?;
            return Ok(Nested { domains: order, rest, ..Nested::default() });
        };
        let side = |place: Place| {
            let (cliques, own, names) = reaching(cliques, &places, place);
            let stakes: Vec<f32> = names[..own].iter().map(|&node| part.stakes[node as usize]).collect();
            let side = Part { cliques: &cliques, stakes: &stakes, worth_both: WORTH_BELOW * part.worth_both, ..part };
            self.nest(side).map(|nested| nested.renamed(&names))
        };
        let (left, right) = join(cliques.members.items.len() >= PARALLEL_ENTRIES, || side(0), || side(1));
        let (mut nested, right) = (left?, right?);
        nested.domains.extend(right.domains);
        nested.separators.extend(right.separators);
        nested.separator_cycles += right.separator_cycles;

        let is_left_over = |&node: &u32| places.get(node as usize).is_none_or(|&place| place == SEPARATOR);
        let names: Vec<u32> = (0..cliques.nodes as u32).filter(is_left_over).collect();
        let mut renamed = vec![NONE; cliques.nodes];
        (0..).zip(&names).for_each(|(new, &old)| renamed[old as usize] = new);
        let untouched = cliques.members.iter().filter(|members| members.iter().all(is_left_over));
        let mut members = Lists::with_capacity(0, 0);
        for clique in nested.rest.iter().chain(right.rest.iter()).chain(untouched) {
            members.push(clique.iter().map(|&node| renamed[node as usize]));
        }
        let width = names.len() - (cliques.nodes - free);
        let (separator, mut rest) = self.eliminate(&Cliques { nodes: names.len(), members }, width)?;
        rename(&mut rest.items, &names);
        nested.separators.extend(separator.order.iter().map(|&node| names[node as usize]));
        Ok(Nested { rest, separator_cycles: nested.separator_cycles + separator.cycles, ..nested })
    }

    /// Orders the first `free` nodes by minimum degree, and gives the cliques that they leave too.
    fn eliminate(&self, cliques: &Cliques, free: usize) -> Result<(Ordered, Lists), Error> {
        let ordered = minimum_degree::order(cliques, free, f64::INFINITY, self.stop)?.ok_or(Error::TooLarge)?;
        let (Cliques { mut members, .. }, names) = cliques.without(&ordered.order);
        rename(&mut members.items, &names);
        Ok((ordered, members))
    }
}

impl Nested {
    fn renamed(mut self, names: &[u32]) -> Nested {
        for nodes in [&mut self.domains, &mut self.separators, &mut self.rest.items] {
            rename(nodes, names);
        }
        self
    }
}

fn rename(nodes: &mut [u32], names: &[u32]) {
    nodes.iter_mut().for_each(|node| *node = names[*node as usize]);
}

/// The cliques that reach into one side, with the nodes of that side first; how many those are; and all old names.
fn reaching(cliques: &Cliques, places: &[Place], side: Place) -> (Cliques, usize, Vec<u32>) {
    let is_inside = |&node: &u32| places.get(node as usize) == Some(&side);
    let mut names: Vec<u32> = (0..places.len() as u32).filter(is_inside).collect();
    let (inside, mut renamed) = (names.len(), vec![NONE; cliques.nodes]);
    (0..).zip(&names).for_each(|(new, &old)| renamed[old as usize] = new);
    let mut members = Lists::with_capacity(cliques.members.len() / 2, cliques.members.items.len() / 2);
    for clique in cliques.members.iter().filter(|members| members.iter().any(is_inside)) {
        members.push(clique.iter().map(|&node| {
            if renamed[node as usize] == NONE {
                renamed[node as usize] = names.len() as u32;
                names.push(node);
            }
            renamed[node as usize]
        }));
    }
    (Cliques { nodes: names.len(), members }, inside, names)
}
