//! What steers a solve from outside: options, stopping, progress and threads.

mod halt;
mod options;
mod progress;
mod workers;

pub use halt::CancelFlag;
pub(crate) use halt::Halt;
pub use options::{Method, Options, Simd};
pub use progress::Progress;
pub(crate) use progress::Watch;
pub(crate) use workers::Workers;
