//! Arcs from rows that name their two nodes.

use super::super::layer::Survey;
use super::super::notes::Tally;
use super::super::records::{Dialect, Fields, Records, Role, Row, Tagged, fold, is_in_minutes, split_unit};
use super::super::street::{Direction, Street, Streets};
use super::super::{Draft, Import, Notes, Source, not_a, osm, quoted, units};
use super::{Decimal, Sheet, node_id, nodes};
use crate::{Arc, Error, NodeId, Result};
use std::collections::{HashMap, HashSet};

/// `survey` has the rows' lines, if they have any.
pub fn read(sheet: &Sheet, survey: Option<&Survey>, import: &Import, notes: &mut Notes) -> Result<Draft> {
    let dialect = Dialect::of(&sheet.headings);
    let tagged = Tagged::find(&sheet.headings, |column, see| {
        // A fault in a row shows again when the streets are read.
        let _ = sheet.each_row(|cells| {
            cells.get(column).filter(|cell| !cell.is_empty()).into_iter().for_each(|cell| see(cell));
            Ok(())
        });
    });
    let mut options = dialect.options(&sheet.headings, import);
    if tagged.is_some() {
        // OpenStreetMap's `service` is the kind of a service road.
        options.fields.entry(Role::Service).or_default();
    }
    if let Some([from, to]) = survey.and_then(Survey::node_headings) {
        options.fields.extend([(Role::From, from.to_owned()), (Role::To, to.to_owned())]);
    }
    let fields = Fields::new(sheet.headings.clone(), Source::Table, &options)?;
    let quantities = Role::of(Source::Table).filter(|role| role.is_quantity());
    let numeric: Vec<usize> = quantities.filter_map(|role| fields.column(role)).collect();
    // Ends that are only numbered have no order.
    let usual =
        if fold(fields.heading(Role::From)) == "node1" { Direction::Both } else { Direction::Forward };
    let is_in_seconds = dialect.is_in_seconds(fields.heading(Role::Time));
    let mut table = Table {
        records: Records::new(&fields, tagged.as_ref(), usual, import, notes)?,
        decimal: Decimal::of(sheet, &numeric, import.decimal)?,
        metres_per_unit: 0.0,
        is_in_seconds,
        knows_minutes: is_in_seconds || is_in_minutes(fields.heading(Role::Time)),
        states_times: false,
        untimed: Tally::default(),
        streets: Streets::default(),
        positions: Vec::new(),
        rows: 0,
        dialect,
        sheet,
        survey,
        import,
    };
    table.metres_per_unit = table.length_unit(notes)?;
    sheet.each_row(|cells| table.add(cells))?;

    let mut draft = table.into_draft(notes)?;
    if let Some(path) = &import.nodes {
        draft.builder.nodes.clear();
        crate::formats::load(path, |bytes| nodes::read(bytes, &mut draft.builder, import, notes))?;
    }
    let states_directions = [Role::OneWay, Role::TwoWay].iter().any(|&role| fields.has(role))
        || import.direction.is_some()
        || dialect != Dialect::Plain;
    draft.advice = (usual == Direction::Forward && !states_directions)
        .then(|| "Each row was read as a one-way arc; for two-way streets, set --direction both.".to_owned());
    Ok(draft)
}

struct Table<'a> {
    sheet: &'a Sheet<'a>,
    survey: Option<&'a Survey>,
    import: &'a Import,
    dialect: Dialect,
    records: Records<'a>,
    decimal: Decimal,
    metres_per_unit: f64,
    is_in_seconds: bool,
    /// Whether the times that rows state are minutes, once they are read.
    knows_minutes: bool,
    states_times: bool,
    /// The rows that leave the column of times blank.
    untimed: Tally,
    streets: Streets,
    /// The ends of the rows' lines.
    positions: Vec<(NodeId, [f64; 2])>,
    rows: usize,
}

