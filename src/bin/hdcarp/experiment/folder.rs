//! The instances of a folder, in groups.

use super::cannot;
use hdcarp::{Error, ErrorKind, Instance, Result};
use std::collections::BTreeMap;
use std::{fs, num::NonZeroUsize, path::Path, path::PathBuf};

pub struct Entry {
    pub path: PathBuf,
    /// The path below the experiment's folder.
    pub name: String,
    pub group: String,
}

pub struct Listing {
    /// Group by group.
    pub entries: Vec<Entry>,
    /// The files that were found, taken or not.
    pub found: usize,
}

pub fn list(folder: &Path, every: NonZeroUsize) -> Result<Listing> {
    let mut paths = Vec::new();
    walk(folder, &mut Vec::new(), &mut paths)?;
    if paths.is_empty() {
        return Err(Error::new(
            ErrorKind::InvalidInput,
            format!("{} holds no .npz or .json file", folder.display()),
        ));
    }
    paths.sort();
    let found = paths.len();
    let mut groups: BTreeMap<_, Vec<Entry>> = BTreeMap::new();
    for path in paths {
        let parts: Vec<_> =
            path.strip_prefix(folder).unwrap_or(&path).iter().map(|part| part.to_string_lossy()).collect();
        let name = parts.join("/");
        let group = name.rsplit_once('/').map_or_else(|| size_of(&path), |(folder, _)| folder.to_owned());
        groups.entry(natural_key(&group)).or_default().push(Entry { path, name, group });
    }
    let entries = groups.into_values().flat_map(|group| group.into_iter().step_by(every.get())).collect();
    Ok(Listing { entries, found })
}

/// `above` holds the folders on the way here, since a link may lead back to one of them.
fn walk(folder: &Path, above: &mut Vec<PathBuf>, paths: &mut Vec<PathBuf>) -> Result<()> {
    let failed = |cause| cannot("read", folder, &cause);
    let real = folder.canonicalize().map_err(failed)?;
    if above.contains(&real) {
        return Ok(());
    }
    above.push(real);
    for entry in fs::read_dir(folder).map_err(failed)? {
        let path = entry.map_err(failed)?.path();
        let is = |wanted| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
        if path.is_dir() {
            walk(&path, above, paths)?;
        } else if is("npz") || is("json") {
            paths.push(path);
        }
    }
    above.pop();
    Ok(())
}

/// The group of a file that is in no subfolder. The trials report why one cannot be read.
fn size_of(path: &Path) -> String {
    Instance::load(path).map_or("unreadable".to_owned(), |instance| {
        let tasks = instance.arcs().iter().filter(|arc| arc.class > 0).count();
        format!("{tasks} tasks, {} vehicles", instance.vehicles().len())
    })
}

/// Orders names with the numbers in them by value, so that 30 comes before 100.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
