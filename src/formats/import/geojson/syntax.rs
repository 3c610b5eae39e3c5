//! The objects of GeoJSON (RFC 7946), as far as streets need them.

use super::super::finite;
use super::super::properties::{Properties, Text};
use serde::Deserialize;
use serde::de::{Deserializer, Error, IgnoredAny, SeqAccess, Unexpected, Visitor};
use std::fmt;

#[derive(Deserialize)]
pub struct Feature<'a> {
    #[serde(borrow)]
    pub id: Option<Text<'a>>,
    pub properties: Option<Properties<'a>>,
    pub geometry: Option<Geometry>,
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
pub struct Geometry {
    #[serde(rename = "type")]
    pub kind: String,
    pub coordinates: Option<Coordinates>,
    pub geometries: Option<Vec<Geometry>>,
}

/// The `crs` of GeoJSON's 2008 edition, which GIS programs still write for projected data.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
pub struct NamedCrs<'a> {
    #[serde(borrow)]
    pub properties: Option<Properties<'a>>,
}

/// Nested lists of numbers. They are told apart by depth, since a geometry's `type` may come after them.
pub enum Coordinates {
    Number(f64),
    Point([f64; 2]),
    Line(Vec<[f64; 2]>),
    Lines(Vec<Vec<[f64; 2]>>),
    Deeper,
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(CoordinatesVisitor)
    }
}

struct CoordinatesVisitor;

impl<'de> Visitor<'de> for CoordinatesVisitor {
    type Value = Coordinates;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("coordinates")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(number as f64))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Coordinates, E> {
        finite(text)
            .map(Coordinates::Number)
            .ok_or_else(|| E::invalid_value(Unexpected::Str(text), &"a number"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Coordinates, A::Error> {
        use Coordinates::{Deeper, Line, Lines, Number, Point};
        let mut whole = match list.next_element()? {
            None => return Ok(Line(Vec::new())),
            Some(Number(x)) => {
                let Some(Number(y)) = list.next_element()? else {
                    return Err(Error::custom("a position needs two numbers"));
                };
                // The elevation and the measure, which may be null.
                while list.next_element::<IgnoredAny>()?.is_some() {}
                return Ok(Point([x, y]));
            }
            Some(Point(point)) => Line(vec![point]),
            Some(Line(line)) => Lines(vec![line]),
            Some(Lines(_) | Deeper) => Deeper,
        };
        while let Some(next) = list.next_element()? {
            match (&mut whole, next) {
                (Line(line), Point(point)) => line.push(point),
                (Lines(_), Line(line)) if line.is_empty() => {}
                (Lines(lines), Line(line)) => lines.push(line),
                (Deeper, _) => {}
                _ => return Err(Error::custom("the lists of coordinates are nested unevenly")),
            }
        }
        Ok(whole)
    }
}
