//! One plan under construction: whose turn it is, what that vehicle may do, and what the policy is told.
//!
//! The plan grows level by level. The open vehicle with the earliest clock either takes a task of the level
//! or points at the depot, which closes it until the next level. That keeps P's order, which U allows too.

mod features;
mod outlook;

use super::scene::{DEPOT, NO_PATH, Origin, Scene, Surroundings, Token};
use super::trace::Trace;
use crate::paths::{Level, Problem, Sequences};
use std::collections::VecDeque;

/// How many of the vehicles that move next the features look at.
const RIVALS: usize = 7;
/// In strides: how much later and farther a rival counts as when there is none.
const ABSENT: f32 = 8.0;

#[derive(Clone, Copy)]
struct Driver {
    origin: Origin,
    last: Token,
    clock: f32,
    load: f64,
}

/// How the vehicles stand to one token that is left.
#[derive(Clone, Copy)]
struct Reach {
    allowed: bool,
    deadhead: f32,
    rival_deadhead: f32,
    rival_arrival: f32,
}

pub struct Episode<'a> {
    problem: &'a Problem<'a>,
    scene: &'a Scene,
    sequences: Sequences,
    drivers: Vec<Driver>,
    level: Level,
    /// The level's tokens that are left. Empty once the plan is complete.
    left: Vec<Surroundings>,
    /// Parallel to `left`.
    reach: Vec<Reach>,
    /// The vehicles still at work on the level, earliest first.
    open: VecDeque<usize>,
    open_clocks: f64,
    open_room: f64,
    /// When the level's tasks so far are finished.
    latest: f32,
    /// Of all levels.
    demand_left: f64,
}

impl<'a> Episode<'a> {
    pub fn new(problem: &'a Problem<'a>, scene: &'a Scene) -> Self {
        let driver = |&(origin, clock)| Driver { origin, last: DEPOT, clock, load: 0.0 };
        let route_length = 2 * problem.task_count() / problem.vehicles.len();
        let mut episode = Self {
            problem,
            scene,
            sequences: problem.vehicles.iter().map(|_| Vec::with_capacity(route_length)).collect(),
            drivers: scene.starts.iter().map(driver).collect(),
            level: 0,
            left: Vec::new(),
            reach: Vec::new(),
            open: VecDeque::new(),
            open_clocks: 0.0,
            open_room: 0.0,
            latest: 0.0,
            demand_left: scene.demand,
        };
        episode.begin_level();
        episode
    }

    /// The finished plan. It serves every task, but after a dead end it is not feasible.
    pub fn into_sequences(self) -> Sequences {
        self.sequences
    }

    /// The vehicle whose turn it is, and the plan so far.
    #[cfg(test)]
    pub fn turn(&self) -> (usize, &Sequences) {
        (self.open[0], &self.sequences)
    }

    /// Makes the forced moves, and adds the next real decision to the trace. False if the plan is complete.
    pub fn pose(&mut self, trace: &mut Trace) -> bool {
        while !self.left.is_empty() {
            let Some(&vehicle) = self.open.front() else {
                self.force(self.left[0].token);
                continue;
            };
            self.survey(vehicle);
            let mut allowed = self.left.iter().zip(&self.reach).filter(|(_, reach)| reach.allowed);
            let Some(only) = allowed.next().map(|(around, _)| around.token) else {
                self.take(DEPOT);
                continue;
            };
            let demand = self.sum_left(|_, around| self.scene.job(around.token).demand);
            let may_close = self.open.len() > 1 && self.open_room - self.room(vehicle) >= demand;
            if may_close || allowed.next().is_some() {
                self.describe(vehicle, may_close, trace);
                return true;
            }
            self.take(only);
        }
        false
    }

    /// Lets the vehicle whose turn it is serve a token, or close.
    pub fn take(&mut self, token: Token) {
        let Some(vehicle) = self.open.pop_front() else { return };
        self.open_clocks -= f64::from(self.drivers[vehicle].clock);
        self.open_room -= self.room(vehicle);
        if token != DEPOT {
            self.serve(vehicle, token);
            let clock = self.drivers[vehicle].clock;
            self.open.insert(self.open.partition_point(|&other| self.drivers[other].clock <= clock), vehicle);
            self.open_clocks += f64::from(clock);
            self.open_room += self.room(vehicle);
            self.strike(token);
        }
    }

    /// With every vehicle closed, gives a token to the earliest that may serve it. If none may, this is a
    /// dead end, and the one with the most room gets it.
    fn force(&mut self, token: Token) {
        let vehicles = 0..self.drivers.len();
        let able = vehicles.clone().filter(|&vehicle| self.allows(vehicle, token));
        let earliest = able.min_by(|&a, &b| self.drivers[a].clock.total_cmp(&self.drivers[b].clock));
        let vehicle = earliest.or_else(|| vehicles.max_by(|&a, &b| self.room(a).total_cmp(&self.room(b))));
        self.serve(vehicle.unwrap_or(0), token);
        self.strike(token);
    }

