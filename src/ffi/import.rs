//! Street maps, tables and benchmark files.

use super::boundary::{Message, Text, cleared, contents, given, write_notes};
use super::{instance::hdcarp_instance, library::hdcarp_status};
use crate::{Instance, Result};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// How to turn GeoJSON, OpenStreetMap data, a CSV table or a benchmark file into an instance.
/// Its functions need the "import" feature.
pub struct hdcarp_import(#[cfg(feature = "import")] crate::Import);

/// Makes the default import options.
/// Ownership: free `*out` with `hdcarp_import_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_import_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_import>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || with_feature!("import", [], { Ok(hdcarp_import(crate::Import::new())) }))
}

/// Frees import options. NULL is ignored.
/// Ownership: takes `import`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_import_free(import: Option<Box<hdcarp_import>>) {
    drop(import);
}

/// Sets an option as the command's flag of that name does: "class_field", "class_map", "depot", "vehicles",
/// "capacity", "both_directions", "skip_unreachable", "u_turns", "fleet" and all the others. Each "refill" adds a site.
/// Ownership: copies its arguments. Threads: needs `import` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_import_set(
    import: Option<&mut hdcarp_import>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        with_feature!("import", [import, name, value], {
            given(import, "import")?.0.set(name.get("name")?, value.get("value")?)
        })
    })
}

/// Reads a file of any known format. Unless it is NULL, `notes` gets what was assumed, ignored or left out,
/// one sentence on each line, for the user to see.
/// Ownership: free `*out` with `hdcarp_instance_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_import_load(
    import: Option<&hdcarp_import>,
    path: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    notes: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    deliver(out, notes, message, || {
        let (import, path) = (given(import, "import"), path.path());
        with_feature!("import", [import, path], {
            import?.0.load(path?).map(|read| (read.instance, read.notes))
        })
    })
}

/// As `hdcarp_import_load`, from `size` bytes in memory.
/// Ownership: free `*out` with `hdcarp_instance_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_import_read(
    import: Option<&hdcarp_import>,
    data: *const c_void,
    size: usize,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    notes: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    deliver(out, notes, message, || {
        // SAFETY: the caller passes `size` bytes, or NULL.
        let (import, bytes) = (given(import, "import"), unsafe { contents(data, size) });
        with_feature!("import", [import, bytes], {
            import?.0.read(bytes?).map(|read| (read.instance, read.notes))
        })
    })
}

fn deliver(
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    notes: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
    read: impl FnOnce() -> Result<(Instance, Vec<String>)>,
) -> hdcarp_status {
    let notes = cleared(notes);
    message.create(out, || {
        let (instance, sentences) = read()?;
        write_notes(notes, sentences);
        Ok(hdcarp_instance(instance))
    })
}
