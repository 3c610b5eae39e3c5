//! The import options, and their one parser.

use super::layer::System;
use super::records::Role;
use super::rules::RuleOptions;
use super::sizes::Size;
use super::street::{Direction, yes_or_no};
use super::{Draft, Source, finite, not_a, quoted, units};
use crate::{Error, NodeId, Result};
use encoding_rs::Encoding;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// How to turn a file into an instance: a GIS layer, OpenStreetMap data, a CSV table, a benchmark of the
/// literature, or an instance file whose fleet should change.
///
/// The common options have methods, and [`set`](Self::set) takes every option by name.
///
/// ```
/// let table = "from,to,time,priority\nyard,mill,2,high\nmill,yard,3,low\n";
/// let mut import = hdcarp::Import::new().class_map([("high", 1), ("low", 2)]).depot("yard").vehicles(2);
/// import.set("direction", "both")?;
/// let imported = import.read(table.as_bytes())?;
/// assert_eq!(imported.instance.classes(), 2);
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Import {
    pub(super) fields: BTreeMap<Role, String>,
    pub(super) class_map: Vec<(String, u32)>,
    pub(super) oneway_map: Vec<(String, Direction)>,
    pub(super) direction: Option<Direction>,
    /// A node's id or, if no node has that id, `X,Y`.
    pub(super) depot: Option<String>,
    pub(super) vehicles: Option<usize>,
    pub(super) capacity: Option<f64>,
    pub(super) speed: Option<f64>,
    pub(super) service_speed: Option<f64>,
    pub(super) demand_per_km: Option<f64>,
    pub(super) snap: Option<f64>,
    /// In metres.
    pub(super) length_unit: Option<f64>,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) decimal: Option<char>,
    pub(super) nodes: Option<PathBuf>,
    pub(super) crs: Option<System>,
    pub(super) layer: Option<String>,
    /// In km/h.
    pub(super) speed_unit: Option<f64>,
    /// Of every vehicle.
    pub(super) size: Size,
    pub(super) ends_only: bool,
    pub(super) lanes: bool,
    pub(super) as_published: bool,
    pub(super) ignore_turn_restrictions: bool,
    pub(super) ignore_access: bool,
    pub(super) both_directions: bool,
    pub(super) skip_unreachable: bool,
    pub(super) keep_stranded: bool,
    pub(super) count_return: bool,
    pub(super) rules: RuleOptions,
}

impl Import {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the property, column or tag that holds a street's priority.
    #[must_use]
    pub fn class_field(mut self, name: impl Into<String>) -> Self {
        self.fields.insert(Role::Class, name.into());
        self
    }

    /// Gives a class to each of these priorities. Streets with any other are not required.
    #[must_use]
    pub fn class_map(self, classes: impl IntoIterator<Item = (impl Into<String>, u32)>) -> Self {
        Self { class_map: classes.into_iter().map(|(value, class)| (value.into(), class)).collect(), ..self }
    }

    /// Puts the depot at a node.
    #[must_use]
    pub fn depot(self, node: impl Into<NodeId>) -> Self {
        Self { depot: Some(node.into().to_string()), ..self }
    }

    /// Puts the depot at the junction nearest to a point: longitude and latitude, or the file's own coordinates.
    #[must_use]
    pub fn depot_near(self, x: f64, y: f64) -> Self {
        self.depot(format!("{x:?},{y:?}"))
    }

    /// Replaces the file's fleet, if it has one, by `count` vehicles at the depot.
    #[must_use]
    pub fn vehicles(self, count: usize) -> Self {
        Self { vehicles: Some(count), ..self }
    }

    /// Sets the capacity of vehicles that state none.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// Serves each required two-way street once in each direction, rather than once in either.
    #[must_use]
    pub fn both_directions(self, both_directions: bool) -> Self {
        Self { both_directions, ..self }
    }

    /// Leaves out the required streets that no vehicle can reach and leave, which otherwise are an error.
    #[must_use]
    pub fn skip_unreachable(self, skip_unreachable: bool) -> Self {
        Self { skip_unreachable, ..self }
    }

