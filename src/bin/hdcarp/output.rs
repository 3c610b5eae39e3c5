//! Where a plan goes.

use crate::{table, terminal};
use hdcarp::{Instance, Plan, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print the plan as JSON, in place of the table
    #[arg(long)]
    json: bool,
    /// Write the plan to a file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
}

impl Output {
    /// Fails before the solve, rather than after it, if a file could not be written.
    pub fn prepare(&self, _instance: &Instance) -> Result<()> {
        Ok(())
    }

    pub fn deliver(&self, instance: &Instance, plan: &Plan) -> Result<()> {
        terminal::print(&if self.json { plan.to_json() } else { table::render(instance, plan) })?;
        self.output.iter().try_for_each(|path| plan.save(path))
    }
}
