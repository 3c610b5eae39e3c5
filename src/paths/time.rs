//! Time as the search sees it: in a unit taken from the instance, counted from the earliest `ready`, and
//! slightly rounded.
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

/// Converts the user's times.
#[derive(Clone, Copy)]
pub struct Clock {
    pub unit: f64,
    pub origin: f64,
}

impl Clock {
    pub fn of(instance: &Instance) -> Self {
        Self { unit: unit_of(instance), origin: instance.origin() }
    }

    pub fn duration(self, time: f64) -> f64 {
        round(time / self.unit)
    }

    /// Negative before the origin.
    pub fn moment(self, time: f64) -> f64 {
        self.duration(time - self.origin).copysign(time - self.origin)
    }

    /// A hard limit, widened by what the checker allows less what [`round`] may add. Infinite if there is none.
    pub fn limit(self, time: Option<f64>) -> f64 {
        // A moment on a clock such as Unix time is itself only known to its last digit or two.
        let last_digit = 2.5 * (self.origin.next_up() - self.origin) / self.unit;
        time.map_or(f64::INFINITY, |time| self.moment(time) * (1.0 + 0.9 * TOLERANCE) + last_digit)
    }
}

/// The median positive service time, or failing that driving time.
fn unit_of(instance: &Instance) -> f64 {
    median(instance.tasks().map(|(_, arc)| arc.duration(true, false)).collect())
        .or_else(|| match instance.matrix() {
            Some(matrix) => median(matrix.times[..matrix.side].to_vec()),
            None => median(instance.arcs().iter().map(|arc| arc.time).collect()),
        })
        .unwrap_or(1.0)
}

/// The median of the positive times, if there are any.
pub fn median(mut times: Vec<f64>) -> Option<f64> {
    // A smaller unit could make the largest allowed time overflow once it is squared.
    const SMALLEST: f64 = 1e-60;
    times.retain(|&time| time > SMALLEST);
    let middle = times.len() / 2;
    (!times.is_empty()).then(|| *times.select_nth_unstable_by(middle, f64::total_cmp).1)
}
