//! Which column of a table, or property of a feature, holds what.

use super::super::{Import, Notes, Source, quoted, some_of};
use super::Row;
use super::roles::{Role, fold};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// The roles that a file's headings have.
pub struct Fields {
    pub headings: Vec<String>,
    /// A role's column, and then those that spell its heading in another way, as features may.
    columns: BTreeMap<Role, Vec<usize>>,
}

impl Fields {
    pub fn new(headings: Vec<String>, source: Source, import: &Import) -> Result<Self> {
        let noun = if source == Source::Table { "column" } else { "property" };
        let folded: Vec<String> = headings.iter().map(|heading| fold(heading)).collect();
        let mut columns = BTreeMap::new();
        for role in Role::of(source).filter(|&role| role != Role::Lanes || import.lanes) {
            if let Some(column) = role.find(&headings, import) {
                let others = (0..folded.len()).filter(|&at| at != column && folded[at] == folded[column]);
                let spellings: Vec<usize> = std::iter::once(column).chain(others).collect();
                if source == Source::Table && spellings.iter().any(|&other| other > column) {
                    return Err(Error::input(format!(
                        "two columns are headed {}",
                        quoted(&headings[column])
                    )));
                }
                let is_own = |&at: &usize| at == column || source != Source::Table;
                columns.insert(role, spellings.into_iter().filter(is_own).collect());
            } else if let Some(name) = import.fields.get(&role).filter(|name| !name.is_empty()) {
                let (flag, name, known) = (role.flag(), quoted(name), list(&headings));
                return Err(Error::input(format!(
                    "{flag}: there is no {noun} {name}. The file has: {known}"
                )));
            }
        }
        Ok(Self { headings, columns })
    }

    /// The named columns that have no role.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        let mut is_unused: Vec<bool> = self.headings.iter().map(|name| !name.is_empty()).collect();
        self.columns.values().flatten().for_each(|&column| is_unused[column] = false);
        (0..self.headings.len()).filter(move |&column| is_unused[column])
    }

    /// Says which columns have a role, and which have none and are not `read` in some other way.
    pub fn report(&self, read: impl Fn(usize) -> bool, notes: &mut Notes) {
        let used =
            self.columns.keys().map(|&role| format!("{} as `{}`", quoted(self.heading(role)), role.name()));
        if !self.columns.is_empty() {
            notes.remark(format!("read {}", some_of(used, self.columns.len())));
        }
        let ignored =
            list(self.unused().filter(|&column| !read(column)).map(|column| &self.headings[column]));
        if !ignored.is_empty() {
            notes.remark(format!("ignored {ignored}"));
        }
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.get(&role).map(|columns| columns[0])
    }

    pub fn has(&self, role: Role) -> bool {
        self.columns.contains_key(&role)
    }

    pub fn heading(&self, role: Role) -> &str {
        self.column(role).map_or(role.name(), |column| &self.headings[column])
    }

    /// A role's text in a row, unless it is blank.
    pub fn value<'t>(&self, role: Role, row: Row<'t>) -> Option<&'t str> {
        let columns = self.columns.get(&role)?;
        let other_spelling = || row.cells().find(|(at, _)| columns[1..].binary_search(at).is_ok());
        row.get(columns[0]).or_else(|| other_spelling().map(|(_, text)| text))
    }

    /// Like [`value`](Self::value), but a word for no value counts as blank.
    pub fn given<'t>(&self, role: Role, row: Row<'t>) -> Option<&'t str> {
        self.value(role, row).filter(|text| !is_null(text))
    }

    /// Parses what is [`given`](Self::given), and puts the heading in front of any error.
    pub fn parse<T>(&self, role: Role, row: Row, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
        self.given(role, row).map(parse).transpose().map_err(self.blame(role))
    }

    /// Puts a role's heading in front of an error's message.
    pub fn blame(&self, role: Role) -> impl Fn(Error) -> Error {
        move |error| error.at(quoted(self.heading(role)))
    }
}

/// What GIS programs, databases and R write for no value.
pub fn is_null(text: &str) -> bool {
    ["null", "<null>", "na", "n/a"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub fn list<'a>(headings: impl IntoIterator<Item = &'a String>) -> String {
    some_of(headings.into_iter().map(|heading| quoted(heading)), 20)
}