    fn begin_level(&mut self) {
        let Some(tokens) = self.scene.levels.get(self.level) else { return };
        self.left.extend_from_slice(&self.scene.surroundings[tokens.clone()]);
        self.open.clear();
        self.open.extend(0..self.drivers.len());
        self.open.make_contiguous().sort_by(|&a, &b| self.drivers[a].clock.total_cmp(&self.drivers[b].clock));
        self.open_clocks = self.drivers.iter().map(|driver| f64::from(driver.clock)).sum();
        self.open_room = self.open.iter().map(|&vehicle| self.room(vehicle)).sum();
        self.latest = self.drivers[self.open[0]].clock;
    }

    /// Finite even without a capacity, so that it can be summed.
    fn room(&self, vehicle: usize) -> f64 {
        self.problem.vehicles[vehicle].capacity.min(2.0 * self.scene.demand) - self.drivers[vehicle].load
    }

    /// Whether the token fits the vehicle, which can get there and then to its end.
    #[inline]
    fn allows(&self, vehicle: usize, token: Token) -> bool {
        let (problem, driver, job) = (self.problem, &self.drivers[vehicle], self.scene.job(token));
        let own = &problem.vehicles[vehicle];
        let has_paths = || {
            self.scene.row(driver.origin)[token.index()] < NO_PATH
                && problem.deadhead(problem.pass(job.visit).to, own.end) < problem.unreachable
        };
        driver.load + job.demand <= own.capacity && (!self.scene.has_gaps || has_paths())
    }

    fn serve(&mut self, vehicle: usize, token: Token) {
        let (job, driver) = (self.scene.job(token), &mut self.drivers[vehicle]);
        let clock = driver.clock + self.scene.row(driver.origin)[token.index()] + job.service;
        *driver = Driver { origin: token.into(), last: token, clock, load: driver.load + job.demand };
        self.sequences[vehicle].push(job.visit);
        self.latest = self.latest.max(clock);
        self.demand_left -= job.demand;
    }

    /// Removes a served task's tokens from those left, and from their surroundings.
    fn strike(&mut self, served: Token) {
        let scene = self.scene;
        let task = scene.job(served).visit.task();
        let is_gone = |token: Token| token != DEPOT && scene.job(token).visit.task() == task;
        while let Some(index) = self.left.iter().position(|around| is_gone(around.token)) {
            let gone = self.left.swap_remove(index).token;
            self.left.iter_mut().for_each(|around| around.spread -= scene.deadhead(around.token, gone));
        }
        for index in 0..self.left.len() {
            let Surroundings { token, onward, inbound, .. } = self.left[index];
            if is_gone(onward.token) {
                self.left[index].onward = scene.onward(token, self.left.iter().map(|around| around.token));
            }
            if is_gone(inbound.token) {
                self.left[index].inbound = scene.inbound(token, self.left.iter().map(|around| around.token));
            }
        }
        if self.left.is_empty() {
            self.level += 1;
            self.begin_level();
        }
    }

    /// Fills in `reach` for the vehicle whose turn it is.
    fn survey(&mut self, vehicle: usize) {
        let driver = self.drivers[vehicle];
        let (row, mut reach) = (self.scene.row(driver.origin), std::mem::take(&mut self.reach));
        reach.clear();
        reach.extend(self.left.iter().map(|&Surroundings { token, .. }| {
            let (allowed, deadhead) = (self.allows(vehicle, token), row[token.index()]);
            let rival_deadhead = deadhead + ABSENT;
            Reach { allowed, deadhead, rival_deadhead, rival_arrival: driver.clock + rival_deadhead }
        }));
        for rival in self.open.iter().skip(1).take(RIVALS).map(|&rival| self.drivers[rival]) {
            let row = self.scene.row(rival.origin);
            for (reach, around) in reach.iter_mut().zip(&self.left) {
                let deadhead = row[around.token.index()];
                reach.rival_deadhead = reach.rival_deadhead.min(deadhead);
                reach.rival_arrival = reach.rival_arrival.min(rival.clock + deadhead);
            }
        }
        self.reach = reach;
    }

    /// The sum over the tasks left of a value per token, a two-way task giving the mean of its two.
    fn sum_left(&self, value: impl Fn(&Reach, &Surroundings) -> f64) -> f64 {
        let tokens = self.reach.iter().zip(&self.left);
        tokens
            .map(|(reach, around)| f64::from(self.scene.job(around.token).share) * value(reach, around))
            .sum()
    }
}
