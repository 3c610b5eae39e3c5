//! Tiny seeded instances that mix the rules of real operations. Some have no feasible plan.
#![allow(dead_code, reason = "each test uses a part")]

use super::tiny::Dice;
use hdcarp::{
    Arc, ClassRule, Instance, InstanceBuilder, Objective, Refill, Turn, UTurnPlaces, UTurns, Vehicle,
};

const KINDS: [&str; 2] = ["large", "small"];

/// Each rule is in about a third of the instances. `origin` is the earliest moment of the clock that they are on.
pub fn with_rules(seed: u64, tasks: usize, objective: Objective, origin: f64) -> InstanceBuilder {
    let (mut dice, mut builder) = (Dice::new(seed), Instance::builder());
    let [has_turns, has_refills, has_shift, has_kinds, has_windows, has_ends, is_under_way, has_deadline] =
        [2, 2, 3, 3, 3, 3, 3, 6].map(|odds| dice.below(odds) == 0);
    let (nodes, vehicles) = (3 + tasks / 2, 1 + dice.below(3).max(usize::from(has_kinds)));
    let horizon = 2.0 * tasks as f64 + 4.0;
    let mut arcs: Vec<Arc> =
        (0..nodes).map(|node| Arc::new(node, (node + 1) % nodes, dice.time()).two_way()).collect();
    for _ in 0..tasks {
        let time = dice.time();
        let mut arc = Arc::new(dice.below(nodes), dice.below(nodes), time).class(1 + dice.below(3) as u32);
        arc = arc
            .demand((1 + dice.below(5)) as f64)
            .service(dice.time() + if dice.below(5) > 0 { time } else { 0.0 });
        if dice.below(2) == 0 {
            arc = arc.two_way().reverse_time(dice.time());
        }
        if has_kinds && dice.below(3) == 0 {
            arc = arc.served_by([KINDS[dice.below(2)]]);
        }
        if has_windows && dice.below(2) == 0 {
            let opens = origin + (dice.time() * horizon / 6.0 * 10.0).round() / 10.0;
            arc = arc.earliest(opens);
            if dice.below(3) > 0 {
                arc = arc.latest(opens + 5.0 + 3.0 * dice.time());
            }
        }
        arcs.push(arc);
    }
    if has_kinds && dice.below(2) == 0 {
        let closed = dice.below(nodes);
        arcs[closed] = arcs[closed].clone().closed_to([KINDS[0]]);
    }
    if has_turns {
        add_turn_rules(&mut builder, &mut dice, &arcs, nodes);
    }
    if has_refills {
        for _ in 0..1 + dice.below(2) {
            builder.refill(Refill::new(dice.below(nodes)).time(dice.time()));
        }
        builder.refill_last(dice.below(3) == 0);
    }
    for index in 0..vehicles {
        let capacity = if has_refills { 5 + dice.below(3) } else { 5 + 3 * tasks / vehicles + dice.below(4) };
        let mut vehicle = Vehicle::new().capacity(capacity as f64).ready(origin);
        if has_kinds {
            let [drive, service] = [(); 2].map(|()| [1.0, 0.5, 1.5][dice.below(3)]);
            vehicle = vehicle.kind(KINDS[index % 2]).drive_factor(drive).service_factor(service);
        }
        if has_ends {
            let ends = [dice.below(nodes), dice.below(nodes)];
            vehicle = if dice.below(3) == 0 { vehicle.ends_anywhere() } else { vehicle.ends(ends) };
        }
        if is_under_way {
            let (street, reversed) = (dice.below(nodes), dice.below(2) == 0);
            vehicle =
                vehicle.start(if reversed { street } else { (street + 1) % nodes }).heading(street, reversed);
            vehicle =
                vehicle.used(dice.below(4) as f64).ready(origin + if index > 0 { dice.time() } else { 0.0 });
        }
        builder.vehicle(vehicle);
    }
    if has_shift {
        builder.shift(horizon + 3.0 * dice.time());
    }
    if has_deadline {
        builder.class_rule(
            ClassRule::new(1 + dice.below(3) as u32).deadline(origin + 0.5 * horizon + 2.0 * dice.time()),
        );
    }
    for arc in arcs {
        builder.arc(arc);
    }
    builder
        .depot(0)
        .objective(objective)
        .count_return(dice.below(6) == 0)
        .fewest_vehicles(dice.below(4) == 0);
    builder
}

fn add_turn_rules(builder: &mut InstanceBuilder, dice: &mut Dice, arcs: &[Arc], nodes: usize) {
    let places = [UTurnPlaces::Anywhere, UTurnPlaces::Junctions, UTurnPlaces::DeadEnds, UTurnPlaces::Nowhere];
    let rule = UTurns::new(places[dice.below(4)]).time(dice.time());
    builder.u_turns(if dice.below(2) == 0 { rule.at(dice.below(nodes)) } else { rule });
    for _ in 0..4 * arcs.len() {
        let (from, to) = (dice.below(arcs.len()), dice.below(arcs.len()));
        let via = &arcs[from].to;
        if *via == arcs[to].from || (*via == arcs[to].to && arcs[to].two_way) {
            let is_banned = dice.below(4) == 0;
            builder.turn(if is_banned {
                Turn::forbidden(from, via, to)
            } else {
                Turn::timed(from, via, to, dice.time())
            });
        }
    }
}
