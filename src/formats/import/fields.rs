//! Which column of a table, or property of a feature, holds what.

use super::{Import, Notes, Source, quoted, some_of, units};
use crate::{Error, Result};
use std::{collections::BTreeMap, str::FromStr};

/// What a column or property can mean.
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
}

/// Each role's name in `--columns`, and the headings that stand for it, the likeliest first.
const ROLES: [(Role, &str, &[&str]); 15] = [
    (Role::From, "from", &["from", "fromnode", "tail", "source", "startnode", "start", "u", "node1"]),
    (Role::To, "to", &["to", "tonode", "head", "target", "endnode", "end", "v", "node2"]),
    (Role::Time, "time", &["time", "traveltime", "minutes", "cost"]),
    (Role::Length, "length", &["length", "distance", "km", "miles", "metres", "meters"]),
    (Role::Class, "class", &["priority", "class"]),
    (Role::Required, "required", &["required"]),
    (Role::Service, "service", &["service", "servicetime"]),
    (Role::Demand, "demand", &["demand"]),
    (Role::OneWay, "oneway", &["oneway"]),
    (Role::TwoWay, "two_way", &["twoway"]),
    (Role::ReverseTime, "reverse_time", &["reversetime"]),
    (Role::ReverseService, "reverse_service", &["reverseservice"]),
    // A bare `speed` could be in km/h or mph, so the user must ask for it.
    (Role::Speed, "speed", &["maxspeed"]),
    (
        Role::Name,
        "name",
        &["name", "street", "streetname", "stname", "roadname", "rdname", "fullname", "trail"],
    ),
    (Role::Id, "id", &["id"]),
];

impl Role {
    /// The roles that a kind of file heeds.
    pub fn of(source: Source) -> Vec<Self> {
        match source {
            Source::Table => ROLES.map(|(role, ..)| role).into(),
            Source::GeoJson => {
                vec![
                    Self::Class,
                    Self::Required,
                    Self::OneWay,
                    Self::TwoWay,
                    Self::Speed,
                    Self::Name,
                    Self::Id,
                ]
            }
            Source::Osm => vec![Self::Class, Self::Name],
            Source::Instance | Source::Literature => Vec::new(),
        }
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
        let Some(chosen) = import.fields.get(&self) else {
            let taken = |heading: &String| import.fields.values().any(|name| fold(name) == fold(heading));
            let stems: Vec<_> =
                headings.iter().map(|heading| (!taken(heading)).then(|| stem(heading))).collect();
            let position = |alias: &&str| stems.iter().position(|stem| stem.as_deref() == Some(alias));
            return ROLES[self as usize].2.iter().find_map(position);
        };
        // An empty name turns the role off.
        let folded = Some(fold(chosen)).filter(|name| !name.is_empty());
        let exact = headings.iter().position(|heading| heading == chosen && !chosen.is_empty());
        exact.or_else(|| headings.iter().position(|heading| Some(fold(heading)) == folded))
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

/// A folded heading without a unit that we can honour: `Length (km)` and `time_min` give `length` and `time`.
fn stem(heading: &str) -> String {
    let (rest, unit) = split_unit(heading);
    let is_unit = units::metres_in(unit).is_some() || ["min", "minutes"].contains(&fold(unit).as_str());
    fold(if is_unit && !rest.is_empty() { rest } else { heading })
}

/// The roles that a file's headings have.
pub struct Fields {
    headings: Vec<String>,
    columns: BTreeMap<Role, usize>,
}

impl Fields {
    pub fn new(headings: Vec<String>, source: Source, import: &Import, notes: &mut Notes) -> Result<Self> {
        let noun = if source == Source::Table { "column" } else { "property" };
        let mut columns = BTreeMap::new();
        for role in Role::of(source) {
            if let Some(column) = role.find(&headings, import) {
                let name = &headings[column];
                if source == Source::Table
                    && headings[column + 1..].iter().any(|other| fold(other) == fold(name))
                {
                    return Err(Error::input(format!("two columns are headed {}", quoted(name))));
                }
                columns.insert(role, column);
            } else if let Some(name) = import.fields.get(&role).filter(|name| !name.is_empty()) {
                let (flag, name, known) = (role.flag(), quoted(name), list(&headings));
                return Err(Error::input(format!(
                    "{flag}: there is no {noun} {name}. The file has: {known}"
                )));
            }
        }
        let unused =
            |(column, name): &(usize, &String)| !name.is_empty() && !columns.values().any(|at| at == column);
        let ignored = list(headings.iter().enumerate().filter(unused).map(|(_, name)| name));
        let used = columns
            .iter()
            .map(|(role, &column)| format!("{} as `{}`", quoted(&headings[column]), role.name()));
        notes.extend((!columns.is_empty()).then(|| format!("read {}", some_of(used, ROLES.len()))));
        notes.extend((!ignored.is_empty()).then(|| format!("ignored {ignored}")));
        Ok(Self { headings, columns })
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.get(&role).copied()
    }

    pub fn has(&self, role: Role) -> bool {
        self.columns.contains_key(&role)
    }

    pub fn heading(&self, role: Role) -> &str {
        self.column(role).map_or(role.name(), |column| &self.headings[column])
    }

    /// Puts a role's heading in front of an error's message.
    pub fn blame(&self, role: Role) -> impl Fn(Error) -> Error {
        move |error| error.at(quoted(self.heading(role)))
    }
}

pub fn list<'a>(headings: impl IntoIterator<Item = &'a String>) -> String {
    some_of(headings.into_iter().map(|heading| quoted(heading)), 20)
}
