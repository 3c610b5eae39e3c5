//! Walking through XML, for OpenStreetMap and KML.

use super::{limits, text};
use crate::{Error, Result};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;

/// Takes the parts of a document in order. Names come without their prefix, and the root has depth 1.
pub trait Handler {
    fn open(&mut self, depth: usize, name: &str, element: &BytesStart) -> Result<()>;
    fn close(&mut self, depth: usize, name: &str) -> Result<()>;
    /// An element's text may come in several parts.
    fn text(&mut self, text: &str) -> Result<()>;
}

fn malformed(cause: impl ToString) -> Error {
    let cause = text::excerpt(&cause.to_string(), 200).replace(char::is_control, " ");
    Error::input(format!("the XML is malformed or cut short: {cause}"))
}

/// The name of the first element.
pub fn root(text: &str) -> Result<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().map_err(malformed)? {
            Event::Start(element) | Event::Empty(element) => {
                return Ok(element.local_name().into_inner().into());
            }
            Event::Eof => return Err(malformed("it has no element")),
            _ => {}
        }
    }
}

/// Hands over the whole document, and puts the line in front of any error.
pub fn walk(text: &str, handler: &mut impl Handler) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0;
    let mut run = || loop {
        match reader.read_event().map_err(malformed)? {
            Event::Start(element) => {
                depth += 1;
                limits::check_nesting(depth)?;
                handler.open(depth, element.local_name().into_inner(), &element)?;
            }
            Event::End(element) => {
                handler.close(depth, element.local_name().into_inner())?;
                depth = depth.saturating_sub(1);
            }
            Event::Text(part) => handler.text(&part)?,
            Event::CData(part) => handler.text(&part)?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(malformed)? {
                Some(letter) => handler.text(letter.encode_utf8(&mut [0; 4]))?,
                None => handler.text(resolve_xml_entity(&entity).unwrap_or(" "))?,
            },
            Event::Eof if depth > 0 => {
                return Err(Error::input("the file ends before its last closing tag: it is cut short"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    };
    run().map_err(|error: Error| {
        let offset = reader.buffer_position().saturating_sub(1) as usize;
        error.at(format!("line {}", text::line_at(text.as_bytes(), offset)))
    })
}

pub type Attribute<'a> = Option<Cow<'a, str>>;

pub fn attributes<'a, const N: usize>(
    element: &'a BytesStart,
    names: [&str; N],
) -> Result<[Attribute<'a>; N]> {
    let mut values = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        let Some(at) = names.iter().position(|name| *name == attribute.key.0) else { continue };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
        if values[at].replace(value).is_some() {
            return Err(malformed(format!("`{}` comes twice", names[at])));
        }
    }
    Ok(values)
}
