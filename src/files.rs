//! Reading and writing whole files.

use crate::{Error, ErrorKind, Result};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::path::Path;

fn failed(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display()))
}

/// The bytes of a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let size = File::open(path).and_then(|file| match file.metadata()?.len() {
        size if size > limit => Ok(size),
        // A pipe or device states no size, so the read itself is bounded too.
        size => {
            bytes.reserve_exact(size as usize);
            file.take(limit + 1).read_to_end(&mut bytes).map(|size| size as u64)
        }
    });
    if size.map_err(|cause| failed("read", path, &cause))? > limit {
        let message = format!("{} is larger than the limit of {} MiB", path.display(), limit >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(bytes)
}

/// Fails if there is a file of this name that its permissions protect. Renaming would replace it regardless.
pub fn check_replaceable(path: &Path) -> Result<()> {
    let Some(existing) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else { return Ok(()) };
    // The superuser may open any file, so the permissions themselves count too.
    let opened = match existing.permissions().readonly() {
        true => Err(io::Error::other("it is read-only")),
        false => File::options().write(true).open(path),
    };
    opened.map(drop).map_err(|cause| failed("write", path, &cause))
}

/// Writes a file whole or not at all: whatever happens, an earlier file of that name is never half replaced.
/// A read-only one is not replaced at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    check_replaceable(path)?;
    // Renaming would replace a link, pipe or device rather than write to it.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes).map_err(|cause| failed("write", path, &cause));
    }
    let draft = target.with_file_name(format!(".hdcarp-{:016x}.tmp", RandomState::new().hash_one(path)));
    let written = File::create_new(&draft).and_then(|mut file| {
        file.write_all(bytes)?;
        existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))?;
        file.sync_all()?;
        fs::rename(&draft, &target)
    });
    written.map_err(|cause| {
        let _ = fs::remove_file(&draft);
        failed("write", path, &cause)
    })
}
