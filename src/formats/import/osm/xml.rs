//! OpenStreetMap XML, as the API, Overpass and JOSM write it.

use super::super::{Draft, Import, Notes, finite, limits, not_a, quoted, text};
use super::tags::{Tag, Tags};
use super::{Map, check_remark};
use crate::model::limits::at_most;
use crate::{Error, Result};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser { map: Map::new(import)?, depth: 0, way: None, in_remark: false };
    parser.run(&mut reader).map_err(|error| {
        let offset = reader.buffer_position().saturating_sub(1) as usize;
        error.at(format!("line {}", text::line_at(text.as_bytes(), offset)))
    })?;
    parser.map.into_draft(notes)
}

struct Parser<'a> {
    map: Map<'a>,
    depth: usize,
    /// The id, nodes and tags of the way that is open.
    way: Option<(i64, Vec<i64>, Vec<Tag<'static>>)>,
    in_remark: bool,
}

fn malformed(cause: impl ToString) -> Error {
    let cause = text::excerpt(&cause.to_string(), 200).replace(char::is_control, " ");
    Error::input(format!("the XML is malformed or cut short: {cause}"))
}

impl Parser<'_> {
    fn run(&mut self, reader: &mut Reader<&[u8]>) -> Result<()> {
        loop {
            match reader.read_event().map_err(malformed)? {
                Event::Start(element) => {
                    self.depth += 1;
                    limits::check_nesting(self.depth)?;
                    self.open(&element)?;
                }
                Event::End(_) => {
                    (self.depth, self.in_remark) = (self.depth.saturating_sub(1), false);
                    if let Some((id, nodes, tags)) = self.way.take_if(|_| self.depth == 1) {
                        self.map.way(id, &nodes, Tags(&tags))?;
                    }
                }
                Event::Text(remark) if self.in_remark => check_remark(&remark.into_inner())?,
                Event::Eof if self.depth > 0 => {
                    return Err(Error::input("the file ends before </osm>: it is cut short"));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn open(&mut self, element: &BytesStart) -> Result<()> {
        match (self.depth, element.local_name().into_inner(), &mut self.way) {
            (1, "osm", _) => {}
            (1, other, _) => {
                return Err(Error::input(format!(
                    "this XML is {}, not OpenStreetMap's \"osm\"",
                    quoted(other)
                )));
            }
            (2, "remark", _) => self.in_remark = true,
            (2, kind @ ("node" | "way"), _) => {
                let [id, lon, lat, action, visible] =
                    attributes(element, ["id", "lon", "lat", "action", "visible"])?;
                if action.as_deref() == Some("delete") || visible.as_deref() == Some("false") {
                    return Ok(());
                }
                let id = integer("id", id)?;
                match kind {
                    "way" => self.way = Some((id, Vec::new(), Vec::new())),
                    _ => place(&mut self.map, id, [lon, lat])?,
                }
            }
            (3, "nd", Some((_, nodes, _))) => {
                let [id, lon, lat] = attributes(element, ["ref", "lon", "lat"])?;
                let id = integer("ref", id)?;
                nodes.push(id);
                at_most("points", nodes.len(), limits::POINTS)?;
                place(&mut self.map, id, [lon, lat])?;
            }
            (3, "tag", Some((_, _, tags))) => {
                let [key, value] =
                    attributes(element, ["k", "v"])?.map(|text| text.unwrap_or_default().into_owned());
                tags.push((key.into(), value.into()));
                at_most("tags", tags.len(), limits::FIELDS)?;
            }
            _ => {}
        }
        Ok(())
    }
}

type Attribute<'a> = Option<Cow<'a, str>>;

fn attributes<'a, const N: usize>(element: &'a BytesStart, names: [&str; N]) -> Result<[Attribute<'a>; N]> {
    let mut values = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        let Some(at) = names.iter().position(|name| *name == attribute.key.0) else { continue };
        if values[at]
            .replace(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?)
            .is_some()
        {
            return Err(malformed(format!("`{}` comes twice", names[at])));
        }
    }
    Ok(values)
}

fn integer(name: &str, value: Attribute) -> Result<i64> {
    let value = value.ok_or_else(|| Error::input(format!("the attribute `{name}` is missing")))?;
    value.trim().parse().map_err(|_| not_a("an integer", &value).at(format!("`{name}`")))
}

/// Records a node's position, if it has one here.
fn place(map: &mut Map, id: i64, position: [Attribute; 2]) -> Result<()> {
    if position == [None, None] {
        return Ok(());
    }
    let [lon, lat] = position.map(|value| {
        let value = value.unwrap_or_default();
        finite(&value).ok_or_else(|| not_a("a longitude or latitude", &value).at(format!("node {id}")))
    });
    map.node(id, [lon?, lat?])
}
