//! Planning again under the rules of real operations.

use crate::common::rules::with_rules;
use crate::common::tiny::Dice;
use crate::{classes, interrupt, lane, solved};
use hdcarp::UTurnPlaces::{DeadEnds, Junctions, Nowhere};
use hdcarp::{
    Arc, ClassRule, ErrorKind, InstanceBuilder, Objective, Options, Refill, Replan, Turn, UTurns, Vehicle,
};
use hdcarp::{check, solve};

fn standing(builder: &InstanceBuilder, replan: Replan) -> Vehicle {
    interrupt(builder, replan).unwrap().vehicles()[0].clone()
}

#[test]
fn a_vehicle_keeps_its_heading_its_load_and_the_end_of_its_shift() {
    // It serves from 0 to 4, refills until 9, serves until 11, turns until 12 and is home at 15.
    let mut builder = lane();
    builder
        .capacity(6.0)
        .shift(20.0)
        .refill(Refill::new(2).time(5.0))
        .u_turns(UTurns::new(DeadEnds).time(1.0));
    builder.vehicles(0).vehicle(Vehicle::new().kind("small").ends([0]));
    let at = |node: u32, ready: f64| {
        Vehicle::new().id("0").kind("small").ends([0]).start(node).ready(ready).shift(20.0 - ready)
    };
    assert_eq!(standing(&builder, Replan::at(1.0)), at(1, 2.0).used(3.0).heading(0, false));
    assert_eq!(standing(&builder, Replan::at(4.0)), at(2, 4.0).used(6.0).heading(1, false));
    assert_eq!(standing(&builder, Replan::at(4.5)), at(2, 9.0));
    assert_eq!(standing(&builder, Replan::at(11.5)), at(2, 13.0).used(3.0).heading(2, true));
    assert_eq!(
        standing(&builder, Replan::at(1.0).refill_vehicle(0).overtime(7.0)),
        at(1, 2.0).heading(0, false).shift(25.0)
    );
    assert_eq!(standing(&builder, Replan::at(50.0)).shift, Some(0.0));
}

#[test]
fn a_vehicle_that_waits_for_a_window_is_free_at_once() {
    let mut builder = lane();
    builder.arc(Arc::new(3, 3, 1.0).class(4).earliest(30.0)).turn(Turn::timed(2, 3, 3, 1.0));
    assert_eq!(standing(&builder, Replan::at(20.0)).ready, 20.0);
    // Now there is no time to make the turn anew.
    assert_eq!(standing(&builder, Replan::at(29.5)).ready, 31.0);
}

#[test]
fn a_loaded_vehicle_refills_even_if_it_serves_no_more() {
    let mut builder = lane();
    builder.refill(Refill::new(3).time(5.0)).refill_last(true);
    let called_off = Replan::at(1.0).set_class(1, 0).set_class(2, 0);
    let rest = interrupt(&builder, called_off.clone()).unwrap();
    assert_eq!(solved(&rest).total_time, 2.0 + 5.0 + 3.0);
    let later = Replan::at(2.5).remaining(&rest, &solved(&rest)).unwrap().instance;
    assert!(later.vehicles()[0].must_refill && !standing(&builder, Replan::at(7.0)).must_refill);
    assert_eq!(solved(&interrupt(&builder, called_off.refill_vehicle(0)).unwrap()).total_time, 1.0);
    let error = interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap_err();
    assert!(error.to_string().contains("passes a refill site"), "{error}");
}

#[test]
fn a_closure_under_turn_rules_makes_a_dead_end() {
    let mut builder = lane();
    builder.u_turns(UTurns::new(DeadEnds)).turn(Turn::timed(1, 2, 2, 1.0));
    let rest = interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap();
    assert_eq!((classes(&rest), solved(&rest).total_time), (vec![(0, 0), (2, 0), (0, 3)], 4.0));
    let error =
        interrupt(builder.u_turns(UTurns::new(Nowhere).at(3)), Replan::at(1.0).close_arc(2)).unwrap_err();
    assert!(error.kind() == ErrorKind::Infeasible && error.to_string().contains("turn rules"), "{error}");
}

#[test]
fn closures_leave_every_named_node_in_being() {
    let mut builder = lane();
    builder.refill(Refill::new(3)).vehicles(0).vehicle(Vehicle::new().ends([0, 3]));
    assert_eq!(solved(&interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap()).skipped, [2]);
}

#[test]
fn a_lost_vehicles_streets_are_left_out_or_handed_over() {
    let mut builder = lane();
    // The second vehicle must not become the "1" that the street is reserved for.
    builder.vehicle(Vehicle::new().kind("1")).arc(Arc::new(3, 3, 1.0).class(1).served_by(["1"]));
    let lost = Replan::at(0.0).lose_vehicle(0);
    assert_eq!(classes(&interrupt(&builder, lost.clone()).unwrap())[3], (0, 1));
    assert_eq!(solved(&interrupt(&builder, lost.hand_over(true)).unwrap()).skipped, [0; 0]);
}

