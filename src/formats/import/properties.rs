//! JSON of free form: GeoJSON's properties, OpenStreetMap's tags, and lists of any length.

use super::limits;
use super::osm::Tag;
use crate::formats::json::Label;
use crate::model::limits::at_most;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use std::{borrow::Cow, fmt, marker::PhantomData};

/// Any value as text: null and objects are empty, and a list's entries are joined by `;`.
pub struct Text<'a>(pub Cow<'a, str>);

/// The entries of an object. Those of an object under `tags`, where osmtogeojson puts them, count as its own.
#[derive(Default)]
pub struct Properties<'a>(pub Vec<Tag<'a>>);

/// A list that is refused as soon as it has more entries than a map may have points.
pub struct Capped<T>(pub Vec<T>);

impl<'de: 'a, 'a> Deserialize<'de> for Text<'a> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(TextVisitor(None)).map(Text)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_map(PropertiesVisitor)
    }
}

/// Adds the entries of an object to the list, if it has one.
struct TextVisitor<'list, 'de>(Option<&'list mut Vec<Tag<'de>>>);

impl<'de> DeserializeSeed<'de> for TextVisitor<'_, 'de> {
    type Value = Cow<'de, str>;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Self::Value, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for TextVisitor<'_, 'de> {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(text.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(text.to_owned().into())
    }

    fn visit_bool<E>(self, value: bool) -> Result<Self::Value, E> {
        Ok(if value { "true" } else { "false" }.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(number.to_string().into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(number.to_string().into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(number.to_string().into())
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok("".into())
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
        match self.0 {
            Some(list) => list.extend(PropertiesVisitor.visit_map(fields)?.0),
            None => drop(IgnoredAny.visit_map(fields)?),
        }
        Ok("".into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut joined = String::new();
        while let Some(Text(entry)) = list.next_element()? {
            joined.extend([if joined.is_empty() { "" } else { ";" }, &entry]);
            at_most("bytes in a property", joined.len(), limits::ROW).map_err(Error::custom)?;
        }
        Ok(joined.into())
    }
}

struct PropertiesVisitor;

impl<'de> Visitor<'de> for PropertiesVisitor {
    type Value = Properties<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let mut properties = Vec::new();
        while let Some(Label(key)) = fields.next_key()? {
            let value = fields.next_value_seed(TextVisitor((key == "tags").then_some(&mut properties)))?;
            properties.push((key, value));
            at_most("properties", properties.len(), limits::FIELDS).map_err(Error::custom)?;
        }
        Ok(Properties(properties))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Capped<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(CappedVisitor(PhantomData))
    }
}

struct CappedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for CappedVisitor<T> {
    type Value = Capped<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some(entry) = entries.next_element()? {
            list.push(entry);
            at_most("points", list.len(), limits::POINTS).map_err(Error::custom)?;
        }
        Ok(Capped(list))
    }
}
