//! NEON, which every 64-bit ARM processor with an ordinary operating system has.

use super::lanes::{Lanes, MAX_WIDTH};
use super::{Board, Swap, scan, screen};
use std::arch::aarch64::*;
use std::arch::is_aarch64_feature_detected as is_detected;
use std::ops::Range;

instruction_set! {
    Neon needs "neon"; 2 lanes of float64x2_t, uint64x2_t; load = vld1q_f64; store = vst1q_f64;
    fn splat(value: f64) -> float64x2_t = vdupq_n_f64(value);
    fn add(a: float64x2_t, b: float64x2_t) -> float64x2_t = vaddq_f64(a, b);
    fn sub(a: float64x2_t, b: float64x2_t) -> float64x2_t = vsubq_f64(a, b);
    fn mul(a: float64x2_t, b: float64x2_t) -> float64x2_t = vmulq_f64(a, b);
    // These differ from the scalar forms only in the sign of a zero, which no comparison or gain can show.
    fn max(a: float64x2_t, b: float64x2_t) -> float64x2_t = vmaxq_f64(a, b);
    fn min(a: float64x2_t, b: float64x2_t) -> float64x2_t = vminq_f64(a, b);
    fn less(a: float64x2_t, b: float64x2_t) -> uint64x2_t = vcltq_f64(a, b);
    fn at_most(a: float64x2_t, b: float64x2_t) -> uint64x2_t = vcleq_f64(a, b);
    fn and(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t = vandq_u64(a, b);
    fn select(mask: uint64x2_t, set: float64x2_t, clear: float64x2_t) -> float64x2_t = vbslq_f64(mask, set, clear);
    fn bits(mask: uint64x2_t) -> u8 = vaddvq_u64(vandq_u64(mask, lane_bits())) as u8;
    fn mask(bits: u8) -> uint64x2_t = vtstq_u64(vdupq_n_u64(bits.into()), lane_bits());
}

/// The bit that stands for each lane.
#[inline]
#[target_feature(enable = "neon")]
fn lane_bits() -> uint64x2_t {
    vcombine_u64(vcreate_u64(1), vcreate_u64(2))
}
