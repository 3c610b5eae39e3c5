//! Values that are set by name.

use super::boundary::Text;
use crate::model::Names;
use crate::{Error, Result};
use std::{str::FromStr, time::Duration};

/// A name, with `_` for `-`, and its value. A number becomes text that parses back to the same bits.
pub struct Setting {
    pub name: String,
    pub value: String,
}

impl Setting {
    pub fn text(name: Text, value: Text) -> Result<Self> {
        Self::new(name, value.get("value")?.to_owned())
    }

    pub fn number(name: Text, value: f64) -> Result<Self> {
        Self::new(name, value.to_string())
    }

    fn new(name: Text, value: String) -> Result<Self> {
        Ok(Self { name: name.get("name")?.replace('-', "_"), value })
    }

    pub fn not_a(&self, kind: &str) -> Error {
        Error::input(format!("`{}` is {:?}, but must be {kind}", self.name, self.value))
    }

    pub fn unknown(&self, of_what: &str) -> Error {
        Error::input(format!("{:?} is not a setting of {of_what}", self.name))
    }

    pub fn real(&self) -> Result<f64> {
        self.value
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
            .ok_or_else(|| self.not_a("a finite number"))
    }

    pub fn whole<T: FromStr>(&self) -> Result<T> {
        self.value.parse().map_err(|_| self.not_a("a whole number, 0 or more, and not too large"))
    }

    pub fn seconds(&self) -> Result<Duration> {
        Duration::try_from_secs_f64(self.real()?).map_err(|_| self.not_a("a number of seconds, 0 or more"))
    }

    pub fn named<T: Copy + PartialEq>(&self, names: &Names<T>) -> Result<T> {
        names.value(&self.value).ok_or_else(|| self.not_a(&names.choices().replace('"', "")))
    }

    pub fn switch(&self) -> Result<bool> {
        match self.value.as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.not_a("true or false")),
        }
    }
}
