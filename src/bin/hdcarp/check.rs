//! `hdcarp check`.

use crate::{input::Input, terminal};
use hdcarp::{Error, ErrorKind, Plan, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A plan file (JSON)
    #[arg(help_heading = None)]
    plan: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let plan = Plan::load(&args.plan)?;
    let imported = args.input.import().map_err(|fault| match fault.kind() {
        ErrorKind::Infeasible => Error::new(ErrorKind::InvalidPlan, format!("invalid plan, since {fault}")),
        _ => fault,
    })?;
    hdcarp::check(&imported.instance, &plan)
        .map_err(|fault| Error::new(fault.kind(), format!("invalid plan: {fault}")))?;
    terminal::notes(&imported.warnings(&plan));
    let times: String = plan.completion.iter().map(|time| format!(" {time}")).collect();
    terminal::print(&format!("valid{times}\n"))
}
