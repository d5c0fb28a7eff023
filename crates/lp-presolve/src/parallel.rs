//! Finds the rows, or the columns, that are multiples of each other.

use crate::hash::mix;
use crate::matrix::{Entry, Lines};
use crate::numbers::ROUNDING;

/// `line` is `ratio` times `base`, the first line of its group.
pub(crate) struct Multiple {
    pub base: usize,
    pub line: usize,
    pub ratio: f64,
}

/// The multiples among `lines`, group by group, and the work done. Entries have indices below `width`.
pub(crate) fn multiples(lines: &Lines, width: usize) -> (Vec<Multiple>, usize) {
    let (mut suspects, work) = suspects(lines, width);
    suspects.sort_unstable();
    let mut found = Vec::new();
    let mut dense = vec![0.0; if suspects.is_empty() { 0 } else { width }];
    for group in suspects.chunk_by(|a, b| a.0 == b.0) {
        let base = group[0].0 as usize;
        lines.get(base).iter().for_each(|entry| dense[entry.index()] = entry.value);
        for line in group.iter().map(|pair| pair.1 as usize).filter(|&line| lines.len(line) == lines.len(base)) {
            let entries = lines.get(line);
            let ratio = entries[0].value / dense[entries[0].index()];
            let agrees = |e: &Entry| (e.value - ratio * dense[e.index()]).abs() <= ROUNDING * e.value.abs();
            if ratio.is_normal() && entries.iter().all(agrees) {
                found.push(Multiple { base, line, ratio });
            }
        }
        lines.get(base).iter().for_each(|entry| dense[entry.index()] = 0.0);
    }
    (found, work)
}

/// Pairs of a line and the first line with the same fingerprint.
fn suspects(lines: &Lines, width: usize) -> (Vec<(u32, u32)>, usize) {
    const VACANT: u32 = u32::MAX;
    let weights: Vec<[f32; 2]> =
        (0..width as u64).map(mix).map(|bits| [bits as u32 as f32, (bits >> 32) as u32 as f32]).collect();
    let hashes = lp_threads::map(lines.ranges().into_iter(), |range| {
        let used = range.filter(|&line| lines.len(line) > 0);
        used.map(|line| (line, fingerprint(lines.get(line), &weights))).collect::<Vec<_>>()
    });
    let mask = (2 * hashes.iter().map(Vec::len).sum::<usize>()).next_power_of_two() - 1;
    let mut table = vec![(0, VACANT); mask + 1];
    let (mut pairs, mut work) = (Vec::new(), 0);
    for (line, hash) in hashes.into_iter().flatten() {
        work += lines.len(line);
        let (tag, mut slot) = ((hash >> 32) as u32, hash as usize & mask);
        while table[slot].1 != VACANT && table[slot].0 != tag {
            slot = (slot + 1) & mask;
        }
        match table[slot].1 {
            VACANT => table[slot] = (tag, line as u32),
            first => pairs.push((first, line as u32)),
        }
    }
    (pairs, work)
}

/// The quotient of two weighted sums depends on neither the scale nor the order of the entries. Cut to single
/// precision, it nearly always hides their rounding too.
#[inline]
fn fingerprint(entries: &[Entry], weights: &[[f32; 2]]) -> u64 {
    let (mut above, mut below, mut pattern) = (0.0, 0.0, 0u32);
    for entry in entries {
        let [first, second] = weights[entry.index()];
        above += f64::from(first) * entry.value;
        below += f64::from(second) * entry.value;
        pattern = pattern.wrapping_add(first.to_bits());
    }
    mix(u64::from(((above / below) as f32).to_bits()) << 32 | u64::from(pattern))
}
