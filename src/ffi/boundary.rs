//! The one panic guard, and the one place where raw pointers are read.

use super::library::{HDCARP_OK, hdcarp_status, status_of};
use crate::model::limits;
use crate::{Error, ErrorKind, Result};
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{path::Path, ptr};

/// A `const char *` argument. Only a foreign caller can make one, and the header has it promise a string.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text<'a>(*const c_char, std::marker::PhantomData<&'a c_char>);

impl<'a> Text<'a> {
    fn bytes(self) -> Option<&'a [u8]> {
        // SAFETY: the caller passes NULL or a NUL-terminated string that lasts for the call.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn optional(self, argument: &str) -> Result<Option<&'a str>> {
        let text = self.bytes().map(std::str::from_utf8).transpose();
        text.map_err(|cause| Error::input(format!("`{argument}` is not UTF-8: {cause}")))
    }

    pub fn get(self, argument: &str) -> Result<&'a str> {
        given(self.optional(argument)?, argument)
    }

    /// On Unix a file's name is any bytes.
    pub fn path(self) -> Result<&'a Path> {
        #[cfg(unix)]
        let name: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(given(self.bytes(), "path")?);
        #[cfg(not(unix))]
        let name = self.get("path")?;
        Ok(Path::new(name))
    }
}

/// The `char **message` argument of a call that can fail. It is the only way to a status, so no call is unguarded.
#[repr(transparent)]
pub struct Message<'a>(Option<&'a mut MaybeUninit<*mut c_char>>);

impl Message<'_> {
    /// Runs the body of a call, and reports its error or panic.
    pub fn guard(self, body: impl FnOnce() -> Result<()>) -> hdcarp_status {
        let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Error::new(
                ErrorKind::Internal,
                format!("a fault in hdcarp: {}", cause.unwrap_or("no message")),
            ))
        });
        if let Some(message) = self.0 {
            message.write(outcome.as_ref().err().map_or(ptr::null_mut(), |error| owned(error.to_string())));
        }
        outcome.map_or_else(|error| status_of(error.kind()), |()| HDCARP_OK)
    }

    /// Guards a call that makes a handle, which is NULL if it fails.
    pub fn create<T>(
        self,
        out: Option<&mut MaybeUninit<*mut T>>,
        body: impl FnOnce() -> Result<T>,
    ) -> hdcarp_status {
        self.guard(|| {
            let out = given(cleared(out), "out")?;
            *out = handle(body()?);
            Ok(())
        })
    }

    /// Guards a call that makes a string, which is NULL if it fails.
    pub fn string(
        self,
        out: Option<&mut MaybeUninit<*mut c_char>>,
        body: impl FnOnce() -> Result<String>,
    ) -> hdcarp_status {
        self.guard(|| {
            let out = given(cleared(out), "out")?;
            *out = owned(body()?);
            Ok(())
        })
    }

    /// Guards a call that reads a value, which is left alone if it fails.
    pub fn value<T>(
        self,
        out: Option<&mut MaybeUninit<T>>,
        body: impl FnOnce() -> Result<T>,
    ) -> hdcarp_status {
        self.guard(|| {
            given(out, "out")?.write(body()?);
            Ok(())
        })
    }
}

pub fn given<T>(pointer: Option<T>, argument: &str) -> Result<T> {
    pointer.ok_or_else(|| Error::input(format!("`{argument}` is NULL")))
}

pub fn cleared<T>(out: Option<&mut MaybeUninit<*mut T>>) -> Option<&mut *mut T> {
    out.map(|out| out.write(ptr::null_mut()))
}

pub fn handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// A string for `hdcarp_string_free`. A NUL in a user's name would cut it short, and becomes a space.
pub fn owned(text: String) -> *mut c_char {
    let text = if text.contains('\0') { text.replace('\0', " ") } else { text };
    CString::new(text).unwrap_or_default().into_raw()
}

/// Hands over notes, one on each line, if the caller wants them.
pub fn write_notes(out: Option<&mut *mut c_char>, sentences: Vec<String>) {
    if let Some(out) = out {
        *out = owned(sentences.into_iter().map(|sentence| sentence + "\n").collect());
    }
}

/// An index that is below `count`.
pub fn within(what: &str, index: usize, count: usize) -> Result<usize> {
    if index >= count {
        return Err(Error::input(format!("there is no {what} {index}: there are {count}, counted from 0")));
    }
    Ok(index)
}

pub fn item<'a, T>(what: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    Ok(&items[within(what, index, items.len())?])
}

/// A caller's array, which is not touched if `count` is above `limit`. An empty one may be NULL.
///
/// # Safety
/// `first` is NULL, or points to `count` values that last for `'a`.
pub unsafe fn array<'a, T>(argument: &str, first: *const T, count: usize, limit: usize) -> Result<&'a [T]> {
    limits::at_most(&format!("items in `{argument}`"), count, limit)?;
    if count == 0 {
        return Ok(&[]);
    }
    given((!first.is_null()).then_some(()), argument)?;
    if !first.is_aligned() {
        return Err(Error::input(format!("`{argument}` is not aligned for its type")));
    }
    // SAFETY: the pointer is aligned and not NULL, and the caller vouches for the count.
    Ok(unsafe { std::slice::from_raw_parts(first, count) })
}

/// The contents of a file. Each format's reader has its own, lower limit.
///
/// # Safety
/// As for [`array`].
pub unsafe fn contents<'a>(data: *const std::ffi::c_void, size: usize) -> Result<&'a [u8]> {
    // SAFETY: passed on to the caller.
    unsafe { array("data", data.cast(), size, i32::MAX as usize) }
}

/// Makes room, or fails where growing a vector would abort the process.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more).map_err(|cause| Error::new(ErrorKind::TooLarge, cause.to_string()))
}

#[cfg(test)]
mod tests {
    use super::super::library::HDCARP_ERROR_INTERNAL;
    use super::*;
    use crate::control::Workers;
    use std::sync::Barrier;

    fn failure(body: impl FnOnce() -> Result<u8>) -> (hdcarp_status, String) {
        let (mut message, mut out) = (MaybeUninit::uninit(), MaybeUninit::new(ptr::dangling_mut()));
        let status = Message(Some(&mut message)).create(Some(&mut out), body);
        // SAFETY: `create` has written both, and the message is a string from `owned`.
        let (out, message) = unsafe { (out.assume_init(), CString::from_raw(message.assume_init())) };
        assert!(out.is_null());
        (status, message.into_string().unwrap())
    }

    #[test]
    fn a_panic_becomes_a_status_and_keeps_its_message() {
        assert_eq!(failure(|| panic!("a\0b")), (HDCARP_ERROR_INTERNAL, "a fault in hdcarp: a b".to_owned()));
    }

    #[test]
    fn so_does_a_panic_on_a_worker() {
        let (caller, both_busy) = (std::thread::current().id(), Barrier::new(2));
        let work = |item: u8| {
            both_busy.wait();
            assert!(std::thread::current().id() == caller, "item {item} on a worker");
            item
        };
        let (status, message) = failure(|| Ok(Workers::new(2)?.map([0, 1], work)[0]));
        assert!(status == HDCARP_ERROR_INTERNAL && message.ends_with("on a worker"), "{message}");
    }
}
