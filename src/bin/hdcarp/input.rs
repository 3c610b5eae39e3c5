//! The instance argument and its import options.

use hdcarp::{Instance, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Input {
    /// An instance file
    instance: PathBuf,
}

impl Input {
    pub fn load(&self) -> Result<Instance> {
        Instance::load(&self.instance)
    }
}
