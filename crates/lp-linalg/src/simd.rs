/// Runs `kernel` compiled for the processor's widest vectors. It must be `#[inline(always)]`, with all it calls.
#[inline(always)]
#[allow(unsafe_code)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        // pulp has AVX-512 only behind a feature that would compile all of faer's kernels once more.
        #[target_feature(enable = "avx512f,avx512vl")]
        fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl") {
            // SAFETY: the processor has both features.
            return unsafe { with_avx512(kernel) };
        }
        if let Some(avx2) = pulp::x86::V3::try_new() {
            return avx2.vectorize(kernel);
        }
    }
    kernel()
}

/// Asks for the cache line of `items[index]`, which need not exist.
#[inline(always)]
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
}
