//! What every format shows: each vehicle's drive, as legs and the stops between them.

use super::shapes::Shapes;
use crate::model::{Junctions, Node, Way};
use crate::{Arc, Instance, Route, Step};

/// A step or, where a matrix stands for the network, the drive between two.
#[derive(Clone, Copy)]
pub struct Leg {
    /// `None` for a matrix's drive.
    pub way: Option<Way>,
    pub serve: bool,
    pub ends: [Node; 2],
    pub start: f64,
    pub end: f64,
    /// The way from which the vehicle turns into this one. There is none after a refill.
    pub turn_from: Option<Way>,
    /// The time of that turn, which comes before `start` and before any wait.
    pub turn_time: f64,
    pub metres: Option<f64>,
}

impl Leg {
    pub fn arc(&self) -> Option<usize> {
        self.way.map(Way::arc)
    }

    pub fn street<'a>(&self, instance: &'a Instance) -> Option<&'a Arc> {
        self.arc().map(|index| &instance.arcs()[index])
    }

    /// The class that the leg serves.
    pub fn class(&self, instance: &Instance) -> Option<u32> {
        self.street(instance).filter(|_| self.serve).map(|arc| arc.class)
    }

    pub fn action(&self) -> &'static str {
        if self.serve { "serve" } else { "drive" }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopKind {
    Refill,
    /// For a street's window to open.
    Wait,
}

/// A time for which a vehicle stands at a node.
#[derive(Clone, Copy)]
pub struct Stop {
    pub kind: StopKind,
    /// How many legs come before it.
    pub after: usize,
    pub node: Node,
    pub start: f64,
    pub end: f64,
}

impl Stop {
    pub fn action(&self) -> &'static str {
        match self.kind {
            StopKind::Refill => "refill",
            StopKind::Wait => "wait",
        }
    }
}

/// A leg, with its index, or a stop.
pub enum Event<'a> {
    Leg(usize, &'a Leg),
    Stop(&'a Stop),
}

/// One vehicle's legs and stops, with no gap from its start to its end but for the turns.
pub struct Drive {
    pub vehicle: usize,
    pub name: String,
    pub legs: Vec<Leg>,
    pub stops: Vec<Stop>,
    /// Where the drive ends, and when.
    pub end: Node,
    pub finish: f64,
}

impl Drive {
    /// The route must have passed the checker.
    pub fn new(
        instance: &Instance,
        vehicle: usize,
        route: &Route,
        junctions: &Junctions,
        shapes: &Shapes,
    ) -> Self {
        let own = &instance.fleet[vehicle];
        let name = instance.vehicles()[vehicle].id.clone().unwrap_or_else(|| vehicle.to_string());
        let mut drive =
            Self { vehicle, name, legs: Vec::new(), stops: Vec::new(), end: own.start, finish: own.ready };
        let (mut refills, mut turn_from) = (route.refills.iter().peekable(), own.heading);
        for place in 0..=route.steps.len() {
            while let Some(refill) = refills.next_if(|refill| refill.after == place) {
                drive.transfer(instance, instance.node_of[&refill.node]);
                drive.stop(StopKind::Refill, refill.start, refill.end);
                turn_from = None;
            }
            let Some(&Step { arc, reversed, serve, start, end }) = route.steps.get(place) else { break };
            let (way, ends) = (Way::of(arc, reversed), instance.pass(arc, reversed));
            drive.transfer(instance, ends[0]);
            turn_from = turn_from.filter(|_| instance.matrix().is_none());
            let turn_time = turn_from.and_then(|from| junctions.turn_time(from, way, own)).unwrap_or(0.0);
            let arrival = drive.finish + turn_time;
            if serve && instance.arcs()[arc].earliest.is_some_and(|earliest| earliest > arrival) {
                drive.stop(StopKind::Wait, arrival, start);
            }
            let metres = shapes.metres(arc).filter(|_| instance.matrix().is_none());
            drive.push(Leg { way: Some(way), serve, ends, start, end, turn_from, turn_time, metres });
            turn_from = Some(way);
        }
        drive.transfer(instance, instance.transfer_home(own, drive.end).0);
        drive
    }

    fn push(&mut self, leg: Leg) {
        (self.end, self.finish) = (leg.ends[1], leg.end);
        self.legs.push(leg);
    }

    fn stop(&mut self, kind: StopKind, start: f64, end: f64) {
        self.stops.push(Stop { kind, after: self.legs.len(), node: self.end, start, end });
        self.finish = end;
    }

    /// Adds the drive to a node, which a plan leaves out where a matrix stands for the network.
    fn transfer(&mut self, instance: &Instance, to: Node) {
        if let Some(matrix) = instance.matrix().filter(|_| self.end != to) {
            let (ends, start) = ([self.end, to], self.finish);
            let end = start + matrix.time(self.end, to) * instance.fleet[self.vehicle].drive_factor;
            self.push(Leg {
                way: None,
                serve: false,
                ends,
                start,
                end,
                turn_from: None,
                turn_time: 0.0,
                metres: None,
            });
        }
    }

    /// The name where no heading says that a bare number is a vehicle.
    pub fn caption(&self) -> String {
        let prefix = if self.name.parse::<usize>().is_ok() { "Vehicle " } else { "" };
        format!("{prefix}{}", self.name)
    }

    /// The legs and stops in the order that they happen.
    pub fn events(&self) -> impl Iterator<Item = Event<'_>> {
        let (mut legs, mut stops) = (self.legs.iter().enumerate(), self.stops.iter().peekable());
        std::iter::from_fn(move || match stops.next_if(|stop| stop.after + legs.len() == self.legs.len()) {
            Some(stop) => Some(Event::Stop(stop)),
            None => legs.next().map(|(index, leg)| Event::Leg(index, leg)),
        })
    }

    pub fn served(&self) -> impl DoubleEndedIterator<Item = &Leg> {
        self.legs.iter().filter(|leg| leg.serve)
    }

    pub fn stops_for(&self, kind: StopKind) -> impl Iterator<Item = &Stop> {
        self.stops.iter().filter(move |stop| stop.kind == kind)
    }

    pub fn turning_time(&self) -> f64 {
        total(self.legs.iter().map(|leg| leg.turn_time))
    }

    pub fn time_stopped(&self, kind: StopKind) -> f64 {
        total(self.stops_for(kind).map(|stop| stop.end - stop.start))
    }
}

/// A sum that is 0 for no values, where `Iterator::sum` gives -0.
pub fn total(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
}

/// The length of these legs, if each one's is known.
pub fn metres<'a>(legs: impl IntoIterator<Item = &'a Leg>) -> Option<f64> {
    legs.into_iter().try_fold(0.0, |sum, leg| Some(sum + leg.metres?))
}
