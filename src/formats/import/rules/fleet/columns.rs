//! The columns of a fleet table, and their units.

use crate::formats::import::records::{fold, is_null, list, split_unit};
use crate::formats::import::table::{Decimal, Sheet};
use crate::formats::import::{Notes, not_a, quoted, units};
use crate::{Error, Result};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Id,
    Kind,
    Count,
    Depot,
    Start,
    End,
    Ends,
    Heading,
    Ready,
    Shift,
    Capacity,
    Used,
    DriveFactor,
    ServiceFactor,
    Weight,
    Height,
    Width,
}

/// Folded headings, the likeliest first.
const HEADINGS: [(Column, &[&str]); 17] = [
    (Column::Id, &["id", "vehicleid", "vehicle", "truckid", "truck", "lorry", "unit", "name", "driver"]),
    (Column::Kind, &["kind", "type", "vehicletype", "vehiclekind", "category"]),
    (Column::Count, &["count", "quantity"]),
    (Column::Depot, &["depot", "base", "yard", "garage"]),
    (Column::Start, &["start", "startnode", "from"]),
    (Column::End, &["end", "endnode", "to"]),
    (Column::Ends, &["ends"]),
    (Column::Heading, &["heading"]),
    (Column::Ready, &["ready", "readytime", "starttime"]),
    (Column::Shift, &["shift", "shiftlength"]),
    (Column::Capacity, &["capacity", "payload"]),
    (Column::Used, &["used"]),
    (Column::DriveFactor, &["drivefactor", "drivingfactor"]),
    (Column::ServiceFactor, &["servicefactor"]),
    (Column::Weight, &["weight", "grossweight", "mass"]),
    (Column::Height, &["height"]),
    (Column::Width, &["width"]),
];

impl Column {
    /// How many minutes, tonnes or metres one of this unit is, if the column can have it.
    fn scale(self, unit: &str) -> Option<f64> {
        match (self, fold(unit).as_str()) {
            (Self::Ready | Self::Shift, "min" | "mins" | "minutes") => Some(1.0),
            (Self::Ready | Self::Shift, "h" | "hr" | "hrs" | "hours") => Some(60.0),
            (Self::Weight, "t" | "tonne" | "tonnes") => Some(1.0),
            (Self::Weight, "kg") => Some(0.001),
            (Self::Weight, "lb" | "lbs") => Some(0.000_453_592_37),
            (Self::Height | Self::Width, "cm") => Some(0.01),
            (Self::Height | Self::Width, "mm") => Some(0.001),
            (Self::Height | Self::Width, "in") => Some(0.0254),
            (Self::Height | Self::Width, unit) => units::metres_in(unit),
            // Demands are in the user's own unit, so that of a capacity is only a reminder.
            (Self::Capacity | Self::Used, "t" | "tons" | "tonnes" | "kg" | "m3" | "m³" | "l" | "km") => {
                Some(1.0)
            }
            _ => None,
        }
    }
}

/// The place and scale of each column that the headings have.
fn recognise(headings: &[String]) -> BTreeMap<Column, (usize, f64)> {
    let find = |column: Column, name: &str| {
        headings.iter().enumerate().find_map(|(at, heading)| {
            let (stem, unit) = split_unit(heading);
            let scale = if fold(heading) == name {
                Some(1.0)
            } else {
                column.scale(unit).filter(|_| fold(stem) == name)
            };
            Some((column, (at, scale?)))
        })
    };
    HEADINGS.iter().filter_map(|(column, names)| names.iter().find_map(|name| find(*column, name))).collect()
}

pub struct Columns<'a> {
    pub sheet: Sheet<'a>,
    found: BTreeMap<Column, (usize, f64)>,
    decimal: Decimal,
}

impl<'a> Columns<'a> {
    pub fn find(text: &'a str, decimal: Option<char>, notes: &mut Notes) -> Result<Self> {
        // A title such as "Vehicle" above the table is no header, if a better one follows.
        let with = |least| Sheet::find(text, |headings| recognise(headings).len() >= least);
        let sheet = with(2)?.map_or_else(|| with(1), |sheet| Ok(Some(sheet)))?.ok_or_else(|| {
            Error::input("a fleet table needs a row of headings, such as id, kind, capacity and shift")
        })?;
        let found = recognise(&sheet.headings);
        let is_used = |at: usize| found.values().any(|(used, _)| *used == at);
        let ignored: Vec<_> =
            (0..sheet.headings.len()).filter(|&at| !is_used(at)).map(|at| &sheet.headings[at]).collect();
        for (at, _) in found.values() {
            if let Some(twin) = ignored.iter().find(|heading| fold(heading) == fold(&sheet.headings[*at])) {
                return Err(Error::input(format!("two columns are headed {}", quoted(twin))));
            }
        }
        let ignored = list(ignored.into_iter().filter(|heading| !heading.is_empty()));
        if !ignored.is_empty() {
            notes.warn(format!("--fleet: ignored {ignored}"));
        }
        let numeric: Vec<_> = found.range(Column::Ready..).map(|(_, (at, _))| *at).collect();
        let decimal = Decimal::of(&sheet, &numeric, decimal)?;
        Ok(Self { sheet, found, decimal })
    }

    /// The cell, unless it is empty or the table has no such column.
    pub fn text<'c>(&self, cells: &[&'c str], column: Column) -> Option<&'c str> {
        let cell = cells.get(self.found.get(&column)?.0).copied();
        cell.filter(|cell| !cell.is_empty() && !is_null(cell))
    }

    /// A number that may carry its own unit, as in `7.5 t`. A time may be `H:MM`.
    pub fn number(&self, cells: &[&str], column: Column) -> Result<Option<f64>> {
        let Some(cell) = self.text(cells, column) else { return Ok(None) };
        if let Some(minutes) = minutes(cell).filter(|_| matches!(column, Column::Ready | Column::Shift)) {
            return Ok(Some(minutes));
        }
        let digits = cell.trim_end_matches(char::is_alphabetic);
        let (digits, scale) = match column.scale(&cell[digits.len()..]) {
            Some(scale) if !digits.is_empty() => (digits.trim_end(), scale),
            _ => (cell, self.found[&column].1),
        };
        let is_factor = matches!(column, Column::DriveFactor | Column::ServiceFactor);
        match self.decimal.parse(digits, &self.sheet).map_err(self.blame(column))? {
            Some(number) if is_factor && number <= 0.0 => {
                Err(self.blame(column)(not_a("a factor above 0", cell)))
            }
            Some(number) if number < 0.0 => Err(self.blame(column)(not_a("a number, 0 or more", cell))),
            number => Ok(number.map(|number| number * scale)),
        }
    }

    /// Puts a column's heading in front of an error's message.
    pub fn blame(&self, column: Column) -> impl Fn(Error) -> Error {
        move |error| error.at(quoted(&self.sheet.headings[self.found[&column].0]))
    }
}

/// `H:MM` or `H:MM:SS`.
fn minutes(cell: &str) -> Option<f64> {
    let parts: Vec<u32> = cell.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes @ ..60] => (hours, minutes, 0),
        [hours, minutes @ ..60, seconds @ ..60] => (hours, minutes, seconds),
        _ => return None,
    };
    Some(60.0 * f64::from(hours) + f64::from(minutes) + f64::from(seconds) / 60.0)
}
