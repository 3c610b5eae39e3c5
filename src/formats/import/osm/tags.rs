//! What OpenStreetMap's tags mean for a lorry.

use super::super::copies::Lanes;
use super::super::sizes::Size;
use super::super::street::Direction;
use super::super::units;
use std::borrow::Cow;

pub type Tag<'a> = (Cow<'a, str>, Cow<'a, str>);

/// The kinds of traffic that a lorry belongs to, the narrowest first. Mappers use `motorcar` for all that has
/// two tracks.
const MODES: [&str; 4] = ["hgv", "motorcar", "motor_vehicle", "vehicle"];
const DIRECTIONS: [&str; 2] = ["forward", "backward"];
/// The values of an access tag that keep a lorry out.
const CLOSED: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "military", "emergency", "bus", "psv"];
/// The barriers that a lorry passes unless a tag says otherwise. Any other stops it.
const PASSABLE: &str = "no gate lift_gate swing_gate sliding_gate bump_gate entrance cattle_grid toll_booth \
                        border_control checkpoint sally_port height_restrictor arch kerb";

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [Tag<'a>]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.joined(&[key])
    }

    /// The value of the key that is these parts joined by `:`. Empty parts are left out.
    fn joined(self, parts: &[&str]) -> Option<&'a str> {
        let is_key = |key: &str| {
            let mut later = parts[1..].iter().filter(|part| !part.is_empty());
            let rest = key.strip_prefix(parts[0]);
            rest.and_then(|rest| {
                later.try_fold(rest, |rest, part| rest.strip_prefix(':')?.strip_prefix(part))
            }) == Some("")
        };
        self.0.iter().find(|tag| is_key(&tag.0)).map(|tag| tag.1.trim()).filter(|value| !value.is_empty())
    }

    /// The value of the first of these keys that there is.
    pub fn first(self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.get(key))
    }

    /// The value of a key such as `oneway` for a lorry: that of `oneway:hgv`, or else of a wider kind of traffic.
    pub fn for_lorry(self, key: &str) -> Option<&'a str> {
        MODES.iter().chain(&[""]).find_map(|mode| self.joined(&[key, mode]))
    }

    /// Whether the narrowest access tag lets a lorry go in a direction, or in any if that is empty.
    fn admits(self, direction: &str) -> Option<bool> {
        let value = |mode: &&str| self.joined(&[mode, direction]).or_else(|| self.get(mode));
        let values = MODES.iter().chain(&["access"]).find_map(value)?;
        Some(!values.split(';').all(|value| CLOSED.contains(&value.trim())))
    }

    /// Whether a lorry may go forward, and backward, by the access tags alone.
    pub fn access(self) -> [bool; 2] {
        DIRECTIONS.map(|direction| self.admits(direction).unwrap_or(true))
    }

    /// Whether a node is a barrier that stops a lorry.
    pub fn is_barrier(self) -> bool {
        let Some(kind) = self.get("barrier") else { return false };
        let is_passable = PASSABLE.split(' ').any(|passable| passable == kind)
            && self.get("locked") != Some("yes")
            && self.get("kerb") != Some("raised");
        !self.admits("").unwrap_or(is_passable)
    }

    /// The direction, and whether a `oneway` tag had to be ignored.
    pub fn direction(self) -> (Direction, bool) {
        let stated = self.for_lorry("oneway");
        let known = stated.and_then(Direction::from_oneway);
        let implied = matches!(self.get("junction"), Some("roundabout" | "circular"))
            || self.get("highway") == Some("motorway");
        let usual = if implied { Direction::Forward } else { Direction::Both };
        (known.unwrap_or(usual), stated.is_some() && known.is_none())
    }

    /// Forward and backward, in km/h: from the narrowest tag that holds a limit.
    pub fn speed_limits(self) -> [Option<f64>; 2] {
        DIRECTIONS.map(|direction| {
            let keys = ["hgv", "motor_vehicle", ""]
                .map(|mode| [["maxspeed", mode, direction], ["maxspeed", mode, ""]]);
            keys.as_flattened().iter().find_map(|key| speed_limit(self.joined(key)?))
        })
    }

    pub fn lanes(self) -> Lanes {
        let count = |subkey| Lanes::count(self.joined(&["lanes", subkey])?).ok();
        Lanes {
            total: count(""),
            forward: count("forward"),
            backward: count("backward"),
            shared: count("both_ways"),
        }
    }

    /// The lowest limits that bind a lorry, in either direction.
    pub fn size_limit(self) -> Size {
        let mut limit = Size::default();
        for (key, value) in self.0 {
            let (family, subkeys) = key.split_once(':').unwrap_or((key, ""));
            let binds = || {
                subkeys.split(':').all(|subkey| {
                    MODES.contains(&subkey)
                        || DIRECTIONS.contains(&subkey)
                        || ["", "physical"].contains(&subkey)
                })
            };
            let lowest = |parse: fn(&str) -> Option<f64>| value.split(';').filter_map(parse).reduce(f64::min);
            limit = limit.least(match family {
                "maxweight" | "maxweightrating" if binds() => Size { weight: lowest(units::tonnes), ..limit },
                "maxheight" if binds() => Size { height: lowest(units::metres), ..limit },
                "maxwidth" if binds() => Size { width: lowest(units::metres), ..limit },
                _ => continue,
            });
        }
        limit
    }
}

/// In km/h: the lowest, if there are several. Zones such as `DE:urban` set none, unless they spell it out.
fn speed_limit(value: &str) -> Option<f64> {
    const WALKING: f64 = 7.0;
    let one = |value: &str| match value.trim().rsplit(':').next()? {
        "walk" | "living_street" => Some(WALKING),
        "none" | "motorway" => Some(f64::INFINITY),
        limit => units::speed(limit.trim_start_matches("zone"), 1.0),
    };
    value.split([';', '|']).filter_map(one).reduce(f64::min)
}
