//! Covering: hire parts of crews at least cost so that every task is done. A crew does a few tasks, drawn at random.
//!
//! Every task has crews of its own, so hiring all is feasible. No cost is negative, so the model is bounded.

use tonelp::{Model, ModelBuilder, Sense};

use super::Dice;

const CREWS_PER_TASK: usize = 8;
const TASKS_PER_CREW: usize = 5;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let count = (nonzeros / (CREWS_PER_TASK * TASKS_PER_CREW)).max(2 * TASKS_PER_CREW);
    let mut builder = Model::builder(Sense::Minimize);
    let tasks: Vec<_> = (0..count).map(|_| builder.add_row("", dice.within(1..=2).., [])).collect();
    for own in (0..count * CREWS_PER_TASK).map(|crew| crew / CREWS_PER_TASK) {
        let crew = builder.add_column("", dice.within(5..=150), 0.0..=1.0);
        builder.add_entry(tasks[own], crew, 1.0);
        for ahead in dice.distinct::<{ TASKS_PER_CREW - 1 }>(count - 1) {
            builder.add_entry(tasks[(own + 1 + ahead) % count], crew, 1.0);
        }
    }
    builder
}
