//! The paper's construction, swap search and metaheuristics.

use crate::search::Run;
use crate::{Error, Result};

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    Err(Error::unsupported(format!("method `{}` is not available", run.options.method)))
}
