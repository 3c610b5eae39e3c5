//! `hdcarp replan`.

use hdcarp::{Error, ErrorKind, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<()> {
    Err(Error::new(ErrorKind::Unsupported, "this command is not available"))
}
