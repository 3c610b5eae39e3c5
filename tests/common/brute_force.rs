//! Every plan of a tiny instance, under every rule. Nothing here shares code with the solver.
#![allow(dead_code, reason = "each test uses a part")]

use hdcarp::{Ends, Instance, NodeId, Objective, Plan, UTurnPlaces, Variant, Vehicle};
use std::collections::BTreeSet;

/// What a plan comes to.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub vehicles: usize,
    pub completion: Vec<f64>,
    pub total_time: f64,
}

impl Outcome {
    pub fn of(plan: &Plan) -> Self {
        let vehicles = plan.routes.iter().filter(|route| route.steps.iter().any(|step| step.serve)).count();
        Self { vehicles, completion: plan.completion.clone(), total_time: plan.total_time }
    }

    /// What plans are compared by, in order.
    pub fn rank(&self, instance: &Instance) -> Vec<f64> {
        let vehicles = instance.wants_fewest_vehicles().then_some(self.vehicles as f64);
        let completion = self.completion.iter().filter(|_| instance.objective() == Objective::Completion);
        vehicles.into_iter().chain(completion.copied()).chain([self.total_time]).collect()
    }
}

/// The best outcome, or `None` if no plan is feasible. Deadlines count; slack does not.
pub fn best_outcome(instance: &Instance, variant: Variant) -> Option<Outcome> {
    let mut best: Option<Outcome> = None;
    each_outcome(instance, variant, &mut |outcome| {
        if best
            .as_ref()
            .is_none_or(|best| super::tiny::precedes(&outcome.rank(instance), &best.rank(instance)))
        {
            best = Some(outcome.clone());
        }
    });
    best
}

/// Calls `found` for every feasible order of tasks and refills, with the shortest deadheads between them.
/// The instance must have no matrix and no geometry.
pub fn each_outcome(instance: &Instance, variant: Variant, found: &mut dyn FnMut(&Outcome)) {
    let mut ways = Vec::new();
    for (index, arc) in instance.arcs().iter().enumerate() {
        ways.push(Way { arc: index, reversed: false, tail: &arc.from, head: &arc.to });
        ways.extend(arc.two_way.then_some(Way {
            arc: index,
            reversed: true,
            tail: &arc.to,
            head: &arc.from,
        }));
    }
    let drivers: Vec<_> =
        instance.vehicles().iter().map(|vehicle| Driver::new(instance, vehicle, &ways)).collect();
    let left =
        ways.iter().filter(|way| instance.arcs()[way.arc].class > 0).fold(0, |set, way| set | 1 << way.arc);
    let mut outcome = Outcome { vehicles: 0, completion: vec![0.0; instance.classes()], total_time: 0.0 };
    Enumeration { instance, variant, ways: &ways, drivers: &drivers, found }.extend(
        0,
        drivers[0].start,
        left,
        &mut outcome,
    );
}

#[derive(Clone, Copy)]
struct Way<'a> {
    arc: usize,
    reversed: bool,
    tail: &'a NodeId,
    head: &'a NodeId,
}

/// Where a vehicle stands on its route.
#[derive(Clone, Copy)]
struct Position {
    state: usize,
    clock: f64,
    load: f64,
    class: u32,
}

/// One vehicle's times. Its states are having driven each way, having refilled at each site, and its start.
struct Driver<'a> {
    vehicle: &'a Vehicle,
    start: Position,
    must_move: bool,
    /// From each state: to each other state, to the start of each way, and to an end.
    between: Vec<Vec<f64>>,
    to_way: Vec<Vec<f64>>,
    to_end: Vec<f64>,
}

