//! Tensor operations, each with its backward pass beside it.
//!
//! Tensors are flat row-major buffers that callers keep and reuse. A network's parameters are one flat
//! vector and its gradient another of the same [`Layout`]. Backward passes add to the gradient.

mod attention;
pub mod lanes;
mod layout;
mod linear;
mod norm;
mod product;
mod softmax;
#[cfg(test)]
pub mod tests;
#[cfg(target_arch = "x86_64")]
mod thin;

pub use attention::{Attention, AttentionTape};
pub use layout::{Fill, Layout, Span};
pub use linear::{Linear, relu, relu_backward};
pub use norm::{BatchNorm, Moments};
pub use product::{View, Write, multiply, multiply_packed};
pub use softmax::{masked_softmax, padded, softmax_backward};

/// Makes a buffer `len` zeros long, keeping its memory.
pub fn zero(buffer: &mut Vec<f32>, len: usize) {
    buffer.clear();
    buffer.resize(len, 0.0);
}
