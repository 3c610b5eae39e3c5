//! AVX2 and AVX-512, compiled into every x86-64 build and chosen at run time.

use super::lanes::{Lanes, MAX_WIDTH};
use super::{Board, Swap, scan, screen};
use std::arch::is_x86_feature_detected as is_detected;
use std::arch::x86_64::*;
use std::ops::Range;

instruction_set! {
    Avx2 needs "avx2"; 4 lanes of __m256d, __m256d; load = _mm256_loadu_pd; store = _mm256_storeu_pd;
    fn splat(value: f64) -> __m256d = _mm256_set1_pd(value);
    fn add(a: __m256d, b: __m256d) -> __m256d = _mm256_add_pd(a, b);
    fn sub(a: __m256d, b: __m256d) -> __m256d = _mm256_sub_pd(a, b);
    fn mul(a: __m256d, b: __m256d) -> __m256d = _mm256_mul_pd(a, b);
    fn max(a: __m256d, b: __m256d) -> __m256d = _mm256_max_pd(a, b);
    fn min(a: __m256d, b: __m256d) -> __m256d = _mm256_min_pd(a, b);
    fn less(a: __m256d, b: __m256d) -> __m256d = _mm256_cmp_pd::<_CMP_LT_OQ>(a, b);
    fn at_most(a: __m256d, b: __m256d) -> __m256d = _mm256_cmp_pd::<_CMP_LE_OQ>(a, b);
    fn and(a: __m256d, b: __m256d) -> __m256d = _mm256_and_pd(a, b);
    fn select(mask: __m256d, set: __m256d, clear: __m256d) -> __m256d = _mm256_blendv_pd(clear, set, mask);
    fn bits(mask: __m256d) -> u8 = _mm256_movemask_pd(mask) as u8;
    // Only a lane's sign bit counts.
    fn mask(bits: u8) -> __m256d =
        _mm256_castsi256_pd(_mm256_sllv_epi64(_mm256_set1_epi8(bits as i8), _mm256_setr_epi64x(63, 62, 61, 60)));
}

instruction_set! {
    Avx512 needs "avx512f", "avx512dq"; 8 lanes of __m512d, __mmask8; load = _mm512_loadu_pd; store = _mm512_storeu_pd;
    fn splat(value: f64) -> __m512d = _mm512_set1_pd(value);
    fn add(a: __m512d, b: __m512d) -> __m512d = _mm512_add_pd(a, b);
    fn sub(a: __m512d, b: __m512d) -> __m512d = _mm512_sub_pd(a, b);
    fn mul(a: __m512d, b: __m512d) -> __m512d = _mm512_mul_pd(a, b);
    fn max(a: __m512d, b: __m512d) -> __m512d = _mm512_max_pd(a, b);
    fn min(a: __m512d, b: __m512d) -> __m512d = _mm512_min_pd(a, b);
    fn less(a: __m512d, b: __m512d) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b);
    fn at_most(a: __m512d, b: __m512d) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(a, b);
    fn and(a: __mmask8, b: __mmask8) -> __mmask8 = _kand_mask8(a, b);
    fn select(mask: __mmask8, set: __m512d, clear: __m512d) -> __m512d = _mm512_mask_blend_pd(mask, clear, set);
    fn bits(mask: __mmask8) -> u8 = _cvtmask8_u32(mask) as u8;
    fn mask(bits: u8) -> __mmask8 = _cvtu32_mask8(bits.into());
}
