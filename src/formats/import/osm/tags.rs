//! What a way's tags mean for a plough.

use super::super::classes::Classes;
use super::super::fields::Role;
use super::super::street::{Direction, Street};
use super::super::{Import, Notes, quoted, some_of, units};
use crate::{Error, Result};
use std::borrow::Cow;

pub type Tag<'a> = (Cow<'a, str>, Cow<'a, str>);

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [Tag<'a>]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1.trim()).filter(|value| !value.is_empty())
    }

    /// The value of the first of these keys that the way has.
    fn first(self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.get(key))
    }
}

/// The default class of a kind of road: 0 if it is only for driving on, and none if it is not for lorries.
fn usual_class(highway: &str) -> Option<u32> {
    match highway.strip_suffix("_link").unwrap_or(highway) {
        "motorway" | "trunk" | "primary" => Some(1),
        "secondary" | "tertiary" => Some(2),
        "residential" | "unclassified" | "living_street" => Some(3),
        "service" | "road" => Some(0),
        _ => None,
    }
}

/// The most specific access tag decides.
fn is_closed(tags: Tags) -> bool {
    let closed = ["no", "private", "agricultural", "forestry", "military", "emergency", "bus", "psv"];
    let access = tags.first(&["motorcar", "motor_vehicle", "vehicle", "access"]);
    access.is_some_and(|values| values.split(';').all(|value| closed.contains(&value.trim())))
}

/// In km/h: the lowest, if there are several. Zones such as `DE:urban` set none, unless they spell it out.
fn speed_limit(value: &str) -> Option<f64> {
    const WALKING: f64 = 7.0;
    let one = |value: &str| match value.trim().rsplit(':').next()? {
        "walk" | "living_street" => Some(WALKING),
        "none" | "motorway" => Some(f64::INFINITY),
        limit => units::speed(limit.trim_start_matches("zone")),
    };
    value.split([';', '|']).filter_map(one).reduce(f64::min)
}

/// Turns ways into streets, and keeps count of those that it leaves out or doubts.
pub struct Rules<'a> {
    import: &'a Import,
    class_key: &'a str,
    class_key_met: bool,
    classes: Classes,
    not_roads: usize,
    closed: Vec<i64>,
    unclear: Vec<i64>,
}

impl<'a> Rules<'a> {
    pub fn new(import: &'a Import) -> Result<Self> {
        Ok(Self {
            import,
            class_key: import.fields.get(&Role::Class).map_or("highway", String::as_str),
            class_key_met: false,
            classes: Classes::new(&import.class_map)?,
            not_roads: 0,
            closed: Vec::new(),
            unclear: Vec::new(),
        })
    }

    fn has_usual_classes(&self) -> bool {
        self.class_key == "highway" && self.import.class_map.is_empty()
    }

    pub fn street(&mut self, id: i64, tags: Tags) -> Result<Option<Street>> {
        let (highway, priority) = (tags.get("highway").unwrap_or(""), tags.get(self.class_key).unwrap_or(""));
        let usual = usual_class(highway);
        // A track or footway is a street if the user gives it a class.
        if usual.is_none() && !self.classes.maps(priority) || tags.get("area") == Some("yes") {
            self.not_roads += 1;
            return Ok(None);
        }
        if is_closed(tags) && !self.import.ignore_access {
            self.closed.push(id);
            return Ok(None);
        }
        self.class_key_met |= !priority.is_empty();
        let class = match usual {
            Some(class) if self.has_usual_classes() => class,
            _ => self.classes.of(priority).map_err(|error| error.at(quoted(self.class_key)))?,
        };
        let name_key = self.import.fields.get(&Role::Name).map_or("name", String::as_str);
        let limit = |key| tags.first(&[key, "maxspeed:hgv", "maxspeed"]).and_then(speed_limit);
        Ok(Some(Street {
            id: Some(id.to_string()),
            name: tags.first(&[name_key, "name", "ref"]).map(str::to_owned),
            class,
            direction: self.direction(id, tags),
            speed_limits: ["maxspeed:forward", "maxspeed:backward"].map(limit),
        }))
    }

    fn direction(&mut self, id: i64, tags: Tags) -> Direction {
        let stated = tags.first(&["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"]);
        let known = stated.and_then(Direction::from_oneway);
        if stated.is_some() && known.is_none() {
            self.unclear.push(id);
        }
        let implied = matches!(tags.get("junction"), Some("roundabout" | "circular"))
            || tags.get("highway") == Some("motorway");
        known.unwrap_or(if implied { Direction::Forward } else { Direction::Both })
    }

    pub fn report(self, notes: &mut Notes) -> Result<()> {
        if !self.class_key_met {
            return Err(Error::input(format!(
                "--class-field: no road has the tag {}",
                quoted(self.class_key)
            )));
        }
        if self.has_usual_classes() {
            notes.push(
                "class 1 is motorway, trunk and primary roads, 2 secondary and tertiary, 3 residential and \
                 unclassified; set --class-map to change that"
                    .into(),
            );
        }
        if self.not_roads > 0 {
            notes.push(format!("ways left out as paths, tracks, areas or unbuilt roads: {}", self.not_roads));
        }
        for (ways, what) in [
            (
                &self.closed,
                "ways left out as private or closed to motor vehicles, unless you set --ignore-access",
            ),
            (&self.unclear, "ways whose `oneway` is reversible or unknown, and is ignored"),
        ] {
            let which = some_of(ways.iter().map(i64::to_string), 5);
            notes.extend((!ways.is_empty()).then(|| format!("{what}: {} ({which})", ways.len())));
        }
        self.classes.report(notes)
    }
}
