use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::{Cliques, graph};
use crate::{Error, Stop};

pub(super) fn order(cliques: &Cliques, _stop: Stop) -> Result<Vec<u32>, Error> {
    let n = cliques.nodes;
    let graph = graph::adjacency(cliques, usize::MAX).ok_or(Error::TooLarge)?.transposed(n);
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &graph.starts, None, &graph.items);
    let (mut order, mut position) = (vec![0u32; n], vec![0u32; n]);
    let mut buffer = MemBuffer::new(amd::order_scratch::<u32>(n, graph.items.len()));
    amd::order(&mut order, &mut position, pattern, amd::Control::default(), MemStack::new(&mut buffer))
        .map_err(|_| Error::TooLarge)?;
    Ok(order)
}
