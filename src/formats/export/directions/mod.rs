//! Turn-by-turn directions: a drive as the cues that the text file, the report and GPX all give.

mod manoeuvre;
mod roundabouts;
mod streets;
pub mod text;

use super::legs::{Drive, Event, Leg, Stop, StopKind, metres};
use super::view::View;
use crate::model::{Node, Way};
pub use manoeuvre::Manoeuvre;
use std::ops::Range;
use streets::Streets;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Work,
    Drive,
    Refill,
    Wait,
    Finish,
}

impl Action {
    pub fn word(self) -> &'static str {
        match self {
            Self::Work => "WORK",
            Self::Drive => "drive",
            Self::Refill => "REFILL",
            Self::Wait => "WAIT",
            Self::Finish => "finish",
        }
    }
}

/// One line of the directions: a manoeuvre and the stretch that follows it, or a stop.
pub struct Cue {
    pub action: Action,
    /// `None` at a stop.
    pub manoeuvre: Option<Manoeuvre>,
    pub instruction: String,
    /// Where and when it begins.
    pub node: Node,
    pub time: f64,
    /// The drive's legs up to the next cue.
    pub legs: Range<usize>,
    /// Their length, rounded and with its unit; empty at a stop, or if it is unknown.
    pub distance: String,
}

/// Makes the cues of any drive in one view.
pub struct Directions<'a> {
    view: &'a View<'a>,
    streets: Streets<'a>,
}

