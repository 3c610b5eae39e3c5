//! TopoJSON: geometries that are lists of shared arcs.

use super::super::layer::{Layer, Shape};
use super::super::properties::{Capped, Properties, Text};
use super::super::{Import, Notes, limits, quoted};
use super::{choose_layer, geojson};
use crate::formats::json::{Document, Object};
use crate::model::limits::{ARCS, at_most};
use crate::{Error, Result};
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::fmt;

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Geometry<'a> {
    #[serde(borrow, rename = "type")]
    kind: Option<Text<'a>>,
    id: Option<Text<'a>>,
    properties: Option<Properties<'a>>,
    #[serde(default)]
    arcs: Indices,
    geometries: Option<Members>,
}

#[derive(Deserialize)]
#[serde(expecting = "a transform")]
struct Transform {
    scale: [f64; 2],
    translate: [f64; 2],
}

/// Two coordinates, and the elevation if there is one.
#[derive(Clone, Copy)]
struct Position([f64; 2], Option<f32>);

/// The arcs of lines or rings, with `None` after each. A negative index is the complement of one, backwards.
#[derive(Default)]
struct Indices(Vec<Option<i32>>);

/// The lines of a collection inside a collection.
struct Members(Indices);

pub fn read(file: &Document, import: &Import, notes: &mut Notes) -> Result<Layer> {
    file.check(&[("arcs", "arcs", ARCS)])?;
    let objects = file.inner("objects")?.ok_or_else(|| Error::input("the topology has no `objects`"))?;
    let (mut with_lines, mut with_areas) = (Vec::new(), Vec::new());
    for name in objects.keys() {
        let (mut has_lines, mut has_areas) = (false, false);
        each_geometry(&objects, name, |geometry| {
            has_areas |= geometry.is("Polygon");
            has_lines |= !geometry.into_lines()?.0.is_empty();
            Ok(())
        })?;
        with_lines.extend(has_lines.then_some(name));
        with_areas.extend(has_areas.then_some(name));
    }
    let reads_borders = with_lines.is_empty();
    let names = if reads_borders { with_areas } else { with_lines };
    let (name, arcs) = (names[choose_layer(&names, import)?], read_arcs(file)?);
    if reads_borders {
        notes.warn(format!(
            "{} has areas but no lines, so their borders are read as streets, each once",
            quoted(name)
        ));
    }
    let (mut layer, mut is_taken) = (Layer::default(), vec![false; arcs.len()]);
    layer.system = geojson::system(file)?;
    each_geometry(&objects, name, |mut geometry| {
        let (index, id, properties) = (layer.count(), geometry.id.take(), geometry.properties.take());
        let add = || {
            let indices =
                if reads_borders { borders(geometry.arcs, &mut is_taken) } else { geometry.into_lines()? };
            let shape = assemble(&indices, &arcs, layer.shape())?;
            layer.add(id.as_ref().map(|id| &*id.0), shape, &properties.unwrap_or_default().0)
        };
        add().map_err(|error| error.at(format!("feature {index}")))
    })?;
    Ok(layer)
}

/// Visits the members of an object that is a collection, or else the object itself.
fn each_geometry<'a>(
    objects: &Document<'a>,
    name: &str,
    mut visit: impl FnMut(Geometry<'a>) -> Result<()>,
) -> Result<()> {
    match objects.inner(name)? {
        Some(object) if object.has("geometries") => {
            object.each("geometries", |Object(geometry)| visit(geometry))
        }
        _ => objects.get(name)?.map_or(Ok(()), |Object(geometry)| visit(geometry)),
    }
}

/// The arcs in the map's own coordinates. With a transform, the file has the steps between whole numbers.
fn read_arcs(file: &Document) -> Result<Vec<Vec<Position>>> {
    let transform: Option<Transform> = file.get("transform")?;
    let (mut arcs, mut count) = (Vec::new(), 0);
    file.each("arcs", |Capped::<Position>(mut arc)| {
        count += arc.len();
        at_most("points", count, limits::POINTS)?;
        if let Some(Transform { scale, translate }) = &transform {
            let mut sum = [0.0; 2];
            for Position(point, _) in &mut arc {
                sum = [0, 1].map(|axis| sum[axis] + point[axis]);
                *point = [0, 1].map(|axis| sum[axis] * scale[axis] + translate[axis]);
            }
        }
        arcs.push(arc);
        Ok(())
    })?;
    Ok(arcs)
}

fn arc_of(index: i32) -> usize {
    (if index < 0 { !index } else { index }) as usize
}

/// Each arc of some rings that no earlier area has, as a line of its own.
fn borders(rings: Indices, is_taken: &mut [bool]) -> Indices {
    let is_new =
        |&index: &i32| is_taken.get_mut(arc_of(index)).is_none_or(|taken| !std::mem::replace(taken, true));
    Indices(rings.0.into_iter().flatten().filter(is_new).flat_map(|index| [Some(index), None]).collect())
}

fn assemble(indices: &Indices, arcs: &[Vec<Position>], mut shape: Shape) -> Result<Shape> {
    for &index in &indices.0 {
        let Some(index) = index else {
            shape.end_line()?;
            continue;
        };
        let arc = arcs.get(arc_of(index)).ok_or_else(|| Error::input(format!("there is no arc {index}")))?;
        for at in 0..arc.len() {
            let Position(point, height) = arc[if index < 0 { arc.len() - 1 - at } else { at }];
            shape.push(point, height.map(f64::from))?;
        }
    }
    Ok(shape)
}

impl Geometry<'_> {
    /// Whether its type is this one, or the `Multi` of it.
    fn is(&self, kind: &str) -> bool {
        self.kind.as_ref().is_some_and(|own| own.0.trim_start_matches("Multi") == kind)
    }

    fn into_lines(self) -> Result<Indices> {
        match &self.kind {
            _ if self.is("LineString") => Ok(self.arcs),
            _ if self.is("GeometryCollection") => {
                Ok(self.geometries.map(|members| members.0).unwrap_or_default())
            }
            Some(Text(kind)) if !self.is("Point") && !self.is("Polygon") => {
                Err(Error::input(format!("{} is not a type of TopoJSON geometry", quoted(kind))))
            }
            _ => Ok(Indices::default()),
        }
    }
}

impl<'de> Deserialize<'de> for Indices {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let mut indices = Self::default();
        source.deserialize_seq(&mut indices)?;
        Ok(indices)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Indices {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Indices {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("indices of arcs")
    }

    fn visit_i64<E: de::Error>(self, index: i64) -> Result<(), E> {
        self.0.push(Some(index.try_into().map_err(|_| E::custom(format!("there is no arc {index}")))?));
        at_most("points", self.0.len(), limits::POINTS).map_err(E::custom)
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<(), E> {
        self.visit_i64(index.try_into().unwrap_or(i64::MAX))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(&mut *self)?.is_some() {}
        self.0.extend(self.0.last().copied().flatten().map(|_| None));
        Ok(())
    }
}

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(Self(Indices::default()))
    }
}

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of geometries")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(member) = list.next_element::<Geometry>()? {
            self.0.0.extend(member.into_lines().map_err(de::Error::custom)?.0);
            at_most("points", self.0.0.len(), limits::POINTS).map_err(de::Error::custom)?;
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(Self([0.0; 2], None))
    }
}

impl<'de> Visitor<'de> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        for coordinate in &mut self.0 {
            *coordinate =
                list.next_element()?.ok_or_else(|| de::Error::custom("a position needs two numbers"))?;
        }
        let Some(height) = list.next_element()? else { return Ok(self) };
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Self(self.0, height))
    }
}
