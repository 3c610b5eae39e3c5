//! Instances that differ in as many ways as real ones do, for training the steering of `auto`.

use super::grid::{self, Density};
use super::packed_load;
use crate::random::Random;
use crate::{Arc, Instance, InstanceBuilder, Objective, Refill, Result, Turn, UTurnPlaces, UTurns, Vehicle};
use std::collections::HashSet;

/// One arc, with its nodes as numbers.
#[derive(Clone, Copy)]
struct Street {
    ends: [usize; 2],
    time: f64,
    is_two_way: bool,
    is_required: bool,
}

/// A strongly connected network whose typical street takes a time of about 1.
struct Network {
    streets: Vec<Street>,
    nodes: usize,
    has_one_way: bool,
}

/// A one-class instance with about this many tasks. It has either objective, and may have turn rules and refills.
/// A few have no feasible plan.
pub fn instance(tasks: usize, random: &mut Random) -> Result<Instance> {
    let (is_total_time, has_refills) = (random.chance(0.65), random.chance(0.25));
    let (network, mut builder) = (network(tasks, is_total_time, random), Instance::builder());
    let service_factor =
        if random.chance(0.4) { 1.0 } else { log_uniform(1.3, if has_refills { 15.0 } else { 3.0 }, random) };
    let demand_noise = if random.chance(0.5) { 0.0 } else { 0.8 * random.unit() };
    let (mut demands, mut service) = (Vec::new(), 0.0);
    for street in &network.streets {
        let mut arc = Arc::new(street.ends[0], street.ends[1], street.time);
        if street.is_required {
            let demand = (street.time * (demand_noise * random.normal()).exp()).min(12.0);
            arc = arc.class(1).service(service_factor * street.time).demand(demand);
            demands.push(demand);
            service += service_factor * street.time;
        }
        builder.arc(if street.is_two_way { arc.two_way() } else { arc });
    }
    if random.chance(0.35) {
        add_turn_rules(&mut builder, &network, random);
    }
    builder.depot(random.below(network.nodes));
    let (count, demand) = (demands.len() as f64, demands.iter().sum::<f64>());
    let route_tasks = match (is_total_time, has_refills) {
        (true, false) => log_uniform(4.0, 100.0, random),
        _ => log_uniform(25.0, 400.0, random),
    };
    let routes = (count / route_tasks).clamp(2.0, if is_total_time { 200.0 } else { 40.0 });
    let heaviest = demands.iter().copied().fold(0.0, f64::max);
    let mut vehicles = routes.round() as usize;
    if has_refills {
        builder.capacity((demand / routes / log_uniform(1.2, 4.0, random)).max(heaviest));
        for _ in 0..=random.below(3) {
            builder.refill(Refill::new(random.below(network.nodes)).time(20.0 * random.unit()));
        }
        if is_total_time {
            builder.refill_last(random.chance(0.6)).shift((service + count) / routes + 12.0 * count.sqrt());
            vehicles += 1 + vehicles / 4;
        }
    } else if is_total_time {
        vehicles = (routes * (1.04 + 0.2 * random.unit())) as usize + 1;
        builder.capacity((demand / routes).max(packed_load(demands, vehicles)));
    } else {
        builder
            .capacity((demand / routes * log_uniform(1.15, 8.0, random)).max(packed_load(demands, vehicles)));
    }
    if is_total_time {
        builder.objective(Objective::TotalTime).vehicles(vehicles);
    } else if random.chance(0.3) {
        // As for a later class, which the vehicles begin wherever they ended the one before.
        for _ in 0..vehicles {
            builder.vehicle(Vehicle::new().start(random.below(network.nodes)));
        }
    } else {
        builder.vehicles(vehicles);
    }
    builder.into_instance()
}

/// Uniform in the logarithm.
pub fn log_uniform(low: f64, high: f64, random: &mut Random) -> f64 {
    low * (high / low).powf(random.unit())
}

