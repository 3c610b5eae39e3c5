//! What dispatchers ask for: deadlines, slack, an earlier plan, their own matrix, and stopping.

mod common;

use common::tiny::{Shape, all_close, brute_force, each_plan, precedes};
use common::town::town;
use hdcarp::{
    Arc, CancelFlag, ClassRule, ErrorKind, Instance, Method, Options, Variant, Vehicle, check, solve,
    solve_with_progress,
};
use std::ops::ControlFlow;
use std::time::Duration;

/// One vehicle. Class 1 first gives (10, 21); class 2 on the way gives (11, 2).
fn detour(rule: ClassRule) -> Instance {
    let mut builder = Instance::builder();
    builder.depot("yard").vehicles(1).class_rule(rule);
    builder.arc(Arc::new("yard", "a", 1.0).class(2).service(2.0));
    builder.arc(Arc::new("a", "b", 9.0).class(1)).arc(Arc::new("b", "yard", 9.0));
    builder.build().unwrap()
}

#[test]
fn slack_trades_an_early_class_for_a_later_one() {
    let plan = solve(&detour(ClassRule::new(1).slack(0.2)), &Options::new()).unwrap();
    assert_eq!(plan.completion, [11.0, 2.0]);
    assert!(all_close(&plan.caps.unwrap(), &[12.0, 2.0]));
    for rule in [
        ClassRule::new(1).slack(0.05),
        ClassRule::new(1).slack(0.2).deadline(10.5),
        ClassRule::new(7).deadline(0.0),
    ] {
        assert_eq!(solve(&detour(rule), &Options::new()).unwrap().completion, [10.0, 21.0]);
    }
}

#[test]
fn a_deadline_comes_before_priority() {
    assert_eq!(
        solve(&detour(ClassRule::new(2).deadline(20.0)), &Options::new()).unwrap().completion,
        [11.0, 2.0]
    );
    let error = solve(&detour(ClassRule::new(1).deadline(9.0)), &Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert!(error.to_string().contains("proved"), "{error}");
}

#[test]
fn deadlines_equal_brute_force() {
    for seed in 0..60 {
        let mut builder = Shape { classes: 2, ..Shape::mixed(seed) }.builder(seed);
        let Some(&free) = brute_force(&builder.build().unwrap(), Variant::U).unwrap().get(1) else {
            continue;
        };
        let instance = builder.class_rule(ClassRule::new(2).deadline(0.9 * free)).build().unwrap();
        match (solve(&instance, &Options::new()), brute_force(&instance, Variant::U)) {
            (Ok(plan), Some(optimum)) => assert!(all_close(&plan.completion, &optimum), "seed {seed}"),
            (Err(error), None) => assert_eq!(error.kind(), ErrorKind::Infeasible),
            (found, optimum) => panic!("seed {seed}: {found:?}, but the optimum is {optimum:?}"),
        }
    }
}

#[test]
fn slack_equals_brute_force() {
    for seed in 0..60 {
        let mut builder = Shape { classes: 2, ..Shape::mixed(seed) }.builder(seed);
        let instance = builder.class_rule(ClassRule::new(1).slack(0.3)).build().unwrap();
        let &[best, mut second] = &brute_force(&instance, Variant::U).unwrap()[..] else { continue };
        let origin = instance.vehicles().iter().map(|own| own.ready).fold(f64::INFINITY, f64::min);
        let cap = best + 0.3 * (best - origin).max(0.0);
        each_plan(&instance, Variant::U, &mut |times, _| {
            if times[0] <= cap * (1.0 + 1e-10) {
                second = second.min(times[1]);
            }
        });
        let plan = solve(&instance, &Options::new()).unwrap();
        check(&instance, &plan).unwrap();
        assert!(all_close(&[plan.completion[0].max(cap), plan.completion[1]], &[cap, second]), "seed {seed}");
    }
}

#[test]
fn a_town_meets_a_deadline_that_its_first_plan_misses() {
    let mut builder = town(900, 4, 0.8, 1.0);
    let first = solve(&builder.build().unwrap(), &Options::new().iterations(0)).unwrap();
    let instance =
        builder.class_rule(ClassRule::new(3).deadline(0.95 * first.completion[2])).build().unwrap();
    check(&instance, &solve(&instance, &Options::new().iterations(300_000)).unwrap()).unwrap();
}

#[test]
fn the_result_is_never_worse_than_the_initial_plan() {
    let instance = Shape::plain(90, 4).instance(3);
    let good = solve(&instance, &Options::new().variant(Variant::P).iterations(300_000)).unwrap();
    let cancelled = CancelFlag::new();
    cancelled.cancel();
    for options in [
        Options::new().iterations(0),
        Options::new().method(Method::Greedy),
        Options::new().cancel_flag(cancelled),
    ] {
        let plan = solve(&instance, &options.initial(good.clone())).unwrap();
        check(&instance, &plan).unwrap();
        assert!(!precedes(&good.completion, &plan.completion));
    }
    let error = solve(&Shape::plain(90, 4).instance(4), &Options::new().initial(good)).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains("initial plan"), "{error}");
}

