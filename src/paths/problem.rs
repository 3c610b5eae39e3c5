//! An instance as the search sees it: tasks, vehicles and the deadhead times between them.

use super::fleet::{Finish, Network, Profile};
use super::states::States;
use super::task::{LevelRules, Pass, Window};
use super::time::Clock;
use super::{Level, Place, Task, Vehicle, Visit};
use crate::model::{Graph, Node};
use crate::{Instance, Objective, Variant};

/// All times here are in [`unit`](Self::unit)s, in which a typical service takes 1, and moments count from the
/// earliest `ready`.
pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub variant: Variant,
    /// The user's time that is 1 here.
    pub unit: f64,
    /// The median time to drive a task without serving it.
    pub typical_drive: f64,
    pub vehicles: Vec<Vehicle>,
    /// By level. Where the classes have no bearing on a plan, all tasks share one level.
    pub level_rules: Vec<LevelRules>,
    /// The deadhead time between places with no path. It is finite so that differences stay numbers, and
    /// above the end of any route that can be driven.
    pub unreachable: f64,
    /// The level that is complete only once the vehicles are home, with `count_return`.
    pub return_level: Option<Level>,
    /// Whether dropping a task from a route never delays the others: deadheads are shortest paths, and
    /// serving an arc is never quicker than driving it.
    pub dropping_is_safe: bool,
    /// Whether every vehicle has a path from the end of any task to the start of any other, and home.
    pub connected: bool,
    pub has_two_way: bool,
    /// Whether a route's times and load are plain sums, which are the same for every vehicle. That holds without
    /// refills, windows, shifts, several ends and unequal vehicles.
    pub is_plain: bool,
    /// The whole network with no arc closed, with times in units. Its nodes are [`States`].
    pub graph: Graph,
    /// By place: its node in that graph.
    pub nodes: Vec<Node>,
    pub(super) clock: Clock,
    pub(super) states: States<'a>,
    /// By task.
    pub(super) arcs: Vec<usize>,
    pub(super) windows: Vec<Window>,
    pub(super) least_delays: Vec<f64>,
    /// By visit.
    pub(super) passes: Vec<Pass>,
    pub(super) profiles: Vec<Profile>,
    /// That of the first vehicle, and the others.
    pub(super) network: Network,
    pub(super) other_networks: Vec<Network>,
    /// An empty list means that the route ends where its last task does.
    pub(super) finishes: Vec<Vec<Finish>>,
}

