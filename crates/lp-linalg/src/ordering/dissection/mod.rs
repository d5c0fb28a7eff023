//! Nested dissection, after George, "Nested dissection of a regular finite element mesh" (1973).
//!
//! A *separator* is a set of nodes whose removal leaves two *sides* with no edge between them. Both sides are ordered
//! recursively and in parallel, and the separator is eliminated after them, so no fill joins the sides.
//!
//! Minimum degree orders the *domains*, which are the parts that are not split further, and the nodes within each
//! separator. The enclosing separators form a *halo*: their nodes count in the degrees but are not eliminated, as in
//! Pellegrini, Roman and Amestoy, "Hybridizing nested dissection and halo approximate minimum degree for efficient
//! sparse matrix ordering" (2000).
//!
//! Minimum degree also orders all separators together, and the cheaper of their two orders is kept. That alternative is
//! from Ashcraft and Liu, "Robust ordering of sparse matrices using multisection" (1998).

mod balance;
mod by_cliques;
mod by_nodes;
mod clusters;
mod components;

use lp_threads::join;

use super::minimum_degree::{self, Ordered};
use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::ordering::parameters::{
    CONTINUE_RATIO, CYCLES_BY_CLIQUES, CYCLES_BY_NODES, MIN_SPLIT_FRACTION, MIN_SPLIT_NODES, PARALLEL_ENTRIES,
    SECOND_METHOD_DECAY, SECOND_METHOD_RATIO, SHORT_CLIQUES, START_RATIO,
};
use crate::{Error, Stop};
use balance::{Balance, Place, SEPARATOR};

/// Whether a dissection is likely to repay its time, if one factorization costs `cycles` under minimum degree.
pub(super) fn may_repay(cliques: &Cliques, cycles: f64) -> bool {
    START_RATIO * cycles > SeparatorMethod::both(cliques)[0].1
}

#[derive(Clone, Copy, PartialEq)]
enum SeparatorMethod {
    ByCliques,
    ByNodes,
}

impl SeparatorMethod {
    /// Returns both methods with their predicted cycles, the more promising first.
    fn both(cliques: &Cliques) -> [(SeparatorMethod, f64); 2] {
        let entries = cliques.members.items.len() as f64;
        let pairs = cliques.pairs();
        let mut both = [
            (SeparatorMethod::ByCliques, CYCLES_BY_CLIQUES * entries),
            (SeparatorMethod::ByNodes, CYCLES_BY_NODES * pairs),
        ];
        both.rotate_left(usize::from(pairs < SHORT_CLIQUES * entries));
        both
    }
}

pub(super) struct Dissection<'a> {
    /// Whether parts are split even where the saving is not expected to repay the search.
    pub is_forced: bool,
    pub with_metis: bool,
    pub stop: Stop<'a>,
}

/// A part of the graph. Its own nodes are `0..column_cycles.len()`, and the later nodes of `cliques` are its halo.
struct Subgraph<'a> {
    cliques: &'a Cliques,
    /// The predicted cost of each own node's column under minimum degree.
    column_cycles: &'a [f32],
    /// A part with at most this many own nodes is not split.
    min_split_nodes: usize,
    /// [`SECOND_METHOD_RATIO`], reduced for the depth of the part.
    second_method_ratio: f64,
}

/// The elimination order of a part: first the nodes of its domains, and then those of its separators.
#[derive(Default)]
struct NestedOrder {
    domains: Vec<u32>,
    separators: Vec<u32>,
    separator_cycles: f64,
    /// The cliques that the elimination of the part leaves among the nodes of its halo.
    rest: Lists,
}

