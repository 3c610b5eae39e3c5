//! Whether a file may be written: no output replaces an input or a read-only file.

use hdcarp::{Error, ErrorKind, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// Fails if the file could not be written, or if it is an input: named on the command line other than as an
/// output, or among those that were `read`, such as a Shapefile's tables.
pub fn check(path: &Path, read: &[PathBuf]) -> Result<()> {
    check_unread(path, &named_files(&["-o", "--output"]))?;
    check_unread(path, read)?;
    check_writable(path)
}

/// Fails if the file is one of these, which were read.
pub fn check_unread(path: &Path, read: &[PathBuf]) -> Result<()> {
    let target = resolve(path);
    if path.is_file() && read.iter().any(|input| resolve(input) == target) {
        return Err(refusal(path, ErrorKind::InvalidInput, "it is an input of this command"));
    }
    Ok(())
}

pub fn refusal(path: &Path, kind: ErrorKind, cause: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("cannot write {}: {cause}", path.display()))
}

/// One name for a file, however it is spelt and whether or not it exists yet.
pub fn resolve(path: &Path) -> PathBuf {
    let in_folder =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// The command line's words as files, but for the values of `flags`: whichever flag reads a file, it is here.
pub fn named_files(flags: &[&str]) -> Vec<PathBuf> {
    let mut words = std::env::args_os().skip(2);
    let mut files = Vec::new();
    while let Some(word) = words.next() {
        match word.to_str().filter(|word| word.starts_with('-')).map(|flag| flag.split_once('=').ok_or(flag))
        {
            None => files.push(resolve(word.as_ref())),
            Some(Ok((flag, value))) if !flags.contains(&flag) => files.push(resolve(value.as_ref())),
            Some(Err(flag)) if flags.contains(&flag) => drop(words.next()),
            Some(_) => {}
        }
    }
    files
}

/// Tries what writing will need, and leaves any existing file as it is.
pub fn check_writable(path: &Path) -> Result<()> {
    let failed = |cause: String| refusal(path, ErrorKind::Io, cause);
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(failed("it is a folder".to_owned()));
    }
    hdcarp::internal::check_replaceable(path)?;
    let target = resolve(path);
    let probe = match fs::metadata(path) {
        // Opening a pipe or a device would already mean something to its reader.
        Ok(metadata) if !metadata.is_file() => return Ok(()),
        Err(_) if !path.is_symlink() => target,
        _ => target.with_file_name(format!(".hdcarp-{}.tmp", std::process::id())),
    };
    File::create_new(&probe).and_then(|_| fs::remove_file(&probe)).map_err(|cause| failed(cause.to_string()))
}