impl Problem<'_> {
    #[inline]
    pub fn task_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn levels(&self) -> usize {
        self.level_rules.len()
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task> + Clone + use<> {
        (0..self.task_count()).map(Task::new)
    }

    pub fn tasks_of(&self, level: Level) -> impl Iterator<Item = Task> + Clone + use<> {
        self.level_rules[level].tasks.clone().map(Task::new)
    }

    /// A visit to each refill site, in the instance's order.
    pub fn refills(&self) -> impl ExactSizeIterator<Item = Visit> + Clone + use<> {
        (self.task_count()..self.passes.len() / 2).map(|site| Task::new(site).visit(false))
    }

    pub fn has_refills(&self) -> bool {
        self.refills().len() > 0
    }

    pub fn minimises_total_time(&self) -> bool {
        self.instance.objective() == Objective::TotalTime
    }

    /// The task's index among the instance's arcs.
    pub fn arc(&self, task: Task) -> usize {
        self.arcs[task.index()]
    }

    /// The junctions that a task's visit leaves and reaches. Under turn rules, its places say more than that.
    pub fn junctions(&self, visit: Visit) -> [Node; 2] {
        self.instance.pass(self.arc(visit.task()), visit.is_reversed())
    }

    /// By arc: its task, if it is required.
    pub fn tasks_by_arc(&self) -> Vec<Option<Task>> {
        let mut task_of = vec![None; self.instance.arcs().len()];
        self.tasks().for_each(|task| task_of[self.arc(task)] = Some(task));
        task_of
    }

    #[inline]
    pub fn pass(&self, visit: Visit) -> &Pass {
        &self.passes[visit.index()]
    }

    #[inline]
    pub fn level(&self, task: Task) -> Level {
        self.pass(task.visit(false)).level()
    }

    #[inline]
    pub fn demand(&self, task: Task) -> f64 {
        self.pass(task.visit(false)).demand
    }

    #[inline]
    pub fn window(&self, task: Task) -> Window {
        self.windows[task.index()]
    }

    /// The one or two ways to serve a task.
    #[inline]
    pub fn visits(&self, task: Task) -> impl Iterator<Item = Visit> + Clone + use<> {
        let first = task.visit(false);
        (first.index()..first.index() + 1 + usize::from(self.pass(first).two_way)).map(Visit::new)
    }

    /// The first vehicle's time before its `drive_factor`: that of every vehicle in a [plain](Self::is_plain)
    /// problem.
    #[inline]
    pub fn deadhead(&self, from: Place, to: Place) -> f64 {
        self.network.deadheads.between(from, to)
    }

    /// The same from each source to all targets, in single precision.
    pub fn deadhead_rows(&self, sources: &[Place], targets: &[Place]) -> Vec<f32> {
        self.network.deadheads.rows(sources, targets)
    }

    /// A vehicle's own time. `RULES` may be false if the problem is plain, here and wherever it is a parameter.
    #[inline(always)]
    pub fn deadhead_of<const RULES: bool>(&self, vehicle: &Vehicle, from: Place, to: Place) -> f64 {
        if !RULES {
            return self.deadhead(from, to);
        }
        let profile = self.profile(vehicle);
        let time = self.network_of(profile).deadheads.between(from, to);
        if time < self.unreachable { time * profile.drive_factor } else { time }
    }

    /// Whether two vehicles take the same paths, so that one's deadheads give the other's.
    #[inline]
    pub fn share_deadheads(&self, a: &Vehicle, b: &Vehicle) -> bool {
        self.profile(a).network == self.profile(b).network
    }

    /// The time of one vehicle's deadhead for another that [shares](Self::share_deadheads) it.
    #[inline]
    pub fn deadhead_for(&self, time: f64, own: &Vehicle, other: &Vehicle) -> f64 {
        let ratio = self.profile(other).drive_factor / self.profile(own).drive_factor;
        if time < self.unreachable { time * ratio } else { time }
    }

    /// The time from the end of a vehicle's last task to the end of its route, with any last refill.
    #[inline(always)]
    pub fn way_home<const RULES: bool>(&self, vehicle: &Vehicle, from: Place) -> f64 {
        if !RULES {
            return self.deadhead(from, vehicle.end);
        }
        self.best_finish(vehicle, &self.finishes[vehicle.finishes as usize], from)
            .map_or(0.0, |(_, time)| time)
    }

    /// The index of the quickest of these finishes, and its time.
    #[inline]
    pub(super) fn best_finish(
        &self,
        vehicle: &Vehicle,
        finishes: &[Finish],
        from: Place,
    ) -> Option<(usize, f64)> {
        let times =
            finishes.iter().map(|finish| self.deadhead_of::<true>(vehicle, from, finish.place) + finish.rest);
        times.enumerate().reduce(|best, next| if next.1 < best.1 { next } else { best })
    }

    /// How long a visit takes a vehicle.
    #[inline(always)]
    pub fn service_of<const RULES: bool>(&self, vehicle: &Vehicle, pass: &Pass) -> f64 {
        if RULES && !pass.is_refill {
            pass.service * self.profile(vehicle).service_factor
        } else {
            pass.service
        }
    }

    /// What a task delays a route by at the least, if deadheads are shortest paths and vehicles are equal.
    #[inline]
    pub fn least_delay(&self, task: Task) -> f64 {
        self.least_delays[task.index()]
    }

    /// True of every refill.
    #[inline]
    pub fn may_serve(&self, vehicle: &Vehicle, task: Task) -> bool {
        let own = &self.instance.fleet[self.profile(vehicle).vehicle];
        self.arcs.get(task.index()).is_none_or(|&arc| own.may_serve(arc))
    }

    #[inline]
    pub(super) fn profile(&self, vehicle: &Vehicle) -> &Profile {
        &self.profiles[vehicle.profile as usize]
    }

    #[inline]
    pub(super) fn network_of(&self, profile: &Profile) -> &Network {
        profile.network.checked_sub(1).map_or(&self.network, |other| &self.other_networks[other])
    }

    /// A moment on the user's clock as the search sees it.
    #[cfg(test)]
    pub fn clock(&self, user_time: f64) -> f64 {
        self.clock.moment(user_time)
    }

    /// A moment of the search on the user's clock.
    pub fn user_clock(&self, time: f64) -> f64 {
        self.clock.origin + time * self.unit
    }

    /// Spreads moments by level over the classes, on the user's clock. Empty classes get 0.
    pub fn by_class(&self, times: &[f64]) -> Vec<f64> {
        let mut by_class = vec![0.0; self.instance.classes()];
        for (rules, &time) in self.level_rules.iter().zip(times) {
            by_class[rules.class - 1] = self.user_clock(time);
        }
        by_class
    }
}