#[test]
fn a_window_that_has_passed_is_left_out_or_dropped() {
    let mut builder = lane();
    builder.arc(Arc::new(0, 0, 1.0).latest(2.0));
    let late = Replan::at(3.0).set_class(3, 1);
    assert_eq!(classes(&interrupt(&builder, late.clone()).unwrap())[3], (0, 1));
    assert_eq!(classes(&interrupt(&builder, late.drop_windows(true)).unwrap())[3], (1, 0));
}

#[test]
fn under_turn_rules_the_deadline_of_the_drive_home_becomes_a_shift() {
    let mut builder = lane();
    builder.count_return(true).u_turns(UTurns::new(DeadEnds));
    builder.class_rule(ClassRule::new(2).deadline(4.0)).class_rule(ClassRule::new(3).deadline(12.0));
    let rest = interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap();
    assert_eq!((solved(&rest).completion, rest.vehicles()[0].shift), (vec![0.0, 4.0], Some(10.0)));
}

#[test]
fn with_no_change_the_rest_of_any_plan_is_valid() {
    let (options, mut with_work_left) = (Options::new().iterations(20), 0);
    for seed in 0..150 {
        let (objective, origin) =
            [(Objective::Completion, 0.0), (Objective::TotalTime, 1.7e9)][seed as usize % 2];
        let mut instance = with_rules(seed, 6, objective, origin).count_return(false).build().unwrap();
        let Ok(mut plan) = solve(&instance, &options) else { continue };
        let (mut dice, mut time) = (Dice::new(!seed), origin);
        for _ in 0..2 {
            time += dice.below(60) as f64 / 10.0;
            let remaining = Replan::at(time)
                .remaining(&instance, &plan)
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let tail = remaining.continuation.unwrap_or_else(|| panic!("seed {seed}: no continuation"));
            instance = remaining.instance;
            plan = solve(&instance, &options.clone().initial(tail.clone()))
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert!(plan.skipped.is_empty() && plan.compare(&tail, &instance).is_le(), "seed {seed}");
            with_work_left += usize::from(instance.classes() > 0);
        }
    }
    assert!(with_work_left > 100, "only {with_work_left} plans had work left");
}

/// Joins what was driven to the new plan, which together must be a valid drive of the first instance.
#[test]
fn after_a_closure_the_whole_drive_keeps_every_rule() {
    let (options, mut joined) = (Options::new().iterations(20), 0);
    for seed in 0..300 {
        let instance = with_rules(seed, 6, Objective::TotalTime, 0.0).count_return(false).build().unwrap();
        let Ok(mut plan) = solve(&instance, &options) else { continue };
        let mut dice = Dice::new(!seed);
        let (time, closed) = (dice.below(60) as f64 / 10.0, dice.below(instance.arcs().len()));
        let Ok(rest) =
            Replan::at(time).close_arc(closed).remaining(&instance, &plan).map(|rest| rest.instance)
        else {
            continue;
        };
        let Ok(next) = solve(&rest, &options) else { continue };
        assert!(
            next.routes.iter().flat_map(|route| &route.steps).all(|step| step.arc != closed),
            "seed {seed}"
        );
        // The first instance has no way to say that a vehicle stood still, or that a closure made a dead end.
        let has_stood = plan.routes.iter().zip(rest.vehicles()).any(|(route, vehicle)| {
            let mut ends =
                route.steps.iter().map(|step| step.end).chain(route.refills.iter().map(|stop| stop.end));
            vehicle.ready == time || ends.all(|end| end != vehicle.ready)
        });
        let turns_at_dead_ends = matches!(instance.u_turns().allowed, DeadEnds | Junctions);
        if has_stood || turns_at_dead_ends || !next.skipped.is_empty() {
            continue;
        }
        for ((route, ahead), vehicle) in plan.routes.iter_mut().zip(&next.routes).zip(rest.vehicles()) {
            route.steps.retain(|step| step.start < vehicle.ready);
            route.refills.retain(|stop| stop.start < vehicle.ready);
            for mut stop in ahead.refills.iter().cloned() {
                stop.after += route.steps.len();
                route.refills.push(stop);
            }
            route.steps.extend(&ahead.steps);
            route.load = route
                .steps
                .iter()
                .filter(|step| step.serve)
                .map(|step| instance.arcs()[step.arc].demand)
                .sum();
        }
        // The totals are still those of the first plan, and are checked last.
        let fault = check(&instance, &plan).err().map(|fault| fault.to_string()).unwrap_or_default();
        assert!(!fault.starts_with("route") && !fault.contains("not served"), "seed {seed}: {fault}");
        joined += 1;
    }
    assert!(joined > 20, "only {joined} drives were joined");
}
