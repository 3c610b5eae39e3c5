//! `hdcarp solve`.

use crate::{input::Input, output::Output, search::Search};
use hdcarp::Result;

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
    let instance = args.input.load()?;
    args.output.prepare(&instance)?;
    let plan = crate::search::solve(&instance, args.search.options()?)?;
    args.output.deliver(&instance, &plan)
}
