//! KML, as Google Earth, ArcGIS and GDAL write it.

use super::super::layer::{Layer, Shape, System};
use super::super::osm::Tag;
use super::super::xml::{self, Handler, attributes};
use super::super::{finite, limits, not_a};
use crate::model::limits::at_most;
use crate::{Error, Result};
use quick_xml::events::BytesStart;
use std::borrow::Cow;

/// Adds the placemarks of one document. A KMZ archive may have several.
pub fn read(text: &str, layer: &mut Layer) -> Result<()> {
    layer.system = Some(System::Degrees);
    let mut parser = Parser {
        layer,
        path: Vec::new(),
        folders: Vec::new(),
        placemark: None,
        text: String::new(),
        key: None,
    };
    xml::walk(text, &mut parser)
}

struct Parser<'a> {
    layer: &'a mut Layer,
    /// The names of the open elements.
    path: Vec<String>,
    /// The names of the open folders.
    folders: Vec<String>,
    placemark: Option<Placemark>,
    /// What the innermost element has held so far.
    text: String,
    /// The name of the data that is open.
    key: Option<String>,
}

struct Placemark {
    id: Option<String>,
    shape: Shape,
    /// Its extended data, which wins over what it says of itself in `own`.
    data: Vec<Tag<'static>>,
    own: Vec<Tag<'static>>,
    /// Whether the open line says that its altitudes mean nothing.
    is_clamped: bool,
}

impl Handler for Parser<'_> {
    fn open(&mut self, _: usize, name: &str, element: &BytesStart) -> Result<()> {
        let attribute = |key| attributes(element, [key]).map(|[value]| value.map(Cow::into_owned));
        match name {
            "Placemark" => {
                let (id, shape) = (attribute("id")?, self.layer.shape());
                self.placemark =
                    Some(Placemark { id, shape, data: Vec::new(), own: Vec::new(), is_clamped: false });
            }
            "Folder" | "Document" => self.folders.push(String::new()),
            "Data" | "SimpleData" => self.key = attribute("name")?,
            _ => {}
        }
        self.path.push(name.to_owned());
        self.text.clear();
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.text.push_str(text);
        Ok(())
    }

    fn close(&mut self, _: usize, name: &str) -> Result<()> {
        self.path.pop();
        let (parent, text) = (self.path.last().map_or("", String::as_str), self.text.trim());
        let pair = |key: &str| (key.to_owned().into(), text.to_owned().into());
        match (parent, name, &mut self.placemark) {
            (_, "Placemark", _) => return self.add_placemark(),
            (_, "Folder" | "Document", _) => drop(self.folders.pop()),
            ("Folder" | "Document", "name", _) => {
                at_most("bytes in a folder's name", text.len(), limits::NAME)?;
                self.folders.last_mut().into_iter().for_each(|folder| text.clone_into(folder));
            }
            (.., None) => {}
            ("Placemark", "name", Some(mark)) => mark.own.insert(0, pair("name")),
            ("Placemark", "styleUrl", Some(mark)) => {
                mark.own.push(("style".into(), text.trim_start_matches('#').to_owned().into()));
            }
            ("Placemark", "description", Some(mark)) => match table_rows(text) {
                rows if rows.is_empty() => mark.own.push(pair("description")),
                rows => mark.own.extend(rows),
            },
            ("Data", "value", Some(mark)) | (_, "SimpleData", Some(mark)) => {
                mark.data.extend(self.key.take().as_deref().map(pair));
            }
            ("LineString" | "Track", "altitudeMode", Some(mark)) => {
                mark.is_clamped = text.starts_with("clamp")
            }
            ("LineString", "coordinates", Some(mark)) => mark.add_tuples(text)?,
            ("Track", "coord", Some(mark)) => {
                mark.add_point(&text.split_whitespace().take(4).collect::<Vec<_>>(), text)?
            }
            (_, "LineString" | "Track", Some(mark)) => {
                mark.is_clamped = false;
                mark.shape.end_line()?;
            }
            _ => {}
        }
        self.text.clear();
        let count = self.placemark.as_ref().map_or(0, |mark| mark.data.len() + mark.own.len());
        at_most("properties", count, limits::FIELDS)
    }
}

impl Parser<'_> {
    fn add_placemark(&mut self) -> Result<()> {
        let Some(Placemark { id, shape, mut data, own, .. }) = self.placemark.take() else { return Ok(()) };
        data.extend(own);
        data.extend(self.folders.last().map(|folder| ("folder".into(), folder.clone().into())));
        self.layer.add(id.as_deref(), shape, &data)
    }
}

impl Placemark {
    /// Commas part the numbers of a tuple, and blanks the tuples. Some writers put blanks beside the commas too.
    fn add_tuples(&mut self, text: &str) -> Result<()> {
        let mut rest = text;
        while !rest.is_empty() {
            let (start, mut numbers) = (rest, Vec::with_capacity(4));
            while numbers.len() < 4 {
                let (number, after) =
                    rest.split_at(rest.find(|c: char| c == ',' || c.is_whitespace()).unwrap_or(rest.len()));
                numbers.push(number);
                rest = after.trim_start();
                let Some(after_comma) = rest.strip_prefix(',') else { break };
                rest = after_comma.trim_start();
            }
            self.add_point(&numbers, start[..start.len() - rest.len()].trim_end())?;
        }
        Ok(())
    }

    fn add_point(&mut self, numbers: &[&str], whole: &str) -> Result<()> {
        let bad = || -> Error { not_a("a longitude and a latitude", whole) };
        let (&[x, y] | &[x, y, _]) = numbers else { return Err(bad()) };
        let height = numbers.get(2).and_then(|height| finite(height)).filter(|_| !self.is_clamped);
        self.shape.push([finite(x).ok_or_else(bad)?, finite(y).ok_or_else(bad)?], height)
    }
}

/// ArcGIS puts a feature's attributes in its description, as the rows of two cells in an HTML table.
fn table_rows(html: &str) -> Vec<Tag<'static>> {
    let row = |row: &str| {
        let cells = row.split("<t").filter(|cell| cell.starts_with(['d', 'h']));
        let mut cells = cells.filter_map(|cell| Some(plain_text(cell.split_once('>')?.1)));
        let (key, value) = (cells.next()?, cells.next()?);
        cells.next().is_none().then(|| (key.into(), value.into()))
    };
    html.split("<tr").skip(1).filter_map(row).take(limits::FIELDS + 1).collect()
}

fn plain_text(html: &str) -> String {
    let mut parts = html.split('<');
    let first = parts.next().into_iter();
    let text: String = first.chain(parts.filter_map(|part| Some(part.split_once('>')?.1))).collect();
    quick_xml::escape::unescape(text.trim()).map_or_else(|_| text.trim().to_owned(), Cow::into_owned)
}
