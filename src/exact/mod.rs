//! Lower bounds and combinatorial proofs.

use crate::search::Run;
use crate::{Error, Result};

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    Err(Error::unsupported(format!("method `{}` is not available", run.options.method)))
}

/// What `auto` calls for each level in turn: raises its bound, and proves it if that is cheap.
pub(crate) fn assist(_run: &mut Run, _level: crate::paths::Level) -> Result<()> {
    Ok(())
}
