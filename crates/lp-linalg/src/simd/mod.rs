//! The processor's widest vectors, chosen at run time.
//!
//! The compiler vectorises long loops well by itself, inside [`vectorized`]. The columns of a sparse factor are mostly
//! too short for such loops, so their kernels are written on [`Simd`], whose last vector may be partly filled.

#![allow(unsafe_code)]

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use portable::Portable;
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Avx512};

/// No vector has more lanes than this, or fewer than four.
pub(crate) const MOST_LANES: usize = 8;
/// The numbers in a cache line.
pub(crate) const LINE: usize = 8;

/// An instruction set. A value of the type proves that the processor has it.
pub(crate) trait Simd: Copy + Sync {
    const LANES: usize;
    /// Whether a [`Simd::Part`] takes one of only sixteen vector registers.
    const IS_SHORT_OF_REGISTERS: bool = false;
    type Vector: Copy;
    /// The first few lanes.
    type Part: Copy;

    /// Runs `kernel` compiled for this set. It must be `#[inline(always)]`, with all it calls.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    /// For a `count` of 1 to `LANES`.
    fn part(self, count: usize) -> Self::Part;
    fn splat(self, value: f64) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum + a·b`.
    fn plus_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum − a·b`.
    fn minus_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Keeps the compiler from moving later loads before the computation of `vector`, where they would need more
    /// registers than there are.
    #[inline(always)]
    fn finished(self, vector: Self::Vector) -> Self::Vector {
        vector
    }
    fn total(self, vector: Self::Vector) -> f64;
    /// The lanes, and zeros after them.
    fn lanes(self, vector: Self::Vector) -> [f64; MOST_LANES];

    /// The lanes of `part`, or else all. The others are 0.
    ///
    /// # Safety
    /// So many numbers can be read there.
    unsafe fn load(self, from: *const f64, part: Option<Self::Part>) -> Self::Vector;

    /// # Safety
    /// The lanes of `part`, or else all, can be written there.
    unsafe fn store(self, to: *mut f64, part: Option<Self::Part>, vector: Self::Vector);
}

/// Evaluates `$body` with the widest [`Simd`] that the processor has, and compiled for it.
macro_rules! with_simd {
    (|$simd:ident| $body:expr) => {
        'found: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::simd::Avx512::new() {
                break 'found $crate::simd::Simd::run(
                    $simd,
                    #[inline(always)]
                    || $body,
                );
            } else if let Some($simd) = $crate::simd::Avx2::new() {
                break 'found $crate::simd::Simd::run(
                    $simd,
                    #[inline(always)]
                    || $body,
                );
            }
            let $simd = $crate::simd::Portable;
            break 'found $crate::simd::Simd::run(
                $simd,
                #[inline(always)]
                || $body,
            );
        }
    };
}
pub(crate) use with_simd;

/// Evaluates `$body` with each [`Simd`] that the processor has.
#[cfg(test)]
macro_rules! with_each_simd {
    (|$simd:ident| $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        {
            $crate::simd::Avx512::new().into_iter().for_each(|$simd| $body);
            $crate::simd::Avx2::new().into_iter().for_each(|$simd| $body);
        }
        [$crate::simd::Portable].into_iter().for_each(|$simd| $body);
    }};
}
#[cfg(test)]
pub(crate) use with_each_simd;

/// Runs `kernel` compiled for the processor's widest vectors. It must be `#[inline(always)]`, with all it calls.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = Avx512::new() {
        return simd.run(kernel);
    } else if let Some(simd) = Avx2::new() {
        return simd.run(kernel);
    }
    kernel()
}

/// The same for a kernel that goes by lists of indices. It stops at AVX2, since for AVX-512 the compiler would use
/// gather instructions, which on many processors are slower than single loads.
#[inline(always)]
pub(crate) fn indexed<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = Avx2::new() {
        return simd.run(kernel);
    }
    kernel()
}

/// Asks for the cache line of `items[index]`, which need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_at(items.as_ptr().wrapping_add(index));
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch_at<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(item.cast());
    }
}
