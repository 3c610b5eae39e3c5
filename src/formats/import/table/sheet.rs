//! Delimited text as spreadsheets save it: finding the separator and the header, and walking the rows.

use super::super::{limits, text};
use crate::model::limits::at_most;
use crate::{Error, Result};
use csv::{ReaderBuilder, StringRecord};
use std::io::Read;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many rows of titles and remarks may precede the header.
const PREAMBLE: usize = 50;

pub struct Sheet<'a> {
    text: &'a str,
    pub separator: u8,
    pub headings: Vec<String>,
    /// Where the first row after the header starts.
    body: usize,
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
                let mut rows = Rows::new(text, start, separator);
                // With the wrong separator, or in a title, a quote may never close.
                if !rows.advance().unwrap_or(false) || rows.cells.len() > limits::FIELDS {
                    continue;
                }
                let mut headings: Vec<String> =
                    rows.cells.iter().map(|cell| clean(cell).to_owned()).collect();
                while headings.pop_if(|heading| heading.is_empty()).is_some() {}
                if is_header(&headings) {
                    return Ok(Some(Self { text, separator, headings, body: rows.position() }));
                }
            }
        }
        let first = text.trim_start().split(['\n', '\r']).next().unwrap_or("");
        at_most("bytes in a row", first.len(), limits::ROW).map(|()| None)
    }

    /// Visits the cells of each row that has any, and puts the line in front of any error.
    pub fn each_row(&self, mut visit: impl FnMut(&[&str]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(self.text, self.body, self.separator);
        loop {
            let start = rows.position();
            let place = |error: Error| {
                let blank =
                    self.text.as_bytes()[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
                error.at(format!("line {}", text::line_at(self.text.as_bytes(), start + blank)))
            };
            if !rows.advance().map_err(place)? {
                return Ok(());
            }
            let mut cells: Vec<&str> = rows.cells.iter().map(clean).collect();
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            let is_remark = matches!(cells[..], [only] if only.starts_with('#'));
            // Files that were joined end to end repeat their header.
            if !cells.is_empty() && !is_remark && cells != self.headings {
                let is_cut = rows.cells.len() < self.headings.len()
                    && rows.position() == self.text.len()
                    && !self.text.ends_with(['\n', '\r']);
                self.check(&cells, is_cut).and_then(|()| visit(&cells)).map_err(place)?;
            }
        }
    }

    fn check(&self, cells: &[&str], is_cut: bool) -> Result<()> {
        let columns = self.headings.len();
        let is_row = |line: &str| line.matches(char::from(self.separator)).count() + 1 >= columns;
        if cells.iter().any(|cell| cell.split(['\n', '\r']).skip(1).any(is_row)) {
            return Err(Error::input("a quote opens here and runs on into the rows below"));
        }
        if cells.len() > columns {
            return Err(Error::input(format!(
                "the row has {} cells, but the header has {columns}; put a cell that holds {:?} in quotes",
                cells.len(),
                char::from(self.separator)
            )));
        }
        if is_cut {
            return Err(Error::input("the file ends in the middle of a row: it is cut short"));
        }
        Ok(())
    }
}

/// A cell without the blanks, visible or not, that typing and pasting leave around it.
fn clean(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}

struct Rows<'a> {
    reader: csv::Reader<std::io::Take<&'a [u8]>>,
    start: usize,
    cells: StringRecord,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, start: usize, separator: u8) -> Self {
        let source = text.as_bytes()[start..].take(0);
        let reader =
            ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(source);
        Self { reader, start, cells: StringRecord::new() }
    }

    fn position(&self) -> usize {
        self.start + self.reader.position().byte() as usize
    }

    /// Reads the next row into `cells`, if there is one.
    fn advance(&mut self) -> Result<bool> {
        self.reader.get_mut().set_limit(limits::ROW as u64);
        let more = self.reader.read_record(&mut self.cells);
        if self.reader.get_ref().limit() == 0 {
            let limit = limits::ROW >> 20;
            return Err(limits::too_large(format!(
                "the row is longer than the limit of {limit} MiB; is a quote open?"
            )));
        }
        more.map_err(|cause| Error::input(cause.to_string()))
    }
}
