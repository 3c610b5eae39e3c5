//! What is known of a street besides its course, and the arcs that it makes.

use super::classes::canonical;
use super::copies::Lanes;
use super::sizes::Size;
use super::{Draft, Import, Source, limits, not_a};
use crate::formats::arcs::Arcs;
use crate::model::limits::at_most;
use crate::{Arc, Error, InstanceBuilder, NodeId, Result};
use std::{collections::HashMap, str::FromStr};

/// In km/h, unless the user or the map says otherwise.
const SPEED: f64 = 40.0;
const SERVICE_SPEED: f64 = 25.0;
/// A lorry goes no faster, whatever the signs allow.
const TOP_SPEED: f64 = 80.0;

/// Which way a street may be driven, relative to the way that it is drawn or listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
    #[default]
    Both,
}

impl FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "forward" => Ok(Self::Forward),
            "backward" => Ok(Self::Backward),
            "both" => Ok(Self::Both),
            _ => Err(not_a("forward, backward or both", text)),
        }
    }
}

impl Direction {
    /// What is left of it if only these of forward and backward are allowed.
    pub fn within(self, [forward, backward]: [bool; 2]) -> Option<Self> {
        match (forward && self != Self::Backward, backward && self != Self::Forward) {
            (true, true) => Some(Self::Both),
            (true, false) => Some(Self::Forward),
            (false, true) => Some(Self::Backward),
            (false, false) => None,
        }
    }

    /// The meaning of a one-way field, if it has only one. `T` and `F` have two: true and false, or to and from.
    pub fn from_oneway(value: &str) -> Option<Self> {
        match canonical(value).as_str() {
            "ft" => Some(Self::Forward),
            "-1" | "reverse" | "tf" => Some(Self::Backward),
            "b" | "alternating" => Some(Self::Both),
            word => {
                word.parse().ok().or(yes_or_no(word).map(|yes| if yes { Self::Forward } else { Self::Both }))
            }
        }
    }
}

/// Spreadsheets write their booleans in the user's language.
pub fn yes_or_no(value: &str) -> Option<bool> {
    match canonical(value).as_str() {
        "1" | "yes" | "y" | "true" | "x" | "ja" | "oui" | "wahr" | "vrai" | "verdadero" | "vero" | "waar" => {
            Some(true)
        }
        "0" | "no" | "n" | "false" | "nein" | "non" | "falsch" | "faux" | "falso" | "onwaar" => Some(false),
        _ => None,
    }
}

#[derive(Clone, Default)]
pub struct Street {
    pub id: Option<String>,
    pub name: Option<String>,
    pub class: u32,
    pub direction: Direction,
    /// Forward and backward, in km/h.
    pub speed_limits: [Option<f64>; 2],
    pub lanes: Lanes,
    pub size_limit: Size,
    pub served_by: Option<Vec<String>>,
    pub closed_to: Vec<String>,
    /// The earliest start and the latest end of its service.
    pub window: [Option<f64>; 2],
}

impl Street {
    /// The arc for a stretch of this street, as it is drawn, with times in minutes.
    pub fn arc(&self, [from, to]: [NodeId; 2], metres: f64, import: &Import) -> Arc {
        // Whole millimetres, so that no platform's trigonometry shows in the instance.
        let millimetres = (metres * 1e3).round();
        let km = millimetres / 1e6;
        let driving = self.speed_limits.map(|limit| match limit {
            Some(limit) => limit.min(import.speed.unwrap_or(TOP_SPEED)),
            None => import.speed.unwrap_or(SPEED),
        });
        let serving = driving.map(|speed| speed.min(import.service_speed.unwrap_or(SERVICE_SPEED)));
        let [time, service] = [driving, serving].map(|speeds| speeds.map(|speed| km * 60.0 / speed));
        let ahead = usize::from(self.direction == Direction::Backward);
        let (two_way, required) = (self.direction == Direction::Both, self.class > 0);
        let reverse = |[forward, backward]: [f64; 2]| (two_way && forward != backward).then_some(backward);
        Arc {
            id: self.id.clone(),
            name: self.name.clone(),
            class: self.class,
            service: required.then_some(service[ahead]),
            demand: if required { km * import.demand_per_km.unwrap_or(1.0) } else { 0.0 },
            two_way,
            reverse_time: reverse(time),
            reverse_service: reverse(service).filter(|_| required),
            length: Some(millimetres / 1e3),
            served_by: self.served_by.clone().filter(|_| required),
            closed_to: self.closed_to.clone(),
            earliest: self.window[0].filter(|_| required),
            latest: self.window[1].filter(|_| required),
            ..Arc::new(from, to, time[ahead])
        }
    }
}

/// Swaps an arc's ends, and leaves its times.
pub fn turn(arc: &mut Arc) {
    std::mem::swap(&mut arc.from, &mut arc.to);
    arc.geometry.reverse();
}

impl Arcs {
    /// Adds a street's arc, turned round if the street runs against the way that it is drawn.
    pub fn push_street(&mut self, mut arc: Arc, direction: Direction) -> Result<()> {
        if direction == Direction::Backward {
            turn(&mut arc);
        }
        for text in [&arc.id, &arc.name].into_iter().flatten() {
            at_most("bytes in a street's name or id", text.len(), limits::NAME)?;
        }
        let names = arc.served_by.iter().flatten().chain(&arc.closed_to);
        at_most("bytes in a street's lists of vehicles", names.map(String::len).sum(), limits::NAME)?;
        self.push(arc)
    }
}

/// The arcs of a map's streets, and what the map says of them that only some options need.
#[derive(Default)]
pub struct Streets {
    pub arcs: Arcs,
    pub extras: Extras,
}

/// By arc, for those that have any.
#[derive(Default)]
pub struct Extras {
    pub lanes: HashMap<usize, Lanes>,
    pub size_limits: Vec<(usize, Size)>,
}

impl Streets {
    pub fn push(&mut self, arc: Arc, street: &Street) -> Result<()> {
        let index = self.arcs.list.len();
        if street.lanes != Lanes::default() {
            let is_turned = street.direction == Direction::Backward;
            self.extras.lanes.insert(index, if is_turned { street.lanes.turned() } else { street.lanes });
        }
        if street.size_limit != Size::default() {
            self.extras.size_limits.push((index, street.size_limit));
        }
        self.arcs.push_street(arc, street.direction)
    }

    /// A draft of these streets, whose times are in minutes.
    pub fn into_draft(self, source: Source) -> Draft {
        let builder = InstanceBuilder { arcs: self.arcs.list, minutes: true, ..InstanceBuilder::default() };
        Draft { extras: self.extras, ..Draft::new(source, builder) }
    }
}
