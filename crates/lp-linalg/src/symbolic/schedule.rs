//! Which supernodes make one task. It depends on the structure alone, so any thread count gives the same bits.

use super::supernodes::Supernodes;
use super::{cost, elimination};
use crate::lists::{Lists, NONE};

/// Below this many cycles a factorization is over before a second thread would wake.
const SERIAL_CYCLES: f64 = 1e6;
/// Subtrees are gathered into groups of about this many cycles, but into no fewer and no more groups than these.
const GROUP_CYCLES: f64 = 1e6;
const GROUPS: (f64, f64) = (16.0, 128.0);

#[derive(Debug)]
pub(super) struct Schedule {
    /// Whole subtrees, in postorder.
    pub groups: Lists,
    /// The other supernodes, in postorder.
    pub top: Vec<u32>,
}

impl Schedule {
    /// Assembling a column takes `column_cycles`.
    pub(super) fn new(supernodes: &Supernodes, column_cycles: f64) -> Schedule {
        let count = supernodes.len();
        let own = |s: usize| {
            cost::supernode(supernodes.width(s), supernodes.below[s]) + column_cycles * f64::from(supernodes.width(s))
        };
        let mut subtree: Vec<f64> = (0..count).map(own).collect();
        let total: f64 = subtree.iter().sum();
        for s in (0..count).filter(|&s| supernodes.parent[s] != NONE) {
            subtree[supernodes.parent[s] as usize] += subtree[s];
        }
        let is_serial = total < SERIAL_CYCLES;
        let share = |cycles: f64| GROUP_CYCLES.min(cycles / GROUPS.0).max(cycles / GROUPS.1);
        let largest = share(total) / 2.0;
        let is_low = |s: u32| s != NONE && (is_serial || subtree[s as usize] <= largest);
        let is_task = |s: u32| is_low(s) && !is_low(supernodes.parent[s as usize]);
        let low_total: f64 = (0..count as u32).filter(|&s| is_task(s)).map(|s| subtree[s as usize]).sum();
        let group_target = share(low_total.max(SERIAL_CYCLES));

        let (mut groups, mut top, mut gathered) = (Lists::with_capacity(0, count), Vec::new(), 0.0);
        for s in elimination::postorder(&supernodes.parent).0 {
            if is_low(s) {
                groups.items.push(s)
            } else {
                top.push(s)
            }
            if is_task(s) {
                gathered += subtree[s as usize];
                if gathered >= group_target && !is_serial {
                    groups.close();
                    gathered = 0.0;
                }
            }
        }
        if gathered > 0.0 {
            groups.close();
        }
        Schedule { groups, top }
    }
}
