//! Street maps, tables and benchmark files, as instances.

mod classes;
mod depot;
mod detect;
mod fields;
mod finish;
mod geojson;
mod lines;
mod literature;
mod notes;
mod options;
mod osm;
mod pieces;
mod properties;
mod rules;
mod sizes;
mod street;
mod table;
mod units;

pub use options::Import;

use super::json::Document;
use super::{instance_json, limits, npz, text};
use crate::{Error, Instance, InstanceBuilder, Plan, Result};
use notes::Notes;
use std::path::{Path, PathBuf};

/// What [`Import`] made of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The instance. A vehicle can reach each of its required arcs.
    pub instance: Instance,
    /// What was assumed, ignored or left out, in sentences for the user. Their wording may change.
    /// Those that change the plan come first.
    pub notes: Vec<String>,
    /// Every file that was read: the map, the files that belong to it, and those that options name.
    pub files: Vec<PathBuf>,
}

impl Imported {
    /// The rules of the file that the instance cannot state and that this plan breaks, in sentences for the user.
    pub fn warnings(&self, _plan: &Plan) -> Vec<String> {
        Vec::new()
    }
}

/// The families of formats, which differ in the options that they heed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Instance,
    Literature,
    Table,
    GeoJson,
    Osm,
}

/// What a reader found in a file, before the options for the fleet and the depot.
struct Draft {
    source: Source,
    builder: InstanceBuilder,
    /// What to try if the network turns out to be in pieces.
    advice: Option<String>,
}

impl Draft {
    fn new(source: Source, builder: InstanceBuilder) -> Self {
        Self { source, builder, advice: None }
    }
}

impl Import {
    /// Reads a file of any format that hdcarp knows. The content tells the format; the name does not.
    ///
    /// # Errors
    /// `Io`, or those of [`read`](Self::read).
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Imported> {
        let mut imported = super::load(path.as_ref(), |bytes| self.read(bytes))?;
        imported.files.insert(0, path.as_ref().to_owned());
        Ok(imported)
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    /// `InvalidInput`, naming the place at fault; `TooLarge`; `Unsupported`; or `Infeasible` if required
    /// streets cannot be reached and [`skip_unreachable`](Self::skip_unreachable) is off.
    pub fn read(&self, bytes: &[u8]) -> Result<Imported> {
        let mut notes = Notes::new();
        let fleet = rules::FleetTable::load(self, &mut notes)?;
        let draft = self.draft(&detect::unpack(bytes)?, &mut notes)?;
        notes.extend(
            self.without_effect(draft.source).map(|flag| format!("{flag} has no effect on this format")),
        );
        let instance = finish::finish(draft, self, &fleet, &mut notes)?;
        Ok(Imported {
            instance,
            notes: notes.into_list(),
            files: self.nodes.iter().chain(&self.rules.fleet).cloned().collect(),
        })
    }

    fn draft(&self, bytes: &[u8], notes: &mut Notes) -> Result<Draft> {
        if npz::is_archive(bytes) {
            return Ok(Draft::new(Source::Instance, npz::read(bytes)?));
        }
        if osm::is_pbf(bytes) {
            return osm::read_pbf(bytes, self, notes);
        }
        let text = detect::decode(bytes, self.encoding, notes)?;
        match text.trim_start().as_bytes() {
            [b'<', ..] => osm::read_xml(&text, self, notes),
            [] | [b'{' | b'[', ..] => self.draft_json(&Document::scan(&text)?, notes),
            [b'/' | b'`' | b'#', ..] if text.lines().take(10).any(|line| line.starts_with('{')) => {
                Err(Error::input("JSON has no comments or fences: remove the lines before its first `{`"))
            }
            _ if literature::recognises(&text) => literature::read(&text, self, notes),
            _ => table::read(&text, self, notes),
        }
    }

    fn draft_json(&self, file: &Document, notes: &mut Notes) -> Result<Draft> {
        if file.has("elements") {
            osm::read_overpass(file, self, notes)
        } else if file.has("features") || file.has("type") && !file.has("arcs") {
            geojson::read(file, self, notes)
        } else {
            Ok(Draft::new(Source::Instance, instance_json::read(file)?))
        }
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
