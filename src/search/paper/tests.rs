use super::{SwapSearch, greedy};
use crate::control::{Halt, Workers};
use crate::kernels::{Spot, plain};
use crate::paths::{Problem, Sequences, Visit, compare};
use crate::random::Random;
use crate::routes::Score;
use crate::testing::Shape;
use crate::{CancelFlag, ClassRule, Simd, Variant};
use std::time::Duration;

fn never() -> Halt {
    Halt::new(None, CancelFlag::new())
}

fn visits(sequences: &Sequences) -> Vec<Visit> {
    let mut visits = sequences.concat();
    visits.sort();
    visits
}

fn keeps_the_order(problem: &Problem, sequences: &Sequences) -> bool {
    problem.variant == Variant::U
        || sequences.iter().all(|visits| visits.is_sorted_by_key(|visit| problem.level(visit.task())))
}

fn variant(seed: u64) -> Variant {
    [Variant::P, Variant::U][seed as usize % 2]
}

/// The first level that some allowed swap lowers, by trying them all.
fn first_level_to_gain(problem: &Problem, sequences: &Sequences) -> Option<usize> {
    let spots: Vec<_> = (sequences.iter().enumerate())
        .flat_map(|(vehicle, visits)| (1..=visits.len()).map(move |position| Spot { vehicle, position }))
        .collect();
    let gain = |(a, b): (Spot, Spot)| {
        let mut swapped = sequences.clone();
        plain::exchange(&mut swapped, [a, b]);
        let [(old, _), (new, fits)] =
            [sequences, &swapped].map(|plan| plain::walk(problem, plan, &[a.vehicle, b.vehicle]));
        let level = (0..problem.levels()).find(|&level| compare(new[level], old[level]).is_ne())?;
        (fits && keeps_the_order(problem, &swapped) && new[level] < old[level]).then_some(level)
    };
    spots.iter().flat_map(|&a| spots.iter().map(move |&b| (a, b))).filter_map(gain).min()
}

#[test]
fn the_search_keeps_the_visits_and_never_makes_a_plan_worse() {
    let mut improved = 0;
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let shape =
            Shape { tasks: 2 + random.below(40), vehicles: 1 + random.below(5), ..Shape::mixed(seed) };
        let mut builder = shape.builder(seed);
        if seed % 3 == 0 {
            builder.class_rule(ClassRule::new(2).deadline(6.0 * shape.tasks as f64 / shape.vehicles as f64));
        }
        let instance = builder.build().unwrap();
        let problem = Problem::plain(&instance, variant(seed)).unwrap();
        let mut search = SwapSearch::new(&problem, Simd::Auto);
        let mut plan = greedy(&problem, &mut random, &never()).unwrap();
        assert!(visits(&plan).into_iter().map(Visit::task).eq(problem.tasks()));
        for _ in 0..3 {
            let (before, mut afresh) = (plan.clone(), plan.clone());
            search.improve(&mut plan, &never());
            SwapSearch::new(&problem, Simd::Scalar).improve(&mut afresh, &never());
            assert_eq!(plan, afresh, "seed {seed}");
            assert_eq!(visits(&plan), visits(&before));
            assert!(keeps_the_order(&problem, &plan));
            let [old, new] = [&before, &plan].map(|plan| Score::of_sequences(&problem, plan));
            assert!(!old.beats(&new), "seed {seed}");
            improved += usize::from(new.beats(&old));
            plan.iter_mut().for_each(|visits| visits.retain(|_| random.chance(0.6)));
        }
    }
    assert!(improved > 300, "{improved}");
}

/// With one class, or one route, swaps cannot undo one another, so none is ever refused.
#[test]
fn the_search_ends_only_when_no_swap_helps() {
    for seed in 0..120 {
        let (classes, vehicles) = if seed % 4 < 2 { (1, 4) } else { (3, 1) };
        let shape = Shape { tasks: 18, classes, vehicles, tight: false, ..Shape::mixed(seed) };
        let instance = shape.instance(seed);
        let problem = Problem::plain(&instance, variant(seed)).unwrap();
        let mut plan: Sequences = vec![Vec::new(); vehicles];
        problem.tasks().for_each(|task| plan[task.index() % vehicles].push(task.visit(false)));
        assert!(first_level_to_gain(&problem, &plan).is_some());
        let mut search = SwapSearch::new(&problem, Simd::Auto);
        search.improve(&mut plan, &never());
        let last: Sequences = search.trail().routes().iter().map(|route| route.visits().collect()).collect();
        assert_eq!(first_level_to_gain(&problem, &last), None, "seed {seed}");
        let [kept, last] = [&plan, &last].map(|plan| Score::of_sequences(&problem, plan));
        assert!(!last.beats(&kept));
    }
}

#[test]
fn windows_large_fleets_and_threads_improve_a_plan_alike() {
    let workers = Workers::new(3).unwrap();
    for (seed, tasks, vehicles, memory) in
        [(1, 420, 4, usize::MAX), (2, 300, 3, 0), (3, 300, 3, 0), (5, 300, 90, usize::MAX)]
    {
        let instance = Shape { classes: 2, ..Shape::plain(tasks, vehicles) }.instance(seed);
        let problem = Problem::plain(&instance, variant(seed)).unwrap();
        let start = greedy(&problem, &mut Random::new(seed), &never()).unwrap();
        let [alone, together] = [&Workers::serial(), &workers].map(|workers| {
            let mut plan = start.clone();
            SwapSearch::new(&problem, Simd::Auto).memory_limit(memory).improve_on(
                &mut plan,
                workers,
                &mut |_| true,
            );
            plan
        });
        assert_eq!(alone, together);
        assert_eq!(visits(&alone), visits(&start));
        assert!(keeps_the_order(&problem, &alone));
        assert!(
            Score::of_sequences(&problem, &alone).beats(&Score::of_sequences(&problem, &start)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_search_stopped_at_any_point_leaves_a_whole_plan_and_can_be_used_again() {
    let instance = Shape::plain(40, 3).instance(7);
    let problem = Problem::plain(&instance, Variant::P).unwrap();
    let start = greedy(&problem, &mut Random::new(0), &never()).unwrap();
    let (mut search, mut finished) = (SwapSearch::new(&problem, Simd::Auto), start.clone());
    search.improve(&mut finished, &never());
    for looks in 0..30 {
        let (mut plan, mut left) = (start.clone(), 0..looks);
        search.improve_on(&mut plan, &Workers::serial(), &mut |_| left.next().is_some());
        assert_eq!(visits(&plan), visits(&start));
        assert!(!Score::of_sequences(&problem, &start).beats(&Score::of_sequences(&problem, &plan)));
        plan.clone_from(&start);
        search.improve(&mut plan, &never());
        assert_eq!(plan, finished);
    }
}

#[test]
fn greedy_finishes_after_the_time_limit_but_not_after_a_cancel() {
    let instance = Shape::plain(50, 4).instance(1);
    let problem = Problem::plain(&instance, Variant::P).unwrap();
    let late = Halt::new(Some(Duration::ZERO), CancelFlag::new());
    let plan = greedy(&problem, &mut Random::new(0), &late).unwrap();
    assert!(visits(&plan).into_iter().map(Visit::task).eq(problem.tasks()));
    assert!(keeps_the_order(&problem, &plan) && Score::of_sequences(&problem, &plan).is_feasible());
    late.request();
    assert_eq!(greedy(&problem, &mut Random::new(0), &late), None);
}