/// A grid whose streets are longer towards its edge, and may be cut into several arcs, as main roads are.
fn network(tasks: usize, is_total_time: bool, random: &mut Random) -> Network {
    let (built, one_way_share) =
        (0.15 + 0.85 * random.unit(), if random.chance(0.5) { 0.0 } else { random.unit().powi(2) });
    let density = Density { two_way: built * (1.0 - one_way_share), one_way: built * one_way_share };
    // The share of two-way streets whose sides are served apart.
    let sided = match random.chance(if is_total_time { 0.6 } else { 0.15 }) {
        true => 0.0,
        false => {
            if is_total_time {
                random.unit()
            } else {
                1.0
            }
        }
    };
    let pieces = if random.chance(if is_total_time { 0.7 } else { 0.25 }) {
        1.0
    } else {
        log_uniform(1.0, 6.0, random)
    };
    let required = if random.chance(0.5) { 1.0 } else { 0.4 + 0.6 * random.unit() };
    let arcs_per_junction = (1.0 + density.two_way) * (1.0 + sided) + density.one_way;
    let junctions = tasks as f64 / (arcs_per_junction * pieces * required);
    let town = grid::town(2 * (junctions.sqrt() - 1.0).powi(2) as usize, density, random);
    let (side, noise, sprawl) =
        ((town.positions.len() as f64).sqrt(), 0.9 * random.unit(), 3.0 * random.unit().powi(2));
    let links: HashSet<_> = town.links.iter().map(|link| (link.from, link.to)).collect();
    let mut network =
        Network { streets: Vec::new(), nodes: town.positions.len(), has_one_way: one_way_share > 0.0 };
    for link in &town.links {
        let is_two_way = links.contains(&(link.to, link.from));
        if is_two_way && link.to < link.from {
            continue;
        }
        let [x, y] = town.positions[link.from.index()].unwrap_or_default();
        let remoteness = 2.0 * (x / side - 0.5).hypot(y / side - 0.5);
        let scale = link.length * (sprawl * (remoteness - 0.75)).exp();
        let (is_required, is_sided) = (random.chance(required), is_two_way && random.chance(sided));
        let count = 1 + (2.0 * (pieces - 1.0) * random.unit() + random.unit()) as usize;
        let inner = network.nodes..network.nodes + count - 1;
        network.nodes = inner.end;
        let path: Vec<usize> =
            [link.from.index()].into_iter().chain(inner).chain([link.to.index()]).collect();
        for pair in path.windows(2) {
            let time = scale * (noise * random.normal()).exp();
            let street =
                Street { ends: [pair[0], pair[1]], time, is_two_way: is_two_way && !is_sided, is_required };
            network.streets.push(street);
            network.streets.extend(is_sided.then_some(Street { ends: [pair[1], pair[0]], ..street }));
        }
    }
    network
}

/// U-turns at dead ends only, where that loses no street, or else a time for them and for other turns.
fn add_turn_rules(builder: &mut InstanceBuilder, network: &Network, random: &mut Random) {
    let time = log_uniform(0.3, 4.0, random);
    if !network.has_one_way && random.chance(0.7) {
        builder.u_turns(UTurns::new(UTurnPlaces::DeadEnds).time(time));
        return;
    }
    builder.u_turns(UTurns::new(UTurnPlaces::Anywhere).time(time));
    // By node: the arcs that enter it and those that leave it, each with its other node.
    let mut sides = vec![[Vec::new(), Vec::new()]; network.nodes];
    for (arc, &Street { ends: [from, to], is_two_way, .. }) in network.streets.iter().enumerate() {
        for [from, to] in [[from, to], [to, from]].into_iter().take(1 + usize::from(is_two_way)) {
            sides[to][0].push((arc, from));
            sides[from][1].push((arc, to));
        }
    }
    for (via, [entering, leaving]) in sides.iter().enumerate().filter(|(_, [_, leaving])| leaving.len() > 1) {
        for (&(from, before), &(to, after)) in
            entering.iter().flat_map(|one| leaving.iter().map(move |other| (one, other)))
        {
            if before != after && random.chance(0.6) {
                builder.turn(Turn::timed(from, via, to, 0.5 * time * random.unit()));
            }
        }
    }
}
