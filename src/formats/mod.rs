//! One file per format, read or written.

#[cfg(feature = "export")]
pub(crate) mod export;
mod instance_json;
#[cfg(feature = "import")]
mod npz;
mod plan_json;

use crate::{Instance, Plan, Result, files};
use std::path::Path;

const FILE_LIMIT: u64 = 256 << 20;

impl Instance {
    /// Reads an instance file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, FILE_LIMIT)?).map_err(|error| error.at(path.display()))
    }

    /// Reads the contents of an instance file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        #[cfg(feature = "import")]
        if bytes.starts_with(b"PK") {
            return npz::read(bytes)?.into_instance();
        }
        instance_json::read(bytes)?.into_instance()
    }

    /// The instance as JSON.
    pub fn to_json(&self) -> String {
        instance_json::write(self)
    }

    /// Writes the instance as JSON, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.to_json().as_bytes())
    }
}

impl Plan {
    /// Reads a plan file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, FILE_LIMIT)?).map_err(|error| error.at(path.display()))
    }

    /// Reads the contents of a plan file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        plan_json::read(bytes)
    }

    /// The plan as JSON.
    pub fn to_json(&self) -> String {
        plan_json::write(self)
    }

    /// Writes the plan as JSON, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.to_json().as_bytes())
    }
}
