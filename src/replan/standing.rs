//! Where each vehicle stands when a plan is interrupted.

use crate::model::{Junctions, Node, Way};
use crate::{Heading, Instance, RefillStop, Route, Step, Vehicle};
use std::collections::BTreeSet;

/// The moment of the interruption, and what decides how far a vehicle goes on before it takes new orders.
pub struct Moment<'a> {
    pub instance: &'a Instance,
    /// Absent if every turn is free.
    pub junctions: Option<Junctions<'a>>,
    pub time: f64,
    pub closed: &'a BTreeSet<usize>,
}

pub struct Standing<'a> {
    pub vehicle: usize,
    route: &'a Route,
    /// How many steps, and how many refills, it has finished or is in the middle of.
    steps: usize,
    refills: usize,
    /// Where and when it can first take new orders.
    node: Node,
    ready: f64,
    heading: Option<Way>,
    /// The capacity used since its last refill.
    used: f64,
}

/// What a vehicle does next on its route.
enum Event<'a> {
    Step(&'a Step),
    Refill(&'a RefillStop),
}

impl<'a> Standing<'a> {
    pub fn new(moment: &Moment, vehicle: usize, route: &'a Route) -> Self {
        let (instance, time) = (moment.instance, moment.time);
        let own = &instance.fleet[vehicle];
        let (node, ready, heading, used) = (own.start, own.ready, own.heading, own.used);
        let mut standing = Self { vehicle, route, steps: 0, refills: 0, node, ready, heading, used };
        while let Some(event) = standing.next().filter(|event| standing.has_begun(moment, event)) {
            standing.pass(instance, &event);
        }
        // A matrix has no junction between two tasks, so a vehicle that has left one drives on to the next.
        if let Some(matrix) = instance.matrix().filter(|_| standing.ready < time) {
            let next = match standing.next() {
                Some(Event::Step(step)) => instance.pass(step.arc, step.reversed)[0],
                Some(Event::Refill(stop)) => instance.node_of[&stop.node],
                None => instance.transfer_home(own, standing.node).0,
            };
            standing.ready += matrix.time(standing.node, next) * own.drive_factor;
            (standing.node, standing.heading) = (next, None);
        }
        standing.ready = standing.ready.max(time);
        standing
    }

    fn next(&self) -> Option<Event<'a>> {
        let stop = self.route.refills.get(self.refills).filter(|stop| stop.after == self.steps);
        stop.map(Event::Refill).or(self.route.steps.get(self.steps).map(Event::Step))
    }

    /// A step begins with the turn into it, unless the vehicle is waiting, and has time to make the turn anew.
    fn has_begun(&self, moment: &Moment, event: &Event) -> bool {
        let step = match event {
            Event::Refill(stop) => return stop.start < moment.time,
            Event::Step(step) => step,
        };
        let (own, way) = (&moment.instance.fleet[self.vehicle], Way::of(step.arc, step.reversed));
        let turn =
            moment.junctions.as_ref().zip(self.heading).and_then(|(all, from)| all.turn_time(from, way, own));
        let is_turning = self.ready < moment.time && !moment.closed.contains(&step.arc);
        step.start < moment.time + turn.filter(|_| is_turning).unwrap_or(0.0)
    }

    fn pass(&mut self, instance: &Instance, event: &Event) {
        match event {
            Event::Refill(stop) => {
                (self.node, self.ready) = (instance.node_of[&stop.node], stop.end);
                (self.heading, self.used, self.refills) = (None, 0.0, self.refills + 1);
            }
            Event::Step(step) => {
                let way = Way::of(step.arc, step.reversed);
                (self.node, self.ready) = (instance.way_ends(way)[1], step.end);
                (self.heading, self.steps) = (Some(way), self.steps + 1);
                self.used += if step.serve { instance.arcs()[step.arc].demand } else { 0.0 };
            }
        }
    }

    /// The steps that it has finished or is in the middle of.
    pub fn begun(&self) -> &'a [Step] {
        &self.route.steps[..self.steps]
    }

    /// The rest of its route, but for the load.
    pub fn ahead(&self) -> Route {
        let renumbered = |stop: &RefillStop| RefillStop { after: stop.after - self.steps, ..stop.clone() };
        let refills = self.route.refills[self.refills..].iter().map(renumbered).collect();
        Route { load: 0.0, steps: self.route.steps[self.steps..].to_vec(), refills }
    }

    /// Whether `refill_last` still holds it to a refill, for what it has served already.
    pub fn owes_refill(&self, instance: &Instance) -> bool {
        let last_refill = self.route.refills[..self.refills].last();
        let owed_before = last_refill.is_none() && instance.fleet[self.vehicle].must_refill;
        let since = &self.begun()[last_refill.map_or(0, |stop| stop.after)..];
        instance.refills_last() && (owed_before || since.iter().any(|step| step.serve))
    }

    /// The vehicle from here on. `refilled` gives it its whole capacity, and `overtime` a longer shift.
    pub fn as_vehicle(&self, instance: &Instance, refilled: bool, overtime: f64) -> Vehicle {
        let (before, own) = (&instance.vehicles()[self.vehicle], &instance.fleet[self.vehicle]);
        let used = if refilled { 0.0 } else { self.used.min(own.capacity) };
        // Where nothing can give the room back, what is used simply comes off the capacity.
        let (capacity, used) = match instance.refills().is_empty() && own.used == 0.0 {
            true => (own.capacity.is_finite().then_some(own.capacity - used), 0.0),
            false => (before.capacity, used),
        };
        let heading = self.heading.filter(|_| instance.has_turn_rules());
        Vehicle {
            start: Some(instance.node_id(self.node).clone()),
            ready: self.ready,
            capacity,
            used,
            shift: own.shift.is_finite().then(|| (own.shift + overtime - (self.ready - own.ready)).max(0.0)),
            heading: heading.map(|way| Heading { arc: way.arc(), reversed: way.is_reversed() }),
            must_refill: self.owes_refill(instance) && !refilled,
            ..before.clone()
        }
    }
}
