//! A piecewise linear trend through a noisy series, with the least sum of absolute deviations and of bends.
//!
//! The deviations and bends take up any trend, so the model is feasible. No cost is negative, so it is bounded.

use tonelp::{Model, ModelBuilder, Sense};

use super::Dice;

/// The true trend is straight for this many samples. The normal equations' condition grows as its fourth power.
const STRAIGHT: usize = 4096;
/// A bend costs as much as this many deviations of its size.
const BEND_COST: f64 = 1024.0;
const ENTRIES_PER_SAMPLE: usize = 8;
/// One sample in this many is far off.
const SAMPLES_PER_OUTLIER: usize = 10;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let mut builder = Model::builder(Sense::Minimize);
    let trend = Vec::from_iter((0..(nonzeros / ENTRIES_PER_SAMPLE).max(3)).map(|_| builder.add_column("", 0.0, ..)));
    let (mut level, mut slope) = (0.0, 0.0);
    for (sample, &column) in trend.iter().enumerate() {
        if sample % STRAIGHT == 0 {
            slope = dice.within(-64..=64) / 4096.0;
        }
        level += slope;
        let spread = if dice.below(SAMPLES_PER_OUTLIER) == 0 { 16.0 } else { 1.0 };
        let seen = level + spread * dice.within(-65536..=65536) / 65536.0;
        let [above, below] = [(); 2].map(|()| builder.add_column("", 1.0, 0.0..));
        builder.add_row("", seen..=seen, [(column, 1.0), (above, 1.0), (below, -1.0)]);
    }
    for near in trend.windows(3) {
        let [down, up] = [(); 2].map(|()| builder.add_column("", BEND_COST, 0.0..));
        builder.add_row("", 0.0..=0.0, [(near[0], 1.0), (near[1], -2.0), (near[2], 1.0), (down, 1.0), (up, -1.0)]);
    }
    builder
}
