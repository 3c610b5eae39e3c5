//! Esri JSON: a feature set, as ArcGIS servers send it.

use super::super::layer::{Layer, Shape, System};
use super::super::osm::Tags;
use super::super::properties::Properties;
use super::{completeness, coordinates::Coordinates};
use crate::formats::json::{Document, Object};
use crate::model::limits::ARCS;
use crate::{Error, Result};
use serde::{Deserialize, de::IgnoredAny};

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    attributes: Option<Properties<'a>>,
    geometry: Option<Geometry<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry", rename_all = "camelCase")]
struct Geometry<'a> {
    paths: Option<Coordinates>,
    curve_paths: Option<IgnoredAny>,
    has_z: Option<bool>,
    has_m: Option<bool>,
    #[serde(borrow)]
    spatial_reference: Option<Properties<'a>>,
}

pub fn recognises(file: &Document, text: &str) -> bool {
    let is_feature_set =
        || file.has("geometryType") || text.contains("\"paths\"") || text.contains("\"curvePaths\"");
    !file.has("type") && if file.has("features") { is_feature_set() } else { file.has("error") }
}

pub fn read(file: &Document) -> Result<Layer> {
    file.check(&[("features", "features", ARCS)])?;
    completeness::check_error(file)?;
    completeness::check(file)?;
    if file.has("transform") {
        return Err(Error::unsupported(
            "its coordinates are quantized; ask the server again without quantizationParameters",
        ));
    }
    let mut layer = Layer::default();
    layer.system = file.get("spatialReference")?.and_then(system);
    let (has_z, has_m) = (file.get("hasZ")?, file.get("hasM")?);
    file.each("features", |Object(Feature { attributes, geometry })| {
        let index = layer.count();
        let place = |error: Error| error.at(format!("feature {index}"));
        let mut shape = Shape::default();
        if let Some(mut geometry) = geometry {
            if layer.system.is_none() {
                layer.system = geometry.spatial_reference.take().and_then(system);
            }
            // With `hasM` alone, the third number is a measure.
            let is_flat = geometry.has_m.or(has_m) == Some(true) && geometry.has_z.or(has_z) != Some(true);
            shape = geometry.into_shape().map_err(place)?;
            if is_flat {
                shape.flatten();
            }
        }
        layer.add(None, shape, &attributes.unwrap_or_default().0).map_err(place)
    })?;
    Ok(layer)
}

/// The first of the system's names that is known. `latestWkid` is EPSG's code where `wkid` is Esri's own.
fn system(Properties(reference): Properties) -> Option<System> {
    let names = ["latestWkid", "wkid", "wkt", "wkt2"].into_iter().filter_map(|key| Tags(&reference).get(key));
    names.map(System::named).min_by_key(|system| matches!(system, System::Unknown(_)))
}

impl Geometry<'_> {
    fn into_shape(self) -> Result<Shape> {
        match self.paths {
            Some(Coordinates { shape, depth: None | Some(3) }) => Ok(shape),
            Some(_) => Err(Error::input("`paths` must be lists of positions")),
            None if self.curve_paths.is_some() => Err(Error::unsupported(
                "it has true curves; ask the server again with returnTrueCurves=false",
            )),
            None => Ok(Shape::default()),
        }
    }
}