#[test]
fn a_matrix_is_used_as_given() {
    // The direct way to the urgent task 2 is far longer than the way through task 1.
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).matrix(3, vec![0.0, 1.0, 50.0, 7.0, 0.0, 1.0, 3.0, 4.0, 0.0]);
    let instance =
        builder.arc(Arc::new(1, 1, 2.0).class(2)).arc(Arc::new(2, 2, 2.0).class(1)).build().unwrap();
    for (variant, completion, total) in [(Variant::U, [6.0, 3.0], 9.0), (Variant::P, [52.0, 58.0], 65.0)] {
        let plan = solve(&instance, &Options::new().variant(variant)).unwrap();
        check(&instance, &plan).unwrap();
        assert_eq!(
            (&plan.completion[..], plan.total_time, plan.routes[0].steps.len()),
            (&completion[..], total, 2)
        );
    }
}

#[test]
fn each_island_is_served_by_its_own_vehicle() {
    for length in [3, 150] {
        let mut builder = Instance::builder();
        for island in [0, length] {
            builder.vehicle(Vehicle::new().start(island).end(island));
            for step in 0..length {
                builder.arc(Arc::new(island + step, island + (step + 1) % length, 1.0).class(1));
            }
        }
        let instance = builder.build().unwrap();
        let plan = solve(&instance, &Options::new().iterations(200_000)).unwrap();
        check(&instance, &plan).unwrap();
        assert_eq!(plan.completion, [f64::from(length)]);
    }
}

#[test]
fn the_callback_stops_a_solve_on_the_calling_thread() {
    let (instance, caller) = (town(1000, 4, 0.8, 1.0).build().unwrap(), std::thread::current().id());
    let (options, mut seen) = (Options::new().threads(2).time_limit(Duration::MAX), Vec::new());
    let plan = solve_with_progress(&instance, &options, |progress| {
        assert_eq!(std::thread::current().id(), caller);
        seen.extend(progress.completion.map(<[f64]>::to_vec));
        if seen.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let plan = plan.unwrap();
    check(&instance, &plan).unwrap();
    assert!(seen.len() == 3 && !precedes(&seen[2], &plan.completion));
}

#[test]
fn a_cancel_before_any_plan_says_so_but_a_time_limit_waits_for_one() {
    let (instance, flag) = (town(300, 3, 0.8, 1.0).build().unwrap(), CancelFlag::new());
    flag.cancel();
    assert_eq!(solve(&instance, &Options::new().cancel_flag(flag)).unwrap_err().kind(), ErrorKind::Cancelled);
    check(&instance, &solve(&instance, &Options::new().time_limit(Duration::ZERO)).unwrap()).unwrap();
}
