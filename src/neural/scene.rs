//! A problem as the policy sees it: tokens, their features and the deadheads between them.
//!
//! Times are in *strides*: the mean time to reach a task from the closest other one of its class, and serve
//! it. So neither the unit of time nor the size of the town matters.

use crate::paths::{Place, Problem, Visit};
use crate::{Variant, model::Node};
use std::ops::Range;

index_type!(
    /// The depot, or one way to serve a task. Tokens are numbered level by level.
    Token
);

pub const DEPOT: Token = Token::new(0);
pub const DEPOT_FEATURES: usize = 4;
pub const TASK_FEATURES: usize = 12;

/// Longer times are cut to this, so that sums keep their precision.
const FAR: f32 = 1e3;
/// The deadhead where there is no path.
pub const NO_PATH: f32 = 2.0 * FAR;

/// Close to `x` while that is small, and never beyond 4: no feature is far outside what training has seen.
#[inline(always)]
pub fn squash(x: f32) -> f32 {
    4.0 * x / (4.0 + x.abs())
}

/// `part / whole`, and 0 if there is no whole.
pub fn ratio(part: f64, whole: f64) -> f32 {
    if whole > 0.0 { (part / whole).min(FAR.into()) as f32 } else { 0.0 }
}

/// What a token does. The depot's does nothing.
#[derive(Clone, Copy)]
pub struct Job {
    pub visit: Visit,
    pub service: f32,
    pub demand: f64,
    /// The token's share of its task: a half if the other direction has a token too.
    pub share: f32,
}

/// The closest of some tokens.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub token: Token,
    pub deadhead: f32,
}

/// Where a token lies among the other tasks that are left of its level.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub token: Token,
    pub onward: Nearest,
    pub inbound: Nearest,
    /// The summed deadheads to all the tokens left.
    pub spread: f32,
}

/// The place from which a vehicle drives on: the end of a token, or a start.
#[derive(Clone, Copy)]
pub struct Origin(usize);

impl From<Token> for Origin {
    fn from(token: Token) -> Self {
        Self(token.index())
    }
}

#[derive(Default)]
pub struct Scene {
    /// By token.
    pub jobs: Vec<Job>,
    /// By level, its tokens.
    pub levels: Vec<Range<usize>>,
    /// By token, before any task is served.
    pub surroundings: Vec<Surroundings>,
    /// By vehicle, its start and how long after the first vehicle it sets out.
    pub starts: Vec<(Origin, f32)>,
    /// Whether some place has no path to another, so that masks must check.
    pub has_gaps: bool,
    pub demand: f64,
    /// The length of a stride, in the problem's unit.
    pub stride: f64,
    pub depot_features: [f32; DEPOT_FEATURES],
    /// By token, without the depot.
    pub task_features: Vec<[f32; TASK_FEATURES]>,
    /// `[origin][token]`. The depot stands for the first vehicle's start and end.
    deadheads: Vec<f32>,
}

impl Scene {
    /// The problem must have a task. Asks `proceed` between rows, and returns `None` if it says no.
    pub fn new(problem: &Problem, proceed: &mut dyn FnMut() -> bool) -> Option<Self> {
        let mut scene = Self { stride: stride(problem, proceed)?, ..Self::default() };
        scene.jobs.push(Job { visit: Visit::new(0), service: 0.0, demand: 0.0, share: 0.0 });
        for level in 0..problem.levels() {
            let first = scene.jobs.len();
            for visit in problem.tasks_of(level).flat_map(|task| problem.visits(task)) {
                let pass = problem.pass(visit);
                let (service, share) =
                    (ratio(pass.service, scene.stride), if pass.two_way { 0.5 } else { 1.0 });
                scene.jobs.push(Job { visit, service, demand: pass.demand, share });
            }
            scene.levels.push(first..scene.jobs.len());
        }
        scene.demand = problem.tasks().map(|task| problem.demand(task)).sum();
        scene.measure(problem, proceed)?;
        for tokens in std::iter::once(0..1).chain(scene.levels.clone()) {
            for token in tokens.clone().map(Token::new) {
                proceed().then_some(())?;
                let others = tokens.clone().map(Token::new);
                scene.surroundings.push(Surroundings {
                    token,
                    onward: scene.onward(token, others.clone()),
                    inbound: scene.inbound(token, others),
                    spread: scene.row(token.into())[tokens.clone()].iter().sum(),
                });
            }
        }
        scene.describe(problem);
        Some(scene)
    }

