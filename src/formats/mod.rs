//! One file per format, read or written.

mod arcs;
#[cfg(feature = "export")]
pub(crate) mod export;
#[cfg(feature = "import")]
mod import;
mod instance_json;
mod json;
mod limits;
#[cfg(feature = "import")]
mod npy;
#[cfg(feature = "import")]
mod npz;
mod plan_json;
#[cfg(any(feature = "import", feature = "export"))]
pub(crate) mod projection;
mod text;

#[cfg(feature = "import")]
pub use import::{Import, Imported};

use crate::{Instance, Plan, Result, files};
use json::Document;
use std::path::Path;

/// Reads a file with `parse`, and puts the file's name in front of any error.
fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    parse(&files::read(path, limits::FILE as u64)?).map_err(|error| error.at(path.display()))
}

impl Instance {
    /// Reads an instance file: JSON or, with the `import` feature, `.npz`. `Import` reads other formats.
    ///
    /// # Errors
    /// `Io`, or those of [`from_bytes`](Self::from_bytes).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        load(path.as_ref(), Self::from_bytes)
    }

    /// Reads the contents of an instance file.
    ///
    /// # Errors
    /// `InvalidInput`, naming the field at fault; `TooLarge`; or `Unsupported` for a newer `format`.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        limits::check_size(bytes.len())?;
        #[cfg(feature = "import")]
        if npz::is_archive(bytes) {
            return npz::read(bytes)?.into_instance();
        }
        let text = text::decode(bytes)?;
        limits::check_positions(&text)?;
        instance_json::read(&Document::scan(&text)?)?.into_instance()
    }

    /// The instance as JSON.
    pub fn to_json(&self) -> String {
        instance_json::write(self)
    }

    /// Writes the instance as JSON, whole or not at all.
    ///
    /// # Errors
    /// `Io`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.to_json().as_bytes())
    }
}

impl Plan {
    /// Reads a plan file.
    ///
    /// # Errors
    /// `Io`, or those of [`from_bytes`](Self::from_bytes).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        load(path.as_ref(), Self::from_bytes)
    }

    /// Reads the contents of a plan file. Only [`check`](crate::check) tells whether the plan is valid.
    ///
    /// # Errors
    /// `InvalidInput`, naming the field at fault; `TooLarge`; or `Unsupported` for a newer `format`.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        limits::check_size(bytes.len())?;
        plan_json::read(&Document::scan(&text::decode(bytes)?)?)
    }

    /// The plan as JSON.
    pub fn to_json(&self) -> String {
        plan_json::write(self)
    }

    /// Writes the plan as JSON, whole or not at all.
    ///
    /// # Errors
    /// `Io`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.to_json().as_bytes())
    }
}
