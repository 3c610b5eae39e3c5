//! The habits of the programs that write street tables: OSMnx and pgRouting.

use super::super::{Import, finite};
use super::Row;
use super::roles::{Role, position};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Plain,
    /// Lengths in metres, times in seconds, and a row for each direction of a two-way street.
    Osmnx,
    /// A cost for each direction, in these columns. A negative one forbids its direction.
    PgRouting([usize; 2]),
}

impl Dialect {
    pub fn of(headings: &[String]) -> Self {
        let column = |name: &str| position(headings, name);
        let has = |name: &&str| column(name).is_some();
        match (column("cost"), column("reverse_cost")) {
            (Some(cost), Some(reverse_cost)) => Self::PgRouting([cost, reverse_cost]),
            _ if ["u", "v"].iter().all(has) && ["osmid", "reversed"].iter().any(has) => Self::Osmnx,
            _ => Self::Plain,
        }
    }

    /// The user's options, with the columns that this dialect implies where the user has named none.
    pub fn options(self, headings: &[String], import: &Import) -> Import {
        let has = |name: &str| position(headings, name).is_some();
        // An empty name turns a role off.
        let implied: &[(Role, &str)] = match self {
            Self::Plain => &[],
            // `service` is OpenStreetMap's kind of service road.
            Self::Osmnx => &[(Role::From, "u"), (Role::To, "v"), (Role::Id, "osmid"), (Role::Service, "")],
            // osm2pgrouting's `cost` and `length` are in degrees, and its `priority` is a factor on costs.
            Self::PgRouting(_) if has("cost_s") => &[
                (Role::Time, "cost_s"),
                (Role::ReverseTime, "reverse_cost_s"),
                (Role::Length, "length_m"),
                (Role::Id, "gid"),
                (Role::Class, ""),
                (Role::OneWay, ""),
            ],
            Self::PgRouting(_) if Role::Time.find(headings, import) != position(headings, "cost") => {
                &[(Role::ReverseTime, "")]
            }
            Self::PgRouting(_) => &[],
        };
        let mut import = import.clone();
        for &(role, name) in implied.iter().filter(|(_, name)| name.is_empty() || has(name)) {
            import.fields.entry(role).or_insert_with(|| name.to_owned());
        }
        import
    }

    /// Whether a column of times with this heading is known to hold seconds.
    pub fn is_in_seconds(self, heading: &str) -> bool {
        match self {
            Self::Plain => false,
            Self::Osmnx => heading.eq_ignore_ascii_case("travel_time"),
            Self::PgRouting(_) => heading.eq_ignore_ascii_case("cost_s"),
        }
    }

    /// Whether the costs let a row be driven forward, and backward.
    pub fn allowed(self, row: Row) -> [bool; 2] {
        let Self::PgRouting(columns) = self else { return [true; 2] };
        let cost = |column| finite(&row.get(column)?.replace(',', "."));
        columns.map(|column| cost(column).is_none_or(|cost| cost >= 0.0))
    }
}

/// Pairs the two rows that OSMnx writes for a two-way street.
#[derive(Default)]
pub struct Twins {
    /// By ends and length in decimetres: how many rows still wait for their twin.
    waiting: HashMap<([Box<str>; 2], i64), usize>,
    pub paired: usize,
}

impl Twins {
    /// Whether an earlier row was this one backwards.
    pub fn is_second(&mut self, [from, to]: [&str; 2], metres: f64) -> bool {
        let length = (metres * 10.0).round() as i64;
        // Sums taken in the opposite order may round the other way.
        for near in [length, length.saturating_sub(1), length.saturating_add(1)] {
            if let Some(count @ 1..) = self.waiting.get_mut(&([to.into(), from.into()], near)) {
                *count -= 1;
                self.paired += 1;
                return true;
            }
        }
        *self.waiting.entry(([from.into(), to.into()], length)).or_default() += 1;
        false
    }
}
