//! Trained policies.

use super::boundary::{Message, Text, contents, given};
use super::library::hdcarp_status;
use crate::Weights;
use std::{ffi::c_void, mem::MaybeUninit};

/// A trained policy for the methods rl and hrda. It never changes.
pub struct hdcarp_weights(pub Weights);

/// The policy that comes with the library.
/// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_weights_built_in(
    out: Option<&mut MaybeUninit<*mut hdcarp_weights>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Weights::built_in().map(hdcarp_weights))
}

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

/// As `hdcarp_weights_load`, from `size` bytes in memory.
/// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_weights_read(
    data: *const c_void,
    size: usize,
    out: Option<&mut MaybeUninit<*mut hdcarp_weights>>,
    message: Message,
) -> hdcarp_status {
    // SAFETY: the caller passes `size` bytes, or NULL.
    message.create(out, || Weights::from_bytes(unsafe { contents(data, size) }?).map(hdcarp_weights))
}

/// Frees a policy. NULL is ignored.
/// Ownership: takes `weights`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_weights_free(weights: Option<Box<hdcarp_weights>>) {
    drop(weights);
}

/// Writes a policy, whole or not at all.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_weights_save(
    weights: Option<&hdcarp_weights>,
    path: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| given(weights, "weights")?.0.save(path.path()?))
}
