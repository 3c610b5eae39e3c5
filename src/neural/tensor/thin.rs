//! Products with a small right-hand matrix, on AVX-512.
//!
//! `matrixmultiply` first copies both matrices into its own layout, which at this model's sizes takes longer
//! than the arithmetic. This reads them where they are.
#![allow(unsafe_code)]

use super::lanes::LANES;
use super::product::{View, Write, fits};
use std::arch::x86_64::{
    __mmask16, _mm512_add_ps, _mm512_fmadd_ps, _mm512_mask_storeu_ps, _mm512_maskz_loadu_ps, _mm512_set1_ps,
    _mm512_setzero_ps,
};
use std::mem::MaybeUninit;

/// The most elements of a right-hand matrix, which must stay in the cache.
const LARGEST: usize = 1 << 16;
/// The most elements of one that must first be transposed, on the stack.
const LARGEST_TRANSPOSED: usize = 1 << 12;

/// As [`multiply`](super::multiply). False, with nothing done, if the shapes or the processor do not suit.
pub fn multiply(a: View, b: View, write: Write, output: &mut [f32], stride: usize) -> bool {
    let ([rows, inner], columns) = (a.shape, b.shape[1]);
    let by_rows = b.strides[1] == 1;
    let largest = if by_rows { LARGEST } else { LARGEST_TRANSPOSED };
    if !(1..=largest).contains(&(inner * columns)) || !is_x86_feature_detected!("avx512f") {
        return false;
    }
    assert!(inner == b.shape[0] && fits(output.len(), [rows, columns], stride));
    let mut transposed = [MaybeUninit::<f32>::uninit(); LARGEST_TRANSPOSED];
    let (b, b_stride) = if by_rows {
        (b.data.as_ptr(), b.strides[0])
    } else {
        for (row, copy) in transposed.chunks_exact_mut(columns).take(inner).enumerate() {
            let values = b.data[row * b.strides[0]..].chunks(b.strides[1]);
            copy.iter_mut().zip(values).for_each(|(copy, value)| _ = copy.write(value[0]));
        }
        (transposed.as_ptr().cast(), columns)
    };
    let c = output.as_mut_ptr();
    let product = Product { a: a.data.as_ptr(), a_strides: a.strides, b, b_stride, c, stride, inner, write };
    // SAFETY: the processor has AVX-512F. `fits` has held for the three matrices, so all their elements lie
    // within their slices; a transposed copy has had all `inner * columns` of its elements written.
    unsafe { product.run(rows, columns) };
    true
}

/// `c = a b` or `c += a b`, where the rows of `b` and `c` are contiguous.
struct Product {
    a: *const f32,
    a_strides: [usize; 2],
    b: *const f32,
    b_stride: usize,
    c: *mut f32,
    stride: usize,
    inner: usize,
    write: Write,
}

impl Product {
    /// # Safety
    /// `a`, `b` and `c` must be valid for `[rows, inner]`, `[inner, columns]` and `[rows, columns]` elements.
    #[target_feature(enable = "avx512f")]
    unsafe fn run(&self, rows: usize, columns: usize) {
        for row in (0..rows).step_by(8) {
            for column in (0..columns).step_by(2 * LANES) {
                let (corner, size) = ([row, column], [rows - row, columns - column]);
                // SAFETY: the block is cut to `size`, which ends where the output does.
                unsafe {
                    if size[1] > LANES {
                        self.block::<2>(corner, size)
                    } else {
                        self.block::<1>(corner, size)
                    }
                }
            }
        }
    }

    /// Computes up to 8 rows of up to `VECTORS` vectors, in registers.
    ///
    /// # Safety
    /// As for [`run`](Self::run), with `corner + size` within the output, and every vector holding a column.
    #[target_feature(enable = "avx512f")]
    #[inline]
    unsafe fn block<const VECTORS: usize>(&self, [top, left]: [usize; 2], [rows, columns]: [usize; 2]) {
        let (mut masks, mut starts) = ([0; VECTORS], [0; 8]);
        for (vector, mask) in masks.iter_mut().enumerate() {
            *mask = ((1u32 << (columns - vector * LANES).min(LANES)) - 1) as __mmask16;
        }
        // Rows past the end repeat the last one, and are not stored.
        for (row, start) in starts.iter_mut().enumerate() {
            *start = (top + row.min(rows - 1)) * self.a_strides[0];
        }
        let mut sums = [[_mm512_setzero_ps(); VECTORS]; 8];
        // SAFETY: every row index is below `top + rows`, and the masks cover only columns below
        // `left + columns`. Masked-off lanes are not accessed.
        unsafe {
            for step in 0..self.inner {
                let (a, b) = (self.a.add(step * self.a_strides[1]), self.b.add(step * self.b_stride + left));
                let mut right = [_mm512_setzero_ps(); VECTORS];
                for vector in 0..VECTORS {
                    right[vector] = _mm512_maskz_loadu_ps(masks[vector], b.add(vector * LANES));
                }
                for row in 0..8 {
                    let factor = _mm512_set1_ps(*a.add(starts[row]));
                    for vector in 0..VECTORS {
                        sums[row][vector] = _mm512_fmadd_ps(factor, right[vector], sums[row][vector]);
                    }
                }
            }
            for (row, sums) in sums.into_iter().enumerate().filter(|(row, _)| *row < rows) {
                for (vector, mut sum) in sums.into_iter().enumerate() {
                    let c = self.c.add((top + row) * self.stride + left + vector * LANES);
                    if self.write == Write::Add {
                        sum = _mm512_add_ps(sum, _mm512_maskz_loadu_ps(masks[vector], c));
                    }
                    _mm512_mask_storeu_ps(c, masks[vector], sum);
                }
            }
        }
    }
}
