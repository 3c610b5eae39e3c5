//! Method `exact`, and the proofs and bounds of `auto`, against brute force.

mod common;

use common::tiny::{Dice, Shape, all_close, brute_force, close, each_plan};
use hdcarp::{Arc, ClassRule, ErrorKind, Instance, Method, Options, Plan, Variant, Vehicle, check, solve};
use std::ops::ControlFlow;

const VARIANTS: [Variant; 2] = [Variant::P, Variant::U];

fn exact(variant: Variant) -> Options {
    Options::new().method(Method::Exact).variant(variant)
}

/// Checks that `exact` proves what brute force finds, and returns its plan if there is one.
fn assert_optimal(instance: &Instance, variant: Variant, name: &str) -> Option<Plan> {
    let (outcome, optimum) = (solve(instance, &exact(variant)), brute_force(instance, variant));
    let Some(optimum) = optimum else {
        assert_eq!(outcome.map_err(|error| error.kind()), Err(ErrorKind::Infeasible), "{name} {variant}");
        return None;
    };
    let plan = outcome.unwrap_or_else(|error| panic!("{name} {variant}: {error}"));
    check(instance, &plan).unwrap();
    assert!(all_close(&plan.completion, &optimum), "{name} {variant}: {:?} for {optimum:?}", plan.completion);
    assert!(all_close(&plan.lower_bound, &optimum), "{name} {variant}: {:?}", plan.lower_bound);
    assert_eq!(plan.proved, optimum.len(), "{name} {variant}");
    Some(plan)
}

#[test]
fn equals_brute_force_on_every_mix_of_features() {
    let (mut empty_class, mut unused_vehicle, mut out_of_order) = (0, 0, 0);
    for (seed, variant) in (0..400).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        let plan = assert_optimal(&instance, variant, &format!("seed {seed}")).expect("a packing exists");
        empty_class += usize::from(plan.completion.contains(&0.0));
        unused_vehicle += usize::from(plan.routes.iter().any(|route| route.load == 0.0));
        out_of_order +=
            usize::from(plan.completion.windows(2).any(|pair| 0.0 < pair[1] && pair[1] < pair[0]));
    }
    assert!(empty_class.min(unused_vehicle).min(out_of_order) > 20, "the sample misses a case");
}

#[test]
fn equals_brute_force_with_tight_capacity_and_quick_services() {
    for (seed, variant) in (0..40).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let shape = Shape { tight: true, quick_service: true, ..Shape::plain(6, 2 + seed as usize % 2) };
        assert_optimal(&shape.instance(seed), variant, &format!("seed {seed}")).expect("a packing exists");
    }
}

#[test]
fn meets_deadlines_or_proves_that_nothing_does() {
    let (mut infeasible, mut changed) = (0, 0);
    for (seed, variant) in (0..200).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let mut builder = Shape::mixed(seed).builder(seed);
        let free = brute_force(&builder.build().unwrap(), variant).unwrap();
        let class = 1 + seed as usize % free.len();
        let deadline = free[class - 1] * [0.7, 0.9, 0.99, 1.0][Dice::new(seed).below(4)];
        let instance = builder.class_rule(ClassRule::new(class as u32).deadline(deadline)).build().unwrap();
        match assert_optimal(&instance, variant, &format!("seed {seed}")) {
            Some(plan) => changed += usize::from(!all_close(&plan.completion, &free)),
            None => infeasible += 1,
        }
    }
    assert!(infeasible > 20 && changed > 20, "the sample misses a case: {infeasible}, {changed}");
}

#[test]
fn slack_caps_a_class_at_a_share_above_its_optimum() {
    let mut used = 0;
    for (seed, variant) in (0..150).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let slacks = [[0.3, 0.0, 0.0], [0.0, 0.2, 0.0], [0.1, 0.5, 0.1]][seed as usize % 3];
        let mut builder = Shape { classes: 3, ..Shape::mixed(seed) }.builder(seed);
        for (class, slack) in (1..).zip(slacks) {
            builder.class_rule(ClassRule::new(class).slack(slack));
        }
        let instance = builder.build().unwrap();
        let mut plans = Vec::new();
        each_plan(&instance, variant, &mut |completion, _| plans.push(completion.to_vec()));
        let origin = instance.vehicles().iter().map(|own| own.ready).fold(f64::INFINITY, f64::min);
        let plan = solve(&instance, &exact(variant)).unwrap();
        assert_eq!(plan.proved, instance.classes(), "seed {seed} {variant}");
        for (class, slack) in slacks.iter().enumerate().take(instance.classes()) {
            let least = plans.iter().map(|times| times[class]).fold(f64::INFINITY, f64::min);
            let cap = least + slack * (least - origin).max(0.0);
            plans.retain(|times| times[class] <= cap || close(times[class], cap));
            let (time, bound) = (plan.completion[class], plan.lower_bound[class]);
            assert!(
                close(bound, least) && (time <= cap || close(time, cap)),
                "seed {seed} {variant} {class}"
            );
            used += usize::from(!close(time, least));
        }
    }
    assert!(used > 20, "slack was used only {used} times");
}

