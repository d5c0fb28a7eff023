//! The least heat that keeps some cells of a cube warm. The temperatures are free, and satisfy Poisson's equation.
//!
//! That equation is a square block whose factor fills in heavily. Any heater can warm every cell and no cost is
//! negative, so the model has an optimum.

use tonelp::{Col, Model, ModelBuilder, Row, Sense};

use super::Dice;

const NONZEROS_PER_CELL: usize = 7;
const HEATERS: usize = 100;
const SENSORS: usize = 30;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let side = (4..).find(|side: &usize| NONZEROS_PER_CELL * side.pow(3) >= nonzeros).unwrap_or(4);
    // The top layer may be incomplete. Each face of the cube lacks the entries of its outer neighbours.
    let cells = ((nonzeros + 6 * side * side) / NONZEROS_PER_CELL).clamp(SENSORS, side.pow(3));
    let mut builder = Model::builder(Sense::Minimize);
    let sensors = dice.distinct::<SENSORS>(cells);
    for cell in 0..cells {
        let least = if sensors.contains(&cell) { dice.within(1..=20) } else { f64::NEG_INFINITY };
        builder.add_column("", 0.0, least..);
    }
    for cell in 0..cells {
        let row = builder.add_row("", 0.0..=0.0, [(Col(cell), 6.0)]);
        for step in [1, side, side * side] {
            let place = cell / step % side;
            let neighbours = [(place > 0).then(|| cell - step), (place + 1 < side).then_some(cell + step)];
            let neighbours = neighbours.into_iter().flatten().filter(|&neighbour| neighbour < cells);
            neighbours.for_each(|neighbour| builder.add_entry(row, Col(neighbour), -1.0));
        }
    }
    for _ in 0..HEATERS {
        let heater = builder.add_column("", dice.within(1..=9), 0.0..);
        builder.add_entry(Row(dice.below(cells)), heater, -1.0);
    }
    builder
}
