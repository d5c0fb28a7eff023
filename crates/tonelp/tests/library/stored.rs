//! A model and a solution as release 0.1.0 stored them through serde. They must always open, so they are never edited.

use tonelp::BasisState::{Basic, Upper};
use tonelp::{Basis, Model, Point, Sense, Solution, Status};

#[test]
fn format_1_opens() {
    let mut builder = Model::builder(Sense::Maximize);
    let tiles = builder.add_column("tiles", 3.0, 0.0..=4.0);
    let pots = builder.add_column("pots", 2.0, 0.0..);
    builder.add_row("oven", ..=6.5, [(tiles, 1.0), (pots, 1.0)]);
    let model = builder.build().unwrap();
    let mut solution = Solution::at(&model, Status::Optimal, Point { values: vec![4.0, 2.5], duals: vec![2.0] });
    solution.basis = Some(Basis { columns: vec![Upper, Basic], rows: vec![Upper] });

    assert_eq!(serde_json::from_str::<Model>(include_str!("fixtures/model-format-1.json")).unwrap(), model);
    assert_eq!(serde_json::from_str::<Solution>(include_str!("fixtures/solution-format-1.json")).unwrap(), solution);
}