impl Dissection<'_> {
    /// Returns the elimination order, or `None` if the graph of some part is too dense to store. `column_cycles` has
    /// the predicted cost of each node's column under minimum degree.
    pub(super) fn order(&self, cliques: &Cliques, column_cycles: &[f32]) -> Result<Option<Vec<u32>>, Error> {
        let min_split_nodes = MIN_SPLIT_NODES.max((MIN_SPLIT_FRACTION * cliques.nodes as f64) as usize);
        let whole = Subgraph { cliques, column_cycles, min_split_nodes, second_method_ratio: SECOND_METHOD_RATIO };
        let NestedOrder { mut domains, mut separators, separator_cycles, .. } = match self.nest(whole) {
            Err(Error::TooLarge) => return Ok(None),
            nested => nested?,
        };
        // Multisection: where the graph is long and thin, minimum degree orders the separators better.
        let (rest, names) = cliques.without(&domains);
        if let Some(Ordered { order, .. }) = minimum_degree::order(&rest, rest.nodes, separator_cycles, self.stop)? {
            separators = order;
            rename(&mut separators, &names);
        }
        domains.append(&mut separators);
        Ok(Some(domains))
    }

    /// Assigns each own node of `part` to a side or to the separator. Returns `None` if no separator is worth the
    /// search, or no balanced one is found.
    fn separate(&self, part: &Subgraph) -> Result<Option<Vec<Place>>, Error> {
        Error::poll(self.stop)?;
        let nodes = part.column_cycles.len();
        if nodes <= part.min_split_nodes {
            return Ok(None);
        }
        let inside = (nodes < part.cliques.nodes).then(|| part.cliques.leading(nodes));
        let inside = inside.as_ref().unwrap_or(part.cliques);
        let part_cycles = part.column_cycles.iter().copied().map(f64::from).sum::<f64>();
        let [first, second] = SeparatorMethod::both(inside);
        if !self.is_forced && CONTINUE_RATIO * part_cycles < first.1 {
            return Ok(None);
        }
        if let Some(places) = components::split(inside) {
            return Ok(Some(places));
        }
        let find = |method: SeparatorMethod| match method {
            SeparatorMethod::ByCliques => by_cliques::separate(inside, self.stop).map(Some),
            SeparatorMethod::ByNodes => by_nodes::separate(inside, self.with_metis, self.stop),
        };
        let (first, second) = if self.with_metis {
            (find(SeparatorMethod::ByNodes), Ok(None))
        } else if part.second_method_ratio * part_cycles > second.1 {
            join(inside.members.items.len() >= PARALLEL_ENTRIES, || find(first.0), || find(second.0))
        } else {
            (find(first.0), Ok(None))
        };
        let found = [first?, second?].into_iter().flatten();
        let weighed = found.map(|places| (Balance::of(&places, std::iter::repeat(1)), places));
        let best =
            weighed.filter(|(balance, _)| !balance.is_unbalanced()).min_by(|a, b| a.0.cost().total_cmp(&b.0.cost()));
        Ok(best.map(|(_, places)| places))
    }

    /// Orders a part's own nodes.
    fn nest(&self, part: Subgraph) -> Result<NestedOrder, Error> {
        let cliques = part.cliques;
        let free = part.column_cycles.len();
        let Some(places) = self.separate(&part)? else {
            let (Ordered { order, .. }, rest) = self.eliminate(cliques, free)?;
            return Ok(NestedOrder { domains: order, rest, ..NestedOrder::default() });
        };
        let side = |place: Place| {
            let (cliques, own, names) = side_with_halo(cliques, &places, place);
            let column_cycles: Vec<f32> = names[..own].iter().map(|&node| part.column_cycles[node as usize]).collect();
            let side = Subgraph {
                cliques: &cliques,
                column_cycles: &column_cycles,
                second_method_ratio: SECOND_METHOD_DECAY * part.second_method_ratio,
                ..part
            };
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
        Ok(NestedOrder { rest, separator_cycles: nested.separator_cycles + separator.cycles, ..nested })
    }

    /// Orders the nodes `0..free` by minimum degree. Also returns the cliques that remain among the other nodes.
    fn eliminate(&self, cliques: &Cliques, free: usize) -> Result<(Ordered, Lists), Error> {
        let ordered = minimum_degree::order(cliques, free, f64::INFINITY, self.stop)?.ok_or(Error::TooLarge)?;
        let (Cliques { mut members, .. }, names) = cliques.without(&ordered.order);
        rename(&mut members.items, &names);
        Ok((ordered, members))
    }
}

impl NestedOrder {
    fn renamed(mut self, names: &[u32]) -> NestedOrder {
        for nodes in [&mut self.domains, &mut self.separators, &mut self.rest.items] {
            rename(nodes, names);
        }
        self
    }
}

fn rename(nodes: &mut [u32], names: &[u32]) {
    nodes.iter_mut().for_each(|node| *node = names[*node as usize]);
}

/// Returns the cliques that have a node on `side`, renumbered with the nodes of that side first; the number of those
/// nodes; and the old number of every node.
fn side_with_halo(cliques: &Cliques, places: &[Place], side: Place) -> (Cliques, usize, Vec<u32>) {
    let is_inside = |&node: &u32| places.get(node as usize) == Some(&side);
    let mut names: Vec<u32> = (0..places.len() as u32).filter(is_inside).collect();
    let inside = names.len();
    let mut renamed = vec![NONE; cliques.nodes];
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
