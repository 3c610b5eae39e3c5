//! Delimited text as spreadsheets save it: finding the separator and the header, and walking the rows.

use super::super::notes::Tally;
use super::super::{limits, text};
use super::rows::{Rows, runs_on};
use crate::model::limits::at_most;
use crate::{Error, Result};
use std::borrow::Cow;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many rows of titles and remarks may precede the header.
const PREAMBLE: usize = 50;

pub struct Sheet<'a> {
    text: &'a str,
    pub separator: u8,
    pub headings: Vec<String>,
    /// What follows the header.
    body: &'a str,
    /// False if every row starts with `#`, which is then part of its first cell.
    has_remarks: bool,
}

fn is_remark(line: &str) -> bool {
    line.trim_start_matches(' ').starts_with('#')
}

impl<'a> Sheet<'a> {
    /// Finds the first row that `is_header`, with whichever separator makes it so.
    pub fn find(text: &'a str, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>> {
        let mut start = 0;
        let lines = text.split_inclusive(['\n', '\r']).map(|line| {
            start += line.len();
            (start - line.len(), line)
        });
        for (start, _) in lines.filter(|(_, line)| !line.trim().is_empty()).take(PREAMBLE) {
            for separator in SEPARATORS {
                let mut rows = Rows::new(&text[start..], separator);
                // With the wrong separator, or in a title, a quote may never close.
                let Some(cells) = rows.take_row().ok().filter(|cells| cells.len() <= limits::FIELDS) else {
                    continue;
                };
                let mut headings: Vec<String> = cells.into_iter().map(Cow::into_owned).collect();
                while headings.pop_if(|heading| heading.is_empty()).is_some() {}
                if is_header(&headings) {
                    let mut sheet = Self { text, separator, headings, body: rows.rest, has_remarks: true };
                    let mut full = sheet.lines().filter(|line| sheet.is_full(line)).peekable();
                    let is_numbered = full.peek().is_some() && full.all(is_remark);
                    drop(full);
                    sheet.has_remarks = !is_numbered;
                    return Ok(Some(sheet));
                }
            }
        }
        let first = text.trim_start().split(['\n', '\r']).next().unwrap_or("");
        at_most("bytes in a row", first.len(), limits::ROW).map(|()| None)
    }

    fn lines(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.body.split(['\n', '\r'])
    }

    /// Whether a line has a cell for each heading.
    fn is_full(&self, line: &str) -> bool {
        line.matches(char::from(self.separator)).count() + 1 >= self.headings.len()
    }

    /// The remarks that would be rows without their `#`.
    pub fn commented_rows(&self) -> Tally {
        let mut tally = Tally::default();
        let rows = self.lines().filter(|line| self.has_remarks && is_remark(line) && self.is_full(line));
        rows.for_each(|row| tally.add(format_args!("{:?}", text::excerpt(row, 30))));
        tally
    }

    /// Visits the cells of each row that has any, and puts the line in front of any error.
    pub fn each_row(&self, mut visit: impl FnMut(&[&str]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(self.body, self.separator);
        while !rows.rest.is_empty() {
            if self.has_remarks && is_remark(rows.rest) {
                rows.take_line();
                continue;
            }
            let start = self.text.len() - rows.rest.len();
            let place =
                |error: Error| error.at(format!("line {}", text::line_at(self.text.as_bytes(), start)));
            let row = rows.take_row().map_err(place)?;
            let mut cells: Vec<&str> = row.iter().map(|cell| &**cell).collect();
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            let is_quoted_remark = matches!(cells[..], [only] if only.starts_with('#') && self.has_remarks);
            // Files that were joined end to end repeat their header.
            if !cells.is_empty() && !is_quoted_remark && cells != self.headings {
                let is_cut = row.len() < self.headings.len()
                    && rows.rest.is_empty()
                    && !self.text.ends_with(['\n', '\r']);
                self.check(&cells, is_cut).and_then(|()| visit(&cells)).map_err(place)?;
            }
        }
        Ok(())
    }

    fn check(&self, cells: &[&str], is_cut: bool) -> Result<()> {
        let (columns, separator) = (self.headings.len(), char::from(self.separator));
        // Two stray quotes swallow the rows between them. Such a line, unlike prose, has a number where this row has.
        let is_number = |cell: &str| cell.trim().replace(',', ".").parse::<f64>().is_ok();
        let is_row = |line: &str| {
            self.is_full(line)
                && line.split(separator).zip(cells).any(|(its, own)| is_number(its) && is_number(own))
        };
        if cells.iter().any(|cell| cell.split(['\n', '\r']).skip(1).any(is_row)) {
            return Err(runs_on());
        }
        if cells.len() > columns {
            return Err(Error::input(format!(
                "the row has {} cells, but the header has {columns}; put a cell that holds {separator:?} in quotes",
                cells.len(),
            )));
        }
        if is_cut {
            return Err(Error::input("the file ends in the middle of a row: it is cut short"));
        }
        Ok(())
    }
}
