//! `hdcarp solve`.

use crate::{input::Input, output::Output, routes, search::Search, terminal};
use hdcarp::{Export, Result, Variant};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("initial", |initial| {
    initial.help("Start from this plan, or this .csv table of routes, and never return a worse plan")
}))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
    /// Show the routes driven today beside the plan: a table as for `hdcarp routes`
    #[arg(long, value_name = "TABLE")]
    present: Option<PathBuf>,
}

pub fn run(mut args: Args) -> Result<()> {
    let imported = args.input.import()?;
    let instance = &imported.instance;
    args.output.prepare(instance, &imported.files)?;
    // Today's routes need not keep the order that the new plan is asked for.
    let score = |path: &PathBuf| routes::score(instance, &routes::load(instance, path)?, Variant::U);
    let present = args.present.as_ref().map(score).transpose()?;
    let present = present.as_ref().map(|listed| Export::new(&listed.instance, &listed.plan)).transpose()?;

    let initial_table = args.search.initial.take_if(|path| routes::is_table(path));
    let mut options = args.search.options()?;
    if let Some(path) = initial_table {
        let initial = routes::load(instance, &path)?.initial(instance, &options)?;
        options = options.initial(initial);
    }
    let plan = crate::search::solve(instance, options)?;
    terminal::notes(&imported.warnings(&plan));
    args.output.deliver_beside(instance, &plan, present)
}
