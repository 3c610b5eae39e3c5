//! Geometries as well-known text (WKT), as the cells of a table hold them.

use super::super::layer::{Shape, System};
use super::super::{finite, not_a};
use crate::{Error, Result};

const LINES: [&str; 2] = ["LINESTRING", "MULTILINESTRING"];
const OTHERS: [&str; 5] = ["POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
const CURVES: [&str; 3] = ["CIRCULARSTRING", "COMPOUNDCURVE", "MULTICURVE"];

/// Splits off the `SRID=2223;` of PostGIS.
fn split_code(cell: &str) -> (Option<&str>, &str) {
    let parts = cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    parts.map_or((None, cell), |(code, geometry)| (Some(code), geometry))
}

/// The system that a cell names. PostGIS writes 0 for none.
pub fn system(cell: &str) -> Option<System> {
    split_code(cell).0.filter(|&code| code != "0").map(System::named)
}

/// Whether a cell starts as a geometry does.
pub fn recognises(cell: &str) -> bool {
    let mut parser = Parser { rest: split_code(cell).1, shape: Shape::default() };
    parser.kind().is_some() && parser.rest.trim_start().starts_with('(')
}

/// Adds a cell's lines to a shape.
pub fn read(cell: &str, shape: Shape) -> Result<Shape> {
    let mut parser = Parser { rest: split_code(cell).1, shape };
    parser.geometry(true)?;
    if parser.rest.trim().is_empty() { Ok(parser.shape) } else { Err(parser.fault()) }
}

struct Parser<'a> {
    rest: &'a str,
    shape: Shape,
}

impl Parser<'_> {
    fn fault(&self) -> Error {
        match self.rest.trim() {
            "" => Error::input("the WKT is cut short"),
            rest => not_a("WKT, such as LINESTRING (3 55, 3.01 55)", rest),
        }
    }

    /// Takes this word or mark, in any letter case, if it comes next.
    fn take(&mut self, word: &str) -> bool {
        let next = self.rest.trim_start().split_at_checked(word.len());
        next.filter(|(next, _)| next.eq_ignore_ascii_case(word)).map(|(_, rest)| self.rest = rest).is_some()
    }

    /// The type that comes next, and whether a third number is an elevation rather than a measure.
    fn kind(&mut self) -> Option<(&'static str, bool)> {
        let kind = LINES.into_iter().chain(OTHERS).chain(CURVES).find(|kind| self.take(kind))?;
        let (has_z, has_m) = (self.take("Z"), self.take("M"));
        Some((kind, has_z || !has_m))
    }

    /// `EMPTY`, or entries in brackets.
    fn list(&mut self, mut entry: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.take("EMPTY") {
            return Ok(());
        }
        let mut more = self.take("(");
        let has_opened = more;
        while more {
            entry(self)?;
            more = self.take(",");
        }
        if has_opened && self.take(")") { Ok(()) } else { Err(self.fault()) }
    }

    fn geometry(&mut self, is_outermost: bool) -> Result<()> {
        match self.kind().ok_or_else(|| self.fault())? {
            ("LINESTRING", has_height) => self.line(has_height),
            ("MULTILINESTRING", has_height) => self.list(|parser| parser.line(has_height)),
            ("GEOMETRYCOLLECTION", _) if is_outermost => self.list(|parser| parser.geometry(false)),
            ("POINT", _) => {
                self.list(|parser| parser.position().map(|(at, _)| parser.shape.point = Some(at)))
            }
            ("MULTIPOINT" | "POLYGON" | "MULTIPOLYGON", _) => self.skip(),
            (kind, _) => Err(Error::unsupported(format!(
                "a {kind} is not read here; make plain lines with `ogr2ogr -nlt CONVERT_TO_LINEAR -explodecollections`"
            ))),
        }
    }

    fn line(&mut self, has_height: bool) -> Result<()> {
        self.list(|parser| {
            let (point, third) = parser.position()?;
            parser.shape.push(point, third.filter(|_| has_height))
        })?;
        self.shape.end_line()
    }

    fn position(&mut self) -> Result<([f64; 2], Option<f64>)> {
        let (text, rest) = self.rest.split_at(self.rest.find([',', ')']).unwrap_or(self.rest.len()));
        let mut numbers = text.split_whitespace().map(finite);
        let (Some(Some(x)), Some(Some(y)), third) = (numbers.next(), numbers.next(), numbers.next()) else {
            return Err(self.fault());
        };
        if numbers.nth(1).is_some() {
            return Err(self.fault());
        }
        self.rest = rest;
        Ok(([x, y], third.flatten()))
    }

    /// Passes over a list and those inside it.
    fn skip(&mut self) -> Result<()> {
        if self.take("EMPTY") {
            return Ok(());
        }
        let mut depth = 0;
        let end = self.rest.find(|mark| {
            depth += i32::from(mark == '(') - i32::from(mark == ')');
            mark == ')' && depth == 0
        });
        self.rest = &self.rest[end.ok_or_else(|| self.fault())? + 1..];
        Ok(())
    }
}
