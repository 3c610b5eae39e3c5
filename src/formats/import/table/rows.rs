//! Splitting delimited text into cells: RFC 4180, and the blanks and remarks that people add to it.

use super::super::limits;
use crate::{Error, Result};
use std::borrow::Cow;

const BREAKS: [char; 2] = ['\n', '\r'];

pub struct Rows<'a> {
    /// Starts with the next row, if there is one.
    pub rest: &'a str,
    separator: char,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self { rest: text.trim_start_matches(BREAKS), separator: separator.into() }
    }

    /// Takes the next line as it is, since quotes mean nothing in a remark.
    pub fn take_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_at(self.rest.find(BREAKS).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start_matches(BREAKS);
        line
    }

    /// Takes the next row's cells, without the blanks around them.
    pub fn take_row(&mut self) -> Result<Vec<Cow<'a, str>>> {
        let mut size = self.rest.len().min(limits::ROW);
        while !self.rest.is_char_boundary(size) {
            size -= 1;
        }
        let (mut unread, mut cells) = (&self.rest[..size], Vec::new());
        let is_whole = loop {
            let Some((cell, after)) = self.cell(unread)? else { break false };
            // One cell more than any header has is enough to refuse the row.
            if cells.len() < limits::FIELDS || cells.len() == limits::FIELDS && !cell.is_empty() {
                cells.push(cell);
            }
            unread = after.strip_prefix(self.separator).unwrap_or(after);
            if !after.starts_with(self.separator) {
                break true;
            }
        };
        if size < self.rest.len() && (unread.is_empty() || !is_whole) {
            let limit = limits::ROW >> 20;
            return Err(limits::too_large(format!(
                "the row is longer than the limit of {limit} MiB; is a quote open?"
            )));
        }
        if !is_whole {
            return Err(Error::input("a quote opens here and never closes"));
        }
        self.rest = self.rest[size - unread.len()..].trim_start_matches(BREAKS);
        Ok(cells)
    }

    /// The first cell of a text and what follows it, unless its quote stays open.
    fn cell(&self, text: &'a str) -> Result<Option<(Cow<'a, str>, &'a str)>> {
        let plain =
            |text: &'a str| text.split_at(text.find([self.separator, '\n', '\r']).unwrap_or(text.len()));
        let is_blank = |c: char| c != self.separator && matches!(c, ' ' | '\t' | '\u{A0}' | '\u{FEFF}');
        let Some(quoted) = text.trim_start_matches(is_blank).strip_prefix('"') else {
            let (cell, after) = plain(text);
            return Ok(Some((clean(cell).into(), after)));
        };
        let mut end = 0;
        loop {
            let Some(quote) = quoted[end..].find('"') else { return Ok(None) };
            end += quote;
            if !quoted[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (inside, (trailer, after)) = (&quoted[..end], plain(&quoted[end + 1..]));
        let has_trailer = !clean(trailer).is_empty();
        if has_trailer && inside.contains(BREAKS) {
            return Err(runs_on());
        }
        let cell = match has_trailer || inside.contains('"') {
            true => clean(&(inside.replace("\"\"", "\"") + trailer)).to_owned().into(),
            false => clean(inside).into(),
        };
        Ok(Some((cell, after)))
    }
}

pub fn runs_on() -> Error {
    Error::input("a quote opens here and runs on into the rows below")
}

/// A cell without the blanks, visible or not, that typing and pasting leave around it.
fn clean(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}
