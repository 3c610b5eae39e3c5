use super::{all_done, raise, raise_all, tasks_of};
use crate::exact::effort::Effort;
use crate::exact::tests::{AMPLE, VARIANTS, with_run};
use crate::paths::Problem;
use crate::testing::{Dice, Shape, close, each_plan};
use crate::{Arc, Instance, InstanceBuilder, Variant};

/// The bound on the time at which every task is done, in the user's unit.
fn bound_on_all(builder: &InstanceBuilder) -> f64 {
    let instance = builder.build().unwrap();
    with_run(&instance, Variant::U, |run| {
        let (problem, mut bound) = (run.problem, 0.0);
        let tasks = tasks_of(problem, 0..problem.levels());
        all_done(&tasks, instance.counts_return(), &mut bound, &mut Effort::new(run, AMPLE)).unwrap();
        bound * problem.unit
    })
}

fn at_most(bound: f64, time: f64) -> bool {
    bound <= time || close(bound, time)
}

#[test]
fn no_bound_exceeds_what_a_plan_within_the_caps_attains() {
    let mut met = 0;
    for (seed, variant) in (0..500).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        let mut plans = Vec::new();
        each_plan(&instance, variant, &mut |completion, _| plans.push(completion.to_vec()));
        with_run(&instance, variant, |run| {
            let problem: &Problem = run.problem;
            let least = |plans: &[Vec<f64>], level: usize| {
                let times = plans.iter().map(|times| times[problem.tiers[level].class - 1]);
                times.fold(f64::INFINITY, f64::min) / problem.unit
            };
            raise_all(&mut Effort::new(run, AMPLE)).unwrap();
            assert!(
                (0..problem.levels()).all(|level| at_most(run.bound(level), least(&plans, level))),
                "seed {seed}"
            );
            crate::search::auto::quick_plan(run).unwrap();
            for (level, tier) in problem.tiers.iter().enumerate() {
                raise(level, &mut Effort::new(run, AMPLE)).unwrap();
                assert!(at_most(run.bound(level), least(&plans, level)), "seed {seed} {variant} {level}");
                met += usize::from(close(run.bound(level), least(&plans, level)));
                plans.retain(|times| at_most(times[tier.class - 1], run.cap(level) * problem.unit));
            }
        });
    }
    assert!(met > 500, "only {met} bounds were tight");
}

#[test]
fn no_bound_exceeds_the_optimum_of_a_matrix() {
    for seed in 0..200 {
        let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
        let times: Vec<f64> =
            (0..16).map(|cell| if cell % 5 == 0 { 0.0 } else { dice.below(9) as f64 }).collect();
        let tasks: Vec<[usize; 2]> = (0..3).map(|_| [dice.below(4), dice.below(4)]).collect();
        for &[from, to] in &tasks {
            builder.arc(Arc::new(from, to, 1.0).class(1));
        }
        let end = |order: [usize; 3]| {
            let serve = |(at, clock): (usize, f64), task: usize| {
                (tasks[task][1], clock + times[4 * at + tasks[task][0]] + 1.0)
            };
            order.into_iter().fold((0, 0.0), serve).1
        };
        let optimum = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]
            .map(end)
            .into_iter()
            .reduce(f64::min);
        let bound = bound_on_all(builder.depot(0).vehicles(1).matrix(4, times.clone()));
        assert!(3.0 <= bound && at_most(bound, optimum.unwrap()), "seed {seed}");
    }
}

/// A two-way road through the nodes `0..=length`, with one vehicle that must come back to 0.
fn road(length: usize) -> InstanceBuilder {
    let mut builder = Instance::builder();
    for node in 0..length {
        builder.arc(Arc::new(node, node + 1, 1.0).two_way());
    }
    builder.depot(0).vehicles(1).count_return(true);
    builder
}

#[test]
fn the_flow_counts_the_ways_back_from_one_way_tasks() {
    let mut builder = road(1);
    for _ in 0..5 {
        builder.arc(Arc::new(0, 1, 2.0).class(1));
    }
    assert!(close(bound_on_all(&builder), 15.0));
    assert!(close(bound_on_all(builder.count_return(false)), 14.0));
}

#[test]
fn the_ways_between_pieces_count() {
    let mut builder = road(9);
    for node in [0, 1, 5, 6] {
        builder.arc(Arc::new(node, node, 10.0).class(1));
    }
    // The services, and a way into 1, into 5 and into 6. Which of the last two comes first is not known.
    assert!(close(bound_on_all(builder.count_return(false)), 46.0));
}

#[test]
fn dead_ends_of_two_way_tasks_count() {
    let mut builder = road(0);
    for leaf in 1..=6 {
        builder.arc(Arc::new(0, leaf, 2.0).class(1).two_way());
    }
    // The optimum is 24. Each leaf is charged half of its way back.
    assert!(close(bound_on_all(&builder), 18.0));
}
