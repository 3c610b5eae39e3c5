//! The learned policy.

use crate::search::Run;
use crate::{Error, Result};

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    Err(Error::unsupported(format!("method `{}` is not available", run.options.method)))
}

/// A trained policy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weights {}

impl Weights {
    /// Reads a policy from a safetensors file.
    pub fn load(_path: impl AsRef<std::path::Path>) -> Result<Self> {
        Err(Error::unsupported("weights are not available"))
    }
}
