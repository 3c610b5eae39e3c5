//! OpenStreetMap XML, as the API, Overpass and JOSM write it.

use super::super::xml::{self, Attribute, Handler, attributes};
use super::super::{Draft, Import, Notes, finite, limits, not_a};
use super::{Map, Member, Object, Tag, Tags, check_remark, incomplete};
use crate::model::limits::at_most;
use crate::{Error, Result};
use quick_xml::events::BytesStart;

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    let mut parser = Parser { map: Map::new(import)?, open: None, parts: Parts::default(), message: None };
    xml::walk(text, &mut parser)?;
    parser.map.into_draft(notes)
}

struct Parser<'a> {
    map: Map<'a>,
    /// The node, way or relation that is open.
    open: Option<Object>,
    parts: Parts,
    /// The text of the remark or error that is open.
    message: Option<String>,
}

#[derive(Default)]
struct Parts {
    position: Option<[f64; 2]>,
    nodes: Vec<i64>,
    members: Vec<Member>,
    tags: Vec<Tag<'static>>,
}

impl Handler for Parser<'_> {
    fn open(&mut self, depth: usize, name: &str, element: &BytesStart) -> Result<()> {
        let parts = &mut self.parts;
        match (depth, name, self.open) {
            (2, "remark" | "error", _) => self.message = Some(String::new()),
            (2, "node" | "way" | "relation", _) => {
                let [id, lon, lat, version, action, visible] =
                    attributes(element, ["id", "lon", "lat", "version", "action", "visible"])?;
                let id = integer("id", id)?;
                let version = version.and_then(|version| version.trim().parse().ok()).unwrap_or(0);
                let is_deleted = action.as_deref() == Some("delete") || visible.as_deref() == Some("false");
                parts.position = if is_deleted { None } else { position(id, [lon, lat])? };
                self.open = Some(Object { id, version, is_deleted });
            }
            (3, "nd", Some(_)) => {
                let [id, lon, lat] = attributes(element, ["ref", "lon", "lat"])?;
                let id = integer("ref", id)?;
                parts.nodes.push(id);
                at_most("points", parts.nodes.len(), limits::POINTS)?;
                self.map.node(Object::unversioned(id), position(id, [lon, lat])?, Tags(&[]))?;
            }
            (3, "member", Some(_)) => {
                let [kind, id, role] = attributes(element, ["type", "ref", "role"])?;
                let (kind, role) = (kind.unwrap_or_default(), role.unwrap_or_default());
                parts.members.extend(Member::new(&kind, integer("ref", id)?, &role));
            }
            (3, "tag", Some(_)) => {
                let [key, value] =
                    attributes(element, ["k", "v"])?.map(|text| text.unwrap_or_default().into_owned());
                parts.tags.push((key.into(), value.into()));
                at_most("tags", parts.tags.len(), limits::FIELDS)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, depth: usize, name: &str) -> Result<()> {
        if depth != 2 {
            return Ok(());
        }
        let Parts { position, nodes, members, tags } = std::mem::take(&mut self.parts);
        match (name, self.open.take(), self.message.take()) {
            ("node", Some(node), _) => self.map.node(node, position, Tags(&tags)),
            ("way", Some(way), _) => self.map.way(way, &nodes, Tags(&tags)),
            ("relation", Some(relation), _) => self.map.relation(relation, &members, Tags(&tags)),
            ("remark", _, Some(remark)) => check_remark(&remark),
            // The API ends an answer that it could not finish with this.
            ("error", _, Some(error)) => Err(incomplete(&error)),
            _ => Ok(()),
        }
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.message.iter_mut().for_each(|message| message.push_str(text));
        Ok(())
    }
}

fn integer(name: &str, value: Attribute) -> Result<i64> {
    let value = value.ok_or_else(|| Error::input(format!("the attribute `{name}` is missing")))?;
    value.trim().parse().map_err(|_| not_a("an integer", &value).at(format!("`{name}`")))
}

/// A node's position, if it has one here.
fn position(id: i64, position: [Attribute; 2]) -> Result<Option<[f64; 2]>> {
    if position == [None, None] {
        return Ok(None);
    }
    let [lon, lat] = position.map(|value| {
        let value = value.unwrap_or_default();
        finite(&value).ok_or_else(|| not_a("a longitude or latitude", &value).at(format!("node {id}")))
    });
    Ok(Some([lon?, lat?]))
}
