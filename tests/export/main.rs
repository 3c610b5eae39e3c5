//! The outputs: every format, and the commands that write them.
#![cfg(all(feature = "export", feature = "import"))]

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod comparing;
mod directions;
mod formats;
mod rules;

use hdcarp::{Export, ExportFormat, Instance, Options, Plan};
use quick_xml::events::Event;

fn solved(instance: &Instance) -> Plan {
    hdcarp::solve(instance, &Options::new().iterations(200)).unwrap()
}

fn render(instance: &Instance, format: ExportFormat) -> String {
    Export::new(instance, &solved(instance)).unwrap().render(format).unwrap()
}

fn report_data(page: &str) -> serde_json::Value {
    let data = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(data).unwrap()
}

/// Each element's name and text, in the order that they end.
fn elements(xml: &str) -> Vec<(String, String)> {
    assert!(!xml.contains(|c: char| c < ' ' && c != '\n'), "XML cannot hold control characters");
    let (mut reader, mut found, mut from) = (quick_xml::Reader::from_str(xml), Vec::new(), 0);
    loop {
        let before = reader.buffer_position() as usize;
        let event = reader.read_event().unwrap();
        let after = reader.buffer_position() as usize;
        let name = || xml[before..after].split(['<', '/', ' ', '>']).find(|part| !part.is_empty()).unwrap();
        match event {
            Event::Start(_) => from = after,
            Event::Empty(_) => found.push((name().to_owned(), String::new())),
            Event::End(_) => found
                .push((name().to_owned(), quick_xml::escape::unescape(&xml[from..before]).unwrap().into())),
            Event::Eof => return found,
            _ => {}
        }
    }
}

fn texts(xml: &str, name: &str) -> Vec<String> {
    elements(xml).into_iter().filter(|element| element.0 == name).map(|element| element.1).collect()
}
