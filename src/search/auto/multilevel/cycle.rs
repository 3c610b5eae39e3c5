//! One annealing from the coarsest blocks to the finest, in steps that each have their own contraction.
//!
//! A quadratic tardiness alone cannot send a second vehicle to a district. While it is wide, the drive does not pay,
//! and once it is narrow, no vehicle can spare the time. So the tasks of a route that stays later than the mean gain
//! a *multiplier*, as in an augmented Lagrangian, and count as longer by that many widths. It stays with the tasks,
//! since routes would escape one of their own by trading vehicles.

use super::contraction::{Contraction, tail};
use super::group::Group;
use super::hierarchy::Hierarchy;
use super::settings::Multipliers;
use super::step_group::StepGroup;
use crate::kernels::relink::Prices;
use crate::paths::Level;
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::auto::cost::Penalty;
use crate::search::auto::geometric;
use crate::search::auto::regions::{decompose, due_for_mean_excess};
use crate::search::auto::stage::Stage;

/// How a cycle starts.
pub struct Start {
    pub routes: Vec<Route>,
    pub blocks: usize,
    /// What the first temperature and the first width are multiplied by.
    pub heat: f64,
    pub looseness: f64,
    pub random: Random,
}

/// The routes of one group, and about how many blocks all groups of its step have.
pub struct Part {
    members: Vec<usize>,
    blocks: usize,
    random: Random,
}

pub struct Cycle {
    level: Level,
    hierarchy: Hierarchy,
    temperatures: [f64; 2],
    widths: [f64; 2],
    overload: Penalty,
    /// The share of the cycle that was done when prices were last set.
    progress: f64,
    /// As they were when the present step began. The multipliers are by task.
    routes: Vec<Route>,
    multipliers: Vec<f32>,
    pub groups: Vec<StepGroup>,
    /// The best feasible routes of the steps so far.
    pub best: Option<(Vec<Route>, Score)>,
    random: Random,
}

impl Cycle {
    pub fn new(
        stage: &Stage,
        level: Level,
        Start { mut routes, blocks, heat, looseness, mut random }: Start,
    ) -> Self {
        let (problem, settings) = (stage.context.problem, &stage.context.settings.multilevel);
        let tails: Vec<_> = routes.iter().map(|route| tail(route, level)).collect();
        let (hierarchy, tails) = Hierarchy::new(problem, &settings.merging, &tails, blocks, &mut random);
        for (route, tail) in routes.iter_mut().zip(tails) {
            route.splice(problem, route.last_before(level) + 1..route.len() + 1, &tail);
        }
        let scaled = |[first, last]: [f64; 2], factor: f64| [(first * factor).max(last), last];
        Self {
            level,
            hierarchy,
            temperatures: scaled(settings.temperature, heat),
            widths: scaled(settings.width, looseness),
            overload: stage.evaluator().overload,
            progress: 0.0,
            routes,
            multipliers: vec![0.0; problem.task_count()],
            groups: Vec::new(),
            best: None,
            random,
        }
    }

    /// Sorts the routes into groups for a step. `refinement` goes from 0 for the first to 1 for the last.
    pub fn divide(&mut self, stage: &Stage, refinement: f64, least_groups: usize) -> Vec<Part> {
        let (settings, fleet) = (&stage.context.settings.multilevel, self.routes.len());
        let (coarsest, most_groups) = (self.hierarchy.coarsest.max(1), (fleet / 2).max(1));
        let finest = (coarsest * settings.refinement)
            .min(stage.focus_count())
            .min(most_groups * settings.most_group_blocks);
        let blocks = geometric([coarsest, finest.max(coarsest)].map(|blocks| blocks as f64), refinement)
            .round() as usize;
        let groups = (blocks + fleet).div_ceil(settings.group_blocks).max(least_groups).min(most_groups);
        let part = |_| Part { members: Vec::new(), blocks, random: self.random.fork() };
        let mut parts: Vec<Part> = (0..groups).map(part).collect();
        for (route, group) in decompose(stage, &self.routes, groups, &mut self.random).into_iter().enumerate()
        {
            parts[group].members.push(route);
        }
        parts
    }

    pub fn contract(&self, stage: &Stage, Part { members, blocks, random }: Part) -> StepGroup {
        let (problem, most_blocks) =
            (stage.context.problem, stage.context.settings.multilevel.most_group_blocks);
        let routes: Vec<&Route> = members.iter().map(|&member| &self.routes[member]).collect();
        let merges = |first, second| self.hierarchy.merges(blocks, first, second);
        let contraction = Contraction::new(problem, &routes, self.level, merges, most_blocks);
        StepGroup::new(Group::new(members, contraction, random), &self.multipliers)
    }

