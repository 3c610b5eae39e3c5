//! The choice of the due times to try.
//!
//! The routes within a gap grow exponentially with it, and the gap grows with the due time. So it pays to come
//! at the optimum from below, unless the best plan is already close to it. Gaps are in typical services.

/// The widest gap at first, and how much each search that finds no plan adds to its own.
const FIRST_GAP: f64 = 1.5;
const WIDENING: f64 = 0.7;
/// Due times closer than this, summed over the fleet, are not worth telling apart.
const LEAST_STEP: f64 = 0.5;

pub struct DueTimes {
    vehicles: f64,
    /// The widest gap that is worth a search for now.
    widest: f64,
    /// The due times that were postponed, latest first, and their gaps.
    postponed: Vec<(f64, f64)>,
}

impl DueTimes {
    pub fn new(vehicles: usize) -> Self {
        Self { vehicles: vehicles as f64, widest: FIRST_GAP, postponed: Vec::new() }
    }

    /// A due time above `bound` and up to `highest`, and the widest gap to accept there.
    pub fn next(&mut self, bound: f64, highest: f64) -> (f64, f64) {
        self.postponed.retain(|&(due, _)| bound < due && due <= highest);
        let Some(&(due, gap)) = self.postponed.last() else { return (highest, self.widest) };
        if gap <= self.widest || (due - bound) * self.vehicles < LEAST_STEP {
            self.postponed.pop();
            return (due, f64::INFINITY);
        }
        // The gap falls about as fast as the time that the whole fleet has.
        let aim = due - (gap - 0.7 * self.widest) / self.vehicles;
        (aim.max(bound.midpoint(due)), self.widest)
    }

    pub fn postpone(&mut self, due: f64, gap: f64) {
        self.postponed.push((due, gap));
    }

    /// Notes a search at this gap. If it finds no plan, the next may be wider.
    pub fn searched(&mut self, gap: f64) {
        self.widest = self.widest.max(gap + WIDENING);
    }
}
