//! Cuts the long chains that minimum degree makes of a narrow band, such as a time series gives.
//!
//! Each column of a chain waits for the one before it, in the factorization and in every solve. The rows of one column
//! separate all before it from all after it. Once they are put last, the two sides no longer wait for each other.

use super::{Elimination, cost};
use crate::lists::NONE;

/// A tree is cut if its longest path has this many columns and this share of the work.
const SHORTEST_CHAIN: usize = 10_000;
const CHAIN_SHARE: f64 = 0.25;
/// It is cut into at most this many links, each of at least this many columns.
const MOST_LINKS: usize = 256;
const SHORTEST_LINK: usize = 500;
/// Every column of a link gains the rows of the cut before it. Up to so many, its time is still mostly overhead.
const WIDEST_CUT: u32 = 8;

impl Elimination {
    /// The order with the rows of the cuts last. None if there is no chain to cut.
    pub(crate) fn order_with_cuts(&self) -> Option<Vec<u32>> {
        let n = self.order.len();
        let (columns, cycles) = (n >= SHORTEST_CHAIN).then(|| self.longest_path())?;
        if columns < SHORTEST_CHAIN || cycles < CHAIN_SHARE * self.cycles() {
            return None;
        }
        let cuts = self.nearest_cuts((columns / MOST_LINKS).max(SHORTEST_LINK));
        // A row is in a cut's column if that lies on the path up to it from one of its leaders.
        let is_cut_row = |&step: &usize| self.leaders.get(step).iter().any(|&l| (cuts[l as usize] as usize) < step);
        let (last, first): (Vec<usize>, Vec<usize>) = (0..n).partition(is_cut_row);
        (!last.is_empty()).then(|| first.into_iter().chain(last).map(|step| self.order[step]).collect())
    }

    /// The columns and the cycles of the path through the tree that has the most columns.
    fn longest_path(&self) -> (usize, f64) {
        let (mut below, mut longest) = (vec![(0u32, 0f32); self.order.len()], (0, 0.0));
        for (step, (&parent, &count)) in self.parent.iter().zip(&self.counts).enumerate() {
            let own = (below[step].0 + 1, below[step].1 + cost::column_cycles(count) as f32);
            let best = below.get_mut(parent as usize).unwrap_or(&mut longest);
            if own.0 > best.0 {
                *best = own;
            }
        }
        (longest.0 as usize, f64::from(longest.1))
    }

    /// For each step, the first cut on the way from it to the root, or [`NONE`].
    fn nearest_cuts(&self, link: usize) -> Vec<u32> {
        let n = self.order.len();
        let (mut uncut, mut cuts) = (vec![0u32; n], vec![NONE; n]);
        for step in 0..n {
            let length = uncut[step] + 1;
            if length as usize >= link && self.counts[step] <= WIDEST_CUT + 1 {
                cuts[step] = step as u32;
            } else if let Some(above) = uncut.get_mut(self.parent[step] as usize) {
                *above = length.max(*above);
            }
        }
        for step in (0..n).rev() {
            if cuts[step] == NONE && self.parent[step] != NONE {
                cuts[step] = cuts[self.parent[step] as usize];
            }
        }
        cuts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Ordering;
    use crate::cliques::Cliques;
    use crate::lists::Lists;

    /// A band with `width` entries under each diagonal one, in its own order.
    fn band(nodes: u32, width: u32) -> (Cliques, Elimination) {
        let mut members = Lists::default();
        (0..nodes - width).for_each(|first| members.push(first..=first + width));
        let cliques = Cliques { nodes: nodes as usize, members };
        let elimination = Elimination::new(&cliques, (0..nodes).collect(), Ordering::MinimumDegree);
        (cliques, elimination)
    }

    #[test]
    fn a_narrow_band_is_cut_into_links_that_gain_one_cut_each() {
        for width in [1, 2, WIDEST_CUT] {
            let (cliques, chain) = band(20_000, width);
            let cut = Elimination::new(&cliques, chain.order_with_cuts().unwrap(), Ordering::MinimumDegree);
            assert_eq!(chain.longest_path().0, 20_000);
            assert!(cut.longest_path().0 <= SHORTEST_LINK + 40 * width as usize);
            assert_eq!(cut.counts.iter().max(), Some(&(2 * width + 1)));
        }
    }

    #[test]
    fn a_short_band_and_a_wide_one_stay_whole() {
        assert_eq!(band(5000, 2).1.order_with_cuts(), None);
        // Its last columns are short, but hardly any of the chain is left after them.
        let (cliques, wide) = band(20_000, 4 * WIDEST_CUT);
        let order = wide.order_with_cuts().unwrap_or_else(|| wide.order.clone());
        assert_eq!(Elimination::new(&cliques, order, Ordering::MinimumDegree).size(), wide.size());
    }
}
