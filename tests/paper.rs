//! The paper's `greedy`, `local`, `ils`, `ea` and `aco`, through the public API.

mod common;

use common::tiny::{Shape, all_close, brute_force, close, precedes};
use hdcarp::{Arc, ClassRule, ErrorKind, Instance, Method, Options, Plan, Simd, Variant, Vehicle};
use hdcarp::{check, solve, solve_with_progress};
use std::ops::ControlFlow;
use std::time::Duration;

const METHODS: [Method; 5] = [Method::Greedy, Method::Local, Method::Ils, Method::Ea, Method::Aco];
const VARIANTS: [Variant; 2] = [Variant::P, Variant::U];

/// A small budget.
fn brief(method: Method, variant: Variant) -> Options {
    Options::new().method(method).variant(variant).iterations(6).population(12).ants(8)
}

fn cases() -> impl Iterator<Item = Options> {
    METHODS.into_iter().flat_map(|method| VARIANTS.map(|variant| brief(method, variant)))
}

fn valid(instance: &Instance, options: &Options) -> Plan {
    let plan = solve(instance, options).unwrap_or_else(|error| panic!("{error}: {options:?}"));
    check(instance, &plan).unwrap();
    plan
}

#[test]
fn plans_are_valid_and_lie_between_the_construction_and_the_optimum() {
    let (mut runs, mut optimal) = (0, [0; 5]);
    for (seed, variant) in (0..150).flat_map(|seed| VARIANTS.map(|variant| (seed, variant))) {
        let instance = Shape::mixed(seed).instance(seed);
        let optimum = brute_force(&instance, variant).unwrap();
        let times = METHODS.map(|method| valid(&instance, &brief(method, variant).seed(seed)).completion);
        for (method, own) in times.iter().enumerate() {
            assert!(!precedes(own, &optimum), "seed {seed}");
            assert!(times[..method.min(2)].iter().all(|start| !precedes(start, own)), "seed {seed}");
            optimal[method] += usize::from(all_close(own, &optimum));
        }
        runs += 1;
    }
    let [greedy, local, ils, ea, aco] = optimal;
    assert!(greedy < local && local <= ils && ils < ea.min(aco) && ea.min(aco) > runs / 2, "{optimal:?}");
}

#[test]
fn more_rounds_give_better_plans() {
    for method in [Method::Ils, Method::Ea, Method::Aco] {
        let better = (0..10).filter(|&seed| {
            let instance = Shape::plain(45, 4).instance(seed);
            let [few, many] =
                [1, 30].map(|rounds| valid(&instance, &brief(method, Variant::U).iterations(rounds)));
            assert!(!precedes(&few.completion, &many.completion));
            precedes(&many.completion, &few.completion)
        });
        assert!(better.count() >= 5, "{method}");
    }
}

#[test]
fn one_seed_gives_one_plan_at_any_thread_count_and_simd_level() {
    for (tasks, seed) in [(50, 1), (210, 2)] {
        let instance = Shape { two_way: true, own_depots: true, ..Shape::plain(tasks, 4) }.instance(seed);
        for options in cases().map(|options| options.iterations(2).population(4).ants(3)) {
            let expected = valid(&instance, &options.clone().simd(Simd::Scalar));
            for (simd, threads) in [(Simd::Auto, 3), (Simd::Avx2, 1), (Simd::Avx512, 2)] {
                match solve(&instance, &options.clone().simd(simd).threads(threads)) {
                    Ok(plan) => assert_eq!(plan, expected),
                    Err(error) => assert!(simd != Simd::Auto && error.kind() == ErrorKind::Unsupported),
                }
            }
            assert_ne!(valid(&instance, &options.seed(1)), expected);
        }
    }
}

