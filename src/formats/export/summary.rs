//! The figures of a whole plan in words, as the table, the report and the map give them.

use super::legs::{Drive, StopKind, metres, total};
use super::text::{count, figure};
use super::view::View;
use crate::{Objective, UTurnPlaces};

/// How far a value is above its lower bound, as a share of the bound. Both count from the same origin.
fn gap(value: f64, bound: f64) -> Option<String> {
    (bound > 0.0).then(|| format!("{:.1}%", 100.0 * (value - bound).max(0.0) / bound))
}

impl View<'_> {
    /// Under the total-time objective, the classes have no bounds of their own.
    pub fn bounds_classes(&self) -> bool {
        self.instance.objective() == Objective::Completion
    }

    pub fn is_optimal(&self, class: usize) -> bool {
        class <= self.plan.proved && self.plan.completion[class - 1] <= self.plan.lower_bound[class - 1]
    }

    pub fn class_gap(&self, class: usize) -> Option<String> {
        let origin = self.clock.origin;
        gap(self.plan.completion[class - 1] - origin, self.plan.lower_bound[class - 1] - origin)
    }

    /// Such as `total time 333.10 min, lower bound 320.00, gap 4.1%`.
    pub fn total_time(&self) -> String {
        let time = self.plan.total_time;
        let quality = self.plan.total_time_bound.and_then(|bound| match bound >= time {
            true => Some(", optimal".to_owned()),
            false => Some(format!(", lower bound {}, gap {}", figure(bound), gap(time, bound)?)),
        });
        format!("total time {}{}", self.clock.duration(time), quality.unwrap_or_default())
    }

    /// How many vehicles are used, if not all are or if that is the objective.
    pub fn vehicles_fact(&self) -> Option<String> {
        let (used, fleet) = (self.plan.vehicles_used(), self.plan.routes.len());
        (used < fleet || self.instance.wants_fewest_vehicles())
            .then(|| format!("{used} of {} used", count(fleet, "vehicle")))
    }

    /// The total time, and a line for each other thing that there is to say.
    pub fn facts(&self) -> Vec<String> {
        let facts = [self.total_time()].into_iter().chain(self.vehicles_fact());
        facts.chain(self.effort(&self.drives)).chain(self.u_turn_advice()).collect()
    }

    /// The distance of these drives, and their time other than on the streets.
    pub fn effort(&self, drives: &[Drive]) -> Vec<String> {
        let legs = || drives.iter().flat_map(|drive| &drive.legs);
        let sum = |part: &dyn Fn(&Drive) -> f64| total(drives.iter().map(part));
        let distances = metres(legs()).filter(|&all| all > 0.0).zip(metres(legs().filter(|leg| leg.serve)));
        let mut facts = Vec::from_iter(distances.map(|(all, served)| {
            let [all, served] = [all, served].map(|metres| self.distance_unit.rounded(metres));
            let caveat =
                if self.shapes.are_straight_lines() { ", in straight lines between nodes" } else { "" };
            format!("{all} driven, {served} of it serving{caveat}")
        }));
        let refills = drives.iter().flat_map(|drive| drive.stops_for(StopKind::Refill)).count();
        let refilling = Some(sum(&|drive| drive.time_stopped(StopKind::Refill))).filter(|&time| time > 0.0);
        let refilling =
            refilling.map(|time| format!(", taking {}", self.clock.duration(time))).unwrap_or_default();
        facts.extend((refills > 0).then(|| count(refills, "refill") + &refilling));
        for (time, doing) in [
            (sum(&|drive| drive.time_stopped(StopKind::Wait)), "waiting"),
            (sum(&Drive::turning_time), "turning"),
        ] {
            facts.extend((time > 0.0).then(|| format!("{} spent {doing}", self.clock.duration(time))));
        }
        facts
    }

    fn u_turn_advice(&self) -> Option<String> {
        let u_turns = Some(self.plan.avoidable_u_turns(self.instance)).filter(|&u_turns| u_turns > 0)?;
        let advice = match self.instance.u_turns().allowed {
            UTurnPlaces::Anywhere | UTurnPlaces::Junctions => "; --u-turns dead-ends avoids them",
            UTurnPlaces::DeadEnds | UTurnPlaces::Nowhere => ", all at places that allow them",
        };
        Some(format!("{} where there is another way on{advice}", count(u_turns, "U-turn")))
    }

    /// The present routes beside the plan, as a heading and rows. Empty if there are none.
    pub fn comparison(&self) -> Vec<Vec<String>> {
        let Some(present) = self.present.as_deref() else { return Vec::new() };
        let mut rows = vec![["", "present", "this plan", "change"].map(String::from).to_vec()];
        let mut add = |name: &str, values: [f64; 2], origin: f64, show: &dyn Fn(f64) -> String| {
            let [before, after] = values.map(|value| value - origin);
            let change =
                (before > 0.0 && after >= 0.0).then(|| format!("{:+.1}%", 100.0 * (after / before - 1.0)));
            rows.push(vec![
                name.to_owned(),
                show(values[0]),
                show(values[1]),
                change.unwrap_or("-".to_owned()),
            ]);
        };
        let both = |value: &dyn Fn(&View) -> f64| [value(present), value(self)];
        for class in 1..=self.instance.classes() {
            let times = both(&|view| view.plan.completion.get(class - 1).copied().unwrap_or(0.0));
            add(&format!("class {class}"), times, self.clock.origin, &|time| {
                figure(self.clock.elapsed(time))
            });
        }
        add("total time", both(&|view| view.plan.total_time), 0.0, &figure);
        if let (Some(before), Some(after)) = (present.metres(), self.metres()) {
            let unit = self.distance_unit;
            add(&format!("{} driven", unit.symbol()), [before, after], 0.0, &|metres| {
                figure(unit.convert(metres))
            });
        }
        let counts = |view: &View| {
            [view.plan.vehicles_used(), view.plan.avoidable_u_turns(view.instance), view.skipped().count()]
        };
        let names = ["vehicles used", "avoidable U-turns", "tasks not served"];
        for ((name, before), after) in names.into_iter().zip(counts(present)).zip(counts(self)) {
            let change = format!("{:+}", after as i64 - before as i64);
            rows.extend(
                (before + after > 0)
                    .then(|| vec![name.to_owned(), before.to_string(), after.to_string(), change]),
            );
        }
        rows
    }
}
