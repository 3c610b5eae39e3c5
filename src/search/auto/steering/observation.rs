//! What a policy sees of an annealing.

use super::Tally;
use crate::model::Rule;
use crate::routes::{Route, Timed};
use crate::search::auto::stage::Stage;

/// What an annealing aims for, and which moves it makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The end of a level, with scans on blocks.
    LevelScan,
    /// The end of a level, with moves on single tasks.
    Level,
    /// Total time under hard capacities.
    TotalTime,
    /// Total time under soft capacities, with scans and with moves on single tasks.
    SoftScan,
    Soft,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::LevelScan, Self::Level, Self::TotalTime, Self::SoftScan, Self::Soft];

    pub fn scans(self) -> bool {
        matches!(self, Self::LevelScan | Self::SoftScan)
    }
}

/// What the annealing says of itself.
#[derive(Clone, Copy, Debug)]
pub struct Situation {
    pub kind: Kind,
    /// The share of its work that is done.
    pub spent: f64,
    /// Before any adjustment.
    pub temperature: f64,
    pub ruin_share: f64,
}

#[derive(Clone, Debug)]
pub struct Observation {
    pub situation: Situation,
    /// The work of the whole annealing, and about how much of it the decision will hold for.
    pub work: u64,
    pub period: u64,
    pub shape: Shape,
    /// Since the last decision.
    pub tally: Tally,
}

/// The present routes and their rules. Only the tasks of the level in focus count, if there is one.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub tasks: f64,
    /// The routes in use, and the trips that refills divide them into.
    pub routes: f64,
    pub trips: f64,
    pub typical_drive: f64,
    /// Means over the tasks: of their service, and of the deadhead from the task before.
    pub service: f64,
    pub deadhead: f64,
    /// The shares of the tasks that follow such a deadhead, and that are two-way.
    pub deadheaded: f64,
    pub two_way: f64,
    /// The mean drive from a trip's start to its first task.
    pub approach: f64,
    /// The standard deviation of the demands, over their mean.
    pub demand_spread: f64,
    /// The share of the trips' capacity that is used, and the share of the routes that break a limit.
    pub fill: f64,
    pub infeasible: f64,
    /// The mean end of a route, over the latest.
    pub balance: f64,
    pub has_turns: bool,
    pub has_refills: bool,
    pub has_shifts: bool,
}

impl Shape {
    pub fn of(stage: &Stage, routes: &[Route]) -> Self {
        let (problem, focus, mut sums) = (stage.context.problem, stage.focus(), Self::default());
        let (mut demand, mut squared_demand, mut load, mut capacity, mut latest) =
            (0.0, 0.0, 0.0, 0.0, 0.0f64);
        for route in routes.iter().filter(|route| route.len() > 0) {
            let mut starts_trip = true;
            for stop in &route.stops()[1..=route.len()] {
                if stop.is_refill {
                    starts_trip = true;
                    continue;
                }
                if std::mem::take(&mut starts_trip) {
                    sums.trips += 1.0;
                    sums.approach += stop.link;
                    capacity += route.vehicle.capacity;
                } else if focus.is_none_or(|level| level == stop.level()) {
                    sums.deadhead += stop.link;
                    sums.deadheaded += f64::from(stop.link > 0.0);
                }
                if focus.is_none_or(|level| level == stop.level()) {
                    sums.tasks += 1.0;
                    sums.service += stop.service;
                    sums.two_way += f64::from(problem.pass(stop.visit).two_way);
                    demand += stop.demand;
                    squared_demand += stop.demand * stop.demand;
                }
            }
            let (totals, end) =
                (route.totals(), focus.map_or(route.finish(), |level| route.completion(level)));
            sums.routes += 1.0;
            sums.infeasible += f64::from(totals.overload > 0.0 || totals.lateness > 0.0);
            sums.balance += end;
            (load, latest) = (load + route.load(), latest.max(end));
        }
        let ratio = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        let uses = |rule| problem.instance.uses(rule);
        Self {
            typical_drive: problem.typical_drive,
            service: ratio(sums.service, sums.tasks),
            deadhead: ratio(sums.deadhead, sums.tasks),
            deadheaded: ratio(sums.deadheaded, sums.tasks),
            two_way: ratio(sums.two_way, sums.tasks),
            approach: ratio(sums.approach, sums.trips),
            demand_spread: (ratio(squared_demand * sums.tasks, demand * demand) - 1.0).max(0.0).sqrt(),
            fill: ratio(load, capacity),
            infeasible: ratio(sums.infeasible, sums.routes),
            balance: ratio(sums.balance, sums.routes * latest),
            has_turns: uses(Rule::UTurns) || uses(Rule::Turns),
            has_refills: problem.has_refills(),
            has_shifts: uses(Rule::Shift),
            ..sums
        }
    }
}