impl Table<'_> {
    fn length_unit(&self, notes: &mut Notes) -> Result<f64> {
        let (fields, import) = (self.records.fields, self.import);
        if !fields.has(Role::Length) {
            if !fields.has(Role::Time) {
                return Err(Error::input(
                    "no column has the streets' time or length; name one with --columns time=NAME or length=NAME",
                ));
            }
            if import.speed.or(import.service_speed).or(import.demand_per_km).is_some() {
                notes.push("speeds and demand per km have no effect, as the table has no lengths".into());
            }
            return Ok(0.0);
        }
        if fields.has(Role::Time) && import.speed.is_some() {
            notes.push("--speed has no effect on rows that state their time".into());
        }
        let heading = fields.heading(Role::Length);
        let stated = import.length_unit.or_else(|| units::metres_in(split_unit(heading).1));
        if let Some(unit) = stated.or((self.dialect == Dialect::Osmnx).then_some(1.0)) {
            return Ok(unit);
        }
        let (unit, why) = self.unit_of_lines()?.map_or(("km", ""), |unit| (unit, ", as its lines show"));
        notes.push(format!(
            "{} is taken to be in {unit}{why}; set --length-unit if it is not",
            quoted(heading)
        ));
        Ok(units::metres_in(unit).unwrap_or(1.0))
    }

    /// The unit in which the stated lengths come to about those of the lines.
    fn unit_of_lines(&self) -> Result<Option<&'static str>> {
        let (Some(survey), Some(column)) = (self.survey, self.records.fields.column(Role::Length)) else {
            return Ok(None);
        };
        let (mut rows, mut stated, mut drawn) = (0.., 0.0, 0.0);
        self.sheet.each_row(|cells| {
            let length = self.decimal.parse(cells.get(column).unwrap_or(&""), self.sheet).ok().flatten();
            if let Some((length, (_, metres))) = length.zip(rows.next().and_then(|row| survey.course(row))) {
                (stated, drawn) = (stated + length, drawn + metres);
            }
            Ok(())
        })?;
        let fits = |unit: &&str| {
            units::metres_in(unit).is_some_and(|unit| (0.8..1.25).contains(&(stated * unit / drawn)))
        };
        Ok(["m", "km", "ft", "mi"].into_iter().find(fits))
    }

    fn add(&mut self, cells: &[&str]) -> Result<()> {
        let filled: Vec<_> = cells.iter().copied().enumerate().filter(|(_, cell)| !cell.is_empty()).collect();
        let (row, fields) = (Row(&filled), self.records.fields);
        let course = self.survey.and_then(|survey| survey.course(self.rows));
        self.rows += 1;
        let label = format!("row {}", self.rows);
        let Some(street) = self.records.street(&label, row)? else { return Ok(()) };
        let [from, to] = [Role::From, Role::To]
            .map(|end| node_id(fields.value(end, row).unwrap_or("")).map_err(fields.blame(end)));
        let (ends, length) =
            ([from?, to?], self.number(Role::Length, row)?.map(|length| length * self.metres_per_unit));
        if self.records.is_twin(&street, row, || length.unwrap_or(0.0)) {
            return Ok(());
        }
        let mut arc = street.arc(ends, length.unwrap_or(0.0), self.import);
        arc.length = arc.length.filter(|_| length.is_some());
        if let Some((points, metres)) = course {
            self.positions
                .extend([(arc.from.clone(), points[0]), (arc.to.clone(), points[points.len() - 1])]);
            arc = Arc { geometry: points, length: arc.length.or(Some((metres * 1e3).round() / 1e3)), ..arc };
        }
        if !self.set_times(&mut arc, &street, length.is_some(), row)? && fields.has(Role::Time) {
            self.untimed.add(label);
        }
        arc.demand = self.number(Role::Demand, row)?.unwrap_or(if fields.has(Role::Demand) {
            0.0
        } else {
            arc.demand
        });
        self.streets.push(arc, &street)
    }

    /// Puts the times that a row states in place of those from its length, and says if its driving time is one.
    fn set_times(&mut self, arc: &mut Arc, street: &Street, has_length: bool, row: Row) -> Result<bool> {
        let time = |role| {
            self.number(role, row)
                .map(|time| time.map(|time| if self.is_in_seconds { time / 60.0 } else { time }))
        };
        let (mut ahead, mut back) = (time(Role::Time)?, time(Role::ReverseTime)?);
        if matches!(self.dialect, Dialect::PgRouting(_)) && street.direction != Direction::Both {
            (ahead, back) =
                (if street.direction == Direction::Backward { back.or(ahead) } else { ahead }, None);
        }
        match ahead {
            Some(time) if self.is_in_seconds && has_length => {
                (arc.time, arc.service) = (time, arc.service.map(|service| service.max(time)));
            }
            // The table's times may be in any unit, so minutes at the usual speed must not be mixed in.
            Some(time) => {
                let by_speed = has_length && self.import.service_speed.is_some();
                (arc.time, arc.service) = (time, arc.service.filter(|_| by_speed));
            }
            None if !has_length => return Err(Error::input("the row has neither a time nor a length")),
            None => {}
        }
        let (service, reverse_service) =
            (self.number(Role::Service, row)?, self.number(Role::ReverseService, row)?);
        let is_stated = ahead.or(back).or(service).or(reverse_service).is_some();
        if is_stated {
            (arc.service, arc.reverse_time, arc.reverse_service) =
                (service.or(arc.service), back, reverse_service);
        }
        self.states_times |= is_stated;
        Ok(ahead.is_some())
    }

    fn number(&self, role: Role, row: Row) -> Result<Option<f64>> {
        let is_cost = matches!((self.dialect, role), (Dialect::PgRouting(_), Role::Time | Role::ReverseTime));
        let parse = |cell: &str| match self.decimal.parse(cell, self.sheet)? {
            Some(number) if number < 0.0 && is_cost => Ok(None),
            Some(number) if number < 0.0 => Err(not_a("a number, 0 or more", cell)),
            number => Ok(number),
        };
        Ok(self.records.fields.parse(role, row, parse)?.flatten())
    }

    fn into_draft(mut self, notes: &mut Notes) -> Result<Draft> {
        let mut draft = self.streets.into_draft(Source::Table);
        let builder = &mut draft.builder;
        builder.minutes = self.knows_minutes || !self.states_times;
        builder.credit = self.records.is_from_osm().then(|| osm::CREDIT.to_owned());
        self.records.report(notes)?;
        let untimed = "rows without a time, which get minutes from their length though the other times may be in another unit";
        self.untimed.note(untimed).filter(|_| !builder.minutes).into_iter().for_each(|note| notes.warn(note));
        let alike = "nodes that differ only in letter case, and are not joined";
        alike_nodes(&builder.arcs).note(alike).into_iter().for_each(|note| notes.warn(note));
        if let Some(survey) = self.survey {
            let mut seen = HashSet::new();
            self.positions.retain(|(node, _)| seen.insert(node.clone()));
            builder.nodes = self.positions;
            survey.describe(builder);
        }
        Ok(draft)
    }
}

fn alike_nodes(arcs: &[Arc]) -> Tally {
    let (mut first_spelling, mut seen, mut tally) = (HashMap::new(), HashSet::new(), Tally::default());
    let nodes = arcs.iter().flat_map(|arc| [arc.from.as_str(), arc.to.as_str()]);
    for node in nodes.filter(|node| node.contains(char::is_alphabetic) && seen.insert(*node)) {
        let first = *first_spelling.entry(node.to_lowercase()).or_insert(node);
        if first != node {
            tally.add(format_args!("{} and {}", quoted(first), quoted(node)));
        }
    }
    tally
}