#[test]
fn minutes_and_seconds_give_the_same_plan() {
    let minutes = Shape::plain(30, 3).instance(4);
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(3).capacity(minutes.capacity().unwrap());
    for arc in minutes.arcs() {
        let scaled = Arc::new(arc.from.clone(), arc.to.clone(), 60.0 * arc.time);
        let service = 60.0 * arc.duration(true, false);
        builder.arc(if arc.class > 0 {
            scaled.class(arc.class).demand(arc.demand).service(service)
        } else {
            scaled
        });
    }
    let seconds = builder.build().unwrap();
    for options in cases() {
        let [a, b] = [&minutes, &seconds].map(|instance| valid(instance, &options));
        assert!(a.completion.iter().zip(&b.completion).all(|(a, b)| close(60.0 * a, *b)), "{options:?}");
    }
}

#[test]
fn tight_capacity_never_loses_a_task() {
    for seed in 0..6 {
        let instance = Shape { tight: true, ..Shape::plain(30, 4) }.instance(seed);
        cases().for_each(|options| drop(valid(&instance, &options)));
    }
}

#[test]
fn an_initial_plan_is_the_start_and_is_never_made_worse() {
    let instance = Shape::plain(40, 3).instance(9);
    let good = valid(&instance, &brief(Method::Aco, Variant::P).iterations(30));
    for options in cases() {
        let plan = valid(&instance, &options.initial(good.clone()));
        assert!(!precedes(&good.completion, &plan.completion));
    }
}

#[test]
fn a_task_goes_only_to_a_vehicle_that_can_reach_it_and_get_home() {
    let mut builder = Instance::builder();
    for side in ["east", "west"] {
        builder.vehicle(Vehicle::new().start(side).end(side));
        for class in [1, 2, 2] {
            builder.arc(Arc::new(side, side, f64::from(class)).class(class));
        }
    }
    let instance = builder.arc(Arc::new("east", "west", 0.0)).build().unwrap();
    cases().for_each(|options| assert_eq!(valid(&instance, &options).completion, [1.0, 5.0]));
}

#[test]
fn a_spent_time_limit_still_gives_a_plan_and_the_callback_stops_an_endless_search() {
    let instance = Shape::plain(60, 5).instance(3);
    for options in cases().map(|options| options.iterations(u64::MAX)) {
        valid(&instance, &options.clone().time_limit(Duration::ZERO));
        let stop = |progress: &hdcarp::Progress| match progress.completion {
            Some(_) if progress.fraction > 0.0 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        check(&instance, &solve_with_progress(&instance, &options, stop).unwrap()).unwrap();
    }
}

#[test]
fn what_a_method_cannot_do_is_refused_by_name() {
    let refusal = |instance: &Instance, options: &Options, kind, words: &str| {
        let error = solve(instance, options).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    };
    for (rule, words) in [
        (ClassRule::new(2).deadline(1e3), "does not support `deadline`"),
        (ClassRule::new(1).slack(0.1), "does not support `slack`"),
    ] {
        let instance = Shape::plain(12, 2).builder(0).class_rule(rule).build().unwrap();
        cases().for_each(|options| refusal(&instance, &options, ErrorKind::Unsupported, words));
    }
    let (small, cramped) =
        (Shape::plain(200, 2).instance(0), brief(Method::Aco, Variant::U).memory_limit(300_000));
    refusal(&small, &cramped, ErrorKind::TooLarge, "`aco` needs a memory limit of 323200 bytes");
    let large = Shape::plain(1_001, 5).instance(0);
    for method in [Method::Ea, Method::Aco] {
        refusal(&large, &brief(method, Variant::U), ErrorKind::TooLarge, "at most 1000 required arcs");
    }
}

#[test]
fn a_town_is_built_and_searched_in_windows() {
    let instance = Shape { two_way: true, ..Shape::plain(2_100, 6) }.instance(0);
    let [built, searched] =
        [Method::Greedy, Method::Local].map(|method| valid(&instance, &brief(method, Variant::U)));
    assert!(precedes(&searched.completion, &built.completion));
}
