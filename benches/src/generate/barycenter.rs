//! The Wasserstein barycenter of point clouds: weights on a fixed support, and a transport from it to each cloud.
//!
//! The weights link the transports, although each has fewer entries than a row. Even weights are feasible and no cost
//! is negative, so the model has an optimum.

use tonelp::{Model, ModelBuilder, Sense};

use super::Dice;

const SUPPORT: usize = 60;
const MOST_CLOUD_POINTS: usize = 50;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let mut builder = Model::builder(Sense::Minimize);
    let place = |dice: &mut Dice| [(); 2].map(|()| dice.within(0..=99));
    let support = [(); SUPPORT].map(|()| (builder.add_column("", 0.0, 0.0..), place(dice)));
    let clouds = nonzeros.div_ceil(2 * SUPPORT * MOST_CLOUD_POINTS);
    let pairs = ((nonzeros / clouds + SUPPORT) / (4 * SUPPORT)).max(1);
    for _ in 0..clouds {
        let sources = support.map(|(weight, _)| builder.add_row("", 0.0..=0.0, [(weight, -1.0)]));
        // Masses come in pairs of a fixed sum, so that all clouds weigh the same.
        let masses = Vec::from_iter((0..pairs).map(|_| dice.within(1..=19)));
        for mass in masses.into_iter().flat_map(|mass| [mass, 20.0 - mass]) {
            let (sink, [x, y]) = (builder.add_row("", mass..=mass, []), place(dice));
            for (source, (_, [from_x, from_y])) in sources.into_iter().zip(support) {
                let flow = builder.add_column("", (x - from_x) * (x - from_x) + (y - from_y) * (y - from_y), 0.0..);
                builder.add_entry(source, flow, 1.0);
                builder.add_entry(sink, flow, 1.0);
            }
        }
    }
    builder
}
