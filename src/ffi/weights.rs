//! Trained policies.

use super::boundary::{Message, Text};
use super::library::hdcarp_status;
use crate::Weights;
use std::mem::MaybeUninit;

/// A trained policy for the methods rl and hrda. It never changes.
pub struct hdcarp_weights(pub Weights);

/// Reads a policy from a safetensors file.
/// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_weights_load(
    path: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_weights>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Weights::load(path.path()?).map(hdcarp_weights))
}

/// Frees a policy. NULL is ignored.
/// Ownership: takes `weights`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_weights_free(weights: Option<Box<hdcarp_weights>>) {
    drop(weights);
}
