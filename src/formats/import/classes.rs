//! From a file's priorities to classes.

use super::{Notes, finite, quoted, some_of};
use crate::model::limits;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// How many unmapped values a message names.
const NAMED: usize = 12;

/// A value as maps compare it: `" A"` is `"a"`, and `"1.0"` and `"1,0"` are `"1"`.
pub fn canonical(value: &str) -> String {
    number(value).map_or_else(|| value.trim().to_lowercase(), |number| number.to_string())
}

fn number(value: &str) -> Option<f64> {
    finite(value).or_else(|| finite(&value.replace(',', ".")))
}

/// Applies `--class-map`, and remembers enough to tell the user how it went.
pub struct Classes {
    /// The class of each value, and whether a street had that value.
    map: BTreeMap<String, (u32, bool)>,
    unmapped: BTreeSet<String>,
}

impl Classes {
    pub fn new(pairs: &[(String, u32)]) -> Result<Self> {
        let mut map = BTreeMap::new();
        for (value, class) in pairs {
            if map.insert(canonical(value), (*class, false)).is_some_and(|(other, _)| other != *class) {
                return Err(Error::input(format!("--class-map gives {} two classes", quoted(value))));
            }
        }
        Ok(Self { map, unmapped: BTreeSet::new() })
    }

    pub fn maps(&self, value: &str) -> bool {
        !self.map.is_empty() && self.map.contains_key(&canonical(value))
    }

    /// The class of a street whose priority is `value`, which is empty if it has none.
    pub fn of(&mut self, value: &str) -> Result<u32> {
        if self.map.is_empty() {
            return as_class(value);
        }
        let value = canonical(value);
        if let Some((class, met)) = self.map.get_mut(&value) {
            *met = true;
            return Ok(*class);
        }
        if self.unmapped.len() <= NAMED && !value.is_empty() {
            self.unmapped.insert(value);
        }
        Ok(0)
    }

    /// Fails if the map matched no street at all, which is a slip rather than a wish.
    pub fn report(self, notes: &mut Notes) -> Result<()> {
        let others = some_of(self.unmapped.iter().map(|value| quoted(value)), NAMED);
        let unmet: Vec<_> =
            self.map.iter().filter(|(_, (_, met))| !met).map(|(value, _)| quoted(value)).collect();
        if !unmet.is_empty() && unmet.len() == self.map.len() {
            let others = if others.is_empty() { "none" } else { &others };
            return Err(Error::input(format!(
                "--class-map matches no street. The file's values are: {others}"
            )));
        }
        if !unmet.is_empty() {
            notes.push(format!("--class-map names {}, which no street has", some_of(unmet, NAMED)));
        }
        if !others.is_empty() {
            notes.push(format!("not in --class-map, so not required: {others}"));
        }
        Ok(())
    }
}

fn as_class(value: &str) -> Result<u32> {
    match number(value) {
        None if value.is_empty() => Ok(0),
        Some(class) if class.fract() == 0.0 && (0.0..=limits::CLASSES as f64).contains(&class) => {
            Ok(class as u32)
        }
        _ => Err(Error::input(format!(
            "{} is not a class from 0 to {}; say what the values mean with --class-map VALUE=CLASS,...",
            quoted(value),
            limits::CLASSES
        ))),
    }
}
