//! CSV tables with one street to a row.

mod nodes;
mod numbers;
mod rows;
mod sheet;
mod streets;

pub use numbers::Decimal;
pub use sheet::Sheet;

use super::gis::wkt;
use super::layer::{Layer, Survey};
use super::records::Role;
use super::{Draft, Import, Notes, quoted, text};
use crate::model::limits::{ARCS, at_most};
use crate::{Error, NodeId, Result};

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    at_most("rows", text::line_at(text.as_bytes(), text.len()).saturating_sub(2), ARCS)?;
    let has = |headings: &[String], role: Role| role.find(headings, import).is_some();
    let has_ends = |headings: &[String]| has(headings, Role::From) && has(headings, Role::To);
    let sheet = match Sheet::find(text, has_ends)? {
        Some(sheet) => Some(sheet),
        None => Sheet::find(text, |headings| has(headings, Role::Geometry))?,
    };
    let Some(sheet) = sheet else { return Err(unrecognised(text)?) };
    notes.extend(sheet.commented_rows().note("rows left out, as they start with #"));
    let headings = &sheet.headings;
    let layer = geometry_column(&sheet, import)?.map(|column| read_layer(&sheet, column)).transpose()?;
    let Some(layer) = layer.filter(|layer| layer.has_lines() || !has_ends(headings)) else {
        if !has_ends(headings) {
            return Err(Error::input(
                "the geometry is not WKT, such as LINESTRING (3 55, 3.01 55); write it with PostGIS's ST_AsText, \
                 or with `ogr2ogr -lco GEOMETRY=AS_WKT`",
            ));
        }
        return streets::read(&sheet, None, import, notes);
    };
    // Where the rows name their nodes and state their times or lengths, the lines only draw them.
    let survey = Survey::new(layer, has(headings, Role::Time), import, notes)?;
    if survey.node_headings().is_some() && (has(headings, Role::Time) || has(headings, Role::Length)) {
        return streets::read(&sheet, Some(&survey), import, notes);
    }
    survey.into_draft(import, notes)
}

/// The column that holds WKT: the one headed as such, or else the first.
fn geometry_column(sheet: &Sheet, import: &Import) -> Result<Option<usize>> {
    let mut holds_wkt = vec![false; sheet.headings.len()];
    sheet.each_row(|cells| {
        let bracketed = cells.iter().zip(&mut holds_wkt).filter(|(cell, _)| cell.ends_with(')'));
        bracketed.for_each(|(cell, holds)| *holds = *holds || wkt::recognises(cell));
        Ok(())
    })?;
    let headed = Role::Geometry.find(&sheet.headings, import);
    if import.fields.contains_key(&Role::Geometry) {
        return Ok(headed);
    }
    Ok(headed.filter(|&column| holds_wkt[column]).or_else(|| holds_wkt.iter().position(|&holds| holds)))
}

fn read_layer(sheet: &Sheet, geometry: usize) -> Result<Layer> {
    let mut layer = Layer::default();
    sheet.each_row(|cells| {
        let cell = |column: usize| cells.get(column).copied().unwrap_or("");
        let shape = match cell(geometry) {
            text if text.is_empty() || super::records::is_null(text) => layer.shape(),
            text => wkt::read(text, layer.shape())?,
        };
        if layer.system.is_none() {
            layer.system = wkt::system(cell(geometry));
        }
        // The first row that has a line brings in every heading.
        let width = if layer.has_lines() { cells.len() } else { sheet.headings.len() };
        let others = (0..width).filter(|&column| column != geometry);
        let properties: Vec<_> =
            others.map(|column| (sheet.headings[column].as_str().into(), cell(column).into())).collect();
        layer.add(None, shape, &properties)
    })?;
    Ok(layer)
}

/// Any text of no other format ends up here, so the message must serve for more than tables.
fn unrecognised(text: &str) -> Result<Error> {
    if Sheet::find(text, nodes::is_header)?.is_some() {
        return Ok(Error::input(
            "this is a table of nodes: give the table of streets, and this one with --nodes",
        ));
    }
    let first = quoted(text.trim_start().split(['\n', '\r']).next().unwrap_or(""));
    Ok(Error::input(format!(
        "this is not JSON, XML or a benchmark, nor a table with columns for the streets' ends or their WKT. It starts \
         with {first}; if it is a table, name those columns with --columns from=NAME,to=NAME or geometry=NAME"
    )))
}

/// A column of integers with a gap in it comes back from some programs as `7.0`.
pub fn node_id(cell: &str) -> Result<NodeId> {
    match cell.split_once(['.', ',']) {
        _ if cell.is_empty() => Err(Error::input("the cell is empty, but must name a node")),
        Some((whole, "0" | "00")) if whole.parse::<i64>().is_ok() => Ok(whole.into()),
        _ => Ok(cell.into()),
    }
}
