//! Streets from the rows of a table or the features of a layer.

mod dialect;
mod fields;
mod hints;
mod roles;
mod tagged;

pub use dialect::Dialect;
pub use fields::{Fields, is_null, list};
pub use roles::{Role, fold, is_in_minutes, position, split_unit};
pub use tagged::Tagged;

use super::classes::{Classes, canonical};
use super::copies::Lanes;
use super::notes::Tally;
use super::osm::{Roads, Tags};
use super::street::{Direction, Street, yes_or_no};
use super::{Import, Notes, finite, not_a, quoted, units};
use crate::{Error, Result};
use dialect::Twins;
use hints::DirectionHints;

/// The cells of one street that are not blank, each with its column.
#[derive(Clone, Copy)]
pub struct Row<'t>(pub &'t [(usize, &'t str)]);

impl<'t> Row<'t> {
    pub fn cells(self) -> impl Iterator<Item = (usize, &'t str)> {
        self.0.iter().copied()
    }

    pub fn get(self, column: usize) -> Option<&'t str> {
        self.cells().find(|&(at, _)| at == column).map(|(_, text)| text)
    }
}

/// Reads streets from rows, and keeps count of what the user should know.
pub struct Records<'a> {
    pub fields: &'a Fields,
    import: &'a Import,
    dialect: Dialect,
    classes: Classes,
    /// If the rows hold OpenStreetMap's tags.
    osm: Option<(&'a Tagged, Roads<'a>)>,
    /// For a street that states none; absent if its tags decide.
    direction: Option<Direction>,
    /// In km/h: the unit of a speed limit that names none.
    speed_unit: Option<f64>,
    twins: Twins,
    hints: DirectionHints,
    unread_speeds: Tally,
    forbidden: Tally,
}

