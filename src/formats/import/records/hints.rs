//! Fields that are ignored, though they look as if they mark one-way streets.

use super::super::{Notes, quoted};
use super::roles::{Role, fold};
use super::{Fields, Row, is_null};

/// The fields of addresses, such as the N of N Main St, have names with "dir" too.
const COMPASS: &str = "n e s w ne nw se sw nb eb sb wb north east south west";
const MOST: usize = 8;

/// Such columns, and whether each has shown a value that is no compass point.
pub struct DirectionHints(Vec<(usize, bool)>);

impl DirectionHints {
    /// `watch` is false if the directions are known already.
    pub fn new(fields: &Fields, watch: bool) -> Self {
        let is_suspect = |&column: &usize| {
            let name = fold(&fields.headings[column]);
            ["dir", "oneway", "1way", "flow"].iter().any(|word| name.contains(word))
        };
        let watch = watch && !fields.has(Role::OneWay) && !fields.has(Role::TwoWay);
        Self(fields.unused().filter(|_| watch).filter(is_suspect).take(MOST).map(|at| (at, false)).collect())
    }

    pub fn see(&mut self, row: Row) {
        let tells =
            |text: &str| !is_null(text) && !COMPASS.split(' ').any(|word| text.eq_ignore_ascii_case(word));
        for (column, has_told) in &mut self.0 {
            *has_told = *has_told || row.get(*column).is_some_and(tells);
        }
    }

    pub fn report(&self, fields: &Fields, notes: &mut Notes) {
        for &(column, _) in self.0.iter().filter(|(_, has_told)| *has_told) {
            let name = quoted(&fields.headings[column]);
            notes.warn(format!(
                "{name} is ignored, but looks like a direction; if it marks one-way streets, set --oneway-field {name}"
            ));
        }
    }
}
