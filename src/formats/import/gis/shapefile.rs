//! Esri shapefiles, after the ESRI Shapefile Technical Description (1998).
//!
//! They are read in place, so that no count in a file decides an allocation.

use super::super::layer::{Layer, Shape, System};
use super::super::{Import, Notes};
use super::dbase::Table;
use crate::{Error, Result};

const HEADER: usize = 100;
const POINT: usize = 16;

/// The types of shape that are lines: plain, with elevations, and with measures.
const POLYLINE: usize = 3;
const POLYLINE_Z: usize = 13;
const POLYLINE_M: usize = 23;
const MULTIPATCH: usize = 31;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\0\0\x27\x0A")
}

/// Whether the header says that the shapes are lines.
pub fn has_lines(header: &[u8]) -> bool {
    matches!(little(header, 32), Ok(POLYLINE | POLYLINE_Z | POLYLINE_M))
}

fn cut_short() -> Error {
    Error::input("the shapefile is damaged or cut short")
}

fn bytes_at<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N]> {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or_else(cut_short)
}

fn little(bytes: &[u8], at: usize) -> Result<usize> {
    Ok(u32::from_le_bytes(bytes_at(bytes, at)?) as usize)
}

/// A length or an offset, which the format counts in 16-bit words.
fn extent(bytes: &[u8], at: usize) -> Result<usize> {
    Ok((u32::from_be_bytes(bytes_at(bytes, at)?) as usize).saturating_mul(2))
}

fn number(bytes: &[u8], at: usize) -> Result<f64> {
    Ok(f64::from_le_bytes(bytes_at(bytes, at)?))
}

/// `sibling` gives the contents of the file of the same name with another extension, if there is one.
pub fn read(
    shp: &[u8],
    mut sibling: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    import: &Import,
    notes: &mut Notes,
) -> Result<Layer> {
    let shp = shp.get(..extent(shp, 24)?).filter(|whole| recognises(whole)).ok_or_else(cut_short)?;
    let text = |bytes: Vec<u8>| {
        String::from_utf8_lossy(&bytes).trim_matches(['\u{FEFF}', '\0', ' ', '\r', '\n']).to_owned()
    };
    let mut layer = Layer::default();
    layer.system = sibling("prj")?.map(text).filter(|wkt| !wkt.is_empty()).map(|wkt| System::named(&wkt));
    let (index, dbf, code_page) = (sibling("shx")?, sibling("dbf")?, sibling("cpg")?.map(text));
    let table = dbf.as_deref().map(|dbf| Table::new(dbf, code_page.as_deref(), import, notes)).transpose();
    let table = table.map_err(|error| error.at("the .dbf file"))?;
    if table.is_none() {
        notes.warn(
            "the shapefile's .dbf is missing, so its streets have no names, priorities or directions".into(),
        );
    }
    // A file that was edited in place has dead records, which only the index passes over.
    let mut indexed = index.as_deref().map(|shx| shx.get(HEADER..).unwrap_or(&[]).chunks(8));
    let (mut next, mut deleted) = (HEADER, 0);
    loop {
        let (count, start) = match indexed.as_mut().map(Iterator::next) {
            Some(Some(entry)) => (layer.count(), extent(entry, 0)?),
            None if next < shp.len() => (layer.count(), next),
            _ => break,
        };
        let mut add = || {
            let content = shp.get(start.saturating_add(8)..).ok_or_else(cut_short)?;
            let content = content.get(..extent(shp, start + 4)?).ok_or_else(cut_short)?;
            next = start + 8 + content.len();
            match table.as_ref().map_or(Ok(Some(Vec::new())), |table| table.row(count))? {
                Some(row) => layer.add(None, shape(content, layer.shape())?, &row),
                None => {
                    deleted += 1;
                    layer.add(None, Shape::default(), &[])
                }
            }
        };
        add().map_err(|error| error.at(format!("feature {count}")))?;
    }
    if let Some(rows) = table.map(|table| table.rows).filter(|&rows| rows != layer.count()) {
        let shapes = layer.count();
        return Err(Error::input(format!("the shapefile has {shapes} shapes, but its .dbf has {rows} rows")));
    }
    notes.extend((deleted > 0).then(|| format!("features that the .dbf marks as deleted: {deleted}")));
    Ok(layer)
}

fn shape(record: &[u8], mut shape: Shape) -> Result<Shape> {
    const PARTS: usize = 44;
    let kind = little(record, 0)?;
    match kind {
        POLYLINE | POLYLINE_Z | POLYLINE_M => {}
        0..=MULTIPATCH => return Ok(shape),
        _ => return Err(cut_short()),
    }
    let (parts, points) = (little(record, PARTS - 8)?, little(record, PARTS - 4)?);
    if parts > record.len() / 4 || points > record.len() / POINT || parts == 0 && points > 0 {
        return Err(cut_short());
    }
    let first_point = PARTS + 4 * parts;
    // The range of the elevations comes between the points and them.
    let first_height = first_point + POINT * points + 16;
    let mut start = 0;
    for part in 1..=parts {
        let end = if part == parts { points } else { little(record, PARTS + 4 * part)? };
        if !(start..=points).contains(&end) {
            return Err(cut_short());
        }
        for point in std::mem::replace(&mut start, end)..end {
            let at = first_point + POINT * point;
            let height =
                (kind == POLYLINE_Z).then(|| number(record, first_height + 8 * point)).transpose()?;
            shape.push([number(record, at)?, number(record, at + 8)?], height)?;
        }
        shape.end_line()?;
    }
    Ok(shape)
}
