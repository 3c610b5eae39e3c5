//! What the JSON formats share: limits checked before anything is built, lists read one entry at a time, and
//! errors that name the entry and the field.

mod fault;
mod marks;
mod values;
mod writer;

pub use values::{Id, Label, List, Object, Whole};
pub use writer::Writer;

use super::{limits, text};
use crate::{Error, Result, model};
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::{fmt, marker::PhantomData, ops::Range};

/// The newest version of the instance and plan files.
pub const FORMAT: usize = 1;

/// A JSON object whose top-level fields have been found, but not yet parsed.
pub struct Document<'a> {
    text: &'a str,
    members: Vec<Member>,
}

struct Member {
    key: String,
    value: Range<usize>,
    /// How many entries the value has, if it is a list.
    entries: usize,
}

impl<'a> Document<'a> {
    /// Finds the fields. Their contents mean nothing until [`check`](Self::check) has passed.
    pub fn scan(text: &'a str) -> Result<Self> {
        match text.trim_start().chars().next() {
            Some('{') => {}
            Some(other) => return Err(Error::input(format!("expected a JSON object, but found {other:?}"))),
            None => return Err(Error::input("the file is empty")),
        }
        let mut members: Vec<Member> = Vec::new();
        let (mut depth, mut key_start) = (0, 0);
        for (at, mark) in marks::of(text) {
            match (mark, depth, members.last_mut()) {
                (b'{' | b'[', ..) => {
                    depth += 1;
                    limits::check_nesting(depth)?;
                    key_start = if depth == 1 { at + 1 } else { key_start };
                }
                (b':', 1, _) => {
                    let key = serde_json::from_str(&text[key_start..at]).unwrap_or_default();
                    members.push(Member { key, value: at + 1..at + 1, entries: 1 });
                    model::limits::at_most("fields", members.len(), limits::FIELDS)?;
                }
                (b',' | b'}' | b']', 1, last) => {
                    last.into_iter().for_each(|member| member.value.end = at);
                    key_start = at + 1;
                    if mark != b',' {
                        break;
                    }
                }
                (b',', 2, Some(member)) => member.entries += 1,
                (b'}' | b']', ..) => depth -= 1,
                _ => {}
            }
        }
        Ok(Self { text, members })
    }

    /// Checks the lengths of lists, each given as `(key, what it holds, limit)`, and then the syntax.
    pub fn check(&self, lists: &[(&str, &str, usize)]) -> Result<()> {
        for &(key, what, limit) in lists {
            model::limits::at_most(what, self.length(key), limit)?;
        }
        serde_json::from_str::<IgnoredAny>(self.text)
            .map_err(|cause| fault::explain(self.text, 0, &cause))?;
        for (index, member) in self.members.iter().enumerate() {
            if self.members[..index].iter().any(|earlier| earlier.key == member.key) {
                return Err(self.fault(member, "duplicate field"));
            }
        }
        Ok(())
    }

    /// Refuses a file of a later version, whose fields may mean something else.
    pub fn check_format(&self) -> Result<()> {
        match self.get("format")? {
            None | Some(Whole(FORMAT)) => Ok(()),
            Some(Whole(0)) => Err(Error::input("`format` is 0, but versions count from 1")),
            Some(Whole(newer)) => Err(Error::unsupported(format!(
                "`format` is {newer}, but this hdcarp reads up to {FORMAT}: the file needs a newer hdcarp"
            ))),
        }
    }

    /// Refuses any field but these.
    pub fn allow_only(&self, keys: &[&str]) -> Result<()> {
        match self.members.iter().find(|member| !keys.contains(&member.key.as_str())) {
            Some(member) => Err(Error::input(format!(
                "{}, expected one of `{}`",
                self.fault(member, "unknown field"),
                keys.join("`, `")
            ))),
            None => Ok(()),
        }
    }

    fn fault(&self, member: &Member, what: &str) -> Error {
        let line = text::line_at(self.text.as_bytes(), member.value.start);
        Error::input(format!("line {line}: {what} `{}`", text::excerpt(&member.key, 60).escape_debug()))
    }

    /// The field, unless it is absent or null.
    fn member(&self, key: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.key == key && self.raw(member).trim() != "null")
    }

    fn raw(&self, member: &Member) -> &'a str {
        &self.text[member.value.clone()]
    }

    pub fn has(&self, key: &str) -> bool {
        self.member(key).is_some()
    }

    pub fn is_list(&self, key: &str) -> bool {
        self.member(key).is_some_and(|member| self.raw(member).trim_start().starts_with('['))
    }

    /// How many entries a list has; 0 for anything else.
    pub fn length(&self, key: &str) -> usize {
        let inside = |member: &&Member| self.raw(member).trim_start().strip_prefix('[');
        let filled =
            |member: &&Member| inside(member).is_some_and(|rest| !rest.trim_start().starts_with(']'));
        self.member(key).filter(filled).map_or(0, |member| member.entries)
    }

    pub fn get<T: Deserialize<'a>>(&self, key: &str) -> Result<Option<T>> {
        let Some(member) = self.member(key) else { return Ok(None) };
        serde_json::from_str(self.raw(member))
            .map(Some)
            .map_err(|cause| fault::explain(self.text, member.value.start, &cause))
    }

    /// The fields of a field that is an object.
    #[cfg(feature = "import")]
    pub fn inner(&self, key: &str) -> Result<Option<Self>> {
        let Some(member) = self.member(key) else { return Ok(None) };
        let (mut members, start) = (Self::scan(self.raw(member))?.members, member.value.start);
        members.iter_mut().for_each(|inner| inner.value = start + inner.value.start..start + inner.value.end);
        Ok(Some(Self { text: self.text, members }))
    }

    #[cfg(feature = "import")]
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.key.as_str())
    }

    /// The object as one value.
    #[cfg(feature = "import")]
    pub fn whole<T: Deserialize<'a>>(&self) -> Result<T> {
        serde_json::from_str(self.text).map_err(|cause| fault::explain(self.text, 0, &cause))
    }

    pub fn require<T: Deserialize<'a>>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| missing(key))
    }

    /// Hands over the entries of a list as they are parsed. An absent list has none.
    pub fn each<T: Deserialize<'a>>(&self, key: &str, take: impl FnMut(T) -> Result<()>) -> Result<()> {
        let Some(member) = self.member(key) else { return Ok(()) };
        let mut refusal = Ok(());
        let entries = Entries { take, refusal: &mut refusal, entry: PhantomData };
        let parsed = serde_json::Deserializer::from_str(self.raw(member)).deserialize_seq(entries);
        refusal?;
        parsed.map_err(|cause| fault::explain(self.text, member.value.start, &cause))
    }
}

pub fn missing(key: &str) -> Error {
    Error::input(format!("missing field `{key}`"))
}

struct Entries<'r, T, F> {
    take: F,
    /// Carries `take`'s error past serde, which would keep only its text.
    refusal: &'r mut Result<()>,
    entry: PhantomData<T>,
}

impl<'a, T: Deserialize<'a>, F: FnMut(T) -> Result<()>> Visitor<'a> for Entries<'_, T, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(entry) = list.next_element()? {
            *self.refusal = (self.take)(entry);
            if self.refusal.is_err() {
                return Err(de::Error::custom("refused"));
            }
        }
        Ok(())
    }
}
