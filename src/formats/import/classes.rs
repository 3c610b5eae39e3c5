//! From a file's priorities to classes.

use super::{Notes, finite, quoted, some_of};
use crate::model::limits;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// How many unmapped values a message names.
const NAMED: usize = 12;
/// In `--class-map`: every value that it does not name, a blank included.
const OTHERS: &str = "*";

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
    /// How many streets are not required because their value is not in the map, or is blank.
    unmapped_streets: usize,
    blank_streets: usize,
}

impl Classes {
    pub fn new(pairs: &[(String, u32)]) -> Result<Self> {
        let mut map = BTreeMap::new();
        for (value, class) in pairs {
            if map.insert(canonical(value), (*class, false)).is_some_and(|(other, _)| other != *class) {
                return Err(Error::input(format!("--class-map gives {} two classes", quoted(value))));
            }
        }
        Ok(Self { map, unmapped: BTreeSet::new(), unmapped_streets: 0, blank_streets: 0 })
    }

    pub fn maps(&self, value: &str) -> bool {
        !self.map.is_empty() && self.map.contains_key(&canonical(value))
    }

    /// The class of a street whose priority is `value`, which is empty if it has none.
    pub fn of(&mut self, value: &str) -> Result<u32> {
        if self.map.is_empty() {
            self.blank_streets += usize::from(value.is_empty());
            return as_class(value);
        }
        let value = canonical(value);
        let key = if self.map.contains_key(&value) { &value } else { OTHERS };
        if let Some((class, met)) = self.map.get_mut(key) {
            *met = true;
            return Ok(*class);
        }
        if value.is_empty() {
            self.blank_streets += 1;
            return Ok(0);
        }
        self.unmapped_streets += 1;
        if self.unmapped.len() <= NAMED {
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
        if unmet.iter().any(|value| *value != quoted(OTHERS)) {
            notes.warn(format!("--class-map names {}, which no street has", some_of(unmet, NAMED)));
        }
        if self.blank_streets > 0 {
            notes.warn(format!(
                "streets whose priority is blank, and that are not served: {}; `*=CLASS` in --class-map serves them",
                self.blank_streets
            ));
        }
        if !others.is_empty() {
            let count = self.unmapped_streets;
            notes.push(format!("streets not in --class-map, so not required: {count} (values {others})"));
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
