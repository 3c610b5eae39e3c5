//! What a column or property can mean, and the headings that say so.

use super::super::{Import, Source, quoted, units};
use crate::{Error, Result};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    From,
    To,
    Time,
    Length,
    Class,
    Required,
    Service,
    Demand,
    OneWay,
    TwoWay,
    ReverseTime,
    ReverseService,
    Speed,
    Name,
    Id,
    Lanes,
    ServedBy,
    ClosedTo,
    Earliest,
    Latest,
    Geometry,
    FromLevel,
    ToLevel,
    Layer,
    Bridge,
    Tunnel,
}

/// Each role's name in `--columns`, and the folded headings that stand for it, the likeliest first.
const ROLES: [(Role, &str, &str); 26] = [
    (Role::From, "from", "from fromnode tail source startnode start u node1"),
    (Role::To, "to", "to tonode head target endnode end v node2"),
    (Role::Time, "time", "time traveltime minutes cost"),
    (Role::Length, "length", "length distance km miles metres meters"),
    (Role::Class, "class", "priority class"),
    (Role::Required, "required", "required"),
    (Role::Service, "service", "service servicetime"),
    (Role::Demand, "demand", "demand"),
    (Role::OneWay, "oneway", "oneway"),
    (Role::TwoWay, "two_way", "twoway"),
    (Role::ReverseTime, "reverse_time", "reversetime reversecost"),
    (Role::ReverseService, "reverse_service", "reverseservice"),
    // The others count only with a unit, as in `speed_mph`.
    (Role::Speed, "speed", "maxspeed speedlimit postedspeed speed limit"),
    (Role::Name, "name", "name street streetname stname roadname rdname fullname trail"),
    (Role::Id, "id", "id"),
    (Role::Lanes, "lanes", "lanes numlanes nlanes nolanes lanecount numberoflanes totallanes throughlanes"),
    (Role::ServedBy, "served_by", "servedby"),
    (Role::ClosedTo, "closed_to", "closedto"),
    (Role::Earliest, "earliest", "earliest"),
    (Role::Latest, "latest", "latest"),
    (Role::Geometry, "geometry", "wkt geometry geom thegeom shape geomwkt wktgeom geometrywkt wktgeometry"),
    (
        Role::FromLevel,
        "from_level",
        "fromlevel flevel fzlev fzlevel fromzlev fromzlevel zlevf felev fromelev fromelevation elevfrom \
         levelfrom startlevel nodelevelf refzlevel startgradeseparation",
    ),
    (
        Role::ToLevel,
        "to_level",
        "tolevel tlevel tzlev tzlevel tozlev tozlevel zlevt telev toelev toelevation elevto \
         levelto endlevel nodelevelt nrefzlevel endgradeseparation",
    ),
    (Role::Layer, "layer", "layer zlevel zlev"),
    (Role::Bridge, "bridge", "bridge isbridge"),
    (Role::Tunnel, "tunnel", "tunnel istunnel"),
];

impl Role {
    /// The roles that a kind of file heeds.
    pub fn of(source: Source) -> impl Iterator<Item = Self> {
        ROLES.into_iter().map(|(role, ..)| role).filter(move |&role| match source {
            Source::Table => role <= Self::Geometry,
            Source::Layer => !role.is_quantity(),
            Source::Osm => matches!(role, Self::Class | Self::Name),
            Source::Instance | Source::Literature => false,
        })
    }

    /// Whether it is one of the numbers that a table states, and that a map's lines give instead.
    pub fn is_quantity(self) -> bool {
        use Role::{Demand, Length, ReverseService, ReverseTime, Service, Time};
        matches!(self, Time | Length | Service | Demand | ReverseTime | ReverseService)
    }

    pub fn name(self) -> &'static str {
        ROLES[self as usize].1
    }

    /// The flag that names its column.
    pub fn flag(self) -> String {
        match self {
            Self::Class | Self::Name | Self::OneWay => format!("--{}-field", self.name()),
            _ => format!("--columns {}=NAME", self.name()),
        }
    }

    /// Which of the headings has this role: the one that the user named, or else the likeliest.
    pub fn find(self, headings: &[String], import: &Import) -> Option<usize> {
        match import.fields.get(&self) {
            Some(chosen) => position(headings, chosen),
            None => self.likeliest(headings, import),
        }
    }

    fn likeliest(self, headings: &[String], import: &Import) -> Option<usize> {
        let taken: Vec<String> = import.fields.values().map(|name| fold(name)).collect();
        let folded = headings.iter().map(|heading| fold(heading)).enumerate();
        let free = folded.filter(|(_, name)| !taken.contains(name));
        let free: Vec<_> = free.map(|(column, name)| (column, name, self.stem(&headings[column]))).collect();
        let exact = |alias: &str| free.iter().find(|(_, name, _)| name == alias);
        let with_unit = |alias: &str| free.iter().find(|(.., stem)| stem.as_deref() == Some(alias));
        let aliases = || ROLES[self as usize].2.split(' ');
        let found = match self {
            Self::Speed => exact("maxspeed").or_else(|| aliases().find_map(with_unit)),
            // A unit is expected here, so `length_m` is likelier than `distance`.
            _ if self.is_quantity() => aliases().find_map(|alias| exact(alias).or_else(|| with_unit(alias))),
            _ => aliases().find_map(exact).or_else(|| aliases().find_map(with_unit)),
        };
        found.map(|(column, ..)| *column)
    }

    /// A folded heading without its unit, if it has one: `Length (km)` and `time_min` give `length` and `time`.
    fn stem(self, heading: &str) -> Option<String> {
        if self == Self::Speed {
            return units::split_speed_unit(&fold(heading)).map(|(stem, _)| stem.to_owned());
        }
        let (rest, unit) = split_unit(heading);
        (units::metres_in(unit).is_some() || is_in_minutes(heading)).then(|| fold(rest))
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        ROLES.iter().find(|(_, name, _)| fold(name) == fold(text)).map(|&(role, ..)| role).ok_or_else(|| {
            let names = ROLES.map(|(_, name, _)| name).join(", ");
            Error::input(format!("{} is not one of the roles {names}", quoted(text)))
        })
    }
}

/// The column of this name, or else of one that folds alike. An empty name has none.
pub fn position(headings: &[String], name: &str) -> Option<usize> {
    let folded = Some(fold(name)).filter(|name| !name.is_empty());
    let exact = headings.iter().position(|heading| heading == name && !name.is_empty());
    exact.or_else(|| headings.iter().position(|heading| Some(fold(heading)) == folded))
}

/// A heading without its letter case, spaces and punctuation.
pub fn fold(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The last word of a heading, which may be a unit, and what precedes it.
pub fn split_unit(heading: &str) -> (&str, &str) {
    let is_gap = |c: char| !c.is_alphanumeric();
    let heading = heading.trim_end_matches(is_gap);
    heading.rsplit_once(is_gap).unwrap_or(("", heading))
}

pub fn is_in_minutes(heading: &str) -> bool {
    ["min", "minutes"].contains(&fold(split_unit(heading).1).as_str())
}
