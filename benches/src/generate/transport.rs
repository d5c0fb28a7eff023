//! Transport between two sets of points in a square, at the square of the distance.
//!
//! The sinks need what the sources have, and every route is open, so the model is feasible and bounded.

use tonelp::{Model, ModelBuilder, Sense};

use super::Dice;

const SIDE: i32 = 1000;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let count = (nonzeros / 2).isqrt().max(2);
    let supplies: Vec<f64> = (0..count).map(|_| dice.within(1..=500)).collect();
    let mut demands = vec![0.0; count];
    for (source, supply) in supplies.iter().enumerate() {
        demands[source] += supply / 4.0;
        demands[dice.below(count)] += 3.0 * supply / 4.0;
    }
    let mut builder = Model::builder(Sense::Minimize);
    let mut site = |amount: f64| (builder.add_row("", amount..=amount, []), [(); 2].map(|()| dice.within(0..=SIDE)));
    let [sources, sinks] = [supplies, demands].map(|amounts| amounts.into_iter().map(&mut site).collect::<Vec<_>>());
    for (source, from) in sources {
        for &(sink, to) in &sinks {
            let (east, north) = (to[0] - from[0], to[1] - from[1]);
            let shipment = builder.add_column("", east * east + north * north, 0.0..);
            builder.add_entry(source, shipment, 1.0);
            builder.add_entry(sink, shipment, 1.0);
        }
    }
    builder
}
