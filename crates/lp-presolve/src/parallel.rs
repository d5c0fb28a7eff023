//! Finds the rows, or the columns, that are multiples of each other.

use lp_threads::{Pool, concat, is_parallel, map, tabulate};

use crate::hash::mix;
use crate::matrix::{Entry, Lines};
use crate::numbers::ROUNDING;

/// `line` is `ratio` times `base`, the first line of its group.
#[derive(Clone, Copy)]
pub(crate) struct Multiple {
    pub base: usize,
    pub line: usize,
    pub ratio: f64,
}

/// The multiples among `lines`, group by group, and the work done. Entries have indices below `width`.
pub(crate) fn multiples(lines: &Lines, width: usize) -> (Vec<Multiple>, usize) {
    /// A thread checks this many lines at a time.
    const PIECE_SUSPECTS: usize = 8000;
    let (mut suspects, work) = suspects(lines, width);
    // Each table gives a run that is often in order already.
    suspects.sort();
    let scratch = Pool::<Vec<f64>>::default();
    let found = map(suspects.chunks(PIECE_SUSPECTS), |suspects| {
        scratch.with(|dense| {
            dense.resize(width, 0.0);
            confirm(lines, suspects, dense)
        })
    });
    (concat(found), work)
}

/// The true multiples among `suspects`. `dense` holds only zeros, before and after.
fn confirm(lines: &Lines, suspects: &[(u32, u32)], dense: &mut [f64]) -> Vec<Multiple> {
    let mut found = Vec::with_capacity(suspects.len());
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
    found
}

/// Pairs of a line and the first line with the same fingerprint.
fn suspects(lines: &Lines, width: usize) -> (Vec<(u32, u32)>, usize) {
    /// A thread looks up about this many fingerprints, in a table that stays in its cache. Each has to read all.
    const TABLE_LINES: usize = 8000;
    const MOST_TABLES: usize = 8;
    let weights = tabulate(width, |index| [0, 32].map(|shift| (mix(index as u64) >> shift) as u32 as f32));
    let parts = map(lines.ranges().into_iter(), |range| {
        let (mut prints, mut work) = (Vec::with_capacity(range.len()), 0);
        for line in range.filter(|&line| lines.len(line) > 0) {
            prints.push((line as u32, fingerprint(lines.get(line), &weights)));
            work += lines.len(line);
        }
        (prints, work)
    });
    let count: usize = parts.iter().map(|(prints, _)| prints.len()).sum();
    let tables = if is_parallel() { (count / TABLE_LINES).clamp(1, MOST_TABLES) } else { 1 };
    let pairs = map(0..tables, |table| {
        let is_own = |hash: u64| ((hash >> 56) as usize * tables) >> 8 == table;
        let (mut own, mut end) = (Vec::new(), 0);
        for (prints, _) in &parts {
            own.resize(end + prints.len(), (0, 0));
            for &print in prints {
                own[end] = print;
                end += usize::from(is_own(print.1));
            }
        }
        repeats(&own[..end])
    });
    (concat(pairs), parts.iter().map(|(_, work)| work).sum())
}

/// Pairs of the first line with a fingerprint, and each later one.
fn repeats(prints: &[(u32, u64)]) -> Vec<(u32, u32)> {
    const VACANT: u32 = u32::MAX;
    let mask = (2 * prints.len()).next_power_of_two() - 1;
    let (mut table, mut pairs) = (vec![VACANT; mask + 1], Vec::new());
    for (k, &(line, hash)) in (0..).zip(prints) {
        let mut slot = hash as usize & mask;
        while table[slot] != VACANT && prints[table[slot] as usize].1 != hash {
            slot = (slot + 1) & mask;
        }
        match table[slot] {
            VACANT => table[slot] = k,
            first => pairs.push((prints[first as usize].0, line)),
        }
    }
    pairs
}

/// The quotient of two weighted sums depends on neither the scale nor the order of the entries. Cut to single
/// precision, it nearly always hides their rounding too.
// Inlined beside a call that may allocate, its sums would be kept in memory.
#[inline(never)]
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
