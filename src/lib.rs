//! Prioritised arc routing: which plough, gritter or sweeper serves which street, so that class 1 streets are
//! done as early as possible, then class 2, and so on.
//!
//! ```
//! use hdcarp::{Arc, Instance, Options};
//!
//! let instance = Instance::builder()
//!     .depot("yard")
//!     .vehicles(2)
//!     .arc(Arc::new("yard", "a", 2.0))
//!     .arc(Arc::new("a", "b", 1.5).class(1).service(3.0))
//!     .arc(Arc::new("b", "yard", 2.0).class(2).service(4.0).two_way())
//!     .build()?;
//! let plan = hdcarp::solve(&instance, &Options::new())?;
//! assert_eq!(plan.completion, [5.0, 4.0]);
//! # Ok::<(), hdcarp::Error>(())
//! ```

#[macro_use]
mod index;
mod error;
mod files;
mod random;

// Data flows one way: a module uses only those above it.
mod model;

mod control;

mod generate;

mod paths;

mod routes;

mod kernels;

mod search;

mod exact;
#[cfg(feature = "milp")]
mod milp;
mod neural;

mod replan;
mod solve;
mod task_lists;

#[cfg(feature = "json")]
mod formats;

mod ffi;

#[doc(hidden)]
pub mod bench;
/// What the command shares with the library. It is not part of the stable API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::files::{check_replaceable, read, write};
    pub use crate::formats::export::internal::*;
}
#[cfg(test)]
extern crate self as hdcarp;
#[cfg(test)]
mod testing;

pub use control::{CancelFlag, Method, Options, Progress, Simd};
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "export")]
pub use formats::export::{Export, ExportFormat};
#[cfg(feature = "import")]
pub use formats::{Import, Imported};
pub use generate::{Generator, Recipe};
pub use model::{
    Arc, ClassRule, Crs, Ends, Heading, Instance, InstanceBuilder, NodeId, Objective, Plan, Refill,
    RefillStop, Route, Step, Turn, UTurnPlaces, UTurns, Variant, Vehicle, check,
};
pub use neural::{Reward, Training, TrainingProgress, Weights};
pub use replan::{Remaining, Replan};
pub use solve::{solve, solve_with_progress};
pub use task_lists::{ListedPlan, TaskLists};
