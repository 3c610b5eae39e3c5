//! A second table, with the nodes' coordinates.

use super::super::records::fold;
use super::super::{Import, Notes, detect, units};
use super::numbers::Decimal;
use super::{Sheet, node_id};
use crate::model::limits;
use crate::{Crs, Error, InstanceBuilder, Result};

/// The columns of the id, x and y, and what the headings say of the coordinates.
fn columns(headings: &[String]) -> Option<([usize; 3], Crs)> {
    let find = |names: &[&str]| headings.iter().position(|heading| names.contains(&fold(heading).as_str()));
    let id = find(&["id", "node", "nodeid", "osmid"]).or_else(|| find(&["name"]))?;
    // OSMnx calls degrees `x` and `y`.
    let plain = if find(&["osmid"]).is_some() { Crs::Wgs84 } else { Crs::Plane };
    match (find(&["lon", "lng", "long", "longitude"]), find(&["lat", "latitude"])) {
        (Some(lon), Some(lat)) => Some(([id, lon, lat], Crs::Wgs84)),
        _ => Some(([id, find(&["x", "easting"])?, find(&["y", "northing"])?], plain)),
    }
}

pub fn is_header(headings: &[String]) -> bool {
    columns(headings).is_some()
}

pub fn read(bytes: &[u8], builder: &mut InstanceBuilder, import: &Import, notes: &mut Notes) -> Result<()> {
    let bytes = detect::unpack(bytes)?;
    let text = detect::decode(&bytes, import.encoding, notes)?;
    let found = Sheet::find(&text, is_header)?.and_then(|sheet| Some((columns(&sheet.headings)?, sheet)));
    let (([id, x, y], crs), sheet) = found
        .ok_or_else(|| Error::input("a table of nodes needs the columns id, x and y, or id, lon and lat"))?;
    let decimal = Decimal::of(&sheet, &[x, y], import.decimal)?;
    sheet.each_row(|cells| {
        let cell = |column: usize| cells.get(column).copied().unwrap_or("");
        let (Some(x), Some(y)) = (decimal.parse(cell(x), &sheet)?, decimal.parse(cell(y), &sheet)?) else {
            return Err(Error::input("the node has no coordinates"));
        };
        builder.node(node_id(cell(id))?, x, y);
        limits::at_most("nodes", builder.nodes.len(), limits::NODES)
    })?;
    // The streets' own lines, if they have any, have settled what the coordinates are.
    if builder.arcs.iter().all(|arc| arc.geometry.is_empty()) {
        let is_projected = builder.nodes.iter().any(|(_, point)| !units::is_on_earth(*point));
        builder.crs(if is_projected && fold(&sheet.headings[x]) == "x" { Crs::Plane } else { crs });
    }
    Ok(())
}