#[test]
fn one_way_streets_that_keep_tasks_apart_are_heeded() {
    let (mut feasible, mut infeasible) = (0, 0);
    for (seed, variant) in (0..100).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        // Every arc leads to a higher node, so no vehicle can come back for a task.
        let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
        for node in 0..5 {
            builder.arc(Arc::new(node, node + 1, 1.0));
        }
        for _ in 0..4 {
            let (from, class) = (dice.below(5), 1 + dice.below(2) as u32);
            builder.arc(Arc::new(from, from + 1, 1.0 + dice.below(3) as f64).class(class));
        }
        builder.vehicle(Vehicle::new().start(0).end(5)).vehicle(Vehicle::new().start(dice.below(3)).end(5));
        match assert_optimal(&builder.build().unwrap(), variant, &format!("seed {seed}")) {
            Some(_) => feasible += 1,
            None => infeasible += 1,
        }
    }
    assert!(feasible > 20 && infeasible > 20, "the sample misses a case: {feasible}, {infeasible}");
}

#[test]
fn a_matrix_may_make_a_less_urgent_task_the_quickest_way() {
    let times = vec![0.0, 9.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0];
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).matrix(3, times);
    builder.arc(Arc::new(1, 1, 1.0).class(1)).arc(Arc::new(2, 2, 1.0).class(2));
    let instance = builder.build().unwrap();
    for (variant, optimum) in [(Variant::P, [10.0, 12.0]), (Variant::U, [4.0, 2.0])] {
        let plan = solve(&instance, &exact(variant)).unwrap();
        assert_eq!((plan.completion, plan.proved), (optimum.to_vec(), 2));
    }
}

#[test]
fn demands_that_cannot_be_packed_are_proved_infeasible() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(2).capacity(9.0);
    for class in [1, 2, 2] {
        builder.arc(Arc::new(0, 0, 1.0).class(class).demand(6.0));
    }
    assert!(assert_optimal(&builder.build().unwrap(), Variant::U, "three sixes").is_none());
}

#[test]
fn auto_proves_the_optimum_of_brute_force() {
    for (seed, variant) in (400..500).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        let plan = solve(&instance, &Options::new().variant(variant)).unwrap();
        assert!(
            all_close(&plan.completion, &brute_force(&instance, variant).unwrap()),
            "seed {seed} {variant}"
        );
        assert_eq!(plan.proved, instance.classes(), "seed {seed} {variant}");
    }
}

#[test]
fn auto_proves_what_exact_proves() {
    for (seed, variant) in (0..6).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::plain(18, 2).instance(seed);
        let [proof, auto] = [Method::Exact, Method::Auto]
            .map(|method| solve(&instance, &exact(variant).method(method)).unwrap());
        assert_eq!((proof.proved, auto.proved), (3, 3), "seed {seed} {variant}");
        assert!(all_close(&proof.completion, &auto.completion), "seed {seed} {variant}");
    }
}

#[test]
fn a_proof_that_runs_out_of_memory_claims_no_more_than_it_has() {
    let instance = Shape::plain(36, 4).instance(1);
    let full = solve(&instance, &exact(Variant::P)).unwrap();
    let cramped = solve(&instance, &exact(Variant::P).memory_limit(60_000)).unwrap();
    assert_eq!(full.proved, 3);
    let level = cramped.proved;
    assert!(level < 3 && all_close(&cramped.completion[..level], &full.completion[..level]));
    assert!(0.0 < cramped.lower_bound[level] && cramped.lower_bound[level] <= full.completion[level]);
}

#[test]
fn a_rule_that_proofs_do_not_cover_is_refused_by_name() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicle(Vehicle::new().shift(9.0)).arc(Arc::new(0, 0, 1.0).class(1));
    let error = solve(&builder.build().unwrap(), &exact(Variant::U)).unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("`shift`"), "{error}");
}

#[test]
fn a_solve_stopped_at_its_first_plan_still_has_bounds() {
    let instance = Shape::plain(300, 6).instance(2);
    let stop = |progress: &hdcarp::Progress<'_>| match progress.completion {
        Some(_) => ControlFlow::Break(()),
        None => ControlFlow::Continue(()),
    };
    let plan = hdcarp::solve_with_progress(&instance, &exact(Variant::U), stop).unwrap();
    check(&instance, &plan).unwrap();
    assert!(plan.proved == 0 && plan.lower_bound.iter().all(|&bound| bound > 0.0), "{:?}", plan.lower_bound);
}

#[test]
fn a_gap_ends_a_solve_long_before_its_work_budget() {
    let instance = Shape::plain(100, 2).instance(3);
    let options = Options::new().variant(Variant::P).iterations(1_000_000_000).gap(1.0);
    let mut spent = 0.0;
    let plan = hdcarp::solve_with_progress(&instance, &options, |progress| {
        spent = progress.fraction;
        if spent < 0.01 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let plan = plan.unwrap();
    assert!(spent < 0.01, "the search went on");
    assert!(plan.completion.iter().zip(&plan.lower_bound).all(|(time, bound)| *time <= 2.0 * bound));
    assert_eq!(solve(&instance, &options.gap(-0.1)).unwrap_err().kind(), ErrorKind::InvalidInput);
}
