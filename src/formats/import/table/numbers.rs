//! Numbers with a decimal point or comma, and perhaps with their thousands marked.

use super::super::records::is_null;
use super::super::{finite, not_a, quoted};
use super::sheet::Sheet;
use crate::{Error, Result};

/// The decimal mark of a table.
#[derive(Clone, Copy)]
pub struct Decimal(Option<char>);

impl Decimal {
    /// The mark that the user chose, or else that of the first number in these columns that reads only one way.
    pub fn of(sheet: &Sheet, columns: &[usize], chosen: Option<char>) -> Result<Self> {
        let mut mark = chosen;
        if mark.is_none() {
            sheet.each_row(|cells| {
                mark = mark.or_else(|| {
                    columns.iter().filter_map(|&at| cells.get(at)).find_map(|cell| only_mark(cell))
                });
                Ok(())
            })?;
        }
        Ok(Self(mark))
    }

    /// The number in a cell, unless it is empty.
    pub fn parse(self, cell: &str, sheet: &Sheet) -> Result<Option<f64>> {
        if cell.is_empty() || is_null(cell) {
            return Ok(None);
        }
        let number = match (self.0, with_mark(cell, '.'), with_mark(cell, ',')) {
            (_, None, None) => return Err(not_a("a number", cell)),
            (Some('.'), point, _) => point,
            (Some(_), _, comma) => comma,
            // Only where commas separate the cells is the comma surely not the decimal mark.
            (None, point, comma) if point == comma || !cell.contains(',') && sheet.separator == b',' => point,
            (None, ..) => {
                let cell = quoted(cell);
                return Err(Error::input(format!(
                    "{cell} can be read in two ways; set --decimal point or --decimal comma"
                )));
            }
        };
        let mark = if self.0 == Some(',') { "comma" } else { "point" };
        number
            .map(Some)
            .ok_or_else(|| not_a(&format!("a number with a decimal {mark}, as the table's others are"), cell))
    }
}

fn only_mark(cell: &str) -> Option<char> {
    match (with_mark(cell, '.'), with_mark(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Reads a number whose decimal mark is `mark`. Any other mark must part groups of three digits.
fn with_mark(cell: &str, mark: char) -> Option<f64> {
    if !cell.contains(|c: char| !c.is_ascii_digit()) {
        return finite(cell);
    }
    let cell = cell.replace('\u{2212}', "-");
    let (whole, fraction) = cell.split_once(mark).map_or((&*cell, None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}']).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let is_thousands = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.len() > 1
        && !((1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(is_thousands))
    {
        return None;
    }
    finite(&(groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"))))
}
