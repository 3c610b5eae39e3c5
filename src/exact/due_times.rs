//! The choice of the due times to try.
//!
//! The routes within a gap grow exponentially with it, and the gap grows with the due time. So it pays to come
//! at the optimum from below, unless the best plan is already close to it. Gaps are in typical services.

/// The gap to aim for at first, and by how much a due time may miss the aim and still be searched.
const FIRST_GAP: f64 = 0.8;
const LEEWAY: f64 = 0.3;
/// The gap that is assumed of a due time that duals alone rule out.
const NEGATIVE_GAP: f64 = -0.3;
/// About how fast the gap rises with the time that the whole fleet has, and the logarithm of a search's work with
/// the gap.
const SLOPE: f64 = 1.1;
const GROWTH: f64 = 4.0;
/// The least and the most that the aim rises by after a search that finds no plan.
const WIDENING: [f64; 2] = [0.4, 1.0];
/// Due times closer than this, summed over the fleet, are not worth telling apart.
const LEAST_STEP: f64 = 0.3;

pub struct DueTimes {
    vehicles: f64,
    /// The gap to aim for next.
    aim: f64,
    /// The gap of the last due time that had no plan.
    gap_at_bound: Option<f64>,
    /// Whether that fell short of its aim. The gap is then far from linear, and interpolation would creep.
    fell_short: bool,
    /// The due times that were postponed, latest first, and their gaps.
    postponed: Vec<(f64, f64)>,
}

impl DueTimes {
    pub fn new(vehicles: usize) -> Self {
        Self {
            vehicles: vehicles as f64,
            aim: FIRST_GAP,
            gap_at_bound: None,
            fell_short: false,
            postponed: Vec::new(),
        }
    }

    /// A due time above `bound` and up to `highest`, and the widest gap to accept there.
    pub fn next(&mut self, bound: f64, highest: f64) -> (f64, f64) {
        let widest = self.aim + LEEWAY;
        self.postponed.retain(|&(due, _)| bound < due && due <= highest);
        let Some(&(due, gap)) = self.postponed.last() else { return (highest, widest) };
        let fleet_time = (due - bound) * self.vehicles;
        if gap <= widest || fleet_time < LEAST_STEP {
            self.postponed.pop();
            return (due, f64::INFINITY);
        }
        // The share of the way down to the bound, if the gap is linear in the due time.
        let share = match self.gap_at_bound {
            Some(lowest) => (gap - self.aim) / (gap - lowest),
            None => ((gap - self.aim) / (SLOPE * fleet_time)).min(0.5),
        };
        let share = share.clamp(0.1, if self.fell_short { 0.5 } else { 0.9 });
        (due - share * (due - bound), widest)
    }

    pub fn postpone(&mut self, due: f64, gap: f64) {
        self.postponed.push((due, gap));
    }

    /// Notes that duals alone have ruled the last due time out.
    pub fn ruled_out(&mut self) {
        self.fell_short = self.gap_at_bound.is_some();
        self.gap_at_bound = Some(NEGATIVE_GAP);
    }

    /// Notes a search at this gap, and its work as a multiple of that for its duals. If it finds no plan, the next
    /// may take about twice as much as duals do, or else a few times as much as this one.
    pub fn searched(&mut self, gap: f64, relative_work: f64) {
        self.fell_short = self.gap_at_bound.is_some() && gap < self.aim - LEEWAY;
        self.gap_at_bound = Some(gap);
        self.aim = gap + ((2.0 / relative_work).ln() / GROWTH).clamp(WIDENING[0], WIDENING[1]);
    }
}
