//! The JSON of Overpass and of OpenStreetMap's own API.

use super::super::properties::Properties;
use super::super::{Draft, Import, Notes, limits};
use super::tags::Tags;
use super::{Map, check_remark};
use crate::formats::json::{Document, Label, Object};
use crate::{Error, Result};
use serde::Deserialize;

#[derive(Deserialize)]
struct Element<'a> {
    #[serde(borrow, rename = "type")]
    kind: Label<'a>,
    id: i64,
    lon: Option<f64>,
    lat: Option<f64>,
    nodes: Option<Vec<i64>>,
    /// From `out geom`: the position of each node, or null for one outside the query's box.
    geometry: Option<Vec<Option<Position>>>,
    tags: Option<Properties<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a position")]
struct Position {
    lon: f64,
    lat: f64,
}

pub fn read(file: &Document, import: &Import, notes: &mut Notes) -> Result<Draft> {
    file.check(&[("elements", "elements", limits::POINTS)])?;
    check_remark(&file.get::<String>("remark")?.unwrap_or_default())?;
    let mut map = Map::new(import)?;
    file.each("elements", |Object(Element { kind, id, lon, lat, nodes, geometry, tags })| {
        match (&*kind.0, lon, lat) {
            ("node", Some(lon), Some(lat)) => map.node(id, [lon, lat]),
            ("node", None, None) => Ok(()),
            ("node", ..) => Err(Error::input(format!("node {id} has only one of `lon` and `lat`"))),
            ("way", ..) => {
                let nodes = nodes.unwrap_or_default();
                for (&node, position) in nodes.iter().zip(geometry.unwrap_or_default()) {
                    position.map_or(Ok(()), |Position { lon, lat }| map.node(node, [lon, lat]))?;
                }
                map.way(id, &nodes, Tags(&tags.map_or(Vec::new(), |tags| tags.0)))
            }
            _ => Ok(()),
        }
    })?;
    map.into_draft(notes)
}
