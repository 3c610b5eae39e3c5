//! The formats of GIS programs. Each fills a [`Layer`](super::layer::Layer).

mod completeness;
mod coordinates;
pub mod dbase;
pub mod esri;
pub mod geojson;
pub mod kml;
pub mod shapefile;
pub mod topojson;
pub mod wkt;

use super::{Import, quoted, some_of};
use crate::{Error, Result};

/// Which of a file's layers of lines to read: the one that the user names, or the only one.
pub fn choose_layer(names: &[&str], import: &Import) -> Result<usize> {
    let listed = || some_of(names.iter().map(|name| quoted(name)), 20);
    match (&import.layer, names) {
        (Some(chosen), _) => {
            names.iter().position(|name| name.eq_ignore_ascii_case(chosen)).ok_or_else(|| {
                Error::input(format!(
                    "--layer: there is no layer {}. The file has: {}",
                    quoted(chosen),
                    listed()
                ))
            })
        }
        (None, [_]) => Ok(0),
        (None, []) => Err(Error::input("the file has no streets: none of its layers has lines")),
        (None, _) => {
            Err(Error::input(format!("the file has several layers; choose one with --layer: {}", listed())))
        }
    }
}