impl<'a> Driver<'a> {
    fn new(instance: &'a Instance, vehicle: &'a Vehicle, ways: &[Way<'a>]) -> Self {
        let [start, end] = [&vehicle.start, &vehicle.end].map(|own| own.as_ref().or(instance.depot()));
        let sites = instance.refills().iter().map(|site| &site.node);
        let nodes: Vec<&NodeId> = ways.iter().map(|way| way.head).chain(sites).chain(start).collect();
        let (states, rules) = (0..nodes.len(), TurnRules { instance, vehicle, ways });
        let turn = |state: usize, way: &Way| match ways.get(state) {
            _ if nodes[state] != way.tail || !rules.is_open(way) => f64::INFINITY,
            Some(before) => rules.time(before, way),
            None => 0.0,
        };
        let step = |from: usize, to: usize| match (
            ways.get(to),
            instance.refills().get(to.wrapping_sub(ways.len())),
        ) {
            _ if from == to => 0.0,
            (Some(way), _) => {
                turn(from, way)
                    + vehicle.drive_factor.unwrap_or(1.0)
                        * instance.arcs()[way.arc].duration(false, way.reversed)
            }
            (_, Some(site)) if site.node == *nodes[from] => site.time,
            _ => f64::INFINITY,
        };
        let mut between: Vec<Vec<f64>> =
            states.clone().map(|from| states.clone().map(|to| step(from, to)).collect()).collect();
        for via in states.clone() {
            for (from, to) in states.clone().flat_map(|from| states.clone().map(move |to| (from, to))) {
                between[from][to] = between[from][to].min(between[from][via] + between[via][to]);
            }
        }
        let may_end = |node: &NodeId| match &vehicle.ends {
            Some(Ends::AnyOf(ends)) => ends.contains(node),
            Some(_) => true,
            None => Some(node) == end,
        };
        let least = |row: &Vec<f64>, rest: &dyn Fn(usize) -> f64| {
            states.clone().map(|via| row[via] + rest(via)).fold(f64::INFINITY, f64::min)
        };
        let to_way = between
            .iter()
            .map(|row| ways.iter().map(|way| least(row, &|via| turn(via, way))).collect())
            .collect();
        let to_end = between
            .iter()
            .map(|row| least(row, &|via| if may_end(nodes[via]) { 0.0 } else { f64::INFINITY }))
            .collect();
        let heading = vehicle
            .heading
            .and_then(|own| ways.iter().position(|way| (way.arc, way.reversed) == (own.arc, own.reversed)));
        let state = heading.unwrap_or(nodes.len() - 1);
        let start = Position { state, clock: vehicle.ready, load: vehicle.used, class: 0 };
        Self { vehicle, start, must_move: !may_end(nodes[state]), between, to_way, to_end }
    }
}

fn is_among(vehicle: &Vehicle, names: &[String]) -> bool {
    vehicle.id.iter().chain(&vehicle.kind).any(|name| names.contains(name))
}

struct TurnRules<'a> {
    instance: &'a Instance,
    vehicle: &'a Vehicle,
    ways: &'a [Way<'a>],
}

impl TurnRules<'_> {
    fn is_open(&self, way: &Way) -> bool {
        !is_among(self.vehicle, &self.instance.arcs()[way.arc].closed_to)
    }

    fn listed(&self, before: &Way, after: &Way) -> Option<f64> {
        let turn = self
            .instance
            .turns()
            .iter()
            .rfind(|turn| (turn.from, &turn.via, turn.to) == (before.arc, before.head, after.arc))?;
        Some(if turn.forbidden { f64::INFINITY } else { turn.time })
    }

    /// Infinite if the turn is forbidden.
    fn time(&self, before: &Way, after: &Way) -> f64 {
        let is_u_turn = |after: &Way| match before.arc == after.arc {
            true => before.reversed != after.reversed,
            false => after.head == before.tail && after.head != after.tail,
        };
        if let Some(time) = self.listed(before, after).or((!is_u_turn(after)).then_some(0.0)) {
            return time;
        }
        let (rule, via) = (self.instance.u_turns(), before.head);
        let mut exits = self.ways.iter().filter(|way| way.tail == via && self.is_open(way));
        let is_dead_end = exits.all(|way| is_u_turn(way) || self.listed(before, way) == Some(f64::INFINITY));
        let touching = self.ways.iter().filter(|way| way.tail == via || way.head == via);
        let neighbours: BTreeSet<_> =
            touching.flat_map(|way| [way.tail, way.head]).filter(|&node| node != via).collect();
        let is_allowed = match rule.allowed {
            UTurnPlaces::Anywhere => true,
            UTurnPlaces::Junctions => is_dead_end || neighbours.len() >= 3,
            UTurnPlaces::DeadEnds => is_dead_end,
            _ => false,
        };
        if is_allowed || rule.at.contains(via) { rule.time } else { f64::INFINITY }
    }
}

