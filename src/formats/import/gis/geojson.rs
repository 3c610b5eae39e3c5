//! GeoJSON (RFC 7946), and sequences of it (RFC 8142, or a feature to a line).

use super::super::layer::{Layer, Shape, System};
use super::super::osm::Tags;
use super::super::properties::{Properties, Text};
use super::super::{quoted, text};
use super::{completeness, coordinates::Coordinates};
use crate::formats::json::{Document, Object};
use crate::model::limits::ARCS;
use crate::{Error, Result};
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::fmt;

/// What starts each record of RFC 8142.
pub const RECORD_SEPARATOR: char = '\u{1E}';

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    id: Option<Text<'a>>,
    properties: Option<Properties<'a>>,
    geometry: Option<Geometry>,
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Geometry {
    #[serde(rename = "type")]
    kind: String,
    coordinates: Option<Coordinates>,
    geometries: Option<Collection>,
}

/// The lines of a list of geometries.
struct Collection(Shape);

/// The `crs` of GeoJSON's 2008 edition, which GIS programs still write for projected data.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct NamedCrs<'a> {
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
}

pub fn read(file: &Document) -> Result<Layer> {
    let mut layer = Layer::default();
    layer.keeps_grid_lengths = true;
    add_document(file, &mut layer)?;
    Ok(layer)
}

/// The records of a sequence, each with its offset. No one JSON value has a `}` and then, on a later line, a `{`.
fn records(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_gap = |c: char| c.is_whitespace() || c == RECORD_SEPARATOR;
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_gap);
        let is_end = |&at: &usize| {
            rest[..at].trim_end_matches([' ', '\t']).ends_with('}')
                && rest[at..].trim_start_matches(is_gap).starts_with('{')
        };
        let mut breaks = rest.match_indices(['\n', '\r', RECORD_SEPARATOR]).map(|(at, _)| at);
        let (record, after) = rest.split_at(breaks.find(is_end).unwrap_or(rest.len()));
        let offset = text.len() - std::mem::replace(&mut rest, after).len();
        (!record.is_empty()).then(|| (offset, record.trim_end_matches(is_gap)))
    })
}

pub fn is_sequence(text: &str) -> bool {
    let mut records = records(text).map(|(_, record)| record);
    let (first, has_more) = (records.next().unwrap_or(""), records.next().is_some());
    text.trim_start().starts_with(RECORD_SEPARATOR)
        || has_more && serde_json::from_str::<IgnoredAny>(first).is_ok()
}

pub fn read_sequence(text: &str) -> Result<Layer> {
    let mut layer = Layer::default();
    for (offset, record) in records(text) {
        let place = |error: Error| {
            error.at(format!("the record from line {}", text::line_at(text.as_bytes(), offset)))
        };
        Document::scan(record).and_then(|record| add_document(&record, &mut layer)).map_err(place)?;
    }
    Ok(layer)
}

/// The system in a `crs` member.
pub fn system(file: &Document) -> Result<Option<System>> {
    let Properties(named) = file.get::<NamedCrs>("crs")?.and_then(|crs| crs.properties).unwrap_or_default();
    Ok(Tags(&named).first(&["name", "code", "href"]).map(System::named))
}

fn add_document(file: &Document, layer: &mut Layer) -> Result<()> {
    file.check(&[("features", "features", ARCS)])?;
    if layer.system.is_none() {
        layer.system = system(file)?;
    }
    match file.get::<String>("type")?.as_deref() {
        Some("FeatureCollection") | None => {
            completeness::check(file)?;
            file.each("features", |Object(feature)| add(feature, layer))
        }
        Some("Feature") => add(file.whole()?, layer),
        Some(_) => add(Feature { id: None, properties: None, geometry: Some(file.whole()?) }, layer),
    }
}

fn add(Feature { id, properties, geometry }: Feature, layer: &mut Layer) -> Result<()> {
    let (index, Properties(properties)) = (layer.count(), properties.unwrap_or_default());
    let shape = geometry.map_or(Ok(Shape::default()), Geometry::into_shape);
    shape
        .and_then(|shape| layer.add(id.as_ref().map(|id| &*id.0), shape, &properties))
        .map_err(|error| error.at(format!("feature {index}")))
}

impl Geometry {
    fn into_shape(self) -> Result<Shape> {
        let Self { kind, coordinates, geometries } = self;
        match (kind.to_ascii_lowercase().as_str(), coordinates) {
            ("geometrycollection", _) => Ok(geometries.map_or_else(Shape::default, |all| all.0)),
            ("point", Some(Coordinates { shape, depth: Some(1) })) => Ok(shape),
            ("point" | "multipoint" | "polygon" | "multipolygon", _) => Ok(Shape::default()),
            ("linestring" | "multilinestring", Some(Coordinates { shape, depth: None | Some(2 | 3) })) => {
                Ok(shape)
            }
            ("linestring" | "multilinestring", _) => {
                Err(Error::input(format!("the `coordinates` of a {kind} must be lists of positions")))
            }
            _ => Err(Error::input(format!("{} is not a type of GeoJSON geometry", quoted(&kind)))),
        }
    }
}

impl<'de> Deserialize<'de> for Collection {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(Self(Shape::default()))
    }
}

impl<'de> Visitor<'de> for Collection {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of geometries")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(geometry) = list.next_element::<Geometry>()? {
            geometry.into_shape().and_then(|part| self.0.merge(part)).map_err(de::Error::custom)?;
        }
        Ok(self)
    }
}
