//! A round of the search for the least total time under soft capacities, made with the scans on single tasks.

use super::contraction::Contraction;
use super::group::Group;
use super::{BYTES_PER_PAIR, noise};
use crate::control::Workers;
use crate::kernels::relink::Prices;
use crate::random::Random;
use crate::routes::Route;
use crate::search::auto::budget::Budget;
use crate::search::auto::cost::CostEvaluator;
use crate::search::auto::regions::decompose;
use crate::search::auto::stage::{Stage, in_use};

pub struct SoftRounds {
    groups: usize,
    /// Of each group in a round.
    work: u64,
    noise: Vec<f32>,
    random: Random,
}

impl SoftRounds {
    /// For an annealing of this much work, on this many threads. `None` if the scans do not suit the stage.
    pub fn new(stage: &Stage, work: u64, threads: usize, random: &mut Random) -> Option<Self> {
        let (problem, settings) = (stage.context.problem, stage.context.settings);
        let (tasks, routes, own) = (problem.task_count(), in_use(&stage.routes), &settings.multilevel);
        let groups = tasks.div_ceil(own.group_blocks).next_multiple_of(threads).min(routes / 2).max(1);
        let suits = super::suits(problem, true)
            && problem.levels() == 1
            && stage.evaluator().tardiness.is_empty()
            && tasks <= own.most_soft_route_tasks * routes
            && threads * BYTES_PER_PAIR * own.group_blocks.pow(2) <= stage.context.spare_memory;
        let [least, most] = own.soft_round_work;
        let work = (work / (settings.regions.rounds * groups as u64)).clamp(least, most);
        suits.then(|| Self { groups, work, noise: noise(random), random: random.fork() })
    }

    /// Puts no more vehicles to use, and returns the work that it took. An overload must have no price of its own.
    pub fn run(
        &mut self,
        stage: &Stage,
        routes: &mut [Route],
        (evaluator, temperature): (&CostEvaluator, f64),
        budget: &Budget,
        workers: &Workers,
    ) -> u64 {
        let (problem, most_blocks) =
            (stage.context.problem, stage.context.settings.multilevel.most_group_blocks);
        let mut groups: Vec<_> = (0..self.groups).map(|_| (Vec::new(), self.random.fork())).collect();
        for (index, group) in decompose(stage, routes, self.groups, &mut self.random).into_iter().enumerate()
        {
            groups[group].0.extend((routes[index].len() > 0).then_some(index));
        }
        let prices = Prices {
            time: evaluator.total as f32,
            load_curvature: evaluator.load_curvature as f32,
            ..Prices::default()
        };
        let (odds, simd) = (&stage.context.settings.multilevel.soft_odds, stage.context.simd);
        let annealed = workers.map(groups, |(members, random)| {
            if members.is_empty() || budget.halt.reached() {
                return (0, Vec::new());
            }
            let own: Vec<&Route> = members.iter().map(|&member| &routes[member]).collect();
            let mut group =
                Group::new(members, Contraction::new(problem, &own, 0, |_, _| false, most_blocks), random);
            group.layout.reprice(prices, 0.0);
            let done = group.anneal(odds, simd, &self.noise, temperature as f32, self.work, |_| {});
            (done, group.expand(problem, &group.layout.sequences(), routes, 0))
        });
        let (done, changed): (Vec<u64>, Vec<_>) = annealed.into_iter().unzip();
        changed.into_iter().flatten().for_each(|(index, route)| routes[index] = route);
        done.iter().sum()
    }
}
