//! Chooses the diagonal of the square block: entries that dominate both their row and their column.

use sprs::CsMatView;

/// Returns the row and column of each entry that `may_pivot` and has the best score in its row and in its column,
/// ordered by column. The score aᵢⱼ² / (Σₖ|aᵢₖ|·Σₖ|aₖⱼ|) is low in a long row or column, which so stays outside the
/// block.
pub(super) fn dominant_entries(
    matrix: CsMatView<'_, f64>,
    may_pivot: impl Fn(usize, usize) -> bool,
) -> Vec<(usize, usize)> {
    let (mut row_sums, mut column_sums) = (vec![0.0; matrix.rows()], vec![0.0; matrix.cols()]);
    for (value, (i, j)) in matrix.iter() {
        row_sums[i] += value.abs();
        column_sums[j] += value.abs();
    }
    let (mut best_in_row, mut best_in_column) = (vec![(0.0, None); matrix.rows()], vec![(0.0, None); matrix.cols()]);
    for (value, (i, j)) in matrix.iter().filter(|&(_, (i, j))| may_pivot(i, j)) {
        let score = (value / row_sums[i]) * (value / column_sums[j]);
        for best in [&mut best_in_row[i], &mut best_in_column[j]] {
            if score > best.0 {
                *best = (score, Some((i, j)));
            }
        }
    }
    best_in_column.into_iter().filter_map(|best| best.1).filter(|&(i, j)| best_in_row[i].1 == Some((i, j))).collect()
}
