//! Tells whether a few long vectors link the blocks of a block-angular matrix.
//!
//! Each eliminated vector joins its entries into a clique. A clique within one block costs little. But cliques that
//! each reach into many blocks make the whole factor fill in, however short they are beside the matrix's order.

use crate::lists::{Lists, find_root, join_all};

/// The number of indices that the long `vectors` touch, if those vectors link blocks, and otherwise 0. They do if the
/// largest connected component is at least twice as large with them as without. Indices are below `dimension`.
pub(super) fn linked_indices(vectors: &Lists, dimension: usize, is_long: impl Fn(usize) -> bool) -> usize {
    let mut parents = Vec::from_iter(0..dimension as u32);
    let mut largest_after_joining = |long: bool| {
        for vector in (0..vectors.len()).filter(|&vector| is_long(vector) == long) {
            join_all(&mut parents, vectors.get(vector).iter().copied());
        }
        let mut sizes = vec![0; dimension];
        (0..dimension as u32).for_each(|index| sizes[find_root(&mut parents, index)] += 1);
        sizes.into_iter().max().unwrap_or(0)
    };
    if 2 * largest_after_joining(false) > largest_after_joining(true) {
        return 0;
    }
    let mut is_touched = vec![false; dimension];
    let touched = (0..vectors.len()).filter(|&vector| is_long(vector)).flat_map(|vector| vectors.get(vector));
    touched.filter(|&&index| !std::mem::replace(&mut is_touched[index as usize], true)).count()
}
