//! Matrix products: the safe face of `matrixmultiply`.
#![allow(unsafe_code)]

/// A matrix within a buffer.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(super) data: &'a [f32],
    pub(super) shape: [usize; 2],
    pub(super) strides: [usize; 2],
}

impl<'a> View<'a> {
    /// The whole buffer, as rows of `columns`.
    pub fn new(data: &'a [f32], columns: usize) -> Self {
        Self::strided(data, [data.len() / columns, columns], columns)
    }

    /// Rows that start `stride` apart.
    pub fn strided(data: &'a [f32], shape: [usize; 2], stride: usize) -> Self {
        assert!(fits(data.len(), shape, stride));
        Self { data, shape, strides: [stride, 1] }
    }

    pub fn transposed(mut self) -> Self {
        self.shape.reverse();
        self.strides.reverse();
        self
    }
}

pub(super) fn fits(len: usize, [rows, columns]: [usize; 2], stride: usize) -> bool {
    columns <= stride && (rows == 0 || (rows - 1).saturating_mul(stride).saturating_add(columns) <= len)
}

/// What becomes of the values that the output held.
#[derive(Clone, Copy, PartialEq)]
pub enum Write {
    Replace,
    Add,
}

/// Writes `a b` to `output`, whose rows start `stride` apart.
pub fn multiply(a: View, b: View, write: Write, output: &mut [f32], stride: usize) {
    #[cfg(target_arch = "x86_64")]
    if super::thin::multiply(a, b, write, output, stride) {
        return;
    }
    multiply_packed(a, b, write, output, stride);
}

/// [`multiply`] for any shape and processor.
pub fn multiply_packed(a: View, b: View, write: Write, output: &mut [f32], stride: usize) {
    let ([rows, inner], columns) = (a.shape, b.shape[1]);
    assert!(inner == b.shape[0] && fits(output.len(), [rows, columns], stride));
    let kept = if write == Write::Add { 1.0 } else { 0.0 };
    let ([a_row, a_column], [b_row, b_column]) =
        (a.strides.map(|step| step as isize), b.strides.map(|step| step as isize));
    let (a, b, c) = (a.data.as_ptr(), b.data.as_ptr(), output.as_mut_ptr());
    // SAFETY: `fits` has held for all three matrices, so every element lies within its slice and no two
    // elements of the output coincide. The output is borrowed mutably, so it overlaps neither input.
    unsafe {
        #[rustfmt::skip]
        matrixmultiply::sgemm(
            rows, inner, columns, 1.0, a, a_row, a_column, b, b_row, b_column, kept, c, stride as isize, 1,
        );
    }
}
