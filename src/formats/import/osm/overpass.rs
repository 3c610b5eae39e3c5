//! The JSON of Overpass and of OpenStreetMap's own API.

use super::super::properties::{Capped, Properties, Text};
use super::super::{Draft, Import, Notes, limits};
use super::{Map, Member, Object, Tags, check_remark, incomplete};
use crate::formats::json::{self, Document, Label};
use crate::{Error, Result};
use serde::Deserialize;

#[derive(Deserialize)]
struct Element<'a> {
    #[serde(borrow, rename = "type")]
    kind: Option<Label<'a>>,
    id: Option<i64>,
    version: Option<u32>,
    visible: Option<bool>,
    lon: Option<f64>,
    lat: Option<f64>,
    nodes: Option<Capped<i64>>,
    /// From `out geom`: the position of each node, or null for one outside the query's box.
    geometry: Option<Capped<Option<Position>>>,
    members: Option<Capped<Reference<'a>>>,
    tags: Option<Properties<'a>>,
    /// The API ends an answer that it could not finish with an element that holds only this.
    error: Option<Text<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a position")]
struct Position {
    lon: f64,
    lat: f64,
}

#[derive(Deserialize)]
#[serde(expecting = "a member")]
struct Reference<'a> {
    #[serde(borrow, rename = "type")]
    kind: Label<'a>,
    #[serde(rename = "ref")]
    id: i64,
    role: Option<Label<'a>>,
}

pub fn read(file: &Document, import: &Import, notes: &mut Notes) -> Result<Draft> {
    file.check(&[("elements", "elements", limits::POINTS)])?;
    check_remark(&file.get::<String>("remark")?.unwrap_or_default())?;
    if let Some(Text(message)) = file.get("error")? {
        return Err(incomplete(&message));
    }
    let mut map = Map::new(import)?;
    file.each("elements", |json::Object(element)| add(element, &mut map))?;
    map.into_draft(notes)
}

fn add(element: Element, map: &mut Map) -> Result<()> {
    let Element { kind, id, version, visible, lon, lat, nodes, geometry, members, tags, error } = element;
    if let Some(Text(message)) = error {
        return Err(incomplete(&message));
    }
    let (Some(Label(kind)), Some(id)) = (kind, id) else {
        return Err(Error::input("an element lacks its `type` or its `id`"));
    };
    let object = Object { id, version: version.unwrap_or(0), is_deleted: visible == Some(false) };
    let Properties(tags) = tags.unwrap_or_default();
    match &*kind {
        "node" if lon.is_some() != lat.is_some() => {
            Err(Error::input(format!("node {id} has only one of `lon` and `lat`")))
        }
        "node" => map.node(object, lon.zip(lat).map(Into::into), Tags(&tags)),
        "way" => {
            let nodes = nodes.map_or(Vec::new(), |nodes| nodes.0);
            for (&node, position) in nodes.iter().zip(geometry.into_iter().flat_map(|list| list.0)) {
                map.node(Object::unversioned(node), position.map(|at| [at.lon, at.lat]), Tags(&[]))?;
            }
            map.way(object, &nodes, Tags(&tags))
        }
        "relation" => {
            let member = |of: Reference| Member::new(&of.kind.0, of.id, &of.role?.0);
            let members: Vec<_> = members.into_iter().flat_map(|list| list.0).filter_map(member).collect();
            map.relation(object, &members, Tags(&tags))
        }
        _ => Ok(()),
    }
}
