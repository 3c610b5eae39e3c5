//! Time as the search sees it: in a unit taken from the instance, and slightly rounded.
//!
//! Dividing by the unit and rounding gives the same bits whether the user wrote minutes or seconds, so the
//! search takes the same path. Plans get their times from the user's own numbers again.

use crate::Instance;
use std::cmp::Ordering;

/// Times within this share of each other are equal. Far above the rounding, and well below the 1e-7 allowed.
pub const TOLERANCE: f64 = 1e-9;

/// The low mantissa bits that [`round`] clears, for a relative error of 1.5e-11.
pub const SPARE_BITS: u32 = 17;

#[inline]
pub fn round(time: f64) -> f64 {
    // `abs` turns -0 into 0, so that times can be ordered by their bits.
    f64::from_bits((time.abs().to_bits() + (1 << (SPARE_BITS - 1))) >> SPARE_BITS << SPARE_BITS)
}

/// Whether the time `a` is later than `b` by more than the tolerance.
#[inline]
pub fn exceeds(a: f64, b: f64) -> bool {
    a > b * (1.0 + TOLERANCE)
}

#[inline]
pub fn compare(a: f64, b: f64) -> Ordering {
    exceeds(a, b).cmp(&exceeds(b, a))
}

/// The median positive service time, or failing that driving time.
pub fn unit_of(instance: &Instance) -> f64 {
    // A smaller unit could make the largest allowed time overflow once it is squared.
    const SMALLEST: f64 = 1e-60;
    let median = |mut times: Vec<f64>| {
        times.retain(|&time| time > SMALLEST);
        let middle = times.len() / 2;
        (!times.is_empty()).then(|| *times.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    median(instance.tasks().map(|(_, arc)| arc.duration(true, false)).collect())
        .or_else(|| match instance.matrix() {
            Some(matrix) => median(matrix.times[..matrix.side].to_vec()),
            None => median(instance.arcs().iter().map(|arc| arc.time).collect()),
        })
        .unwrap_or(1.0)
}
