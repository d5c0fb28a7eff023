//! A whole solve without a handle.

use std::ptr::NonNull;

use crate::codes::{TONELP_ERROR_INTERNAL, TONELP_OK, TONELP_OPTIMAL};
use crate::handle::{tonelp_create, tonelp_destroy};
use crate::model::tonelp_load;
use crate::results::{tonelp_get_array, tonelp_get_number};
use crate::solve::tonelp_solve;

/// Solves a model, given as for tonelp_load(), with the default options. If the `status` is TONELP_OPTIMAL, it fills
/// those of `objective`, `column_values` and `row_duals` that are not NULL. For the text of an error, use a handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tonelp_solve_arrays(
    maximize: i32,
    constant: f64,
    num_columns: i64,
    costs: *const f64,
    column_lower: *const f64,
    column_upper: *const f64,
    num_rows: i64,
    row_lower: *const f64,
    row_upper: *const f64,
    num_entries: i64,
    starts: *const i64,
    indices: *const i64,
    values: *const f64,
    status: *mut i32,
    objective: *mut f64,
    column_values: *mut f64,
    row_duals: *mut f64,
) -> i32 {
    let Some(handle) = NonNull::new(tonelp_create()) else { return TONELP_ERROR_INTERNAL };
    // SAFETY: the handle lives until the end, the arguments are under the interface's contract, and `status` is read
    // only after the solve has written it.
    unsafe {
        let lp = Some(handle.as_ref());
        #[rustfmt::skip]
        let mut code = tonelp_load(
            lp, maximize, constant, num_columns, costs, column_lower, column_upper, num_rows, row_lower, row_upper,
            num_entries, starts, indices, values,
        );
        if code == TONELP_OK {
            code = tonelp_solve(lp, status);
        }
        if code == TONELP_OK && *status == TONELP_OPTIMAL {
            let fetched = [
                (!objective.is_null()).then(|| tonelp_get_number(lp, c"objective".as_ptr(), objective)),
                (!column_values.is_null())
                    .then(|| tonelp_get_array(lp, c"values".as_ptr(), num_columns, column_values)),
                (!row_duals.is_null()).then(|| tonelp_get_array(lp, c"duals".as_ptr(), num_rows, row_duals)),
            ];
            code = fetched.into_iter().flatten().fold(TONELP_OK, i32::min);
        }
        tonelp_destroy(handle.as_ptr());
        code
    }
}
