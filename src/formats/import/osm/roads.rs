//! Which ways are streets, and in which class.

use super::super::classes::Classes;
use super::super::notes::Tally;
use super::super::street::Street;
use super::super::{Import, Notes, limits, quoted};
use super::tags::Tags;
use crate::model::limits::at_most;
use crate::{Error, Result};

/// Kinds of way that are left out, but that a lorry could drive if the user wants them served.
const DRIVABLE: [&str; 4] = ["track", "pedestrian", "busway", "escape"];
const OTHER_KINDS: &str =
    "footway path cycleway steps bridleway corridor construction proposed platform raceway";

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

/// Whether this is one of the common values of `highway` on a way.
pub fn is_highway(value: &str) -> bool {
    usual_class(value).is_some()
        || DRIVABLE.contains(&value)
        || OTHER_KINDS.split(' ').any(|kind| kind == value)
}

/// What a way is, before it is known to be the latest version.
pub enum Verdict {
    NotRoad,
    Closed,
    Road(Box<Road>),
}

pub struct Road {
    street: Street,
    priority: String,
    has_unclear_direction: bool,
}

/// Turns ways into streets, and keeps count of those that it leaves out or doubts.
pub struct Roads<'a> {
    import: &'a Import,
    class_key: &'a str,
    name_key: &'a str,
    class_key_met: bool,
    classes: Classes,
    not_roads: usize,
    closed: Tally,
    unclear: Tally,
}

impl<'a> Roads<'a> {
    /// The keys are those of the tags that hold the priority and the name, if not the usual ones.
    pub fn new(class_key: Option<&'a str>, name_key: Option<&'a str>, import: &'a Import) -> Result<Self> {
        Ok(Self {
            import,
            class_key: class_key.unwrap_or("highway"),
            name_key: name_key.unwrap_or("name"),
            class_key_met: false,
            classes: Classes::new(&import.class_map)?,
            not_roads: 0,
            closed: Tally::default(),
            unclear: Tally::default(),
        })
    }

    fn has_usual_classes(&self) -> bool {
        self.class_key == "highway" && self.import.class_map.is_empty()
    }

    pub fn read(&self, tags: Tags) -> Result<Verdict> {
        let (highway, mut priority) =
            (tags.get("highway").unwrap_or(""), tags.get(self.class_key).unwrap_or(""));
        // Merged ways have several kinds. All must be roads, and the most urgent one counts.
        let kinds = || highway.split(';').map(|kind| (usual_class(kind), kind));
        let urgency = |&(class, _): &(Option<u32>, &str)| class.map(|class| class.wrapping_sub(1));
        let (usual, kind) = kinds().min_by_key(urgency).unwrap_or((None, ""));
        if self.class_key == "highway" && !self.classes.maps(priority) {
            priority = kind;
        }
        // A footway is a street only if the user asks for footways by name.
        let is_wanted = match kind {
            "" => self.class_key != "highway" && !priority.is_empty(),
            _ => self.classes.maps(priority) && (self.class_key == "highway" || DRIVABLE.contains(&kind)),
        };
        if usual.is_none() && !is_wanted || tags.get("area") == Some("yes") {
            return Ok(Verdict::NotRoad);
        }
        let (direction, has_unclear_direction) = tags.direction();
        let access = if self.import.ignore_access { [true; 2] } else { tags.access() };
        let Some(direction) = direction.within(access) else { return Ok(Verdict::Closed) };
        let name = tags.first(&[self.name_key, "name", "ref"]);
        at_most(
            "bytes in a street's name or priority",
            name.map_or(0, str::len).max(priority.len()),
            limits::NAME,
        )?;
        let street = Street {
            name: name.map(str::to_owned),
            class: usual.unwrap_or(0),
            direction,
            speed_limits: tags.speed_limits(),
            lanes: tags.lanes(),
            size_limit: tags.size_limit(),
            ..Street::default()
        };
        Ok(Verdict::Road(Box::new(Road { street, priority: priority.to_owned(), has_unclear_direction })))
    }

    /// The way's street, with its class, unless it is left out. Notes call it `label`.
    pub fn admit(&mut self, label: &str, verdict: Verdict) -> Result<Option<Street>> {
        let Road { mut street, priority, has_unclear_direction } = match verdict {
            Verdict::Road(road) => *road,
            Verdict::NotRoad => {
                self.not_roads += 1;
                return Ok(None);
            }
            Verdict::Closed => {
                self.closed.add(label);
                return Ok(None);
            }
        };
        if has_unclear_direction {
            self.unclear.add(label);
        }
        self.class_key_met |= !priority.is_empty();
        if !self.has_usual_classes() {
            street.class = self.classes.of(&priority).map_err(|error| error.at(quoted(self.class_key)))?;
        }
        Ok(Some(street))
    }

    pub fn report(self, notes: &mut Notes) -> Result<()> {
        if !self.class_key_met && self.class_key != "highway" {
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
        notes.extend(
            self.closed.note("ways left out as private or closed to lorries, unless you set --ignore-access"),
        );
        notes.extend(self.unclear.note("ways whose `oneway` is reversible or unknown, and is ignored"));
        if self.not_roads > 0 {
            notes.remark(format!(
                "ways left out as paths, tracks, areas or unbuilt roads: {}",
                self.not_roads
            ));
        }
        self.classes.report(notes)
    }
}
