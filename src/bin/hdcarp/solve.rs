//! `hdcarp solve`.

use crate::{input::Input, output::Output, search::Search};
use hdcarp::{Imported, Result};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args) -> Result<()> {
    let Imported { instance, files, .. } = args.input.import()?;
    args.output.prepare(&instance, &files)?;
    let plan = crate::search::solve(&instance, args.search.options()?)?;
    args.output.deliver(&instance, &plan)
}