impl<'a> Directions<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self { view, streets: Streets::new(view) }
    }

    /// Where and when a drive begins, and what it amounts to.
    pub fn overview(&self, drive: &Drive) -> Vec<String> {
        if drive.events().next().is_none() {
            return vec!["Not needed: it stays where it is.".to_owned()];
        }
        let (view, own) = (self.view, &self.view.instance.fleet[drive.vehicle]);
        let [start, finish] = [own.ready, drive.finish].map(|time| view.clock.for_driver(time));
        let effort = view.effort(std::slice::from_ref(drive));
        let mut lines = vec![format!("From {} at {start} until {finish}.", self.streets.place(own.start))];
        lines.extend((!effort.is_empty()).then(|| effort.join("; ") + "."));
        lines
    }

    /// Nothing for a vehicle that stays where it is.
    pub fn cues(&self, drive: &Drive) -> Vec<Cue> {
        let mut cues: Vec<Cue> = Vec::new();
        for event in drive.events() {
            match event {
                Event::Stop(stop) => cues.push(self.stop_cue(stop)),
                Event::Leg(index, leg) => match cues.last_mut() {
                    Some(cue) if cue.action == action(leg) && self.goes_without_saying(leg) => {
                        cue.legs.end += 1
                    }
                    previous => {
                        let stretch = previous.map_or(&[][..], |cue| &drive.legs[cue.legs.clone()]);
                        cues.push(self.leg_cue(&drive.legs[..index], leg, stretch));
                    }
                },
            }
        }
        for cue in cues.iter_mut().filter(|cue| !cue.legs.is_empty()) {
            let legs = &drive.legs[cue.legs.clone()];
            cue.distance =
                metres(legs).map(|metres| self.view.distance_unit.rounded(metres)).unwrap_or_default();
            // Without a distance or a direction, only the place says where the stretch ends.
            let is_vague = cue.distance.is_empty() || self.view.shapes.node(cue.node).is_none();
            if let Some(last) = legs.last().filter(|leg| is_vague && leg.way.is_some()) {
                cue.instruction += &format!(" to {}", self.end_of(last));
            }
        }
        if !cues.is_empty() {
            let instruction = format!("Finish at {}", self.streets.place(drive.end));
            cues.push(standing(Action::Finish, instruction, drive.end, drive.finish, drive.legs.len()));
        }
        cues
    }

    fn stop_cue(&self, stop: &Stop) -> Cue {
        let (place, until) = (self.streets.place(stop.node), self.view.clock.for_driver(stop.end));
        let (action, instruction) = match stop.kind {
            StopKind::Refill if stop.end > stop.start => {
                (Action::Refill, format!("Refill at {place}, until {until}"))
            }
            StopKind::Refill => (Action::Refill, format!("Refill at {place}")),
            StopKind::Wait => (Action::Wait, format!("Wait at {place} until {until}")),
        };
        standing(action, instruction, stop.node, stop.start, stop.after)
    }

    /// The cue that a leg begins. Of the legs `before` it, `stretch` has those of the last cue.
    fn leg_cue(&self, before: &[Leg], leg: &Leg, stretch: &[Leg]) -> Cue {
        let index = before.len();
        let (manoeuvre, instruction) = match leg.way {
            Some(way) => {
                let manoeuvre = self.manoeuvre(leg.turn_from, way, before);
                let lane = self.streets.lane(way).filter(|_| leg.serve);
                let lane = lane.map(|[lane, lanes]| format!(", lane {lane} of {lanes}")).unwrap_or_default();
                (manoeuvre, self.instruction(manoeuvre, leg.turn_from, way, stretch) + &lane)
            }
            None => (Manoeuvre::Unknown, format!("Go to {}", self.streets.place(leg.ends[1]))),
        };
        let cue = standing(action(leg), instruction, leg.ends[0], leg.start, index);
        Cue { manoeuvre: Some(manoeuvre), legs: index..index + 1, ..cue }
    }

    fn manoeuvre(&self, from: Option<Way>, to: Way, before: &[Leg]) -> Manoeuvre {
        match from {
            None => self.streets.departure(to).map_or(Manoeuvre::Unknown, Manoeuvre::Head),
            Some(from) if self.view.junctions.is_u_turn(from, to) => Manoeuvre::UTurn,
            Some(_) if self.streets.is_roundabout(to) => Manoeuvre::Roundabout,
            Some(from) if self.streets.is_roundabout(from) => Manoeuvre::Exit(self.exits_reached(before)),
            Some(from) => {
                self.angles(from, to).map_or(Manoeuvre::Unknown, |(own, others)| Manoeuvre::at(own, &others))
            }
        }
    }

    /// How many exits a vehicle has come to on the roundabout that these legs end on. For one that sets out
    /// from the roundabout, it is the first.
    fn exits_reached(&self, legs: &[Leg]) -> usize {
        let streets = &self.streets;
        let ring = legs.iter().rev().take_while(|leg| leg.way.is_some_and(|way| streets.is_roundabout(way)));
        ring.filter(|leg| streets.exits(leg.ends[1]).any(|way| !streets.is_roundabout(way))).count().max(1)
    }

    /// The angle of a turn, and those of the other ways on.
    fn angles(&self, from: Way, to: Way) -> Option<(f64, Vec<f64>)> {
        let course = self.streets.arrival(from)?;
        let angle = |way| Some(manoeuvre::angle(course, self.streets.departure(way)?));
        Some((angle(to)?, self.streets.other_ways(from, to).filter_map(angle).collect()))
    }

    /// Whether a driver who keeps to the street takes this leg with no new cue.
    fn goes_without_saying(&self, leg: &Leg) -> bool {
        let Some((from, to)) = leg.turn_from.zip(leg.way) else { return false };
        let streets = &self.streets;
        if leg.serve && streets.lane(from) != streets.lane(to) {
            return false;
        }
        if streets.is_roundabout(from) || streets.is_roundabout(to) {
            return streets.is_roundabout(from) && streets.is_roundabout(to);
        }
        if !streets.are_one(from.arc(), to.arc()) || self.view.junctions.is_u_turn(from, to) {
            return false;
        }
        let is_only_branch =
            streets.other_ways(from, to).all(|other| !streets.are_one(other.arc(), to.arc()));
        match self.angles(from, to) {
            Some((own, others)) => {
                Manoeuvre::is_obvious(own, &others)
                    && (is_only_branch || Manoeuvre::at(own, &others) == Manoeuvre::Straight)
            }
            None => is_only_branch && streets.name(to.arc()).is_some(),
        }
    }

    fn instruction(&self, manoeuvre: Manoeuvre, from: Option<Way>, to: Way, stretch: &[Leg]) -> String {
        let (streets, words) = (&self.streets, manoeuvre.words());
        let node = self.view.instance.way_ends(to)[0];
        let name = streets.name(to.arc());
        let street =
            |preposition: &str| name.map(|name| format!(" {preposition} {name}")).unwrap_or_default();
        let landmark =
            streets.cross_street(node, to.arc()).map(|cross| format!(" at {cross}")).unwrap_or_default();
        let onto = streets.description(to.arc()).map(|street| format!(" onto {street}")).unwrap_or_default();
        let stays = from.is_some_and(|from| streets.are_one(from.arc(), to.arc()));
        match (manoeuvre, from) {
            (Manoeuvre::Unknown, _) => {
                name.map_or(format!("Follow arc {}", to.arc()), |name| format!("Follow {name}"))
            }
            (Manoeuvre::UTurn, Some(from)) => {
                let is_dead_end = streets.other_ways(from, to).next().is_none();
                let place = match landmark.as_str() {
                    "" if is_dead_end => " at the dead end",
                    "" => self.unnamed_place(from, to),
                    landmark => landmark,
                };
                format!(
                    "{words}{place}{}",
                    name.map(|name| format!(", back along {name}")).unwrap_or_default()
                )
            }
            (_, None) => words + &street("on"),
            (Manoeuvre::Roundabout, Some(from)) if streets.is_roundabout(from) => {
                "Stay on the roundabout".to_owned()
            }
            (Manoeuvre::Roundabout, _) => words,
            (Manoeuvre::Exit(_), _) => words + &onto,
            (Manoeuvre::Straight, _) if stays => words + &street("on") + &landmark,
            _ if stays => words + &street("to stay on") + &landmark,
            _ => words + &onto + &self.which_junction(to, stretch),
        }
    }

    /// Where a U-turn is made with no other street's name to go by. A map may split a street at any point.
    fn unnamed_place(&self, from: Way, to: Way) -> &'static str {
        if self.streets.other_ways(from, to).count() > 1 { " at the junction" } else { " in the street" }
    }

    /// A crescent meets its road twice, so a driver must know how many of its junctions to pass.
    fn which_junction(&self, to: Way, stretch: &[Leg]) -> String {
        let offers_street = |leg: &&Leg| {
            let mut others =
                leg.turn_from.zip(leg.way).into_iter().flat_map(|(a, b)| self.streets.other_ways(a, b));
            others.any(|other| self.streets.are_one(other.arc(), to.arc()))
        };
        match stretch.iter().skip(1).filter(offers_street).count() {
            _ if self.streets.name(to.arc()).is_none() => String::new(),
            0 => String::new(),
            1 => ", at its second junction".to_owned(),
            passed => format!(", after passing {passed} of its junctions"),
        }
    }

    fn end_of(&self, leg: &Leg) -> String {
        let cross = leg.arc().and_then(|arc| self.streets.cross_street(leg.ends[1], arc));
        let node = format!("node {}", self.view.node_name(leg.ends[1]));
        cross.map_or(node.clone(), |cross| format!("{cross} ({node})"))
    }
}

fn action(leg: &Leg) -> Action {
    if leg.serve { Action::Work } else { Action::Drive }
}

/// A cue that covers no leg, after this many.
fn standing(action: Action, instruction: String, node: Node, time: f64, after: usize) -> Cue {
    Cue { action, manoeuvre: None, instruction, node, time, legs: after..after, distance: String::new() }
}
