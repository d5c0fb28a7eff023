//! The factor's storage: supernodes cut into panels, their rows, and which panel updates which.

use std::ops::Range;

use lp_threads::{concat, map, shares};

use super::rows::supernode_rows;
use super::schedule::Schedule;
use super::supernodes::Supernodes;
use super::{Elimination, Panel, Update};
use crate::Error;
use crate::error::require_indexable;
use crate::lists::Lists;
use crate::passes::PARALLEL_WORK;

/// A panel is a fraction of its supernode's height wide, within these limits: the matrix product needs width to
/// reach its peak, and a panel's diagonal block is factored by one thread.
const WIDTH_LIMITS: (usize, usize) = (64, 256);
const HEIGHT_PER_WIDTH: usize = 10;
/// Most panels have about this many rows.
const PANEL_WORK: usize = 20;

#[derive(Debug)]
pub(super) struct Layout {
    pub order: Vec<u32>,
    pub panels: Vec<Panel>,
    pub rows: Vec<u32>,
    pub groups: Vec<Range<usize>>,
}

/// A panel before it has a place: a stretch of one supernode's steps.
#[derive(Clone, Copy, Default)]
struct Piece {
    supernode: u32,
    offset: u32,
    width: u32,
}

impl Layout {
    pub(super) fn new(
        elimination: &Elimination,
        supernodes: &Supernodes,
        schedule: &Schedule,
        negative: &dyn Fn(u32) -> bool,
    ) -> Layout {
        let is_negative = |step: u32| negative(elimination.order[step as usize]);
        let mut steps = supernodes.steps.clone();
        let mut cut = |s: u32, pieces: &mut Vec<Piece>| {
            let range = steps.range(s as usize);
            cut_supernode(s, &mut steps.items[range], supernodes.below[s as usize], &is_negative, pieces);
        };

        let (mut pieces, mut groups) = (Vec::with_capacity(supernodes.len()), Vec::new());
        for group in schedule.groups.iter() {
            let start = pieces.len();
            group.iter().for_each(|&s| cut(s, &mut pieces));
            groups.push(start..pieces.len());
        }
        schedule.top.iter().for_each(|&s| cut(s, &mut pieces));

        let steps_of =
            |piece: &Piece| &steps.get(piece.supernode as usize)[piece.offset as usize..][..piece.width as usize];
        let final_steps: Vec<u32> = pieces.iter().flat_map(steps_of).copied().collect();
        let (rows, rows_start) = supernode_rows(elimination, supernodes, schedule, &final_steps);
        let (mut first, mut values_start) = (0, 0);
        let place = |piece: &Piece| {
            let s = piece.supernode as usize;
            let panel = Panel {
                first,
                width: piece.width,
                height: supernodes.width(s) + supernodes.below[s] - piece.offset,
                negative: is_negative(steps_of(piece)[0]),
                rows_start: rows_start[s] + piece.offset as usize,
                values_start,
            };
            first += panel.width;
            values_start += panel.stored();
            panel
        };
        let panels = pieces.iter().map(place).collect();
        let order = final_steps.iter().map(|&step| elimination.order[step as usize]).collect();
        Layout { order, panels, rows, groups }
    }

    pub(super) fn updates(&self) -> Result<Lists<Update>, Error> {
        let mut panel_of = Vec::with_capacity(self.order.len());
        for (index, panel) in self.panels.iter().enumerate() {
            panel_of.resize(panel.columns().end, index as u32);
        }
        let parts = shares(self.panels.len(), PARALLEL_WORK, |panel| PANEL_WORK * panel);
        let updates = concat(map(parts.into_iter(), |sources| {
            let mut updates = Vec::new();
            for (source, panel) in sources.clone().zip(&self.panels[sources]) {
                let mut first = panel.width;
                let below = &self.rows[panel.rows_start..][first as usize..panel.height as usize];
                for run in below.chunk_by(|&a, &b| panel_of[a as usize] == panel_of[b as usize]) {
                    let count = run.len() as u32;
                    updates.push((panel_of[run[0] as usize], Update { source: source as u32, first, count }));
                    first += count;
                }
            }
            updates
        }));
        require_indexable(updates.len())?;
        Ok(Lists::group(self.panels.len(), updates.iter().copied()))
    }
}

/// A dense block may be eliminated in any order, so its positive pivots go first and each piece has one sign.
fn cut_supernode(s: u32, steps: &mut [u32], below: u32, is_negative: &dyn Fn(u32) -> bool, pieces: &mut Vec<Piece>) {
    steps.sort_by_key(|&step| is_negative(step));
    let widest = ((steps.len() + below as usize) / HEIGHT_PER_WIDTH).clamp(WIDTH_LIMITS.0, WIDTH_LIMITS.1);
    let mut offset = 0;
    for same_sign in steps.chunk_by(|&a, &b| is_negative(a) == is_negative(b)) {
        let even_width = same_sign.len().div_ceil(same_sign.len().div_ceil(widest));
        for piece in same_sign.chunks(even_width.next_multiple_of(8)) {
            pieces.push(Piece { supernode: s, offset, width: piece.len() as u32 });
            offset += piece.len() as u32;
        }
    }
}
