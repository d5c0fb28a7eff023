//! Many short lists in one array, as in compressed sparse column storage. Every sparse structure in this crate is
//! stored this way.

mod parallel;

use std::ops::Range;

pub(crate) use parallel::starts;

/// Marks a missing index.
pub(crate) const NONE: u32 = u32::MAX;

/// List k is `items[starts[k]..starts[k + 1]]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists<T = u32> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Lists<T> {
        Lists { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Lists<T> {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Lists { starts, items: Vec::with_capacity(items) }
    }

    /// Sorts `(list, item)` pairs into `count` lists, keeping their order.
    pub(crate) fn group(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Lists<T> {
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        for list in 2..count + 2 {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Lists { starts, items }
    }

    /// Ends the list made of the items pushed since the last one.
    pub(crate) fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(crate) fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    #[inline(always)]
    pub(crate) fn get(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Every `(list, item)`, in storage order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        self.iter().enumerate().flat_map(|(list, items)| items.iter().map(move |&item| (list as u32, item)))
    }
}

impl Lists {
    /// Appends a list if it has at least two members, since a smaller clique has no edge.
    pub(crate) fn push_clique(&mut self, members: impl Iterator<Item = u32>) {
        let start = self.items.len();
        self.items.extend(members);
        if self.items.len() > start + 1 { self.close() } else { self.items.truncate(start) }
    }

    /// For each of `count` items, the lists that hold it, in rising order.
    pub(crate) fn transposed(&self, count: usize) -> Lists {
        let pairs =
            |lists: Range<usize>| lists.flat_map(|list| self.get(list).iter().map(move |&item| (item, list as u32)));
        Lists::group_parts(count, &self.shares(), pairs)
    }

    /// The pattern of a matrix along its outer dimension.
    pub(crate) fn pattern_of(matrix: sprs::CsMatView<'_, f64>) -> Lists {
        let starts = matrix.proper_indptr().iter().map(|&start| start as u32).collect();
        Lists { starts, items: matrix.indices().iter().map(|&index| index as u32).collect() }
    }

    pub(crate) fn is_pattern_of(&self, matrix: sprs::CsMatView<'_, f64>) -> bool {
        let same = |ours: &[u32], theirs: &[usize]| ours.iter().map(|&index| index as usize).eq(theirs.iter().copied());
        same(&self.starts, &matrix.proper_indptr()) && same(&self.items, matrix.indices())
    }
}

/// The position of each element of a permutation.
pub(crate) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut position = vec![0; order.len()];
    for (k, &element) in order.iter().enumerate() {
        position[element as usize] = k as u32;
    }
    position
}

/// The root of a node's set in a union-find forest.
pub(crate) fn find_root(ancestor: &mut [u32], node: u32) -> usize {
    let mut node = node as usize;
    while ancestor[node] as usize != node {
        ancestor[node] = ancestor[ancestor[node] as usize];
        node = ancestor[node] as usize;
    }
    node
}

/// Joins the sets of all these `nodes` in a union-find forest. The root of a set is its least node.
pub(crate) fn join_all(ancestor: &mut [u32], mut nodes: impl Iterator<Item = u32>) {
    let Some(mut root) = nodes.next().map(|first| find_root(ancestor, first)) else { return };
    for node in nodes {
        let other = find_root(ancestor, node);
        ancestor[root.max(other)] = root.min(other) as u32;
        root = root.min(other);
    }
}
