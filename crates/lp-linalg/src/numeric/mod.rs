//! The numeric phase: a left-looking supernodal factorization `L·S·Lᵀ`, where `S` holds the signs of the pivots.
//!
//! The diagonal of `L` is stored as its reciprocal.

mod block;
mod dense;
mod factorize;
mod registers;
mod solve;
mod storage;
mod substitute;
mod update;

use std::ops::Range;
use std::sync::Arc;

pub use dense::LostPivots;
pub(crate) use dense::PivotRule;

use lp_threads::Pool;

use crate::Error;
use crate::passes::zeros;
use crate::symbolic::Symbolic;

/// So large a block comes from the system, whose pages are zero already. The factorization is the first to touch them.
const FRESH_ENTRIES: usize = 1 << 22;

/// The matrix to factor, added straight into the factor's storage.
pub(crate) trait Entries: Sync {
    /// Adds the entries on and under the diagonal, each times the sign of its column's pivot.
    fn add_to(&self, strip: &mut Strip);
}

/// Some whole columns of a panel.
pub(crate) struct Strip<'a> {
    pub columns: Range<usize>,
    pub height: usize,
    /// For each row of the factor that the panel has, its row within the panel.
    pub slot: &'a [u32],
    pub values: &'a mut [f64],
}

impl Strip<'_> {
    /// Each column of the factor, with its entries by slot.
    #[inline(always)]
    pub(crate) fn each(&mut self) -> impl Iterator<Item = (usize, &mut [f64])> {
        self.columns.clone().zip(self.values.chunks_mut(self.height))
    }
}

#[derive(Debug)]
pub(crate) struct Factor {
    pub symbolic: Arc<Symbolic>,
    values: Vec<f64>,
    is_valid: bool,
    factor_scratch: Pool<factorize::Scratch>,
    solve_scratch: solve::Scratch,
}

impl Factor {
    pub(crate) fn new(symbolic: Arc<Symbolic>) -> Result<Factor, Error> {
        let stored = symbolic.storage(&(0..symbolic.panels.len())).len();
        // Reserving first turns a refusal into an error.
        Vec::<f64>::new().try_reserve_exact(stored).map_err(|_| Error::OutOfMemory(stored * size_of::<f64>()))?;
        Ok(Factor {
            symbolic,
            values: if stored < FRESH_ENTRIES { zeros(stored) } else { vec![0.0; stored] },
            is_valid: false,
            factor_scratch: Pool::default(),
            solve_scratch: solve::Scratch::default(),
        })
    }

    pub(crate) fn require_valid(&self) -> Result<(), Error> {
        if self.is_valid { Ok(()) } else { Err(Error::NotFactored) }
    }
}
