//! OpenStreetMap's tags as the columns of a table or the properties of a layer.

use super::super::osm::{Tag, is_highway};
use super::Row;
use super::roles::position;
use std::borrow::Cow;

/// The keys that have subkeys, whose `:` some programs write as `_`.
const FAMILIES: [&str; 11] = [
    "access",
    "hgv",
    "lanes",
    "maxheight",
    "maxspeed",
    "maxweight",
    "maxwidth",
    "motor_vehicle",
    "motorcar",
    "oneway",
    "vehicle",
];

/// Turns rows back into tags.
pub struct Tagged {
    /// By column.
    keys: Vec<String>,
    /// Geofabrik's shapefiles call the kind of road `fclass`, and their directions `F`, `T` and `B`.
    is_geofabrik: bool,
}

impl Tagged {
    /// `None` unless a column holds OpenStreetMap's kinds of road. `visit` shows its argument a column's values.
    pub fn find(headings: &[String], visit: impl FnOnce(usize, &mut dyn FnMut(&str))) -> Option<Self> {
        let highway = position(headings, "highway");
        let column = highway.or_else(|| position(headings, "osm_id").and(position(headings, "fclass")))?;
        // A town's own `highway` field holds route numbers, or yes and no.
        let (mut known, mut filled) = (0, 0);
        visit(column, &mut |value| {
            filled += 1;
            known += usize::from(unlist(value).split(';').any(is_highway));
        });
        let mut keys: Vec<String> = headings.iter().map(|heading| key(heading)).collect();
        keys[column] = "highway".into();
        (2 * known > filled).then_some(Self { keys, is_geofabrik: highway.is_none() })
    }

    pub fn key(&self, column: usize) -> &str {
        &self.keys[column]
    }

    /// Whether the rules for roads read this column.
    pub fn reads(&self, column: usize) -> bool {
        let family = self.keys[column].split(':').next().unwrap_or("");
        FAMILIES.contains(&family) || ["highway", "junction", "area", "ref"].contains(&family)
    }

    pub fn tags<'t>(&'t self, row: Row<'t>) -> Vec<Tag<'t>> {
        let cells = row.cells().filter(|(_, text)| !super::is_null(text) && *text != "nan");
        let tag = |(column, text)| match (self.key(column), text) {
            (key @ "oneway", "F") if self.is_geofabrik => (key.into(), "yes".into()),
            (key @ "oneway", "T") if self.is_geofabrik => (key.into(), "-1".into()),
            (key, text) => (key.into(), unlist(text)),
        };
        cells.map(tag).collect()
    }
}

fn key(heading: &str) -> String {
    let name = heading.trim().to_lowercase();
    let subkeys = |family| Some((family, name.strip_prefix(family)?.strip_prefix('_')?));
    match FAMILIES.into_iter().find_map(subkeys) {
        Some((family, rest)) => format!("{family}:{}", rest.replace('_', ":").replace("h:ways", "h_ways")),
        // A shapefile's names end after ten letters.
        None if name == "motor_vehi" => "motor_vehicle".into(),
        None => name,
    }
}

/// OSMnx writes the values of merged ways as Python does, `['a', 'b']`, where OpenStreetMap has `a;b`.
fn unlist(text: &str) -> Cow<'_, str> {
    let Some(inner) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return text.into();
    };
    inner.split(',').map(|entry| entry.trim().trim_matches(['\'', '"'])).collect::<Vec<_>>().join(";").into()
}
