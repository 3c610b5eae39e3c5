//! The checker under every rule, on an instance and a plan that use them all.
#![cfg(feature = "json")]

use hdcarp::{ErrorKind, Instance, Plan, check};
use std::cmp::Ordering;

const INSTANCE: &str = include_str!("../fixtures/rules_v1.json");
const PLAN: &str = include_str!("../fixtures/rules_plan_v1.json");

fn read(instance: &str) -> (Instance, Plan) {
    (Instance::from_bytes(instance.as_bytes()).unwrap(), Plan::from_bytes(PLAN.as_bytes()).unwrap())
}

fn assert_invalid(instance: &Instance, plan: &Plan, words: &str) {
    let error = check(instance, plan).expect_err(words);
    assert!(error.kind() == ErrorKind::InvalidPlan && error.to_string().contains(words), "{words}: {error}");
}

#[test]
fn a_plan_is_held_to_each_rule() {
    let (instance, plan) = read(INSTANCE);
    check(&instance, &plan).unwrap();
    for (old, new, words) in [
        (r#""dead_ends""#, r#""nowhere""#, r#"the U-turn at "b""#),
        (r#""time": 0.5"#, r#""time": 0.75"#, "`start` is 103.75"),
        (r#""time": 0.25"#, r#""forbidden": true"#, r#"the turn at "a" from arc 0"#),
        (r#""time": 0.25"#, r#""time": 1.5"#, "`start` is 101.5"),
        (r#""earliest": 101.0"#, r#""earliest": 100.0"#, "`start` is 100.25"),
        (r#""latest": 104.0"#, r#""latest": 102.999"#, "window closes at 102.999"),
        (r#""used": 1.0"#, r#""used": 1.5"#, "the load 5.5 is over the capacity 5"),
        (r#""shift": 30.0"#, r#""shift": 14.0"#, "longer than the shift 14"),
        (r#""shift": 5.0"#, r#""shift": 2.0"#, "route 1: it takes 3"),
        (r#""drive_factor": 2.0"#, r#""drive_factor": 1.0"#, "`end` is 104.5"),
        (r#""service_factor": 0.5"#, r#""service_factor": 1.0"#, "`end` is 105"),
        (r#"["small"]"#, r#"["big"]"#, "`served_by`"),
        (r#"["T9"]"#, r#"["T1"]"#, "closed to this vehicle"),
        (r#"["yard","barn"]"#, r#"["yard","b"]"#, r#"ends at "barn", not "yard" or "b""#),
        (r#""node": "barn""#, r#""node": "yard""#, "not a refill site"),
        (r#""time": 3.0"#, r#""time": 2.0"#, "refill 0: `end` is 109.5"),
    ] {
        assert!(INSTANCE.contains(old), "{old}");
        assert_invalid(&read(&INSTANCE.replacen(old, new, 1)).0, &plan, words);
    }
    type Fault = (fn(&mut Plan), &'static str);
    let faults: [Fault; 5] = [
        (|plan| plan.routes[0].refills.truncate(1), "route 0: no refill follows"),
        (|plan| plan.routes[1].refills.clear(), "route 1: no refill follows"),
        (|plan| plan.routes[0].refills[0].after = 2, r#"refills at "barn", but the vehicle is at "a""#),
        (|plan| plan.routes[0].refills[1].after = 5, "past its last step"),
        (|plan| plan.total_time_bound = Some(18.0), "`total_time_bound`"),
    ];
    for (spoil, words) in faults {
        let mut spoilt = plan.clone();
        spoil(&mut spoilt);
        assert_invalid(&instance, &spoilt, words);
    }
}

#[test]
fn unix_time_is_checked_as_strictly_as_any_clock() {
    let instance = r#"{"depot": 0, "vehicles": [{"ready": 1.7e9}], "classes": [{"class": 1, "deadline": DEADLINE}],
        "arcs": [{"from": 0, "to": 0, "time": 1500, "class": 1}]}"#;
    let by =
        |deadline: &str| Instance::from_bytes(instance.replace("DEADLINE", deadline).as_bytes()).unwrap();
    let plan =
        br#"{"variant": "U", "completion": [1700001500], "total_time": 1500, "lower_bound": [0], "proved": 0,
        "routes": [{"load": 0, "steps": [{"arc": 0, "serve": true, "start": 1.7e9, "end": 1700001500}]}]}"#;
    let mut plan = Plan::from_bytes(plan).unwrap();
    check(&by("1700001500"), &plan).unwrap();
    assert_invalid(&by("1700001499"), &plan, "deadline");
    plan.completion[0] -= 1.0;
    assert_invalid(&by("2e9"), &plan, "class 1 is complete at");
    plan.routes[0].steps[0].end = 1.7e9 + 1.0;
    assert_invalid(&by("2e9"), &plan, "`end` is 1700001500");
}

#[test]
fn a_matrix_carries_a_vehicle_to_its_refill_and_its_nearest_end() {
    let instance = br#"{"matrix": [[0, 1, 9, 9], [9, 0, 2, 9], [8, 9, 0, 3], [9, 9, 9, 0]],
        "vehicles": [{"start": 0, "ends": [0, 3], "drive_factor": 2}], "refills": [{"node": 2, "time": 5}],
        "refill_last": true, "arcs": [{"from": 1, "to": 1, "time": 1, "class": 1, "earliest": 4}]}"#;
    let plan = br#"{"variant": "U", "completion": [5], "total_time": 20, "lower_bound": [0], "proved": 0,
        "routes": [{"load": 0, "steps": [{"arc": 0, "serve": true, "start": 4, "end": 5}],
        "refills": [{"after": 1, "node": 2, "start": 9, "end": 14}]}]}"#;
    check(&Instance::from_bytes(instance).unwrap(), &Plan::from_bytes(plan).unwrap()).unwrap();
}

#[test]
fn a_u_turn_is_avoidable_where_there_is_another_way_on() {
    let (instance, plan) = read(INSTANCE);
    assert_eq!(plan.avoidable_u_turns(&instance), 0);
    let through = instance.to_builder().arc(hdcarp::Arc::new("b", "yard", 1.0)).build().unwrap();
    assert_eq!(plan.avoidable_u_turns(&through), 1);
}

#[test]
fn plans_are_compared_by_the_objective() {
    let (_, plan) = read(INSTANCE);
    let mut other = plan.clone();
    (other.completion, other.total_time) = (vec![103.25, 110.0], 17.0);
    let under = |objective: &str| read(&INSTANCE.replace(r#""objective": "total_time""#, objective)).0;
    for (objective, order) in [
        (r#""objective": "total_time""#, Ordering::Greater),
        (r#""objective": "completion""#, Ordering::Less),
        (r#""classes": [{"class": 1, "slack": 0.05}]"#, Ordering::Less),
        (r#""classes": [{"class": 1, "slack": 0.1}]"#, Ordering::Greater),
    ] {
        assert_eq!(plan.compare(&other, &under(objective)), order, "{objective}");
    }
    let (instance, step) = (read(INSTANCE).0, other.routes[0].steps[0]);
    other.routes[1].steps.push(step);
    assert_eq!(
        [&plan, &other].map(|other| plan.compare(other, &instance)),
        [Ordering::Equal, Ordering::Less]
    );
}
