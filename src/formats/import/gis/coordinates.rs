//! JSON's nested lists of coordinates.

use super::super::finite;
use super::super::layer::Shape;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, SeqAccess, Unexpected, Visitor,
};
use std::fmt;

/// The lists are told apart by their depth, since a geometry's `type` may come after them.
pub struct Coordinates {
    /// Each list of positions as a line, or the one position as a point.
    pub shape: Shape,
    /// 1 for a position, 2 for a list of them, and so on. `None` if there is no number.
    pub depth: Option<usize>,
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let mut shape = Shape::default();
        let entry = Reader(&mut shape).deserialize(source)?;
        if let Entry::Position(point, _) = entry {
            shape.point = Some(point);
        }
        Ok(Self { shape, depth: entry.depth() })
    }
}

#[derive(Clone, Copy)]
enum Entry {
    Null,
    Number(f64),
    Position([f64; 2], Option<f64>),
    List(Option<usize>),
}

impl Entry {
    fn depth(self) -> Option<usize> {
        match self {
            Self::Null | Self::Number(_) => Some(0),
            Self::Position(..) => Some(1),
            Self::List(depth) => depth,
        }
    }
}

/// Adds the lines that it meets to a shape.
struct Reader<'a>(&'a mut Shape);

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Entry;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Entry, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Entry;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("coordinates")
    }

    fn visit_unit<E>(self) -> Result<Entry, E> {
        Ok(Entry::Null)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Entry, E> {
        Ok(Entry::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Entry, E> {
        Ok(Entry::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Entry, E> {
        Ok(Entry::Number(number as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<Entry, E> {
        Ok(finite(text).map_or(Entry::Null, Entry::Number))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Entry, A::Error> {
        let mut inner_depth = None;
        while let Some(entry) = list.next_element_seed(Reader(self.0))? {
            if entry.depth().is_some_and(|depth| *inner_depth.get_or_insert(depth) != depth) {
                return Err(Error::custom("the lists of coordinates are nested unevenly"));
            }
            match entry {
                Entry::Null => {
                    return Err(Error::invalid_value(Unexpected::Other("coordinate"), &"a number"));
                }
                Entry::Number(x) => return self.position(x, list),
                Entry::Position(point, height) => self.0.push(point, height).map_err(Error::custom)?,
                Entry::List(None) if inner_depth == Some(1) => {
                    return Err(Error::custom("a position is empty"));
                }
                Entry::List(_) => {}
            }
        }
        self.0.end_line().map_err(Error::custom)?;
        Ok(Entry::List(inner_depth.map(|depth| depth + 1)))
    }
}

impl Reader<'_> {
    fn position<'de, A: SeqAccess<'de>>(self, x: f64, mut rest: A) -> Result<Entry, A::Error> {
        let Some(Entry::Number(y)) = rest.next_element_seed(Reader(self.0))? else {
            return Err(Error::custom("a position needs two numbers"));
        };
        // The elevation and the measure may be null.
        let height = match rest.next_element_seed(Reader(self.0))? {
            None => return Ok(Entry::Position([x, y], None)),
            Some(Entry::Number(height)) => Some(height),
            Some(Entry::Null) => None,
            Some(_) => return Err(Error::custom("the lists of coordinates are nested unevenly")),
        };
        while rest.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Entry::Position([x, y], height))
    }
}
