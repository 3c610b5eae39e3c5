//! Versions, status codes and strings.

use super::boundary::{Message, Text};
use crate::{Error, ErrorKind};
use std::ffi::{CString, c_char};

/// The number in the shared library's soname. It changes only if the stability promise has to be broken.
#[allow(dead_code, reason = "only the header and the Makefile use it")]
pub const HDCARP_ABI_VERSION: u32 = 1;
/// The release that this header is from.
pub const HDCARP_VERSION_MAJOR: u32 = 0;
pub const HDCARP_VERSION_MINOR: u32 = 1;
pub const HDCARP_VERSION_PATCH: u32 = 0;
/// The release as one number, to compare with `hdcarp_version_number()`.
pub const HDCARP_VERSION_NUMBER: u32 =
    HDCARP_VERSION_MAJOR * 1_000_000 + HDCARP_VERSION_MINOR * 1_000 + HDCARP_VERSION_PATCH;

/// `HDCARP_OK`; above 0 for a sound call whose answer is no; below 0 for a call that failed.
/// Later releases may add codes of either sign.
pub type hdcarp_status = i32;

/// Done.
pub const HDCARP_OK: hdcarp_status = 0;
/// It is proved that no feasible plan exists.
pub const HDCARP_INFEASIBLE: hdcarp_status = 1;
/// The search ended without a feasible plan, though one may exist.
pub const HDCARP_NO_PLAN_FOUND: hdcarp_status = 2;
/// The work was stopped before it had a result.
pub const HDCARP_CANCELLED: hdcarp_status = 3;
/// The plan breaks a rule of its instance, or misreports a figure.
pub const HDCARP_INVALID_PLAN: hdcarp_status = 4;
/// A NULL, an index out of range, text that is not UTF-8, an unknown name, or a malformed value or file.
pub const HDCARP_ERROR_INVALID_INPUT: hdcarp_status = -1;
/// A file could not be read or written.
pub const HDCARP_ERROR_IO: hdcarp_status = -2;
/// The input is above a documented limit, or would need more memory than allowed.
pub const HDCARP_ERROR_TOO_LARGE: hdcarp_status = -3;
/// This method, processor or build does not offer what was asked for.
pub const HDCARP_ERROR_UNSUPPORTED: hdcarp_status = -4;
/// A fault in this library. Free any handle that the call could change; all others are still sound.
pub const HDCARP_ERROR_INTERNAL: hdcarp_status = -5;

pub fn status_of(kind: ErrorKind) -> hdcarp_status {
    match kind {
        ErrorKind::Infeasible => HDCARP_INFEASIBLE,
        ErrorKind::NoPlanFound => HDCARP_NO_PLAN_FOUND,
        ErrorKind::Cancelled => HDCARP_CANCELLED,
        ErrorKind::InvalidPlan => HDCARP_INVALID_PLAN,
        ErrorKind::InvalidInput => HDCARP_ERROR_INVALID_INPUT,
        ErrorKind::Io => HDCARP_ERROR_IO,
        ErrorKind::TooLarge => HDCARP_ERROR_TOO_LARGE,
        ErrorKind::Unsupported => HDCARP_ERROR_UNSUPPORTED,
        ErrorKind::Internal => HDCARP_ERROR_INTERNAL,
    }
}

/// The release of the library that is running, such as "0.1.0".
/// Ownership: static; never free it. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The `HDCARP_VERSION_NUMBER` of the library that is running.
/// Ownership: nothing to free. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_version_number() -> u32 {
    HDCARP_VERSION_NUMBER
}

/// `HDCARP_OK` if this build has the feature "json", "import", "export" or "milp", and
/// `HDCARP_ERROR_UNSUPPORTED` if it lacks it or does not know it.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_require_feature(name: Text, message: Message) -> hdcarp_status {
    let features = [
        ("json", cfg!(feature = "json")),
        ("import", cfg!(feature = "import")),
        ("export", cfg!(feature = "export")),
        ("milp", cfg!(feature = "milp")),
    ];
    message.guard(|| match name.get("name")? {
        name if features.contains(&(name, true)) => Ok(()),
        name => Err(Error::unsupported(format!("this build of hdcarp lacks the `{name}` feature"))),
    })
}

/// Frees a message or any other `char *` that this library has handed over. NULL is ignored.
/// Ownership: takes `string`, whose length must be unchanged. Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: every string that the library hands over comes from `CString::into_raw`.
        drop(unsafe { CString::from_raw(string) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_macros_are_the_crates() {
        let version = format!("{HDCARP_VERSION_MAJOR}.{HDCARP_VERSION_MINOR}.{HDCARP_VERSION_PATCH}");
        assert_eq!(version, env!("CARGO_PKG_VERSION"));
    }
}
