//! GeoJSON street lines.

mod frame;
mod syntax;

use super::fields::Fields;
use super::properties::Properties;
use super::street::{Direction, Records};
use super::{Draft, Import, Notes, Source, limits, lines, quoted, some_of};
use crate::formats::arcs::Arcs;
use crate::formats::json::{Document, Object};
use crate::model::limits::{ARCS, TASKS, at_most};
use crate::{Arc, Error, InstanceBuilder, Result};
use frame::Frame;
use std::{borrow::Cow, collections::HashMap};
use syntax::{Coordinates, Feature, Geometry, NamedCrs};

/// In metres: enough for digitising slips, and too little to join two carriageways.
const SNAP: f64 = 1.0;

/// The features that have lines.
#[derive(Default)]
struct Layer<'a> {
    features: Vec<Entry<'a>>,
    lines: Vec<Vec<[f64; 2]>>,
    /// For each line, its index into `features`.
    owners: Vec<usize>,
    points: usize,
    /// Numbers the properties' names in order of appearance.
    columns: HashMap<Cow<'a, str>, usize>,
    /// The places in the file of the features that have no line.
    lineless: Vec<usize>,
}

struct Entry<'a> {
    /// Its place in the file.
    index: usize,
    id: Option<Cow<'a, str>>,
    cells: Vec<(usize, Cow<'a, str>)>,
}

pub fn read(file: &Document, import: &Import, notes: &mut Notes) -> Result<Draft> {
    file.check(&[("features", "features", ARCS)])?;
    let mut layer = Layer::read(file, notes)?;
    let crs = file.get::<NamedCrs>("crs")?.and_then(|crs| crs.properties);
    let crs_name =
        crs.and_then(|Properties(all)| all.into_iter().find(|(key, _)| key == "name" || key == "code"));
    let feature_of = |line: usize| layer.features[layer.owners[line]].index;
    let frame = Frame::settle(
        &mut layer.lines,
        crs_name.as_ref().map(|(_, name)| &**name),
        import,
        feature_of,
        notes,
    )?;

    let mut headings = vec![String::new(); layer.columns.len()];
    layer.columns.iter().for_each(|(name, &column)| headings[column] = name.to_string());
    let fields = Fields::new(headings, Source::GeoJson, import, notes)?;
    let mut records = Records::new(fields, Direction::Both, import, notes)?;
    let mut streets = Vec::with_capacity(layer.features.len());
    for Entry { index, id, cells } in &layer.features {
        let cell = |column| cells.iter().find(|(at, _)| *at == column).map(|(_, text)| &**text);
        let mut street = records.street(cell).map_err(|error| error.at(format!("feature {index}")))?;
        street.id.get_or_insert_with(|| id.as_ref().map_or_else(|| index.to_string(), Cow::to_string));
        streets.push(street);
    }
    records.report(notes)?;
    // Splitting, the slow part, can only add to the count.
    at_most("required arcs", layer.owners.iter().filter(|&&owner| streets[owner].class > 0).count(), TASKS)?;

    let snap = import.snap.unwrap_or(SNAP);
    let mut arcs = Arcs::default();
    let junctions =
        lines::split(&layer.lines, frame.flattener(layer.lines[0][0]), snap, |line, ends, geometry| {
            let street = &streets[layer.owners[line]];
            let arc = street.arc(ends.map(|node| node.index().into()), frame.metres(&geometry), import);
            arcs.push_street(Arc { geometry, ..arc }, street.direction)
        })?;
    let nodes = junctions.into_iter().enumerate().map(|(id, point)| (id.into(), point)).collect();
    let builder = InstanceBuilder { arcs: arcs.list, nodes, crs: frame.crs, ..InstanceBuilder::default() };
    let advice = format!("Ends are joined within {snap} m; if the lines have wider gaps, raise --snap.");
    Ok(Draft { advice: Some(advice), ..Draft::new(Source::GeoJson, builder) })
}

impl<'a> Layer<'a> {
    fn read(file: &Document<'a>, notes: &mut Notes) -> Result<Self> {
        let mut layer = Self::default();
        match file.get::<String>("type")?.as_deref() {
            Some("FeatureCollection") | None => {
                file.each("features", |Object(feature)| layer.add(feature))?
            }
            Some("Feature") => layer.add(file.whole()?)?,
            Some(_) => layer.add(Feature { id: None, properties: None, geometry: Some(file.whole()?) })?,
        }
        if layer.lines.is_empty() {
            return Err(Error::input(
                "the file has no streets: no feature is a GeoJSON LineString or MultiLineString",
            ));
        }
        if !layer.lineless.is_empty() {
            let (count, which) =
                (layer.lineless.len(), some_of(layer.lineless.iter().map(usize::to_string), 5));
            notes.push(format!(
                "features left out, being points, areas or without geometry: {count} (numbers {which})"
            ));
        }
        Ok(layer)
    }

    fn add(&mut self, feature: Feature<'a>) -> Result<()> {
        let (index, lines_before) = (self.features.len() + self.lineless.len(), self.lines.len());
        if let Some(geometry) = feature.geometry {
            self.add_lines(geometry).map_err(|error| error.at(format!("feature {index}")))?;
        }
        if self.lines.len() == lines_before {
            self.lineless.push(index);
            return Ok(());
        }
        let mut cells = Vec::new();
        for (key, value) in feature.properties.into_iter().flat_map(|properties| properties.0) {
            let next = self.columns.len();
            cells.push((*self.columns.entry(key).or_insert(next), value));
        }
        self.features.push(Entry { index, id: feature.id.map(|id| id.0), cells });
        at_most("properties", self.columns.len(), limits::PROPERTIES)
    }

    fn add_lines(&mut self, Geometry { kind, coordinates, geometries }: Geometry) -> Result<()> {
        let lines = match (kind.to_ascii_lowercase().as_str(), coordinates) {
            ("geometrycollection", _) => {
                return geometries.into_iter().flatten().try_for_each(|g| self.add_lines(g));
            }
            ("point" | "multipoint" | "polygon" | "multipolygon", _) => return Ok(()),
            ("linestring" | "multilinestring", Some(Coordinates::Line(line))) => vec![line],
            ("linestring" | "multilinestring", Some(Coordinates::Lines(lines))) => lines,
            ("linestring" | "multilinestring", _) => {
                return Err(Error::input(format!(
                    "the `coordinates` of a {kind} must be lists of positions"
                )));
            }
            _ => return Err(Error::input(format!("{} is not a type of GeoJSON geometry", quoted(&kind)))),
        };
        for mut line in lines.into_iter().filter(|line| !line.is_empty()) {
            line.dedup();
            // A line of no length is still a street that someone listed.
            line.resize(line.len().max(2), line[0]);
            self.points += line.len();
            at_most("points", self.points, limits::POINTS)?;
            at_most("lines", self.lines.len() + 1, ARCS)?;
            self.lines.push(line);
            self.owners.push(self.features.len());
        }
        Ok(())
    }
}
