//! A trained policy, and its file.

use super::archive::{self, Archive};
use super::network::{Architecture, Network};
use crate::{Error, Result, files};
use std::{fmt, path::Path, sync::Arc};

const KIND: &str = "policy";
pub(super) const FILE_LIMIT: u64 = 1 << 30;

/// A trained policy for the methods `rl` and `hrda`. Clones share its memory.
#[derive(Clone)]
pub struct Weights(pub(crate) Arc<Network>);

impl Weights {
    /// The policy that is built into the library.
    ///
    /// # Errors
    /// `InvalidInput` if the library was built with a damaged weights file.
    pub fn built_in() -> Result<Self> {
        Self::from_bytes(include_bytes!("../../weights/policy.safetensors"))
            .map_err(|error| error.at("the built-in policy"))
    }

    /// Reads a policy from a safetensors file.
    ///
    /// # Errors
    /// `Io`, `TooLarge`, or those of [`from_bytes`](Self::from_bytes).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, FILE_LIMIT)?).map_err(|error| error.at(path.display()))
    }

    /// Reads the contents of a policy file.
    ///
    /// # Errors
    /// `InvalidInput` if it is cut short or of another format, or if a tensor is missing, has the wrong shape
    /// or holds a value that is not finite.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let archive = Archive::open(bytes, KIND)?;
        let network = Network::from_archive(&archive)?;
        let (found, expected) = (archive.tensor_count(), network.layout.entries().len());
        if found != expected {
            return Err(Error::input(format!(
                "it holds {found} tensors, but its settings call for {expected}"
            )));
        }
        Ok(Self(Arc::new(network)))
    }

    /// Writes the policy as a safetensors file, whole or not at all.
    ///
    /// # Errors
    /// `Io` if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let Network { architecture, layout, parameters, .. } = &*self.0;
        files::write(
            path.as_ref(),
            &archive::write(KIND, &architecture.settings(), layout, &[("", parameters)])?,
        )
    }
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Weights").field(&self.0.architecture).finish()
    }
}

impl Architecture {
    /// As the lines of an archive.
    pub(super) fn settings(self) -> Vec<(&'static str, String)> {
        vec![
            ("width", self.width.to_string()),
            ("depth", self.depth.to_string()),
            ("heads", self.heads.to_string()),
            ("distances", self.distances.to_string()),
        ]
    }
}

impl Network {
    pub(super) fn from_archive(archive: &Archive) -> Result<Self> {
        let blank = Self::blank(Architecture {
            width: archive.setting("width")?,
            depth: archive.setting("depth")?,
            heads: archive.setting("heads")?,
            distances: archive.setting("distances")?,
        })?;
        Ok(Self { parameters: archive.group(&blank.layout, "")?, ..blank })
    }
}
