//! Building and changing models, and checking claims about them.

mod build;
mod claims;
mod edit;

use lp_model::{Model, Sense};

/// The optimum is 16 at (4, 2), with the duals (2, 0).
fn shop() -> Model {
    let mut builder = Model::builder(Sense::Maximize);
    let x = builder.add_column("x", 3.0, 0.0..=4.0);
    let y = builder.add_column("y", 2.0, 0.0..);
    builder.add_row("hours", ..=6.0, [(x, 1.0), (y, 1.0)]);
    builder.add_row("", 1.0.., [(x, 1.0), (y, 2.0)]);
    builder.build().unwrap()
}
