//! How much work the fleet can do by a given time.

/// When a vehicle is at work, and the most that its steps can cost in a unit of time.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub begins: f64,
    /// Infinite if it has no limit.
    pub ends: f64,
    pub weight: f64,
}

/// The most that the fleet's steps up to a time can cost.
pub fn work_by(shifts: &[Shift], time: f64) -> f64 {
    shifts.iter().map(|shift| shift.weight * (time.min(shift.ends) - shift.begins).max(0.0)).sum()
}

/// The soonest that the fleet can have taken steps of this cost, or the end of its shifts if it cannot.
pub fn time_for(shifts: &[Shift], work: f64) -> f64 {
    let worked = shifts.iter().filter(|shift| shift.begins < shift.ends);
    let changes = worked.flat_map(|shift| [(shift.begins, shift.weight), (shift.ends, -shift.weight)]);
    let mut changes: Vec<(f64, f64)> = changes.filter(|(time, _)| time.is_finite()).collect();
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(mut now, _)) = changes.first().filter(|_| work > 0.0) else { return 0.0 };
    let (mut left, mut pace) = (work, 0.0);
    for (time, change) in changes {
        let done = pace * (time - now);
        // Work that only rounding leaves over must not wait for a shift that begins much later.
        if left <= done + work * 1e-8 {
            return (now + left / pace).min(time);
        }
        (now, left, pace) = (time, left - done, pace + change);
    }
    if shifts.iter().any(|shift| shift.ends.is_infinite()) && pace > 0.0 { now + left / pace } else { now }
}
