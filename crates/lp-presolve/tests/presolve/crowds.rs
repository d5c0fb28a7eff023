//! Thousands of small models as one, which is large enough to be sifted and screened by several threads.

use lp_model::{Model, Row, Sense};

use crate::generate;
use crate::verify::{Proof, reduced, through_barrier};

/// Those that have an optimum.
fn blocks() -> impl Iterator<Item = Model> {
    (0..16_000).filter(|seed| matches!(seed % 4, 0 | 3)).map(generate::model)
}

fn crowd() -> Model {
    let (mut builder, mut first_row) = (Model::builder(Sense::Minimize), 0);
    for block in blocks() {
        (0..block.num_rows()).for_each(|i| _ = builder.add_row("", block.row_lower()[i]..=block.row_upper()[i], []));
        for j in 0..block.num_columns() {
            let bounds = block.column_lower()[j]..=block.column_upper()[j];
            let column = builder.add_column("", block.sense().sign() * block.costs()[j], bounds);
            block.column(j).for_each(|(i, a)| builder.add_entry(Row(first_row + i), column, a));
        }
        first_row += block.num_rows();
    }
    builder.build().unwrap()
}

#[test]
fn a_crowd_shrinks_about_as_its_blocks_do_and_its_optimum_comes_back() {
    let (model, size) = (crowd(), |model: &Model| model.num_rows() + model.num_columns());
    let (presolved, apart) = (reduced(&model), blocks().map(|block| size(reduced(&block).model())).sum::<usize>());
    // A pass over the whole crowd is not repeated for less than 1% of it.
    assert!(size(presolved.model()) < apart + size(&model) / 100, "{} for {apart}", size(presolved.model()));
    assert_eq!(presolved.counts().count(), 17);
    assert_eq!(through_barrier(&model, &presolved, "crowd"), Some(Proof::Optimum));
}

#[test]
fn the_screens_of_several_threads_change_no_reduction() {
    let model = crowd();
    let (alone, (screened, _)) = (reduced(&model), lp_threads::record(|| reduced(&model)));
    assert!(alone.model() == screened.model() && alone.counts().eq(screened.counts()));
}
