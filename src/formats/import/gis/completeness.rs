//! The ways in which map servers say that an answer is only one page of the layer.

use super::super::properties::{Properties, Text};
use super::super::{finite, osm::Tags, quoted};
use crate::formats::json::Document;
use crate::{Error, Result};

pub fn check(file: &Document) -> Result<()> {
    let incomplete = |why: String| {
        Err(Error::input(format!(
            "the download is incomplete: {why}. Fetch every page, as `ogr2ogr streets.geojson URL` does, or \
             download the whole layer"
        )))
    };
    let text = |key| Ok::<_, Error>(file.get::<Text>(key)?.map(|text| text.0));
    // ArcGIS puts it at the top of its own JSON, and among the properties in GeoJSON.
    let Properties(properties) = file.get("properties").ok().flatten().unwrap_or_default();
    let key = "exceededTransferLimit";
    if [text(key)?.as_deref(), Tags(&properties).get(key)].contains(&Some("true")) {
        return incomplete(format!("the server says {key}"));
    }
    let (count, mut total) = (file.length("features"), None);
    for key in ["numberMatched", "totalFeatures"] {
        total = total.or(text(key)?.as_deref().and_then(finite));
    }
    let mut has_next_page = false;
    if file.is_list("links") && total.is_none() {
        file.each("links", |Properties(link)| {
            has_next_page |= Tags(&link).get("rel") == Some("next");
            Ok(())
        })?;
    }
    match total {
        Some(total) if total > count as f64 => incomplete(format!("it has {count} of {total} features")),
        _ if has_next_page => incomplete("it links to a next page".into()),
        _ => Ok(()),
    }
}

/// Refuses what ArcGIS sends in place of a layer when a query fails.
pub fn check_error(file: &Document) -> Result<()> {
    let Some(Properties(error)) = file.get("error").ok().flatten() else { return Ok(()) };
    let message = quoted(Tags(&error).get("message").unwrap_or(""));
    Err(Error::input(format!("the download is incomplete: the server answered with the error {message}")))
}
