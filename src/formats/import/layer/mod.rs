//! A layer of features, as every GIS format has them, and the network that its lines make.

mod frame;
mod network;
mod shape;
mod survey;
mod system;

pub use shape::Shape;
pub use survey::Survey;
pub use system::System;

use super::lines::{Line, Point};
use super::notes::Tally;
use super::osm::{Tag, Tags};
use super::{Draft, Import, Notes, limits};
use crate::Result;
use crate::model::limits::{ARCS, at_most};
use std::{collections::HashMap, ops::Range};

#[derive(Default)]
pub struct Layer {
    /// The coordinate system that the file names.
    pub system: Option<System>,
    /// Lengths on a true grid are taken as they are, as stored plans for GeoJSON maps need.
    pub keeps_grid_lengths: bool,
    features: Vec<Feature>,
    lines: Vec<Line>,
    points: usize,
    /// How many features the file has had, with lines or without.
    count: usize,
    lineless: Tally,
    /// Points that OpenStreetMap's tags call barriers.
    barriers: Vec<Point>,
    /// The properties' names in order of appearance.
    headings: Vec<String>,
    columns: HashMap<String, u32>,
    /// Each value that is not blank: its column, and where it starts and ends in `text`.
    cells: Vec<[u32; 3]>,
    text: String,
}

/// A feature that has lines.
struct Feature {
    /// Its place in the file.
    index: usize,
    id: Option<Box<str>>,
    cells: Range<usize>,
    lines: Range<usize>,
}

impl Layer {
    /// An empty shape that counts its points on top of the layer's.
    pub fn shape(&self) -> Shape {
        Shape::after(self.points)
    }

    /// How many features have been added, which is the index of the next.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn has_lines(&self) -> bool {
        !self.lines.is_empty()
    }

    pub fn add(&mut self, id: Option<&str>, shape: Shape, properties: &[Tag]) -> Result<()> {
        let index = self.count;
        self.count += 1;
        at_most("features", self.count, ARCS)?;
        if shape.lines.is_empty() {
            self.barriers.extend(shape.point.filter(|_| Tags(properties).is_barrier()));
            self.lineless.add(index);
            return Ok(());
        }
        let (first_line, first_cell) = (self.lines.len(), self.cells.len());
        self.points += shape.lines.iter().map(|line| line.points.len()).sum::<usize>();
        at_most("points", self.points, limits::POINTS)?;
        at_most("lines", first_line + shape.lines.len(), ARCS)?;
        self.lines.extend(shape.lines);
        for (key, value) in properties {
            match &**key {
                "other_tags" | "all_tags" | "tags" if value.contains("\"=>\"") => {
                    hstore(value).try_for_each(|[key, value]| self.add_cell(&key, &value))?;
                }
                _ => self.add_cell(key, value)?,
            }
        }
        let (cells, lines) = (first_cell..self.cells.len(), first_line..self.lines.len());
        at_most("properties", cells.len(), limits::FIELDS)?;
        self.features.push(Feature { index, id: id.map(Into::into), cells, lines });
        Ok(())
    }

    fn add_cell(&mut self, key: &str, value: &str) -> Result<()> {
        let column = match self.columns.get(key) {
            Some(&column) => column,
            None => {
                at_most("properties", self.headings.len() + 1, limits::PROPERTIES)?;
                self.headings.push(key.to_owned());
                *self.columns.entry(key.to_owned()).or_insert(self.headings.len() as u32 - 1)
            }
        };
        let (start, value) = (self.text.len(), value.trim());
        if !value.is_empty() {
            limits::check_size(start + value.len())?;
            at_most("values of properties", self.cells.len() + 1, limits::VALUES)?;
            self.text.push_str(value);
            self.cells.push([column, start as u32, self.text.len() as u32]);
        }
        Ok(())
    }

    fn cells(&self, feature: &Feature) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.cells[feature.cells.clone()].iter().map(|cell| cell.map(|number| number as usize));
        cells.map(|[column, start, end]| (column, &self.text[start..end]))
    }

    fn value(&self, feature: &Feature, column: usize) -> Option<&str> {
        self.cells(feature).find(|&(at, _)| at == column).map(|(_, text)| text)
    }

    pub fn into_draft(self, import: &Import, notes: &mut Notes) -> Result<Draft> {
        Survey::new(self, false, import, notes)?.into_draft(import, notes)
    }
}

/// The pairs of `"key"=>"value",...`, in which GDAL and PostgreSQL keep the tags that have no column.
fn hstore(text: &str) -> impl Iterator<Item = [String; 2]> {
    let mut letters = text.chars();
    let mut string = move || {
        letters.find(|&letter| letter == '"')?;
        let mut string = String::new();
        loop {
            match letters.next()? {
                '"' => return Some(string),
                '\\' => string.push(letters.next()?),
                letter => string.push(letter),
            }
        }
    };
    std::iter::from_fn(move || Some([string()?, string()?]))
}
