//! Street maps, tables and benchmark files, as instances.

mod archive;
mod classes;
mod copies;
mod depot;
mod detect;
mod dispatch;
mod finish;
mod gis;
mod layer;
mod lines;
mod literature;
mod notes;
mod options;
mod osm;
mod pieces;
mod properties;
mod records;
mod rules;
mod sizes;
mod street;
mod table;
mod units;
mod xml;

pub use options::Import;

use super::{limits, text};
use crate::{Error, Instance, InstanceBuilder, Plan, Result};
use notes::Notes;
use osm::ViaWay;
use std::path::{Path, PathBuf};
use street::Extras;

/// What [`Import`] made of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The instance. A vehicle can reach each of its required arcs, unless `keep-stranded` is set.
    pub instance: Instance,
    /// What was assumed, ignored or left out, in sentences for the user. Their wording may change.
    /// Those that change the plan come first.
    pub notes: Vec<String>,
    /// Every file that was read: the map, the files that belong to it, and those that options name.
    pub files: Vec<PathBuf>,
    via_ways: Vec<ViaWay>,
}

impl Imported {
    /// The rules of the file that the instance cannot state and that this plan breaks, in sentences for the user.
    /// Those rules are OpenStreetMap's turn restrictions through a way.
    pub fn warnings(&self, plan: &Plan) -> Vec<String> {
        ViaWay::broken(&self.via_ways, &self.instance, plan)
    }
}

/// The families of formats, which differ in the options that they heed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Instance,
    Literature,
    Table,
    Layer,
    Osm,
}

impl Source {
    /// Whether it describes streets, from which options make the arcs.
    fn has_streets(self) -> bool {
        matches!(self, Self::Table | Self::Layer | Self::Osm)
    }
}

/// What a reader found in a file, before the options for the fleet and the depot.
struct Draft {
    source: Source,
    builder: InstanceBuilder,
    /// What to try if the network turns out to be in pieces.
    advice: Option<String>,
    extras: Extras,
    via_ways: Vec<ViaWay>,
}

impl Draft {
    fn new(source: Source, builder: InstanceBuilder) -> Self {
        Self { source, builder, advice: None, extras: Extras::default(), via_ways: Vec::new() }
    }
}

impl Import {
    /// Reads a file of any format that hdcarp knows. The content tells the format; the name does not.
    /// A shapefile's `.dbf`, `.prj`, `.cpg` and `.shx` are found beside its `.shp`.
    ///
    /// # Errors
    /// `Io`, or those of [`read`](Self::read).
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Imported> {
        let path = path.as_ref();
        if path.is_dir() {
            return Err(Error::new(
                crate::ErrorKind::Io,
                format!(
                    "cannot read {}: it is a folder. Give a shapefile's .shp, or convert a file geodatabase with \
                 `ogr2ogr streets.geojson FOLDER LAYER`",
                    path.display()
                ),
            ));
        }
        super::load(path, |bytes| self.import(bytes, Some(path)))
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    /// `InvalidInput`, naming the place at fault; `TooLarge`; `Unsupported`; or `Infeasible` if required
    /// streets cannot be reached and [`skip_unreachable`](Self::skip_unreachable) is off.
    pub fn read(&self, bytes: &[u8]) -> Result<Imported> {
        self.import(bytes, None)
    }

    fn import(&self, bytes: &[u8], path: Option<&Path>) -> Result<Imported> {
        let mut notes = Notes::new();
        let mut files: Vec<PathBuf> = path.map(Path::to_owned).into_iter().collect();
        files.extend(self.nodes.iter().chain(&self.rules.fleet).cloned());
        let fleet = rules::FleetTable::load(self, &mut notes)?;
        let mut draft = self.draft(bytes, path, &mut files, &mut notes)?;
        self.without_effect(&draft)
            .for_each(|flag| notes.warn(format!("{flag} has no effect on this format")));
        let via_ways = std::mem::take(&mut draft.via_ways);
        let instance = finish::finish(draft, self, &fleet, &mut notes)?;
        Ok(Imported { instance, notes: notes.into_list(), files, via_ways })
    }
}

/// Users' text in a message: quoted, escaped and not too long.
fn quoted(value: &str) -> String {
    format!("{:?}", text::excerpt(value, 60))
}

/// The first few of some names.
fn some_of(names: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut names = names.into_iter();
    let listed: Vec<_> = names.by_ref().take(most).collect();
    listed.join(", ") + if names.next().is_some() { ", and more" } else { "" }
}

/// A finite number. Rust's parser alone would also take "nan" and "inf".
fn finite(value: &str) -> Option<f64> {
    value.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn not_a(kind: &str, value: &str) -> Error {
    Error::input(format!("{} is not {kind}", quoted(value)))
}
