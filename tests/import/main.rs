//! Street maps, tables, benchmarks and archives.
//!
//! The `.osm` maps are our own. The `.pbf` fixtures are those maps as libosmium writes them, and `village.npz` was
//! written by NumPy, so that the binary readers are held to writers other than ours.
#![cfg(feature = "import")]

mod cases;
mod geojson;
mod gis;
mod hostile;
mod junctions;
mod literature;
mod npz;
mod options;
mod osm;
mod records;
mod restrictions;
mod table;
mod writers;

use hdcarp::{Import, Imported, Instance};
use std::path::{Path, PathBuf};

fn fixture_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

fn fixture_text(name: &str) -> String {
    String::from_utf8(fixture(name)).unwrap().replace("\r\n", "\n")
}

/// Writes a file that only this test uses.
fn scratch(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("import-{name}"));
    std::fs::write(&path, content).unwrap();
    path
}

/// `options` is such as `"vehicles=2 skip-unreachable"`.
fn import(content: impl AsRef<[u8]>, options: &str) -> hdcarp::Result<Imported> {
    let mut import = Import::new();
    for option in options.split_whitespace() {
        let (name, value) = option.split_once('=').unwrap_or((option, "true"));
        import.set(name, value)?;
    }
    import.read(content.as_ref())
}

#[track_caller]
fn read(content: impl AsRef<[u8]>, options: &str) -> Instance {
    import(content, options).unwrap().instance
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, options: &str, message: &str) -> hdcarp::ErrorKind {
    let error = import(content, options).unwrap_err();
    assert!(error.to_string().contains(message), "{error}");
    error.kind()
}

#[track_caller]
fn assert_noted(content: impl AsRef<[u8]>, options: &str, message: &str) {
    let notes = import(content, options).unwrap().notes;
    assert!(notes.iter().any(|note| note.contains(message)), "{notes:#?}");
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-4 * expected, "{value} is not {expected}");
}

/// The arcs in short: `a>b:1` is one-way in class 1, and `a=b:0` is two-way and not required.
fn sketch(instance: &Instance) -> String {
    let arcs = instance.arcs().iter();
    let arcs = arcs
        .map(|arc| format!("{}{}{}:{}", arc.from, if arc.two_way { '=' } else { '>' }, arc.to, arc.class));
    arcs.collect::<Vec<_>>().join(" ")
}
