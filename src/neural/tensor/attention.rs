//! Multi-head attention whose scores are multiplied, element by element, by a matrix of distances.

use super::lanes::{scale_by, vectorised};
use super::{View, Write, masked_softmax, multiply, padded, softmax_backward, zero};

/// `softmax(Q K^T * M) V` for each head. The caller folds `1 / sqrt(d_k)` into the modulation `M`.
///
/// With `n` tokens: `qkv` is `[n, 3 width]`, `M` is `[n, padded(n)]` and the output is `[n, width]`.
#[derive(Clone, Copy, Debug)]
pub struct Attention {
    pub width: usize,
    pub heads: usize,
}

/// By head, the `[n, padded(n)]` attention weights.
#[derive(Default)]
pub struct AttentionTape(Vec<Vec<f32>>);

impl Attention {
    pub fn head_width(self) -> usize {
        self.width / self.heads
    }

    /// Where a head's queries, keys and values start in a row of `qkv`.
    fn columns(self, head: usize) -> [usize; 3] {
        [0, 1, 2].map(|part| part * self.width + head * self.head_width())
    }

    fn parts(self, qkv: &[f32], head: usize) -> [View<'_>; 3] {
        let shape = [qkv.len() / (3 * self.width), self.head_width()];
        self.columns(head).map(|column| View::strided(&qkv[column..], shape, 3 * self.width))
    }

    /// Asks `proceed` before each head, and returns `None` if it says no.
    pub fn forward(
        self,
        qkv: &[f32],
        modulation: &[f32],
        tape: &mut AttentionTape,
        output: &mut Vec<f32>,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        let tokens = qkv.len() / (3 * self.width);
        let stride = padded(tokens);
        output.resize(tokens * self.width, 0.0);
        tape.0.resize_with(self.heads, Vec::new);
        for (head, weights) in tape.0.iter_mut().enumerate() {
            proceed().then_some(())?;
            let [queries, keys, values] = self.parts(qkv, head);
            weights.resize(tokens * stride, 0.0);
            multiply(queries, keys.transposed(), Write::Replace, weights, stride);
            vectorised!({
                scale_by(weights, modulation);
                for row in weights.chunks_exact_mut(stride) {
                    masked_softmax(row, tokens);
                }
            });
            let weights = View::strided(weights, [tokens, tokens], stride);
            multiply(weights, values, Write::Replace, &mut output[head * self.head_width()..], self.width);
        }
        Some(())
    }

    /// Sets `d_qkv` from the gradient of the output.
    pub fn backward(
        self,
        qkv: &[f32],
        modulation: &[f32],
        tape: &AttentionTape,
        d_output: &[f32],
        d_scores: &mut Vec<f32>,
        d_qkv: &mut Vec<f32>,
    ) {
        let (tokens, row) = (d_output.len() / self.width, 3 * self.width);
        let stride = padded(tokens);
        d_qkv.resize(qkv.len(), 0.0);
        zero(d_scores, tokens * stride);
        for (head, weights) in tape.0.iter().enumerate() {
            let ([queries, keys, values], [query, key, value]) = (self.parts(qkv, head), self.columns(head));
            let d_head = View::strided(&d_output[query..], [tokens, self.head_width()], self.width);
            multiply(d_head, values.transposed(), Write::Replace, d_scores, stride);
            vectorised!({
                for (delta, weights) in d_scores.chunks_exact_mut(stride).zip(weights.chunks_exact(stride)) {
                    softmax_backward(weights, delta);
                }
                scale_by(d_scores, modulation);
            });
            let [weights, d_scores] =
                [weights, &*d_scores].map(|m| View::strided(m, [tokens, tokens], stride));
            multiply(weights.transposed(), d_head, Write::Replace, &mut d_qkv[value..], row);
            multiply(d_scores, keys, Write::Replace, &mut d_qkv[query..], row);
            multiply(d_scores.transposed(), queries, Write::Replace, &mut d_qkv[key..], row);
        }
    }
}
