//! The rules of real operations, in whole solves.

mod common;

use common::brute_force::{Outcome, best_outcome};
use common::rules::with_rules;
use common::tiny::{all_close, close};
use common::town::town;
use hdcarp::{
    Arc, ClassRule, ErrorKind, Instance, InstanceBuilder, Method, Objective, Options, Refill, Turn,
    UTurnPlaces, UTurns, Variant, Vehicle, solve,
};

const UNIX_TIME: f64 = 1.8e9;

fn assert_equal_to_brute_force(objective: Objective, seeds: std::ops::Range<u64>) {
    let (mut feasible, mut faults) = (0, Vec::new());
    for (seed, variant) in seeds.clone().flat_map(|seed| [(seed, Variant::P), (seed, Variant::U)]) {
        let instance = with_rules(seed, 2 + seed as usize % 3, objective, 0.0).build().unwrap();
        let (best, plan) =
            (best_outcome(&instance, variant), solve(&instance, &Options::new().variant(variant)));
        feasible += u64::from(best.is_some());
        // A bound or a proof that the optimum beats would be above the plan, which `solve` reports as a fault.
        let is_right = match (&best, &plan) {
            (Some(best), Ok(plan)) => all_close(&Outcome::of(plan).rank(&instance), &best.rank(&instance)),
            (None, Err(error)) => matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::NoPlanFound),
            _ => false,
        };
        if !is_right {
            faults
                .push(format!("seed {seed}, {variant}: {:?}, not {best:?}", plan.as_ref().map(Outcome::of)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(feasible > seeds.end - seeds.start, "only {feasible} are feasible");
}

#[test]
fn completion_times_equal_brute_force() {
    assert_equal_to_brute_force(Objective::Completion, 0..200);
}

#[test]
fn total_times_equal_brute_force() {
    assert_equal_to_brute_force(Objective::TotalTime, 200..400);
}

#[test]
fn any_clock_gives_the_same_times() {
    let mut compared = 0;
    for seed in 0..40 {
        let [zero, unix] = [0.0, UNIX_TIME].map(|origin| {
            let instance = with_rules(seed, 4, Objective::Completion, origin).build().unwrap();
            solve(&instance, &Options::new()).map_err(|error| error.kind())
        });
        assert_eq!(zero.is_ok(), unix.is_ok(), "seed {seed}: {:?}", unix.err());
        for (zero, unix) in zero.iter().zip(&unix) {
            for (&zero, &unix) in zero.completion.iter().zip(&unix.completion) {
                assert!(
                    zero == unix || (unix - UNIX_TIME - zero).abs() < 1e-5,
                    "seed {seed}: {zero} and {unix}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 20);
}

#[test]
fn a_town_in_unix_time_is_searched_as_at_time_zero() {
    let [zero, unix] = [0.0, UNIX_TIME].map(|ready| {
        let mut builder = town(600, 1, 0.2, 1.0);
        builder.vehicles(0).class_rule(ClassRule::new(1).slack(0.05));
        for _ in 0..4 {
            builder.vehicle(Vehicle::new().ready(ready));
        }
        solve(&builder.build().unwrap(), &Options::new().iterations(100_000)).unwrap()
    });
    assert!(close(zero.total_time, unix.total_time));
    let caps = zero.caps.iter().flatten().zip(unix.caps.iter().flatten());
    assert_eq!(caps.filter(|(zero, unix)| (**unix - UNIX_TIME - **zero).abs() < 1e-5).count(), 3);
}

fn loop_street() -> InstanceBuilder {
    let mut builder = Instance::builder();
    builder
        .depot(0)
        .vehicles(1)
        .arc(Arc::new(0, 1, 1.0).class(1).demand(1.0).two_way())
        .arc(Arc::new(1, 0, 2.0));
    builder
}

#[test]
fn other_methods_refuse_a_rule_by_name() {
    type Change = fn(&mut InstanceBuilder) -> &mut InstanceBuilder;
    let rules: [(&str, Change); 12] = [
        ("total_time", |builder| builder.objective(Objective::TotalTime)),
        ("fewest_vehicles", |builder| builder.fewest_vehicles(true)),
        ("u_turns", |builder| builder.u_turns(UTurns::new(UTurnPlaces::DeadEnds))),
        ("turns", |builder| builder.turn(Turn::timed(0, 1, 1, 1.0))),
        ("refills", |builder| builder.refill(Refill::new(0))),
        ("shift", |builder| builder.shift(9.0)),
        ("ends", |builder| builder.vehicle(Vehicle::new().ends_anywhere())),
        ("used", |builder| builder.vehicle(Vehicle::new().used(1.0))),
        ("drive_factor", |builder| builder.vehicle(Vehicle::new().drive_factor(2.0))),
        ("served_by", |builder| {
            builder.vehicle(Vehicle::new().id("a")).arc(Arc::new(0, 0, 1.0).class(1).served_by(["a"]))
        }),
        ("closed_to", |builder| {
            builder.vehicle(Vehicle::new().id("a")).arc(Arc::new(0, 0, 1.0).closed_to(["a"]))
        }),
        ("latest", |builder| builder.arc(Arc::new(0, 0, 1.0).class(1).latest(9.0))),
    ];
    for (name, add) in rules {
        let instance = add(&mut loop_street()).build().unwrap();
        solve(&instance, &Options::new()).unwrap();
        for method in [
            Method::Greedy,
            Method::Local,
            Method::Ils,
            Method::Ea,
            Method::Aco,
            Method::Rl,
            Method::Hrda,
            Method::Milp,
        ] {
            let error = solve(&instance, &Options::new().method(method)).unwrap_err();
            assert!(
                error.kind() == ErrorKind::Unsupported && error.to_string().contains(name),
                "{method}: {error}"
            );
        }
    }
}

#[test]
fn a_load_that_the_checker_allows_is_feasible() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).capacity(1.0).arc(Arc::new(0, 0, 1.0).class(1).demand(1.000_000_000_8));
    assert_eq!(solve(&builder.build().unwrap(), &Options::new()).unwrap().completion, [1.0]);
}

#[test]
fn a_failed_search_names_the_rule_the_street_and_a_remedy() {
    let two_streets = |change: fn(Arc) -> Arc| {
        let mut builder = Instance::builder();
        for name in ["High St", "Mill Rd"] {
            builder.arc(change(Arc::new(0, name, 2.0).id(name).class(1).two_way()));
        }
        builder.depot(0).vehicles(1);
        builder
    };
    for (builder, rule) in
        [(&mut two_streets(|arc| arc.latest(3.0)), "window"), (two_streets(|arc| arc).shift(7.0), "shift")]
    {
        let message = solve(&builder.build().unwrap(), &Options::new()).unwrap_err().to_string();
        let names_a_street = message.contains("High St") || message.contains("Mill Rd");
        assert!(
            message.contains(rule) && names_a_street && message.contains("one more vehicle"),
            "{message}"
        );
    }
}

/// A town with every kind of rule that slows the search's moves down.
fn town_with_rules(objective: Objective) -> Instance {
    let plain = town(900, 1, 4.0, 1.0).build().unwrap();
    let mut builder = Instance::builder();
    for (index, arc) in plain.arcs().iter().cloned().enumerate() {
        builder.arc(match index % 20 {
            0 => arc.served_by(["small"]),
            1 => arc.earliest(20.0).latest(150.0),
            _ => arc,
        });
    }
    let depot = plain.depot().unwrap();
    builder
        .depot(depot)
        .capacity(plain.capacity().unwrap() / 4.0)
        .refill(Refill::new(depot).time(2.0))
        .shift(400.0);
    for (kind, factor) in [("large", 1.0), ("large", 1.0), ("small", 1.3), ("small", 1.3)] {
        builder.vehicle(Vehicle::new().kind(kind).service_factor(factor));
    }
    builder.u_turns(UTurns::new(UTurnPlaces::DeadEnds).time(0.5)).objective(objective).build().unwrap()
}

#[test]
fn a_town_with_rules_gets_one_plan_at_any_thread_count_and_takes_it_back() {
    for objective in [Objective::Completion, Objective::TotalTime] {
        let (instance, options) = (town_with_rules(objective), Options::new().iterations(150_000));
        let plan = solve(&instance, &options).unwrap();
        assert!(plan.routes.iter().any(|route| !route.refills.is_empty()));
        assert_eq!(plan.avoidable_u_turns(&instance), 0);
        assert!(plan == solve(&instance, &options.clone().threads(3)).unwrap());
        let again = solve(&instance, &options.iterations(0).initial(plan.clone())).unwrap();
        let [before, after] = [&plan, &again].map(|plan| Outcome::of(plan).rank(&instance));
        assert!(!common::tiny::precedes(&before, &after), "{before:?} and {after:?}");
    }
}
