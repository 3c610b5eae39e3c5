//! The rules of real operations: what is refused, and what is proved infeasible before any search.

use crate::{Change, assert_refused, three_streets};
use hdcarp::UTurnPlaces::{DeadEnds, Nowhere};
use hdcarp::{
    Arc, ClassRule, ErrorKind, Instance, Objective, Options, Refill, Turn, UTurns, Vehicle, check, solve,
};

fn task(from: &str, to: &str) -> Arc {
    Arc::new(from, to, 1.0).id("Low St").class(1)
}

#[test]
fn malformed_rules_name_the_place() {
    assert_refused(
        ErrorKind::InvalidInput,
        &[
            (|b| b.turn(Turn::forbidden(0, "b", 2)), r#"turn 0: its arcs do not meet at `via`, "b": arc 0"#),
            (|b| b.turn(Turn::timed(1, "b", 0, 1.0)), "does not start there"),
            (|b| b.turn(Turn::forbidden(0, "a", 3)), "`to` is arc 3, but there are 3"),
            (|b| b.turn(Turn::timed(0, "a", 1, -1.0)), "turn 0: `time` is -1"),
            (|b| b.u_turns(UTurns::new(Nowhere).at("moor")), r#"`u_turns`: `at` is the unknown node "moor""#),
            (|b| b.refill(Refill::new("moor")), r#"refill site 0: `node` is the unknown node "moor""#),
            (|b| b.refill_last(true), "no `refills`"),
            (|b| b.shift(f64::NAN), "`shift` is NaN"),
            (|b| b.vehicle(Vehicle::new().ends(["a", "moor"])), r#"`ends` is the unknown node "moor""#),
            (|b| b.vehicle(Vehicle::new().ends([0; 0])), "`ends` is empty"),
            (|b| b.vehicle(Vehicle::new().end("a").ends_anywhere()), "not both"),
            (|b| b.vehicle(Vehicle::new().used(41.0)), "over its capacity 40"),
            (|b| b.vehicle(Vehicle::new().must_refill(true)), "no `refill_last`"),
            (|b| b.vehicle(Vehicle::new().heading(3, false)), "`heading`: there is no arc 3"),
            (|b| b.vehicle(Vehicle::new().heading(0, true)), "is one-way"),
            (|b| b.vehicle(Vehicle::new().heading(2, true)), "does not lead to its start"),
            (|b| b.vehicle(Vehicle::new().drive_factor(0.0)), "`drive_factor` is 0.0, but must be above 0"),
            (|b| b.vehicle(Vehicle::new().service_factor(-1.0)), "`service_factor` is -1"),
            (|b| b.arc(task("a", "b").served_by(["smal"])), r#"("Low St"): `served_by` names nobody"#),
            (|b| b.arc(task("a", "b").earliest(5.0).latest(4.0)), "its window cannot be met"),
            (
                |b| b.objective(Objective::TotalTime).class_rule(ClassRule::new(1).slack(0.1)),
                "`slack` cannot",
            ),
        ],
    );
}

#[test]
fn a_matrix_refuses_the_rules_that_need_streets() {
    let cases: [(Change, &str); 3] = [
        (|b| b.u_turns(UTurns::new(DeadEnds)), "`u_turns`"),
        (|b| b.turn(Turn::forbidden(0, 1, 0)), "`turns`"),
        (|b| b.arc(Arc::new(0, 1, 1.0).closed_to(["big"])), "`closed_to`"),
    ];
    for (change, words) in cases {
        let mut builder = Instance::builder();
        builder
            .matrix(2, vec![1.0; 4])
            .depot(0)
            .vehicle(Vehicle::new().kind("big"))
            .arc(Arc::new(1, 1, 1.0).class(1));
        let error = change(&mut builder).build().unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().starts_with(words), "{error}");
    }
}

#[test]
fn a_node_with_thousands_of_arcs_is_too_much_for_turn_rules() {
    let mut star = three_streets();
    for leaf in 0..5_000 {
        star.arc(Arc::new("a", leaf, 1.0).two_way());
    }
    star.build().unwrap();
    assert_eq!(star.u_turns(UTurns::new(DeadEnds)).build().unwrap_err().kind(), ErrorKind::TooLarge);
}

/// Each change loses arc 3, and no other.
const LOSSES: [(Change, &str); 7] = [
    (|b| b.arc(task("a", "moor").two_way()).u_turns(UTurns::new(Nowhere)), "cut off by the turn rules"),
    (|b| b.arc(task("a", "b")).turn(Turn::forbidden(0, "a", 3)), "cut off by the turn rules"),
    (
        |b| {
            b.vehicle(Vehicle::new().kind("big"));
            b.arc(task("lane", "b").served_by(["big"])).arc(Arc::new("a", "lane", 1.0).closed_to(["big"]))
        },
        "any vehicle that `served_by` and `closed_to` permit",
    ),
    (
        |b| {
            b.vehicle(Vehicle::new().ends_anywhere()).arc(task("a", "moor"));
            b.refill(Refill::new("yard")).refill_last(true)
        },
        "no refill site on any way home",
    ),
    (|b| b.arc(task("a", "b").latest(2.5)), "ends at 3 or later, and its `latest` is 2.5"),
    (|b| b.arc(task("a", "b").earliest(10.0)).shift(12.0), "needs a shift of 13 or more"),
    (
        |b| {
            b.arc(task("a", "b").service(6.0))
                .refill(Refill::new("b").time(3.0))
                .refill_last(true)
                .shift(12.0)
        },
        "needs a shift of 13 or more",
    ),
];

#[test]
fn a_task_that_nobody_can_serve_is_named_with_its_cause() {
    assert_refused(ErrorKind::Infeasible, &LOSSES);
    assert_refused(ErrorKind::Infeasible, &LOSSES.map(|(change, _)| (change, r#"arc 3 ("Low St")"#)));
}

#[test]
fn such_a_task_can_be_skipped() {
    for (change, words) in LOSSES {
        let instance = change(&mut three_streets()).skip_unreachable(true).build().unwrap();
        let skipped = (0..instance.arcs().len()).filter(|&arc| instance.arcs()[arc].skipped_class > 0);
        assert_eq!(Vec::from_iter(skipped), [3], "{words}");
    }
}

#[test]
fn a_fleet_that_cannot_do_the_work_says_why() {
    assert_refused(
        ErrorKind::Infeasible,
        &[
            (|b| b.vehicle(Vehicle::new().end("b").shift(1.0)), "shift of 1, which is too short"),
            (
                |b| b.vehicle(Vehicle::new().start("a").heading(0, false)).turn(Turn::forbidden(0, "a", 1)),
                "vehicle 0 has no way from its start \"a\" to its end \"yard\" that keeps the turn rules",
            ),
            (|b| b.vehicles(0).vehicle(Vehicle::new().used(32.0)), "the fleet's capacity left is 8"),
            (|b| b.capacity(4.5).refill(Refill::new("a")), "has a demand of 5"),
            (
                |b| b.vehicles(1).capacity(8.0).arc(Arc::new("moor", "a", 1.0)).refill(Refill::new("moor")),
                "no refill site is in reach",
            ),
            (
                |b| {
                    let reserved = task("a", "b").demand(2.0).served_by(["small"]);
                    b.vehicle(Vehicle::new().kind("small").capacity(3.0)).arc(reserved.clone()).arc(reserved)
                },
                "the capacity of the vehicles that may serve them is 3",
            ),
            (|b| b.vehicles(1).shift(7.5).arc(task("yard", "a")), "serving alone takes 8"),
        ],
    );
}

#[test]
fn what_only_looks_infeasible_is_solved() {
    let cases: [Change; 7] = [
        // A refill site is also a place to turn.
        |b| b.arc(task("a", "moor").two_way()).u_turns(UTurns::new(Nowhere)).refill(Refill::new("moor")),
        |b| b.arc(task("a", "moor").two_way()).u_turns(UTurns::new(DeadEnds)),
        |b| b.arc(task("a", "moor")).vehicle(Vehicle::new().ends(["yard", "moor"])),
        |b| b.vehicles(1).capacity(5.0).refill(Refill::new("b")),
        |b| b.arc(Arc::new("moor", "a", 1.0)).refill(Refill::new("moor")),
        // The only way there in time is to serve a street that is quicker to serve than to drive.
        |b| b.arc(Arc::new("yard", "a", 9.0).class(1).service(0.5)).arc(task("a", "b").latest(1.5)),
        |b| b.capacity(5.0).arc(task("a", "b").demand(5.0 * 1.000_000_000_8)).vehicles(3),
    ];
    for (number, change) in cases.into_iter().enumerate() {
        let instance = change(&mut three_streets()).build().unwrap();
        let plan = solve(&instance, &Options::new()).unwrap_or_else(|error| panic!("case {number}: {error}"));
        check(&instance, &plan).unwrap();
    }
}

#[test]
fn a_count_keeps_added_vehicles_and_replaces_those_of_a_copy() {
    let bess = Vehicle::new().id("Bess");
    let instance = three_streets().vehicle(bess.clone()).vehicles(1).build().unwrap();
    assert_eq!(instance.vehicles(), [bess.clone(), Vehicle::new()]);
    assert_eq!(instance.to_builder().vehicles(1).build().unwrap().vehicles(), [Vehicle::new()]);
    assert_eq!(instance.to_builder().vehicle(bess.clone()).vehicles(0).build().unwrap().vehicles(), [bess]);
}