impl<'a> Records<'a> {
    /// `usual` is the direction of streets if neither the file nor the user states one.
    pub fn new(
        fields: &'a Fields,
        tagged: Option<&'a Tagged>,
        usual: Direction,
        import: &'a Import,
        notes: &mut Notes,
    ) -> Result<Self> {
        let dialect = Dialect::of(&fields.headings);
        if !fields.has(Role::Class) && tagged.is_none() {
            if import.class_map.iter().any(|(value, _)| value != "*") {
                return Err(Error::input("--class-map needs --class-field, to say where the values are"));
            }
            if import.class_map.is_empty() {
                let which = if fields.has(Role::Required) { "required street" } else { "street" };
                notes.push(format!("every {which} is in class 1; name the priority with --class-field"));
            }
        }
        let has_costs = matches!(dialect, Dialect::PgRouting(_));
        let direction = match import.direction {
            Some(direction) => Some(direction),
            None if fields.has(Role::TwoWay) && !fields.has(Role::OneWay) => Some(Direction::Forward),
            None if tagged.is_some() && (fields.has(Role::OneWay) || usual == Direction::Both) => None,
            None if fields.has(Role::OneWay) || has_costs => Some(Direction::Both),
            None => {
                let kind = if usual == Direction::Both { "two-way" } else { "one-way" };
                notes.push(format!(
                    "every street is {kind}; set --oneway-field or --direction to change that"
                ));
                Some(usual)
            }
        };
        let roads = |tagged: &'a Tagged| {
            let key = |role| fields.column(role).map(|column| tagged.key(column));
            Roads::new(key(Role::Class), key(Role::Name), import).map(|roads| (tagged, roads))
        };
        let heading_unit = units::split_speed_unit(&fold(fields.heading(Role::Speed))).map(|(_, unit)| unit);
        if import.speed_unit.is_some() && !fields.has(Role::Speed) {
            notes.warn("--speed-unit is for speed limits; name their field with --columns speed=NAME".into());
        }
        Ok(Self {
            fields,
            import,
            dialect,
            classes: Classes::new(&import.class_map)?,
            osm: tagged.map(roads).transpose()?,
            direction,
            speed_unit: import.speed_unit.or(heading_unit),
            twins: Twins::default(),
            hints: DirectionHints::new(fields, !has_costs && tagged.is_none()),
            unread_speeds: Tally::default(),
            forbidden: Tally::default(),
        })
    }

    /// Whether the data is OpenStreetMap's, whose licence asks for credit.
    pub fn is_from_osm(&self) -> bool {
        self.osm.is_some() || self.dialect == Dialect::Osmnx
    }

    /// The street in a row, unless no vehicle may use it. Notes call it `label`.
    pub fn street(&mut self, label: &str, row: Row) -> Result<Option<Street>> {
        self.hints.see(row);
        let fields = self.fields;
        let mut street = match &mut self.osm {
            Some((tagged, roads)) => {
                let way = roads.read(Tags(&tagged.tags(row)))?;
                let Some(street) = roads.admit(label, way)? else { return Ok(None) };
                street
            }
            None => Street {
                name: fields.value(Role::Name, row).map(str::to_owned),
                class: self.class(row)?,
                ..Street::default()
            },
        };
        street.id = fields.value(Role::Id, row).map(str::to_owned);
        match self.flag(Role::Required, row)? {
            Some(false) => street.class = 0,
            Some(true) if street.class == 0 && self.import.class_map.is_empty() => {
                return Err(Error::input("the street is marked as required, but has no class"));
            }
            _ => {}
        }
        let Some(direction) = self.direction(row, street.direction)?.within(self.dialect.allowed(row)) else {
            self.forbidden.add(label);
            return Ok(None);
        };
        street.direction = direction;
        if self.overrides_tags(Role::Speed, "maxspeed") || self.speed_unit.is_some() {
            street.speed_limits = [self.speed_limit(label, row); 2];
        }
        if self.overrides_tags(Role::Lanes, "lanes") {
            street.lanes = Lanes { total: fields.parse(Role::Lanes, row, Lanes::count)?, ..Lanes::default() };
        }
        street.served_by = fields.given(Role::ServedBy, row).map(names);
        street.closed_to = fields.given(Role::ClosedTo, row).map(names).unwrap_or_default();
        street.window =
            [fields.parse(Role::Earliest, row, moment)?, fields.parse(Role::Latest, row, moment)?];
        Ok(Some(street))
    }

    /// Whether OSMnx has listed this street already, from its other end.
    pub fn is_twin(&mut self, street: &Street, row: Row, metres: impl FnOnce() -> f64) -> bool {
        let [from, to] = [Role::From, Role::To].map(|end| self.fields.value(end, row));
        let ends =
            from.zip(to).filter(|_| self.dialect == Dialect::Osmnx && street.direction == Direction::Both);
        ends.is_some_and(|ends| self.twins.is_second(ends.into(), metres()))
    }

    /// Whether a role is read from its own column, and not as the tag `key` with the other tags.
    fn overrides_tags(&self, role: Role, key: &str) -> bool {
        let column = self.fields.column(role);
        self.osm.as_ref().is_none_or(|(tagged, _)| column.is_some_and(|column| tagged.key(column) != key))
    }

    fn flag(&self, role: Role, row: Row) -> Result<Option<bool>> {
        self.fields.parse(role, row, |text| yes_or_no(text).ok_or_else(|| not_a("yes or no", text)))
    }

    fn class(&mut self, row: Row) -> Result<u32> {
        if !self.fields.has(Role::Class) {
            let is_required =
                !self.fields.has(Role::Required) || self.flag(Role::Required, row)? == Some(true);
            let class = if self.import.class_map.is_empty() { 1 } else { self.classes.of("")? };
            return Ok(if is_required { class } else { 0 });
        }
        let priority =
            self.fields.value(Role::Class, row).filter(|text| !is_null(text) || self.classes.maps(text));
        self.classes.of(priority.unwrap_or("")).map_err(self.fields.blame(Role::Class))
    }

    /// `tagged` is the direction that OpenStreetMap's tags give.
    fn direction(&self, row: Row, tagged: Direction) -> Result<Direction> {
        let one_way = if self.overrides_tags(Role::OneWay, "oneway") || !self.import.oneway_map.is_empty() {
            self.fields.parse(Role::OneWay, row, |text| oneway(text, self.import))?
        } else {
            self.fields.given(Role::OneWay, row).map(|_| tagged)
        };
        Ok(match (one_way, self.flag(Role::TwoWay, row)?) {
            (Some(direction), Some(two_way)) if two_way != (direction == Direction::Both) => {
                return Err(Error::input("the street's one-way and two-way fields disagree"));
            }
            (Some(direction), _) => direction,
            (None, Some(true)) => Direction::Both,
            (None, Some(false)) => Direction::Forward,
            (None, None) if tagged != Direction::Both => tagged,
            (None, None) => self.direction.unwrap_or(tagged),
        })
    }

    fn speed_limit(&mut self, label: &str, row: Row) -> Option<f64> {
        let text = self.fields.given(Role::Speed, row)?;
        let limit = units::speed(&text.replace(',', "."), self.speed_unit.unwrap_or(1.0));
        if limit.is_none() {
            self.unread_speeds.add(label);
        }
        limit
    }

    pub fn report(self, notes: &mut Notes) -> Result<()> {
        self.hints.report(self.fields, notes);
        notes.extend(self.forbidden.note("streets left out, as their costs forbid every direction"));
        notes.extend(self.unread_speeds.note("speed limits that are no speed above 0, and are ignored"));
        if self.twins.paired > 0 {
            let count = self.twins.paired;
            notes.push(format!("two-way streets that OSMnx lists twice, and that are read once: {count}"));
        }
        let is_cost = |column| matches!(self.dialect, Dialect::PgRouting(costs) if costs.contains(&column));
        let is_tag = |column| self.osm.as_ref().is_some_and(|(tagged, _)| tagged.reads(column));
        self.fields.report(|column| is_cost(column) || is_tag(column), notes);
        match self.osm {
            Some((_, roads)) => roads.report(notes),
            None => self.classes.report(notes),
        }
    }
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

/// The kinds or ids of vehicles in a cell.
fn names(list: &str) -> Vec<String> {
    let names = list.split([';', ',', '|']).map(|name| name.trim_matches([' ', '[', ']', '"', '\'']));
    names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// One end of a window: a number, or hours and minutes.
fn moment(text: &str) -> Result<f64> {
    units::moment(text)
        .or_else(|| finite(&text.replace(',', ".")))
        .ok_or_else(|| not_a("a time, such as 90 or 1:30", text))
}
