//! Loops that the compiler turns into vector instructions.
//!
//! Sums run in a fixed order of lanes, so every instruction set gives the same bits.
#![allow(unsafe_code)]

/// The floats in the widest vector.
pub const LANES: usize = 16;

/// Runs a block compiled for the widest vectors that the processor has. On aarch64 that is NEON, which the
/// compiler uses everywhere without being asked.
macro_rules! vectorised {
    ($body:block) => {
        $crate::neural::tensor::lanes::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

#[inline]
pub fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has AVX-512F, which is all that the function requires.
            return unsafe { with_avx512(work) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, which is all that the function requires.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// `to += from`
#[inline(always)]
pub fn add(to: &mut [f32], from: &[f32]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += from);
}

/// `to += factor * from`
#[inline(always)]
pub fn add_scaled(to: &mut [f32], factor: f32, from: &[f32]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += factor * from);
}

/// `to *= from`
#[inline(always)]
pub fn scale_by(to: &mut [f32], from: &[f32]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to *= from);
}

/// Joins the lanes pairwise, in four steps rather than fifteen.
#[inline(always)]
pub fn reduce(lanes: [f32; LANES], join: impl Fn(f32, f32) -> f32) -> f32 {
    // Without this barrier the optimiser splits the caller's whole vectors into pairs, to suit the last step.
    let lanes = std::hint::black_box(lanes);
    let eight: [f32; 8] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 8]));
    let four: [f32; 4] = std::array::from_fn(|lane| join(eight[lane], eight[lane + 4]));
    join(join(four[0], four[2]), join(four[1], four[3]))
}

/// Adds the products of two rows of whole vectors to `sums`, lane by lane.
#[inline(always)]
pub fn add_products(sums: &mut [f32; LANES], a: &[f32], b: &[f32]) {
    debug_assert!(a.len() == b.len() && a.len().is_multiple_of(LANES));
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
}

/// `e^x` for `x <= 0`, to about one part in a million. It is 0 below -30: smaller values would change no
/// sum, and their products would be subnormal, which is slow.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding this rounds to an integer, and leaves that integer in the low bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    let shifted = x * std::f32::consts::LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * std::f32::consts::LN_2;
    let tail = 1.0 / 6.0 + rest * (1.0 / 24.0 + rest * (1.0 / 120.0 + rest * (1.0 / 720.0)));
    let series = 1.0 + rest * (1.0 + rest * (0.5 + rest * tail));
    let power = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
    if x < -30.0 { 0.0 } else { series * power }
}
