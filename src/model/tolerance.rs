//! How far rounding may take a figure from its true value.

/// How far a reported figure may be from the true one, relatively.
pub const REPORTING: f64 = 1e-6;
/// The share by which rounding may take a load over its capacity, or a time past its limit.
pub const ROUNDING: f64 = 1e-9;
/// How many steps of the floating-point grid a long sum of times may be off by.
const ULPS: f64 = 4096.0;

pub fn fits(load: f64, capacity: f64) -> bool {
    load <= capacity * (1.0 + ROUNDING)
}

/// Whether a reported amount is true.
pub fn close(a: f64, b: f64) -> bool {
    a.is_finite() && b.is_finite() && (a - b).abs() <= (REPORTING * a.abs().max(b.abs())).max(1e-9)
}

/// Compares times by how long after the earliest `ready` they are, so that Unix time is as strict as any.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub origin: f64,
}

impl Clock {
    /// Whether the reported start or end of a step or refill is true.
    pub fn is_at(self, reported: f64, time: f64) -> bool {
        (reported - time).abs() <= self.margin(time)
    }

    /// Whether a time is within a window or a shift.
    pub fn is_by(self, time: f64, limit: f64) -> bool {
        time.is_finite() && time <= limit + self.margin(time) / 1000.0
    }

    pub fn meets_deadline(self, time: f64, deadline: f64) -> bool {
        time <= deadline + ROUNDING * (deadline - self.origin).abs()
    }

    /// Whether a reported completion time is true.
    pub fn is_same(self, reported: f64, time: f64) -> bool {
        close(reported - self.origin, time - self.origin) || (reported - time).abs() <= ULPS * ulp(time)
    }

    /// How far the reported start or end of a step may be from this time.
    pub fn margin(self, time: f64) -> f64 {
        REPORTING * (time - self.origin).abs() + 1e-9 + ULPS * ulp(time)
    }
}

fn ulp(value: f64) -> f64 {
    value.abs().next_up() - value.abs()
}
