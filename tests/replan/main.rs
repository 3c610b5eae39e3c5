//! The instance that remains when a plan is interrupted.

#[path = "../common/mod.rs"]
mod common;
mod rules;

use common::tiny::{Dice, Shape, all_close, close, precedes};
use hdcarp::{Arc, ClassRule, ErrorKind, Instance, InstanceBuilder, Options, Plan, Replan, Vehicle, check};

fn solved(instance: &Instance) -> Plan {
    // The small instances have known optima; for the others any plan will do.
    let options = if instance.arcs().len() < 6 { Options::new() } else { Options::new().iterations(200) };
    let plan = hdcarp::solve(instance, &options).unwrap();
    check(instance, &plan).unwrap();
    plan
}

fn classes(instance: &Instance) -> Vec<(u32, u32)> {
    instance.arcs().iter().map(|arc| (arc.class, arc.skipped_class)).collect()
}

/// Three streets in a row from the yard, each served in 2 and driven in 1.
fn lane() -> InstanceBuilder {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).capacity(10.0);
    for node in 0..3 {
        builder.arc(Arc::new(node, node + 1, 1.0).class(node + 1).service(2.0).demand(3.0).two_way());
    }
    builder
}

fn interrupt(builder: &InstanceBuilder, replan: Replan) -> hdcarp::Result<Instance> {
    let instance = builder.build().unwrap();
    Ok(replan.remaining(&instance, &solved(&instance))?.instance)
}

#[test]
fn a_vehicle_finishes_its_arc_and_keeps_what_it_has_not_used() {
    let standing = |replan| interrupt(&lane(), replan).unwrap().vehicles()[0].clone();
    let at = |node: u32, ready, capacity| Vehicle::new().id("0").start(node).ready(ready).capacity(capacity);
    assert_eq!(standing(Replan::at(0.0)), at(0, 0.0, 10.0));
    assert_eq!(standing(Replan::at(2.0)), at(1, 2.0, 7.0));
    assert_eq!(standing(Replan::at(2.5)), at(2, 4.0, 4.0));
    assert_eq!(standing(Replan::at(2.5).refill_vehicle(0)), at(2, 4.0, 10.0));
    assert_eq!(standing(Replan::at(50.0)), at(0, 50.0, 1.0));
}

#[test]
fn a_lost_vehicle_leaves_its_half_served_arc() {
    let mut builder = lane();
    let instance =
        builder.vehicles(0).vehicle(Vehicle::new()).vehicle(Vehicle::new().ready(20.0)).build().unwrap();
    let remaining = Replan::at(2.5).lose_vehicle(0).remaining(&instance, &solved(&instance)).unwrap();
    assert_eq!(classes(&remaining.instance), [(0, 0), (2, 0), (3, 0)]);
    assert_eq!((remaining.vehicles, remaining.continuation), (vec![1], None));
    assert_eq!(remaining.instance.vehicles()[0].id.as_deref(), Some("1"));
    assert_eq!(solved(&remaining.instance).completion, [0.0, 23.0, 25.0]);
}

#[test]
fn a_closure_skips_its_arc_and_those_behind_it() {
    let rest = interrupt(lane().node(2, 5.0, 6.0), Replan::at(1.0).close_arc(1)).unwrap();
    assert_eq!(classes(&rest), [(0, 0), (0, 2), (0, 3)]);
    assert_eq!(solved(&rest).skipped, [1, 2]);
    assert_eq!(rest.position(&rest.arcs()[1].to), Some([5.0, 6.0]));
    // It stays closed, whatever class it is given later.
    let later = Replan::at(2.0).set_class(1, 1).remaining(&rest, &solved(&rest)).unwrap().instance;
    assert_eq!(classes(&later)[1], (0, 1));
}

#[test]
fn closing_the_only_street_from_the_depot_leaves_the_fleet_there() {
    let rest = interrupt(&lane(), Replan::at(0.0).close_arc(0)).unwrap();
    assert_eq!(solved(&rest).skipped, [0, 1, 2]);
}

