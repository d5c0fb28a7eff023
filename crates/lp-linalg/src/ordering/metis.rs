//! Nested dissection by METIS.

use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use metis_sys::idx_t;

use super::{Cliques, graph};
use crate::{Error, Stop};

/// METIS seeds and draws from libc's global random state, and swaps signal handlers during a call.
static ONE_CALL_AT_A_TIME: Mutex<()> = Mutex::new(());

/// METIS's measured cost, in processor cycles for each node and each entry of the adjacency lists.
const CYCLES_PER_NODE: f64 = 10_000.0;
const CYCLES_PER_EDGE: f64 = 600.0;

/// The elimination order. None if finding it would take more than `budget` cycles, or METIS fails.
pub(super) fn order(cliques: &Cliques, budget: f64, stop: Stop) -> Result<Option<Vec<u32>>, Error> {
    let for_edges = budget - CYCLES_PER_NODE * cliques.nodes as f64;
    if for_edges <= 0.0 {
        return Ok(None);
    }
    let graph = match graph::adjacency(cliques, (for_edges / CYCLES_PER_EDGE) as usize, stop) {
        Ok(graph) if !graph.items.is_empty() => graph,
        Err(Error::Stopped) => return Err(Error::Stopped),
        _ => return Ok(None),
    };
    let signed = |list: Vec<u32>| list.into_iter().map(|index| index as idx_t).collect::<Vec<_>>();
    let turn = ONE_CALL_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    if stop() {
        return Err(Error::Stopped);
    }
    let order = node_nd(&mut signed(graph.starts), &mut signed(graph.items), &turn);
    Ok(order.map(|order| order.into_iter().map(|node| node as u32).collect()))
}

#[allow(unsafe_code)]
fn node_nd(starts: &mut [idx_t], neighbours: &mut [idx_t], _turn: &MutexGuard<()>) -> Option<Vec<idx_t>> {
    let mut nodes = starts.len() as idx_t - 1;
    let (mut order, mut position) = (vec![0; nodes as usize], vec![0; nodes as usize]);
    let mut options = [-1; metis_sys::METIS_NOPTIONS as usize];
    // SAFETY: the graph is symmetric and has no loops, as `adjacency` builds it; its indices fit `idx_t`; the
    // outputs have one entry for each node; and the lock keeps other calls away from METIS's global state.
    let status = unsafe {
        metis_sys::METIS_NodeND(
            &mut nodes,
            starts.as_mut_ptr(),
            neighbours.as_mut_ptr(),
            ptr::null_mut(),
            options.as_mut_ptr(),
            order.as_mut_ptr(),
            position.as_mut_ptr(),
        )
    };
    (status == metis_sys::rstatus_et_METIS_OK).then_some(order)
}
