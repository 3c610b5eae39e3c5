//! How good a plan is.

use super::{Instance, Junctions, Objective, Plan, Step, Way, tolerance};
use std::cmp::Ordering;

impl Plan {
    /// Which of two valid plans for an instance is better by its objective; `Less` means this one.
    ///
    /// A class with slack counts as equal in both while the later plan is within the slack of the earlier.
    /// Near-equal times tie, so this is not a total order: use it to pick the better of two, not to sort.
    pub fn compare(&self, other: &Self, instance: &Instance) -> Ordering {
        let origin = instance.origin();
        let by_fleet = match instance.wants_fewest_vehicles() {
            true => self.vehicles_used().cmp(&other.vehicles_used()),
            false => Ordering::Equal,
        };
        let classes = if instance.objective() == Objective::Completion { instance.classes() } else { 0 };
        let times = self.completion.iter().zip(&other.completion).take(classes).enumerate();
        let by_class = times.map(|(index, (own, theirs))| {
            let [own, theirs] = [own - origin, theirs - origin];
            let cap = own.min(theirs) * (1.0 + instance.rule(index as u32 + 1).slack);
            let stated = [self, other].into_iter().filter_map(|plan| plan.caps.as_ref()?.get(index));
            let cap = stated.fold(cap, |cap, stated| cap.min(stated - origin));
            order(own.max(cap), theirs.max(cap), origin)
        });
        by_class.fold(by_fleet, Ordering::then).then(order(self.total_time, other.total_time, origin))
    }

    /// How many vehicles serve anything.
    pub fn vehicles_used(&self) -> usize {
        self.routes.iter().filter(|route| route.steps.iter().any(|step| step.serve)).count()
    }

    /// How many U-turns the routes make where there was another way on. Leaving a refill is no turn.
    ///
    /// The count means something only for a plan that passes [`check`](crate::check).
    pub fn avoidable_u_turns(&self, instance: &Instance) -> usize {
        if instance.matrix().is_some() {
            return 0;
        }
        let junctions = Junctions::new(instance);
        let way = |step: &Step| (step.arc < instance.arcs().len()).then(|| Way::of(step.arc, step.reversed));
        let mut count = 0;
        for (route, own) in self.routes.iter().zip(&instance.fleet) {
            for (index, pair) in route.steps.windows(2).enumerate() {
                let Some((before, after)) = way(&pair[0]).zip(way(&pair[1])) else { continue };
                let avoidable = junctions.is_u_turn(before, after)
                    && !junctions.is_dead_end(before, own)
                    && route.refills.binary_search_by_key(&(index + 1), |stop| stop.after).is_err();
                count += usize::from(avoidable);
            }
        }
        count
    }
}

/// Compares two durations, which on a clock with a large origin have lost some digits.
fn order(a: f64, b: f64, origin: f64) -> Ordering {
    let margin = tolerance::ROUNDING * a.abs().max(b.abs()) + 4.0 * f64::EPSILON * origin;
    if (a - b).abs() <= margin { Ordering::Equal } else { a.total_cmp(&b) }
}
