//! Reading, writing and looking into an instance.

use super::boundary::{Message, Text, given, item};
use super::library::hdcarp_status;
use crate::{Crs, Error, Instance};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// A street network, its required arcs and a fleet. It never changes, so many threads may solve it at once.
pub struct hdcarp_instance(pub Instance);

/// UTF-8 text that an instance or a plan holds, and that lasts as long as it does. It has no NUL at its end:
/// print it with "%.*s". Absent text is empty, and `data` is never NULL.
#[repr(C)]
pub struct hdcarp_view {
    pub data: *const c_char,
    pub size: usize,
}

pub fn view(text: Option<&str>) -> hdcarp_view {
    let text = text.unwrap_or_default();
    hdcarp_view { data: text.as_ptr().cast(), size: text.len() }
}

/// An instance as a whole.
#[repr(C)]
pub struct hdcarp_instance_info {
    pub name: hdcarp_view,
    pub arcs: usize,
    /// How many of the arcs are required.
    pub tasks: usize,
    pub vehicles: usize,
    /// The highest class that has an arc.
    pub classes: u32,
    pub count_return: u8,
    /// Whether coordinates are longitude and latitude.
    pub wgs84: u8,
}

/// An arc, with its defaults filled in.
#[repr(C)]
pub struct hdcarp_arc {
    pub id: hdcarp_view,
    pub name: hdcarp_view,
    pub from: hdcarp_view,
    pub to: hdcarp_view,
    /// x and y in turn, for `points` points.
    pub geometry: *const f64,
    pub points: usize,
    pub time: f64,
    pub service: f64,
    pub demand: f64,
    pub reverse_time: f64,
    pub reverse_service: f64,
    /// Its class; 0 if it is not required.
    pub priority: u32,
    /// The class that it had before it was left out as unreachable; otherwise 0.
    pub skipped_priority: u32,
    pub two_way: u8,
}

/// A vehicle, with its defaults filled in.
#[repr(C)]
pub struct hdcarp_vehicle {
    pub id: hdcarp_view,
    pub start: hdcarp_view,
    /// Empty if it has a choice of ends.
    pub end: hdcarp_view,
    pub ready: f64,
    /// Infinite if unlimited.
    pub capacity: f64,
}

/// What a class is held to.
#[repr(C)]
pub struct hdcarp_rule {
    /// Infinite if there is none.
    pub deadline: f64,
    pub slack: f64,
}

/// A position: longitude and latitude, or a place on a plane.
#[repr(C)]
pub struct hdcarp_point {
    pub x: f64,
    pub y: f64,
}

/// Reads an instance file: JSON or, with the "import" feature, .npz. Needs the "json" feature.
/// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_load(
    path: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    message: Message,
) -> hdcarp_status {
    message
        .create(out, || with_feature!("json", [path], { Instance::load(path.path()?).map(hdcarp_instance) }))
}

/// As `hdcarp_instance_load`, from `size` bytes in memory.
/// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_instance_read(
    data: *const c_void,
    size: usize,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || {
        // SAFETY: the caller passes `size` bytes, or NULL.
        let bytes = unsafe { super::boundary::contents(data, size) }?;
        with_feature!("json", [bytes], { Instance::from_bytes(bytes).map(hdcarp_instance) })
    })
}

/// Frees an instance. NULL is ignored.
/// Ownership: takes `instance`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_free(instance: Option<Box<hdcarp_instance>>) {
    drop(instance);
}

/// The instance as JSON. Needs the "json" feature.
/// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_to_json(
    instance: Option<&hdcarp_instance>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    message
        .string(out, || with_feature!("json", [instance], { Ok(given(instance, "instance")?.0.to_json()) }))
}

/// Writes the instance as JSON, whole or not at all. Needs the "json" feature.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_save(
    instance: Option<&hdcarp_instance>,
    path: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        with_feature!("json", [instance, path], { given(instance, "instance")?.0.save(path.path()?) })
    })
}

/// The instance's name and sizes.
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_info(
    instance: Option<&hdcarp_instance>,
    out: Option<&mut MaybeUninit<hdcarp_instance_info>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let instance = &given(instance, "instance")?.0;
        Ok(hdcarp_instance_info {
            name: view(instance.name()),
            arcs: instance.arcs().len(),
            tasks: instance.tasks().count(),
            vehicles: instance.vehicles().len(),
            classes: instance.classes() as u32,
            count_return: instance.counts_return().into(),
            wgs84: (instance.crs() == Crs::Wgs84).into(),
        })
    })
}

/// The arc at an index.
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_arc(
    instance: Option<&hdcarp_instance>,
    arc: usize,
    out: Option<&mut MaybeUninit<hdcarp_arc>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let arc = item("arc", given(instance, "instance")?.0.arcs(), arc)?;
        Ok(hdcarp_arc {
            id: view(arc.id.as_deref()),
            name: view(arc.name.as_deref()),
            from: view(Some(arc.from.as_str())),
            to: view(Some(arc.to.as_str())),
            geometry: if arc.geometry.is_empty() { std::ptr::null() } else { arc.geometry.as_ptr().cast() },
            points: arc.geometry.len(),
            time: arc.time,
            service: arc.duration(true, false),
            demand: arc.demand,
            reverse_time: arc.duration(false, true),
            reverse_service: arc.duration(true, true),
            priority: arc.class,
            skipped_priority: arc.skipped_class,
            two_way: arc.two_way.into(),
        })
    })
}

/// The vehicle at an index.
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_vehicle(
    instance: Option<&hdcarp_instance>,
    vehicle: usize,
    out: Option<&mut MaybeUninit<hdcarp_vehicle>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let instance = &given(instance, "instance")?.0;
        let own = item("vehicle", &instance.fleet, vehicle)?;
        let [start, end] = [Some(own.start), own.only_end()]
            .map(|node| view(node.map(|node| instance.node_id(node).as_str())));
        let id = view(instance.vehicles()[vehicle].id.as_deref());
        Ok(hdcarp_vehicle { id, start, end, ready: own.ready, capacity: own.capacity })
    })
}

/// The deadline and slack of the class `priority`.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_rule(
    instance: Option<&hdcarp_instance>,
    priority: u32,
    out: Option<&mut MaybeUninit<hdcarp_rule>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        if priority == 0 {
            return Err(Error::input("classes count from 1"));
        }
        let rule = given(instance, "instance")?.0.rule(priority);
        Ok(hdcarp_rule { deadline: rule.deadline.unwrap_or(f64::INFINITY), slack: rule.slack })
    })
}

/// The coordinates of a node. It is an error if it has none.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_position(
    instance: Option<&hdcarp_instance>,
    node: Text,
    out: Option<&mut MaybeUninit<hdcarp_point>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let node = node.get("node")?;
        let position = given(instance, "instance")?.0.position(&node.into());
        position
            .map(|[x, y]| hdcarp_point { x, y })
            .ok_or_else(|| Error::input(format!("no node {node:?} has coordinates")))
    })
}