struct Enumeration<'a> {
    instance: &'a Instance,
    variant: Variant,
    ways: &'a [Way<'a>],
    drivers: &'a [Driver<'a>],
    found: &'a mut dyn FnMut(&Outcome),
}

fn is_within(amount: f64, limit: Option<f64>) -> bool {
    amount.is_finite() && limit.is_none_or(|limit| amount <= limit * (1.0 + 1e-9))
}

impl Enumeration<'_> {
    /// `left` has a bit for each arc that is still to serve.
    fn extend(&mut self, index: usize, at: Position, left: u128, outcome: &mut Outcome) {
        let (instance, driver) = (self.instance, &self.drivers[index]);
        let refilled = (self.ways.len()..self.ways.len() + instance.refills().len()).map(|state| Position {
            state,
            clock: at.clock + driver.between[at.state][state],
            load: 0.0,
            ..at
        });
        for at in refilled.clone().chain([at]) {
            (0..self.ways.len()).for_each(|way| self.serve(index, at, way, left, outcome));
        }
        let home = |at: Position| at.clock + driver.to_end[at.state];
        let serves = at.class > 0;
        let end = if serves && instance.refills_last() {
            refilled.map(home).fold(f64::INFINITY, f64::min)
        } else {
            home(at)
        };
        let (time, is_last) = (end - driver.start.clock, index + 1 == self.drivers.len());
        if !is_within(time, driver.vehicle.shift.or(instance.shift())) || (is_last && left != 0) {
            return;
        }
        let mut outcome = outcome.clone();
        (outcome.vehicles, outcome.total_time) =
            (outcome.vehicles + usize::from(serves), outcome.total_time + time);
        if let Some(last) =
            outcome.completion.last_mut().filter(|_| instance.counts_return() && (serves || driver.must_move))
        {
            *last = last.max(end);
        }
        let is_met = |rule: &hdcarp::ClassRule| {
            outcome.completion.get(rule.class as usize - 1).is_none_or(|&time| is_within(time, rule.deadline))
        };
        if !is_last {
            self.extend(index + 1, self.drivers[index + 1].start, left, &mut outcome);
        } else if instance.class_rules().iter().all(is_met) {
            (self.found)(&outcome);
        }
    }

    fn serve(&mut self, index: usize, at: Position, state: usize, left: u128, outcome: &mut Outcome) {
        let (way, driver) = (self.ways[state], &self.drivers[index]);
        let (arc, vehicle) = (&self.instance.arcs()[way.arc], driver.vehicle);
        if left & 1 << way.arc == 0 || (self.variant == Variant::P && arc.class < at.class) {
            return;
        }
        let start = (at.clock + driver.to_way[at.state][state]).max(arc.earliest.unwrap_or(0.0));
        let clock = start + vehicle.service_factor.unwrap_or(1.0) * arc.duration(true, way.reversed);
        let next = Position { state, clock, load: at.load + arc.demand, class: arc.class };
        if is_within(clock, arc.latest)
            && is_within(next.load, vehicle.capacity.or(self.instance.capacity()))
            && arc.served_by.as_ref().is_none_or(|names| is_among(vehicle, names))
        {
            let class = arc.class as usize - 1;
            let before = outcome.completion[class];
            outcome.completion[class] = before.max(clock);
            self.extend(index, next, left & !(1 << way.arc), outcome);
            outcome.completion[class] = before;
        }
    }
}
