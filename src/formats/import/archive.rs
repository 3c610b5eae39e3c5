//! Zip archives: a zipped shapefile, a KMZ, or any one file that we read.

use super::gis::{choose_layer, kml, shapefile};
use super::layer::Layer;
use super::{Draft, Import, Notes, detect, limits, quoted, some_of};
use crate::{Error, Result};
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// What else comes in a zip archive, by the end of an entry's name.
const FOREIGN: [(&str, &str); 4] = [
    ("xl/workbook.xml", "an Excel workbook: save it as CSV"),
    ("content.xml", "an OpenDocument spreadsheet: save it as CSV"),
    (".gdbtable", "a file geodatabase: convert it with `ogr2ogr streets.geojson FILE LAYER`"),
    (".qgs", "a QGIS project: export its layer of streets as GeoJSON"),
];
const READABLE: &str = "geojson json geojsonl geojsons topojson osm pbf csv tsv dat gpkg gml tab mif fgb dxf";

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By entry, in lower case. Empty for the files that operating systems add.
    names: Vec<String>,
    size: usize,
    inflated: usize,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "the zip archive is damaged, cut short or of a kind that hdcarp cannot unpack ({cause})"
    ))
}

/// A name without its folder and its extension.
fn stem(name: &str) -> &str {
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let name =
            |index| zip.name_for_index(index).and_then(|name| name.ok()).unwrap_or_default().to_lowercase();
        let own = |name: String| {
            if name.starts_with("__macosx") || stem(&name).starts_with("._") { String::new() } else { name }
        };
        Ok(Self { names: (0..zip.len()).map(name).map(own).collect(), zip, size: bytes.len(), inflated: 0 })
    }

    /// The entries whose names end in this.
    fn find(&self, ending: &str) -> Vec<usize> {
        (0..self.names.len()).filter(|&entry| self.names[entry].ends_with(ending)).collect()
    }

    pub fn is_npz(&self) -> bool {
        !self.find(".npy").is_empty()
    }

    fn unpack(&mut self, entry: usize) -> Result<Vec<u8>> {
        let (size, earlier) = (self.size, self.inflated);
        let mut reader = self.zip.by_index(entry).map_err(damaged)?;
        let content = detect::inflate(
            &mut reader,
            |_, length| limits::check_inflation(size, earlier + length),
            damaged,
        )?;
        self.inflated += content.len();
        limits::check_size(self.inflated / 2).map(|()| content)
    }

    pub fn read(mut self, import: &Import, notes: &mut Notes) -> Result<Draft> {
        if !self.find(".shp").is_empty() {
            return self.read_shapefile(import, notes)?.into_draft(import, notes);
        }
        if !self.find(".kml").is_empty() {
            // The first document may only link to the others.
            let mut layer = Layer::default();
            for entry in self.find(".kml") {
                let bytes = self.unpack(entry)?;
                let read = detect::decode(&bytes, import.encoding, notes)
                    .and_then(|text| kml::read(&text, &mut layer));
                read.map_err(|error| error.at(quoted(&self.names[entry])))?;
            }
            return layer.into_draft(import, notes);
        }
        if let Some((_, what)) = FOREIGN.iter().find(|(ending, _)| !self.find(ending).is_empty()) {
            return Err(Error::unsupported(format!("this file is {what}")));
        }
        let entries: Vec<usize> =
            READABLE.split(' ').flat_map(|extension| self.find(&format!(".{extension}"))).collect();
        if entries.is_empty() {
            let names =
                some_of(self.names.iter().filter(|name| !name.is_empty()).map(|name| quoted(name)), 5);
            return Err(Error::input(format!(
                "this zip archive holds no map or table, and is no .npz instance. It has: {names}"
            )));
        }
        let entry = self.choose(&entries, import)?;
        let bytes = self.unpack(entry)?;
        detect::refuse_foreign(&bytes)
            .and_then(|()| import.draft_unpacked(&bytes, notes))
            .map_err(|error| error.at(quoted(&self.names[entry])))
    }

    fn choose(&self, entries: &[usize], import: &Import) -> Result<usize> {
        let stems: Vec<&str> = entries.iter().map(|&entry| stem(&self.names[entry])).collect();
        Ok(entries[choose_layer(&stems, import)?])
    }

    fn read_shapefile(&mut self, import: &Import, notes: &mut Notes) -> Result<Layer> {
        let mut with_lines = Vec::new();
        for entry in self.find(".shp") {
            let mut header = Vec::new();
            self.zip.by_index(entry).map_err(damaged)?.take(100).read_to_end(&mut header).map_err(damaged)?;
            with_lines.extend(shapefile::has_lines(&header).then_some(entry));
        }
        let entry = self.choose(&with_lines, import)?;
        let (shp, name) = (self.unpack(entry)?, self.names[entry].clone());
        let sibling = |extension: &str| {
            let wanted = format!("{}{extension}", name.trim_end_matches("shp"));
            self.names.iter().position(|name| *name == wanted).map(|entry| self.unpack(entry)).transpose()
        };
        shapefile::read(&shp, sibling, import, notes).map_err(|error| error.at(quoted(&name)))
    }
}
