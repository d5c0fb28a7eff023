//! The tasks of a triangular solve, and which needs which.
//!
//! Each *stage* has a vector of its own: its unknowns, and then the rows *outside* that its panels reach. Going
//! forward it adds up what earlier stages hold for its unknowns, in a fixed order. Going backward it fetches the
//! outside from the stages that own it. So the backward tasks need each other as the forward ones do, reversed.

use std::ops::Range;

use lp_threads::{Graph, Needs, Pool, concat, map};

use super::Symbolic;
use crate::lists::{Lists, NONE};

/// Reading this many entries of the factor takes longer than waking a thread.
const PARALLEL_ENTRIES: usize = 100_000;
/// A larger panel is cut into tiles of about this many entries. The first has half, since the next panel waits for it.
const TILE_ENTRIES: usize = 100_000;
/// Stages pay if they hold this many times the entries that their vectors have outside.
const ENTRIES_PER_OUTSIDE: usize = 4;

#[derive(Clone, Debug)]
pub(crate) enum Stage {
    /// Whole panels. Their rows, as places in the vector, are at `rows` of [`Sweeps::places`].
    Panels { panels: Range<usize>, rows: Range<usize> },
    /// The diagonal block of a panel whose other rows are in the `tiles` stages after it.
    Head { panel: usize, tiles: usize },
    /// Its vector begins with a sum for each unknown of the stage `head`.
    Tile { panel: usize, head: usize, rows: Range<usize> },
}

impl Stage {
    /// The entries that it reads in one direction, with its rows counted as several each.
    fn work(&self, symbolic: &Symbolic) -> f64 {
        const ENTRIES_PER_ROW: usize = 5;
        let width = |panel: &usize| symbolic.panels[*panel].width as usize;
        let entries = match self {
            Stage::Panels { panels, rows } => symbolic.storage(panels).len() + ENTRIES_PER_ROW * rows.len(),
            Stage::Head { panel, .. } => width(panel).pow(2),
            Stage::Tile { panel, rows, .. } => width(panel) * rows.len(),
        };
        entries as f64
    }
}

/// The rows `first..first + count` outside one stage are unknowns of another. The link names the one at its far end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    pub stage: u32,
    pub first: u32,
    pub count: u32,
}

#[derive(Debug)]
pub(crate) struct Sweeps {
    pub stages: Vec<Stage>,
    /// For each stage: the columns at the start of its vector, and the rising rows after them.
    pub columns: Vec<Range<usize>>,
    pub outside: Lists,
    pub places: Vec<u32>,
    /// For each stage: the links to the owners of its outside, and from the stages that reach its unknowns.
    pub owners: Lists<Link>,
    pub senders: Lists<Link>,
    /// The stages forward, and then backward from the last.
    pub graph: Graph,
}

