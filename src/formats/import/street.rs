//! What is known of a street besides its course, and the arcs that it makes.

use super::classes::{Classes, canonical};
use super::fields::{Fields, Role};
use super::{Import, Notes, limits, not_a, quoted, units};
use crate::formats::arcs::Arcs;
use crate::model::limits::at_most;
use crate::{Arc, Error, NodeId, Result};
use std::str::FromStr;

/// In km/h, unless the user or the map says otherwise.
const SPEED: f64 = 40.0;
const SERVICE_SPEED: f64 = 25.0;
/// A lorry goes no faster, whatever the signs allow.
const TOP_SPEED: f64 = 80.0;

/// Which way a street may be driven, relative to the way that it is drawn or listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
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

pub struct Street {
    pub id: Option<String>,
    pub name: Option<String>,
    pub class: u32,
    pub direction: Direction,
    /// Forward and backward, in km/h.
    pub speed_limits: [Option<f64>; 2],
}

impl Street {
    /// The arc for a stretch of this street, as it is drawn, with times in minutes.
    pub fn arc(&self, [from, to]: [NodeId; 2], metres: f64, import: &Import) -> Arc {
        // Whole millimetres, so that no platform's trigonometry shows in the instance.
        let km = (metres * 1e3).round() / 1e6;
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
        self.push(arc)
    }
}

/// Reads streets from rows or features.
pub struct Records<'a> {
    pub fields: Fields,
    import: &'a Import,
    classes: Classes,
    /// For a street that states none.
    direction: Direction,
    unread_speeds: usize,
}

impl<'a> Records<'a> {
    /// `usual` is the direction of streets if neither the file nor the user states one.
    pub fn new(fields: Fields, usual: Direction, import: &'a Import, notes: &mut Notes) -> Result<Self> {
        if !fields.has(Role::Class) && !import.class_map.is_empty() {
            return Err(Error::input("--class-map needs --class-field, to say where the values are"));
        }
        if !fields.has(Role::Class) {
            let which = if fields.has(Role::Required) { "required street" } else { "street" };
            notes.push(format!("every {which} is in class 1; name the priority with --class-field"));
        }
        let direction = match import.direction {
            Some(direction) => direction,
            None if fields.has(Role::OneWay) => Direction::Both,
            None if fields.has(Role::TwoWay) => Direction::Forward,
            None => {
                let kind = if usual == Direction::Both { "two-way" } else { "one-way" };
                notes.push(format!(
                    "every street is {kind}; set --oneway-field or --direction to change that"
                ));
                usual
            }
        };
        Ok(Self { fields, import, classes: Classes::new(&import.class_map)?, direction, unread_speeds: 0 })
    }

    /// `cell` gives the text in a column.
    pub fn street<'t>(&mut self, cell: impl Fn(usize) -> Option<&'t str>) -> Result<Street> {
        let fields = &self.fields;
        let value = |role| fields.column(role).and_then(&cell).map(str::trim).filter(|text| !text.is_empty());
        let given = |role| value(role).filter(|text| !is_null(text));
        let flag = |role| {
            let parse =
                |text| yes_or_no(text).ok_or_else(|| not_a("yes or no", text)).map_err(fields.blame(role));
            given(role).map(parse).transpose()
        };
        let class = if fields.has(Role::Class) {
            let priority = value(Role::Class).filter(|text| !is_null(text) || self.classes.maps(text));
            self.classes.of(priority.unwrap_or("")).map_err(fields.blame(Role::Class))?
        } else {
            u32::from(!fields.has(Role::Required) || flag(Role::Required)? == Some(true))
        };
        let class = match flag(Role::Required)? {
            Some(false) => 0,
            Some(true) if class == 0 && self.import.class_map.is_empty() => {
                return Err(Error::input("the street is marked as required, but has no class"));
            }
            _ => class,
        };
        let one_way = given(Role::OneWay).map(|text| oneway(text, self.import)).transpose();
        let direction = match (one_way.map_err(fields.blame(Role::OneWay))?, flag(Role::TwoWay)?) {
            (Some(direction), Some(two_way)) if two_way != (direction == Direction::Both) => {
                return Err(Error::input("the street's one-way and two-way fields disagree"));
            }
            (Some(direction), _) => direction,
            (None, Some(true)) => Direction::Both,
            (None, Some(false)) => Direction::Forward,
            (None, None) => self.direction,
        };
        let speed_limit = given(Role::Speed).map(|text| units::speed(&text.replace(',', ".")));
        self.unread_speeds += usize::from(speed_limit == Some(None));
        Ok(Street {
            id: value(Role::Id).map(str::to_owned),
            name: value(Role::Name).map(str::to_owned),
            class,
            direction,
            speed_limits: [speed_limit.flatten(); 2],
        })
    }

    pub fn report(self, notes: &mut Notes) -> Result<()> {
        if self.unread_speeds > 0 {
            notes.push(format!(
                "speed limits that are no speed above 0, and are ignored: {}",
                self.unread_speeds
            ));
        }
        self.classes.report(notes)
    }
}

/// What GIS programs, databases and R write for no value.
pub fn is_null(text: &str) -> bool {
    ["null", "<null>", "na", "n/a"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn oneway(value: &str, import: &Import) -> Result<Direction> {
    let mapped = import.oneway_map.iter().find(|(known, _)| canonical(known) == canonical(value));
    mapped.map(|&(_, direction)| direction).or_else(|| Direction::from_oneway(value)).ok_or_else(|| {
        Error::input(format!(
            "it is not clear which way {} allows; say so with --oneway-map VALUE=forward|backward|both,...",
            quoted(value)
        ))
    })
}