    /// Sets the prices for the next round, and returns its temperature.
    pub fn set_prices(&mut self, stage: &Stage, progress: f64) -> f32 {
        let (settings, best) = (&stage.context.settings.multilevel, stage.score.completion[self.level]);
        let layouts = self.groups.iter().map(|own| &own.group.layout);
        let routes = layouts.flat_map(|layout| (0..layout.route_count()).map(move |route| (layout, route)));
        let is_overloaded = routes.clone().any(|(layout, route)| layout.totals(route).load > 0.0);
        let [rise, fall] = settings.adaptation;
        self.overload.scale(if is_overloaded { rise } else { fall }, stage.context.settings.penalties.range);
        // A vehicle that is not free before the level ends has no bearing on it.
        let ends = routes.map(|(layout, route)| match layout.sequence(route) {
            [] => layout.unpadded_end(route).min(best),
            _ => layout.unpadded_end(route),
        });
        let (mut ends, width) =
            (ends.collect::<Vec<_>>(), (geometric(self.widths, progress) * best).max(1e-6));
        self.pad(&settings.multipliers, &mut ends, width, progress);
        let (due, overload) = (due_for_mean_excess(ends, width), self.overload.price as f32);
        let prices = Prices {
            time: settings.busy as f32,
            curvature: (0.5 / width) as f32,
            overload,
            load_curvature: 0.0,
        };
        self.groups.iter_mut().for_each(|own| own.group.layout.reprice(prices, due));
        geometric(self.temperatures, progress) as f32
    }

    /// Adapts the multipliers to the routes' ends, and adds the padding that results to the blocks and to those ends.
    fn pad(&mut self, settings: &Multipliers, ends: &mut [f64], width: f64, progress: f64) {
        let elapsed = progress - std::mem::replace(&mut self.progress, progress);
        let mean = (ends.iter().sum::<f64>() / ends.len() as f64).max(1e-6);
        let ([full_until, none_from], kept) =
            (settings.fading, (1.0 - settings.decay * elapsed).max(0.0) as f32);
        let padding_per_multiplier =
            (width * ((none_from - progress) / (none_from - full_until)).clamp(0.0, 1.0)) as f32;
        let mut ends = ends.iter_mut();
        for StepGroup { group: Group { layout, .. }, multipliers, .. } in &mut self.groups {
            for (visits, end) in layout.sequences().iter().zip(&mut ends) {
                let excess = (*end / mean - 1.0).clamp(-settings.most_excess, settings.most_excess);
                let service: f32 = visits.iter().map(|&visit| layout.contraction.block(visit).service).sum();
                let rise_per_service = (settings.gain * elapsed * excess) as f32 / service.max(1e-6);
                for &visit in visits {
                    let (multiplier, block) =
                        (&mut multipliers[visit.task().index()], layout.contraction.block(visit));
                    *multiplier = (kept * *multiplier + rise_per_service * block.service).max(0.0);
                    layout.contraction.pad(visit, *multiplier * padding_per_multiplier);
                    *end += f64::from(*multiplier * padding_per_multiplier);
                }
            }
        }
    }

    /// Takes the groups' routes back. Their bests fit together, though they were not found at the same moment.
    pub fn end_step(&mut self, stage: &Stage) {
        let (problem, level, groups) = (stage.context.problem, self.level, std::mem::take(&mut self.groups));
        let bests: Option<Vec<_>> = groups.iter().map(|group| group.best.as_ref()).collect();
        let limit = self.best.as_ref().map_or(f64::INFINITY, |best| best.1.completion[level]);
        if let Some(bests) = bests.filter(|bests| bests.iter().all(|best| best.0 < limit)) {
            let mut routes = self.routes.clone();
            for (own, (_, sequences)) in groups.iter().zip(bests) {
                for (index, route) in own.group.expand(problem, sequences, &routes, level) {
                    routes[index] = route;
                }
            }
            let score = Score::of(problem, &routes);
            if score.is_feasible() && score.completion[level] < limit {
                self.best = Some((routes, score));
            }
        }
        for own in groups {
            for (index, route) in
                own.group.expand(problem, &own.group.layout.sequences(), &self.routes, level)
            {
                self.routes[index] = route;
            }
            own.write_multipliers(&mut self.multipliers);
        }
    }
}