impl Sweeps {
    /// None where one thread is as fast.
    pub(super) fn new(symbolic: &Symbolic) -> Option<Sweeps> {
        let entries = symbolic.storage(&(0..symbolic.panels.len())).len();
        if entries < PARALLEL_ENTRIES {
            return None;
        }
        let (mut stages, mut columns, mut outside) = (Vec::new(), Vec::new(), Lists::default());
        let (units, place) = (Vec::from_iter(symbolic.groups.iter().chain(&symbolic.runs)), Pool::default());
        let numbered = map(units.iter(), |panels| {
            let tiles = if panels.len() == 1 { tiles(symbolic.panels[panels.start].shape()) } else { Vec::new() };
            let rows = tiles.is_empty().then(|| place.with(|place| number_rows(symbolic, panels, place)));
            (tiles, rows.unwrap_or_default())
        });
        let (mut places, mut end) = (Vec::new(), 0);
        for (panels, (tiles, [own_places, own_outside])) in units.into_iter().zip(numbered) {
            let (panel, own) = (panels.start, symbolic.columns(panels));
            if tiles.is_empty() {
                stages.push(Stage::Panels { panels: panels.clone(), rows: end..end + own_places.len() });
                end += own_places.len();
                places.push(own_places);
                outside.push(own_outside);
            } else {
                let head = stages.len();
                stages.push(Stage::Head { panel, tiles: tiles.len() });
                outside.close();
                for rows in tiles {
                    outside.push(symbolic.rows(&symbolic.panels[panel])[rows.clone()].iter().copied());
                    stages.push(Stage::Tile { panel, head, rows });
                }
            }
            columns.resize(stages.len(), own);
        }
        if stages.len() < 2 || entries < ENTRIES_PER_OUTSIDE * outside.items.len() {
            return None;
        }

        let mut owners = Lists::default();
        for mut rows in outside.iter() {
            let mut first = 0;
            while let Some(&row) = rows.first() {
                let stage = columns.partition_point(|own| own.end <= row as usize);
                let count = rows.partition_point(|&row| (row as usize) < columns[stage].end);
                owners.items.push(Link { stage: stage as u32, first, count: count as u32 });
                (rows, first) = (&rows[count..], first + count as u32);
            }
            owners.close();
        }
        let senders = Lists::group(stages.len(), owners.pairs().map(|(stage, to)| (to.stage, Link { stage, ..to })));
        let work = Vec::from_iter(stages.iter().map(|stage| stage.work(symbolic)));
        let graph = graph(&stages, &work, &owners, &senders);
        Some(Sweeps { stages, columns, outside, places: concat(places), owners, senders, graph })
    }
}

/// The place of each of the panels' rows, and the rows outside. `place` holds only [`NONE`], before and after.
fn number_rows(symbolic: &Symbolic, panels: &Range<usize>, place: &mut Vec<u32>) -> [Vec<u32>; 2] {
    place.resize(symbolic.order.len(), NONE);
    let (own, mut outside) = (symbolic.columns(panels), Vec::new());
    let panels = &symbolic.panels[panels.clone()];
    let mut places = Vec::with_capacity(panels.iter().map(|panel| panel.height as usize).sum());
    panels.iter().for_each(|panel| places.extend_from_slice(symbolic.rows(panel)));
    for &row in &places {
        if row as usize >= own.end && std::mem::replace(&mut place[row as usize], 0) == NONE {
            outside.push(row);
        }
    }
    outside.sort_unstable();
    (own.len() as u32..).zip(&outside).for_each(|(k, &row)| place[row as usize] = k);
    for row in &mut places {
        *row = if (*row as usize) < own.end { *row - own.start as u32 } else { place[*row as usize] };
    }
    outside.iter().for_each(|&row| place[row as usize] = NONE);
    [places, outside]
}

/// The tiles under a panel's diagonal block. None, if it is small.
fn tiles((height, width): (usize, usize)) -> Vec<Range<usize>> {
    let tile = (TILE_ENTRIES / width).next_multiple_of(16);
    if height - width < tile {
        return Vec::new();
    }
    let (second, rest) = (width + tile / 2, height - width - tile / 2);
    let tile = rest.div_ceil(rest.div_ceil(tile)).next_multiple_of(8);
    let later = (second..height).step_by(tile).map(|start| start..height.min(start + tile));
    std::iter::once(width..second).chain(later).collect()
}

fn graph(stages: &[Stage], work: &[f64], owners: &Lists<Link>, senders: &Lists<Link>) -> Graph {
    let (mut needs, backward) = (Needs::default(), |stage: usize| (2 * stages.len() - 1 - stage) as u32);
    for (index, stage) in stages.iter().enumerate() {
        let head = if let Stage::Tile { head, .. } = *stage { Some(head as u32) } else { None };
        needs.push(senders.get(index).iter().map(|link| link.stage).chain(head));
    }
    for (index, stage) in stages.iter().enumerate().rev() {
        let tiles = if let Stage::Head { tiles, .. } = *stage { tiles } else { 0 };
        let later = owners.get(index).iter().map(|link| link.stage as usize).chain(index + 1..=index + tiles);
        needs.push(later.map(backward).chain([index as u32]));
    }
    Graph::longest_chain_first(&needs, &Vec::from_iter(work.iter().chain(work.iter().rev()).copied()))
}