    /// Makes the last class complete only once the vehicles are back, even if the file does not say so.
    #[must_use]
    pub fn count_return(self, count_return: bool) -> Self {
        Self { count_return, ..self }
    }

    /// Sets an option as the command's flag of that name does, such as `set("class-map", "A=1,B=2")`.
    /// `_` may stand for `-`, and a switch takes `true` or `false`.
    ///
    /// | options | |
    /// |---|---|
    /// | the fleet | `depot`, `vehicles`, `capacity`, `count-return`, `weight`, `height`, `width` |
    /// | the work | `class-field`, `class-map`, `both-directions`, `lanes`, `skip-unreachable`, `demand-per-km` |
    /// | the rules | `objective`, `fewest-vehicles`, `fleet`, `shift`, `deadline`, `slack`, `u-turns`, `u-turn-time`, `left-turn-time`, `right-turn-time`, `refill` (each call adds a site), `refill-time`, `refill-last`, `as-published` |
    /// | the streets | `name-field`, `oneway-field`, `oneway-map`, `direction`, `speed`, `service-speed`, `snap`, `ends-only`, `ignore-access`, `ignore-turn-restrictions` |
    /// | the file | `columns`, `nodes`, `layer`, `crs`, `length-unit`, `speed-unit`, `encoding`, `decimal` |
    ///
    /// `keep-stranded`, which `hdcarp convert` sets, returns a GIS layer's instance even if one-way streets cut
    /// some of its tasks off, so that their directions can be mended.
    ///
    /// # Errors
    /// `InvalidInput` for an unknown name or a malformed value. The options are then as they were.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let name = name.trim_start_matches('-').replace('_', "-");
        self.parse(&name, value).map_err(|error| error.at(format!("--{}", name.escape_debug())))
    }

    fn parse(&mut self, name: &str, value: &str) -> Result<()> {
        let switch = || yes_or_no(value.trim()).ok_or_else(|| not_a("true or false", value));
        let amount =
            || finite(value).filter(|&n| n >= 0.0).ok_or_else(|| not_a("a number, 0 or more", value));
        let speed = || {
            let speed = finite(value).filter(|&n| n > 0.0).or_else(|| units::speed(value, 1.0));
            speed.ok_or_else(|| not_a("a speed above 0, in km/h", value))
        };
        let metres = || units::metres(value).ok_or_else(|| not_a("a size above 0, in metres", value));
        match name {
            "class-field" => self.fields.extend([(Role::Class, value.to_owned())]),
            "name-field" => self.fields.extend([(Role::Name, value.to_owned())]),
            "oneway-field" => self.fields.extend([(Role::OneWay, value.to_owned())]),
            "columns" => {
                let columns = pairs(value, "ROLE=NAME", |role, name| Ok((role.parse()?, name.to_owned())))?;
                self.fields.extend(columns);
            }
            "class-map" => {
                let class = |text: &str| text.parse().map_err(|_| not_a("a class: 0, 1, 2 and so on", text));
                self.class_map = pairs(value, "VALUE=CLASS", |value, to| Ok((value.to_owned(), class(to)?)))?;
            }
            "oneway-map" => {
                self.oneway_map =
                    pairs(value, "VALUE=DIRECTION", |value, to| Ok((value.to_owned(), to.parse()?)))?;
            }
            "direction" => self.direction = Some(value.parse()?),
            "depot" => self.depot = Some(value.to_owned()),
            "vehicles" => {
                let count = value.trim().parse().ok().filter(|&count| count > 0);
                self.vehicles = Some(count.ok_or_else(|| not_a("a whole number, 1 or more", value))?);
            }
            "capacity" => self.capacity = Some(amount()?),
            "speed" => self.speed = Some(speed()?),
            "service-speed" => self.service_speed = Some(speed()?),
            "demand-per-km" => self.demand_per_km = Some(amount()?),
            "snap" => self.snap = Some(amount()?),
            "length-unit" => {
                self.length_unit =
                    Some(units::metres_in(value).ok_or_else(|| not_a("m, km, ft or mi", value))?);
            }
            "encoding" => {
                let encoding = Encoding::for_label_no_replacement(value.as_bytes());
                self.encoding =
                    Some(encoding.ok_or_else(|| not_a("an encoding, such as windows-1250", value))?);
            }
            "decimal" => {
                self.decimal = Some(match value {
                    "point" | "." => '.',
                    "comma" | "," => ',',
                    _ => return Err(not_a("point or comma", value)),
                });
            }
            "nodes" => self.nodes = Some(value.into()),
            "layer" => self.layer = Some(value.to_owned()),
            "crs" => match System::named(value) {
                System::Unknown(_) => {
                    return Err(not_a("a coordinate system that hdcarp knows, such as EPSG:2223", value));
                }
                system => self.crs = Some(system),
            },
            "speed-unit" => {
                self.speed_unit = Some(units::speed_unit(value).ok_or_else(|| not_a("kmh or mph", value))?)
            }
            "weight" => {
                self.size.weight =
                    Some(units::tonnes(value).ok_or_else(|| not_a("a weight above 0, in tonnes", value))?);
            }
            "height" => self.size.height = Some(metres()?),
            "width" => self.size.width = Some(metres()?),
            "ends-only" => self.ends_only = switch()?,
            "lanes" => self.lanes = switch()?,
            "as-published" => self.as_published = switch()?,
            "ignore-turn-restrictions" => self.ignore_turn_restrictions = switch()?,
            "ignore-access" => self.ignore_access = switch()?,
            "both-directions" => self.both_directions = switch()?,
            "skip-unreachable" => self.skip_unreachable = switch()?,
            "keep-stranded" => self.keep_stranded = switch()?,
            "count-return" => self.count_return = switch()?,
            _ if self.rules.set(name, value)? => {}
            _ => return Err(Error::input("there is no such import option")),
        }
        Ok(())
    }

    /// The flags that are set, but that mean nothing to this kind of file.
    pub(super) fn without_effect(&self, draft: &Draft) -> impl Iterator<Item = String> {
        let (source, streets) = (draft.source, draft.source.has_streets());
        let records = matches!(source, Source::Table | Source::Layer);
        let has_tags = streets && draft.builder.credit.is_some();
        let flags = [
            ("--class-map", !self.class_map.is_empty(), streets),
            ("--speed", self.speed.is_some(), streets),
            ("--service-speed", self.service_speed.is_some(), streets),
            ("--demand-per-km", self.demand_per_km.is_some(), streets),
            ("--oneway-map", !self.oneway_map.is_empty(), records),
            ("--direction", self.direction.is_some(), records),
            ("--length-unit", self.length_unit.is_some(), records),
            ("--snap", self.snap.is_some(), source == Source::Layer),
            ("--ends-only", self.ends_only, source == Source::Layer),
            ("--speed-unit", self.speed_unit.is_some(), records),
            ("--crs", self.crs.is_some(), source != Source::Osm),
            ("--lanes", self.lanes, streets),
            ("--weight, --height or --width", self.size != Size::default(), streets),
            ("--as-published", self.as_published, source == Source::Literature),
            ("--ignore-access", self.ignore_access, has_tags),
            ("--ignore-turn-restrictions", self.ignore_turn_restrictions, source == Source::Osm),
            ("--decimal", self.decimal.is_some(), source == Source::Table),
            ("--nodes", self.nodes.is_some(), source == Source::Table),
        ];
        let fields = self.fields.keys().filter(move |&&role| !Role::of(source).any(|heeded| heeded == role));
        let flags = flags.into_iter().filter(|&(_, set, heeded)| set && !heeded);
        flags.map(|(flag, ..)| flag.to_owned()).chain(fields.map(|role| role.flag()))
    }
}

/// Parses `LEFT=RIGHT,...`.
pub(super) fn pairs<T>(list: &str, form: &str, parse: impl Fn(&str, &str) -> Result<T>) -> Result<Vec<T>> {
    let pair = |pair: &str| match pair.rsplit_once('=') {
        Some((left, right)) => parse(left.trim(), right.trim()),
        None => Err(Error::input(format!("{} is not of the form {form}", quoted(pair)))),
    };
    list.split(',').map(pair).collect()
}
