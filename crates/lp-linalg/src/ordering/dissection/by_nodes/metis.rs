//! One separator by METIS. Unlike `METIS_NodeND`, this call installs no signal handlers.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;
use std::{process, ptr, thread};

use metis_sys::idx_t;

use super::graph::Graph;
use crate::ordering::dissection::balance::Place;
use crate::{Error, Stop};

/// A call cannot be stopped, so it gets no more nodes and list entries than take it a few tenths of a second.
const MOST_ENTRIES: usize = 2_000_000;
const PAUSE: Duration = Duration::from_micros(200);

/// METIS seeds and draws from libc's global random state, so calls take turns. This is the id of the process that
/// is inside one, or 0. A forked child thus knows a turn that it has inherited from a turn of its own threads.
static CALLER: AtomicU32 = AtomicU32::new(0);

struct Turn;

impl Turn {
    fn take(stop: Stop) -> Result<Turn, Error> {
        while CALLER.swap(process::id(), SeqCst) == process::id() {
            Error::poll(stop)?;
            thread::sleep(PAUSE);
        }
        Ok(Turn)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        CALLER.store(0, SeqCst);
    }
}

/// None if the graph is too large for one call, or METIS fails.
#[allow(unsafe_code)]
pub(super) fn separate(graph: &Graph, stop: Stop) -> Result<Option<Vec<Place>>, Error> {
    if graph.weight.len() + graph.neighbours.items.len() > MOST_ENTRIES || graph.neighbours.items.is_empty() {
        return Ok(None);
    }
    let signed = |list: &Vec<u32>| list.iter().map(|&index| index as idx_t).collect::<Vec<_>>();
    let [mut starts, mut neighbours, mut weights] =
        [&graph.neighbours.starts, &graph.neighbours.items, &graph.weight].map(signed);
    let (mut nodes, mut size, mut places) = (weights.len() as idx_t, 0, vec![0; weights.len()]);
    let _turn = Turn::take(stop)?;
    // SAFETY: a `Graph` is symmetric and has no loops; its indices and weights fit `idx_t`; `places` has an entry
    // for each node; null asks for the default options; and the turn keeps other calls from METIS's global state.
    let status = unsafe {
        metis_sys::METIS_ComputeVertexSeparator(
            &mut nodes,
            starts.as_mut_ptr(),
            neighbours.as_mut_ptr(),
            weights.as_mut_ptr(),
            ptr::null_mut(),
            &mut size,
            places.as_mut_ptr(),
        )
    };
    Ok((status == metis_sys::rstatus_et_METIS_OK).then(|| places.into_iter().map(|place| place as Place).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_inherited_from_a_parent_is_free_and_one_of_this_process_can_be_waited_for_or_given_up() {
        let turn = Turn::take(&|| false).unwrap();
        assert_eq!(Turn::take(&|| true).err(), Some(Error::Stopped));
        std::mem::forget(turn);
        CALLER.store(process::id() + 1, SeqCst);
        assert!(Turn::take(&|| false).is_ok());
    }
}
