//! Softmax over rows that are padded to whole vectors. Call these inside `vectorised!`.

use super::lanes::{LANES, add, add_products, exp, reduce};

/// The length of a row that holds `live` values.
#[inline(always)]
pub fn padded(live: usize) -> usize {
    live.next_multiple_of(LANES)
}

/// Turns the first `live` logits of a padded row into probabilities, and the rest into 0. Returns the logit
/// that would have probability 1, so that a log-probability is a logit less this.
#[inline(always)]
pub fn masked_softmax(row: &mut [f32], live: usize) -> f32 {
    debug_assert!(live > 0 && row.len() == padded(live));
    let vectors = row.as_chunks_mut::<LANES>().0;
    if let Some(last) = vectors.last_mut() {
        let used = ((live - 1) % LANES) as u32;
        *last = std::array::from_fn(|lane| if lane as u32 <= used { last[lane] } else { f32::MIN });
    }
    let larger = |a: f32, b: f32| if a > b { a } else { b };
    let mut peaks = [f32::MIN; LANES];
    for vector in vectors.iter() {
        peaks = std::array::from_fn(|lane| larger(peaks[lane], vector[lane]));
    }
    let peak = reduce(peaks, larger);
    let mut sums = [0.0; LANES];
    for vector in vectors.iter_mut() {
        vector.iter_mut().for_each(|value| *value = exp(*value - peak));
        add(&mut sums, vector);
    }
    let sum = reduce(sums, |a, b| a + b);
    for vector in vectors {
        vector.iter_mut().for_each(|value| *value *= sum.recip());
    }
    peak + sum.ln()
}

/// Turns `delta` from the gradient of a padded row of probabilities into that of its logits.
#[inline(always)]
pub fn softmax_backward(probabilities: &[f32], delta: &mut [f32]) {
    let mut sums = [0.0; LANES];
    add_products(&mut sums, probabilities, delta);
    let mean = reduce(sums, |a, b| a + b);
    for (delta, shares) in
        delta.as_chunks_mut::<LANES>().0.iter_mut().zip(probabilities.as_chunks::<LANES>().0)
    {
        *delta = std::array::from_fn(|lane| shares[lane] * (delta[lane] - mean));
    }
}