    /// Fills in the deadheads and the vehicles' starts.
    fn measure(&mut self, problem: &Problem, proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        let (passes, first) = (self.jobs[1..].iter().map(|job| problem.pass(job.visit)), problem.vehicles[0]);
        let targets: Vec<Place> =
            std::iter::once(first.end).chain(passes.clone().map(|pass| pass.from)).collect();
        let mut origins: Vec<Place> =
            std::iter::once(first.start).chain(passes.map(|pass| pass.to)).collect();
        let earliest = problem.vehicles.iter().map(|own| own.ready).fold(f64::INFINITY, f64::min);
        for own in &problem.vehicles {
            let origin = origins.iter().position(|&place| place == own.start).unwrap_or_else(|| {
                origins.push(own.start);
                origins.len() - 1
            });
            self.starts.push((Origin(origin), ratio(own.ready - earliest, self.stride)));
        }
        self.deadheads.reserve_exact(origins.len() * targets.len());
        for origin in origins {
            proceed().then_some(())?;
            self.deadheads.extend(targets.iter().map(|&target| match problem.deadhead(origin, target) {
                time if time < problem.unreachable => ratio(time, self.stride),
                _ => NO_PATH,
            }));
        }
        let cut_off = |end| end != first.end && problem.deadhead(first.end, end) >= problem.unreachable;
        self.has_gaps =
            self.deadheads.contains(&NO_PATH) || problem.vehicles.iter().any(|own| cut_off(own.end));
        Some(())
    }

    /// Fills in the features.
    fn describe(&mut self, problem: &Problem) {
        let (tasks, vehicles) = (problem.task_count() as f32, problem.vehicles.len() as f32);
        let room = problem.vehicles.iter().map(|own| own.capacity.min(self.demand)).sum();
        let upgrading = f32::from(problem.variant == Variant::U);
        self.depot_features =
            [squash(tasks / vehicles / 8.0), vehicles.recip(), ratio(self.demand, room), upgrading];
        let position = |node: Node| problem.instance.positions[node.index()];
        let depot = position(problem.nodes[problem.vehicles[0].start.index()]);
        for (level, tokens) in self.levels.iter().enumerate() {
            for token in tokens.clone().map(Token::new) {
                let (job, around) = (self.job(token), self.surroundings[token.index()]);
                let arc = &problem.instance.arcs()[problem.arc(job.visit.task())];
                let bearing = depot.zip(position(problem.nodes[problem.pass(job.visit).from.index()]));
                let angle =
                    bearing.map_or(0.0, |(depot, task)| (task[1] - depot[1]).atan2(task[0] - depot[0]));
                let features = [
                    ratio(job.demand, self.demand) * tasks,
                    f32::from(level == 0),
                    (level + 1) as f32 / self.levels.len() as f32,
                    job.service,
                    ratio(arc.duration(false, job.visit.is_reversed()) / problem.unit, self.stride),
                    self.deadhead(DEPOT, token),
                    self.deadhead(token, DEPOT),
                    (angle / std::f64::consts::PI) as f32,
                    around.onward.deadhead,
                    around.inbound.deadhead,
                    around.spread / tokens.len() as f32,
                    problem.level_rules[level].tasks.len() as f32 / vehicles / 4.0,
                ];
                self.task_features.push(features.map(squash));
            }
        }
    }

    #[inline]
    pub fn tokens(&self) -> usize {
        self.jobs.len()
    }

    #[inline]
    pub fn job(&self, token: Token) -> &Job {
        &self.jobs[token.index()]
    }

    /// The deadheads from an origin, by token.
    #[inline]
    pub fn row(&self, origin: Origin) -> &[f32] {
        &self.deadheads[origin.0 * self.tokens()..][..self.tokens()]
    }

    #[inline]
    pub fn deadhead(&self, from: Token, to: Token) -> f32 {
        self.deadheads[from.index() * self.tokens() + to.index()]
    }

    /// Of other tasks' tokens, the one that is quickest to reach from `token`.
    pub fn onward(&self, token: Token, among: impl Iterator<Item = Token>) -> Nearest {
        self.nearest(token, among, |other| self.deadhead(token, other))
    }

    /// Of other tasks' tokens, the one from which `token` is quickest to reach.
    pub fn inbound(&self, token: Token, among: impl Iterator<Item = Token>) -> Nearest {
        self.nearest(token, among, |other| self.deadhead(other, token))
    }

    /// With no other task, it is the depot at no distance.
    fn nearest(
        &self,
        token: Token,
        among: impl Iterator<Item = Token>,
        time: impl Fn(Token) -> f32,
    ) -> Nearest {
        let task = self.job(token).visit.task();
        // Times are never negative, so their bits are in order, and an integer minimum needs no branch.
        let keys = among.map(|other| match self.job(other).visit.task() == task {
            true => u64::MAX,
            false => u64::from(time(other).to_bits()) << 32 | other.index() as u64,
        });
        let key = keys.min().filter(|&key| key != u64::MAX).unwrap_or(0);
        Nearest { token: Token::new(key as u32 as usize), deadhead: f32::from_bits((key >> 32) as u32) }
    }
}

fn stride(problem: &Problem, proceed: &mut dyn FnMut() -> bool) -> Option<f64> {
    let mut total = 0.0;
    for task in problem.tasks() {
        proceed().then_some(())?;
        let pass = problem.pass(task.visit(false));
        let others = problem.tasks_of(pass.level()).filter(|&other| other != task);
        let origins =
            others.map(|other| problem.pass(other.visit(false)).to).chain([problem.vehicles[0].start]);
        let approach =
            origins.map(|origin| problem.deadhead(origin, pass.from)).fold(f64::INFINITY, f64::min);
        total += pass.service + if approach < problem.unreachable { approach } else { 0.0 };
    }
    Some(if total > 0.0 { total / problem.task_count() as f64 } else { 1.0 })
}
