//! Which reader a file's content calls for.

use super::archive::Archive;
use super::gis::{esri, geojson, kml, shapefile, topojson};
use super::layer::{Layer, System};
use super::{Draft, Import, Notes, Source, detect, limits, literature, osm, quoted, table, xml};
use crate::formats::json::Document;
use crate::formats::{instance_json, npz};
use crate::{Error, Result, files};
use std::path::{Path, PathBuf};

impl Import {
    /// `path` is where the bytes came from, if the files beside it may be read. Those are added to `read`.
    pub(super) fn draft(
        &self,
        bytes: &[u8],
        path: Option<&Path>,
        read: &mut Vec<PathBuf>,
        notes: &mut Notes,
    ) -> Result<Draft> {
        let bytes = detect::unpack(bytes)?;
        if npz::is_archive(&bytes) {
            let archive = Archive::new(&bytes)?;
            return match archive.is_npz() {
                true => Ok(Draft::new(Source::Instance, npz::read(&bytes)?)),
                false => archive.read(self, notes),
            };
        }
        let has_extension =
            |own: &str| path.and_then(Path::extension).is_some_and(|its| its.eq_ignore_ascii_case(own));
        let mut sibling = |extension: &str| {
            let spellings = [extension.to_owned(), extension.to_uppercase()];
            let mut names =
                path.into_iter().flat_map(|path| spellings.iter().map(|one| path.with_extension(one)));
            let Some(name) = names.find(|name| name.exists()) else { return Ok(None) };
            read.push(name.clone());
            files::read(&name, limits::FILE as u64).map(Some)
        };
        if !shapefile::recognises(&bytes) {
            // GDAL gives a table of WKT a `.prj`, as it does a shapefile.
            let prj = if has_extension("csv") && self.crs.is_none() { sibling("prj")? } else { None };
            let Some(prj) = prj else { return self.draft_unpacked(&bytes, notes) };
            let crs = Some(System::named(&String::from_utf8_lossy(&prj)));
            return Self { crs, ..self.clone() }.draft_unpacked(&bytes, notes);
        }
        if has_extension("shx") {
            return Err(Error::input("this is the index of a shapefile: give its .shp"));
        }
        shapefile::read(&bytes, sibling, self, notes)?.into_draft(self, notes)
    }

    /// Reads a format that is one file, and no archive.
    pub(super) fn draft_unpacked(&self, bytes: &[u8], notes: &mut Notes) -> Result<Draft> {
        if osm::is_pbf(bytes) {
            return osm::read_pbf(bytes, self, notes);
        }
        let text = detect::decode(bytes, self.encoding, notes)?;
        match text.trim_start().as_bytes() {
            [b'<', ..] => self.draft_xml(&text, notes),
            [] | [b'{' | b'[' | 0x1E, ..] => self.draft_json(&text, notes),
            [b'/' | b'`' | b'#', ..] if text.lines().take(10).any(|line| line.starts_with('{')) => {
                Err(Error::input("JSON has no comments or fences: remove the lines before its first `{`"))
            }
            _ if literature::recognises(&text) => literature::read(&text, self, notes),
            _ => table::read(&text, self, notes),
        }
    }

    fn draft_xml(&self, text: &str, notes: &mut Notes) -> Result<Draft> {
        let what = match xml::root(text)?.as_str() {
            "osm" => return osm::read_xml(text, self, notes),
            "kml" | "Document" | "Folder" | "Placemark" => {
                let mut layer = Layer::default();
                kml::read(text, &mut layer)?;
                return layer.into_draft(self, notes);
            }
            "FeatureCollection" => format!("GML: {}", detect::CONVERT),
            "gpx" => "GPX: convert it with `ogr2ogr streets.geojson FILE tracks`".into(),
            "osmChange" => "a list of changes: apply it to an extract with `osmium apply-changes`".into(),
            "graphml" => "GraphML: save OSMnx's `graph_to_gdfs` edges as GeoJSON or CSV instead".into(),
            "html" | "HTML" => "a web page, not the data that it links to".into(),
            "ExceptionReport" | "ServiceExceptionReport" => {
                "a server's error message: the download is incomplete".into()
            }
            other => {
                return Err(Error::input(format!("this XML is {}, not \"osm\" or \"kml\"", quoted(other))));
            }
        };
        Err(Error::unsupported(format!("this file is {what}")))
    }

    fn draft_json(&self, text: &str, notes: &mut Notes) -> Result<Draft> {
        limits::check_positions(text)?;
        if geojson::is_sequence(text) {
            return geojson::read_sequence(text)?.into_draft(self, notes);
        }
        let file = Document::scan(text)?;
        let layer = if file.has("elements") {
            return osm::read_overpass(&file, self, notes);
        } else if file.has("objects") {
            topojson::read(&file, self, notes)?
        } else if esri::recognises(&file, text) {
            esri::read(&file)?
        } else if file.has("features") || file.has("type") && !file.has("arcs") {
            geojson::read(&file)?
        } else {
            return Ok(Draft::new(Source::Instance, instance_json::read(&file)?));
        };
        layer.into_draft(self, notes)
    }
}
