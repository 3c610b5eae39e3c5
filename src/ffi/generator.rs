//! Random instances.

use super::boundary::{Message, Text, given};
use super::{instance::hdcarp_instance, library::hdcarp_status, setting::Setting};
use crate::Generator;
use std::mem::MaybeUninit;

/// Makes feasible random instances.
pub struct hdcarp_generator(Generator);

/// Makes a generator for the recipe "paper" or "published", with 5 vehicles and 3 classes, on made-up streets.
/// Ownership: free `*out` with `hdcarp_generator_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_generator_new(
    recipe: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_generator>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_generator(Generator::new(recipe.get("recipe")?.parse()?))))
}

/// Frees a generator. NULL is ignored.
/// Ownership: takes `generator`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_generator_free(generator: Option<Box<hdcarp_generator>>) {
    drop(generator);
}

/// Sets the number of "arcs", "tasks", "vehicles" or "classes".
/// Ownership: copies its arguments. Threads: needs `generator` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_generator_set(
    generator: Option<&mut hdcarp_generator>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let (generator, setting) = (&mut given(generator, "generator")?.0, Setting::text(name, value)?);
        let set = match setting.name.as_str() {
            "arcs" => Generator::arcs,
            "tasks" => Generator::tasks,
            "vehicles" => Generator::vehicles,
            "classes" => Generator::classes,
            _ => return Err(setting.unknown("a generator")),
        };
        *generator = set(generator.clone(), setting.whole()?);
        Ok(())
    })
}

/// Cuts the instances from this instance's streets.
/// Ownership: copies its arguments. Threads: needs `generator` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_generator_set_network(
    generator: Option<&mut hdcarp_generator>,
    instance: Option<&hdcarp_instance>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let generator = &mut given(generator, "generator")?.0;
        *generator = generator.clone().network(&given(instance, "instance")?.0);
        Ok(())
    })
}

/// Makes the instance of a seed.
/// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_generator_generate(
    generator: Option<&hdcarp_generator>,
    seed: u64,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || given(generator, "generator")?.0.generate(seed).map(hdcarp_instance))
}