#[test]
fn a_trapped_vehicle_is_named() {
    let error = interrupt(&lane(), Replan::at(3.0).close_arc(0)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert!(error.to_string().contains("vehicle 0") && error.to_string().contains("trap"), "{error}");
}

#[test]
fn classes_change_only_for_arcs_not_yet_served() {
    let rest = interrupt(&lane(), Replan::at(1.0).set_class(0, 2).set_class(1, 0).set_class(2, 1)).unwrap();
    assert_eq!(classes(&rest), [(0, 0), (0, 0), (1, 0)]);
    assert_eq!(solved(&rest).completion, [5.0]);
}

#[test]
fn deadlines_stay_on_the_same_clock_unless_dropped() {
    let mut builder = lane();
    builder.class_rule(ClassRule::new(1).deadline(2.0));
    let urgent = Replan::at(3.0).set_class(2, 1);
    assert!(
        hdcarp::solve(&interrupt(&builder, urgent.clone()).unwrap(), &Options::new().iterations(200))
            .is_err()
    );
    assert_eq!(solved(&interrupt(&builder, urgent.drop_deadlines(true)).unwrap()).completion, [6.0]);
}

#[test]
fn the_drive_home_never_falls_to_a_more_urgent_class() {
    let mut builder = lane();
    builder.count_return(true).class_rule(ClassRule::new(2).deadline(4.0));
    assert_eq!(
        solved(&interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap()).completion,
        [0.0, 4.0, 6.0]
    );
}

#[test]
fn with_a_matrix_a_vehicle_drives_on_to_its_next_task() {
    let mut builder = Instance::builder();
    builder.matrix(3, vec![0.0, 5.0, 9.0, 5.0, 0.0, 2.0, 9.0, 2.0, 0.0]).depot(0).vehicles(1);
    builder.arc(Arc::new(1, 1, 1.0).class(1)).arc(Arc::new(2, 2, 1.0).class(2)).arc(Arc::new(0, 1, 1.0));
    let rest = interrupt(&builder, Replan::at(1.0).close_arc(0)).unwrap();
    assert_eq!(rest.vehicles(), [Vehicle::new().id("0").start(1).ready(5.0)]);
    assert_eq!((solved(&rest).completion, solved(&rest).skipped), (vec![0.0, 8.0], vec![0]));
    assert_eq!(interrupt(&builder, Replan::at(10.0)).unwrap().vehicles()[0].ready, 18.0);
    assert_eq!(interrupt(&builder, Replan::at(1.0).close_arc(2)).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn bad_requests_are_refused() {
    let at = Replan::at(1.0);
    let requests = [
        (Replan::at(f64::NAN), "NaN"),
        (Replan::at(-1.0), "-1"),
        (at.clone().lose_vehicle(1), "no vehicle 1"),
        (at.clone().refill_vehicle(2), "no vehicle 2"),
        (at.clone().close_arc(3), "no arc 3"),
        (at.clone().set_class(4, 1), "no arc 4"),
        (at.clone().set_class(2, u32::MAX), "too many classes"),
        (at.lose_vehicle(0), "every vehicle is lost"),
    ];
    for (replan, words) in requests {
        let error = interrupt(&lane(), replan).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn with_no_change_the_plan_goes_on_and_can_only_improve() {
    let mut continued = 0;
    for seed in 0..150 {
        let instance = Shape { tight: false, ..Shape::mixed(seed) }.instance(seed);
        let plan = solved(&instance);
        let time = Dice::new(seed).below(100) as f64 / 10.0;
        let remaining = Replan::at(time).remaining(&instance, &plan).unwrap();
        let (rest, steps) = (&remaining.instance, || plan.routes.iter().flat_map(|route| &route.steps));
        assert!(
            steps()
                .filter(|step| step.serve)
                .all(|step| (rest.arcs()[step.arc].class > 0) == (step.start >= time))
        );
        if rest.arcs().len() > instance.arcs().len() {
            continue;
        }
        let tail = remaining.continuation.unwrap();
        let ahead =
            steps().filter(|step| step.start >= time).fold(0.0, |sum, step| sum + step.end - step.start);
        assert!(close(tail.total_time + 1.0, ahead + 1.0), "seed {seed}");
        let again = hdcarp::solve(rest, &Options::new().iterations(50).initial(tail.clone())).unwrap();
        assert!(
            all_close(&again.completion, &tail.completion) || precedes(&again.completion, &tail.completion)
        );
        continued += usize::from(rest.classes() > 0);
    }
    assert!(continued > 30, "only {continued} plans had work left");
}

#[test]
fn no_task_is_lost_and_no_closed_arc_is_driven() {
    let mut replanned = 0;
    for seed in 0..200 {
        let shape = Shape { tasks: 10, vehicles: 3, tight: false, count_return: false, ..Shape::mixed(seed) };
        let instance = shape.builder(seed).capacity(1000.0).build().unwrap();
        let (plan, mut dice) = (solved(&instance), Dice::new(seed));
        let (time, lost, closed) =
            (dice.below(80) as f64 / 10.0, dice.below(3), dice.below(instance.arcs().len()));
        let rest = match Replan::at(time).lose_vehicle(lost).close_arc(closed).remaining(&instance, &plan) {
            Err(error) if error.to_string().contains("trap") => continue,
            remaining => remaining.unwrap().instance,
        };
        let again = solved(&rest);
        let new_steps = || again.routes.iter().flat_map(|route| &route.steps);
        assert!(new_steps().all(|step| step.arc != closed && step.start >= time), "seed {seed}");
        let done = plan.routes.iter().enumerate().flat_map(|(vehicle, route)| {
            route.steps.iter().filter(move |step| step.start < time && (vehicle != lost || step.end <= time))
        });
        let served = done.chain(new_steps()).filter(|step| step.serve).map(|step| step.arc);
        let mut accounted: Vec<_> = served.chain(again.skipped.iter().copied()).collect();
        accounted.sort_unstable();
        let required = (0..instance.arcs().len()).filter(|&arc| instance.arcs()[arc].class > 0);
        assert_eq!(accounted, Vec::from_iter(required), "seed {seed}");
        replanned += 1;
    }
    assert!(replanned > 100, "only {replanned} were not trapped");
}
